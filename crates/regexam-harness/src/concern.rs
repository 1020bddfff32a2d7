//! What keeps a run from being green, beside its findings. All of it is read off the summary, so a
//! merged or reopened run has the same.

use std::mem::discriminant;

use serde::{Deserialize, Serialize};

use crate::{Abilities, EngineSummary, OlderBuild, Summary, Tally};

/// The fewest cases from which a share is steady enough to notice a moderate change in it.
const STEADY: u64 = 20_000;
/// The part of the baseline's share of checked cases that an engine must keep.
const KEPT: f64 = 0.8;
/// Deaths and unrepeated wrong answers may be this many times as frequent as before, plus this many more.
const UNSTEADIER: f64 = 3.0;
/// A further factor on an older build's rate, which is noisy: it comes from a few clusters in a sample.
const SPARSER: f64 = 3.0;

/// Something that is wrong with a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Concern {
    /// The engine. Empty if the run has none.
    pub engine: String,
    /// What is wrong.
    pub problem: Problem,
    /// True if the problem leaves the run without a verdict on the engine. False if it counts against the engine.
    #[serde(rename = "inconclusive")]
    pub is_inconclusive: bool,
    /// Whether the problem is in one of the merged runs, but does not show in their sum.
    #[serde(skip)]
    pub is_of_a_part: bool,
}

/// What is wrong with a run, on one engine.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Problem {
    /// No case got a verdict.
    NothingChecked,
    /// So many cases, more than half, were undecided.
    MostlyUndecided(u64),
    /// It lacks these features, which it had in its baseline.
    Lost(Vec<String>),
    /// It declines far more of its cases than in its baseline.
    Declines {
        /// The share that it declines.
        now: f64,
        /// The share that it declined in its baseline.
        before: f64,
    },
    /// The engine died or hung this many times, and no single case reproduces that.
    Deaths(u64),
    /// It gave so many wrong answers that did not come again.
    Unrepeated(u64),
    /// So many wrong answers that no fault explains were left unreduced.
    Untriaged(u64),
}

fn share(part: u64, tally: &Tally) -> f64 {
    part as f64 / tally.cases.max(1) as f64
}

fn has_come_to_decline(now: &Tally, baseline: &Abilities, aim: &str) -> bool {
    let before = &baseline.tally;
    let is_comparable = baseline.aim == aim && now.cases.min(before.cases) >= STEADY;
    let answered = |tally: &Tally| 1.0 - share(tally.unsupported, tally);
    let has_begun = answered(before) > 0.999 && answered(now) < 0.98;
    (answered(now) < 0.5 && answered(before) > 0.65)
        || (is_comparable && (has_begun || answered(now) < KEPT * answered(before)))
}

fn problems(engine: &EngineSummary, aim: &str) -> Vec<Problem> {
    let (tally, mut problems) = (&engine.tally, Vec::new());
    if tally.checked() == 0 {
        problems.push(Problem::NothingChecked);
    } else if 2 * tally.undecided > tally.cases {
        problems.push(Problem::MostlyUndecided(tally.undecided));
    }
    if let Some(baseline) = &engine.baseline {
        let features = engine.missing.iter().filter(|name| !baseline.missing.contains(name));
        let extensions = baseline.extensions.iter().filter(|name| !engine.extensions.contains(name));
        let lost: Vec<String> = features.chain(extensions).cloned().collect();
        problems.extend((!lost.is_empty()).then_some(Problem::Lost(lost)));
        let [now, before] = [tally, &baseline.tally].map(|tally| share(tally.unsupported, tally));
        problems.extend(has_come_to_decline(tally, baseline, aim).then_some(Problem::Declines { now, before }));
    }
    let is_as_before = |count: fn(&Tally) -> u64, of_old: fn(&OlderBuild) -> u64| {
        let accepted = engine.baseline.as_ref().map_or(0.0, |baseline| share(count(&baseline.tally), &baseline.tally));
        let of_old = engine.against.as_ref().map_or(0.0, |old| of_old(old) as f64 / old.sampled.max(1) as f64);
        let before = accepted.max(of_old * SPARSER);
        let allowed = if before > 0.0 { UNSTEADIER * (1.0 + before * tally.cases as f64) } else { 0.0 };
        count(tally) as f64 <= allowed
    };
    if !is_as_before(|tally| tally.deaths, |old| old.deaths) {
        problems.push(Problem::Deaths(tally.deaths));
    }
    if !is_as_before(|tally| tally.unrepeated, |old| old.unrepeated) {
        problems.push(Problem::Unrepeated(tally.unrepeated));
    }
    problems.extend((tally.untriaged > 0).then_some(Problem::Untriaged(tally.untriaged)));
    problems
}

impl Summary {
    /// All that is wrong with the run, beside its findings.
    pub fn concerns(&self) -> Vec<Concern> {
        if self.engines.is_empty() {
            return vec![Concern {
                engine: String::new(),
                problem: Problem::NothingChecked,
                is_inconclusive: true,
                is_of_a_part: false,
            }];
        }
        let of_engine = |(name, engine): (&String, &EngineSummary)| {
            let concern = |problem: Problem| {
                let is_inconclusive = match problem {
                    Problem::NothingChecked | Problem::MostlyUndecided(_) => true,
                    // None of these was confirmed on both builds, so it may be no regression.
                    Problem::Deaths(_) | Problem::Unrepeated(_) | Problem::Untriaged(_) => engine.against.is_some(),
                    _ => false,
                };
                Concern { engine: name.clone(), problem, is_inconclusive, is_of_a_part: false }
            };
            problems(engine, &self.aim()).into_iter().map(concern).collect::<Vec<_>>()
        };
        let mut concerns: Vec<Concern> = self.engines.iter().flat_map(of_engine).collect();
        for carried in &self.concerns_of_parts {
            let is_alike = |other: &Concern| {
                other.engine == carried.engine && discriminant(&other.problem) == discriminant(&carried.problem)
            };
            if !concerns.iter().any(is_alike) {
                concerns.push(Concern { is_of_a_part: true, ..carried.clone() });
            }
        }
        concerns
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_older_build_excuses_only_its_own_kind_and_rate_of_unsteadiness() {
        let with = |deaths, unrepeated| {
            let tally = Tally { cases: 1200, passed: 1200, deaths, unrepeated, ..Tally::default() };
            let against = Some(OlderBuild { sampled: 100, deaths: 1, ..OlderBuild::default() });
            problems(&EngineSummary { tally, against, ..EngineSummary::default() }, "")
        };
        assert_eq!(with(12, 0), []);
        assert_eq!(with(200, 0), [Problem::Deaths(200)]);
        assert_eq!(with(0, 1), [Problem::Unrepeated(1)]);
    }
}
