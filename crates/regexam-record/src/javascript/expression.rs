//! Strings, values, regexes and calls as JavaScript expressions.

use std::fmt::{self, Write};

use regexam_syntax::Text;

use crate::{Call, Case, Lexed, Op, Origin, Pieces, Value};

/// `text` as an expression. A long run in it is written with `repeat`.
pub fn string(text: &[u16]) -> String {
    Pieces::of(text).to_string()
}

/// `value` as a script sees it. A record has `null` for an unset capture in a list, where a script has `undefined`.
pub fn value(value: &Value) -> String {
    match value {
        Value::Text(text) => string(text),
        Value::List(items) => format!("[{}]", items.iter().map(list_item).collect::<Vec<_>>().join(",")),
        _ => value.to_string(),
    }
}

pub(super) fn list_item(item: &Value) -> String {
    if *item == Value::Null { "undefined".into() } else { value(item) }
}

/// `text` as a string literal.
pub fn quoted(text: &str) -> String {
    Text::from(text).quoted()
}

/// `code` with its non-ASCII characters escaped. They must occur only inside its string literals.
pub fn ascii(code: &str) -> String {
    let mut escaped = String::new();
    for unit in code.encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte) if byte.is_ascii() => escaped.push(byte.into()),
            _ => _ = write!(escaped, "\\u{unit:04x}"),
        }
    }
    escaped
}

impl fmt::Display for Pieces {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let piece = |(text, times): &(Text, usize)| match times {
            1 => text.quoted(),
            _ => format!("{}.repeat({times})", text.quoted()),
        };
        let pieces: Vec<String> = self.0.iter().map(piece).collect();
        if pieces.is_empty() { f.write_str("\"\"") } else { f.write_str(&pieces.join(" + ")) }
    }
}

impl Case {
    /// A JavaScript expression for the regex: a literal where one says exactly this pattern.
    pub fn regex_to_javascript(&self) -> String {
        if self.fits_a_literal() { self.literal().to_string() } else { self.constructor_to_javascript() }
    }

    /// `new RegExp(…)`, which fails when it runs, not when the script is parsed.
    pub fn constructor_to_javascript(&self) -> String {
        format!("new RegExp({}, {})", self.pattern.quoted(), self.flags.quoted())
    }

    /// Whether its regex is to be read from source text. Text that is more than one literal never is, since the rest
    /// would run as code.
    pub(super) fn is_literal(&self) -> bool {
        self.call.origin == Some(Origin::Literal) && self.lexed() != Lexed::Other
    }

    pub(super) fn fits_a_literal(&self) -> bool {
        self.lexed() == Lexed::Literal && self.pattern.is_visible()
    }
}

impl Call {
    /// The call as a JavaScript expression on `regex`.
    pub fn to_javascript(&self, regex: &str) -> String {
        self.to_javascript_with(regex, &format!("() => {}", self.replacement.quoted()))
    }

    /// The same, with this expression for any callback.
    pub fn to_javascript_with(&self, regex: &str, callback: &str) -> String {
        let call = method_call(self, regex, callback);
        if self.op == Op::MatchAll { format!("[...{call}]") } else { call }
    }
}

/// The call of the method alone, so `matchAll` gives an iterator.
pub(super) fn method_call(call: &Call, regex: &str, callback: &str) -> String {
    let (method, input) = (call.op.name(), input(call));
    let arguments = match (call.op, call.limit) {
        (Op::Exec | Op::Test, _) => return format!("{regex}.{method}({input})"),
        (Op::Escape, _) => return format!("RegExp.escape({input})"),
        (Op::Split, Some(limit)) => format!("{regex}, {limit}"),
        (Op::Replace | Op::ReplaceAll, _) if call.callback => format!("{regex}, {callback}"),
        (Op::Replace | Op::ReplaceAll, _) => format!("{regex}, {}", call.replacement.quoted()),
        _ => regex.into(),
    };
    let is_a_sum = call.repeat.is_some() && !call.input.is_empty() && !call.two_byte;
    if is_a_sum { format!("({input}).{method}({arguments})") } else { format!("{input}.{method}({arguments})") }
}

/// The string that is searched.
fn input(call: &Call) -> String {
    let input = match &call.repeat {
        Some(repeat) => repeat.pieces_within(&call.input).to_string(),
        None => call.input.quoted(),
    };
    // A slice of a two-byte string stays two-byte.
    if call.two_byte { format!("(\"\\u0100\" + {input}).slice(1)") } else { input }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_literal_is_used_only_where_it_means_the_same() {
        let shown = |pattern: &str| Case::new(pattern, "g", Call::default()).regex_to_javascript();
        assert_eq!(shown(r"[/]\/"), r"/[/]\//g");
        for pattern in ["", "*", "a/b", "[a", "a\\", "a\n", "\u{2028}"] {
            assert!(shown(pattern).starts_with("new RegExp("), "{pattern:?}");
        }
    }
}
