//! The search for an input on which two regexes part ways.

use std::ops::ControlFlow;

use regexam_gen::{Choices, Inputs};
use regexam_semantics::{Leaf, Reference, Start};
use regexam_syntax::ast::{Anchor, Direction};
use regexam_syntax::hir::Node;
use regexam_syntax::text::splits_pair;
use regexam_syntax::{Span, Text};

use crate::{Difference, Scope, Side, alphabet, witness};

/// The step budget for one tree.
const TREE_BUDGET: u32 = 100_000;
/// The fixed cost of one tree, in steps.
const TREE_OVERHEAD: u64 = 12;
/// The search enumerates no longer strings than this, however small the alphabet.
pub(crate) const MAX_LENGTH: usize = 24;

/// What was searched.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Bound {
    /// One character from each class of characters that the patterns cannot tell apart.
    pub alphabet: Vec<u32>,
    /// Every string over the alphabet of up to this length was tried.
    pub length: usize,
    /// How many inputs were tried that were derived from the patterns.
    pub derived: u64,
    /// How many times the reference exceeded its budget, which leaves an input unchecked.
    pub undecided: u64,
}

/// What a search found.
pub(crate) struct Searched {
    pub difference: Option<Difference>,
    /// An input on which the leaves differ, though no context was found that shows it.
    pub unobservable: Option<Text>,
    pub bound: Bound,
}

/// Searches for a context and an input on which the two give different results, for about `effort` steps.
pub(crate) fn search(sides: [&Side; 2], scope: Scope, effort: u64) -> Searched {
    let mut search = Search::new(sides, scope, TREE_BUDGET);
    search.bound.alphabet = alphabet::cut(sides);
    let difference = search.run(effort).break_value();
    let unobservable = if difference.is_some() { None } else { search.unobservable };
    Searched { unobservable, difference, bound: search.bound }
}

/// Searches only for a context, at a start where the leaves are already known to differ.
pub(crate) fn from_start(sides: [&Side; 2], start: witness::Start) -> Option<Difference> {
    Search::new(sides, start.direction.into(), 20 * TREE_BUDGET).try_start(start).break_value()
}

struct Search<'s> {
    sides: [&'s Side; 2],
    scope: Scope,
    reference: Reference,
    spent: u64,
    unobservable: Option<Text>,
    bound: Bound,
    leaves: [Vec<Leaf>; 2],
}

