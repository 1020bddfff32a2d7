//! Replays the known faults, and loads the forms of those that the engine still has.

use regexam_record::Case;
use regexam_syntax::Features;

use crate::generalize::{Lesson, generalize};
use crate::oracle::ask_one;
use crate::reduced_case::telling_words;
use crate::shrink::{Failing, shrink};
use crate::triage::Entry;
use crate::verdict::Failure;
use crate::{Asking, Examined, Example, Mismatch, Oracle, ReducedCase, Symptom, Templates, Triage, Trial, Verdict};

/// A known fault, as its record has it.
#[derive(Clone, Debug)]
pub struct Known {
    /// The record's case.
    pub case: Case,
    /// How the engine failed, if the record says.
    pub symptom: Option<Symptom>,
    /// The case that it was reduced from, if the record has one.
    pub original: Option<Case>,
    /// The record's forms. If it has none, one is learnt from the case.
    pub forms: Vec<ReducedCase>,
    /// The features that the record says the fault needs. A learnt template must keep them, so that it cannot absorb a
    /// fault that the engine has gained since.
    pub features: Features,
}

/// What became of a known fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// The engine still has it.
    Present,
    /// The engine is right on all its cases.
    Fixed,
    /// The engine now fails in another way, which is news.
    Changed,
    /// There is no verdict, for example because the engine declines the case.
    Unchecked,
}

impl Triage {
    /// Replays the known fault that has index `place` among the known faults. A case that passed according to the
    /// record but now fails, or that now fails in another way, is added to `news`.
    pub fn add_known<O: Oracle>(
        &mut self,
        oracle: &mut O,
        place: usize,
        known: &Known,
        news: &mut Vec<Mismatch>,
    ) -> Result<Standing, O::Error> {
        let fault = self.templates().0.len();
        let mut standings = Vec::new();
        let stored = known.forms.iter().map(|form| (&form.case, Some(form.symptom), Some(form)));
        for (case, was, form) in stored.chain(known.forms.is_empty().then_some((&known.case, known.symptom, None))) {
            let (standing, examined) = replay(oracle, case, was)?;
            standings.push(standing);
            if standing == Standing::Changed {
                news.extend(Mismatch::among(Trial::of(case), vec![examined.clone()], 0).map(Mismatch::into_news));
            }
            let Some(failing) = Failing::of(case.clone(), examined.clone()).filter(|_| standing == Standing::Present)
            else {
                continue;
            };
            let (form, description) = match form {
                Some(form) => (
                    with_fence_checked(
                        oracle,
                        ReducedCase { says: telling_words(&examined, &case.pattern), ..form.clone() },
                        news,
                    )?,
                    None,
                ),
                None => {
                    let lesson = learn(oracle, &failing, known.features)?;
                    (lesson.form, Some(lesson.description))
                }
            };
            let example = Some(Example { case: case.clone(), examined, original: None, description });
            self.add(form, Entry { fault, known: Some(place), count: 0, fatal: 0, first_seen: None, example });
        }
        // The record's original case belongs to the fault too, but may not fit the template of the reduced case.
        if let Some(original) =
            known.original.as_ref().filter(|_| known.forms.is_empty() && standings == [Standing::Present])
        {
            self.add_original(oracle, fault, original)?;
        }
        let worst =
            [Standing::Present, Standing::Changed, Standing::Unchecked].into_iter().find(|it| standings.contains(it));
        Ok(worst.unwrap_or(Standing::Fixed))
    }

    fn add_original<O: Oracle>(&mut self, oracle: &mut O, fault: usize, original: &Case) -> Result<(), O::Error> {
        let own = &self.templates.0[fault].form;
        if own.symptom.is_fatal() || self.templates.0.iter().any(|listed| listed.form.fits(original)) {
            return Ok(());
        }
        let failing = Failing::of(original.clone(), ask_one(oracle, original)?);
        let Some(failing) = failing.filter(|failing| failing.failure() == own.template.failure) else { return Ok(()) };
        let reduced = shrink(oracle, &failing, &self.templates)?;
        let form = generalize(oracle, &reduced, Features::NONE, &self.templates)?.form;
        if form.fits(original) {
            self.add(form, Entry { example: None, ..self.entries[fault].clone() });
        }
        Ok(())
    }
}

/// Learns a form for a record that stores none. A record without features did not come from a run, so its case may need
/// reducing first.
fn learn<O: Oracle>(oracle: &mut O, failing: &Failing, features: Features) -> Result<Lesson, O::Error> {
    if !failing.case.history.is_empty() {
        return Ok(crate::history::lesson(failing));
    }
    let none = Templates::default();
    if features.is_empty() {
        let reduced = shrink(oracle, failing, &none)?;
        let lesson = generalize(oracle, &reduced, features, &none)?;
        if lesson.form.fits(&failing.case) {
            return Ok(lesson);
        }
    }
    generalize(oracle, failing, features, &none)
}

/// Replays a known fault's case under the quick limits, so that a known hang costs little. Unless it fails as recorded,
/// a fresh engine under the full limits decides.
fn replay<O: Oracle>(oracle: &mut O, case: &Case, was: Option<Symptom>) -> Result<(Standing, Examined), O::Error> {
    let subject = case.subject();
    // An engine that reads out of bounds hangs in one run and crashes in the next.
    let is_as_before = |examined: &Examined, was: Symptom| {
        examined.verdict.symptom().is_some_and(|now| match now.is_fatal() || was.is_fatal() {
            true => now.is_fatal() == was.is_fatal(),
            false => Failure::of(now, &subject) == Failure::of(was, &subject),
        })
    };
    let mut examined = ask_one(oracle, case)?;
    if was.is_none_or(|was| !is_as_before(&examined, was)) {
        examined = oracle.confirm(case)?;
    }
    let standing = match (examined.verdict, was) {
        (Verdict::Wrong(_), Some(was)) if !is_as_before(&examined, was) => Standing::Changed,
        (Verdict::Wrong(_), was) => {
            examined.verdict = was.filter(|was| was.is_fatal()).map_or(examined.verdict, Verdict::Wrong);
            Standing::Present
        }
        (Verdict::Agrees | Verdict::Contested | Verdict::Skew, _) => Standing::Fixed,
        _ => Standing::Unchecked,
    };
    Ok((standing, examined))
}

/// `form` without the fence cases that now fail. Those are added to `news`.
fn with_fence_checked<O: Oracle>(
    oracle: &mut O,
    mut form: ReducedCase,
    news: &mut Vec<Mismatch>,
) -> Result<ReducedCase, O::Error> {
    let trials: Vec<Trial> = form.passing.iter().map(|neighbour| Trial::of(&form.neighbour(neighbour))).collect();
    let answers = oracle.ask(&trials, Asking::Plainly)?;
    let mut broken = trials.into_iter().zip(answers).map(|(trial, answers)| Mismatch::among(trial, answers, 0));
    form.passing.retain(|_| broken.next().flatten().map(|mismatch| news.push(mismatch.into_news())).is_none());
    Ok(form)
}
