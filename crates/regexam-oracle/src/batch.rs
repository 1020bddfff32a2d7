//! Cases with their right answers, ready to be sent to an engine together.

use std::ops::Range;

use regexam_gen::around::steps_for_each_unit;
use regexam_record::{Call, Case, Outcome, Query};
use regexam_reduce::Trial;
use regexam_semantics::Reference;
use regexam_syntax::Subject;

use crate::{EngineInfo, Expected, TestCase, rewriter};

/// About how many of the reference's steps a call costs beside matching, and what it costs to
/// compile a unit of pattern, a node, or a range of characters.
const CALL_WORK: u64 = 200;
const COMPILING_WORK: u64 = 80;
/// The same for compiling the source text that a call is made in, and for one more run of it.
const SCRIPT_WORK: u64 = 5000;
const RUN_WORK: u64 = 50;

/// Patterns with their calls. The lists have an item for each pattern, and are apart because a runner takes them so.
#[derive(Default)]
pub struct Batch {
    /// What the engine is sent.
    pub queries: Vec<Query>,
    /// The patterns, parsed.
    pub subjects: Vec<Subject>,
    /// The right answers to the last calls of each query. Any calls before those are its warm-up.
    pub(crate) expected: Vec<Vec<Expected>>,
    /// An estimate of each query's cost, in steps of the reference.
    pub(crate) work: Vec<u64>,
    all_work: u64,
}

impl Batch {
    /// Adds a trial, on a small budget of the reference's steps, and says which of its calls were kept. The others are
    /// dropped, since a right engine could take arbitrarily long on them.
    pub fn add(&mut self, trial: Trial, engine: &EngineInfo, reference: &mut Reference) -> Vec<bool> {
        let Trial { subject, warmup: mut calls, calls: judged } = trial;
        let (mut kept, mut all_expected) = (Vec::with_capacity(judged.len()), Vec::with_capacity(judged.len()));
        for call in judged {
            set_budget(reference, &subject, &call, engine);
            let expected = Expected::of(reference, &subject, &call);
            // A rewriter never sees the input, which may be a long witness.
            let is_kept = expected.is_quick || (engine.is_rewriter && expected.answer.outcome != Outcome::Undecided);
            kept.push(is_kept);
            if is_kept {
                calls.push(call);
                all_expected.push(expected);
            }
        }
        if !all_expected.is_empty() {
            self.push(subject, calls, all_expected);
        }
        kept
    }

    /// Adds a case, after its history. The calls of a history are all warm-up.
    pub(crate) fn add_test(&mut self, test: &TestCase) {
        for earlier in &test.case.history {
            self.push(earlier.subject(), calls_of(earlier), Vec::new());
        }
        self.push(test.subject.clone(), calls_of(&test.case), vec![test.expected.clone()]);
    }

    fn push(&mut self, subject: Subject, calls: Vec<Call>, expected: Vec<Expected>) {
        let work = work(&subject, &calls, &expected);
        self.work.push(work);
        self.all_work += work;
        self.queries.push(Query::on(&subject, calls));
        self.subjects.push(subject);
        self.expected.push(expected);
    }

    /// A batch with only some of the judged calls, for each pattern that `select` gives a range of them for. Any history
    /// is kept. The second list has the index that each pattern has here.
    pub(crate) fn select(&self, select: impl Fn(usize) -> Option<Range<usize>>) -> (Self, Vec<usize>) {
        let (mut selection, mut places) = (Self::default(), Vec::new());
        for at in 0..self.queries.len() {
            let is_history = self.expected[at].is_empty();
            let range = if is_history { Some(0..0) } else { select(at) };
            let Some(range) = range else { continue };
            let (warmup, judged) = self.calls(at);
            let calls = [warmup, &judged[range.clone()]].concat();
            selection.push(self.subjects[at].clone(), calls, self.expected[at][range].to_vec());
            places.push(at);
        }
        (selection, places)
    }

    /// The warm-up of pattern `at`, and its judged calls.
    pub(crate) fn calls(&self, at: usize) -> (&[Call], &[Call]) {
        let calls = &self.queries[at].calls;
        calls.split_at(calls.len() - self.expected[at].len())
    }

    /// Pattern `at`, with the calls that were kept.
    pub fn trial(&self, at: usize) -> Trial {
        let (warmup, calls) = self.calls(at);
        Trial { subject: self.subjects[at].clone(), warmup: warmup.to_vec(), calls: calls.to_vec() }
    }

    /// An estimate of its cost, in steps of the reference.
    pub const fn work(&self) -> u64 {
        self.all_work
    }
}

fn calls_of(case: &Case) -> Vec<Call> {
    case.warmup.iter().chain([&case.call]).cloned().collect()
}

fn set_budget(reference: &mut Reference, subject: &Subject, call: &Call, engine: &EngineInfo) {
    let Ok(parsed) = &subject.parsed else { return };
    // A property of strings is thousands of alternatives wide.
    let for_its_size = (20_000 + 6 * parsed.regex.nodes().len() as u32).min(Expected::QUICK_STEPS);
    let budget = if engine.is_rewriter { rewriter::BUDGET } else { for_its_size };
    reference.set_budget(budget);
    // Give a long input a larger budget only if short samples predict linear time. A quadratic search would waste it.
    if call.repeat.is_some() {
        let steps = steps_for_each_unit(reference, &parsed.regex, call);
        let is_linear = steps.is_some_and(|steps| steps <= Expected::STEPS_FOR_EACH_UNIT);
        reference.set_budget(budget + if is_linear { Expected::budget_for_repeat(call) } else { 0 });
    }
}

fn work(subject: &Subject, calls: &[Call], expected: &[Expected]) -> u64 {
    let size = subject.pattern.len() + subject.parsed.as_ref().map_or(0, |parsed| parsed.regex.size());
    let mut work = COMPILING_WORK * size as u64;
    // A warm-up has no expected answer, so take it to cost as much as the first call that has.
    let warmups = calls.len() - expected.len();
    for (index, call) in calls.iter().enumerate() {
        let steps = expected.get(index.saturating_sub(warmups)).map_or(0, |expected| expected.steps);
        work += CALL_WORK + steps + call.input_length() as u64;
        work += u64::from(call.run_count() - 1) * (RUN_WORK + steps);
        if call.origin.is_some() || call.runs.is_some() {
            work += SCRIPT_WORK;
        }
    }
    work
}
