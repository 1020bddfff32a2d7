//! Each early error, with the text that its span covers, and the limits.

use regexam_syntax::ErrorKind::{self, *};
use regexam_syntax::hir::Regex;
use regexam_syntax::{Error, MAX_NESTING, MAX_PATTERN_LENGTH, Text};

fn error(pattern: &str, flags: &str) -> Error {
    Regex::new(&Text::from(pattern), &Text::from(flags)).map(drop).expect_err(pattern)
}

#[test]
fn an_error_points_at_its_cause() {
    let cases: &[(&str, &str, ErrorKind, &str)] = &[
        ("a(b", "", UnclosedGroup, "(b"),
        ("ab)c", "", UnmatchedParenthesis, ")"),
        ("a(?x)", "", InvalidGroup, "(?x"),
        ("(?i-i:a)", "", RepeatedModifier, "(?i-i:"),
        ("(?-:a)", "", EmptyModifiers, "(?-:"),
        ("(?<a-b>)", "", InvalidGroupName, "a-"),
        ("(?<a>)|(?<a>)(?<a>x)", "", DuplicateGroupName, "(?<a>"),
        (r"(?<a>)\k<b>c", "", UnknownGroupName, r"\k<b>"),
        (r"()\2a", "u", UnknownGroupNumber, r"\2"),
        (r"(?<a>)[\k]", "", InvalidNamedReference, r"\k"),
        ("a|{1,2}b", "", NothingToRepeat, "{1,2}"),
        (r"\b+?a", "", QuantifiedAnchor, "+?"),
        ("(?=a)*", "u", QuantifiedLookaround, "*"),
        (
            "a{100000000000000000001,100000000000000000000}",
            "",
            CountsOutOfOrder,
            "{100000000000000000001,100000000000000000000}",
        ),
        ("😀]", "u", LoneBracket, "]"),
        ("a\\", "", TrailingBackslash, "\\"),
        (r"\-", "u", InvalidIdentityEscape, r"\-"),
        (r"[\c1]", "u", InvalidControlEscape, r"\c1"),
        (r"\x4", "u", InvalidHexEscape, r"\x"),
        (r"\u{110000}", "u", InvalidUnicodeEscape, r"\u{110000}"),
        (r"\00", "v", OctalEscape, r"\0"),
        (r"\pL", "u", InvalidPropertyEscape, r"\p"),
        (r"\p{sc=Hans}a", "u", UnknownProperty, r"\p{sc=Hans}"),
        (r"\p{RGI_Emoji}", "u", StringPropertyNeedsV, r"\p{RGI_Emoji}"),
        (r"\P{RGI_Emoji}", "v", NegatedStringProperty, r"\P{RGI_Emoji}"),
        (r"[a[^\q{}]]", "v", NegatedStrings, r"[^\q{}]"),
        ("a[bc", "", UnclosedClass, "[bc"),
        ("[ac-b]", "", RangeOutOfOrder, "c-b"),
        (r"[\d-a]", "u", ClassInRange, r"\d-a"),
        ("[a(]", "v", UnescapedInClass, "("),
        ("[a..]", "v", ReservedDoublePunctuator, ".."),
        ("[a&&b--c]", "v", InvalidSetOperation, "--"),
        (r"[\q{\d}]", "v", InvalidStringDisjunction, r"\q{\d"),
    ];
    for &(pattern, flags, kind, covered) in cases {
        let error = error(pattern, flags);
        assert_eq!(
            (error.kind, Text::from(&Text::from(pattern)[error.span.range()])),
            (kind, covered.into()),
            "{pattern}"
        );
    }
}

#[test]
fn an_error_in_the_flags_points_into_them() {
    for (flags, rendered) in
        [("gx", "gx\n ^ unknown flag"), ("igi", "igi\n  ^ repeated flag"), ("uv", "uv\n ^ flags u and v together")]
    {
        assert_eq!(error("a", flags).render(&Text::from("a"), &Text::from(flags)), rendered);
    }
}

#[test]
fn past_a_limit_is_no_syntax_error() {
    let nested = |open: &str, close: &str, depth: usize| open.repeat(depth) + &close.repeat(depth);
    assert!(Regex::new(&Text::from(nested("[", "]", MAX_NESTING).as_str()), &Text::from("v")).is_ok());
    for (pattern, kind) in [
        (nested("(", ")", MAX_NESTING + 1), TooDeep),
        (nested("[", "]", 100_000), TooDeep),
        ("a".repeat(MAX_PATTERN_LENGTH + 1), TooLong),
        (r"\P{L}".repeat(20_000), TooLarge),
        (r"[\p{L}0]".repeat(20_000), TooLarge),
        (r"\p{RGI_Emoji}".repeat(2000), TooLarge),
    ] {
        assert_eq!(
            Regex::new(&Text::from(pattern.as_str()), &Text::from("v")).map(drop).map_err(|error| error.kind),
            Err(kind)
        );
        assert!(kind.is_limit());
    }
}
