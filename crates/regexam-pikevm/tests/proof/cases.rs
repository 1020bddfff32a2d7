//! Seeded samples, and what it means for a property to hold on them.

use std::fmt;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestError, TestRng, TestRunner};
use regexam_gen::{Choices, Generator};
use regexam_semantics::{Reference, Start, Tree};
use regexam_syntax::Text;
use regexam_syntax::hir::Regex;

/// A regex and an input whose tree is small enough to build.
#[derive(Clone)]
pub struct Sample {
    pattern: Text,
    pub regex: Regex,
    pub input: Text,
    pub tree: Tree,
}

impl Sample {
    pub fn new(pattern: Text, flags: &Text, input: Text) -> Option<Self> {
        let regex = Regex::new(&pattern, flags).ok().filter(|regex| regex.nodes().len() < 60 && input.len() < 12)?;
        let tree = Reference::with_budget(280).tree(&regex, &input, Start::at(0)).ok()?;
        Some(Self { pattern, regex, input, tree })
    }
}

impl fmt::Debug for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "/{}/{} on {:?}", self.pattern, self.regex.flags(), self.input)
    }
}

/// Characters, sequences, alternatives, groups and stars.
pub fn paper_subset() -> impl Strategy<Value = Sample> {
    let leaf = prop::sample::select(&["a", "b", ".", ""][..]).prop_map(String::from);
    let pattern = leaf.prop_recursive(4, 12, 2, |inner| {
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("{a}{b}")),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("(?:{a}|{b})")),
            inner.clone().prop_map(|a| format!("({a})")),
            inner.clone().prop_map(|a| format!("(?:{a})*")),
            inner.prop_map(|a| format!("(?:{a})*?")),
        ]
    });
    (pattern, prop::collection::vec(0x61..=0x62u16, 0..4)).prop_filter_map("too large", |(pattern, input)| {
        Sample::new(pattern.as_str().into(), &Text::new(), input.into())
    })
}

/// Whatever the generator makes.
pub fn whole_grammar() -> impl Strategy<Value = Sample> {
    any::<u64>().prop_filter_map("invalid or too large", |seed| {
        let config = regexam_gen::Config::default();
        let mut generator = Generator::new(&config, Choices::from_seed(seed, 0));
        let subject = generator.subject();
        let input = generator.calls(&subject).swap_remove(0).input;
        Sample::new(subject.pattern, &subject.flags, input)
    })
}

fn check<S: Strategy>(samples: S, property: impl Fn(S::Value) -> bool) -> Result<(), TestError<S::Value>> {
    let config = Config { cases: 8000, failure_persistence: None, max_shrink_iters: 200, ..Config::default() };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::XorShift))
        .run(&samples, |sample| if property(sample) { Ok(()) } else { Err(TestCaseError::fail("false")) })
}

#[track_caller]
pub fn holds<S: Strategy>(samples: S, property: impl Fn(S::Value) -> bool) {
    check(samples, property).unwrap();
}

#[track_caller]
pub fn is_refuted<S: Strategy>(samples: S, property: impl Fn(S::Value) -> bool) {
    assert!(matches!(check(samples, property), Err(TestError::Fail(..))), "the broken version went unnoticed");
}
