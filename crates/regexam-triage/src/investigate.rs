//! Turns a mismatch that no form explains into a new form, of either a new fault or an existing one.

use std::sync::Arc;

use regexam_engines::EngineError;
use regexam_oracle::{CaseResult, Oracle, Verdict};
use regexam_record::Case;
use regexam_reduce::Size;
use regexam_syntax::Features;

use crate::generalize::{Lesson, generalize};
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
    /// Removes from `mismatches` what the forms explain, and investigates the smallest of the rest. `None` once none is
    /// left. If the oracle fails, `mismatches` still has all that is unsettled.
    pub fn step(
        &mut self,
        oracle: &mut dyn Oracle,
        mismatches: &mut Vec<Mismatch>,
    ) -> Result<Option<Step>, EngineError> {
        self.templates.attribute(oracle, mismatches, &mut |credit| self.entries[credit.form].credit(credit))?;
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

    /// The fault of one wrong answer, with a case reduced from it even if the fault is known. Nothing is added to the
    /// forms. `None` if the answer does not reproduce.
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
        self.templates.attribute(oracle, &mut left, &mut |credit| explained_by = Some(credit.form))?;
        let Reproduced::Yes(start) = self.reproduce(oracle, left.first().unwrap_or(&mismatch))? else {
            return Ok(None);
        };
        let reduced = shrink(oracle, &start, &self.templates)?;
        let mut lesson = generalize(oracle, &reduced, Features::NONE, &self.templates)?;
        let mut duplicates = self.duplicates_of(&lesson, false).into_iter().chain(explained_by);
        let known = duplicates.find_map(|number| self.entries[self.entries[number].fault].known);
        Ok(example(oracle, &mut lesson, &start.case)?.map(|example| Fault {
            known,
            example: Example { original: Some(case.clone()), ..example },
            forms: vec![Arc::new(lesson.form)],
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
            let form = &self.templates.0[number].form;
            form.template.could_cause(failure) && form.fits(&start.case) && form.case.is_aged() == start.case.is_aged()
        };
        let (known, new): (Vec<usize>, Vec<usize>) =
            (0..self.entries.len()).filter(fits).partition(|&number| self.templates.0[number].is_known);
        // Do not reduce a passing neighbour that now fails: it is already small, and would slide into the known fault.
        let is_a_neighbour = mismatch.is_news && !known.is_empty();
        let reduced = if is_a_neighbour { start.clone() } else { shrink(oracle, &start, &self.templates)? };

        // If the case fits the same template before and after reduction, it is a duplicate, though no workaround helped.
        let words = telling_words(&reduced.result, &reduced.case.pattern);
        let explains = |number: &usize| {
            let form = &self.templates.0[*number].form;
            form.fits(&reduced.case) && form.could_say(failure, &words)
        };
        if let Some(number) = new.into_iter().chain(known.into_iter().filter(|_| !is_a_neighbour)).find(explains) {
            self.credit(mismatch.take_first().wrong[0].credited_to(number));
            return Ok(Step::OldFault);
        }

        let lesson = generalize(oracle, &reduced, Features::NONE, &self.templates)?;
        let has_slid = !lesson.form.fits(&start.case);
        let Some(step) = self.adopt(oracle, lesson, &start.case, mismatch)? else {
            return Ok(Step::Flaky(mismatch.take_first()));
        };
        mismatch.reductions += 1;
        if !has_slid {
            self.credit(mismatch.take_first().wrong[0].credited_to(self.entries.len() - 1));
        }
        Ok(step)
    }

    /// The numbers of the forms that are the same fault as the lesson's form. A known fault absorbs a new form only on
    /// firm evidence, and never if the mismatch is news.
    fn duplicates_of(&self, lesson: &Lesson, is_news: bool) -> Vec<usize> {
        let is_the_same = |&number: &usize| {
            let older = &self.templates.0[number];
            let same_fault = older.form.same_fault(&lesson.form);
            match same_fault {
                SameFault::Firm => !(older.is_known && is_news),
                SameFault::Likely => !older.is_known && self.is_the_simplest(number),
                SameFault::No => false,
            }
        };
        (0..self.entries.len()).filter(is_the_same).collect()
    }

    /// Whether form `number` is the smallest of its fault. A larger form may contain a second fault as well, so
    /// resembling it is weak evidence.
    fn is_the_simplest(&self, number: usize) -> bool {
        let members = (0..self.entries.len()).filter(|&at| self.entries[at].fault == self.entries[number].fault);
        members.min_by_key(|&at| Size::of(&self.templates.0[at].form.case)) == Some(number)
    }

    /// Adds the lesson's form to the fault that it belongs to, or as a new fault. `None` if the form would be the
    /// fault's example, and does not reproduce on a fresh engine.
    fn adopt(
        &mut self,
        oracle: &mut dyn Oracle,
        mut lesson: Lesson,
        start: &Case,
        mismatch: &Mismatch,
    ) -> Result<Option<Step>, EngineError> {
        let faults: Vec<usize> = self
            .duplicates_of(&lesson, mismatch.is_news)
            .into_iter()
            .map(|number| self.entries[number].fault)
            .collect();
        let number = self.entries.len();
        let fault = faults.iter().copied().min().unwrap_or(number);
        let size = Size::of(&lesson.form.case);
        let has_a_better_case = self.entries.iter().filter(|entry| entry.fault == fault).any(|entry| {
            entry.known.is_some() || entry.example.as_ref().is_some_and(|example| Size::of(&example.case) <= size)
        });
        let example = if has_a_better_case { None } else { example(oracle, &mut lesson, start)? };
        if example.is_none() && !has_a_better_case {
            return Ok(None);
        }
        // Merge the new faults that this form firmly covers. Never merge them into a known fault, which would hide
        // them.
        let is_within = |&at: &usize| {
            faults.contains(&self.entries[at].fault)
                && lesson.form.same_fault(&self.templates.0[at].form) == SameFault::Firm
                && self.is_the_simplest(at)
        };
        let joined: Vec<usize> = (0..number).filter(is_within).map(|at| self.entries[at].fault).collect();
        if self.templates.0.get(fault).is_some_and(|first| !first.is_known) {
            self.entries.iter_mut().filter(|entry| joined.contains(&entry.fault)).for_each(|entry| entry.fault = fault);
        }
        self.add(
            lesson.form,
            Entry { fault, known: None, count: 0, fatal: 0, first_seen: Some(mismatch.origin), example },
        );
        Ok(Some(if fault == number { Step::NewFault } else { Step::OldFault }))
    }
}

/// Confirms the lesson's case on a fresh engine. If that takes another case, or gives another symptom, the form is
/// updated to match.
fn example(oracle: &mut dyn Oracle, lesson: &mut Lesson, start: &Case) -> Result<Option<Example>, EngineError> {
    let form = &mut lesson.form;
    let Some(confirmed) = confirm(oracle, form, start)? else { return Ok(None) };
    let mut description = lesson.description.clone();
    description.title = description.title.replace(form.symptom.phrase(), confirmed.symptom().phrase());
    let original = form.fits(start).then(|| start.clone());
    if confirmed.case != form.case {
        (form.passing, form.failing) = Default::default();
    }
    if confirmed.case.pattern != form.case.pattern {
        // These phrases quote parts of the other pattern.
        description.right.clear();
    }
    (form.symptom, form.case) = (confirmed.symptom(), confirmed.case.clone());
    Ok(Some(Example { case: confirmed.case, result: confirmed.result, original, description: Some(description) }))
}
