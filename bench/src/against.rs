//! Whether `regexam run --against` raises every regression and nothing else, and what it costs.

use std::path::PathBuf;

use anyhow::Result;

use crate::driver::{Driver, DriverOptions, Request};
use crate::lab::Lab;
use crate::truth::Switchable;
use crate::{median, table};

const SPEED_ROUNDS: u64 = 3;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Part {
    /// Whether each regression is raised
    Regressions,
    /// Whether an unchanged engine raises anything
    Unchanged,
    /// The speed, beside that of a plain campaign with known faults
    Speed,
}

#[derive(clap::Args)]
pub struct Options {
    #[arg(default_values = ["regressions", "unchanged", "speed"])]
    parts: Vec<Part>,
    /// The built regress-lab
    #[arg(long, value_name = "PROGRAM", default_value = "target/lab/regress-lab")]
    lab: String,
    #[command(flatten)]
    driver: DriverOptions,
    /// The first seed
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How many seeds the unchanged engine gets
    #[arg(long, default_value_t = 20)]
    seeds: u64,
    /// The cases of each run [default: 4000000 for a regression, else 1000000]
    #[arg(long)]
    cases: Option<u64>,
    /// Only the regressions whose names hold this
    #[arg(long, default_value = "")]
    only: String,
    /// The known faults of the plain campaign, which are made if the file is missing
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
}

pub fn measure(options: &Options) -> Result<()> {
    let (driver, lab) = (Driver::new(&options.driver)?, Lab::open(&options.lab)?);
    let old = lab.engine()?;
    let request = Request::new(&old, options.seed, options.cases.unwrap_or(1_000_000));
    options.parts.iter().try_for_each(|part| match part {
        Part::Regressions => {
            let (regressions, cases) = (lab.regressions(&options.only)?, options.cases.unwrap_or(4_000_000));
            lab.tabulate(&driver, &regressions, options.seed, cases, |_, request| {
                driver.run(Request { against: Some(&old), ..request })
            })
        }
        Part::Unchanged => unchanged(&driver, request, options.seeds),
        Part::Speed => speed(&driver, request, options),
    })
}

fn unchanged(driver: &Driver, request: Request, seeds: u64) -> Result<()> {
    let run = |seed| driver.run(Request { seed, against: Some(request.engine), ..request });
    let runs = (request.seed..request.seed + seeds).map(run).collect::<Result<Vec<_>>>()?;
    table(&["engine", "seeds", "cases", "runs that exit with 0", "new findings"]);
    println!(
        "| unchanged | {seeds} | {} | {} | {} |\n",
        runs.iter().map(|run| run.cases).sum::<u64>(),
        runs.iter().filter(|run| !run.failed).count(),
        runs.iter().map(|run| run.new_findings().count()).sum::<usize>()
    );
    for run in &runs {
        run.new_findings().for_each(|finding| println!("- seed {}: {finding}", run.seed));
    }
    Ok(())
}

/// The two kinds of run take turns, so that a drift in the machine's speed touches both.
fn speed(driver: &Driver, request: Request, options: &Options) -> Result<()> {
    let known = driver.baseline(Request { cases: 4 * request.cases, ..request }, options.baseline.as_deref())?;
    let rate = |request| driver.run(request).map(|run| run.cases as f64 / run.seconds);
    table(&["seed", "plain with known faults, cases/s", "`--against`, cases/s", "ratio"]);
    let mut ratios = Vec::new();
    for seed in request.seed + 1..=request.seed + SPEED_ROUNDS {
        let plain = rate(Request { seed, known: Some(&known), ..request })?;
        let against = rate(Request { seed, against: Some(request.engine), ..request })?;
        println!("| {seed} | {plain:.0} | {against:.0} | {:.2} |", against / plain);
        ratios.push(against / plain);
    }
    println!("| **median** | | | **{:.2}** |", median(ratios));
    Ok(())
}
