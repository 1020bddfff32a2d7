//! What a tree does not show: why a pattern is valid or not, and why a character passes or fails.

use std::collections::BTreeSet;

use regexam_harness::Finding;
use regexam_record::{Answer, Case, Op, Outcome, Reason};
use regexam_syntax::text::code_points;
use regexam_syntax::{Subject, Text};

use super::{around, characters, grammar, syntax_errors};
use crate::words::{abridged, listed};

/// The longest pattern that is taken apart, in units.
const LONGEST_PATTERN: usize = 500;
/// The most invisible characters that are named.
const INVISIBLE_SHOWN: usize = 4;

/// The reasons for the answer to `case`: if `got` is wrong, those that it goes against. A fault in backtracking has
/// none: its tree is the reason.
pub fn reasons(case: &Case, got: Option<&Answer>) -> Vec<Reason> {
    let subject = case.subject();
    let mut of_pattern = of_pattern(case, &subject, got);
    if !of_pattern.is_empty() {
        of_pattern.extend(of_invisible_characters(&case.pattern));
    }
    [around::reasons(case, &subject, got), of_pattern].concat()
}

/// Why the standard gives what `finding` expects.
pub fn sentences(finding: &Finding) -> Vec<String> {
    reasons(&finding.case, Some(&finding.got)).into_iter().map(|reason| reason.sentence).collect()
}

/// An invisible character is printed as an escape, which an engine may well treat differently.
fn of_invisible_characters(pattern: &Text) -> Option<Reason> {
    let raw: BTreeSet<u32> = code_points(pattern).filter(|&c| !Text::from_iter([c]).is_visible()).collect();
    if raw.is_empty() {
        return None;
    }
    let named = listed(raw.iter().map(|c| format!("U+{c:04X}")), INVISIBLE_SHOWN, ", ");
    Some(Reason::aside(format!("The pattern has invisible characters, which are shown here as escapes: {named}.")))
}

fn of_pattern(case: &Case, subject: &Subject, got: Option<&Answer>) -> Vec<Reason> {
    let is_long = case.pattern.len() > LONGEST_PATTERN;
    match (&subject.parsed, got.map(|got| &got.outcome)) {
        (Err(error), _) => syntax_errors::reason(case, *error).into_iter().collect(),
        (Ok(parsed), Some(Outcome::SyntaxError)) if is_long => vec![grammar::valid(&parsed.ast, "")],
        (Ok(_), _) if is_long || case.call.op == Op::Escape || case.call.repeat.is_some() => Vec::new(),
        (Ok(parsed), Some(Outcome::SyntaxError)) => grammar::why_valid(&parsed.ast),
        (Ok(_), Some(outcome)) if outcome.word().is_some() => Vec::new(),
        (Ok(parsed), got) => grammar::annex_b_parts(&parsed.ast)
            .into_iter()
            .chain(characters::reasons(parsed, &case.call, got))
            .collect(),
    }
}

/// A piece of a pattern, within a sentence.
pub(super) fn code(source: &[u16]) -> String {
    format!("`{}`", abridged(&Text::from(source).to_string()))
}

#[cfg(test)]
mod tests {
    use regexam_record::{Section, parse_literal};

    use super::*;

    /// The reasons against an engine that gives `got`.
    fn against(literal: &str, input: &str, got: Outcome) -> Vec<Reason> {
        let mut case = parse_literal(&Text::from(literal)).unwrap();
        case.call.input = input.into();
        reasons(&case, Some(&got.into()))
    }

