//! Answers that differ from the older build's where the standard leaves doubt. They fail no run, but users will notice.

use regexam_oracle::CaseResult;
use regexam_record::Case;
use serde::{Deserialize, Serialize};

/// How many are kept to be shown.
const SHOWN: usize = 3;

/// How many contested answers have changed, and the shortest of their cases.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ContestedChanges {
    /// All of them.
    pub count: u64,
    /// The shortest.
    pub examples: Vec<ContestedChange>,
}

/// One of them, as text.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ContestedChange {
    /// A line of JavaScript.
    pub case: String,
    /// The older build's answer.
    pub before: String,
    /// The new build's.
    pub now: String,
}

impl ContestedChanges {
    pub(crate) fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub(crate) fn note(&mut self, case: Case, result: &CaseResult) {
        let before = result.got_before.as_ref().map(ToString::to_string).unwrap_or_default();
        let change = ContestedChange { case: case.to_string(), before, now: result.got.outcome.to_string() };
        self.add(Self { count: 1, examples: vec![change] });
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.count += other.count;
        self.examples.extend(other.examples);
        self.examples.sort_by(|one, other| (one.case.len(), one).cmp(&(other.case.len(), other)));
        self.examples.dedup();
        self.examples.truncate(SHOWN);
    }
}
