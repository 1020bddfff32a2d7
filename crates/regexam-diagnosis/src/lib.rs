//! An internal part of regexam, with no stable API: use the `regexam` crate instead.
//!
//! What a faulty engine does in place of the standard, found by experiment.
//!
//! A hypothesis is a classic [`Departure`] from the rules, or a small [`Edit`] of the regex. The
//! diagnosis is the simplest one that predicts the engine's answer on every input tried.

mod edits;
mod experiment;
mod probes;

use std::fmt;

use regexam_record::{Call, Case, Op};
use regexam_syntax::Text;
use serde::{Deserialize, Serialize};

pub use experiment::{Ask, diagnose, predicts};
pub use regexam_departures::{Departure, Section};

/// What an engine behaves as if it did. It displays as a sentence.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Diagnosis {
    /// It breaks one rule.
    Departure(Departure),
    /// It takes the regex for another.
    Edit(Edit),
}

/// A regex, and the one that the engine takes it for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Edit {
    /// The regex of the case.
    pub written: Source,
    /// The regex whose right answers the engine gives.
    pub acts_as: Source,
    /// The method that shows it.
    pub op: Op,
}

/// The arguments of `new RegExp`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Source {
    /// The pattern.
    pub pattern: Text,
    /// The flags.
    pub flags: Text,
}

impl Source {
    fn of(case: &Case) -> Self {
        Self { pattern: case.pattern.clone(), flags: case.flags.clone() }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Case::new(self.pattern.clone(), self.flags.clone(), Call::default()).regex_to_javascript())
    }
}

impl Diagnosis {
    /// The departure, which names the section that is broken. An edit has none.
    pub fn departure(&self) -> Option<Departure> {
        if let Self::Departure(departure) = self { Some(*departure) } else { None }
    }
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Departure(departure) => {
                write!(f, "The engine acts as if {departure}. In the standard, see {}.", departure.section().name)
            }
            Self::Edit(Edit { written, acts_as, op: Op::Exec }) => write!(f, "`{written}` acts as `{acts_as}`."),
            Self::Edit(Edit { written, acts_as, op }) => {
                write!(f, "In {}, `{written}` acts as `{acts_as}`.", op.name())
            }
        }
    }
}

regexam_syntax::hide_comparisons_from_the_fuzzer!();
