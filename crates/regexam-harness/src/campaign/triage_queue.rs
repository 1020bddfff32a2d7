//! Takes an engine's batches in order, and investigates what they could not explain.

use std::time::Duration;

use regexam_engines::EngineError;
use regexam_oracle::{Excuse, Oracle, Verdict};
use regexam_record::Query;
use regexam_triage::{Fault, Mismatch, Step, Triage, Trial};

use super::batch::{BatchResult, Knowledge};
use super::skipping::Skipping;
use super::{Campaign, plainest};
use crate::findings::Baseline;
use crate::{Fixed, Leftovers, Provenance};

/// How long a reduction may take before the mismatches behind it go first.
const FIRST_TURN: Duration = Duration::from_secs(3);
/// How many earlier patterns a mismatch carries. They are too few to age a process.
const PATTERNS_JUST_BEFORE: usize = 4;

/// Hears what triage does.
pub(super) struct Listener<'l> {
    /// It gets the faults whenever one is new, and says whether to go on.
    pub on_fault: &'l dyn Fn(Vec<Fault>) -> bool,
    /// It gets each mismatch that is investigated.
    pub on_mismatch: &'l dyn Fn(&Mismatch),
}

/// The state of one engine's triage, which one worker at a time takes away.
#[derive(Default)]
pub(super) struct TriageQueue {
    triage: Triage,
    source: Provenance,
    pub results: TriageResults,
    /// The cases of the batches so far.
    cases: u64,
    /// The mismatches that are slow to reduce.
    postponed: Vec<Mismatch>,
}

/// What triage has made of the batches so far.
#[derive(Clone, Default)]
pub(super) struct TriageResults {
    pub faults: Vec<Fault>,
    pub fixed: Vec<Fixed>,
    pub unchecked: Vec<Fixed>,
    pub changed: Vec<Fixed>,
    pub untriaged: Leftovers,
    pub flaky: Leftovers,
    /// How many of the plainest cases are wrong, if that is too many to go on.
    pub plainest_wrong: u64,
}

impl TriageQueue {
    pub fn new(source: Provenance) -> Self {
        Self { source, ..Self::default() }
    }

    /// Replays the known faults, the probes that failed and the plainest cases, and investigates what else is wrong.
    pub fn open(
        &mut self,
        oracle: &mut dyn Oracle,
        campaign: &Campaign,
        batch: &mut BatchResult,
        listener: &Listener,
    ) -> Result<(), EngineError> {
        let Baseline { triage, mismatches, fixed, unchecked, changed } = Baseline::replay(oracle, &campaign.known)?;
        (self.triage, self.results.fixed, self.results.unchecked) = (triage, fixed, unchecked);
        (self.results.changed, batch.mismatches) = (changed, mismatches);
        for failure in oracle.engine().failed_probes.clone() {
            let case = failure.requests[0].to_case();
            let result = oracle.confirm(&case)?;
            if result.got.outcome.is_fatal() {
                batch.mismatches.extend(Mismatch::among(Trial::of(&case), vec![result], 0));
            } else {
                batch.flakes.push(failure);
            }
        }
        let (tally, mut wrong) = plainest::check(oracle)?;
        if plainest::are_too_many(wrong.len()) {
            self.triage.attribute(oracle, &mut wrong)?;
        }
        if plainest::are_too_many(wrong.len()) {
            (self.results.plainest_wrong, batch.tally) = (wrong.len() as u64, tally);
            // One is enough to show.
            batch.mismatches = vec![wrong.swap_remove(0)];
        }
        self.investigate(oracle, batch, listener)
    }

    /// Investigates a batch's mismatches, or postpones them.
    pub fn investigate(
        &mut self,
        oracle: &mut dyn Oracle,
        batch: &mut BatchResult,
        listener: &Listener,
    ) -> Result<(), EngineError> {
        self.take_credits(batch);
        for mut mismatch in std::mem::take(&mut batch.mismatches) {
            let history = batch.history(mismatch.origin);
            let just_before = &history[history.len().saturating_sub(PATTERNS_JUST_BEFORE)..];
            mismatch.just_before = just_before.iter().map(Query::to_case).collect();
            mismatch.origin += self.cases;
            batch.mismatches.push(mismatch);
        }
        loop {
            // A hang that is slow to reduce is likely to be the fault of the next ones too.
            if self.postponed.iter().any(Mismatch::is_a_hang) {
                self.postponed.extend(batch.mismatches.extract_if(.., |mismatch| mismatch.is_a_hang()));
            }
            let step =
                self.triage.step_within(oracle, &mut batch.mismatches, Some(FIRST_TURN), listener.on_mismatch)?;
            let Some(step) = step else { return Ok(()) };
            if !self.record(oracle, batch, step, listener)? {
                return Ok(());
            }
        }
    }

    pub fn has_postponed(&self) -> bool {
        !self.postponed.is_empty()
    }

    pub fn take_postponed(&mut self) -> Vec<Mismatch> {
        std::mem::take(&mut self.postponed)
    }

