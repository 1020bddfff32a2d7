//! Whether a million cases find each fault of a fast path or a transpiler.

use anyhow::Result;
use regexam_engines::Embedded;

use crate::mutants::Half;
use crate::planted::{Fault, Planted, reach};
use crate::{campaign, median, table};

const CASES: u64 = 1_000_000;

/// The number of the case that first showed `fault`.
fn hunt(fault: &'static Fault, seed: u64) -> Result<Option<u64>> {
    let mut campaign = campaign(Embedded::new("planted", move || Planted::new([fault])).in_process().into(), seed, 2);
    (campaign.cases, campaign.fail_fast) = (Some(CASES), true);
    Ok(campaign.start()?.run(&mut |_| true).run.findings.first().and_then(|finding| finding.first_seen))
}

pub fn measure(half: Half, seeds: u64) -> Result<()> {
    table(&["fault", "found", "cases, median"]);
    let (faults, mut found_in_all) = (if half == Half::Working { reach::WORKING } else { reach::UNSEEN }, 0);
    for (number, fault) in (1..).zip(faults) {
        let hunts = (1..=seeds).map(|seed| hunt(fault, seed)).collect::<Result<Vec<_>>>()?;
        let (found, typical) =
            (hunts.iter().flatten().count(), median(hunts.iter().map(|it| it.unwrap_or(CASES)).collect()));
        // A name would tell what to tune for.
        let name = if half == Half::Working { fault.name.into() } else { number.to_string() };
        println!("| {name} | {found}/{seeds} | {typical} |");
        found_in_all += found;
    }
    println!("| all | {found_in_all}/{} | |", faults.len() as u64 * seeds);
    Ok(())
}
