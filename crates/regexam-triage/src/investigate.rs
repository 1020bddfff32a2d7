//! Turns a mismatch that no template explains into a reduced case, of either a new fault or an existing one.

use std::sync::Arc;

use regexam_engines::EngineError;
use regexam_oracle::{CaseResult, Oracle, Verdict};
use regexam_record::Case;
use regexam_reduce::Size;
use regexam_syntax::Features;

use crate::generalize::{Generalized, generalize};
use crate::reduced_case::telling_words;
use crate::reproduce::Reproduced;
use crate::shrink::{confirm, shrink};
use crate::triage::Entry;
use crate::{Example, Fault, Mismatch, SameFault, Triage, Trial};

/// How many times one wrong answer may reduce to some other fault before triage gives up on it.
const MOST_REDUCTIONS: usize = 6;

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
    /// These are wrong, but kept reducing to other faults than their own.
    Unreduced(Mismatch),
}

impl Triage {
    /// Removes from `mismatches` what the templates explain, and investigates the smallest of the rest. `None` once
    /// none is left. If the oracle fails, `mismatches` still has all that is open.
    pub fn step(
        &mut self,
        oracle: &mut dyn Oracle,
        mismatches: &mut Vec<Mismatch>,
    ) -> Result<Option<Step>, EngineError> {
        self.templates.attribute(oracle, mismatches, &mut |credit| self.entries[credit.template].credit(credit))?;
        // Leave hangs and crashes until last: they are costly to reduce, and often belong to a wrong answer's fault.
        let order = |mismatch: &&mut Mismatch| {
            (mismatch.failure(&mismatch.wrong[0]).is_fatal(), mismatch.trial.subject.pattern.len())
        };
        let Some(mismatch) = mismatches.iter_mut().min_by_key(order) else { return Ok(None) };
        let step = self.investigate(oracle, mismatch)?;
        mismatches.retain(|mismatch| !mismatch.wrong.is_empty());
        self.flaky += usize::from(matches!(step, Step::Flaky(_)));
        Ok(Some(step))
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
        let (mut left, mut explained_by) = (vec![mismatch.clone()], None);
        self.templates.attribute(oracle, &mut left, &mut |credit| explained_by = Some(credit.template))?;
        let Reproduced::Yes(start) = self.reproduce(oracle, left.first().unwrap_or(&mismatch))? else {
            return Ok(None);
        };
        let smallest = shrink(oracle, &start, &self.templates)?;
        let mut generalized = generalize(oracle, &smallest, Features::NONE, &self.templates)?;
        let mut duplicates = self.duplicates_of(&generalized, false).into_iter().chain(explained_by);
        let known = duplicates.find_map(|number| self.entries[self.entries[number].fault].known);
        Ok(example(oracle, &mut generalized, &start.case)?.map(|example| Fault {
            known,
            example: Example { original: Some(case.clone()), ..example },
            reduced_cases: vec![Arc::new(generalized.reduced)],
            count: 1,
            first_seen: None,
        }))
    }

    /// Reduces and generalizes the first wrong answer. If the reduction slid into another fault, the answer stays in
    /// `mismatch` to be reduced again, this time avoiding that fault's template.
    fn investigate(&mut self, oracle: &mut dyn Oracle, mismatch: &mut Mismatch) -> Result<Step, EngineError> {
        if mismatch.reductions == MOST_REDUCTIONS {
            return Ok(Step::Unreduced(mismatch.take_first()));
        }
        let start = match self.reproduce(oracle, mismatch)? {
            Reproduced::Yes(start) => *start,
            Reproduced::Cleared(verdict) => {
                mismatch.take_first();
                return Ok(Step::Cleared(verdict));
            }
            Reproduced::No => return Ok(Step::Flaky(mismatch.take_first())),
        };
        let failure = start.failure();
        let fits = |&number: &usize| {
            let reduced = &self.templates.0[number].reduced;
            reduced.template.could_cause(failure)
                && reduced.fits(&start.case)
                && reduced.case.is_aged() == start.case.is_aged()
        };
        let (known, new): (Vec<usize>, Vec<usize>) =
            (0..self.entries.len()).filter(fits).partition(|&number| self.templates.0[number].is_known);
        // Do not reduce a passing neighbour that now fails: it is already small, and would slide into the known fault.
        let is_a_neighbour = mismatch.is_news && !known.is_empty();
        let smallest = if is_a_neighbour { start.clone() } else { shrink(oracle, &start, &self.templates)? };

        // If the case fits the same template before and after reduction, it is a duplicate, though no workaround
        // helped.
        let words = telling_words(&smallest.result, &smallest.case.pattern);
        let explains = |number: &usize| {
            let reduced = &self.templates.0[*number].reduced;
            reduced.fits(&smallest.case) && reduced.could_say(failure, &words)
        };
        if let Some(number) = new.into_iter().chain(known.into_iter().filter(|_| !is_a_neighbour)).find(explains) {
            self.credit(mismatch.take_first().wrong[0].credited_to(number));
            return Ok(Step::OldFault);
        }

        let generalized = generalize(oracle, &smallest, Features::NONE, &self.templates)?;
        let has_slid = !generalized.reduced.fits(&start.case);
        let Some(step) = self.adopt(oracle, generalized, &start.case, mismatch)? else {
            return Ok(Step::Flaky(mismatch.take_first()));
        };
        mismatch.reductions += 1;
        if !has_slid {
            self.credit(mismatch.take_first().wrong[0].credited_to(self.entries.len() - 1));
        }
        Ok(step)
    }