    /// Gives one turn to the smallest of the postponed mismatches. `batch` is an empty one, for what comes of it.
    pub fn resume(
        &mut self,
        oracle: &mut dyn Oracle,
        batch: &mut BatchResult,
        listener: &Listener,
    ) -> Result<(), EngineError> {
        if let Some(step) =
            self.triage.step_within(oracle, &mut self.postponed, Some(FIRST_TURN), listener.on_mismatch)?
        {
            self.record(oracle, batch, step, listener)?;
        }
        Ok(())
    }

    /// Puts a batch's mismatches down to the faults so far, when there is no time left to reduce the others.
    pub fn attribute(&mut self, oracle: &mut dyn Oracle, batch: &mut BatchResult) -> Result<(), EngineError> {
        self.triage.attribute(oracle, &mut batch.mismatches)
    }

    /// Records what came of one mismatch, and says whether to go on.
    fn record(
        &mut self,
        oracle: &mut dyn Oracle,
        batch: &mut BatchResult,
        step: Step,
        listener: &Listener,
    ) -> Result<bool, EngineError> {
        match self.with_history(oracle, batch, step)? {
            Step::NewFault => return Ok((listener.on_fault)(self.triage.faults())),
            Step::OldFault => {}
            Step::Postponed(mismatch) => self.postponed.push(mismatch),
            Step::Cleared(verdict) => batch.cleared.push(verdict),
            Step::Flaky(mismatch) => {
                batch.tally.flaky += 1;
                let history = self.history(batch, &mismatch);
                self.results.flaky.add_wrong(&mismatch, &self.source, history);
            }
            Step::Unreduced(mismatch) => {
                batch.tally.untriaged += 1;
                self.results.untriaged.add_wrong(&mismatch, &self.source, &[]);
            }
        }
        Ok(true)
    }

    /// The requests of `batch` that ran before `mismatch`. One that was postponed has none.
    fn history<'b>(&self, batch: &'b BatchResult, mismatch: &Mismatch) -> &'b [Query] {
        batch.history(mismatch.origin.saturating_sub(self.cases))
    }

    /// Gives an answer that did not come again one more try, after the patterns that ran before it.
    fn with_history(
        &mut self,
        oracle: &mut dyn Oracle,
        batch: &mut BatchResult,
        step: Step,
    ) -> Result<Step, EngineError> {
        let Step::Flaky(mismatch) = &step else { return Ok(step) };
        match self.recall(oracle, batch, mismatch) {
            Ok(recalled) => Ok(recalled.unwrap_or(step)),
            Err(error) => {
                // Put it back, so that it is still recorded.
                batch.mismatches.push(mismatch.clone());
                Err(error)
            }
        }
    }

    fn recall(
        &mut self,
        oracle: &mut dyn Oracle,
        batch: &BatchResult,
        mismatch: &Mismatch,
    ) -> Result<Option<Step>, EngineError> {
        let in_its_batch = self.history(batch, mismatch);
        let recalled = self.triage.recall(oracle, mismatch, in_its_batch.iter().map(Query::to_case).collect())?;
        if recalled.is_some() || oracle.older_build().is_none() || !self.results.flaky.0.is_empty() {
            return Ok(recalled);
        }
        // All that the process had run is too much to reduce. It can still show that the older build is no better, and
        // is worth its time while the run can pass.
        let mut case = mismatch.as_seen(&mismatch.wrong[0]);
        case.history = batch.earlier.queries().iter().chain(in_its_batch).map(Query::to_case).collect();
        let verdict = oracle.confirm(&case)?.verdict();
        Ok(if matches!(verdict, Verdict::WrongBefore(_)) { Some(Step::Cleared(verdict)) } else { None })
    }

    fn take_credits(&mut self, batch: &mut BatchResult) {
        for credit in batch.credits.drain(..) {
            self.triage.credit(credit);
        }
    }

    /// Ends a batch, whether or not it was investigated. Whatever is left in it is recorded.
    pub fn close(&mut self, batch: &mut BatchResult) {
        self.take_credits(batch);
        for hang in batch.abandoned.drain(..) {
            self.triage.suspect(hang);
        }
        for mismatch in batch.mismatches.drain(..) {
            let suspicions = mismatch.suspicions();
            batch.cleared.extend(std::iter::repeat_n(Verdict::Excused(Excuse::TooCostly), suspicions));
            batch.tally.unconfirmed += suspicions as u64;
            batch.tally.untriaged += (mismatch.wrong.len() - suspicions) as u64;
            self.results.untriaged.add_wrong(&mismatch, &self.source, &[]);
        }
        for flake in batch.flakes.drain(..) {
            batch.tally.deaths += 1;
            self.results.flaky.add_death(&flake, &self.source);
        }
        if let Some(artifact) = batch.unrepeated.take() {
            batch.tally.flaky += 1;
            self.results.flaky.add_unrepeated(&artifact, &self.source);
        }
        self.cases += batch.tally.cases;
        self.results.faults = self.triage.faults();
    }

    pub fn knowledge(&self) -> Knowledge {
        Knowledge { faults: self.triage.templates().clone(), skipping: Skipping::of(&self.triage, self.cases) }
    }
}
