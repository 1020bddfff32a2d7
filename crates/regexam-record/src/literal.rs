//! The lexical grammar of a regex literal, which knows escapes and brackets but nothing else of patterns.

use regexam_syntax::unicode::LINE_TERMINATORS;

use crate::{Call, Case};

/// What a lexer makes of `/pattern/flags` at the end of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lexed {
    /// One literal, with just this pattern and these flags.
    Literal,
    /// A literal that the line ends before it is closed, which is a `SyntaxError`.
    Unclosed,
    /// A comment, or a shorter literal and more code. No engine is asked to run that.
    Other,
}

impl Lexed {
    /// Lexes `/pattern/flags`.
    pub fn of(pattern: &[u16], flags: &[u16]) -> Self {
        let opens_a_comment = pattern.first().is_none_or(|&first| first == u16::from(b'*'));
        if opens_a_comment || !flags.iter().all(|&unit| u8::try_from(unit).is_ok_and(|it| it.is_ascii_alphabetic())) {
            return Self::Other;
        }
        let (mut escaped, mut in_class) = (false, false);
        for &unit in pattern {
            match u8::try_from(unit) {
                // If a faulty lexer reads on, a later slash would let it run the rest as code.
                _ if LINE_TERMINATORS.contains(&unit.into()) && pattern.contains(&b'/'.into()) => return Self::Other,
                _ if LINE_TERMINATORS.contains(&unit.into()) => return Self::Unclosed,
                _ if escaped => escaped = false,
                Ok(b'\\') => escaped = true,
                Ok(b'[') => in_class = true,
                Ok(b']') => in_class = false,
                Ok(b'/') if !in_class => return Self::Other,
                _ => {}
            }
        }
        if escaped || in_class { Self::Unclosed } else { Self::Literal }
    }
}

/// Reads `/pattern/flags` as a case with an empty input. The last slash ends the pattern.
pub fn parse_literal(literal: &[u16]) -> Option<Case> {
    let slash = u16::from(b'/');
    let rest = literal.strip_prefix(&[slash])?;
    let end = rest.iter().rposition(|&unit| unit == slash)?;
    Some(Case::new(&rest[..end], &rest[end + 1..], Call::default()))
}

#[cfg(test)]
mod tests {
    use regexam_syntax::Text;

    use super::*;

    #[test]
    fn classes_do_not_nest_and_no_line_may_end() {
        for (lexed, patterns) in [
            (Lexed::Literal, &["=", r"[/]\/", r"[\]/]", "(", "a{2,1}"][..]),
            (Lexed::Unclosed, &["[a", "a\\", "a\n", "\\\u{2028}", "[\r]"]),
            (Lexed::Other, &["", "*", "a/b", "[[a]/]", "\n/"]),
        ] {
            patterns.iter().for_each(|&it| assert_eq!(Lexed::of(&Text::from(it), &Text::from("v")), lexed, "{it:?}"));
        }
        assert_eq!(Lexed::of(&Text::from("a"), &Text::from("g;f()")), Lexed::Other);
    }
}
