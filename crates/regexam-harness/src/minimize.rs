//! Reduces single cases, outside any campaign.

use regexam_engines::{EngineError, Interrupt};
use regexam_oracle::{Oracle, Target, Verdict};
use regexam_record::Case;
use regexam_triage::Triage;

use crate::findings::{Baseline, complete};
use crate::{Finding, KnownRecord, Provenance, Status, Tally};

/// Reduces single cases on one engine.
pub struct Minimizer<'k> {
    oracle: Box<dyn Oracle>,
    known: &'k [KnownRecord],
    /// The known faults, replayed only once a wrong answer needs them.
    triage: Option<Triage>,
    tally: Tally,
}

/// What came of reducing a case.
pub enum Minimized {
    /// The finding.
    Reduced(Box<Finding>),
    /// It is not held against the engine, for this reason.
    NotWrong(Verdict),
    /// It was wrong once and not again.
    Flaky,
}

impl<'k> Minimizer<'k> {
    /// Starts the engine. Reduction will not turn a case into one of the `known` faults, or one that an older build has.
    pub fn start(target: &Target, known: &'k [KnownRecord]) -> Result<Self, EngineError> {
        Ok(Self { oracle: target.start(&Interrupt::default())?, known, triage: None, tally: Tally::default() })
    }

    /// What became of the cases so far, with the deaths that did not come again.
    pub fn tally(&mut self) -> Tally {
        self.tally.deaths += self.oracle.take_flakes().len() as u64;
        self.tally
    }

    /// Reduces `case`, on whichever path through the engine it fails.
    pub fn minimize(&mut self, case: &Case) -> Result<Minimized, EngineError> {
        let oracle = &mut *self.oracle;
        let replayed = oracle.replay_case(case)?;
        self.tally.count(replayed.result.verdict(), 1);
        if !replayed.result.is_wrong() {
            return Ok(Minimized::NotWrong(replayed.result.verdict()));
        }
        let triage = match &mut self.triage {
            Some(triage) => triage,
            empty => empty.insert(Baseline::replay(oracle, self.known)?.triage),
        };
        let Some(fault) = triage.minimize(oracle, &replayed.case, replayed.result)? else {
            return Ok(Minimized::Flaky);
        };
        let mut finding = Finding::of(&fault, &Provenance::of(oracle), None);
        if let Some(place) = fault.known {
            finding.id = self.known[place].id().map_or(finding.id, String::from);
            finding.status = Status::Known;
        }
        complete(oracle, &mut finding)?;
        Ok(Minimized::Reduced(Box::new(finding)))
    }
}
