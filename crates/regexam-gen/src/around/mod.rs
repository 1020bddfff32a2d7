//! The calls that reach what lies around an engine's matcher. Each is made from a plain call, and added after it.
//!
//! They use a random stream of their own, so every engine gets the same patterns whatever its extensions.

mod aliases;
mod cheap;
mod hot;
mod long;
mod same_source;
mod stretch;

use std::ops::Range;

use regexam_record::{Call, Extension, Extensions};
use regexam_semantics::Reference;
use regexam_syntax::{Feature, Features, Subject};

use crate::sample::is_large;
use crate::{Choices, Config, Profile, Sample};
pub use long::steps_for_each_unit;

/// The steps for trying out one candidate.
const TRIAL_BUDGET: u32 = 5000;
/// The percentage of patterns that are followed by the same source under other flags.
const SAME_SOURCE: usize = 3;
/// The percentage of patterns that get inputs of 16 to 500 units, and the same if a profile aims at those.
const STRETCHED: usize = 35;
const STRETCHED_IF_AIMED: usize = 100;
/// A profile that aims at a costly kind of call gets it this many times as often.
const AIMED: u64 = 8;
/// The costly kinds come at their full rate for so many cases, about ten seconds' worth, and then so many times more
/// rarely. A fault that any such call shows is then found early, and a long run spends little on them.
const OPENING_CASES: u64 = 300_000;
const LATER_RARER: u64 = 4;

/// A costly call that a batch should hold, once a pattern that suits it is drawn.
#[derive(Clone, Copy)]
enum Costly {
    Hot { runs: u32 },
    Long(long::Long),
    Escape { length: usize },
}

/// The budget for a costly kind of call: one per `cases` cases. Counting cases, not time, keeps a run repeatable.
struct Budget<T> {
    size: T,
    needs: Extension,
    cases: u64,
}

const fn budget<T>(size: T, needs: Extension, cases: u64) -> Budget<T> {
    Budget { size, needs, cases }
}

/// Run counts. JavaScript's JIT tiers compile a function after about 1,000, 10,000 and 100,000 runs.
const HOT: [Budget<u32>; 5] = [
    budget(2000, Extension::Runs, 200_000),
    budget(300, Extension::Hot, 3000),
    budget(2500, Extension::Hot, 2500),
    budget(20_000, Extension::Hot, 15_000),
    budget(200_000, Extension::Hot, 300_000),
];
const LONG: [Budget<usize>; 7] = [
    budget(1 << 8, Extension::Repeat, 500),
    budget(1 << 10, Extension::Repeat, 2500),
    budget(1 << 15, Extension::Repeat, 40_000),
    budget(1 << 16, Extension::Repeat, 15_000),
    budget(1 << 20, Extension::Repeat, 200_000),
    budget(1 << 21, Extension::Repeat, 1_200_000),
    budget(1 << 22, Extension::Repeat, 6_000_000),
];
const LONG_ESCAPES: [Budget<usize>; 2] =
    [budget(1 << 10, Extension::Escape, 10_000), budget(1 << 16, Extension::Escape, 100_000)];

impl<T: Copy> Budget<T> {
    /// Which of this budget's calls, numbered from 0, are due within `cases`. The first is due after a quarter of the
    /// period, so that a short run has one.
    fn due(&self, has: Extensions, is_aimed_at: bool, cases: &Range<u64>) -> Range<u64> {
        let period = self.cases / if is_aimed_at { AIMED } else { 1 };
        let later_rarer = if is_aimed_at { 1 } else { LATER_RARER };
        let counted = |case: u64| case.min(OPENING_CASES) + case.saturating_sub(OPENING_CASES) / later_rarer;
        let due_before = |case: u64| (counted(case) + period - period / 4) / period;
        if has.contains(self.needs) { due_before(cases.start)..due_before(cases.end) } else { 0..0 }
    }
}

/// Adds to the calls of one batch.
pub struct Around {
    has: Extensions,
    without: Features,
    /// The percentage of patterns that are stretched. The plain grammar has none, nor any aliases.
    stretched: usize,
    choices: Choices<'static>,
    reference: Reference,
    pending: Vec<Costly>,
}

