//! Faults that could hide in each other.

use regexam_diagnosis::Departure::{self, *};
use regexam_record::{Case, Outcome};
use regexam_triage::Triage;

use crate::mock::{Fault, Mock, Slip, exec, misreads, new_cases, reply, target};
use crate::sorted;

fn departing(departures: &'static [Departure]) -> Mock {
    Mock::of(&target(move || {
        move |case: &Case| match case.subject().parsed {
            Ok(parsed) => regexam_departures::answer(&parsed.regex, &case.call, departures, &mut 100_000).into(),
            Err(_) => reply(&[], case),
        }
    }))
}

#[test]
fn a_departure_takes_only_the_answers_that_it_predicts_whichever_comes_first() {
    let mut cases = [exec("(a|(b))*", "", "ba"), exec("(x*)*", "", "y")];
    for _ in 0..2 {
        cases.reverse();
        let mut triage = Triage::default();
        departing(&[NoReset, EmptyIterationAllowed]).sort(&mut triage, &cases);
        let mut titles: Vec<String> = triage.faults().iter().map(|fault| fault.reduced_cases[0].title()).collect();
        titles.sort();
        assert_eq!(titles, [NoReset.to_string(), EmptyIterationAllowed.to_string()]);
    }
}

#[test]
fn a_known_departure_does_not_excuse_another() {
    let mut earlier = Triage::default();
    departing(&[EmptyIterationAllowed]).sort(&mut earlier, &[exec("()*", "", "")]);
    let mut mock = departing(&[NoReset, EmptyIterationAllowed]);
    let (mut triage, _) = mock.knowing(&earlier);
    mock.sort(&mut triage, &[exec("(x*)*y", "", "y"), exec("(a|(b))*", "", "ba")]);
    assert_eq!(new_cases(&triage).len(), 1);
}

#[test]
fn a_template_that_fits_many_passing_cases_takes_in_no_other_reduced_case() {
    // Its template is "a letter is misread", since any other spelling of the `a` cures it.
    let letter: Fault = |pattern, _, _| pattern.contains("aq").then_some(Slip::Gives(Outcome::NoMatch));
    let lookbehind: Fault =
        |pattern, _, input| (pattern.contains("(?<=") && input.len() > 1).then_some(Slip::Gives(Outcome::NoMatch));
    let triage = sorted(&[letter, lookbehind], &[exec("aq", "", "aq"), exec("(?<=b)cd", "", "bcd")]);
    let [first, second] = &triage.faults()[..] else { panic!("{:?}", new_cases(&triage)) };
    assert!(serde_json::to_value(&*first.reduced_cases[0]).unwrap()["chance"].as_u64() > Some(100));
    assert_eq!(first.reduced_cases[0].same_fault(&second.reduced_cases[0]), None);
}

#[test]
fn a_crash_is_not_reduced_to_one_at_another_site() {
    let panics: Fault = |pattern, _, _| match (pattern.contains('^'), pattern.contains('$')) {
        (true, true) => Some(Slip::Panics("src/two.rs:2")),
        (true, false) => Some(Slip::Panics("src/one.rs:1")),
        _ => None,
    };
    let triage = sorted(&[panics], &[exec("^a$", "", ""), exec("^b", "", "")]);
    assert_eq!(new_cases(&triage).len(), 2);
}

#[test]
fn a_loose_template_takes_no_mismatch_with_another_symptom() {
    let no_counts: Fault = |pattern, _, input| {
        (pattern.contains(['{', '+', '*']) && input.contains("aa")).then_some(Slip::Gives(Outcome::NoMatch))
    };
    let wraps: Fault = |pattern, flags, _| misreads(pattern, flags, "{256}", "{0}");
    let triage = sorted(&[no_counts, wraps], &[exec("a+", "", "aa"), exec("xy{256}", "", "x")]);
    assert_eq!(new_cases(&triage)[1..], [r#"/a{256}/.exec("")"#]);
}

/// How many new faults an engine with `both` has on `case`, if `first` is known from `known_case`.
fn new_beside_a_known_one(both: [Fault; 2], known_case: Case, case: Case) -> usize {
    let mut mock = Mock::with(&both);
    let (mut triage, _) = mock.knowing(&sorted(&both[..1], &[known_case]));
    mock.sort(&mut triage, &[case]);
    new_cases(&triage).len()
}

#[test]
fn one_control_escape_does_not_excuse_another() {
    let form_feed: Fault = |pattern, flags, _| misreads(pattern, flags, r"\f", r"\v");
    let tab: Fault = |pattern, flags, _| misreads(pattern, flags, r"\t", "t");
    assert_eq!(new_beside_a_known_one([form_feed, tab], exec(r"\f", "", "\x0C"), exec(r"\t", "", "\t")), 1);
}

#[test]
fn two_constructs_that_each_ignore_flag_v_are_no_mix_up_of_modes() {
    fn without_v(pattern: &str, flags: &str, only: &str) -> Option<Slip> {
        (pattern == only).then(|| Slip::Reads(pattern.into(), flags.replace('v', "")))
    }
    let boundary: Fault = |pattern, flags, _| without_v(pattern, flags, r"\b");
    let dot: Fault = |pattern, flags, _| without_v(pattern, flags, ".");
    assert_eq!(new_beside_a_known_one([boundary, dot], exec(r"\b", "iv", "ſ"), exec(".", "v", "😀")), 1);
}

#[test]
fn a_template_with_a_misspelt_field_is_refused() {
    let stored = |field: &str| {
        let template = serde_json::json!({ "failure": "rejects", field: [{ "anyOf": [["capture"]] }] });
        let case = serde_json::json!({ "pattern": "()", "flags": "", "input": "" });
        let reduced = serde_json::json!({ "case": case, "symptom": "rejects-valid", "template": template });
        serde_json::from_str::<regexam_triage::ReducedCase>(&reduced.to_string())
    };
    assert!(stored("slots").is_ok() && stored("slotz").is_err());
}

#[test]
fn a_known_crash_without_a_site_covers_each_assertion_that_it_fails_in_another_build() {
    let wild: Fault = |pattern, _, _| pattern.contains("(?!").then_some(Slip::Gives(Outcome::Crash));
    let asserting: Fault = |pattern, _, _| {
        pattern.contains("(?!").then_some(Slip::Panics(if pattern.contains('$') { "src/a.rs:1" } else { "src/b.rs:2" }))
    };
    let mut mock = Mock::with(&[asserting]);
    let (mut triage, _) = mock.knowing(&sorted(&[wild], &[exec("(?!a)", "", "")]));
    mock.sort(&mut triage, &[exec("(?!a)$", "", "")]);
    assert_eq!(new_cases(&triage), [""; 0]);
}
