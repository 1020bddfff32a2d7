//! Turns a mismatch that no form explains into a form: of a new fault, or of one that is there.

use std::sync::Arc;

use regexam_gen::Features;
use regexam_record::Case;
use regexam_reduce::Size;

use crate::form::telling_words;
use crate::generalize::{Lesson, generalize};
use crate::oracle::ask_one;
use crate::shrink::{Failing, confirm, shrink, warmed};
use crate::triage::Entry;
use crate::{Example, Fault, Kinship, Mismatch, Oracle, Symptom, Triage, Verdict};

/// How often one wrong answer may turn out to hold yet another fault before it is given up on.
const MOST_REDUCTIONS: usize = 6;
/// After so many answers that did not repeat, the engine is no longer restarted for each further one.
pub(crate) const MOST_UNREPEATED: usize = 20;

/// What came of investigating one mismatch.
#[derive(Debug)]
pub enum Step {
    /// It shows a new fault.
    NewFault,
    /// It shows one that was already there.
    OldFault,
    /// These wrong answers did not come again.
    Unrepeated(Mismatch),
    /// These were suspected hangs, but were only slow; or the older build fails them too after all.
    Cleared(Mismatch, Verdict),
    /// These are wrong, but kept reducing to other faults than their own.
    Unreduced(Mismatch),
}

impl Triage {
    /// Takes out of `mismatches` what the forms explain, and investigates the smallest of the rest.
    /// `None` once none is left. If the oracle fails, `mismatches` still has all that is unsettled.
    pub fn step<O: Oracle>(
        &mut self,
        oracle: &mut O,
        mismatches: &mut Vec<Mismatch>,
    ) -> Result<Option<Step>, O::Error> {
        self.templates.attribute(oracle, mismatches, &mut |credit| self.entries[credit.form].credit(credit))?;
        // A hang is costly to reduce, and often turns out to belong to a wrong answer.
        let order = |mismatch: &&mut Mismatch| {
            (mismatch.failure(&mismatch.wrong[0]).is_fatal(), mismatch.trial.subject.pattern.len())
        };
        let Some(mismatch) = mismatches.iter_mut().min_by_key(order) else { return Ok(None) };
        let step = self.investigate(oracle, mismatch)?;
        mismatches.retain(|mismatch| !mismatch.wrong.is_empty());
        self.unrepeated += usize::from(matches!(step, Step::Unrepeated(_)));
        Ok(Some(step))
    }

    /// The fault of one wrong answer, with a case reduced from it even if the fault is known. Nothing is
    /// added to the forms. `None` if the answer does not come again.
    pub fn minimize<O: Oracle>(&self, oracle: &mut O, mismatch: Mismatch) -> Result<Option<Fault>, O::Error> {
        let (mut left, mut explained_by) = (vec![mismatch.clone()], None);
        self.templates.attribute(oracle, &mut left, &mut |credit| explained_by = Some(credit.form))?;
        let Ok(start) = self.reproduce(oracle, left.first().unwrap_or(&mismatch))? else { return Ok(None) };
        let reduced = shrink(oracle, &start, &self.templates)?;
        let mut lesson = generalize(oracle, &reduced, Features::NONE, &self.templates)?;
        let kin = self.kin(&lesson, false);
        let known =
            kin.into_iter().chain(explained_by).find_map(|number| self.entries[self.entries[number].fault].known);
        Ok(example(oracle, &mut lesson, &start.case)?.map(|example| Fault {
            known,
            example: Example { original: Some(mismatch.trial.case(0)), ..example },
            forms: vec![Arc::new(lesson.form)],
            count: 1,
            first_seen: None,
        }))
    }

    /// Reduces and generalizes the first wrong answer. If it slid into another fault on the way, it
    /// stays in `mismatch`, to be reduced again now that that way is closed.
    fn investigate<O: Oracle>(&mut self, oracle: &mut O, mismatch: &mut Mismatch) -> Result<Step, O::Error> {
        if mismatch.reductions == MOST_REDUCTIONS {
            return Ok(Step::Unreduced(mismatch.take_first()));
        }
        let was_suspicion = mismatch.wrong[0].examined.verdict == Verdict::Wrong(Symptom::Runaway);
        let start = match self.reproduce(oracle, mismatch)? {
            Ok(start) => start,
            Err(verdict) if was_suspicion || matches!(verdict, Verdict::WrongBefore(_)) => {
                return Ok(Step::Cleared(mismatch.take_first(), verdict));
            }
            Err(_) => return Ok(Step::Unrepeated(mismatch.take_first())),
        };
        let failure = start.failure();
        let fits = |&number: &usize| {
            let form = &self.templates.0[number].form;
            form.template.could_cause(failure) && form.fits(&start.case)
        };
        let (known, new): (Vec<usize>, Vec<usize>) =
            (0..self.entries.len()).filter(fits).partition(|&number| self.templates.0[number].is_known);
        // A case of a fence is small already, and would only slide into the fault that it lies beside.
        let is_fence = mismatch.is_news && !known.is_empty();
        let reduced = if is_fence { start.clone() } else { shrink(oracle, &start, &self.templates)? };

        // No cure was found for it, but it never left a template that it fits.
        let words = telling_words(&reduced.examined, &reduced.case.pattern);
        let explains = |number: &usize| {
            let form = &self.templates.0[*number].form;
            form.fits(&reduced.case) && form.could_say(failure, &words)
        };
        if let Some(number) = new.into_iter().chain(known.into_iter().filter(|_| !is_fence)).find(explains) {
            self.credit(mismatch.take_first().wrong[0].credited_to(number));
            return Ok(Step::OldFault);
        }

        let lesson = generalize(oracle, &reduced, Features::NONE, &self.templates)?;
        let has_slid = !lesson.form.fits(&start.case);
        let Some(step) = self.adopt(oracle, lesson, &start.case, mismatch)? else {
            return Ok(Step::Unrepeated(mismatch.take_first()));
        };
        mismatch.reductions += 1;
        if !has_slid {
            self.credit(mismatch.take_first().wrong[0].credited_to(self.entries.len() - 1));
        }
        Ok(step)
    }

