//! How well findings stand for causes, on engines whose causes are known.

mod baseline;
mod planted_set;
pub mod score;

use std::ops::Range;
use std::path::PathBuf;

use anyhow::Result;

use crate::driver::{Driver, DriverOptions, Request, Run};
use crate::lab::Lab;
use crate::table;
use crate::truth::Switchable;
use planted_set::PlantedSet;
use score::Score;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Part {
    /// The findings for each cause of the lab (3 seeds of 4000000 cases)
    Causes,
    /// The same on a random set of planted faults for each seed (5 seeds of 1000000 cases)
    Planted,
    /// `fresh`, then `regressions`
    Baseline,
    /// What the unchanged lab raises in spite of a baseline (10 seeds of 1000000 cases)
    Fresh,
    /// Which regressions are raised in spite of a baseline (at most 4000000 cases each)
    Regressions,
    /// How soon the cases reach each cause of the lab, with the others fixed (at most 4000000 cases each)
    Reach,
}

#[derive(clap::Args)]
pub struct Options {
    #[arg(default_values = ["causes", "planted", "baseline"])]
    parts: Vec<Part>,
    /// The built regress-lab
    #[arg(long, value_name = "PROGRAM", default_value = "target/lab/regress-lab")]
    lab: String,
    #[command(flatten)]
    driver: DriverOptions,
    /// The first seed
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How many seeds [default: by the part]
    #[arg(long)]
    seeds: Option<u64>,
    /// The cases of each run [default: by the part]
    #[arg(long)]
    cases: Option<u64>,
    /// For `causes` or `planted`: score the run in this folder instead of making any; repeat it for several
    #[arg(long, value_name = "DIR")]
    run: Vec<PathBuf>,
    /// The baseline, which is made if the file is missing
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// The cases that a baseline is made from
    #[arg(long, default_value_t = 8_000_000)]
    baseline_cases: u64,
    /// For `regressions` and `reach`: only the names that hold this
    #[arg(long, default_value = "")]
    only: String,
    /// List the findings behind the figures
    #[arg(long, short)]
    verbose: bool,
}

impl Options {
    fn seeds(&self, default: u64) -> Range<u64> {
        self.seed..self.seed + self.seeds.unwrap_or(default)
    }
}

pub fn measure(options: &Options) -> Result<()> {
    let (driver, lab) = (&Driver::new(&options.driver)?, || Lab::open(&options.lab));
    options.parts.iter().try_for_each(|part| match part {
        Part::Causes => grouping(driver, options, "lab", options.seeds(3), 4_000_000, |_| lab()),
        Part::Planted => {
            grouping(driver, options, "planted", options.seeds(5), 1_000_000, |seed| Ok(PlantedSet::draw(seed)))
        }
        Part::Baseline => {
            baseline::fresh_seeds(driver, &lab()?, options)?;
            baseline::regressions(driver, &lab()?, options)
        }
        Part::Fresh => baseline::fresh_seeds(driver, &lab()?, options),
        Part::Regressions => baseline::regressions(driver, &lab()?, options),
        Part::Reach => reach(driver, &lab()?, options),
    })
}

/// Scores a run without known faults, on the engine that `engine_for` gives for each seed.
fn grouping<E: Switchable>(
    driver: &Driver,
    options: &Options,
    name: &str,
    seeds: Range<u64>,
    cases: u64,
    engine_for: impl Fn(u64) -> Result<E>,
) -> Result<()> {
    let mut runs = options.run.iter().map(|folder| Run::read(folder)).collect::<Result<Vec<_>>>()?;
    if runs.is_empty() {
        for seed in seeds {
            runs.push(driver.run(Request::new(&engine_for(seed)?.engine()?, seed, options.cases.unwrap_or(cases)))?);
        }
    }

    let scores = runs.iter().map(|run| Score::of(run, &engine_for(run.seed)?)).collect::<Result<Vec<_>>>()?;
    score::print_table(name, &scores);
    if options.verbose {
        scores.iter().for_each(Score::print_details);
    }
    Ok(())
}

/// Runs each cause alone, to tell a cause that triage hides from one that no generated case reaches.
fn reach(driver: &Driver, lab: &Lab, options: &Options) -> Result<()> {
    table(&["cause, alone", "reached", "cases run"]);
    for cause in lab.causes().iter().filter(|cause| cause.contains(&options.only)) {
        let engine = lab.with_only(std::slice::from_ref(cause))?;
        let request = Request::new(&engine, options.seed, options.cases.unwrap_or(4_000_000));
        let run = driver.run(Request { fail_fast: true, ..request })?;
        println!("| {cause} | {} | {} |", if run.findings.is_empty() { "**no**" } else { "yes" }, run.cases);
    }
    Ok(())
}
