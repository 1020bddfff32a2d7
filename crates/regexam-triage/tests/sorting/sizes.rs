//! Large cases: a limit is found by bisection, and a slow reduction waits its turn.

use std::sync::atomic::Ordering;
use std::time::Duration;

use regexam_record::Outcome;
use regexam_triage::{Step, Triage};

use crate::mock::{Fault, Mock, Slip, exec, misreads, new_cases};

fn depth(pattern: &str) -> usize {
    let step = |depth: &mut usize, c| {
        *depth = (*depth + usize::from("([".contains(c))).saturating_sub(")]".contains(c).into());
        Some(*depth)
    };
    pattern.chars().scan(0, step).max().unwrap_or(0)
}

const fn rejects_nesting_from<const DEPTH: usize>() -> Fault {
    |pattern, _, _| (depth(pattern) >= DEPTH).then_some(Slip::Gives(Outcome::SyntaxError))
}

fn nested(opening: &str, closing: &str, depth: usize) -> String {
    format!("x{}y*{}", opening.repeat(depth), closing.repeat(depth))
}

fn titles(triage: &Triage) -> Vec<String> {
    triage.faults().iter().filter(|it| it.known.is_none()).map(|fault| fault.reduced_cases[0].title()).collect()
}

#[test]
fn a_limit_on_nesting_is_one_finding_after_few_questions() {
    let (mut mock, mut triage) = (Mock::with(&[rejects_nesting_from::<256>()]), Triage::default());
    let asked = mock.asked.load(Ordering::Relaxed);
    let cases = [
        exec(&nested("(?:b|", ")", 300), "i", "xy"),
        exec(&nested("(?=(", "))", 129), "", "xy"),
        exec(&nested("[", "]", 256), "v", "xy"),
    ];
    mock.sort(&mut triage, &cases);
    assert_eq!((titles(&triage), triage.faults()[0].count), (vec!["nesting from 256 levels: rejected".into()], 3));
    assert!(mock.asked.load(Ordering::Relaxed) - asked < 1000);

    // A lower limit is news.
    let mut worse = Mock::with(&[rejects_nesting_from::<100>()]);
    let (mut later, _) = worse.knowing(&triage);
    worse.sort(&mut later, &[exec(&nested("(", ")", 128), "", "xy")]);
    assert_eq!(titles(&later), ["nesting from 100 levels: rejected"]);
}

#[test]
fn a_limit_is_named_after_what_it_counts() {
    let too_long: Fault = |pattern, _, _| (pattern.len() > 200).then_some(Slip::Gives(Outcome::SyntaxError));
    let too_many: Fault = |pattern, _, _| {
        let captures = pattern.matches('(').count() - pattern.matches("(?").count() + pattern.matches("(?<a").count();
        (captures >= 32).then_some(Slip::Panics("groups.rs:1"))
    };
    for (fault, title) in [
        (too_long, "a pattern of 201 characters or more: rejected"),
        (too_many, "32 capturing groups or more: crash at groups.rs:1"),
    ] {
        let mut triage = Triage::default();
        Mock::with(&[fault]).sort(&mut triage, &[exec(&nested("(", ")", 128), "", "xy")]);
        assert_eq!(titles(&triage), [title]);
    }
}

#[test]
fn a_long_literal_that_is_rejected_hides_no_other_long_pattern() {
    let long_literal: Fault =
        |pattern, _, _| pattern.contains(&"a".repeat(20)).then_some(Slip::Gives(Outcome::SyntaxError));
    let dollar: Fault = |pattern, _, _| pattern.contains("b$").then_some(Slip::Gives(Outcome::SyntaxError));
    let mut triage = Triage::default();
    let cases = [exec(&"a".repeat(40), "", ""), exec(&("c?".repeat(20) + "b$"), "", "")];
    Mock::with(&[long_literal, dollar]).sort(&mut triage, &cases);
    assert_eq!(new_cases(&triage).len(), 2);
}

#[test]
fn a_reduction_that_is_out_of_time_is_postponed_and_in_the_end_reported() {
    let mut mock = Mock::with(&[|pattern, flags, _| misreads(pattern, flags, "+?", "+")]);
    let case = exec("x(?:b+?|c)", "", "xbb");
    let mut step = |triage: &mut Triage, turn| {
        let mut mismatches = vec![mock.mismatch(&case)];
        let step = triage.step_within(&mut *mock.oracle, &mut mismatches, turn, &|_| {}).unwrap().unwrap();
        assert!(mismatches.is_empty());
        step
    };
    let mut triage = Triage::default();
    assert!(matches!(step(&mut triage, Some(Duration::ZERO)), Step::Postponed(it) if it.first_case() == case));
    assert!(matches!(step(&mut triage, None), Step::NewFault));

    let mut triage = Triage::default();
    let steps: Vec<Step> = (0..5).map(|_| step(&mut triage, Some(Duration::ZERO))).collect();
    assert!(matches!(steps[..], [.., Step::Postponed(_), Step::Unreduced(_)]), "{steps:?}");
}