    #[test]
    fn each_kind_of_fault_has_its_reason_and_its_section() {
        let first = || Outcome::Match(vec![Some((0..1).into())]);
        let (miss, rejection) = (|| Outcome::NoMatch, || Outcome::SyntaxError);
        for (literal, input, got, section, words) in [
            ("/s/i", "ſ", first(), Section::CANONICALIZE, "takes it to itself, since its uppercase is ASCII"),
            ("/k/iv", "\u{212A}", miss(), Section::CANONICALIZE, "it to \"k\" (U+006B), its simple case folding"),
            ("/[t-\u{180}]/i", "s", first(), Section::CANONICALIZE, "the member \"ſ\" (U+017F) to itself"),
            (r"/[\W]/iu", "ſ", first(), Section::WORD_CHARACTERS, "rejects \"ſ\""),
            (r"/\b/iu", "ſ", miss(), Section::WORD_CHARACTERS, "is a word character"),
            (r"/\P{Ll}/iv", "a", first(), Section::SET_FOLDING, "folded before"),
            (r"/[\b]/v", "b", first(), Section::CHAR_SET, "Its members are U+0008."),
            (r"/\cj/", "\n", miss(), Section::CHARACTER_VALUE, "U+000A"),
            ("/(?i:)[a]/v", "A", first(), Section::MODIFIERS, "flag `i` is off"),
            (r"/(?<=[\q{ab|c|}])$/v", "ab", miss(), Section::ATOM, r#"the strings "ab", """#),
            (r"/[\q{\ud83d\u{de00}}]/v", "😀", miss(), Section::ATOM, "the strings U+D83D then U+DE00."),
            (r"/\p{ASCII}/iv", "ſ", miss(), Section::CANONICALIZE, "the member \"s\""),
            ("/[\0]/v", "", rejection(), Section::PATTERNS, "shown here as escapes: U+0000."),
            (r"/\k</", "", rejection(), Section::ANNEX_B, "`<` is an ExtendedPatternCharacter"),
            (r"/\u{1}/", "u", miss(), Section::ANNEX_B, "`\\u` is an IdentityEscape"),
            ("/[b-a]/", "", miss(), Section::EARLY_ERRORS, "NonemptyClassRanges"),
            ("/[b-a]/v", "", miss(), Section::EARLY_ERRORS, "ClassSetRange"),
            ("/{1}/", "", miss(), Section::ANNEX_B_ERRORS, "InvalidBracedQuantifier"),
            ("/]/v", "", miss(), Section::PATTERNS, "SyntaxCharacter"),
            (r"/(?<a>[\k])/", "", miss(), Section::ANNEX_B, "GroupName"),
            ("/a/gg", "", miss(), Section::INITIALIZE, "twice"),
            ("/[<^]/v", "", rejection(), Section::PATTERNS, "`<` is a ClassSetCharacter"),
            ("/a{2,/", "", rejection(), Section::ANNEX_B, "`{` is an ExtendedPatternCharacter (Annex B)"),
            (r"/[\w-a]/", "", rejection(), Section::ANNEX_B, "CharacterRangeOrUnion"),
            (r"/[^\q{ab}&&a]/v", "", rejection(), Section::MAY_CONTAIN_STRINGS, "MayContainStrings"),
            ("/(?<a>)|(?<a>)/", "", rejection(), Section::BOTH_PARTICIPATE, "different alternatives"),
        ] {
            let reasons = against(literal, input, got);
            assert_eq!(reasons.iter().find_map(|reason| reason.section), Some(section), "{literal}: {reasons:?}");
            assert!(reasons.iter().any(|reason| reason.sentence.contains(words)), "{literal}: {reasons:?}");
        }
    }

    #[test]
    fn a_long_pattern_is_not_taken_apart() {
        let nested = format!("/{}a{}/v", "[".repeat(900), "]".repeat(900));
        let valid = Reason::new(Section::PATTERNS, "The pattern is valid in the grammar for flag `v`.");
        assert_eq!(against(&nested, "a", Outcome::SyntaxError), [valid]);
        assert_eq!(against(&nested, "a", Outcome::NoMatch), []);
    }

    #[test]
    fn a_fault_in_backtracking_is_not_blamed_on_a_character() {
        assert_eq!(against(r"/(a*\1)a/", "a", Outcome::NoMatch), []);
        assert!(against(r"/([ab]*\1)[ab]/", "a", Outcome::NoMatch).iter().all(|reason| reason.section.is_none()));
    }
}