impl<'s> Search<'s> {
    fn new(sides: [&'s Side; 2], scope: Scope, tree_budget: u32) -> Self {
        let (bound, leaves) = Default::default();
        Self {
            sides,
            scope,
            reference: Reference::with_budget(tree_budget),
            spent: 0,
            unobservable: None,
            bound,
            leaves,
        }
    }

    fn run(&mut self, effort: u64) -> ControlFlow<Difference> {
        let alphabet = self.bound.alphabet.clone();
        let mut last_cost = 0;
        for length in 0..=MAX_LENGTH {
            // Stop if this length would overrun the budget. It costs a little more than the last times the alphabet's
            // size.
            if length > 1 && self.spent + last_cost * alphabet.len() as u64 * 5 / 4 > effort * 3 / 4 {
                break;
            }
            let (before, mut digits) = (self.spent, vec![0; length]);
            loop {
                self.try_input(&digits.iter().map(|&digit| alphabet[digit]).collect())?;
                let Some(place) = digits.iter().rposition(|&digit| digit + 1 < alphabet.len()) else { break };
                digits[place] += 1;
                digits[place + 1..].fill(0);
                if self.spent > 2 * effort {
                    return ControlFlow::Continue(());
                }
            }
            (self.bound.length, last_cost) = (length, self.spent - before);
        }
        let mut makers = self.sides.map(|side| Inputs::new(&side.regex, &alphabet));
        let (mut choices, limit) = (Choices::from_seed(0, 0), self.spent + effort / 4);
        while self.spent < limit {
            let input = makers[self.bound.derived as usize % 2].next(&mut choices);
            self.bound.derived += 1;
            self.spent += 4 * TREE_OVERHEAD;
            if let ControlFlow::Break(difference) = self.try_input(&input) {
                return ControlFlow::Break(self.shrink(input, difference));
            }
        }
        ControlFlow::Continue(())
    }

    /// Deletes characters while the difference remains. Unlike an enumerated input, a derived one may not be shortest.
    fn shrink(&mut self, mut input: Text, mut difference: Difference) -> Difference {
        let mut at = 0;
        while at < input.len() {
            let shorter = input.spliced(at..at + 1, &[]);
            match self.try_input(&shorter) {
                ControlFlow::Break(smaller) => (input, difference) = (shorter, smaller),
                ControlFlow::Continue(()) => at += 1,
            }
        }
        difference
    }

    fn try_input(&mut self, input: &Text) -> ControlFlow<Difference> {
        let [a, b] = self.sides;
        let comparable = a.has_the_groups_of(b);
        if self.scope.directions().is_empty() {
            let difference = witness::by_calls(self.sides, input, 1, self.scope, &mut self.reference);
            let calls = if self.scope == Scope::Methods { 4 } else { 1 };
            self.spent += calls * (40 * TREE_OVERHEAD + 2 * self.reference.steps());
            return difference.map_or(ControlFlow::Continue(()), ControlFlow::Break);
        }
        // Flags that differ can change the search for a match, which no leaf shows.
        if !comparable || (a.flags != b.flags && self.scope != Scope::Backward) {
            let difference = witness::as_wholes(self.sides, input, self.scope, &mut self.reference);
            let parsing = 20 * (a.pattern.len() + b.pattern.len()) as u64;
            self.spent += 40 * TREE_OVERHEAD + parsing + 2 * self.reference.steps();
            difference.map_or(ControlFlow::Continue(()), ControlFlow::Break)?;
        }
        let directions = if comparable { self.scope.directions() } else { &[] };
        let unicode = self.sides.iter().any(|side| side.flags.mode().is_unicode());
        let positions = || (0..=input.len()).filter(move |&at| !(unicode && splits_pair(input, at)));
        for &direction in directions {
            let start = if direction == Direction::Forward { 0 } else { input.len() };
            // What lies behind the start only matters to a pattern that can look there.
            let looks_back = self.sides.iter().any(|side| looks_against(side, direction));
            for position in positions().filter(|&at| looks_back || at == start) {
                for outer in outer_groups(a.outer_groups.max(b.outer_groups), positions()) {
                    self.try_start(witness::Start { input, position, direction, outer: &outer })?;
                }
            }
        }
        ControlFlow::Continue(())
    }

    fn try_start(&mut self, start: witness::Start) -> ControlFlow<Difference> {
        let witness::Start { input, position, direction, outer } = start;
        for (side, leaves) in self.sides.iter().zip(&mut self.leaves) {
            let own = side.own_groups as usize;
            let groups = if outer.is_empty() {
                Vec::new()
            } else {
                [&vec![None; own][..], &outer[..side.outer_groups as usize]].concat()
            };
            leaves.clear();
            let walked = self.reference.each_leaf(
                &side.regex,
                input,
                Start { node: Some(side.node), position, direction, groups: &groups },
                |mut leaf| {
                    leaf.groups.truncate(own);
                    leaf.groups = side.compared_among(leaf.groups);
                    self.spent += 4 + leaves.len() as u64 / 2;
                    // No one backreference reads a capture that has two numbers, so a context sees one leaf at each end.
                    let is_alike = |it: &Leaf| *it == leaf || (side.compared.is_some() && it.position == leaf.position);
                    if !leaves.iter().any(is_alike) {
                        leaves.push(leaf);
                    }
                    leaves.len() > 500
                },
            );
            self.spent += TREE_OVERHEAD + self.reference.steps();
            if walked.is_err() || leaves.len() > 500 {
                self.bound.undecided += 1;
                return ControlFlow::Continue(());
            }
        }
        if self.leaves[0] == self.leaves[1] {
            return ControlFlow::Continue(());
        }
        self.spent += 20 * TREE_OVERHEAD;
        match witness::by_leaves(self.sides, start, &self.leaves, &mut self.reference, &mut self.spent) {
            Some(difference) => ControlFlow::Break(difference),
            None => {
                self.unobservable.get_or_insert_with(|| input.clone());
                ControlFlow::Continue(())
            }
        }
    }
}

/// Whether reading `side` in `direction` can depend on the text behind its start.
fn looks_against(side: &Side, direction: Direction) -> bool {
    let harmless = if direction == Direction::Forward { Anchor::End } else { Anchor::Start };
    side.outer_groups > 0
        || side.regex.nodes().iter().any(|node| match node {
            Node::Anchor(anchor) => anchor.kind != harmless,
            Node::Look(look, _) => look.direction != direction,
            _ => false,
        })
}

/// Every way for `count` groups of the context to hold a piece of the input. To a backreference an
/// undefined group is an empty one, so the empty piece stands for both.
fn outer_groups(count: u32, positions: impl Iterator<Item = usize> + Clone) -> Vec<Vec<Option<Span>>> {
    const LONGEST: usize = 3;
    let pieces = || {
        let ends = |start: usize| {
            positions
                .clone()
                .filter(move |&end| start < end && end <= start + LONGEST)
                .map(move |end| Span::new(start, end))
        };
        std::iter::once(Span::new(0, 0)).chain(positions.clone().take(8).flat_map(ends))
    };
    (0..count).fold(vec![Vec::new()], |maps, _| {
        maps.iter().flat_map(|map| pieces().map(move |piece| [&map[..], &[Some(piece)]].concat())).collect()
    })
}
