//! Turns a mismatch that no template explains into a reduced case, of either a new fault or an existing one.

use std::sync::Arc;
use std::time::{Duration, Instant};

use regexam_engines::EngineError;
use regexam_oracle::{CaseResult, Oracle, Verdict};
use regexam_record::Case;
use regexam_syntax::Features;

use crate::generalize::{Generalized, generalize};
use crate::reproduce::Reproduced;
use crate::shrink::{Failing, Halt, confirm, shrink, shrink_until};
use crate::{Example, Fault, Mismatch, ReducedCase, Templates, Triage, Trial};

/// How many times one wrong answer may reduce to some other fault before triage gives up on it.
const MOST_REDUCTIONS: usize = 6;
/// How many turns one reduction may take. Each is twice as long as the last.
const MOST_TURNS: u32 = 5;

/// A reduction that has run out of time, and waits for another turn.
#[derive(Clone)]
pub(crate) struct Paused {
    /// The case of its mismatch.
    seen: Case,
    start: Failing,
    so_far: Case,
    turns: u32,
}

/// What came of investigating one mismatch.
#[derive(Debug)]
pub enum Step {
    /// The mismatch shows a new fault.
    NewFault,
    /// The mismatch is a duplicate of an existing fault.
    OldFault,
    /// These wrong answers did not reproduce.
    Flaky(Mismatch),
    /// A suspected hang was only slow, or the older build fails the case too after all. This is its verdict.
    Cleared(Verdict),
    /// These are wrong, but kept reducing to other faults than their own, or used up all their turns.
    Unreduced(Mismatch),
    /// Its reduction has used up its turn, and goes on from where it is if the mismatch is investigated again.
    Postponed(Mismatch),
}

impl Triage {
    /// Removes from `mismatches` what the templates explain, and investigates the smallest of the rest. `None` once
    /// none is left. If the oracle fails, `mismatches` still has all that is open.
    pub fn step(
        &mut self,
        oracle: &mut dyn Oracle,
        mismatches: &mut Vec<Mismatch>,
    ) -> Result<Option<Step>, EngineError> {
        self.step_within(oracle, mismatches, None, &|_| {})
    }

    /// As [`Self::step`], but a reduction is postponed after a first turn of so long. `announce` is told which mismatch is
    /// investigated.
    pub fn step_within(
        &mut self,
        oracle: &mut dyn Oracle,
        mismatches: &mut Vec<Mismatch>,
        turn: Option<Duration>,
        announce: &dyn Fn(&Mismatch),
    ) -> Result<Option<Step>, EngineError> {
        self.attribute(oracle, mismatches)?;
        // Leave hangs and crashes until last: they are costly to reduce, and often belong to a wrong answer's fault.
        let order = |mismatch: &&mut Mismatch| {
            let so_far = self.paused_at(mismatch).map(|at| &self.paused[at].so_far.pattern);
            (mismatch.is_fatal(), so_far.unwrap_or(&mismatch.trial.subject.pattern).len())
        };
        let Some(mismatch) = mismatches.iter_mut().min_by_key(order) else { return Ok(None) };
        announce(mismatch);
        self.seek_departures(oracle)?;
        let step = self.investigate(oracle, mismatch, turn)?;
        mismatches.retain(|mismatch| !mismatch.wrong.is_empty());
        self.flaky += usize::from(matches!(step, Step::Flaky(_)));
        Ok(Some(step))
    }

    /// Removes from `mismatches` what the templates explain, and counts it toward its faults.
    pub fn attribute(&mut self, oracle: &mut dyn Oracle, mismatches: &mut Vec<Mismatch>) -> Result<(), EngineError> {
        self.templates.attribute(oracle, mismatches, &mut |credit| self.entries[credit.template].credit(credit))
    }

    fn paused_at(&self, mismatch: &Mismatch) -> Option<usize> {
        self.paused.iter().position(|paused| paused.seen == mismatch.first_case())
    }

    /// The fault of one wrong answer, with a case reduced from it even if the fault is known. No template is
    /// added. `None` if the answer does not reproduce.
    pub fn minimize(
        &mut self,
        oracle: &mut dyn Oracle,
        case: &Case,
        result: CaseResult,
    ) -> Result<Option<Fault>, EngineError> {
        if let Some(fault) = self.minimize_with_history(oracle, case)? {
            return Ok(Some(fault));
        }
        let Some(mismatch) = Mismatch::among(Trial::of(case), vec![result], 0) else { return Ok(None) };
        self.age = self.age.max(case.aged_by);
        self.seek_departures(oracle)?;
        let (mut left, mut explained_by) = (vec![mismatch.clone()], None);
        self.templates.attribute(oracle, &mut left, &mut |credit| explained_by = Some(credit.template))?;
        let Reproduced::Yes(start) = self.reproduce(oracle, left.first().unwrap_or(&mismatch))? else {
            return Ok(None);
        };
        let smallest = shrink(oracle, &start, &self.templates)?;
        let mut generalized = generalize(oracle, &smallest, Features::NONE, &self.templates)?;
        let known = self.known_fault_of(&generalized.reduced).or_else(|| self.entries[explained_by?].known);
        Ok(example(oracle, &mut generalized, &start, &self.templates)?.map(|example| Fault {
            known,
            example: Example { original: Some(case.clone()), ..example },
            reduced_cases: vec![Arc::new(generalized.reduced)],
            count: 1,
            has_fatal_cases: false,
            first_seen: None,
        }))
    }

