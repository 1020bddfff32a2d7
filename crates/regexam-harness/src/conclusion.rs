//! Whether a command passes. Passing is a claim: the work that was asked for was done, enough of it got a verdict, and
//! nothing was wrong. [`conclude`] alone makes that claim, from the findings and the problems that are listed here.

use std::mem::discriminant;

use regexam_oracle::Target;
use serde::{Deserialize, Serialize};

use crate::{Abilities, EngineSummary, Provenance, Run, Summary, Tally};

/// The fewest cases from which a share is steady enough to notice a moderate change in it.
pub(crate) const STEADY: u64 = 20_000;
/// The part of the baseline's share of answered cases that an engine must keep.
const KEPT: f64 = 0.8;
/// An engine may give up on one case in so many, as one with a budget of steps does.
const CASES_FOR_EACH_GIVEN_UP: u64 = 100;
/// Flaky failures that the user has accepted may come this many times as often, plus this many more.
const ACCEPTED_FLAKES: f64 = 3.0;

/// How a command ends. Each is its exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Conclusion {
    /// The work was done, and nothing is wrong.
    Passed = 0,
    /// Something is held against an engine.
    Failed = 1,
    /// The command could not do its job.
    Inconclusive = 2,
}

/// The conclusion of a command that has so many `findings`. A finding stands, whatever else went undone.
pub fn conclude(findings: u64, concerns: &[Concern]) -> Conclusion {
    if findings > 0 {
        Conclusion::Failed
    } else if concerns.iter().any(|concern| concern.is_inconclusive) {
        Conclusion::Inconclusive
    } else if !concerns.is_empty() {
        Conclusion::Failed
    } else {
        Conclusion::Passed
    }
}

/// What keeps a command from passing, beside its findings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Problem {
    /// No case got a verdict.
    NothingChecked,
    /// So many of the plainest cases were wrong that no others were tried.
    PlainestWrong(u64),
    /// So many cases, more than half, were undecided.
    MostlyUndecided(u64),
    /// The engine itself answered `Undecided` to so many cases that the reference finds easy.
    GaveUp(u64),
    /// A signal or an error ended the run early.
    CutShort,
    /// A file of the engine's answers leaves out so many of the cases.
    Unanswered(u64),
    /// These shards are not among the merged runs.
    MissingShards(Vec<String>),
    /// The records passed, but were made with this command, which was not run.
    NotRun(String),
    /// So many rewrites have neither a proof nor a witness, and a proof was asked for.
    Unproved(u64),
    /// It lacks these, which its baseline or its older build had.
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
    #[serde(rename = "unrepeated")]
    Flaky(u64),
    /// So many wrong answers that no fault explains were left unreduced.
    Untriaged(u64),
    /// So many cases seemed to hang, and the run ended before it could make sure.
    Unconfirmed(u64),
}

/// A problem, and whose it is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Concern {
    /// The engine. Empty for a problem of the whole command.
    pub engine: String,
    /// What is wrong.
    pub problem: Problem,
    /// True if the problem leaves the engine without a verdict. False if it counts against the engine.
    #[serde(rename = "inconclusive")]
    pub is_inconclusive: bool,
    /// Whether the problem is in one of the merged runs, but does not show in their sum.
    #[serde(skip)]
    pub is_of_a_part: bool,
}

impl Concern {
    /// A problem of `engine`, which may be held against an older build.
    pub fn new(engine: &str, problem: Problem, has_an_older_build: bool) -> Self {
        use Problem::*;
        let is_inconclusive = match problem {
            NothingChecked | MostlyUndecided(_) | GaveUp(_) | Unanswered(_) => true,
            CutShort | MissingShards(_) | NotRun(_) | Unproved(_) | Unconfirmed(_) => true,
            Lost(_) | Declines { .. } | PlainestWrong(_) => false,
            // None of these could be put to the older build, so it may be no regression.
            Deaths(_) | Flaky(_) | Untriaged(_) => has_an_older_build,
        };
        Self { engine: engine.into(), problem, is_inconclusive, is_of_a_part: false }
    }
}

