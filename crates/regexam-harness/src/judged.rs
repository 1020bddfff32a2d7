//! Trials that the reference has judged, ready for an engine.

use regexam_engines::{EngineError, Forecast, Policy};
use regexam_gen::around::steps_for_each_unit;
use regexam_record::{Call, Outcome, Query};
use regexam_syntax::Subject;
use regexam_syntax::hir::{CharTest, Node};
use regexam_triage::Trial;

use crate::{Examined, Examiner, Expected, rewriter};

/// About how many of the reference's steps a call costs beside matching, and what it costs to
/// compile a unit of pattern, a node, or a range of characters.
const CALL_WORK: u64 = 200;
const COMPILING_WORK: u64 = 80;
/// The same for compiling the source text that a call is made in, and for one more run of it.
const SCRIPT_WORK: u64 = 5000;
const RUN_WORK: u64 = 50;

/// A batch of judged patterns, as parallel lists with an item for each pattern.
#[derive(Default)]
pub(crate) struct Judged {
    pub queries: Vec<Query>,
    pub subjects: Vec<Subject>,
    /// How many of a query's calls are only its warm-up.
    warmups: Vec<usize>,
    /// The expected answer to each call after the warm-up. `Examiner::answer` takes these out.
    expected: Vec<Vec<Expected>>,
    work: Vec<u64>,
    /// The sum of `work`.
    pub all_work: u64,
}

impl Judged {
    /// Judges a trial on a small budget, and says which calls were kept. Calls over budget are dropped, since a correct
    /// engine could take arbitrarily long on them.
    pub fn add(&mut self, examiner: &mut Examiner, Trial { subject, warmup, calls }: Trial) -> Vec<bool> {
        let (reference, is_rewriter) = (&mut examiner.reference, examiner.target.is_rewriter);
        let mut work = COMPILING_WORK * subject.pattern.len() as u64;
        let mut budget = 0;
        if let Ok(parsed) = &subject.parsed {
            budget = if is_rewriter { rewriter::BUDGET } else { Expected::campaign_budget(&parsed.regex) };
            let size = |node: &Node| if let Node::Char(CharTest::Set(set)) = node { set.ranges().len() } else { 1 };
            work += COMPILING_WORK * parsed.regex.nodes().iter().map(size).sum::<usize>() as u64;
        }
        let warmups = warmup.len();
        let (mut query, mut expected) = (Query::on(&subject, warmup), Vec::with_capacity(calls.len()));
        let keep = |call: Call| {
            reference.set_budget(budget);
            // Give a long input a larger budget only if short samples predict linear time. A quadratic search would
            // waste all of it.
            if let (Ok(parsed), Some(_)) = (&subject.parsed, &call.repeat) {
                let is_linear = steps_for_each_unit(reference, &parsed.regex, &call)
                    .is_some_and(|steps| steps <= Expected::STEPS_FOR_EACH_UNIT);
                reference.set_budget(budget + if is_linear { Expected::budget_for_repeat(&call) } else { 0 });
            }
            let judged = Expected::judge(reference, &subject, &call);
            // A rewriter never sees the input, which may be a long witness.
            let is_kept = judged.quick || is_rewriter && judged.answer.outcome != Outcome::Undecided;
            if is_kept {
                let steps = if subject.parsed.is_ok() { reference.steps() } else { 0 };
                work += (1 + warmups as u64) * (CALL_WORK + steps + call.input_length() as u64);
                work += u64::from(call.run_count() - 1) * (RUN_WORK + steps);
                work += if call.origin.is_some() || call.runs.is_some() { SCRIPT_WORK } else { 0 };
                query.calls.push(call);
                expected.push(judged);
            }
            is_kept
        };
        let kept = calls.into_iter().map(keep).collect();
        if !expected.is_empty() {
            self.push(query, subject, expected, work);
        }
        kept
    }

    /// Adds pattern `at` of `other`, with as many of its calls as `answers` has.
    pub fn add_again(&mut self, other: &Self, at: usize, answers: &[Examined]) {
        let subject = &other.subjects[at];
        let query = Query::on(subject, other.queries[at].calls[..other.warmups[at] + answers.len()].to_vec());
        let expected = answers.iter().map(|examined| Expected { answer: examined.expected.clone(), quick: true });
        self.push(query, subject.clone(), expected.collect(), other.work[at]);
    }

    fn push(&mut self, query: Query, subject: Subject, expected: Vec<Expected>, work: u64) {
        self.warmups.push(query.calls.len() - expected.len());
        self.queries.push(query);
        self.subjects.push(subject);
        self.expected.push(expected);
        self.work.push(work);
        self.all_work += work;
    }

    /// Pattern `at`, with the calls that were kept.
    pub fn trial(&self, at: usize) -> Trial {
        let (warmup, calls) = self.queries[at].calls.split_at(self.warmups[at]);
        Trial { subject: self.subjects[at].clone(), warmup: warmup.to_vec(), calls: calls.to_vec() }
    }
}

impl Examiner {
    /// The verdict on each call that was kept. See [`Forecast`] for `expects_hang`.
    pub(crate) fn answer(
        &mut self,
        judged: &mut Judged,
        policy: Policy,
        expects_hang: &mut dyn FnMut(&Judged, usize) -> bool,
    ) -> Result<Vec<Vec<Examined>>, EngineError> {
        let forecast = Forecast { work: &judged.work, expects_hang: &mut |at| expects_hang(judged, at) };
        let replies = self.runner.run_foreseen(&judged.queries, forecast, policy)?;
        let expected = std::mem::take(&mut judged.expected);
        let examine = |(at, (replies, expected)): (usize, (Vec<_>, Vec<Expected>))| {
            let calls = replies.into_iter().enumerate().skip(judged.warmups[at]).zip(expected);
            calls
                .map(|((index, reply), expected)| {
                    self.examine(&judged.subjects[at], &judged.queries[at], index, expected, reply)
                })
                .collect()
        };
        Ok(replies.into_iter().zip(expected).enumerate().map(examine).collect())
    }

    /// Whether pattern `at` takes this engine longer than it should. It is given up on if so.
    pub(crate) fn overruns(&mut self, judged: &Judged, at: usize) -> bool {
        let mut has_overrun = false;
        let expects_hang = &mut |_| {
            has_overrun = true;
            true
        };
        let forecast = Forecast { work: &judged.work[at..=at], expects_hang };
        self.runner.run_foreseen(&judged.queries[at..=at], forecast, Policy::SHORT).is_ok() && has_overrun
    }
}
