//! Takes a lane's batches in order, and investigates what they could not explain.

use regexam_engines::EngineError;
use regexam_record::{Case, Query, Record};
use regexam_triage::{Asking, Mismatch, Oracle, Step, Triage, Trial};

use super::batch::{Checked, Knowledge};
use super::steering::Steering;
use crate::known::{Baseline, faults_of};
use crate::{Examination, Fixed, Unsettled};

/// How many wrong answers that did not come again are kept for asking the older build once more.
const MOST_DOUBTS: usize = 64;

/// The state of a lane's triage, which one worker at a time takes away.
#[derive(Default)]
pub(super) struct Sorter {
    pub triage: Triage,
    /// Triage with the two builds swapped, so that its faults are the ones that the new build has fixed.
    pub fixes: Triage,
    pub fixed: Vec<Fixed>,
    pub unchecked: Vec<Fixed>,
    pub untriaged: Unsettled,
    pub unrepeated: Unsettled,
    /// The older build's deaths and wrong answers that did not reproduce.
    pub old_deaths: u64,
    pub old_unrepeated: u64,
    /// See [`Knowledge::doubts`].
    doubts: Vec<Case>,
    /// The cases of the batches so far.
    cases: u64,
}

impl Sorter {
    /// Replays the known faults. What is wrong beyond them is left in `checked`, to be sorted like any batch.
    pub fn replay(
        &mut self,
        examination: &mut Examination,
        known: &[Record],
        checked: &mut Checked,
    ) -> Result<(), EngineError> {
        let Baseline { triage, news, fixed, unchecked } = Baseline::replay(examination, known)?;
        (self.triage, self.fixed, self.unchecked, checked.mismatches) = (triage, fixed, unchecked, news);
        if examination.against.is_some() {
            // With `--against`, known faults excuse nothing. Run their cases anyway: a change is likely to affect them.
            let cases = faults_of(known, examination.examiner.name()).map(|(_, record)| Trial::of(&record.case));
            let trials: Vec<Trial> = cases.collect();
            let mismatches = |examination: &mut Examination| -> Result<Vec<Mismatch>, EngineError> {
                let answers = examination.ask(&trials, Asking::Plainly)?;
                Ok(trials
                    .iter()
                    .zip(answers)
                    .filter_map(|(trial, answers)| Mismatch::among(trial.clone(), answers, 0))
                    .collect())
            };
            (checked.mismatches, checked.fixes) = (mismatches(examination)?, examination.reversed(mismatches)?);
        }
        Ok(())
    }

    /// Sorts a batch. `found` hears of each new fault, and says whether to go on.
    pub fn sort(
        &mut self,
        examination: &mut Examination,
        checked: &mut Checked,
        found: &dyn Fn(&Triage) -> bool,
    ) -> Result<(), EngineError> {
        let engine = examination.examiner.name().to_owned();
        checked.credits.drain(..).for_each(|credit| self.triage.credit(credit));
        checked.mismatches.iter_mut().for_each(|mismatch| mismatch.origin += self.cases);
        while let Some(step) = self.triage.step(examination, &mut checked.mismatches)? {
            let step = match step {
                Step::Unrepeated(mismatch) => {
                    let history = checked.history(mismatch.origin - self.cases).iter().map(Query::to_case).collect();
                    // If the replay with history is interrupted, put the mismatch back so that it is still recorded.
                    let recalled = self.triage.recall(examination, &mismatch, history);
                    recalled
                        .inspect_err(|_| checked.mismatches.push(mismatch.clone()))?
                        .unwrap_or(Step::Unrepeated(mismatch))
                }
                step => step,
            };
            match step {
                Step::NewFault if !found(&self.triage) => return Ok(()),
                Step::NewFault | Step::OldFault => {}
                // The replayed cases of known faults are not in the tally, so there is nothing to recount.
                Step::Cleared(..) if checked.tally.wrong == 0 => {}
                Step::Cleared(_, verdict) => checked.tally.recount(verdict),
                Step::Unrepeated(mismatch) => {
                    checked.tally.unrepeated += 1;
                    let is_kept = examination.against.is_some() && self.doubts.len() < MOST_DOUBTS;
                    self.doubts.extend(is_kept.then(|| mismatch.as_seen(&mismatch.wrong[0])));
                    self.unrepeated.add_wrong(&mismatch, &engine, checked.history(mismatch.origin - self.cases));
                }
                Step::Unreduced(mismatch) => {
                    checked.tally.untriaged += 1;
                    self.untriaged.add_wrong(&mismatch, &engine, &[]);
                }
            }
        }
        checked.incidents.extend(examination.take_flakes());
        self.old_unrepeated += self.doubts.extract_if(.., |doubt| checked.shared_doubts.contains(doubt)).count() as u64;
        if examination.against.is_some() {
            examination.reversed(|reversed| {
                while let Some(step) = self.fixes.step(reversed, &mut checked.fixes)? {
                    self.old_unrepeated += u64::from(matches!(step, Step::Unrepeated(_)));
                }
                self.old_deaths += reversed.take_flakes().len() as u64;
                Ok(())
            })?;
        }
        Ok(())
    }

    /// Ends a batch, whether or not it was sorted. Whatever is left in it is recorded.
    pub fn close(&mut self, checked: &mut Checked, engine: &str) {
        checked.credits.drain(..).for_each(|credit| self.triage.credit(credit));
        checked.abandoned.drain(..).for_each(|form| self.triage.suspect(form));
        for mismatch in checked.mismatches.drain(..) {
            checked.tally.untriaged += mismatch.wrong.len() as u64;
            self.untriaged.add_wrong(&mismatch, engine, &[]);
        }
        for incident in checked.incidents.drain(..) {
            checked.tally.deaths += 1;
            self.unrepeated.add_incident(&incident, engine);
        }
        self.cases += checked.tally.cases;
    }

    pub fn knowledge(&self) -> Knowledge {
        Knowledge {
            faults: self.triage.templates().clone(),
            fixes: self.fixes.templates().clone(),
            steering: Steering::of(&self.triage, self.cases),
            doubts: self.doubts.clone(),
        }
    }
}
