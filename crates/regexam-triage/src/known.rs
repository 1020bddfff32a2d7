//! Replays the known faults, and loads the reduced cases of those that the engine still has.

use regexam_diagnosis::Diagnosis;
use regexam_engines::{EngineError, Policy};
use regexam_oracle::{CaseResult, Oracle, Symptom};
use regexam_record::{Case, Outcome};
use regexam_syntax::Features;

use crate::failure::Failure;
use crate::generalize::{Generalized, generalize};
use crate::reduced_case::telling_words;
use crate::shrink::{Failing, shrink};
use crate::{Mismatch, ReducedCase, Templates, Triage, Trial};

/// A known fault, as its record has it.
#[derive(Clone, Debug, Default)]
pub struct Known {
    /// The record's case.
    pub case: Case,
    /// How the engine failed, if the record says.
    pub symptom: Option<Symptom>,
    /// The case that it was reduced from, if the record has one.
    pub original: Option<Case>,
    /// The record's reduced cases. If it has none, one is learnt from the case.
    pub reduced_cases: Vec<ReducedCase>,
    /// The features that the record says the fault needs. A learnt template must keep them, so that it cannot absorb a
    /// fault that the engine has gained since.
    pub features: Features,
    /// Whether the record says that the fault was fixed. It then excuses nothing, and is news if it is back.
    pub was_fixed: bool,
}

/// What became of a known fault, or of one of its cases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// The engine is right on it.
    Fixed,
    /// There is no verdict, for example because the engine declines the case.
    Unchecked,
    /// The engine now fails in another way, which is news, or is right on just some of its cases.
    Changed,
    /// The engine still has it.
    Present,
}

impl Standing {
    /// That of a fault whose cases have these.
    fn of_all(cases: &[Self]) -> Self {
        let has = |standing| cases.contains(&standing);
        if has(Self::Changed) || (has(Self::Present) && has(Self::Fixed)) {
            Self::Changed
        } else {
            [Self::Present, Self::Unchecked].into_iter().find(|&standing| has(standing)).unwrap_or(Self::Fixed)
        }
    }
}

impl Triage {
    /// Replays the known fault that has index `place` among the known faults. A case that passed according to the
    /// record but now fails, or that now fails in another way, is added to `news`.
    pub fn add_known(
        &mut self,
        oracle: &mut dyn Oracle,
        place: usize,
        known: &Known,
        news: &mut Vec<Mismatch>,
    ) -> Result<Standing, EngineError> {
        let standing = if known.was_fixed {
            check_still_fixed(oracle, &known.case, news)?
        } else {
            self.add_reduced_cases(oracle, place, known, news)?
        };
        if known.case.is_aged() {
            self.age = self.age.max(known.case.aged_by);
            // The other faults' neighbours passed in a young process.
            oracle.restart(0);
        }
        Ok(standing)
    }

    fn add_reduced_cases(
        &mut self,
        oracle: &mut dyn Oracle,
        place: usize,
        known: &Known,
        news: &mut Vec<Mismatch>,
    ) -> Result<Standing, EngineError> {
        self.seek_departures(oracle)?;
        if known.reduced_cases.is_empty() {
            let (standing, failing) = replay(oracle, &known.case, known.symptom, news)?;
            let Some(failing) = failing else { return Ok(standing) };
            let Generalized { reduced, features } = learn(oracle, &failing, known.features, &self.templates)?;
            let fault = self.add(reduced, Some(place), Some(failing.into_example(features)), None);
            // The record's original case belongs to the fault too, but may not fit the template of the reduced case.
            if let Some(original) = &known.original {
                self.add_original(oracle, fault, original)?;
            }
            return Ok(standing);
        }
        let mut standings = Vec::new();
        for reduced in &known.reduced_cases {
            let (standing, failing) = replay(oracle, &reduced.case, Some(reduced.symptom), news)?;
            standings.push(standing);
            let Some(failing) = failing else { continue };
            let mut reduced = reduced.clone();
            // A crash that had no site was a wild access. In a build with assertions it shows at any of several.
            if reduced.symptom != Symptom::Crash || reduced.says.is_some() {
                reduced.says = telling_words(&failing.result, &reduced.case.pattern);
            }
            // The record may be older than the diagnosis.
            if reduced.behaves_as.is_none() {
                reduced.behaves_as = failing.predicted_by(&self.templates).map(Diagnosis::Departure);
            }
            check_passing_neighbours(oracle, &mut reduced, news)?;
            let features = failing.case.features(&failing.case.subject());
            self.add(reduced, Some(place), Some(failing.into_example(features)), None);
        }
        Ok(Standing::of_all(&standings))
    }