    /// The numbers of the reduced cases that are the same fault as the new one. A known fault absorbs a new
    /// reduced case only on firm evidence, and never if the mismatch is news.
    fn duplicates_of(&self, generalized: &Generalized, is_news: bool) -> Vec<usize> {
        let is_the_same = |&number: &usize| {
            let older = &self.templates.0[number];
            let same_fault = older.reduced.same_fault(&generalized.reduced);
            match same_fault {
                SameFault::Firm => !(older.is_known && is_news),
                SameFault::Likely => !older.is_known && self.is_the_simplest(number),
                SameFault::No => false,
            }
        };
        (0..self.entries.len()).filter(is_the_same).collect()
    }

    /// Whether reduced case `number` is the smallest of its fault. A larger reduced case may contain a second fault as
    /// well, so resembling it is weak evidence.
    fn is_the_simplest(&self, number: usize) -> bool {
        let members = (0..self.entries.len()).filter(|&at| self.entries[at].fault == self.entries[number].fault);
        members.min_by_key(|&at| Size::of(&self.templates.0[at].reduced.case)) == Some(number)
    }

    /// Adds the reduced case to the fault that it belongs to, or as a new fault. `None` if the reduced case would be
    /// the fault's example, and does not reproduce on a fresh engine.
    fn adopt(
        &mut self,
        oracle: &mut dyn Oracle,
        mut generalized: Generalized,
        start: &Case,
        mismatch: &Mismatch,
    ) -> Result<Option<Step>, EngineError> {
        let faults: Vec<usize> = self
            .duplicates_of(&generalized, mismatch.is_news)
            .into_iter()
            .map(|number| self.entries[number].fault)
            .collect();
        let number = self.entries.len();
        let fault = faults.iter().copied().min().unwrap_or(number);
        let size = Size::of(&generalized.reduced.case);
        let has_a_better_case = self.entries.iter().filter(|entry| entry.fault == fault).any(|entry| {
            entry.known.is_some() || entry.example.as_ref().is_some_and(|example| Size::of(&example.case) <= size)
        });
        let example = if has_a_better_case { None } else { example(oracle, &mut generalized, start)? };
        if example.is_none() && !has_a_better_case {
            return Ok(None);
        }
        // Merge the new faults that this reduced case firmly covers. Never merge them into a known fault, which would
        // hide them.
        let is_within = |&at: &usize| {
            faults.contains(&self.entries[at].fault)
                && generalized.reduced.same_fault(&self.templates.0[at].reduced) == SameFault::Firm
                && self.is_the_simplest(at)
        };
        let joined: Vec<usize> = (0..number).filter(is_within).map(|at| self.entries[at].fault).collect();
        if self.templates.0.get(fault).is_some_and(|first| !first.is_known) {
            self.entries.iter_mut().filter(|entry| joined.contains(&entry.fault)).for_each(|entry| entry.fault = fault);
        }
        self.add(
            generalized.reduced,
            Entry { fault, known: None, count: 0, fatal: 0, first_seen: Some(mismatch.origin), example },
        );
        Ok(Some(if fault == number { Step::NewFault } else { Step::OldFault }))
    }
}

/// Confirms the reduced case on a fresh engine. If that takes another case, or gives another symptom, the reduced case
/// is updated to match.
fn example(
    oracle: &mut dyn Oracle,
    generalized: &mut Generalized,
    start: &Case,
) -> Result<Option<Example>, EngineError> {
    let reduced = &mut generalized.reduced;
    let Some(confirmed) = confirm(oracle, reduced, start)? else { return Ok(None) };
    let mut description = generalized.description.clone();
    description.title = description.title.replace(reduced.symptom.phrase(), confirmed.symptom().phrase());
    let original = reduced.fits(start).then(|| start.clone());
    if confirmed.case != reduced.case {
        (reduced.passing, reduced.failing) = Default::default();
    }
    if confirmed.case.pattern != reduced.case.pattern {
        // These phrases quote parts of the other pattern.
        description.right.clear();
    }
    (reduced.symptom, reduced.case) = (confirmed.symptom(), confirmed.case.clone());
    Ok(Some(Example { case: confirmed.case, result: confirmed.result, original, description: Some(description) }))
}
