//! Checks one batch: gets its verdicts, and attributes its mismatches to the faults found so far.

use std::time::{Duration, Instant};

use regexam_engines::{EngineError, Flake, Interrupt, Policy, Transcript};
use regexam_oracle::{Batch, Excuse, Oracle, Overdue, Verdict};
use regexam_record::Query;
use regexam_semantics::Reference;
use regexam_syntax::{Area, Feature, Features, Subject};
use regexam_triage::{Credit, Mismatch, Templates, Trial};

use super::Campaign;
use super::plan::{Drawn, Plan};
use super::skipping::Skipping;
use crate::fuzz::Artifact;
use crate::run::Counters;
use crate::{ContestedChanges, Tally, TimeSpent};

/// One in this many patterns that seem to hang is waited for in any case, since it may turn out to be another fault.
const WAITED_FOR_ONE_IN: usize = 16;

/// What a batch may know of the batches before it.
#[derive(Default)]
pub(super) struct Knowledge {
    pub faults: Templates,
    pub skipping: Skipping,
}

/// What came of a batch.
#[derive(Default)]
pub(super) struct BatchResult {
    pub tally: Tally,
    pub counters: Counters,
    /// The cases that used each [`Area`].
    pub areas: [u64; Area::ALL.len()],
    pub engine_time: Duration,
    pub time: TimeSpent,
    pub contested_changes: ContestedChanges,
    /// The verdicts on answers that were counted as wrong, and turned out not to be.
    pub cleared: Vec<Verdict>,
    pub is_attributed: bool,
    /// The wrong answers that a fault so far explains.
    pub credits: Vec<Credit>,
    /// For each pattern that was given up on because it fits a known hang, the number of that hang's reduced case.
    pub abandoned: Vec<usize>,
    /// The other wrong answers. The `origin` of each is the number of its first wrong case in the batch.
    pub mismatches: Vec<Mismatch>,
    /// The batch's requests, kept only if there are mismatches, which may need them as history.
    pub queries: Vec<Query>,
    /// What the engine's process had answered before the batch.
    pub earlier: Transcript,
    pub flakes: Vec<Flake>,
    /// The batch's artifact, if a fuzzer stopped on it and nothing in it went wrong here.
    pub unrepeated: Option<Artifact>,
}

/// The queries of a campaign on its first engine, less those that are too heavy for the reference. It lets
/// a benchmark give an engine alone what a campaign would.
pub fn prepare(campaign: &Campaign) -> Result<Vec<Query>, EngineError> {
    let oracle = campaign.targets[0].start(&Interrupt::default())?;
    let (plan, mut queries) = (Plan::new(campaign, &*oracle), Vec::new());
    for nth in (0..).take_while(|&nth| plan.has_batch(nth)) {
        let mut trials = plan.draw(nth, &Knowledge::default()).trials.into_iter();
        queries.extend(BatchResult::default().with_right_answers(&*oracle, &mut trials, Duration::MAX).queries);
    }
    Ok(queries)
}

impl BatchResult {
    /// Checks what was `drawn`, a part at a time. `next_part` is told how many more cases have been checked, and says how
    /// long the next part may take, if there is to be one. If the engine is lost half-way, this keeps what was seen.
    pub fn check(
        &mut self,
        oracle: &mut dyn Oracle,
        mut drawn: Drawn,
        knowledge: &Knowledge,
        next_part: &dyn Fn(u64) -> Option<Duration>,
    ) -> Result<(), EngineError> {
        if let Some(rewriter) = oracle.rewriter() {
            let began = Instant::now();
            self.tally.rewrites = rewriter.audit_all(&mut drawn.trials)?;
            self.engine_time += began.elapsed();
        }
        self.tally.count(Verdict::Excused(Excuse::Skipped), drawn.skipped);
        (self.counters.grammar, self.earlier) = (drawn.grammar, oracle.transcript());
        self.time.generating += drawn.time.as_secs_f64();
        let (mut trials, mut reported) = (drawn.trials.into_iter(), 0);
        let mut time = next_part(0);
        while let Some(time_for_it) = time.filter(|_| trials.len() > 0) {
            let part = self.with_right_answers(oracle, &mut trials, time_for_it);
            self.check_part(oracle, part, knowledge)?;
            time = next_part(self.tally.cases - reported);
            reported = self.tally.cases;
        }
        self.unrepeated = drawn.failure.filter(|_| self.mismatches.is_empty() && self.abandoned.is_empty());
        self.forget_needless_history();
        Ok(())
    }

