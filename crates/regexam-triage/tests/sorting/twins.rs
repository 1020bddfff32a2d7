//! Twins: regexes that mean the same as a failing one, and that the engine gets right.

use regexam_record::Outcome;
use regexam_triage::find_twin;

use crate::mock::{Fault, Mock, Slip, exec, misreads};

#[track_caller]
fn twin(faults: &[Fault], pattern: &str, flags: &str, input: &str) -> Option<String> {
    let (mut mock, case) = (Mock::with(faults), exec(pattern, flags, input));
    mock.mismatch(&case);
    find_twin(&mut *mock.oracle, &case, false).unwrap().map(|twin| twin.to_string())
}

/// An engine that never matches a pattern with `part` in it, or under one of `flags`.
macro_rules! lacking {
    ($part:literal, $flags:literal) => {
        &[|pattern, flags, _| {
            let is_lacking = pattern.contains($part) || flags.chars().any(|flag| $flags.contains(flag));
            is_lacking.then_some(Slip::Gives(Outcome::NoMatch))
        }]
    };
}

#[test]
fn each_lowering_does_without_its_construct() {
    assert_eq!(twin(lacking!(r"\b", ""), r"[\b]", "v", "\x08").unwrap(), r"/[\x08]/v");
    assert_eq!(twin(lacking!("&&", ""), r"[\w&&\d]", "v", "1").unwrap(), "/[0-9]/v");
    assert_eq!(twin(lacking!(r"\q", ""), r"[\q{ab|c}]", "v", "c").unwrap(), "/(?:ab|c)/v");
    assert_eq!(twin(lacking!("+", ""), "a+", "", "a").unwrap(), "/aa*/");
    assert_eq!(twin(lacking!("^", ""), "^", "", "").unwrap(), r"/(?<![\s\S])/");
    assert_eq!(twin(lacking!(r"\k", ""), r"(?<n>a)\k<n>", "", "aa").unwrap(), r"/(?<n>a)\1/");
    assert_eq!(twin(lacking!("#", "v"), "a", "v", "a").unwrap(), "/a/u");
    assert_eq!(twin(lacking!("#", "i"), "a|b", "i", "A").unwrap(), "/[Aa]|[Bb]/");
    assert_eq!(twin(lacking!("(?i", ""), "(?i:a)b", "", "Ab").unwrap(), "/(?:[Aa])b/");
}

#[test]
fn a_regex_that_is_right_but_means_something_else_is_no_twin() {
    assert_eq!(twin(lacking!("(", ""), "(a)", "", "a"), None);
}

#[test]
fn a_twin_with_a_fault_of_its_own_is_passed_over() {
    let backspace: Fault = |pattern, flags, _| misreads(pattern, flags, r"\b", "b");
    let hex: Fault = |pattern, flags, _| misreads(pattern, flags, r"\x08", "a");
    assert_eq!(twin(&[backspace, hex], r"[\b]", "", "b").unwrap(), r"/[\u0008]/");
}

#[test]
fn the_twin_of_an_invalid_pattern_has_its_error() {
    let ignores_v: Fault = |pattern, flags, _| Some(Slip::Reads(pattern.into(), flags.replace('v', "")));
    assert_eq!(twin(&[ignores_v], "]", "v", "").unwrap(), "/]/u");
}
