//! Where the standard is in dispute.

use regexam_oracle::TestCase;
use regexam_record::{Call, Case, Outcome, Record};
use regexam_syntax::{Reading, Span};

use crate::mock::{engine, exec, unicode, verdict, verdict_on};

const LETTER: Reading = Reading { by_the_letter: true, ..Reading::OURS };

fn matched(start: usize, end: usize) -> Outcome {
    Outcome::Match(vec![Some(Span::new(start, end))])
}

fn inside_pair(pattern: &str, flags: &str) -> Case {
    Case::new(pattern, flags, Call::exec("😀g").at(1))
}

#[test]
fn inside_a_pair_a_hang_or_a_crash_counts_only_if_every_start_is_cheap() {
    for fatal in [Outcome::Timeout, Outcome::Crash] {
        let verdict = |case: Case| verdict_on(Reading::OURS, &case, fatal.clone());
        assert_eq!(verdict(inside_pair(r"\1\1{2147483647,}|(g)", "gu")), "undecided");
        for start in ["😀", r"\ude00", "g"] {
            assert_eq!(verdict(inside_pair(&format!("{start}(?:){{2147483647}}"), "uy")), "undecided", "{start}");
        }
        assert_eq!(verdict(inside_pair(r"\ude00*a", "vy")), "wrong");
    }
}

#[test]
fn both_readings_of_a_lone_category_pass() {
    // Each pattern comes with whether it matches by the letter of the standard.
    for (pattern, flags, input, matches) in [
        (r"\P{Lu}", "iv", "a", true),
        (r"\P{Uppercase_Letter}", "iv", "A", true),
        (r"[\P{Lu}1]", "iv", "a", true),
        (r"[^\p{Lu}]", "iv", "a", true),
        (r"[^\P{Lu}]", "iv", "a", false),
        (r"[\p{Lu}&&a]", "iv", "a", false),
        (r"[\p{Lu}--a]", "iv", "a", true),
        (r"[\w--[\p{Lu}]]", "iv", "a", true),
        (r"(?i:\P{Lu})", "v", "a", true),
    ] {
        let case = exec(pattern, flags, input);
        let [text, engines] =
            if matches { [matched(0, 1), Outcome::NoMatch] } else { [Outcome::NoMatch, matched(0, 1)] };
        assert_eq!(verdict_on(Reading::OURS, &case, text), "contested", "{case}");
        assert_eq!(verdict_on(Reading::OURS, &case, engines), "pass", "{case}");
    }
}

#[test]
fn an_answer_that_neither_reading_gives_is_wrong() {
    for (pattern, flags, input, got) in [
        (r"\p{Lu}", "iv", "a", Outcome::NoMatch),
        (r"\P{Ll}", "iv", "A", matched(0, 1)),
        (r"\P{gc=Lu}", "iv", "a", matched(0, 1)),
        (r"\P{Uppercase}", "iv", "a", matched(0, 1)),
        (r"[^\P{Lu}]", "iu", "a", matched(0, 1)),
        (r"(?-i:\p{Lu})", "iv", "a", matched(0, 1)),
        (r"\P{Lu}", "iv", "a1", Outcome::NoMatch),
        (r"\P{Lu}", "iv", "ab", matched(1, 2)),
    ] {
        let case = exec(pattern, flags, input);
        assert_eq!(verdict_on(Reading::OURS, &case, got), "wrong", "{case}");
    }
}

#[test]
fn the_letter_of_the_standard_combines_with_another_version_of_unicode() {
    let mut oracle = engine(Reading { by_the_letter: true, ..unicode(160) });
    assert_eq!(verdict(&mut oracle, &exec(r"\P{Lu}\P{L}", "iv", "a\u{A7CE}")), "contested");
}

#[test]
fn a_hang_that_the_letter_of_the_standard_explains_is_no_finding() {
    let case = exec(r"(?:\P{Lu}*)*b", "iv", &"a".repeat(30));
    assert_eq!(verdict_on(Reading::OURS, &case, Outcome::Timeout), "undecided");
}

#[test]
fn a_reading_that_changes_nothing_does_not_overrule_a_record() {
    let mut record = Record::from(exec(r"\p{Lu}", "iv", "a"));
    record.expect = Some(Outcome::NoMatch);
    let replayed = engine(LETTER).replay(&[&TestCase::stated_in(&record)]).unwrap();
    assert_eq!(replayed[0].result.verdict().name(), "wrong");
}
