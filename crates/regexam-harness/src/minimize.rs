//! Reduces single cases, outside any campaign.

use regexam_engines::{EngineError, Interrupt};
use regexam_record::{Case, Record};
use regexam_triage::{Mismatch, Triage, Trial};

use crate::finding::text;
use crate::known::Baseline;
use crate::{Examination, Finding, Status, Target, Verdict};

/// Reduces single cases on one engine.
pub struct Minimizer<'k> {
    examination: Examination,
    known: &'k [Record],
    /// The known faults, replayed only once a wrong answer needs them.
    triage: Option<Triage>,
}

/// What came of reducing a case.
pub enum Minimized {
    /// The finding.
    Reduced(Box<Finding>),
    /// It is not held against the engine, for this reason.
    NotWrong(Verdict),
    /// It was wrong, or killed the engine, once and not again.
    Unrepeated,
}

impl<'k> Minimizer<'k> {
    /// Starts the engine. Reduction will not turn a case into one of the `known` faults, or one that `against` has too.
    pub fn start(target: &Target, against: Option<&Target>, known: &'k [Record]) -> Result<Self, EngineError> {
        Ok(Self { examination: Examination::start(target, against, &Interrupt::default())?, known, triage: None })
    }

    /// Reduces `case`, on whichever path through the engine it fails.
    pub fn minimize(&mut self, case: &Case) -> Result<Minimized, EngineError> {
        let replayed = self.examination.replay_case(case)?;
        let verdict = replayed.examined.verdict;
        let Some(mismatch) = Mismatch::among(Trial::of(&replayed.case), vec![replayed.examined], 0) else {
            let has_died = !self.examination.take_flakes().is_empty();
            return Ok(if has_died { Minimized::Unrepeated } else { Minimized::NotWrong(verdict) });
        };
        let triage = match &mut self.triage {
            Some(triage) => triage,
            empty => empty.insert(Baseline::replay(&mut self.examination, self.known)?.triage),
        };
        let mut fault = None;
        if !case.history.is_empty() {
            fault = triage.minimize_with_history(&mut self.examination, case)?;
        }
        if fault.is_none() {
            fault = triage.minimize(&mut self.examination, mismatch)?;
        }
        let Some(fault) = fault else { return Ok(Minimized::Unrepeated) };
        let examiner = &mut self.examination.examiner;
        let mut finding = Finding::of(&fault, &examiner.target, examiner.version(), None);
        if let Some(record) = fault.known.map(|place| &self.known[place]) {
            finding.id = text(&record.fields, "id").unwrap_or(finding.id);
            finding.status = Status::Known;
        }
        examiner.complete(&mut finding)?;
        Ok(Minimized::Reduced(Box::new(finding)))
    }
}
