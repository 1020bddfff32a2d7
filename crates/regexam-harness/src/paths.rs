//! The variants of a case that take an engine down other paths, and that a replay tries too.

use std::num::NonZeroU32;

use regexam_record::{Call, Case, Extension, Lexed, Op, Origin, Outcome};
use regexam_semantics::Reference;
use regexam_syntax::{Feature, Flag, Subject};

use crate::{Examined, Examiner, Expected, Verdict};

/// How many times a hot replay runs the call, and the most reference steps that such a call may cost.
const HOT_RUNS: u32 = 2000;
const HOT_STEPS: u64 = 200;

/// A variant of a case.
#[derive(Clone)]
pub(crate) struct Path {
    pub case: Case,
    pub words: &'static str,
    /// Its answer, if that is not the case's own.
    pub expected: Option<Expected>,
}

impl Examiner {
    /// The variants of `case` through the matcher that are worth running, given how it went as it stands.
    pub(crate) fn other_paths(&self, case: &Case, first: &Examined) -> Vec<Path> {
        let mut paths = Vec::new();
        if !self.runner.has_paths() || matches!(first.expected.outcome, Outcome::SyntaxError | Outcome::Whole(_)) {
            return paths;
        }
        let had_d = case.has_flag(Flag::HasIndices);
        let lacks_spans = !had_d && first.verdict.symptom().is_some() && matches!(first.got.outcome, Outcome::Match(_));
        if (first.verdict == Verdict::Agrees || lacks_spans) && !self.capabilities.missing.has(Feature::FlagD) {
            let words = if had_d { "without flag d" } else { "with flag d" };
            paths.push(Path { case: case.with_flag(Flag::HasIndices, !had_d), words, expected: None });
        }
        if first.verdict == Verdict::Agrees {
            let mut add = |warmups: usize, two_byte: bool, words| {
                let mut case = case.clone();
                case.call.two_byte |= two_byte;
                case.warmup.extend(std::iter::repeat_n(case.call.clone(), warmups));
                paths.push(Path { case, words, expected: None });
            };
            add(1, false, "on its second run");
            if !case.call.is_costly() {
                add(3, false, "on its fourth run");
                // SpiderMonkey compiles a regex to native code after ten runs.
                add(15, false, "on its sixteenth run");
            }
            add(0, true, "on a two-byte string");
            add(1, true, "on its second run, on a two-byte string");
        }
        paths
    }

    /// For a passing case without extensions: its variants under the engine's extensions, such as "as a literal".
    pub(crate) fn paths_around(&mut self, subject: &Subject, case: &Case, first: &Examined) -> Vec<Path> {
        let has = self.capabilities.extensions;
        let is_plain = Extension::needed_for(&case.call).is_empty();
        if has.is_empty() || !is_plain || !self.runner.has_paths() || first.verdict != Verdict::Agrees {
            return Vec::new();
        }
        self.reference.set_budget(Reference::DEFAULT_BUDGET);
        // Where a record overrules the reference, nothing says what its variants should give.
        if Expected::judge(&mut self.reference, subject, &case.call).answer.outcome != first.expected.outcome {
            return Vec::new();
        }
        let is_valid = subject.parsed.is_ok();
        let can_be_hot = is_valid && has.contains(Extension::Hot) && self.reference.steps() <= HOT_STEPS;
        let (op, is_literal) = (case.call.op, case.lexed() == Lexed::Literal);
        let mut paths = Vec::new();
        let mut add = |applies: bool, words, change: fn(&mut Call)| {
            let mut case = case.clone();
            change(&mut case.call);
            if applies && Extension::needed_for(&case.call).is_subset(has) {
                let expected = Some(Expected::judge(&mut self.reference, subject, &case.call));
                paths.push(Path { case, words, expected });
            }
        };
        add(is_valid && op != Op::Replace, "in its whole result", |call| call.whole = true);
        add(is_valid && op == Op::Replace, "with a replacer function", |call| call.callback = true);
        add(is_literal, "as a literal", |call| call.origin = Some(Origin::Literal));
        add(is_valid, "through its source and flags", |call| call.origin = Some(Origin::Source));
        add(can_be_hot && op != Op::MatchAll, "in a hot function", |call| call.runs = NonZeroU32::new(HOT_RUNS));
        paths
    }
}