impl Around {
    /// For an engine that `has` these extensions, and the batch that holds these `cases` of a run.
    pub fn new(config: &Config, has: Extensions, seed: u64, cases: Range<u64>) -> Self {
        let (has, without) = match config.profile {
            Profile::Uniform => (Extensions::new(), Feature::EarlierPattern.implied()),
            _ => (has, config.without),
        };
        let mut pending = Vec::new();
        for budget in HOT {
            let due = budget.due(has, config.profile == Profile::Methods, &cases);
            pending.extend(due.map(|_| Costly::Hot { runs: budget.size }));
        }
        for budget in LONG_ESCAPES {
            let due = budget.due(has, config.profile == Profile::Methods, &cases);
            pending.extend(due.map(|_| Costly::Escape { length: budget.size }));
        }
        for budget in LONG {
            let due = budget.due(has, config.profile == Profile::Sizes, &cases);
            pending.extend(
                due.map(|number| Costly::Long(long::Long::of(number, budget.size, has.contains(Extension::Hot)))),
            );
        }
        let (choices, reference) = (Choices::from_seed(!seed, cases.start), Reference::with_budget(TRIAL_BUDGET));
        let stretched = match config.profile {
            Profile::Uniform => 0,
            Profile::Shapes | Profile::Sizes => STRETCHED_IF_AIMED,
            _ => STRETCHED,
        };
        Self { has, without, stretched, choices, reference, pending }
    }

    /// `samples`, some of them with more calls, and now and then with the last one's source under other flags.
    pub fn extend(&mut self, mut samples: Vec<Sample>) -> Vec<Sample> {
        let mut same_source = None;
        if !self.without.has(Feature::EarlierPattern) && self.choices.percent(SAME_SOURCE) {
            same_source = samples.last().map(|last| same_source::of(last, &mut self.choices));
        }
        for Sample { subject, calls } in &mut samples {
            let mut more = self.other_inputs(subject, calls);
            more.retain(|call| self.without.is_empty() || !call.features().has_any(self.without));
            let plain = calls.len();
            calls.append(&mut more);
            self.add_calls(subject, calls, plain);
        }
        samples.extend(same_source.filter(|sample| !sample.subject.features.has_any(self.without)));
        samples
    }

    /// The calls that need no extension.
    fn other_inputs(&mut self, subject: &Subject, plain: &[Call]) -> Vec<Call> {
        let Self { stretched, choices, reference, .. } = self;
        let parsed = subject.parsed.as_ref().ok().filter(|_| *stretched > 0 && !plain.is_empty() && !is_large(subject));
        let Some(parsed) = parsed else { return Vec::new() };
        let mut calls = aliases::calls(subject, &parsed.regex, plain, choices);
        if choices.percent(*stretched) {
            calls.append(&mut stretch::calls(subject, &parsed.regex, plain, choices, reference));
        }
        calls
    }

    /// Adds the calls that need an extension. A costly one is made from one of the first `plain` calls.
    fn add_calls(&mut self, subject: &Subject, calls: &mut Vec<Call>, plain: usize) {
        if self.has.is_empty() || calls.is_empty() {
            return;
        }
        let Self { has, without, choices, reference, pending, .. } = self;
        let is_allowed =
            |call: &Call| Extension::needed_for(call).is_subset(*has) && !call.features().has_any(*without);
        let mut more = cheap::calls(subject, calls, choices);
        more.retain(is_allowed);
        if let Ok(parsed) = &subject.parsed {
            // The rarest kinds come last in the list, and have the first pick.
            let found = pending.iter().enumerate().rev().take(3).find_map(|(at, &costly)| {
                let plain = &calls[choices.below(plain)];
                let call = match costly {
                    Costly::Hot { runs } => hot::call(subject, &parsed.regex, plain, runs, choices, reference),
                    Costly::Long(long) => long.call(subject, &parsed.regex, plain, choices, reference),
                    Costly::Escape { length } => Some(cheap::long_escape(length, choices)),
                };
                Some((at, call?))
            });
            if let Some((at, call)) = found {
                pending.remove(at);
                if is_allowed(&call) {
                    more.push(call);
                }
            }
        }
        calls.append(&mut more);
    }
}
