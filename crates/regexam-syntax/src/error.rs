//! Why a pattern or its flags were not accepted.

use std::fmt;

use crate::{MAX_LOWERED_SIZE, MAX_NESTING, MAX_PATTERN_LENGTH, Span, Text};

/// A rejected pattern, or one past a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kind}, at {span}")]
pub struct Error {
    /// What is wrong.
    pub kind: ErrorKind,
    /// Where: in the flags if [`ErrorKind::is_in_flags`], else in the pattern.
    pub span: Span,
}

macro_rules! error_kinds {
    ($($kind:ident $message:literal,)+) => {
        /// What is wrong. Each variant displays its own explanation.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        #[expect(missing_docs, reason = "the messages are the documentation")]
        pub enum ErrorKind { $($kind,)+ }

        impl ErrorKind {
            /// The name under which known faults store it.
            #[doc(hidden)]
            pub const fn name(self) -> &'static str {
                [$(stringify!($kind)),+][self as usize]
            }
        }

        impl fmt::Display for ErrorKind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self { $(Self::$kind => write!(f, $message),)+ }
            }
        }

        #[test]
        fn the_released_errors_keep_their_names() {
            let names = [$(ErrorKind::$kind.name()),+];
            for released in include_str!("../tests/released-errors.txt").split_whitespace() {
                assert!(names.contains(&released), "{released} is gone");
            }
        }
    };
}

error_kinds! {
    UnknownFlag "unknown flag",
    RepeatedFlag "repeated flag",
    BothUnicodeFlags "flags u and v together",
    UnclosedGroup "unclosed group",
    UnmatchedParenthesis "unmatched closing parenthesis",
    InvalidGroup "unknown kind of group",
    RepeatedModifier "repeated modifier",
    EmptyModifiers "modifier group that changes nothing",
    InvalidGroupName "invalid group name",
    DuplicateGroupName "same name on two groups that can both match",
    UnknownGroupName "reference to a name that no group has",
    UnknownGroupNumber "reference to a group that does not exist",
    InvalidNamedReference "\\k without a group name",
    NothingToRepeat "quantifier with nothing to repeat",
    QuantifiedAnchor "quantifier on an anchor",
    QuantifiedLookaround "quantifier on a lookaround",
    CountsOutOfOrder "count with its minimum above its maximum",
    LoneBracket "unescaped bracket or brace",
    TrailingBackslash "backslash at the end of the pattern",
    InvalidIdentityEscape "escape of a character that needs none",
    InvalidControlEscape "\\c without a letter",
    InvalidHexEscape "\\x without two hex digits",
    InvalidUnicodeEscape "malformed \\u escape",
    OctalEscape "octal escape",
    InvalidPropertyEscape "malformed property escape",
    UnknownProperty "unknown Unicode property",
    StringPropertyNeedsV "property of strings without flag v",
    NegatedStringProperty "negated property of strings",
    NegatedStrings "negated class that may hold strings",
    UnclosedClass "unclosed class",
    RangeOutOfOrder "class range out of order",
    ClassInRange "range with a class as an end",
    UnescapedInClass "unescaped syntax character in a class",
    ReservedDoublePunctuator "doubled punctuation in a class",
    InvalidSetOperation "malformed set operation",
    InvalidStringDisjunction "malformed \\q{{…}}",
    TooLong "pattern longer than the limit of {MAX_PATTERN_LENGTH} units",
    TooDeep "nesting deeper than the limit of {MAX_NESTING}",
    TooLarge "pattern that expands past the limit of {MAX_LOWERED_SIZE} nodes and ranges",
}

impl std::error::Error for ErrorKind {}

impl ErrorKind {
    /// Whether this is a limit of ours. Such a pattern may be valid: it is no `SyntaxError`.
    pub const fn is_limit(self) -> bool {
        matches!(self, Self::TooLong | Self::TooDeep | Self::TooLarge)
    }

    /// Whether the fault is in the flags, not the pattern.
    pub const fn is_in_flags(self) -> bool {
        matches!(self, Self::UnknownFlag | Self::RepeatedFlag | Self::BothUnicodeFlags)
    }
}

impl Error {
    /// Two lines: the text around the error, and carets under it with the message.
    pub fn render(&self, pattern: &[u16], flags: &[u16]) -> String {
        const CONTEXT: usize = 40;
        let source = if self.kind.is_in_flags() { flags } else { pattern };
        let shown =
            |start: usize, end: usize| Text::from(&source[start.min(source.len())..end.min(source.len())]).to_string();
        let Span { start, end } = self.span;
        let end = end.min(start + CONTEXT);
        let before = shown(start.saturating_sub(CONTEXT), start);
        let marked = shown(start, end);
        format!(
            "{before}{marked}{}\n{}{} {}",
            shown(end, end + CONTEXT),
            " ".repeat(before.chars().count()),
            "^".repeat(marked.chars().count().max(1)),
            self.kind
        )
    }
}
