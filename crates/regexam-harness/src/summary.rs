//! What a run did, as `summary.json` holds it.

use std::collections::{BTreeMap, BTreeSet};

use regexam_record::Record;
use regexam_syntax::Text;
use serde::{Deserialize, Serialize};

use crate::{Abilities, Concern, Coverage, Rewrites, Verdict};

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
    /// The features that were left out on request.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub without: Vec<String>,
    /// Of merged shards, those that were merged, each as `I/N`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub shards: Vec<String>,
    /// Which part of a campaign this is, as `I/N`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shard: Option<String>,
    /// False while it runs, and if it was cut short.
    pub complete: bool,
    /// Each engine's share.
    pub engines: BTreeMap<String, EngineSummary>,
    /// The known faults that no longer fail, or the faults of the older build that this one lacks.
    pub fixed: Vec<Fixed>,
    /// The known faults on which there was no verdict.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unchecked: Vec<Fixed>,
    /// What was wrong with the runs that were merged into this one. Their sum could hide it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub concerns_of_parts: Vec<Concern>,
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
    /// The extensions that it supports.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub extensions: Vec<String>,
    /// Whether it had to start again for each batch, since it cannot read requests as they come.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub starts_for_each_batch: bool,
    /// Its version of Unicode, if that could be told.
    pub unicode: Option<String>,
    /// How many cases used each area of features.
    pub areas: BTreeMap<String, u64>,
    /// What an exhaustive run has covered, in words.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub covered: Vec<String>,
    /// Of merged shards, those in which it took part.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub shards: Vec<String>,
    /// Whether it is a rewriter.
    #[serde(rename = "rewriter", skip_serializing_if = "std::ops::Not::not")]
    pub is_rewriter: bool,
    /// What it could do when its known faults were accepted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub baseline: Option<Abilities>,
    /// The older build that it was held against.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub against: Option<OlderBuild>,
}

/// The build that an engine was held against.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct OlderBuild {
    /// What selects it on the command line.
    pub command: String,
    /// Its version.
    pub version: String,
    /// How many cases it was given in full, to see what has been fixed.
    pub sampled: u64,
    /// Its deaths and hangs that no single case reproduced.
    pub deaths: u64,
    /// Its wrong answers that did not come again.
    pub unrepeated: u64,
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
    /// Of the wrong ones, those on which the older build was no better.
    pub wrong_before: u64,
    /// Of the undecided ones, those passed over because their fault hangs or kills the engine too often.
    pub steered: u64,
    /// The engine's deaths and hangs that no single case reproduced. They are not counted in `cases`.
    pub deaths: u64,
    /// The verdicts on a rewriter's rewrites. These count patterns, not cases.
    #[serde(skip_serializing_if = "Rewrites::is_empty")]
    pub rewrites: Rewrites,
}

impl Tally {
    /// How many cases got a verdict of right or wrong.
    pub fn checked(&self) -> u64 {
        self.passed + self.wrong
    }

    /// Gives a case that was counted as wrong another verdict.
    pub(crate) fn recount(&mut self, verdict: Verdict) {
        (self.cases, self.wrong) = (self.cases - 1, self.wrong - 1);
        self.count(verdict);
    }

