//! What a run reached: grammar rules, semantic rules by direction, pairs of features, and the generator's dimensions.

use std::collections::{BTreeMap, BTreeSet};

use regexam_gen::GrammarCounts;
use regexam_gen::dimensions::{Dimension, Reached};
use regexam_semantics::{Rule, RuleCounts};
use regexam_syntax::ast::Direction;
use regexam_syntax::{Feature, Features};
use serde::{Deserialize, Serialize};

/// The features whose pairs are counted.
const PAIRED: Features = {
    use Feature::*;
    Features::of(&[
        Backreference,
        NamedBackreference,
        SelfReference,
        ForwardReference,
        Capture,
        NamedGroup,
        DuplicateName,
        Modifiers,
        Alternation,
        Lookahead,
        Lookbehind,
        NegativeLookaround,
        Quantifier,
        Lazy,
        Count,
        NullableLoop,
        CaptureInLoop,
        StartAnchor,
        EndAnchor,
        WordBoundary,
        Dot,
        Class,
        NegatedClass,
        Range,
        NestedClass,
        Intersection,
        Subtraction,
        ClassStrings,
        ClassEscape,
        Property,
        Escape,
        SurrogatePair,
        LoneSurrogate,
        OddCase,
        LineTerminator,
        AnnexB,
        Method,
        LastIndex,
        FlagD,
        FlagG,
        FlagI,
        FlagM,
        FlagS,
        FlagY,
        FlagU,
        FlagV,
    ])
};

/// The coverage of a run, as `summary.json` holds it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Coverage {
    /// How often each grammar rule was used.
    pub grammar: BTreeMap<String, u64>,
    /// How often each semantic rule was applied, as `Rule forward` and `Rule backward`.
    pub rules: BTreeMap<String, u64>,
    /// How many pairs of features can meet in one case.
    pub pairs: usize,
    /// Those that never did, as `one + other`.
    pub unreached_pairs: BTreeSet<String>,
    /// For each [`Dimension`] by its name, the values that no case had.
    pub unreached: BTreeMap<String, BTreeSet<String>>,
}

/// How much of one measure was reached.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Reach {
    /// What is counted.
    pub what: &'static str,
    /// How many were reached.
    pub reached: usize,
    /// How many there are.
    pub total: usize,
    /// The names of the others.
    pub missed: Vec<String>,
}

impl Coverage {
    /// The measures that the run has.
    pub fn reach(&self) -> Vec<Reach> {
        let of = |what, total: usize, missed: Vec<String>| Reach {
            what,
            reached: total.saturating_sub(missed.len()),
            total,
            missed,
        };
        let unused = |counts: &BTreeMap<String, u64>| {
            counts.iter().filter(|(_, count)| **count == 0).map(|(name, _)| name.clone()).collect()
        };
        let measures = [
            of("grammar rules", self.grammar.len(), unused(&self.grammar)),
            of("semantic rules by direction", self.rules.len(), unused(&self.rules)),
            of("feature pairs", self.pairs, self.unreached_pairs.iter().cloned().collect()),
        ];
        let of_dimension = |dimension: Dimension| {
            let missed = self.unreached.get(dimension.name())?;
            Some(of(dimension.name(), dimension.size(), missed.iter().cloned().collect()))
        };
        measures
            .into_iter()
            .chain(Dimension::ALL.into_iter().filter_map(of_dimension))
            .filter(|measure| measure.total > 0)
            .collect()
    }

    /// Adds what another run reached.
    pub fn merge(&mut self, other: &Self) {
        for (mine, theirs) in [(&mut self.grammar, &other.grammar), (&mut self.rules, &other.rules)] {
            theirs.iter().for_each(|(name, count)| *mine.entry(name.clone()).or_default() += count);
        }
        for (name, theirs) in &other.unreached {
            self.unreached.entry(name.clone()).or_insert_with(|| theirs.clone()).retain(|it| theirs.contains(it));
        }
        if self.pairs == 0 {
            (self.pairs, self.unreached_pairs) = (other.pairs, other.unreached_pairs.clone());
        } else if other.pairs != 0 {
            self.unreached_pairs.retain(|pair| other.unreached_pairs.contains(pair));
        }
    }
}

/// Coverage while it is being counted.
#[derive(Clone)]
pub(crate) struct Counters {
    pub grammar: GrammarCounts,
    pub rules: RuleCounts,
    pub reach: Reached,
    /// For each feature, the features that have occurred in a case with it.
    met: Vec<Features>,
}

impl Default for Counters {
    fn default() -> Self {
        Self {
            grammar: GrammarCounts::default(),
            rules: RuleCounts::default(),
            reach: Reached::default(),
            met: vec![Features::NONE; Feature::ALL.len()],
        }
    }
}

impl Counters {
    pub fn meet(&mut self, features: Features) {
        (features & PAIRED).iter().for_each(|feature| self.met[feature as usize] |= features);
    }

    pub fn add(&mut self, other: &Self) {
        self.grammar += &other.grammar;
        self.rules += &other.rules;
        self.reach.add(&other.reach);
        self.met.iter_mut().zip(&other.met).for_each(|(mine, theirs)| *mine |= *theirs);
    }

    pub fn to_coverage(&self, with_seeds: bool) -> Coverage {
        let mut coverage = Coverage::default();
        if self.grammar.iter(with_seeds).any(|(_, count)| count > 0) {
            coverage.grammar = self.grammar.iter(with_seeds).map(|(name, count)| (name.into(), count)).collect();
        }
        for (direction, word) in [(Direction::Forward, "forward"), (Direction::Backward, "backward")] {
            let rules = Rule::ALL.into_iter().filter(|rule| rule.applies(direction));
            coverage
                .rules
                .extend(rules.map(|rule| (format!("{} {word}", rule.name()), self.rules.get(rule, direction))));
        }
        for dimension in Dimension::ALL {
            coverage.unreached.insert(dimension.name().into(), self.reach.missed(dimension).collect());
        }
        let modes = Features::of(&[Feature::LegacyMode, Feature::FlagU, Feature::FlagV]);
        for (one, other) in
            PAIRED.iter().flat_map(|one| PAIRED.iter().filter(move |&other| one < other).map(move |other| (one, other)))
        {
            let both = one.implied() | other.implied();
            if (both & modes).len() > 1 || both.has_all(Features::of(&[Feature::LegacyMode, Feature::UnicodeMode])) {
                continue;
            }
            coverage.pairs += 1;
            if !self.met[one as usize].has(other) {
                coverage.unreached_pairs.insert(format!("{} + {}", one.name(), other.name()));
            }
        }
        coverage
    }
}
