//! The Unicode side, swept whole: every case pair in each mode, and the edges of every property.

use regexam_record::{Call, Query};
use regexam_syntax::Text;
use regexam_syntax::unicode::{CaseFolding, Property};

use crate::alphabet::case_relatives;

/// What the sweep covers.
pub const DESCRIPTION: &str = "every character that has a case partner, as a literal, in a class, in a negated class and \
    under a backreference, against each of its relatives under i, iu and iv; every spelling of every property; \
    \\p and \\P on both sides of every edge of every property; every member of every property of strings";

/// The most calls in one query, so that none nears an engine's time limit.
const CALLS: usize = 256;

/// The parts of the sweep: a character or a property each.
#[derive(Clone, Debug)]
pub struct Sweep {
    cased: Vec<u32>,
}

impl Default for Sweep {
    fn default() -> Self {
        Self { cased: CaseFolding::Simple.cased().chain([0x130, 0x131]).collect() }
    }
}

impl Sweep {
    /// How many parts there are.
    pub fn parts(&self) -> usize {
        self.cased.len() + Property::all().len()
    }

    /// The queries of one part.
    pub fn queries(&self, part: usize) -> Vec<Query> {
        match self.cased.get(part) {
            Some(&c) => case_queries(c),
            None => Property::all().get(part - self.cased.len()).map(property_queries).unwrap_or_default(),
        }
    }
}

fn case_queries(c: u32) -> Vec<Query> {
    let text = Text::from_iter([c]);
    let mut queries = Vec::new();
    for flags in ["i", "iu", "iv"] {
        for (before, after, prefix) in [("", "", None), ("[", "]", None), ("[^", "]", None), ("^(", ")\\1", Some(c))] {
            let pattern = [&Text::from(before)[..], &text, &Text::from(after)].concat();
            let inputs = case_relatives(c).into_iter().map(|other| prefix.into_iter().chain([other]).collect::<Text>());
            queries.push(Query::new(pattern.into(), flags.into(), inputs.map(Call::exec).collect()));
        }
    }
    queries
}

fn property_queries(property: &Property) -> Vec<Query> {
    if property.is_disputed() {
        return Vec::new();
    }
    let is_alias = property.name() != property.canonical_name();
    let ranges = property.chars().ranges().iter().take(if is_alias { 1 } else { usize::MAX });
    let mut edges: Vec<u32> = ranges
        .flat_map(|range| {
            [range.first.saturating_sub(1), range.first, range.last, (range.last + 1).min(char::MAX.into())]
        })
        .collect();
    edges.dedup();
    let strings = property.strings().iter().map(|string| string.iter().copied().collect());
    let calls: Vec<Call> = edges.into_iter().map(|c| Text::from_iter([c])).chain(strings).map(Call::exec).collect();
    let (letters, flags) = if property.has_strings() { ("p", "v") } else { ("pP", "u") };
    let patterns = letters.chars().map(|letter| format!("^\\{letter}{{{}}}$", property.name()));
    patterns
        .flat_map(|pattern| {
            calls.chunks(CALLS).map(move |calls| Query::new(pattern.as_str().into(), flags.into(), calls.to_vec()))
        })
        .collect()
}
