//! Runs single cases under the full limits: on a fresh engine, or on every path that an engine may take for them.

use std::num::NonZeroU32;

use regexam_engines::{EngineError, Policy};
use regexam_record::{Call, Case, Extension, Lexed, Op, Origin, Outcome};
use regexam_semantics::Reference;
use regexam_syntax::{Feature, Flag};

use crate::{Batch, CaseResult, Expected, Oracle, Overdue, Symptom, TestCase, Verdict};

/// How many times a hot replay runs the call, and the most reference steps that such a call may cost.
const HOT_RUNS: u32 = 2000;
const HOT_STEPS: u64 = 200;
/// A history of more patterns is likely to hold one that hangs, so it gets the short limits.
const SHORT_HISTORY: usize = 8;
/// An input shorter than this cannot be what makes a search slow.
const SHORT_INPUT: usize = 12;

/// A case after every path through the engine was tried.
#[derive(Clone, Debug)]
pub struct Replayed {
    /// The first wrong answer, or else the answer to the case as it stands.
    pub result: CaseResult,
    /// If the case passes as written but fails in a variant, that variant in words, such as "with flag d".
    pub path: Option<&'static str>,
    /// The case, as it was on that path.
    pub case: Case,
}

/// A variant of a case that takes an engine down another path.
struct Path {
    test: TestCase,
    words: &'static str,
}