    fn add_original(&mut self, oracle: &mut dyn Oracle, fault: usize, original: &Case) -> Result<(), EngineError> {
        let own = &self.templates.reduced_cases[fault];
        if own.symptom.is_fatal() || self.templates.reduced_cases.iter().any(|reduced| reduced.fits(original)) {
            return Ok(());
        }
        let failing = Failing::of(original.clone(), oracle.ask_one(original)?);
        let Some(failing) = failing.filter(|failing| failing.failure() == own.template.failure) else { return Ok(()) };
        let smallest = shrink(oracle, &failing, &self.templates)?;
        let reduced = generalize(oracle, &smallest, Features::NONE, &self.templates)?.reduced;
        if reduced.fits(original) {
            self.add(reduced, self.entries[fault].known, None, None);
        }
        Ok(())
    }
}

/// Learns a reduced case for a record that stores none. A record without features did not come from a run, so its case
/// may need reducing first.
fn learn(
    oracle: &mut dyn Oracle,
    failing: &Failing,
    features: Features,
    older: &Templates,
) -> Result<Generalized, EngineError> {
    if !failing.case.history.is_empty() {
        return Ok(crate::history::with_a_template(failing));
    }
    let none = Templates { reduced_cases: Vec::new(), departures: older.departures.clone() };
    if features.is_empty() {
        let smallest = shrink(oracle, failing, &none)?;
        let generalized = generalize(oracle, &smallest, features, &none)?;
        if generalized.reduced.fits(&failing.case) {
            return Ok(generalized);
        }
    }
    generalize(oracle, failing, features, &none)
}

fn add_news(case: &Case, result: CaseResult, news: &mut Vec<Mismatch>) {
    news.extend(Mismatch::among(Trial::of(case), vec![result], 0).map(Mismatch::into_news));
}

fn check_still_fixed(oracle: &mut dyn Oracle, case: &Case, news: &mut Vec<Mismatch>) -> Result<Standing, EngineError> {
    let result = oracle.confirm(case)?;
    if !result.is_wrong() {
        return Ok(Standing::Fixed);
    }
    add_news(case, result, news);
    Ok(Standing::Changed)
}

/// Replays a known fault's case, and gives its wrong answer if it is still present. The short limits come first, so
/// that a known hang costs little. Unless it then fails as it `was` recorded, a fresh engine under the full limits
/// decides.
fn replay(
    oracle: &mut dyn Oracle,
    case: &Case,
    was: Option<Symptom>,
    news: &mut Vec<Mismatch>,
) -> Result<(Standing, Option<Failing>), EngineError> {
    let subject = case.subject();
    let is_as_before = |result: &CaseResult| match (result.symptom(), was) {
        // An engine that reads out of bounds hangs in one run and crashes in the next.
        (Some(now), Some(was)) if now.is_fatal() || was.is_fatal() => now.is_fatal() == was.is_fatal(),
        (Some(now), Some(was)) => Failure::of(now, &subject) == Failure::of(was, &subject),
        _ => false,
    };
    let mut result = oracle.ask_one(case)?;
    if !is_as_before(&result) {
        result = oracle.confirm(case)?;
    }
    if !result.is_wrong() {
        let has_only_parsed = result.got.outcome == Outcome::Valid && was.is_some_and(Symptom::is_in_a_result);
        let is_fixed = result.verdict().passes() && !has_only_parsed;
        return Ok((if is_fixed { Standing::Fixed } else { Standing::Unchecked }, None));
    }
    if was.is_some() && !is_as_before(&result) {
        add_news(case, result, news);
        return Ok((Standing::Changed, None));
    }
    Ok((Standing::Present, Failing::of(case.clone(), result)))
}

/// Takes the neighbours that now fail out of `reduced`, and adds them to `news`.
fn check_passing_neighbours(
    oracle: &mut dyn Oracle,
    reduced: &mut ReducedCase,
    news: &mut Vec<Mismatch>,
) -> Result<(), EngineError> {
    let neighbours = std::mem::take(&mut reduced.passing);
    let trials: Vec<Trial> = neighbours.iter().map(|neighbour| Trial::of(&reduced.neighbour(neighbour))).collect();
    for (neighbour, result) in neighbours.into_iter().zip(oracle.ask(&trials, Policy::SHORT)?.into_iter().flatten()) {
        if result.is_wrong() {
            add_news(&reduced.neighbour(&neighbour), result, news);
        } else {
            reduced.passing.push(neighbour);
        }
    }
    Ok(())
}
