//! A campaign's progress, on standard error.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use regexam_harness::campaign::Campaign;
use regexam_harness::{Run, Status, brief_regex};
use regexam_report::terminal::BAD;
use regexam_report::thousands;

use super::output::say;

/// How often a log, which cannot redraw a line, gets a new one.
const LOG_EVERY: Duration = Duration::from_secs(10);
const STEPS: u64 = 1000;

pub(super) struct Progress<'c> {
    campaign: &'c Campaign,
    bar: Option<ProgressBar>,
    logged: Instant,
    announced: Vec<String>,
}

impl<'c> Progress<'c> {
    pub fn new(campaign: &'c Campaign) -> Self {
        let has_an_end = campaign.time.is_some() || campaign.cases.is_some();
        let style = ProgressStyle::with_template(if has_an_end {
            "{bar:20} {wide_msg}\n{prefix}"
        } else {
            "{wide_msg}\n{prefix}"
        })
        .expect("the template is valid");
        let bar = std::io::stderr().is_terminal().then(|| ProgressBar::new(STEPS).with_style(style));
        Self { campaign, bar, logged: Instant::now(), announced: Vec::new() }
    }

    /// Shows `run`, and says whether it has a new finding since the last time.
    pub fn show(&mut self, run: &Run) -> bool {
        let before = self.announced.len();
        for finding in run.findings.iter().filter(|finding| finding.status == Status::New) {
            if !self.announced.contains(&finding.id) {
                self.announced.push(finding.id.clone());
                let announce = || say(format_args!("{BAD}found{BAD:#} {}  {}", finding.id, finding.title));
                self.bar.as_ref().map_or_else(announce, |bar| bar.suspend(announce));
            }
        }
        let counts: Vec<String> =
            run.activity.iter().map(|(name, activity)| format!("{name} {}", thousands(activity.checked))).collect();
        let reducing = run.activity.iter().find_map(|(name, activity)| Some((name, activity.reducing.as_ref()?)));
        let reducing = reducing.map(|(name, case)| format!("shrinking {} on {name}", brief_regex(case)));
        let new = run.new_findings();
        let line = format!(
            "{:.0} s, cases: {}; findings: {new} new, {} known",
            run.summary.seconds,
            counts.join(", "),
            run.findings.len() - new
        );
        if let Some(bar) = &self.bar {
            let by_time = self.campaign.time.map_or(0.0, |time| run.summary.seconds / time.as_secs_f64());
            let fewest = run.activity.values().map(|activity| activity.checked).min().unwrap_or(0);
            let by_cases = self.campaign.cases.map_or(0.0, |cases| fewest as f64 / cases as f64);
            bar.set_position((by_time.max(by_cases) * STEPS as f64) as u64);
            bar.set_message(line);
            bar.set_prefix(reducing.unwrap_or_default());
        } else if self.logged.elapsed() >= LOG_EVERY {
            self.logged = Instant::now();
            say(Vec::from_iter([line].into_iter().chain(reducing)).join("; "));
        }
        self.announced.len() > before
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