    /// Takes out the mismatches that the faults in `knowledge` explain, unless that has been done.
    pub fn attribute(&mut self, oracle: &mut dyn Oracle, knowledge: &Knowledge) -> Result<(), EngineError> {
        if !std::mem::replace(&mut self.is_attributed, true) {
            knowledge.faults.attribute(oracle, &mut self.mismatches, &mut |it| self.credits.push(it))?;
            self.forget_needless_history();
        }
        Ok(())
    }

    fn forget_needless_history(&mut self) {
        if self.mismatches.is_empty() {
            (self.queries, self.earlier) = Default::default();
        }
    }

    fn check_part(&mut self, oracle: &mut dyn Oracle, part: Batch, knowledge: &Knowledge) -> Result<(), EngineError> {
        let (began, lost_before) = (Instant::now(), oracle.time_lost());
        let mut if_overdue = |at: usize| {
            if at.is_multiple_of(WAITED_FOR_ONE_IN) || !part.subjects[at].features.has(Feature::Quantifier) {
                return Overdue::Wait;
            }
            let hang = knowledge.skipping.known_hang(&knowledge.faults, part.trial(at));
            self.abandoned.extend(hang);
            if hang.is_some() { Overdue::GiveUp } else { Overdue::GiveUpIfNoWorse }
        };
        let all_results = oracle.check(&part, Policy::SHORT, &mut if_overdue)?;
        self.engine_time += began.elapsed();
        self.time.restarting += (oracle.time_lost() - lost_before).as_secs_f64();

        let mut cases_before: u64 = self.queries.iter().map(|query| query.calls.len() as u64).sum();
        for (at, results) in all_results.into_iter().enumerate() {
            for (call, result) in results.iter().enumerate() {
                self.tally.count(result.verdict(), 1);
                self.counters.reach.note_call(&part.queries[at].calls[call], &result.expected.outcome);
                if result.is_a_contested_change() {
                    self.contested_changes.note(part.queries[at].case(call), result);
                }
            }
            let cases = results.len() as u64;
            if let Some(call) = results.iter().position(|result| result.is_wrong()) {
                self.mismatches.extend(Mismatch::among(part.trial(at), results, cases_before + call as u64 + 1));
            }
            cases_before += cases;
        }
        self.queries.extend(part.queries);
        Ok(())
    }

    /// As many of `trials` as the engine should answer in `time`. A slow engine can need minutes for all of them.
    fn with_right_answers(
        &mut self,
        oracle: &dyn Oracle,
        trials: &mut impl Iterator<Item = Trial>,
        time: Duration,
    ) -> Batch {
        let (mut batch, mut reference, began) = (Batch::default(), Reference::default(), Instant::now());
        for trial in trials {
            let dropped = batch.add(trial, oracle.engine(), &mut reference).into_iter().filter(|is_kept| !is_kept);
            self.tally.count(Verdict::Excused(Excuse::TooCostly), dropped.count() as u64);
            if oracle.time_for(batch.work()) > time {
                break;
            }
        }
        self.counters.rules += &reference.take_rule_counts();
        for (subject, query) in batch.subjects.iter().zip(&batch.queries) {
            self.note_features(subject, query);
        }
        self.time.generating += began.elapsed().as_secs_f64();
        batch
    }

    /// The requests that ran before the one that holds case number `ordinal`.
    pub fn history(&self, ordinal: u64) -> &[Query] {
        let mut cases = 0;
        let holds_it = |query: &Query| {
            cases += query.calls.len() as u64;
            cases >= ordinal
        };
        &self.queries[..self.queries.iter().position(holds_it).unwrap_or(self.queries.len())]
    }

    fn note_features(&mut self, subject: &Subject, query: &Query) {
        let areas =
            |features: Features| features.iter().fold(0u32, |areas, feature| areas | 1 << feature.area() as u32);
        let own = areas(subject.features);
        self.counters.reach.note_pattern(subject);
        let mut seen = None;
        for call in &query.calls {
            let of_call = call.features();
            if seen != Some(of_call) {
                self.counters.meet(subject.features | of_call);
                seen = Some(of_call);
            }
            let used = own | areas(of_call);
            for (area, cases) in self.areas.iter_mut().enumerate() {
                *cases += u64::from(used >> area & 1);
            }
        }
    }
}
