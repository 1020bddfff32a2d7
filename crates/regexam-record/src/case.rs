//! What an engine is asked.

use std::fmt;

use regexam_syntax::{Flag, Text};
use serde::{Deserialize, Serialize};

/// The method that a case calls.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Op {
    /// `regex.exec(input)`
    #[default]
    Exec,
    /// `regex.test(input)`
    Test,
    /// `input.search(regex)`
    Search,
    /// `input.match(regex)`
    Match,
    /// `[...input.matchAll(regex)]`
    MatchAll,
    /// `input.split(regex)`
    Split,
    /// `input.replace(regex, replacement)`
    Replace,
}

impl Op {
    /// Every method.
    pub const ALL: &[Self] =
        &[Self::Exec, Self::Test, Self::Search, Self::Match, Self::MatchAll, Self::Split, Self::Replace];

    /// Its name in JavaScript.
    pub const fn name(self) -> &'static str {
        ["exec", "test", "search", "match", "matchAll", "split", "replace"][self as usize]
    }

    /// The method of this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|op| op.name() == name)
    }
}

/// One use of a regex.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Call {
    /// The method.
    pub op: Op,
    /// The string that is searched.
    pub input: Text,
    /// What `lastIndex` is set to before the call.
    pub last_index: usize,
    /// The template, for [`Op::Replace`].
    #[serde(skip_serializing_if = "<[u16]>::is_empty")]
    pub replacement: Text,
    /// Whether the engine should hold the input as a two-byte string even if it is all Latin-1.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub two_byte: bool,
}

impl Call {
    /// `exec` on `input`, from `lastIndex` 0.
    pub fn exec(input: impl Into<Text>) -> Self {
        Self { input: input.into(), ..Self::default() }
    }

    /// A copy with another `lastIndex`.
    #[must_use]
    pub fn at(self, last_index: usize) -> Self {
        Self { last_index, ..self }
    }

    /// The call as a JavaScript expression on `regex`.
    pub fn to_javascript(&self, regex: &str) -> String {
        let mut input = self.input.quoted();
        if self.two_byte {
            input = format!("(\"\\u0100\" + {input}).slice(1)");
        }
        match self.op {
            Op::Exec | Op::Test => format!("{regex}.{}({input})", self.op.name()),
            Op::Search | Op::Match | Op::Split => format!("{input}.{}({regex})", self.op.name()),
            Op::MatchAll => format!("[...{input}.matchAll({regex})]"),
            Op::Replace => format!("{input}.replace({regex}, {})", self.replacement.quoted()),
        }
    }
}

/// One regex and one call: what a record holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Case {
    /// The first argument of `new RegExp`.
    pub pattern: Text,
    /// The second.
    pub flags: Text,
    /// The call that is judged.
    pub call: Call,
    /// Calls made first on the same object, for faults that only show on a later run.
    pub warmup: Vec<Call>,
}

impl Case {
    /// A case without warm-up.
    pub fn new(pattern: impl Into<Text>, flags: impl Into<Text>, call: Call) -> Self {
        Self { pattern: pattern.into(), flags: flags.into(), call, warmup: Vec::new() }
    }

    /// The warm-up and the call, as one query.
    pub fn to_query(&self) -> Query {
        let calls = self.warmup.iter().chain([&self.call]).cloned().collect();
        Query::new(self.pattern.clone(), self.flags.clone(), calls)
    }

    /// Whether the flags hold `flag`.
    pub fn has_flag(&self, flag: Flag) -> bool {
        self.flags.has(flag.letter())
    }

    /// A copy with `flag` set or cleared, and the letters in order.
    #[must_use]
    pub fn with_flag(&self, flag: Flag, on: bool) -> Self {
        let letter = u16::from(flag.letter());
        let mut letters: Vec<u16> = self.flags.iter().copied().filter(|&other| other != letter).collect();
        letters.extend(on.then_some(letter));
        letters.sort_unstable();
        Self { flags: letters.into(), ..self.clone() }
    }

    /// A JavaScript expression for the regex: a literal where one says exactly this pattern.
    pub fn regex_to_javascript(&self) -> String {
        if self.fits_a_literal() {
            format!("/{}/{}", self.pattern, self.flags)
        } else {
            self.constructor_to_javascript()
        }
    }

    /// `new RegExp(…)`, which fails when it runs, not when the script is parsed.
    pub fn constructor_to_javascript(&self) -> String {
        format!("new RegExp({}, {})", self.pattern.quoted(), self.flags.quoted())
    }

    fn fits_a_literal(&self) -> bool {
        let (mut escaped, mut in_class) = (false, false);
        for &unit in self.pattern.iter() {
            match u8::try_from(unit) {
                _ if escaped => escaped = false,
                Ok(b'\\') => escaped = true,
                Ok(b'[') => in_class = true,
                Ok(b']') => in_class = false,
                Ok(b'/') if !in_class => return false,
                _ => {}
            }
        }
        let opens_a_comment = self.pattern.first().is_none_or(|&first| first == u16::from(b'*'));
        let plain_flags =
            self.flags.iter().all(|&unit| u8::try_from(unit).is_ok_and(|byte| byte.is_ascii_alphabetic()));
        !escaped && !in_class && !opens_a_comment && plain_flags && self.pattern.is_visible()
    }
}

/// One line of JavaScript, with a comment for what the line cannot say.
impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.call.to_javascript(&self.regex_to_javascript()))?;
        let mut separator = "  // ";
        if self.call.last_index != 0 {
            write!(f, "{separator}lastIndex = {}", self.call.last_index)?;
            separator = ", ";
        }
        if !self.warmup.is_empty() {
            write!(f, "{separator}as call {} on the same object", self.warmup.len() + 1)?;
        }
        Ok(())
    }
}

/// One regex and the calls to make on it, in order, on one object.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Query {
    /// The first argument of `new RegExp`.
    pub pattern: Text,
    /// The second.
    pub flags: Text,
    /// At least one call.
    pub calls: Vec<Call>,
}

impl Query {
    /// A query.
    pub fn new(pattern: Text, flags: Text, calls: Vec<Call>) -> Self {
        Self { pattern, flags, calls }
    }

    /// One of its calls, alone.
    pub fn case(&self, index: usize) -> Case {
        Case::new(self.pattern.clone(), self.flags.clone(), self.calls[index].clone())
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
