//! Turns a mismatch that no form explains into a new form, of either a new fault or an existing one.

use std::sync::Arc;

use regexam_record::Case;
use regexam_reduce::Size;
use regexam_syntax::Features;

use crate::generalize::{Lesson, generalize};
use crate::oracle::ask_one;
use crate::reduced_case::telling_words;
use crate::shrink::{Failing, confirm, shrink, warmed};
use crate::triage::Entry;
use crate::{Example, Fault, Mismatch, Oracle, SameFault, Symptom, Triage, Verdict};

/// How many times one wrong answer may reduce to some other fault before triage gives up on it.
const MOST_REDUCTIONS: usize = 6;
/// After this many answers that did not reproduce, the engine is no longer restarted to retry further ones.
pub(crate) const MOST_UNREPEATED: usize = 20;

/// What came of investigating one mismatch.
#[derive(Debug)]
pub enum Step {
    /// The mismatch shows a new fault.
    NewFault,
    /// The mismatch is a duplicate of an existing fault.
    OldFault,
    /// These wrong answers did not reproduce.
    Unrepeated(Mismatch),
    /// These were suspected hangs, but were only slow; or the older build fails them too after all.
    Cleared(Mismatch, Verdict),
    /// These are wrong, but kept reducing to other faults than their own.
    Unreduced(Mismatch),
}

impl Triage {
    /// Removes from `mismatches` what the forms explain, and investigates the smallest of the rest. `None` once none is
    /// left. If the oracle fails, `mismatches` still has all that is unsettled.
    pub fn step<O: Oracle>(
        &mut self,
        oracle: &mut O,
        mismatches: &mut Vec<Mismatch>,
    ) -> Result<Option<Step>, O::Error> {
        self.templates.attribute(oracle, mismatches, &mut |credit| self.entries[credit.form].credit(credit))?;
        // Leave hangs and crashes until last: they are costly to reduce, and often belong to a wrong answer's fault.
        let order = |mismatch: &&mut Mismatch| {
            (mismatch.failure(&mismatch.wrong[0]).is_fatal(), mismatch.trial.subject.pattern.len())
        };
        let Some(mismatch) = mismatches.iter_mut().min_by_key(order) else { return Ok(None) };
        let step = self.investigate(oracle, mismatch)?;
        mismatches.retain(|mismatch| !mismatch.wrong.is_empty());
        self.unrepeated += usize::from(matches!(step, Step::Unrepeated(_)));
        Ok(Some(step))
    }

    /// The fault of one wrong answer, with a case reduced from it even if the fault is known. Nothing is added to the
    /// forms. `None` if the answer does not reproduce.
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

    /// Reduces and generalizes the first wrong answer. If the reduction slid into another fault, the answer stays in
    /// `mismatch` to be reduced again, this time avoiding that fault's template.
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
        // Do not reduce a fence case that now fails: it is already small, and would slide into the known fault.
        let is_fence = mismatch.is_news && !known.is_empty();
        let reduced = if is_fence { start.clone() } else { shrink(oracle, &start, &self.templates)? };

        // If the case fits the same template before and after reduction, it is a duplicate, though no cure worked.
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

    /// A case that reproduces the first wrong answer: without the earlier calls if possible, and on a fresh engine if
    /// necessary. If there is none, `Err` has the verdict that the case gets now.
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

    /// The numbers of the forms that are the same fault as the lesson's form. A known fault absorbs a new form only on
    /// firm evidence, and never if the mismatch is news.
    fn kin(&self, lesson: &Lesson, is_news: bool) -> Vec<usize> {
        let is_kin = |&number: &usize| {
            let older = &self.templates.0[number];
            let same_fault = older.form.same_fault(&lesson.form);
            match same_fault {
                SameFault::Firm => !(older.is_known && is_news),
                SameFault::Likely => !older.is_known && self.is_the_simplest(number),
                SameFault::No => false,
            }
        };
        (0..self.entries.len()).filter(is_kin).collect()
    }

    /// Whether form `number` is the smallest of its fault. A larger form may contain a second fault as well, so
    /// resembling it is weak evidence.
    fn is_the_simplest(&self, number: usize) -> bool {
        let members = (0..self.entries.len()).filter(|&at| self.entries[at].fault == self.entries[number].fault);
        members.min_by_key(|&at| Size::of(&self.templates.0[at].form.case)) == Some(number)
    }

    /// Adds the lesson's form to the fault that it belongs to, or as a new fault. `None` if the form would be the
    /// fault's example, and does not reproduce on a fresh engine.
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
fn example<O: Oracle>(oracle: &mut O, lesson: &mut Lesson, start: &Case) -> Result<Option<Example>, O::Error> {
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
    Ok(Some(Example { case: confirmed.case, examined: confirmed.examined, original, description: Some(description) }))
}
