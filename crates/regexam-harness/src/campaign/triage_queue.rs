//! Takes an engine's batches in order, and investigates what they could not explain.

use regexam_engines::EngineError;
use regexam_oracle::{Oracle, Verdict};
use regexam_record::Query;
use regexam_triage::{Fault, Mismatch, Step, Triage, Trial};

use super::batch::{BatchResult, Knowledge};
use super::skipping::Skipping;
use crate::findings::Baseline;
use crate::{Fixed, KnownRecord, Leftovers, Provenance};

/// The state of one engine's triage, which one worker at a time takes away.
#[derive(Default)]
pub(super) struct TriageQueue {
    triage: Triage,
    source: Provenance,
    pub results: TriageResults,
    /// The cases of the batches so far.
    cases: u64,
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
}

impl TriageQueue {
    pub fn new(source: Provenance) -> Self {
        Self { source, ..Self::default() }
    }

    /// Replays the known faults, and the probes that failed. What is wrong beyond the known faults is left in `batch`.
    pub fn open(
        &mut self,
        oracle: &mut dyn Oracle,
        known: &[KnownRecord],
        batch: &mut BatchResult,
    ) -> Result<(), EngineError> {
        let Baseline { triage, mismatches, fixed, unchecked, changed } = Baseline::replay(oracle, known)?;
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
        Ok(())
    }

    /// Investigates a batch's mismatches. `found` hears of the faults whenever one is new, and says whether to go on.
    pub fn investigate(
        &mut self,
        oracle: &mut dyn Oracle,
        batch: &mut BatchResult,
        found: &dyn Fn(Vec<Fault>) -> bool,
    ) -> Result<(), EngineError> {
        self.take_credits(batch);
        for mismatch in &mut batch.mismatches {
            mismatch.origin += self.cases;
        }
        while let Some(step) = self.triage.step(oracle, &mut batch.mismatches)? {
            match self.with_history(oracle, batch, step)? {
                Step::NewFault if !found(self.triage.faults()) => break,
                Step::NewFault | Step::OldFault => {}
                Step::Cleared(verdict) => batch.tally.recount(verdict),
                Step::Flaky(mismatch) => {
                    batch.tally.flaky += 1;
                    self.results.flaky.add_wrong(&mismatch, &self.source, batch.history(mismatch.origin - self.cases));
                }
                Step::Unreduced(mismatch) => {
                    batch.tally.untriaged += 1;
                    self.results.untriaged.add_wrong(&mismatch, &self.source, &[]);
                }
            }
        }
        Ok(())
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
        let in_its_batch = batch.history(mismatch.origin - self.cases);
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
            batch.tally.untriaged += mismatch.wrong.len() as u64;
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
