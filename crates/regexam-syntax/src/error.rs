//! Why a pattern or its flags were not accepted.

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

/// What is wrong. Each variant displays its own explanation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages are the documentation")]
pub enum ErrorKind {
    #[error("unknown flag")]
    UnknownFlag,
    #[error("repeated flag")]
    RepeatedFlag,
    #[error("flags u and v together")]
    BothUnicodeFlags,
    #[error("unclosed group")]
    UnclosedGroup,
    #[error("unmatched closing parenthesis")]
    UnmatchedParenthesis,
    #[error("unknown kind of group")]
    InvalidGroup,
    #[error("repeated modifier")]
    RepeatedModifier,
    #[error("modifier group that changes nothing")]
    EmptyModifiers,
    #[error("invalid group name")]
    InvalidGroupName,
    #[error("same name on two groups that can both match")]
    DuplicateGroupName,
    #[error("reference to a name that no group has")]
    UnknownGroupName,
    #[error("reference to a group that does not exist")]
    UnknownGroupNumber,
    #[error("\\k without a group name")]
    InvalidNamedReference,
    #[error("quantifier with nothing to repeat")]
    NothingToRepeat,
    #[error("quantifier on an anchor")]
    QuantifiedAnchor,
    #[error("quantifier on a lookaround")]
    QuantifiedLookaround,
    #[error("count with its minimum above its maximum")]
    CountsOutOfOrder,
    #[error("unescaped bracket or brace")]
    LoneBracket,
    #[error("backslash at the end of the pattern")]
    TrailingBackslash,
    #[error("escape of a character that needs none")]
    InvalidIdentityEscape,
    #[error("\\c without a letter")]
    InvalidControlEscape,
    #[error("\\x without two hex digits")]
    InvalidHexEscape,
    #[error("malformed \\u escape")]
    InvalidUnicodeEscape,
    #[error("octal escape")]
    OctalEscape,
    #[error("malformed property escape")]
    InvalidPropertyEscape,
    #[error("unknown Unicode property")]
    UnknownProperty,
    #[error("property of strings without flag v")]
    StringPropertyNeedsV,
    #[error("negated property of strings")]
    NegatedStringProperty,
    #[error("negated class that may hold strings")]
    NegatedStrings,
    #[error("unclosed class")]
    UnclosedClass,
    #[error("class range out of order")]
    RangeOutOfOrder,
    #[error("range with a class as an end")]
    ClassInRange,
    #[error("unescaped syntax character in a class")]
    UnescapedInClass,
    #[error("doubled punctuation in a class")]
    ReservedDoublePunctuator,
    #[error("malformed set operation")]
    InvalidSetOperation,
    #[error("malformed \\q{{…}}")]
    InvalidStringDisjunction,
    #[error("pattern longer than the limit of {MAX_PATTERN_LENGTH} units")]
    TooLong,
    #[error("nesting deeper than the limit of {MAX_NESTING}")]
    TooDeep,
    #[error("pattern that expands past the limit of {MAX_LOWERED_SIZE} nodes and ranges")]
    TooLarge,
}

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
