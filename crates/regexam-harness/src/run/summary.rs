//! What a run did, as `summary.json` holds it.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::{Abilities, Concern, ContestedChanges, Coverage, Tally};

/// A run, in figures.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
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
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub shards: BTreeSet<String>,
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
    /// The known faults of which a case is fixed, or now fails in another way.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub changed: Vec<Fixed>,
    /// What was wrong with the runs that were merged into this one. Their sum could hide it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub concerns_of_parts: Vec<Concern>,
    /// What was reached.
    pub coverage: Coverage,
}

/// One engine's share of a run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct EngineSummary {
    /// Its version.
    pub version: String,
    /// The time that it spent answering.
    pub seconds: f64,
    /// Where the rest of the time went.
    pub time: TimeSpent,
    /// How many of the plainest cases it got wrong, if that was too many to go on.
    #[serde(skip_serializing_if = "is_zero")]
    pub plainest_wrong: u64,
    /// How many cases a file of its answers left out.
    #[serde(skip_serializing_if = "is_zero")]
    pub unanswered: u64,
    /// What became of its cases.
    #[serde(flatten)]
    pub tally: Tally,
    /// The features that it lacks.
    pub missing: Vec<String>,
    /// The extensions that it supports.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub extensions: Vec<String>,
    /// The part of the job that it does, in the words of `regexam:only`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub only: Vec<String>,
    /// Whether it had to start again for each batch, since it cannot read requests as they come.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub starts_for_each_batch: bool,
    /// Its version of Unicode, if that could be told.
    pub unicode: Option<String>,
    /// The version of each of its Unicode tables.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub unicode_tables: BTreeMap<String, String>,
    /// How many cases used each area of features.
    pub areas: BTreeMap<String, u64>,
    /// What an exhaustive run has covered, in words.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub covered: Vec<String>,
    /// Of merged shards, those in which it took part.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub shards: BTreeSet<String>,
    /// Whether it is a rewriter.
    #[serde(rename = "rewriter", skip_serializing_if = "std::ops::Not::not")]
    pub is_rewriter: bool,
    /// What it could do when its known faults were accepted, or what its older build can.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub baseline: Option<Abilities>,
    /// The older build that it was held against.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub against: Option<OlderBuild>,
}

pub(super) const fn is_zero(count: &u64) -> bool {
    *count == 0
}

/// The seconds that the workers spent on one engine, added up.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct TimeSpent {
    /// On making cases and their right answers.
    pub generating: f64,
    /// On hangs, crashes and starting the engine again. This is a part of [`EngineSummary::seconds`].
    pub restarting: f64,
    /// On putting wrong answers down to faults that had been found.
    pub attributing: f64,
    /// On replaying known faults, and reducing the other wrong answers.
    pub triage: f64,
}

impl TimeSpent {
    pub(crate) fn add(&mut self, other: &Self) {
        self.generating += other.generating;
        self.restarting += other.restarting;
        self.attributing += other.attributing;
        self.triage += other.triage;
    }
}

/// The build that an engine was held against.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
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
    #[serde(rename = "unrepeated")]
    pub flaky: u64,
    /// The contested answers that have changed since.
    #[serde(skip_serializing_if = "ContestedChanges::is_empty")]
    pub contested_changes: ContestedChanges,
}

impl EngineSummary {
    /// What it could do in a run with this `aim`.
    pub(crate) fn abilities(&self, aim: &str) -> Abilities {
        let Self { missing, extensions, only, unicode_tables, tally, .. } = self.clone();
        Abilities { missing, extensions, only, unicode_tables, aim: aim.into(), tally }
    }