impl dyn Oracle + '_ {
    /// The result of one case in a new process. Unless the case has a history, that process stays in use.
    pub fn confirm(&mut self, case: &Case) -> Result<CaseResult, EngineError> {
        let test = TestCase::of(case);
        let mut result = self.run_in_a_new_process(&test, Policy::FULL.without_retry())?;
        if let Some(mut path) = self.path_with_spans(&test, &result) {
            // The process is aged already.
            path.test.case.aged_by = 0;
            let exact = self.run(&[&path.test], Policy::FULL)?.swap_remove(0);
            if exact.verdict() == result.verdict() {
                result = exact;
            }
        }
        self.tell_slow_from_endless(case, &mut result)?;
        Ok(result)
    }

    /// Runs each case just as it stands.
    pub fn run(&mut self, tests: &[&TestCase], policy: Policy) -> Result<Vec<CaseResult>, EngineError> {
        let mut batch = Batch::default();
        for test in tests.iter().filter(|test| !test.case.needs_a_new_process()) {
            batch.add_test(test);
        }
        let mut together = self.check(&batch, policy, &mut |_| Overdue::Wait)?.into_iter().flatten();
        let mut results = Vec::new();
        for test in tests {
            if test.case.needs_a_new_process() {
                results.push(self.run_in_a_new_process(test, policy)?);
                self.restart(0);
            } else {
                results.extend(together.next());
            }
        }
        Ok(results)
    }

    fn run_in_a_new_process(&mut self, test: &TestCase, policy: Policy) -> Result<CaseResult, EngineError> {
        let mut batch = Batch::default();
        batch.add_test(test);
        self.restart(test.case.aged_by);
        let policy = if test.case.history.len() >= SHORT_HISTORY { Policy::SHORT } else { policy };
        let mut results = self.check(&batch, policy, &mut |_| Overdue::Wait)?;
        if !test.case.history.is_empty() {
            self.restart(0);
        }
        Ok(results.pop().and_then(|mut last| last.pop()).expect("the case itself was asked"))
    }

    /// As [`Self::replay`], for one case.
    pub fn replay_case(&mut self, case: &Case) -> Result<Replayed, EngineError> {
        Ok(self.replay(&[&TestCase::of(case)])?.swap_remove(0))
    }

    /// Runs each case on every path that the engine may take for it.
    pub fn replay(&mut self, tests: &[&TestCase]) -> Result<Vec<Replayed>, EngineError> {
        let only = self.engine().capabilities.only;
        let narrowed: Vec<Option<TestCase>> = tests.iter().map(|test| test.narrowed_to(&only)).collect();
        let tests: &[&TestCase] = &Vec::from_iter(tests.iter().zip(&narrowed).map(|(&a, b)| b.as_ref().unwrap_or(a)));
        let (mut replays, mut paths) = (Vec::new(), Vec::new());
        for (index, (test, mut result)) in tests.iter().zip(self.run(tests, Policy::FULL)?).enumerate() {
            if self.older_build().is_none() && test.has_regressed_as_before(&result) {
                result.hold_against_a_right_answer();
            }
            paths.extend(self.paths(test, &result).into_iter().map(|path| (index, path)));
            replays.push(Replayed { result, path: None, case: test.case.clone() });
        }
        let results = self.run(&paths.iter().map(|(_, path)| &path.test).collect::<Vec<_>>(), Policy::FULL)?;
        for ((index, path), result) in paths.into_iter().zip(results) {
            let earlier = &mut replays[index];
            if earlier.result.verdict() == Verdict::Right && result.is_wrong() {
                *earlier = Replayed { result, path: Some(path.words), case: path.test.case };
            } else if earlier.result.is_wrong()
                && earlier.result.verdict() == result.verdict()
                && earlier.path.is_none()
            {
                earlier.result = result;
            }
        }
        for replayed in &mut replays {
            self.tell_slow_from_endless(&replayed.case, &mut replayed.result)?;
        }
        Ok(replays)
    }

    /// The variants that are worth running, given the `result` of the case as it stands.
    fn paths(&self, test: &TestCase, result: &CaseResult) -> Vec<Path> {
        if !self.engine().has_paths || !test.expected.is_quick || test.case.needs_a_new_process() {
            return Vec::new();
        }
        if result.verdict() != Verdict::Right {
            return Vec::from_iter(self.path_with_spans(test, result));
        }
        let mut paths = self.paths_through_the_matcher(test);
        paths.extend(self.paths_around_the_matcher(test));
        paths
    }

    /// For a wrong match without flag `d`: the case with it, under which the engine says where its captures really are.
    fn path_with_spans(&self, test: &TestCase, result: &CaseResult) -> Option<Path> {
        let lacks_spans = result.is_wrong() && matches!(result.got.outcome, Outcome::Match(_));
        if !lacks_spans || test.case.has_flag(Flag::HasIndices) {
            return None;
        }
        self.paths_through_the_matcher(test).into_iter().find(|path| path.test.case.has_flag(Flag::HasIndices))
    }

    fn paths_through_the_matcher(&self, test: &TestCase) -> Vec<Path> {
        let (case, mut paths) = (&test.case, Vec::new());
        if !self.engine().has_paths || matches!(test.expected.answer.outcome, Outcome::SyntaxError | Outcome::Whole(_))
        {
            return paths;
        }
        let mut add = |case: Case, words| {
            let subject = if case.flags == test.case.flags { test.subject.clone() } else { case.subject() };
            let test = TestCase { case, subject, expected: test.expected.clone(), regressed_to: None };
            paths.push(Path { test, words });
        };
        if !self.scope().missing.has(Feature::FlagD) && self.scope().only.flags.is_none() {
            let had_d = case.has_flag(Flag::HasIndices);
            add(case.with_flag(Flag::HasIndices, !had_d), if had_d { "without flag d" } else { "with flag d" });
        }
        let later = |runs_before: usize, two_byte: bool| {
            let mut case = case.clone();
            case.call.two_byte |= two_byte;
            case.warmup.extend(std::iter::repeat_n(case.call.clone(), runs_before));
            case
        };
        add(later(1, false), "on its second run");
        if !case.call.is_costly() {
            add(later(3, false), "on its fourth run");
            // SpiderMonkey compiles a regex to native code after ten runs.
            add(later(15, false), "on its sixteenth run");
        }
        add(later(0, true), "on a two-byte string");
        add(later(1, true), "on its second run, on a two-byte string");
        paths
    }

    /// For a case without extensions: its variants under the engine's extensions, such as "as a literal".
    fn paths_around_the_matcher(&self, test: &TestCase) -> Vec<Path> {
        let (TestCase { case, subject, .. }, mut paths) = (test, Vec::new());
        let (has, mut reference) = (self.scope().extensions, Reference::default());
        if has.is_empty() || !Extension::needed_for(&case.call).is_empty() {
            return paths;
        }
        // Where a record overrules the reference, nothing says what its variants should give.
        if Expected::of(&mut reference, subject, &case.call).answer.outcome != test.expected.answer.outcome {
            return paths;
        }
        let mut add = |applies: bool, words, change: fn(&mut Call)| {
            let mut case = case.clone();
            change(&mut case.call);
            if applies && Extension::needed_for(&case.call).is_subset(has) {
                let expected = Expected::of(&mut reference, subject, &case.call);
                paths.push(Path {
                    test: TestCase { case, subject: subject.clone(), expected, regressed_to: None },
                    words,
                });
            }
        };
        let (op, is_valid) = (case.call.op, subject.parsed.is_ok());
        let can_be_hot = is_valid && has.contains(Extension::Hot) && test.expected.steps <= HOT_STEPS;
        add(is_valid && op != Op::Replace, "in its whole result", |call| call.whole = true);
        add(is_valid && op == Op::Replace, "with a replacer function", |call| call.callback = true);
        add(case.lexed() == Lexed::Literal, "as a literal", |call| call.origin = Some(Origin::Literal));
        add(is_valid, "through its source and flags", |call| call.origin = Some(Origin::Source));
        add(can_be_hot && op != Op::MatchAll, "in a hot function", |call| call.runs = NonZeroU32::new(HOT_RUNS));
        paths
    }

    /// Marks a timeout as `Slow` if the search is not endless. A slow search takes longer as the input grows, so the
    /// shortest input that overruns the short limit still finishes within the full limit. An endless loop does not.
    fn tell_slow_from_endless(&mut self, case: &Case, result: &mut CaseResult) -> Result<(), EngineError> {
        let input = &case.call.input;
        let has_timed_out = result.symptom() == Some(Symptom::Runaway) && result.got.outcome == Outcome::Timeout;
        if !has_timed_out || input.len() < SHORT_INPUT {
            return Ok(());
        }
        let mut run_cut_to = |length: usize, policy: Policy| -> Result<CaseResult, EngineError> {
            let mut shorter = case.clone();
            shorter.call.input = input.spliced(length / 2..input.len() - length.div_ceil(2), &[]);
            Ok(self.run(&[&TestCase::of(&shorter)], policy.without_retry())?.swap_remove(0))
        };
        if run_cut_to(0, Policy::SHORT)?.got.outcome.is_fatal() {
            return Ok(());
        }
        let (mut quick, mut slow) = (0, input.len());
        while quick + 1 < slow {
            let middle = quick.midpoint(slow);
            if run_cut_to(middle, Policy::SHORT)?.got.outcome.is_fatal() { slow = middle } else { quick = middle }
        }
        if slow < input.len() && run_cut_to(slow, Policy::FULL)?.verdict() == Verdict::Right {
            result.mark_as_slow();
        }
        Ok(())
    }
}
