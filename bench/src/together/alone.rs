//! What a run finds of each fault when the engine has no other. That takes minutes, so it is kept in a file.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
use regexam_record::Case;

use super::set::FaultSet;
use crate::driver::{Driver, Request};
use crate::truth::Switchable;

/// A fault that spoils more of the cases is left out. A few such leave nothing for the others to show in.
const MOST_WRONG: f64 = 0.02;

pub struct Survey {
    file: PathBuf,
    seed: u64,
    cases: u64,
    witnesses: BTreeMap<String, Vec<Case>>,
}

impl Survey {
    pub fn open(folder: &Path, seed: u64, cases: u64) -> Result<Self> {
        let file = folder.join(format!("alone-{seed}-{cases}.json"));
        let witnesses = if file.exists() { serde_json::from_slice(&std::fs::read(&file)?)? } else { BTreeMap::new() };
        Ok(Self { file, seed, cases, witnesses })
    }

    /// Cases that show the one fault of `set`. There are none if it is not found, or is too gross.
    pub fn witnesses(&mut self, driver: &Driver, set: &FaultSet) -> Result<&[Case]> {
        let name = &set.causes()[0];
        if !self.witnesses.contains_key(name) {
            self.witnesses.insert(name.clone(), self.find(driver, set)?);
            std::fs::write(&self.file, serde_json::to_string(&self.witnesses)?)?;
        }
        Ok(&self.witnesses[name])
    }

    fn find(&self, driver: &Driver, set: &FaultSet) -> Result<Vec<Case>> {
        let engine = set.engine()?;
        // A run fails to end with a verdict if the engine is too broken to start.
        let Ok(run) = driver.run(Request {
            fail_fast: true,
            time: Some(super::TIME),
            ..Request::new(&engine, self.seed, self.cases)
        }) else {
            return Ok(Vec::new());
        };
        if run.not_passed as f64 >= MOST_WRONG * run.cases as f64 {
            return Ok(Vec::new());
        }
        Ok(run.findings.into_iter().flat_map(|finding| [finding.case].into_iter().chain(finding.original)).collect())
    }
}
