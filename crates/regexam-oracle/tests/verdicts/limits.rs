//! Limits that an engine states.

use regexam_engines::Reply;
use regexam_record::{Case, Op, Outcome};
use regexam_syntax::Reading;

use crate::mock::{exec, verdict_on};

fn verdict(case: &Case, outcome: Outcome, message: &str) -> &'static str {
    verdict_on(Reading::OURS, case, Reply::from(outcome).with_note(message))
}

#[test]
fn a_limit_on_size_is_unsupported() {
    let case = exec("(a){1001}", "", "a");
    assert_eq!(verdict(&case, Outcome::Throw, "RangeError: quantifier requires too many atom copies"), "unsupported");
    assert_eq!(verdict(&case, Outcome::SyntaxError, "Pattern exceeds parse limits"), "unsupported");
    assert_eq!(verdict(&case, Outcome::SyntaxError, "Invalid quantifier"), "wrong");
    assert_eq!(verdict(&case, Outcome::Throw, "RangeError: Invalid array length"), "wrong");
}

#[test]
fn a_limit_needs_a_case_that_is_large_in_that_respect() {
    let many_digits = format!(r"\u{{{}61}}", "0".repeat(200));
    for (pattern, message, expected) in [
        (r"\u{000000061}", "too many digits", "wrong"),
        (&many_digits, "too many digits", "unsupported"),
        ("a{0,65535}", "Overly large maximum 5535", "unsupported"),
        (r"\s\s", "Regular expression too large", "wrong"),
        ("a{0,2}", "Overly large maximum 2", "wrong"),
        ("a{0,65535}", "too many captures", "wrong"),
        (&"()".repeat(300), "too many captures", "unsupported"),
    ] {
        assert_eq!(verdict(&exec(pattern, "u", "a"), Outcome::SyntaxError, message), expected, "{pattern}");
    }
}

#[test]
fn a_refusal_for_cost_is_no_rejection_of_an_invalid_pattern() {
    let invalid = exec("a{3000000000,2147483649}", "", "");
    assert_eq!(verdict(&invalid, Outcome::SyntaxError, "Cannot be executed in linear time"), "unsupported");
    assert_eq!(verdict(&invalid, Outcome::SyntaxError, "count too large"), "pass");
}

#[test]
fn running_out_of_stack_is_a_limit_unless_the_case_is_tiny() {
    let large = [
        exec(&"a*".repeat(3000), "", ""),
        exec("(?:a|b)*", "", &"a".repeat(5000)),
        exec("(?:){5000}", "", ""),
        exec("(?:a{100}){100}", "", ""),
    ];
    for (outcome, message) in [
        (Outcome::Throw, "InternalError: too much recursion"),
        (Outcome::Throw, "RangeError: Maximum regex stack depth reached"),
        (Outcome::SyntaxError, "Stack overflow"),
    ] {
        large.iter().for_each(|case| assert_eq!(verdict(case, outcome.clone(), message), "unsupported", "{message}"));
        assert_eq!(verdict(&exec("(?:a*)*?b", "", "a"), outcome, message), "wrong", "{message}");
    }
}

#[test]
fn a_timeout_on_a_huge_whole_result_is_no_finding() {
    let verdict = |length: usize| {
        let mut case = exec("", "g", &"a".repeat(length));
        case.call.set_op(Op::MatchAll);
        case.call.whole = true;
        verdict_on(Reading::OURS, &case, Outcome::Timeout)
    };
    assert_eq!([verdict(20), verdict(1400)], ["wrong", "undecided"]);
}