    /// A case that shows the first wrong answer again: without the calls before it if it can, and on
    /// a fresh engine if it must. If there is none, the verdict that it gets now.
    fn reproduce<O: Oracle>(&self, oracle: &mut O, mismatch: &Mismatch) -> Result<Result<Failing, Verdict>, O::Error> {
        let wrong = &mismatch.wrong[0];
        let (alone, seen) = (mismatch.trial.case(wrong.call), mismatch.as_seen(wrong));
        let mut fresh = vec![alone.clone(), seen.clone(), warmed(&seen)];
        let mut verdict = Verdict::Agrees;
        // A suspected hang needs the full limits at once, or a case that is only slow would be reduced.
        if wrong.examined.verdict == Verdict::Wrong(Symptom::Runaway) {
            fresh.pop();
        } else if let Some(failing) = Failing::of(alone.clone(), ask_one(oracle, &alone)?) {
            return Ok(Ok(failing));
        } else if self.unrepeated >= MOST_UNREPEATED {
            return Ok(Failing::of(seen.clone(), ask_one(oracle, &seen)?).ok_or(verdict));
        }
        fresh.dedup();
        for case in fresh {
            let examined = oracle.confirm(&case)?;
            verdict = examined.verdict;
            if matches!(verdict, Verdict::Wrong(_) | Verdict::WrongBefore(_)) {
                return Ok(Failing::of(case, examined).ok_or(verdict));
            }
        }
        Ok(Err(verdict))
    }

    /// The numbers of the forms that are the same fault as the lesson's. A known fault takes in a new
    /// form only on firm evidence, and never if its own record says that the case is news.
    fn kin(&self, lesson: &Lesson, is_news: bool) -> Vec<usize> {
        let is_kin = |&number: &usize| {
            let older = &self.templates.0[number];
            let kinship = older.form.kinship(&lesson.form);
            match kinship {
                Kinship::Firm => !(older.is_known && is_news),
                Kinship::Likely => !older.is_known && self.is_the_simplest(number),
                Kinship::None => false,
            }
        };
        (0..self.entries.len()).filter(is_kin).collect()
    }

    /// Whether it is the simplest form of its fault. A larger one may hold a second fault as well, so a
    /// template that fits only that says little.
    fn is_the_simplest(&self, number: usize) -> bool {
        let members = (0..self.entries.len()).filter(|&at| self.entries[at].fault == self.entries[number].fault);
        members.min_by_key(|&at| Size::of(&self.templates.0[at].form.case)) == Some(number)
    }

    /// Adds the lesson's form to the fault that it belongs to, or as a new one. `None` if it needs
    /// confirming, and a fresh engine does not show it.
    fn adopt<O: Oracle>(
        &mut self,
        oracle: &mut O,
        mut lesson: Lesson,
        start: &Case,
        mismatch: &Mismatch,
    ) -> Result<Option<Step>, O::Error> {
        let faults: Vec<usize> =
            self.kin(&lesson, mismatch.is_news).into_iter().map(|number| self.entries[number].fault).collect();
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
        // It joins several new faults into one if it is wider than each. A known fault takes in none of them.
        let is_within = |&at: &usize| {
            faults.contains(&self.entries[at].fault)
                && lesson.form.kinship(&self.templates.0[at].form) == Kinship::Firm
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

/// The lesson's case as a fresh engine shows it. The form follows any change that this took.
fn example<O: Oracle>(oracle: &mut O, lesson: &mut Lesson, start: &Case) -> Result<Option<Example>, O::Error> {
    let form = &mut lesson.form;
    let Some(confirmed) = confirm(oracle, form, start)? else { return Ok(None) };
    let mut description = lesson.description.clone();
    description.title = description.title.replace(form.symptom.phrase(), confirmed.symptom().phrase());
    let original = form.fits(start).then(|| start.clone());
    if confirmed.case != form.case {
        (form.fence, form.bridges) = Default::default();
    }
    (form.symptom, form.case) = (confirmed.symptom(), confirmed.case.clone());
    Ok(Some(Example { case: confirmed.case, examined: confirmed.examined, original, description: Some(description) }))
}
