//! Diagnoses in triage. A fault that breaks a known rule predicts its very answers, so it needs no guess about which
//! mismatches are its own.

use regexam_diagnosis::{Departure, Diagnosis, predicts};
use regexam_engines::{EngineError, Policy};
use regexam_oracle::{CaseResult, Oracle, Verdict};
use regexam_record::{Call, Case, Query};
use regexam_syntax::Subject;

use crate::reduced_case::LOOSE;
use crate::{ReducedCase, Triage, Trial};

/// The classic departures that an engine has.
#[derive(Clone, Default)]
pub(crate) struct Departures(Vec<Departure>);

/// What the engine does on `case` in place of the standard, if some simple account fits.
pub fn diagnose(oracle: &mut dyn Oracle, case: &Case) -> Result<Option<Diagnosis>, EngineError> {
    Departures::default().diagnose(oracle, case)
}

/// Whether `departures` predict the wrong answer in `result`. `None` if that cannot be told.
fn is_predicted(departures: &[Departure], subject: &Subject, call: &Call, result: &CaseResult) -> Option<bool> {
    let Ok(parsed) = &subject.parsed else { return Some(false) };
    predicts(departures, &parsed.regex, call, &result.expected, &result.got)
}

/// Whether it can be told which departure, if any, predicts this wrong answer.
pub(crate) fn is_predictable(case: &Case, result: &CaseResult) -> bool {
    is_predicted(&[], &case.subject(), &case.call, result).is_some()
}

impl Departures {
    /// Those that are the diagnosis of their textbook case.
    fn of(oracle: &mut dyn Oracle) -> Result<Self, EngineError> {
        let only = oracle.engine().capabilities.only;
        let witness = |departure: &Departure| only.fit(departure.witness().to_query()).to_case();
        let witnesses: Vec<Trial> = Departure::ALL.iter().map(|departure| Trial::of(&witness(departure))).collect();
        let mut suspected = Self::default();
        let answers = oracle.ask(&witnesses, Policy::SHORT.without_retry())?;
        for ((&departure, witness), results) in Departure::ALL.iter().zip(&witnesses).zip(answers) {
            if is_predicted(&[departure], &witness.subject, &witness.calls[0], &results[0]) == Some(true) {
                suspected.0.push(departure);
            }
        }
        let mut found = Self::default();
        for &departure in &suspected.0 {
            let others = Self(suspected.0.iter().copied().filter(|other| *other != departure).collect());
            found.add(others.diagnose(oracle, &witness(&departure))?.as_ref());
        }
        Ok(found)
    }

    /// Adds the departure of `diagnosis`, if it is one.
    pub fn add(&mut self, diagnosis: Option<&Diagnosis>) {
        self.0.extend(diagnosis.and_then(Diagnosis::departure).filter(|departure| !self.0.contains(departure)));
    }

    /// The one that predicts this wrong answer, alone or together with the others.
    pub fn predicting(&self, subject: &Subject, call: &Call, result: &CaseResult) -> Option<Departure> {
        result.symptom()?;
        let holds = |departures: &[Departure]| is_predicted(departures, subject, call, result) == Some(true);
        let all = || self.0.iter().copied();
        let is_needed = |one: &Departure| !holds(&Vec::from_iter(all().filter(|other| other != one)));
        match all().find(|&one| holds(&[one])) {
            None if self.0.len() > 1 && holds(&self.0) => all().find(is_needed),
            alone => alone,
        }
    }

    /// Diagnoses `case`, without the answers near it that these departures explain. Those would refute anything.
    pub fn diagnose(&self, oracle: &mut dyn Oracle, case: &Case) -> Result<Option<Diagnosis>, EngineError> {
        regexam_diagnosis::diagnose(case, &mut |query: &Query| {
            let subject = Subject::new(query.pattern.clone(), query.flags.clone());
            let trial = Trial { subject, warmup: Vec::new(), calls: query.calls.clone() };
            let results = oracle.ask(std::slice::from_ref(&trial), Policy::SHORT)?.swap_remove(0);
            let are_probes = query.calls.len() > 1;
            let answer = |(result, call): (CaseResult, &Call)| {
                let is_of_another = are_probes && self.predicting(&trial.subject, call, &result).is_some();
                (!is_of_another && !matches!(result.verdict(), Verdict::Excused(_))).then_some(result.got)
            };
            Ok(results.into_iter().zip(&query.calls).map(answer).collect())
        })
    }
}

impl Triage {
    /// Learns which departures the engine has, unless that is done. It must come before the first template, which
    /// could otherwise take in their mismatches.
    pub(crate) fn seek_departures(&mut self, oracle: &mut dyn Oracle) -> Result<(), EngineError> {
        if !self.has_sought_departures && !oracle.engine().is_rewriter {
            self.templates.departures = Departures::of(oracle)?;
            self.has_sought_departures = true;
        }
        Ok(())
    }
}

impl ReducedCase {
    /// The rule that the engine breaks here, if that is known.
    pub(crate) fn departure(&self) -> Option<Departure> {
        self.behaves_as.as_ref()?.departure()
    }

    /// Whether its departure predicts another answer than this wrong one, which is then none of its own. A tight
    /// template is trusted beyond that, since an engine seldom breaks a rule in just the classic way.
    pub(crate) fn is_refuted_by(&self, subject: &Subject, call: &Call, result: &CaseResult) -> bool {
        let departure = self.departure().filter(|_| self.chance >= LOOSE);
        departure.is_some_and(|departure| is_predicted(&[departure], subject, call, result) == Some(false))
    }
}
