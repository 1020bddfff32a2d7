//! What ECMAScript 5.1 says differently of regexes, or leaves open. A shell of that edition is not blamed for it.

use regexam_engines::Capabilities;
use regexam_record::{Answer, Call, Op, Outcome, Value};
use regexam_semantics::Reference;
use regexam_syntax::hir::Regex;
use regexam_syntax::{Feature, Features, Flag, Subject};

use super::Attempt;

/// White space until Unicode 6.3, and so in ES5.
const MONGOLIAN_VOWEL_SEPARATOR: u16 = 0x180E;

/// Whether the engine lacks both `u` and `y`, the flags that ES2015 added.
pub(crate) fn is_es5(has: Capabilities) -> bool {
    has.missing.has_all(Features::of(&[Feature::FlagU, Feature::FlagY]))
}

pub(super) fn applies(attempt: &Attempt) -> bool {
    attempt.engine.is_es5
        && attempt.is_another_answer()
        && explains(attempt.subject, attempt.call, &attempt.expected.answer, attempt.got)
}

/// Whether ES5 could account for `got`, which differs from today's answer, `expected`.
fn explains(subject: &Subject, call: &Call, expected: &Answer, got: &Answer) -> bool {
    let Ok(parsed) = &subject.parsed else { return false };
    let (has, is_global) = (|feature| subject.features.has(feature), parsed.regex.flags().has(Flag::Global));
    let has_a_result = got.outcome.word().is_none();
    let has_text = matches!(got.outcome, Outcome::Value(Value::Text(_) | Value::List(_)) | Outcome::Whole(_));
    let may_repeat_a_match = is_global && has_text && matches!(call.op, Op::Match | Op::Replace);
    // ES5 has no Annex B grammar. It lets an engine reject such a pattern, or give it any meaning.
    has(Feature::AnnexB)
        || (has_a_result && has(Feature::SpaceEscape) && call.input.contains(&MONGOLIAN_VOWEL_SEPARATOR))
        || (has_text && call.op == Op::Replace && names_a_missing_group(&call.replacement, parsed.ast.group_count))
        || (may_repeat_a_match && finds_an_empty_match_ahead(&parsed.regex, call))
        || (!is_global && expected.outcome == got.outcome && got.last_index == Some(0) && fails(&parsed.regex, call))
}

/// Whether the template has a `$n` or `$nn` past the last group, whose meaning ES5 leaves to the engine.
fn names_a_missing_group(template: &[u16], groups: u32) -> bool {
    let digit = |at: usize| char::from_u32((*template.get(at)?).into())?.to_digit(10);
    let number = |at: usize| digit(at).map(|first| digit(at + 1).map_or(first, |second| first * 10 + second));
    // In `$$2` the second `$` is escaped.
    let is_marker =
        |at: usize| template[..=at].iter().rev().take_while(|&&unit| unit == u16::from(b'$')).count() % 2 == 1;
    (0..template.len()).any(|at| is_marker(at) && number(at + 1).is_some_and(|it| it > groups))
}

/// Whether there is no match. ES5 then sets `lastIndex` to 0 even without flag `g`, except in `search` and `split`.
fn fails(regex: &Regex, call: &Call) -> bool {
    !matches!(call.op, Op::Search | Op::Split)
        && Reference::default().answer(regex, &Call::exec(call.input.clone())).outcome == Outcome::NoMatch
}

/// Whether a global search finds an empty match past where it resumed. ES5 then finds that match a second time.
fn finds_an_empty_match_ahead(regex: &Regex, call: &Call) -> bool {
    let (mut reference, mut search) = (Reference::default(), Call::exec(call.input.clone()));
    while let Outcome::Match(spans) = reference.answer(regex, &search).outcome {
        let Some(found) = spans[0] else { break };
        if found.start == found.end && found.start > search.last_index {
            return true;
        }
        search.last_index = found.end + usize::from(found.start == found.end);
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether ES5 explains an answer that has the right outcome but leaves `lastIndex` at 0.
    fn is_explained(pattern: &str, flags: &str, op: Op, input: &str, replacement: &str) -> bool {
        let (subject, mut call) = (Subject::new(pattern.into(), flags.into()), Call::exec(input).at(1));
        (call.op, call.replacement) = (op, replacement.into());
        let expected = crate::Expected::of(&mut Reference::default(), &subject, &call).answer;
        let mut got = expected.clone();
        got.last_index = Some(0);
        explains(&subject, &call, &expected, &got)
    }

    #[test]
    fn a_lost_match_or_an_error_is_not_explained() {
        let (subject, mut call) = (Subject::new("$".into(), "g".into()), Call::exec("ab"));
        call.op = Op::Match;
        let expected = crate::Expected::of(&mut Reference::default(), &subject, &call).answer;
        for got in [Outcome::Value(Value::Null), Outcome::Throw] {
            assert!(!explains(&subject, &call, &expected, &got.into()));
        }
    }

    #[test]
    fn only_what_later_editions_changed_is_explained() {
        for (pattern, flags, op, input, replacement, explained) in [
            ("a", "", Op::Exec, "b", "", true),
            ("a", "", Op::Exec, "a", "", false),
            ("a", "", Op::Search, "b", "", false),
            ("a{", "", Op::Exec, "a{", "", true),
            ("a**", "", Op::Exec, "a", "", false),
            (r"\S", "", Op::Exec, "\u{180E}", "", true),
            (r"\S", "", Op::Exec, "\u{180F}", "", false),
            ("(a)", "g", Op::Replace, "a", "$2", true),
            ("(a)", "g", Op::Replace, "a", "$10", true),
            ("(a)", "g", Op::Replace, "a", "$1$01$x5$$2", false),
            ("$", "g", Op::Match, "ab", "", true),
            ("a*", "g", Op::Match, "ab", "", false),
        ] {
            assert_eq!(is_explained(pattern, flags, op, input, replacement), explained, "/{pattern}/ on {input}");
        }
    }
}
