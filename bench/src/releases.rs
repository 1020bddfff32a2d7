//! How many of the publicly reported faults in an old release a campaign finds by itself.
//!
//! A reported case is reduced on the release, which gives its cause. It counts as found once the
//! campaign, which is not given it, has a finding that the grouping would merge with it.

use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use regexam_engines::Catalog;
use regexam_harness::{Finding, Minimized, Minimizer};
use regexam_record::Reader;

use crate::campaign;

struct Reported {
    id: String,
    reduced: Finding,
    found: Option<Finding>,
}

pub fn measure(reported: &Path, engines: &[String], seconds: u64) -> Result<()> {
    println!("| release | reported fault | found at case | as |\n|---|---|--:|---|");
    for engine in engines {
        let mut campaign = campaign(Catalog::default().launcher(engine)?, 1, 2);
        campaign.time = Some(Duration::from_secs(seconds));
        let version = campaign.targets[0].start(&Default::default())?.engine().version.clone();
        let mut minimizer = Minimizer::start(&campaign.targets[0], &[])?;
        let mut faults = Vec::new();
        for located in Reader::open(reported)? {
            let record = located?.record;
            if let Minimized::Reduced(reduced) = minimizer.minimize(&record.case)? {
                faults.push(Reported { id: record.fields.require("id")?, reduced: *reduced, found: None });
            }
        }
        if !faults.is_empty() {
            campaign.start()?.run(&mut |run| {
                for fault in faults.iter_mut().filter(|fault| fault.found.is_none()) {
                    fault.found =
                        run.findings.iter().find(|finding| finding.same_fault(&fault.reduced).is_some()).cloned();
                }
                faults.iter().any(|fault| fault.found.is_none())
            });
        }
        for Reported { id, reduced, found } in &faults {
            let (after, case) = found.as_ref().map_or(("not found".into(), &reduced.case), |finding| {
                (finding.first_seen.unwrap_or_default().to_string(), &finding.case)
            });
            println!("| {} | {id} | {after} | `{}` |", version, case.to_string().replace('|', "\\|"));
        }
        println!(
            "| {} | **{} of {}** | | |",
            version,
            faults.iter().filter(|fault| fault.found.is_some()).count(),
            faults.len()
        );
    }
    Ok(())
}
