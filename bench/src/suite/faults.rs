//! The faulty engines that the suite is chosen on, and measured on.

use std::collections::HashMap;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use regexam_engines::{Catalog, Interrupt, Limits, Policy};
use regexam_oracle::{Oracle, Target, TestCase, Verdict};
use regexam_record::Case;

use super::Suite;
use crate::campaign;
use crate::lab::Lab;
use crate::mutants::{self, Half};
use crate::planted::{FAULTS, reach};
use crate::truth::{Switchable, stdio};

/// The most cases for finding one fault.
const HUNT: u64 = 4_000_000;
const CASES_AT_ONCE: usize = 200;

/// Each that is given adds families of faults.
#[derive(clap::Args)]
pub struct Sources {
    /// The built regress-lab, for its causes and our regressions
    #[arg(long, value_name = "PROGRAM")]
    lab: Option<String>,
    /// The folder that `just plant-mutants` has filled
    #[arg(long, value_name = "DIR")]
    mutants: Option<PathBuf>,
    /// The planted faults too
    #[arg(long)]
    planted: bool,
}

#[derive(Clone)]
pub struct Fault {
    pub name: String,
    /// The `--engine` argument for the engine that has it.
    engine: String,
}

/// Faults that are each added to one engine.
pub struct Family {
    pub name: &'static str,
    pub faults: Vec<Fault>,
    /// The engine without them.
    healthy: Target,
    /// Whether that is right on a case, by id.
    passes: HashMap<String, bool>,
}

impl Sources {
    /// The lab's causes and the classic planted faults are in both halves.
    pub fn families(&self, half: Half) -> Result<Vec<Family>> {
        let mut families = Vec::new();
        if let Some(lab) = self.lab.as_deref().map(Lab::open).transpose()? {
            let alone =
                |name: &String| Ok(Fault { engine: lab.with_only(std::slice::from_ref(name))?, name: name.clone() });
            families.push(Family::new("the lab's causes", &lab.with_only(&[])?, lab.causes().iter().map(alone))?);
            let own = (1..).zip(lab.regressions("")?).filter(|(number, _)| half.has(*number));
            let regressions = own.map(|(_, it)| Ok(Fault { name: it.name, engine: it.engine }));
            families.push(Family::new("regressions", &lab.engine()?, regressions)?);
        }
        if self.planted {
            let program = std::env::current_exe()?.display().to_string();
            let planted = |fault: &crate::planted::Fault| {
                Ok(Fault { name: fault.name.into(), engine: stdio([&program, "serve-planted", fault.name])? })
            };
            let fast_paths = if half == Half::Working { reach::WORKING } else { reach::UNSEEN };
            families.push(Family::new("planted faults", "reference", FAULTS.iter().map(planted))?);
            families.push(Family::new("faults of fast paths", "reference", fast_paths.iter().map(planted))?);
        }
        if let Some(folder) = &self.mutants {
            let program = folder.join("regexam").display().to_string();
            let live = mutants::live(&folder.join("regress"), half)?.into_iter();
            let faults = live.map(|(number, name)| Ok(Fault { name, engine: mutants::engine(&program, number)? }));
            families.push(Family::new("mutants", &mutants::engine(&program, 0)?, faults)?);
        }
        Ok(families)
    }
}

/// The limits are far below a campaign's, since every hang is met again on each engine.
fn target(engine: &str) -> Result<Target> {
    let mut limits = Limits::default();
    (limits.time, limits.memory) = (Duration::from_millis(500), 128 << 20);
    Ok(Target::engine(Catalog::default().launcher(engine)?, limits))
}

impl Family {
    fn new(name: &'static str, healthy: &str, faults: impl Iterator<Item = Result<Fault>>) -> Result<Self> {
        Ok(Self { name, faults: faults.collect::<Result<_>>()?, healthy: target(healthy)?, passes: HashMap::new() })
    }

    /// Whether the engine with `fault` is wrong on a case that the healthy one gets right.
    pub fn is_caught(&mut self, fault: &Fault, suite: &Suite) -> Result<bool> {
        let (ids, new): (Vec<_>, Vec<_>) = suite.tests().filter(|(id, _)| !self.passes.contains_key(*id)).unzip();
        if !new.is_empty() {
            let results = self.healthy.start(&Interrupt::default())?.run(&new, Policy::FULL.without_retry())?;
            self.passes.extend(ids.into_iter().cloned().zip(results.iter().map(|it| it.verdict() == Verdict::Right)));
        }
        let tests: Vec<&TestCase> = suite.tests().filter(|(id, _)| self.passes[*id]).map(|(_, test)| test).collect();
        // An engine that is too broken to start fails the plainest case.
        let Ok(mut oracle) = target(&fault.engine)?.start(&Interrupt::default()) else { return Ok(true) };
        for chunk in tests.chunks(CASES_AT_ONCE) {
            if fails_any(&mut *oracle, chunk)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The cases of the first finding that is due to `fault`, smallest first.
    pub fn hunt(&self, fault: &Fault) -> Result<Vec<Case>> {
        let mut campaign = campaign(Catalog::default().launcher(&fault.engine)?, 1, 2);
        // Beside the reference, each extension that the engine lacks would be a regression.
        campaign.targets[0].against = (self.healthy.name() != "reference").then(|| self.healthy.clone().into());
        (campaign.cases, campaign.fail_fast) = (Some(HUNT), true);
        let findings = campaign.start()?.run(&mut |_| true).run.findings;
        Ok(findings.into_iter().flat_map(|finding| [finding.case].into_iter().chain(finding.original)).collect())
    }
}

/// A runner of the suite knows of no excuse, so any answer but the expected one fails, unless it declines the case.
fn fails_any(oracle: &mut dyn Oracle, tests: &[&TestCase]) -> Result<bool> {
    let results = oracle.run(tests, Policy::FULL.until_failure())?;
    Ok(results.iter().any(|it| regexam_oracle::Symptom::between(&it.expected, &it.got).is_some()))
}
