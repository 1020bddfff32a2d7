//! regress-lab: regress with a switch for each of its faults, and for each regression in `bench/regress-lab`.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use regexam_record::{Case, Reader};

use crate::driver::{Driver, Request, Run};
use crate::table;
use crate::truth::{Switchable, grades, stdio};

const WITNESSES: &str = include_str!("../regress-lab/witnesses.jsonl");

pub struct Lab {
    program: String,
    causes: Vec<String>,
    /// The names of its regressions.
    pub breaks: Vec<String>,
}

pub struct Regression {
    pub name: String,
    /// The `--engine` argument for the lab with this regression switched on.
    pub engine: String,
}

impl Lab {
    pub fn open(program: &str) -> Result<Self> {
        let list = Command::new(program).arg("--list").output().with_context(|| format!("cannot start {program}"))?;
        let list = String::from_utf8(list.stdout)?;
        let named = |kind| list.lines().filter_map(|line| line.strip_prefix(kind)).map(String::from).collect();
        Ok(Self { program: program.into(), causes: named("FIX "), breaks: named("BREAK ") })
    }

    fn switched(&self, fixes: &str, regression: &str) -> Result<String> {
        stdio(["env", &format!("FIX={fixes}"), &format!("BREAK={regression}"), &self.program])
    }

    /// The regressions whose names hold `only`, each checked on its witness.
    pub fn regressions(&self, only: &str) -> Result<Vec<Regression>> {
        let mut regressions = Vec::new();
        for located in Reader::new("witnesses.jsonl", WITNESSES.as_bytes())? {
            let witness = located?.record;
            let name: String = witness.fields.require("id")?;
            if name.contains(only) {
                let regression = Regression { engine: self.switched("", &name)?, name };
                ensure!(self.shows(&regression, &[&witness.case])?, "{} does not break its witness", regression.name);
                regressions.push(regression);
            }
        }
        Ok(regressions)
    }

    /// Whether `regression` makes the answer to one of the cases worse.
    fn shows(&self, regression: &Regression, cases: &[&Case]) -> Result<bool> {
        let grade = |engine: &str| grades(engine, cases.iter().copied());
        let (before, after) = (grade(&self.engine()?)?, grade(&regression.engine)?);
        Ok(before.iter().zip(&after).any(|(before, after)| after > before))
    }

    /// Whether a new finding of `run` is due to `regression`.
    pub fn is_raised(&self, regression: &Regression, run: &Run) -> Result<bool> {
        let cases: Vec<_> = run.new_findings().map(|finding| &finding.case).collect();
        Ok(run.failed && self.shows(regression, &cases)?)
    }

    /// Whether the generated cases reach `regression`. With every other fault fixed, no case is avoided or taken for a
    /// duplicate, so the first wrong answer is a finding.
    fn reach(&self, driver: &Driver, regression: &Regression, seed: u64, cases: u64) -> Result<&'static str> {
        let engine = self.switched("all", &regression.name)?;
        let run = driver.run(Request { fail_fast: true, ..Request::new(&engine, seed, cases) })?;
        let found: Vec<_> = run.findings.iter().flat_map(|found| found.original.iter().chain([&found.case])).collect();
        Ok(if found.is_empty() {
            "no"
        } else if self.shows(regression, &found)? {
            "yes"
        } else {
            "unclear"
        })
    }

    /// Prints which regressions are raised by the run that `hunt` makes with `seed` and at most `cases`.
    pub fn tabulate(
        &self,
        driver: &Driver,
        regressions: &[Regression],
        seed: u64,
        cases: u64,
        hunt: impl Fn(&Regression, Request) -> Result<Run>,
    ) -> Result<()> {
        table(&["regression", "raised", "cases run", "seconds", "reached"]);
        let mut raised = Vec::new();
        for regression in regressions {
            let run = hunt(regression, Request { fail_fast: true, ..Request::new(&regression.engine, seed, cases) })?;
            let (answer, reached) = if self.is_raised(regression, &run)? {
                raised.push(&regression.name);
                ("yes", "yes")
            } else {
                (if run.failed { "**something else**" } else { "**no**" }, self.reach(driver, regression, seed, cases)?)
            };
            println!("| {} | {answer} | {} | {:.1} | {reached} |", regression.name, run.cases, run.seconds);
        }
        table(&["regressions", "raised", "of"]);
        for (label, near) in [("beside known faults", true), ("elsewhere", false)] {
            let is_meant = |name: &str| name.starts_with("near_") == near;
            let all = regressions.iter().filter(|regression| is_meant(&regression.name)).count();
            println!("| {label} | {} | {all} |", raised.iter().filter(|name| is_meant(name)).count());
        }
        Ok(())
    }
}

impl Switchable for Lab {
    fn causes(&self) -> &[String] {
        &self.causes
    }

    fn with_only(&self, causes: &[String]) -> Result<String> {
        let fixes: Vec<_> = self.causes.iter().filter(|cause| !causes.contains(cause)).cloned().collect();
        self.switched(&fixes.join(","), "")
    }
}
