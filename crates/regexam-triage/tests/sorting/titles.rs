//! The titles of findings.

use regexam_record::{Case, Outcome};

use crate::mock::{Fault, Slip, exec, misreads};
use crate::sorted;

fn title(fault: Fault, case: Case) -> String {
    sorted(&[fault], &[case]).faults()[0].reduced_cases[0].title()
}

#[test]
fn a_title_is_the_diagnosis_or_else_the_construct_or_else_the_regex() {
    let greedy: Fault = |pattern, flags, _| misreads(pattern, flags, "+?", "+");
    assert_eq!(title(greedy, exec("xb+?", "", "xbb")), "`/a+?/` acts as `/a+/`");

    let lenient: Fault = |pattern, flags, _| misreads(pattern, flags, r"\b*", r"(?:\b)*");
    assert_eq!(title(lenient, exec(r"x\b*", "", "")), r"`/\b*/` is accepted: quantifier on an anchor");

    let dash: Fault = |pattern, flags, _| (pattern.contains(r"\-") && flags == "u").then_some(Slip::Rejects("no"));
    assert_eq!(title(dash, exec(r"x[a\-]", "u", "")), "escaped `-` in a class, flag u: rejected");

    let blind: Fault = |pattern, _, _| pattern.contains("(?=a)").then_some(Slip::Gives(Outcome::NoMatch));
    assert_eq!(title(blind, exec("x(?=a)", "", "xa")), r#"`/(?=a)/` on `"a"`: missed match"#);

    let panics: Fault = |pattern, _, _| pattern.contains('^').then_some(Slip::Panics("src/parse.rs:12"));
    assert_eq!(title(panics, exec("(^)", "", "")), "`/^/`: crash at parse.rs:12");
}

#[test]
fn a_large_pattern_is_abridged_and_never_listed_by_its_parts() {
    let shallow: Fault = |pattern, _, _| {
        (pattern.matches("()").count() + pattern.matches("(a)").count() >= 60).then_some(Slip::Gives(Outcome::NoMatch))
    };
    let case = exec(&"()".repeat(70), "", "");
    assert_eq!(title(shallow, case), "`/()()()()(…)()()()()/` (120 characters): missed match");
}
