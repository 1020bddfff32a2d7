//! Engines whose answers depend on what they have run before.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use regexam_oracle::{Target, Verdict};
use regexam_record::Case;
use regexam_syntax::{Flag, Text};
use regexam_triage::{Standing, Step, Triage};

use crate::mock::{Fault, Mock, exec, misreads, new_cases, reply, target};

#[test]
fn a_cause_that_ran_before_the_known_history_is_guessed() {
    // For as long as it lives, it gives a source the flag `m` if the first regex with that source had it.
    let mut mock = Mock::of(&target(|| {
        let mut cache: HashMap<Text, bool> = HashMap::new();
        move |case: &Case| {
            let is_multiline = *cache.entry(case.pattern.clone()).or_insert(case.has_flag(Flag::Multiline));
            reply(&[], &case.with_flag(Flag::Multiline, is_multiline))
        }
    }));
    let mut triage = Triage::default();
    mock.oracle.ask_one(&exec("^b", "m", "")).unwrap();
    let [Step::Flaky(mismatch)] = &mock.sort(&mut triage, &[exec("^b", "", "a\nb")])[..] else {
        panic!("a fresh engine is right on it");
    };
    let step = triage.recall(&mut *mock.oracle, mismatch, vec![exec("c", "", "")]).unwrap();
    assert!(matches!(step, Some(Step::NewFault)), "{step:?}");
    let found = new_cases(&triage).remove(0);
    assert!(found.contains("/m.exec(\"\"); /"), "{found}");
}

#[test]
fn no_process_is_aged_for_an_answer_that_needs_only_the_pattern_before_it() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    // After the pattern `c`, the next call has flag `m`.
    let mut mock = Mock::of(&target(move || {
        let (counter, mut follows_c) = (counter.clone(), false);
        move |case: &Case| {
            counter.fetch_add(1, Ordering::Relaxed);
            let is_spoilt = std::mem::replace(&mut follows_c, case.pattern == Text::from("c"));
            reply(&[], &case.with_flag(Flag::Multiline, is_spoilt || case.has_flag(Flag::Multiline)))
        }
    }));
    let before = exec("c", "", "");
    let mut calls_to_sort = |just_before: Vec<Case>| {
        mock.oracle.ask_one(&before).unwrap();
        let mut mismatch = mock.mismatch(&exec("^b", "", "a\nb"));
        mismatch.just_before = just_before;
        calls.store(0, Ordering::Relaxed);
        assert!(matches!(mock.settle(&mut Triage::default(), vec![mismatch])[..], [Step::Flaky(_)]));
        calls.load(Ordering::Relaxed)
    };
    let (told, untold) = (calls_to_sort(vec![before.clone()]), calls_to_sort(Vec::new()));
    assert!(10 * told < untold, "{told} calls with the history, and {untold} without");
}

const LAZY_PLUS: Fault = |pattern, flags, _| misreads(pattern, flags, "+?", "+");
const LOOKBEHIND: Fault = |pattern, flags, _| misreads(pattern, flags, "(?<=", "(?=");

/// An engine that gains `faults` once it has answered 1,500 calls.
fn tiring(faults: &'static [Fault]) -> Target {
    target(move || {
        let mut calls = 0;
        move |case: &Case| {
            calls += 1;
            reply(if calls > 1500 { faults } else { &[] }, case)
        }
    })
}

/// What comes of `case`, which the engine gets wrong once it has run for long.
fn sort_when_tired(mock: &mut Mock, triage: &mut Triage, case: &Case) -> Vec<Step> {
    for _ in 0..1500 {
        mock.oracle.ask_one(&exec("a", "", "")).unwrap();
    }
    mock.sort(triage, std::slice::from_ref(case))
}

#[test]
fn a_fault_of_a_long_lived_process_is_reduced_in_an_aged_one_and_then_known() {
    let (target, mut triage) = (tiring(&[LAZY_PLUS, LOOKBEHIND]), Triage::default());
    let mut mock = Mock::of(&target);
    for case in [exec("x(b+?)|y", "i", "xbb"), exec("[c]+?", "", "cc"), exec("z(?<=z)", "", "z")] {
        sort_when_tired(&mut mock, &mut triage, &case);
    }
    let after = "  // after 2048 other regexes";
    assert_eq!(
        new_cases(&triage),
        [r#"/a+?/.exec("aa")"#, r#"/(?<=a)/.exec("a")"#].map(|case| format!("{case}{after}"))
    );

    let (known, standings) = Mock::of(&target).knowing(&triage);
    assert_eq!((new_cases(&known), standings), (vec![], vec![Standing::Present; 2]));
    assert_eq!(Mock::with(&[]).knowing(&triage).1, [Standing::Fixed; 2]);
}

#[test]
fn an_older_build_is_aged_too_before_it_is_taken_to_be_better() {
    for (old, is_a_regression) in [(tiring(&[LAZY_PLUS]), false), (tiring(&[]), true)] {
        let (mut target, mut triage) = (tiring(&[LAZY_PLUS]), Triage::default());
        target.against = Some(Box::new(old));
        match &sort_when_tired(&mut Mock::of(&target), &mut triage, &exec("b+?", "", "bb"))[..] {
            [Step::NewFault] => assert!(is_a_regression),
            [Step::Cleared(Verdict::WrongBefore(_))] => assert!(!is_a_regression),
            steps => panic!("{steps:?}"),
        }
    }
}
