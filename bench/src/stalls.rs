//! The longest that a run's count of cases stands still, and how far the run goes past its time.

use std::time::Duration;

use anyhow::Result;
use regexam_engines::Catalog;

use crate::{campaign, table};

const TIME: Duration = Duration::from_secs(30);

/// Each engine has no known faults, so triage has all its work to do.
pub fn measure(engines: &[String]) -> Result<()> {
    table(&["engine", "cases", "findings", "not reduced", "longest standstill, s", "whole run, s"]);
    for name in engines {
        let mut campaign = campaign(Catalog::default().launcher(name)?, 1, 2);
        campaign.time = Some(TIME);
        let (mut count, mut since, mut longest) = (0, 0.0, 0.0_f64);
        let ended = campaign.start()?.run(&mut |run| {
            let (now, checked) = (run.summary.seconds, run.activity.values().map(|it| it.checked).sum());
            if now < TIME.as_secs_f64() {
                longest = longest.max(now - since);
            }
            if checked != count {
                (count, since) = (checked, now);
            }
            true
        });
        let (run, findings) = (&ended.run, ended.run.findings.len());
        let untriaged: u64 = run.summary.engines.values().map(|engine| engine.tally.untriaged).sum();
        println!("| {name} | {count} | {findings} | {untriaged} | {longest:.1} | {:.1} |", run.summary.seconds);
    }
    Ok(())
}
