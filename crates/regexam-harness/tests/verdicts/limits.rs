//! Limits that an engine states.

use regexam_engines::Reply;
use regexam_record::{Case, Outcome};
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
