//! What a run asks of the generator.

use std::str::FromStr;

use regexam_record::{Case, Restrictions};
use regexam_syntax::{Features, UnknownName};

/// What to generate.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Config {
    /// Where to aim.
    pub profile: Profile,
    /// Features that no case may have.
    pub without: Features,
    /// The part of the job that the engine does. Most samples then fit it: [`Sample::fitted_to`](crate::Sample::fitted_to) sees
    /// to the rest.
    pub only: Restrictions,
    /// Cases to mutate, beside generating from the grammar.
    pub seeds: Vec<Case>,
}

/// Where a run aims.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Profile {
    /// All of the aimed profiles, in turn.
    #[default]
    All,
    /// Priorities and captures: loops, groups, backreferences and lookarounds on a few letters.
    Backtracking,
    /// Classes, properties, case folding and surrogates.
    Unicode,
    /// Escapes in every spelling, and nearly valid patterns.
    Syntax,
    /// Shapes that optimizers special-case.
    Shapes,
    /// Sizes past thresholds.
    Sizes,
    /// The methods other than `exec`, and `lastIndex`.
    Methods,
    /// Patterns rewritten by laws that keep their meaning.
    Rewrites,
    /// Nothing in particular: deep derivations with every feature at once, and all rules equally likely.
    Deep,
    /// The baseline that the others are measured against: the bare grammar with equal weights, and
    /// inputs guessed from the pattern's characters.
    Uniform,
}

impl Profile {
    /// Every profile, with its name.
    pub const NAMED: &[(&str, Self)] = &[
        ("all", Self::All),
        ("backtracking", Self::Backtracking),
        ("unicode", Self::Unicode),
        ("syntax", Self::Syntax),
        ("shapes", Self::Shapes),
        ("sizes", Self::Sizes),
        ("methods", Self::Methods),
        ("rewrites", Self::Rewrites),
        ("deep", Self::Deep),
        ("uniform", Self::Uniform),
    ];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

impl FromStr for Profile {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        let known = Self::NAMED.iter().find(|(known, _)| *known == name).map(|&(_, profile)| profile);
        known.ok_or_else(|| UnknownName(Self::NAMED.iter().map(|&(name, _)| name).collect::<Vec<_>>().join(", ")))
    }
}
