//! What a run did, as `summary.json` holds it.

use std::collections::BTreeMap;

use regexam_record::Record;
use regexam_syntax::Text;
use serde::{Deserialize, Serialize};

use crate::{Coverage, Verdict};

/// A run, in figures.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Summary {
    /// The version of this format.
    pub format: u32,
    /// The seed. Of merged runs, the first one's.
    pub seed: u64,
    /// Wall time. Of merged runs, the sum.
    pub seconds: f64,
    /// What the generator aimed at.
    pub profile: String,
    /// Which part of a campaign this is, as `I/N`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shard: Option<String>,
    /// False while it runs, and if it was cut short.
    pub complete: bool,
    /// Each engine's share.
    pub engines: BTreeMap<String, EngineSummary>,
    /// The known faults that no longer fail.
    pub fixed: Vec<Fixed>,
    /// What was reached.
    pub coverage: Coverage,
}

/// One engine's share of a run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct EngineSummary {
    /// Its version.
    pub version: String,
    /// The time that it spent answering.
    pub seconds: f64,
    /// What became of its cases.
    #[serde(flatten)]
    pub tally: Tally,
    /// The features that it lacks.
    pub missing: Vec<String>,
    /// Its version of Unicode, if that could be told.
    pub unicode: Option<String>,
    /// How many cases used each area of features.
    pub areas: BTreeMap<String, u64>,
    /// What an exhaustive run has covered, in words.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub covered: Vec<String>,
}

/// What became of some cases.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Tally {
    /// All of them: the sum of the next six.
    pub cases: u64,
    /// Answered right.
    pub passed: u64,
    /// Answered wrong.
    pub wrong: u64,
    /// Needing a feature that the engine lacks.
    pub unsupported: u64,
    /// Past the reference's budget, or passed over so as not to hang or kill the engine again.
    pub undecided: u64,
    /// Where the standard is in dispute.
    pub contested: u64,
    /// Explained by the engine's version of Unicode.
    pub skew: u64,
    /// Of the wrong ones, those that did not happen again, and so are no finding.
    pub unrepeated: u64,
    /// Of the wrong ones, those that the run ended before reducing.
    pub untriaged: u64,
    /// Not among the cases: those dropped to steer away from faults already seen.
    pub steered: u64,
}

impl Tally {
    /// Counts one case.
    pub fn count(&mut self, verdict: Verdict) {
        self.cases += 1;
        *match verdict {
            Verdict::Agrees => &mut self.passed,
            Verdict::Wrong(_) => &mut self.wrong,
            Verdict::Unsupported => &mut self.unsupported,
            Verdict::Undecided => &mut self.undecided,
            Verdict::Contested => &mut self.contested,
            Verdict::Skew => &mut self.skew,
        } += 1;
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.cases += other.cases;
        self.passed += other.passed;
        self.wrong += other.wrong;
        self.unsupported += other.unsupported;
        self.undecided += other.undecided;
        self.contested += other.contested;
        self.skew += other.skew;
        self.unrepeated += other.unrepeated;
        self.untriaged += other.untriaged;
        self.steered += other.steered;
    }
}

/// A known fault that no longer fails.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fixed {
    /// The engine.
    pub engine: String,
    /// Its id, if it has one.
    pub id: String,
    /// Its title, if it has one.
    pub title: String,
    /// Its case, as a line of JavaScript.
    pub case: String,
}

impl Fixed {
    pub(crate) fn of(record: &Record, engine: &str) -> Self {
        let text = |name: &str| record.fields.get::<Text>(name).ok().flatten().unwrap_or_default().to_string();
        Self { engine: engine.into(), id: text("id"), title: text("title"), case: record.case.to_string() }
    }
}

impl Summary {
    /// The format that this build writes.
    pub const FORMAT: u32 = 1;

    /// Adds another run or shard.
    pub fn merge(&mut self, other: &Self) {
        self.seconds += other.seconds;
        self.shard = None;
        self.complete &= other.complete;
        self.coverage.merge(&other.coverage);
        self.fixed.extend(other.fixed.iter().filter(|fixed| !self.fixed.contains(fixed)).cloned().collect::<Vec<_>>());
        for (name, theirs) in &other.engines {
            let Some(mine) = self.engines.get_mut(name) else {
                self.engines.insert(name.clone(), theirs.clone());
                continue;
            };
            if !mine.version.contains(&theirs.version) {
                mine.version = format!("{} and {}", mine.version, theirs.version);
            }
            mine.seconds += theirs.seconds;
            mine.tally.add(&theirs.tally);
            mine.covered.extend(theirs.covered.iter().cloned());
            theirs.areas.iter().for_each(|(area, cases)| *mine.areas.entry(area.clone()).or_default() += cases);
        }
    }
}