    /// Counts one case.
    pub fn count(&mut self, verdict: Verdict) {
        self.cases += 1;
        self.wrong_before += u64::from(matches!(verdict, Verdict::WrongBefore(_)));
        *match verdict {
            Verdict::Agrees => &mut self.passed,
            Verdict::Wrong(_) | Verdict::WrongBefore(_) => &mut self.wrong,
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
        self.wrong_before += other.wrong_before;
        self.steered += other.steered;
        self.deaths += other.deaths;
        self.rewrites.add(&other.rewrites);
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

    /// What the generator aimed at, and what it left out.
    pub(crate) fn aim(&self) -> String {
        [std::slice::from_ref(&self.profile), &self.without].concat().join(" -")
    }

    /// The shards that an engine's figures come from. Older summaries list them only for the whole run.
    fn shards_of(&self, engine: &str) -> BTreeSet<String> {
        match self.engines.get(engine) {
            Some(engine) if engine.shards.is_empty() => self.shards.iter().chain(&self.shard).cloned().collect(),
            engine => engine.iter().flat_map(|engine| &engine.shards).cloned().collect(),
        }
    }

    /// The shards of an engine's campaigns that are not part of this run.
    pub fn missing_shards(&self, engine: &str) -> Vec<String> {
        let present = self.shards_of(engine);
        let counts: BTreeSet<u32> = present.iter().filter_map(|shard| shard.split_once('/')?.1.parse().ok()).collect();
        let all =
            counts.into_iter().flat_map(|count| (1..=count.min(10_000)).map(move |index| format!("{index}/{count}")));
        all.filter(|shard| !present.contains(shard)).collect()
    }

    /// Adds another run or shard.
    pub fn merge(&mut self, other: &Self) {
        self.concerns_of_parts = [self.concerns(), other.concerns()].concat();
        self.seconds += other.seconds;
        let names: Vec<String> = self.engines.keys().chain(other.engines.keys()).cloned().collect();
        let shards: Vec<_> = names.iter().map(|name| &self.shards_of(name) | &other.shards_of(name)).collect();
        self.shards.extend(self.shard.take().into_iter().chain(other.shard.clone()).chain(other.shards.clone()));
        self.shards.sort();
        self.shards.dedup();
        self.complete &= other.complete;
        self.coverage.merge(&other.coverage);
        for (mine, theirs) in [(&mut self.fixed, &other.fixed), (&mut self.unchecked, &other.unchecked)] {
            let is_listed = |fault: &Fixed| {
                mine.iter()
                    .any(|it| it == fault || (!it.id.is_empty() && (&it.engine, &it.id) == (&fault.engine, &fault.id)))
            };
            let more: Vec<Fixed> = theirs.iter().filter(|fault| !is_listed(fault)).cloned().collect();
            mine.extend(more);
        }
        for (name, theirs) in &other.engines {
            let Some(mine) = self.engines.get_mut(name) else {
                self.engines.insert(name.clone(), theirs.clone());
                continue;
            };
            if !mine.version.contains(&theirs.version) {
                mine.version = format!("{} and {}", mine.version, theirs.version);
            }
            mine.seconds += theirs.seconds;
            mine.starts_for_each_batch |= theirs.starts_for_each_batch;
            let more: Vec<String> =
                theirs.missing.iter().filter(|name| !mine.missing.contains(name)).cloned().collect();
            mine.missing.extend(more);
            mine.extensions.retain(|name| theirs.extensions.contains(name));
            mine.baseline = mine.baseline.take().or(theirs.baseline.clone());
            if let (Some(mine), Some(theirs)) = (&mut mine.against, &theirs.against) {
                mine.sampled += theirs.sampled;
                mine.deaths += theirs.deaths;
                mine.unrepeated += theirs.unrepeated;
            }
            mine.tally.add(&theirs.tally);
            mine.covered.extend(theirs.covered.iter().cloned());
            theirs.areas.iter().for_each(|(area, cases)| *mine.areas.entry(area.clone()).or_default() += cases);
        }
        for (name, shards) in names.into_iter().zip(shards) {
            self.engines.entry(name).or_default().shards = shards.into_iter().collect();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_engine_misses_its_own_shards() {
        let shard = |engine: &str, shard: &str| Summary {
            shard: Some(shard.into()),
            engines: [(engine.into(), EngineSummary::default())].into(),
            ..Summary::default()
        };
        let mut merged = shard("a", "1/2");
        assert_eq!(merged.missing_shards("a"), ["2/2"]);
        merged.merge(&shard("a", "2/2"));
        merged.merge(&shard("b", "1/2"));
        assert_eq!((merged.missing_shards("a"), merged.missing_shards("b")), (vec![], vec!["2/2".into()]));
    }
}
