//! Which findings a baseline of the lab fails to suppress, and which regressions it hides.

use std::path::PathBuf;

use anyhow::Result;

use super::Options;
use super::score::Attribution;
use crate::driver::{Driver, Finding, Request};
use crate::lab::Lab;
use crate::table;
use crate::truth::{Switchable, causes_of};

/// Far from the seeds that the baseline is tried on.
const BASELINE_SEED: u64 = 1_000_000;

fn baseline(driver: &Driver, lab: &Lab, options: &Options) -> Result<PathBuf> {
    driver.baseline(Request::new(&lab.engine()?, BASELINE_SEED, options.baseline_cases), options.baseline.as_deref())
}

pub fn fresh_seeds(driver: &Driver, lab: &Lab, options: &Options) -> Result<()> {
    let (file, engine) = (baseline(driver, lab, options)?, lab.engine()?);
    let (known, cases) = (Finding::read(&file)?, options.cases.unwrap_or(1_000_000));
    let run = |seed| driver.run(Request { known: Some(&file), ..Request::new(&engine, seed, cases) });
    let runs = options.seeds(10).map(run).collect::<Result<Vec<_>>>()?;
    let raised: Vec<_> = runs.iter().flat_map(|run| run.new_findings()).collect();

    let cases: Vec<_> = known.iter().chain(raised.iter().copied()).map(|finding| &finding.case).collect();
    let causes = causes_of(lab, &cases)?;
    let (known_causes, raised_causes) = causes.split_at(known.len());
    let listed = Attribution::new(&known, known_causes).shown;
    let is_listed = |causes: &[String]| !causes.is_empty() && causes.iter().all(|cause| listed.contains_key(cause));
    let again = raised_causes.iter().filter(|causes| is_listed(causes)).count();
    let unexplained = raised_causes.iter().filter(|causes| causes.is_empty()).count();

    table(&["baseline", "fresh seeds", "new: a listed cause again", "new: an unlisted cause", "new: unexplained"]);
    println!(
        "| {} faults of {} causes | {} | {again} | {} | {unexplained} |\n",
        known.len(),
        listed.len(),
        runs.len(),
        raised.len() - again - unexplained
    );
    if options.verbose {
        for (finding, causes) in raised.iter().zip(raised_causes) {
            println!("- {} {causes:?}: {finding}", if is_listed(causes) { "listed" } else { "unlisted" });
        }
    }
    Ok(())
}

pub fn regressions(driver: &Driver, lab: &Lab, options: &Options) -> Result<()> {
    let (regressions, file) = (lab.regressions(&options.only)?, baseline(driver, lab, options)?);
    lab.tabulate(driver, &regressions, options.seed, options.cases.unwrap_or(4_000_000), |regression, request| {
        let request = Request { known: Some(&file), ..request };
        let run = driver.run(request)?;
        // An unrelated new finding may have stopped the run before it came to the regression.
        if run.failed && !lab.is_raised(regression, &run)? {
            return driver.run(Request { fail_fast: false, ..request });
        }
        Ok(run)
    })
}