    fn add(&mut self, other: Self) {
        if !self.version.contains(&other.version) {
            self.version = format!("{} and {}", self.version, other.version);
        }
        self.seconds += other.seconds;
        self.time.add(&other.time);
        self.unanswered += other.unanswered;
        self.plainest_wrong = self.plainest_wrong.max(other.plainest_wrong);
        self.starts_for_each_batch |= other.starts_for_each_batch;
        for name in other.missing {
            if !self.missing.contains(&name) {
                self.missing.push(name);
            }
        }
        self.only.extend(Vec::from_iter(other.only.into_iter().filter(|word| !self.only.contains(word))));
        self.extensions.retain(|name| other.extensions.contains(name));
        self.baseline = self.baseline.take().or(other.baseline);
        if let (Some(own), Some(other)) = (&mut self.against, other.against) {
            own.sampled += other.sampled;
            own.deaths += other.deaths;
            own.flaky += other.flaky;
            own.contested_changes.add(other.contested_changes);
        }
        self.tally.add(&other.tally);
        self.covered.extend(other.covered);
        self.shards.extend(other.shards);
        for (area, cases) in other.areas {
            *self.areas.entry(area).or_default() += cases;
        }
    }
}

/// A known fault that no longer fails.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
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

impl Summary {
    /// The format that this build writes.
    pub const FORMAT: u32 = 1;
    /// The `profile` of a run on a fuzzer's artifacts.
    pub const ARTIFACTS: &str = "artifacts";
    /// The `profile` of a run on answers that an engine gave without regexam.
    pub const ANSWERS: &str = "answers";

    /// What the generator aimed at, and what it left out.
    pub(crate) fn aim(&self) -> String {
        [std::slice::from_ref(&self.profile), &self.without].concat().join(" -")
    }

    /// The shards of an engine's campaigns that are not part of this run.
    pub(crate) fn missing_shards(&self, engine: &str) -> Vec<String> {
        let present = &self.engines[engine].shards;
        let counts: BTreeSet<u32> = present.iter().filter_map(|shard| shard.split_once('/')?.1.parse().ok()).collect();
        let mut missing = Vec::new();
        for count in counts {
            let all = (1..=count.min(10_000)).map(|index| format!("{index}/{count}"));
            missing.extend(all.filter(|shard| !present.contains(shard)));
        }
        missing
    }

    /// The sum of several runs or shards.
    pub(crate) fn merge(parts: Vec<Self>) -> Self {
        let mut parts = parts.into_iter().map(Self::into_a_merge_of_one);
        let mut merged = parts.next().unwrap_or_default();
        for part in parts {
            merged.add(part);
        }
        merged
    }

    /// Lists its own shard among the merged ones, for each engine too. Older summaries list them only for the whole.
    fn into_a_merge_of_one(mut self) -> Self {
        self.shards.extend(self.shard.take());
        for engine in self.engines.values_mut().filter(|engine| engine.shards.is_empty()) {
            engine.shards.clone_from(&self.shards);
        }
        self
    }

    fn add(&mut self, other: Self) {
        self.concerns_of_parts = [self.concerns_of_engines(), other.concerns_of_engines()].concat();
        self.seconds += other.seconds;
        self.shards.extend(other.shards);
        self.complete &= other.complete;
        self.coverage.merge(&other.coverage);
        for (own, other) in
            [(&mut self.fixed, other.fixed), (&mut self.unchecked, other.unchecked), (&mut self.changed, other.changed)]
        {
            for fault in other {
                let has_its_id = |it: &Fixed| !it.id.is_empty() && it.id == fault.id && it.engine == fault.engine;
                if !own.contains(&fault) && !own.iter().any(has_its_id) {
                    own.push(fault);
                }
            }
        }
        for (name, engine) in other.engines {
            match self.engines.get_mut(&name) {
                Some(own) => own.add(engine),
                None => _ = self.engines.insert(name, engine),
            }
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
        let merged = Summary::merge(vec![shard("a", "1/2"), shard("a", "2/2"), shard("b", "1/2")]);
        assert_eq!((merged.missing_shards("a"), merged.missing_shards("b")), (vec![], vec!["2/2".into()]));
    }
}