    /// Reduces and generalizes the first wrong answer. If the reduction slid into another fault, the answer stays in
    /// `mismatch` to be reduced again, this time avoiding that fault's template.
    fn investigate(
        &mut self,
        oracle: &mut dyn Oracle,
        mismatch: &mut Mismatch,
        turn: Option<Duration>,
    ) -> Result<Step, EngineError> {
        if mismatch.reductions == MOST_REDUCTIONS {
            return Ok(Step::Unreduced(mismatch.take_first()));
        }
        let Paused { seen, start, so_far, turns } = match self.paused_at(mismatch) {
            Some(at) => self.paused.remove(at),
            None => match self.reproduce(oracle, mismatch)? {
                Reproduced::Yes(start) => {
                    Paused { seen: mismatch.first_case(), so_far: start.case.clone(), start: *start, turns: 0 }
                }
                Reproduced::Cleared(verdict) => {
                    mismatch.take_first();
                    return Ok(Step::Cleared(verdict));
                }
                Reproduced::No => return Ok(Step::Flaky(mismatch.take_first())),
            },
        };
        mismatch.is_reproduced = true;
        // Do not reduce a passing neighbour that now fails: it is already small, and would slide into the known fault.
        let is_a_neighbour = mismatch.is_news
            && self.templates.reduced_cases.iter().any(|reduced| reduced.is_known && reduced.fits(&start.case));
        let symptom = mismatch.keeps_its_symptom.then(|| start.symptom());
        // An aged process would be gone by the next turn.
        let deadline = turn.filter(|_| !start.case.is_aged()).map(|turn| Instant::now() + turn * (1 << turns));
        let shrunk = if is_a_neighbour {
            Ok(start.clone())
        } else {
            shrink_until(oracle, &start, &so_far, symptom, &self.templates, deadline)
        };
        let smallest = match shrunk {
            Ok(smallest) => smallest,
            Err(Halt::Engine(error)) => return Err(error),
            Err(Halt::OutOfTime(_)) if turns + 1 == MOST_TURNS => return Ok(Step::Unreduced(mismatch.take_first())),
            Err(Halt::OutOfTime(so_far)) => {
                self.paused.push(Paused { seen, start, so_far: *so_far, turns: turns + 1 });
                let wrong = std::mem::take(&mut mismatch.wrong);
                return Ok(Step::Postponed(mismatch.with(wrong)));
            }
        };

        let seen = self.templates.reduced_cases.iter().position(|reduced| reduced.is_shown_by(&smallest));
        let (number, step) = match seen {
            Some(number) => (number, Step::OldFault),
            None => {
                let mut generalized = generalize(oracle, &smallest, Features::NONE, &self.templates)?;
                let known = self.known_fault_of(&generalized.reduced).filter(|_| !mismatch.is_news);
                let example = if known.is_some() {
                    None
                } else if smallest.case.is_aged() && self.has_a_leader_for(&generalized.reduced) {
                    // It has just failed in an aged process, and ageing another takes seconds.
                    Some(smallest.into_example(generalized.features))
                } else {
                    let Some(example) = example(oracle, &mut generalized, &start, &self.templates)? else {
                        return Ok(Step::Flaky(mismatch.take_first()));
                    };
                    Some(example)
                };
                let number = self.add(generalized.reduced, known, example, Some(mismatch.origin));
                (number, self.step_of(number))
            }
        };
        mismatch.reductions += 1;
        // A reduction keeps its departure, so then it cannot have slid.
        let is_predicted = start.predicted_by(&self.templates).is_some();
        if is_predicted || start.is_within(&self.templates.reduced_cases[number], &self.templates) {
            self.credit(mismatch.take_first().wrong[0].credited_to(number));
        }
        Ok(step)
    }
}

impl ReducedCase {
    /// Whether a reduction has ended at this very case again.
    fn is_shown_by(&self, smallest: &Failing) -> bool {
        self.case == smallest.case && self.template.failure == smallest.failure()
    }
}

/// Confirms the reduced case on a fresh engine. If that takes another case, or gives another symptom, the reduced case
/// is updated to match.
fn example(
    oracle: &mut dyn Oracle,
    generalized: &mut Generalized,
    start: &Failing,
    templates: &Templates,
) -> Result<Option<Example>, EngineError> {
    let reduced = &mut generalized.reduced;
    let Some(confirmed) = confirm(oracle, reduced, &start.case)? else { return Ok(None) };
    let original = start.is_within(reduced, templates).then(|| start.case.clone());
    if confirmed.case != reduced.case {
        (reduced.passing, reduced.failing) = Default::default();
    }
    if confirmed.case.pattern != reduced.case.pattern {
        reduced.behaves_as = None;
    }
    (reduced.symptom, reduced.case) = (confirmed.symptom(), confirmed.case.clone());
    Ok(Some(Example { original, ..confirmed.into_example(generalized.features) }))
}
