//! Counts of verdicts.

use std::collections::BTreeMap;

use regexam_oracle::{Category, Excuse, Rewrites, Verdict};
use serde::{Deserialize, Serialize};

/// What became of some cases.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Tally {
    /// All of them: the sum of the next six.
    pub cases: u64,
    /// Answered right.
    pub passed: u64,
    /// Answered wrong.
    pub wrong: u64,
    /// See [`Category`] for this and the next three.
    pub unsupported: u64,
    #[expect(missing_docs, reason = "see above")]
    pub undecided: u64,
    #[expect(missing_docs, reason = "see above")]
    pub contested: u64,
    #[expect(missing_docs, reason = "see above")]
    pub skew: u64,
    /// Of the wrong ones, those that did not happen again, and so are no finding.
    #[serde(rename = "unrepeated")]
    pub flaky: u64,
    /// Of the wrong ones, those that the run ended before reducing.
    pub untriaged: u64,
    /// Of the wrong ones, those on which the older build was no better.
    pub wrong_before: u64,
    /// Of the undecided ones, those skipped so as not to hang or kill the engine again.
    #[serde(rename = "steered")]
    pub skipped: u64,
    /// Of the undecided ones, those that seemed to hang, and that the run ended before trying under the full limits.
    #[serde(skip_serializing_if = "super::summary::is_zero")]
    pub unconfirmed: u64,
    /// The engine's deaths and hangs that no single case reproduced. They are not counted in `cases`.
    pub deaths: u64,
    /// The excused cases, by excuse.
    #[serde(skip_serializing_if = "ExcuseCounts::is_empty")]
    pub(crate) excuses: ExcuseCounts,
    /// The verdicts on a rewriter's rewrites. These count patterns, not cases.
    #[serde(skip_serializing_if = "Rewrites::is_empty")]
    pub rewrites: Rewrites,
}

impl Tally {
    /// How many cases had their answer judged: right, wrong, or right by another reading.
    pub fn checked(&self) -> u64 {
        self.passed + self.wrong + self.contested + self.skew
    }

    /// How many are held against the engine.
    pub fn failed(&self) -> u64 {
        self.wrong - self.wrong_before
    }

    /// The excuses that applied, each with its count.
    pub fn excuses(&self) -> impl Iterator<Item = (Excuse, u64)> {
        Excuse::all().zip(self.excuses.0).filter(|&(_, count)| count > 0)
    }

    pub(crate) fn given_up(&self) -> u64 {
        self.excuses.0[Excuse::GaveUp as usize]
    }

    /// `part` as a share of the cases.
    pub fn share(&self, part: u64) -> f64 {
        part as f64 / self.cases.max(1) as f64
    }

    /// Counts so many cases with one verdict.
    pub fn count(&mut self, verdict: Verdict, cases: u64) {
        self.cases += cases;
        match verdict {
            Verdict::Right => self.passed += cases,
            Verdict::Wrong(_) => self.wrong += cases,
            Verdict::WrongBefore(_) => {
                self.wrong += cases;
                self.wrong_before += cases;
            }
            Verdict::Excused(excuse) => {
                self.excuses.0[excuse as usize] += cases;
                self.skipped = self.excuses.0[Excuse::Skipped as usize];
                match excuse.category() {
                    Category::Unsupported => self.unsupported += cases,
                    Category::Undecided => self.undecided += cases,
                    Category::Contested => self.contested += cases,
                    Category::Skew => self.skew += cases,
                }
            }
        }
    }

    /// Gives another verdict to a case that was counted as wrong. The cases of known faults and probes never were.
    pub(crate) fn recount(&mut self, verdict: Verdict) {
        if self.failed() > 0 {
            self.cases -= 1;
            self.wrong -= 1;
            self.count(verdict, 1);
        }
    }

    /// Adds other counts.
    pub fn add(&mut self, other: &Self) {
        self.cases += other.cases;
        self.passed += other.passed;
        self.wrong += other.wrong;
        self.unsupported += other.unsupported;
        self.undecided += other.undecided;
        self.contested += other.contested;
        self.skew += other.skew;
        self.flaky += other.flaky;
        self.untriaged += other.untriaged;
        self.wrong_before += other.wrong_before;
        self.skipped += other.skipped;
        self.unconfirmed += other.unconfirmed;
        self.deaths += other.deaths;
        for (own, count) in self.excuses.0.iter_mut().zip(other.excuses.0) {
            *own += count;
        }
        self.rewrites.add(&other.rewrites);
    }
}

/// A count for each excuse. It is stored as an object with the excuses' names as keys.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "BTreeMap<String, u64>", into = "BTreeMap<String, u64>")]
pub(crate) struct ExcuseCounts([u64; Excuse::COUNT]);

impl ExcuseCounts {
    fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

impl From<BTreeMap<String, u64>> for ExcuseCounts {
    fn from(named: BTreeMap<String, u64>) -> Self {
        let mut counts = Self::default();
        for excuse in Excuse::all() {
            counts.0[excuse as usize] = named.get(excuse.name()).copied().unwrap_or(0);
        }
        counts
    }
}

impl From<ExcuseCounts> for BTreeMap<String, u64> {
    fn from(counts: ExcuseCounts) -> Self {
        let applied = Excuse::all().zip(counts.0).filter(|&(_, count)| count > 0);
        applied.map(|(excuse, count)| (excuse.name().into(), count)).collect()
    }
}