impl Tally {
    /// The problems that these counts show, in any command. `accepted` has the flaky failures that the user accepts.
    pub fn problems(&self, accepted: &Self) -> Vec<Problem> {
        let mut problems = Vec::new();
        if self.checked() == 0 {
            problems.push(Problem::NothingChecked);
        } else if self.given_up() * CASES_FOR_EACH_GIVEN_UP > self.cases {
            problems.push(Problem::GaveUp(self.given_up()));
        }
        let allowed = |before: u64| match before {
            0 => 0.0,
            _ => ACCEPTED_FLAKES * (1.0 + accepted.share(before) * self.cases as f64),
        };
        if self.deaths as f64 > allowed(accepted.deaths) {
            problems.push(Problem::Deaths(self.deaths));
        }
        if self.flaky as f64 > allowed(accepted.flaky) {
            problems.push(Problem::Flaky(self.flaky));
        }
        if self.untriaged > 0 {
            problems.push(Problem::Untriaged(self.untriaged));
        } else if self.unconfirmed > 0 {
            problems.push(Problem::Unconfirmed(self.unconfirmed));
        }
        problems
    }
}

/// The concerns of a command that ran stored cases on `target`. `source` is how they name it, if the user did not.
pub fn concerns_of_a_replay(target: &Target, tally: &Tally, source: Option<&Provenance>) -> Vec<Concern> {
    let mut problems = tally.problems(&Tally::default());
    // The user asked nothing of an engine that had no cases.
    if tally.cases == 0 {
        problems.retain(|problem| *problem != Problem::NothingChecked);
    }
    if let Some(command) = source.and_then(|source| source.command.as_deref())
        && tally.failed() == 0
    {
        problems.push(Problem::NotRun(command.into()));
    }
    problems.into_iter().map(|problem| Concern::new(target.name(), problem, target.against.is_some())).collect()
}

impl Run {
    /// Whether it passes.
    pub fn conclusion(&self) -> Conclusion {
        conclude(self.new_findings() as u64, &self.summary.concerns())
    }
}

impl Summary {
    /// All that is wrong with the run, beside its findings. It is read off the summary, so that a merged or reopened
    /// run has the same.
    pub fn concerns(&self) -> Vec<Concern> {
        let mut concerns = self.concerns_of_engines();
        for (name, engine) in &self.engines {
            // One shard is all that a run of that shard was asked for.
            let missing = if self.shard.is_some() { Vec::new() } else { self.missing_shards(name) };
            if !missing.is_empty() {
                concerns.push(Concern::new(name, Problem::MissingShards(missing), engine.against.is_some()));
            }
        }
        if !self.complete {
            concerns.push(Concern::new("", Problem::CutShort, false));
        }
        concerns
    }

