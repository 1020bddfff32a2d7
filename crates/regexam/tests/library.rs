//! `assert_conforms` and `assert_conforms_except`.

use std::sync::atomic::{AtomicUsize, Ordering};

use regexam::embedded::Reference;
use regexam::{Engine, Outcome, Query, Reply, assert_conforms, assert_conforms_except, refuse};

/// The reference, but for the queries to which the function gives an outcome.
struct Mock(fn(&Query) -> Option<Outcome>);

impl Engine for Mock {
    fn version(&self) -> String {
        "mock".into()
    }

    fn run(&mut self, query: &Query) -> Vec<Reply> {
        self.0(query).map_or_else(|| Reference::default().run(query), |outcome| refuse(query, outcome))
    }
}

#[test]
fn an_engine_that_openly_supports_a_subset_passes() {
    assert_conforms(|| Mock(|query| (query.pattern.len() > 3).then_some(Outcome::Unsupported)), 20_000);
}

#[test]
#[should_panic(expected = "no case was checked")]
fn an_engine_that_answers_nothing_but_a_probe_does_not() {
    assert_conforms(|| Mock(|query| (query.pattern != "b+".into()).then_some(Outcome::Unsupported)), 300);
}

#[test]
#[should_panic(expected = "did not come again")]
fn nor_does_one_that_is_wrong_just_once() {
    static QUERIES: AtomicUsize = AtomicUsize::new(0);
    let slip = |query: &Query| {
        (query.calls.len() > 5 && QUERIES.fetch_add(1, Ordering::Relaxed) == 100).then_some(Outcome::Throw)
    };
    assert_conforms(move || Mock(slip), 5000);
}

#[test]
fn a_known_fault_passes_and_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let known = folder.path().join("known.jsonl");
    std::fs::write(&known, r#"{"engine":"mock","pattern":"","flags":"s","input":""}"#).unwrap();
    let passes = |slip: fn(&Query) -> Option<Outcome>| {
        std::panic::catch_unwind(|| assert_conforms_except("mock", move || Mock(slip), 3000, &known)).is_ok()
    };
    fn rejects_flags(query: &Query, flags: &[u8]) -> Option<Outcome> {
        flags.iter().any(|&flag| query.flags.has(flag)).then_some(Outcome::Throw)
    }
    assert!(passes(|query| rejects_flags(query, b"s")));
    assert!(!passes(|query| rejects_flags(query, b"sm")));
}
