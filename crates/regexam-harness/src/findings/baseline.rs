//! Replays an engine's known faults before a search, to learn which it still has.

use regexam_engines::{EngineError, Policy};
use regexam_oracle::Oracle;
use regexam_triage::{Known, Mismatch, Standing, Triage, Trial};

use crate::{Fixed, KnownRecord};

/// An engine's known faults, as far as it still has them.
#[derive(Default)]
pub(crate) struct Baseline {
    pub triage: Triage,
    /// The wrong answers that the replay met, and that no known fault excuses.
    pub mismatches: Vec<Mismatch>,
    pub fixed: Vec<Fixed>,
    /// The known faults whose replay got no verdict. They excuse nothing.
    pub unchecked: Vec<Fixed>,
    /// The known faults with a case that is fixed or fails in another way, while the fault as a whole is not fixed.
    pub changed: Vec<Fixed>,
}

impl Baseline {
    pub fn replay(oracle: &mut dyn Oracle, known: &[KnownRecord]) -> Result<Self, EngineError> {
        let (mut baseline, engine) = (Self::default(), oracle.engine().name.clone());
        let (mut seen, mut accepted) = (Vec::new(), Vec::new());
        for (place, record) in known.iter().enumerate().filter(|(_, record)| record.is_a_fault_of(&engine)) {
            // The same file may be named twice, or hold a copy of the built-in faults.
            let identity = (&record.record.case, record.as_listed(&engine));
            if seen.contains(&identity) {
                continue;
            }
            if oracle.older_build().is_some() {
                // No known fault excuses a regression. A change is likely to affect its case, so try that first.
                let trial = Trial::of(&record.record.case);
                let results = oracle.ask(std::slice::from_ref(&trial), Policy::SHORT)?.swap_remove(0);
                baseline.mismatches.extend(Mismatch::among(trial, results, 0));
            } else {
                let standing = baseline.add(oracle, place, record)?;
                accepted.extend(record.stored.details.original.as_ref().filter(|_| standing == Standing::Present));
                match standing {
                    // A fault of another tier may never have been in this one, so do not report it as fixed.
                    _ if !record.is_of(&engine) => {}
                    Standing::Fixed => baseline.fixed.push(identity.1.clone()),
                    Standing::Unchecked => baseline.unchecked.push(identity.1.clone()),
                    Standing::Changed if !record.was_fixed => baseline.changed.push(identity.1.clone()),
                    Standing::Present | Standing::Changed => {}
                }
            }
            seen.push(identity);
        }
        // What contradicts one record may have been accepted since as another.
        baseline.mismatches.retain(|news| !accepted.contains(&&news.trial.case(0)));
        Ok(baseline)
    }

    fn add(&mut self, oracle: &mut dyn Oracle, place: usize, record: &KnownRecord) -> Result<Standing, EngineError> {
        let details = &record.stored.details;
        let mut case = record.record.case.clone();
        if details.symptom.is_none() {
            // A record without a symptom is the user's own, and may fail only on a later run or under `d`.
            case = oracle.replay_case(&case)?.case;
        }
        let known = Known {
            case,
            original: details.original.clone(),
            symptom: details.symptom,
            reduced_cases: record.stored.reduced_cases.clone(),
            features: details.stated_features().unwrap_or_default(),
            was_fixed: record.was_fixed,
        };
        self.triage.add_known(oracle, place, &known, &mut self.mismatches)
    }
}