    /// The concerns that merging with more runs does not settle.
    pub(crate) fn concerns_of_engines(&self) -> Vec<Concern> {
        let mut concerns = Vec::new();
        if self.engines.is_empty() {
            concerns.push(Concern::new("", Problem::NothingChecked, false));
        }
        for (name, engine) in &self.engines {
            let problems = problems_of_a_campaign(engine, &self.aim()).into_iter();
            concerns.extend(problems.map(|problem| Concern::new(name, problem, engine.against.is_some())));
        }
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

fn problems_of_a_campaign(engine: &EngineSummary, aim: &str) -> Vec<Problem> {
    let tally = &engine.tally;
    let mut problems = tally.problems(&engine.baseline.as_ref().map(|baseline| baseline.tally).unwrap_or_default());
    if engine.unanswered > 0 {
        problems.push(Problem::Unanswered(engine.unanswered));
    }
    if engine.plainest_wrong > 0 {
        problems.push(Problem::PlainestWrong(engine.plainest_wrong));
    }
    if tally.checked() > 0 && 2 * tally.undecided > tally.cases {
        problems.push(Problem::MostlyUndecided(tally.undecided));
    }
    let Some(baseline) = &engine.baseline else { return problems };
    let lost = engine.abilities(aim).lost_since(baseline);
    if !lost.is_empty() {
        problems.push(Problem::Lost(lost));
    }
    if has_come_to_decline(tally, baseline, aim) {
        let [now, before] = [tally, &baseline.tally].map(|tally| tally.share(tally.unsupported));
        problems.push(Problem::Declines { now, before });
    }
    problems
}

pub(crate) fn has_come_to_decline(now: &Tally, baseline: &Abilities, aim: &str) -> bool {
    let before = &baseline.tally;
    let [answered_now, answered_before] = [now, before].map(|tally| 1.0 - tally.share(tally.unsupported));
    if before.cases > 0 && answered_now < 0.5 && answered_before > 0.65 {
        return true;
    }
    let is_comparable = baseline.aim == aim && now.cases.min(before.cases) >= STEADY;
    let has_begun = answered_before > 0.999 && answered_now < 0.98;
    is_comparable && (has_begun || answered_now < KEPT * answered_before)
}

#[cfg(test)]
mod tests {
    use regexam_oracle::{Excuse, Verdict};

    use super::*;

    fn tally(right: u64, excuse: Excuse, excused: u64) -> Tally {
        let mut tally = Tally::default();
        tally.count(Verdict::Right, right);
        tally.count(Verdict::Excused(excuse), excused);
        tally
    }

    fn summary(tally: Tally) -> Summary {
        let engines = [("e".into(), EngineSummary { tally, ..EngineSummary::default() })].into();
        Summary { complete: true, engines, ..Summary::default() }
    }

    fn problems(summary: &Summary) -> Vec<Problem> {
        summary.concerns().into_iter().map(|concern| concern.problem).collect()
    }

    #[test]
    fn a_finding_comes_first_and_then_work_that_was_not_done() {
        let [lost, cut_short] = [Problem::Lost(Vec::new()), Problem::CutShort].map(|it| Concern::new("e", it, false));
        assert_eq!(conclude(0, &[]), Conclusion::Passed);
        assert_eq!(conclude(0, std::slice::from_ref(&lost)), Conclusion::Failed);
        assert_eq!(conclude(0, &[lost, cut_short.clone()]), Conclusion::Inconclusive);
        assert_eq!(conclude(1, &[cut_short]), Conclusion::Failed);
    }

    #[test]
    fn enough_cases_must_get_a_verdict() {
        for (right, excuse, excused, expected) in [
            (0, Excuse::Declined, 9, vec![Problem::NothingChecked]),
            (1, Excuse::Declined, 9, vec![]),
            (0, Excuse::Contested, 9, vec![]),
            (990, Excuse::GaveUp, 10, vec![]),
            (980, Excuse::GaveUp, 20, vec![Problem::GaveUp(20)]),
            (600, Excuse::Skipped, 400, vec![]),
            (400, Excuse::Skipped, 600, vec![Problem::MostlyUndecided(600)]),
        ] {
            assert_eq!(problems(&summary(tally(right, excuse, excused))), expected, "{excuse:?}");
        }
    }

    #[test]
    fn a_hang_that_is_only_suspected_is_neither_held_against_the_engine_nor_passed_over() {
        let summary = summary(Tally { unconfirmed: 1, ..tally(1000, Excuse::TooCostly, 1) });
        assert_eq!(conclude(0, &summary.concerns()), Conclusion::Inconclusive);
    }

    #[test]
    fn a_shard_passes_alone_and_a_merge_needs_them_all() {
        let shard = |shard: &str| Summary { shard: Some(shard.into()), ..summary(tally(1, Excuse::Declined, 0)) };
        assert_eq!(problems(&shard("1/3")), []);
        let mut merged = Summary::merge(vec![shard("1/3"), shard("3/3")]);
        assert_eq!(problems(&merged), [Problem::MissingShards(vec!["2/3".into()])]);
        merged = Summary::merge(vec![merged, shard("2/3")]);
        assert_eq!(problems(&merged), []);
        merged = Summary::merge(vec![merged, Summary { complete: false, ..shard("2/3") }]);
        assert_eq!(problems(&merged), [Problem::CutShort]);
    }

    #[test]
    fn only_accepted_flakiness_passes_and_only_of_its_own_kind() {
        let accepted = Tally { cases: 1000, deaths: 1, ..Tally::default() };
        let with = |deaths, flaky| Tally { deaths, flaky, ..tally(2000, Excuse::Declined, 0) }.problems(&accepted);
        assert_eq!(with(9, 0), []);
        assert_eq!(with(10, 0), [Problem::Deaths(10)]);
        assert_eq!(with(0, 1), [Problem::Flaky(1)]);
    }
}
