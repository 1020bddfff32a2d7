//! How soon each planted fault comes up as new.

use std::time::Duration;

use anyhow::Result;
use regexam_engines::Embedded;
use regexam_gen::Profile;

use crate::planted::{FAULTS, Fault, Planted};
use crate::{campaign, median};

/// A fault gets more seeds until `CASES_FOR_MORE_SEEDS` cases are spent on it, since the median of a few is noisy.
const SEEDS: std::ops::RangeInclusive<usize> = 5..=51;
const CASES_FOR_MORE_SEEDS: u64 = 300_000;
const TIME: Duration = Duration::from_secs(45);
/// The baseline generator stops after this many cases, or after our own median if that is more. Its figure is then a
/// lower bound.
const BASELINE_CASES: u64 = 200_000;

#[derive(Clone, Copy)]
struct Detection {
    found: bool,
    cases: u64,
    seconds: f64,
}

fn hunt(fault: &'static Fault, profile: Profile, limit: Option<u64>, seed: u64) -> Result<Detection> {
    let mut campaign = campaign(Embedded::new("planted", move || Planted::new([fault])).in_process().into(), seed, 2);
    (campaign.time, campaign.fail_fast, campaign.config.profile) = (Some(TIME), true, profile);
    campaign.cases = limit;
    let run = campaign.start()?.run(&mut |_| true).run;
    let found = run.findings.first().and_then(|finding| finding.first_seen);
    Ok(Detection {
        found: found.is_some(),
        cases: found.unwrap_or(run.summary.engines["planted"].tally.cases),
        seconds: run.summary.seconds,
    })
}

fn hunts(fault: &'static Fault, profile: Profile, limit: Option<u64>) -> Result<Vec<Detection>> {
    let mut hunts: Vec<Detection> = Vec::new();
    while hunts.len() < *SEEDS.start()
        || (hunts.len() < *SEEDS.end() && hunts.iter().map(|hunt| hunt.cases).sum::<u64>() < CASES_FOR_MORE_SEEDS)
    {
        hunts.push(hunt(fault, profile, limit, 1 + hunts.len() as u64)?);
    }
    Ok(hunts)
}

pub fn measure(only: &str, with_baseline: bool) -> Result<()> {
    println!(
        "| planted fault | found | cases, median | seconds, worst | baseline found | baseline cases | ratio |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    let mut ratios = Vec::new();
    for fault in FAULTS.iter().filter(|fault| fault.name.contains(only)) {
        let found = |hunts: &[Detection]| format!("{}/{}", hunts.iter().filter(|hunt| hunt.found).count(), hunts.len());
        let cases = |hunts: &[Detection]| median(hunts.iter().map(|hunt| hunt.cases).collect());
        let ours = hunts(fault, Profile::All, None)?;
        print!(
            "| {} | {} | {} | {:.1} |",
            fault.name,
            found(&ours),
            cases(&ours),
            ours.iter().map(|hunt| hunt.seconds).fold(0.0, f64::max)
        );
        if with_baseline {
            let limit = BASELINE_CASES.max(cases(&ours));
            let baseline = hunts(fault, Profile::Uniform, Some(limit))?;
            let (bound, ratio) =
                (if cases(&baseline) >= limit { "≥ " } else { "" }, cases(&baseline) as f64 / cases(&ours) as f64);
            print!(" {} | {bound}{} | {bound}{ratio:.1} |", found(&baseline), cases(&baseline));
            ratios.push(ratio);
        }
        println!();
    }
    if !ratios.is_empty() {
        let least = ratios.iter().copied().fold(f64::INFINITY, f64::min);
        println!(
            "\nThe baseline takes {:.1} times as many cases on the median fault, and {least:.2} at least.",
            median(ratios)
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use regexam_harness::{KnownRecord, Run};
    use regexam_record::Record;

    use super::*;

    fn run(fault: Option<&'static Fault>, known: &Run, cases: u64) -> Run {
        let mut campaign = campaign(Embedded::new("planted", move || Planted::new(fault)).in_process().into(), 1, 2);
        (campaign.cases, campaign.fail_fast) = (Some(cases), true);
        campaign.known = known
            .findings
            .iter()
            .map(|finding| KnownRecord::read(Record::from_fields(finding.to_fields()).unwrap()).unwrap())
            .collect();
        campaign.start().unwrap().run(&mut |_| true).run
    }

    /// The backtracker shares no matching code with the reference, so this also checks the reference.
    #[test]
    fn the_backtracker_is_right_when_nothing_is_planted() {
        let clean = run(None, &Run::default(), 150_000);
        assert_eq!(clean.findings.iter().map(|finding| finding.case.to_string()).collect::<Vec<_>>(), [""; 0]);
        assert!(clean.summary.engines["planted"].tally.passed > 140_000);
    }

    #[test]
    #[ignore = "takes a minute; .ci/run runs it"]
    fn against_a_clean_baseline_every_planted_fault_comes_up_as_new() {
        let baseline = run(None, &Run::default(), 50_000);
        for fault in FAULTS {
            assert_eq!(run(Some(fault), &baseline, 8_000_000).new_findings(), 1, "{}", fault.name);
        }
    }
}
