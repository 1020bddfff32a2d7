//! A run: its findings and figures, and the folder that holds them.

mod contested;
mod coverage;
mod folder;
mod leftovers;
mod summary;
mod tally;

use std::collections::BTreeMap;

pub use contested::{ContestedChange, ContestedChanges};
pub(crate) use coverage::Counters;
pub use coverage::{Coverage, Reach};
pub use folder::{Store, StoreError, lock_beside, write_atomically};
pub use leftovers::Leftovers;
pub use summary::{EngineSummary, Fixed, OlderBuild, Summary, TimeSpent};
pub use tally::Tally;

use crate::{Finding, Status, findings};

/// The result of a campaign, or of several merged.
#[derive(Clone, Debug, Default)]
pub struct Run {
    /// Its figures.
    pub summary: Summary,
    /// Its findings, new ones first.
    pub findings: Vec<Finding>,
    /// Wrong answers that no finding explains, and that it ended before reducing.
    pub untriaged: Leftovers,
    /// Wrong answers and deaths that did not come again.
    pub flaky: Leftovers,
    /// What is going on for each engine, while it runs. This is not stored.
    pub activity: BTreeMap<String, Activity>,
}

/// What a campaign is doing on one engine.
#[derive(Clone, Debug, Default)]
pub struct Activity {
    /// The cases that have been checked. The summary counts them only once they have been triaged too.
    pub checked: u64,
    /// The case that is being reduced.
    pub reducing: Option<regexam_record::Case>,
}

impl Run {
    /// One run from several, or from the shards of one.
    pub fn merge(runs: Vec<Self>) -> Self {
        let (mut merged, mut summaries, mut findings) = (Self::default(), Vec::new(), Vec::new());
        for run in runs {
            summaries.push(run.summary);
            findings.push(run.findings);
            merged.untriaged.0.extend(run.untriaged.0);
            merged.flaky.0.extend(run.flaky.0);
        }
        Self { summary: Summary::merge(summaries), findings: findings::merge(findings), ..merged }
    }

    /// How many findings are new.
    pub fn new_findings(&self) -> usize {
        self.findings.iter().filter(|finding| finding.status == Status::New).count()
    }

    /// Whether it held an engine against an older build.
    pub fn has_an_older_build(&self) -> bool {
        self.summary.engines.values().any(|engine| engine.against.is_some())
    }
}
