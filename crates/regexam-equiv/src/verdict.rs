//! What can be said of two regexes.

use std::fmt;

use regexam_record::{Answer, Case};
use regexam_syntax::Text;
use regexam_syntax::ast::Direction;

/// Whether one regex can replace another.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// It can, on every input.
    Equivalent(Cover),
    /// It cannot, as the reference has confirmed.
    Different(Box<Difference>),
    /// Neither was shown.
    Unknown(Obstacle),
}

impl Verdict {
    /// Its name in JSON.
    pub const fn name(&self) -> &'static str {
        match self {
            Self::Equivalent(_) => "equivalent",
            Self::Different(_) => "different",
            Self::Unknown(_) => "unknown",
        }
    }

    /// The difference, if that is the verdict.
    pub fn difference(&self) -> Option<&Difference> {
        if let Self::Different(difference) = self { Some(difference) } else { None }
    }
}

impl From<Difference> for Verdict {
    fn from(difference: Difference) -> Self {
        Self::Different(difference.into())
    }
}

impl From<Obstacle> for Verdict {
    fn from(obstacle: Obstacle) -> Self {
        Self::Unknown(obstacle)
    }
}

/// Where an equivalence was shown to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cover {
    /// In every context that reads in a direction of the scope, and leaves their flags as they are.
    Contexts,
    /// In those contexts that have no backreference to a group of the two. Deciding the others cost too much, or
    /// the groups are compared under a map.
    ContextsWithoutBackreferences,
    /// As whole regexes, under every method and from every `lastIndex` that is not contested.
    Methods,
    /// As whole regexes, under `exec` from the start, and from every `lastIndex` if both use it.
    Exec,
}

impl Cover {
    /// Its name in JSON.
    pub const fn name(self) -> &'static str {
        ["contexts", "contexts-without-backreferences", "methods", "exec"][self as usize]
    }
}

/// Proof that two regexes differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// The direction in which the context reads them.
    pub direction: Direction,
    /// The two, in one context, on one input.
    pub witness: [Case; 2],
    /// What each gives.
    pub answers: [Answer; 2],
}

/// Why there is no proof either way.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// One has a backreference, or an escape that a context could turn into one.
    Backreference,
    /// The decision exceeded its budget.
    Budget,
    /// The decision found a difference, and the reference did not confirm it within its own budget.
    Unconfirmed,
    /// Their leaves differ on this input, though no context was found that shows it. That happens
    /// when they differ only in where a lower-priority leaf captured the same text, or in an empty capture
    /// against an unset one.
    Unobservable(Text),
    /// `exec` agrees, and whether the other methods do was not settled.
    OtherMethods,
    /// Their groups differ in number or name, though no witness shows it.
    OtherGroups,
    /// Only one has `y`, or `u` or `v`, and a context may enter them at different positions.
    OtherFlags,
}

impl Obstacle {
    /// Its name in JSON.
    pub const fn name(&self) -> &'static str {
        match self {
            Self::Backreference => "backreference",
            Self::Budget => "budget",
            Self::Unconfirmed => "unconfirmed",
            Self::Unobservable(_) => "unobservable",
            Self::OtherMethods => "other-methods",
            Self::OtherGroups => "other-groups",
            Self::OtherFlags => "other-flags",
        }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Backreference => {
                f.write_str("A regex with a backreference, or with an escape that could become one, cannot be decided.")
            }
            Self::Budget => f.write_str("Deciding it would take more states than the budget allows."),
            Self::Unconfirmed => f.write_str("They seem to differ, but the reference could not confirm a witness."),
            Self::Unobservable(input) => write!(
                f,
                "On {input:?} their leaves differ, so the paper's definition tells them apart, but no context was found in which exec does."
            ),
            Self::OtherGroups => f.write_str("Their groups differ, though no result was found that shows it."),
            Self::OtherFlags => {
                f.write_str("Their flags may make a context enter them at different positions. Try --observational.")
            }
            Self::OtherMethods => f.write_str("They agree under exec, but were not shown to under every method."),
        }
    }
}
