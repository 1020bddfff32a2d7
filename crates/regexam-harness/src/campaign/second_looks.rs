//! Rations the time spent on finding the same fault again.
//!
//! A mismatch that a fault could explain, but that has none of its shapes, may still be another
//! fault. Only reducing it tells, and most such second looks are in vain.

use std::collections::BTreeMap;

use regexam_engines::EngineError;
use regexam_gen::Subject;

use crate::Examiner;
use crate::cause::Sighting;
use crate::ledger::{Ledger, Mismatch, Sorted};

/// One vain look is earned by so many cases, and so many can be saved up.
const CASES_PER_LOOK: i64 = 50_000;
const SAVED_LOOKS: i64 = 10;
/// How many looks a look at a hang or a crash is worth.
const FATAL_COST: i64 = 30;
/// Each fault also has so many of its own, so that one with many shapes cannot use them all up.
const OWN_LOOKS: u32 = 8;

#[derive(Default)]
pub(super) struct SecondLooks {
    /// What has been spent and not earned back, in cases.
    debt: i64,
    /// For each fault's id, how many of its own looks are gone.
    own: BTreeMap<String, u32>,
}

impl SecondLooks {
    pub fn earn(&mut self, cases: u64) {
        self.debt = (self.debt - cases as i64).max(0);
    }

    /// Sorts `mismatch`, thoroughly if there is a look left for it.
    pub fn sort(
        &mut self,
        ledger: &mut Ledger,
        examiner: &mut Examiner,
        subject: &Subject,
        mismatch: &Mismatch,
        hurried: bool,
    ) -> Result<Sorted, EngineError> {
        let is_fatal = mismatch.symptom.is_fatal();
        let own = ledger
            .presume(mismatch.symptom, &Sighting::of(subject, &mismatch.case))
            .filter(|_| !is_fatal)
            .map(|index| self.own.entry(ledger.findings[index].id.clone()).or_default())
            .filter(|gone| **gone < OWN_LOOKS);
        let thorough = !hurried && (own.is_some() || self.debt < SAVED_LOOKS * CASES_PER_LOOK);
        let sorted = ledger.sort(examiner, subject, mismatch, thorough)?;
        if let Sorted::Rediscovered(_) | Sorted::Unrepeated = sorted {
            match own {
                Some(gone) => *gone += 1,
                None => self.debt += CASES_PER_LOOK * if is_fatal { FATAL_COST } else { 1 },
            }
        }
        Ok(sorted)
    }
}
