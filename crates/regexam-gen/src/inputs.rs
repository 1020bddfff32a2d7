//! Inputs derived from a pattern: paths through it, near misses, and the edges of its classes.

use std::ops::Range;

use regexam_syntax::Text;
use regexam_syntax::ast::{Anchor, Direction};
use regexam_syntax::hir::{CharTest, Node, NodeId, Regex, Repeat};
use regexam_syntax::unicode::{CaseFolding, LINE_TERMINATORS};

use crate::Choices;
use crate::alphabet::case_relatives;

/// The most nodes that one path visits. It bounds the length of an input, too.
const PATH_FUEL: usize = 1500;

/// Makes inputs for one regex.
pub struct Inputs<'r> {
    regex: &'r Regex,
    /// The characters that the pattern was made of.
    alphabet: &'r [u32],
    /// The pattern's characters and sets, for their edges.
    tests: Vec<&'r CharTest>,
    path: Vec<u32>,
    cursor: usize,
    captures: Vec<Option<Range<usize>>>,
    fuel: usize,
}

impl<'r> Inputs<'r> {
    /// Prepares inputs for `regex`, preferring the characters of `alphabet`, which must have some.
    pub fn new(regex: &'r Regex, alphabet: &'r [u32]) -> Self {
        let tests = regex.nodes().iter().filter_map(|node| if let Node::Char(test) = node { Some(test) } else { None });
        Self {
            regex,
            alphabet,
            tests: tests.collect(),
            path: Vec::with_capacity(16),
            cursor: 0,
            captures: Vec::new(),
            fuel: 0,
        }
    }

    /// An input that matches, or nearly does.
    pub fn next(&mut self, choices: &mut Choices) -> Text {
        self.path.clear();
        let kind = choices.below(20);
        if kind >= 17 {
            for _ in 0..choices.below(6) {
                let c = self.any_char(choices);
                self.path.push(c);
            }
        } else {
            self.walk_root(choices);
            if kind >= 14 && self.path.len() < 6 {
                self.walk_root(choices);
            }
            let edits = [0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 2, 2, 3, 0, 0, 1][kind];
            (0..edits).for_each(|_| self.edit(choices));
        }
        self.path.iter().copied().collect()
    }

    fn walk_root(&mut self, choices: &mut Choices) {
        (self.cursor, self.fuel) = (self.path.len(), PATH_FUEL);
        self.captures.clear();
        self.captures.resize(self.regex.group_count() as usize + 1, None);
        self.walk(self.regex.root(), choices);
    }

    /// A character of the alphabet, or one at or just past an edge of a set in the pattern.
    fn any_char(&self, choices: &mut Choices) -> u32 {
        if self.tests.is_empty() || !choices.percent(35) {
            return choices.pick(self.alphabet);
        }
        let edge = edge_of(choices.pick(&self.tests), choices).unwrap_or(self.alphabet[0]);
        choices.pick(&[edge, edge.saturating_sub(1), edge + 1]).min(char::MAX.into())
    }

    fn edit(&mut self, choices: &mut Choices) {
        let c = self.any_char(choices);
        let (at, length) = (choices.below(self.path.len()), self.path.len());
        match if length == 0 { 0 } else { choices.below(12) } {
            0..3 => self.path.insert(0, c),
            3..5 => self.path.push(c),
            5 => self.path.insert(at, c),
            6 | 7 => self.path[at] = c,
            8 => _ = self.path.remove(choices.pick(&[length - 1, at])),
            9 => self.path.insert(at, self.path[at]),
            10 if self.path[at] < 0x80 && !choices.percent(20) => self.path[at] ^= 0x20,
            10 => self.path[at] = choices.pick(&case_relatives(self.path[at])),
            _ => self
                .path
                .insert(choices.pick(&[0, length, at]), choices.pick(&[0x0A, 0x20, 0x2D, 0xE9, 0x100, 0x1F600, 0x0D])),
        }
    }

    fn write(&mut self, c: u32) {
        match self.path.get_mut(self.cursor) {
            Some(old) => *old = c,
            None => self.path.push(c),
        }
        self.cursor += 1;
    }

    fn member(&self, test: &CharTest, choices: &mut Choices) -> Option<u32> {
        let CharTest::Set(set) = test else { return edge_of(test, choices) };
        // What a lookahead has already written here is kept if it fits.
        let written = self.path.get(self.cursor).copied();
        let preferred =
            written.into_iter().chain((0..2).map(|_| choices.pick(self.alphabet))).find(|&c| set.contains(c));
        preferred.filter(|_| !choices.percent(12)).or_else(|| edge_of(test, choices))
    }

    /// Writes the text of one path through `id`. Conditions are only attempted: a miss is useful too.
    fn walk(&mut self, id: NodeId, choices: &mut Choices) {
        let Some(fuel) = self.fuel.checked_sub(1) else { return };
        self.fuel = fuel;
        let regex = self.regex;
        match regex[id] {
            Node::Empty => {}
            Node::Char(ref test) => self.member(test, choices).into_iter().for_each(|c| self.write(c)),
            Node::Sequence(..) => regex.terms(id).for_each(|term| self.walk(term, choices)),
            Node::Disjunction(..) => {
                let chosen = choices.below(regex.alternatives(id).count());
                regex.alternatives(id).nth(chosen).into_iter().for_each(|alternative| self.walk(alternative, choices));
            }
            Node::Group(group, body) => {
                let start = self.cursor;
                self.walk(body, choices);
                self.captures[group as usize] = Some(start..self.cursor);
            }
            Node::Backref(ref backref) => {
                let captured = backref.groups.iter().find_map(|&group| self.captures[group as usize].clone());
                for index in captured.unwrap_or_default().take(self.fuel) {
                    let c = self.path[index];
                    let recased = backref.folding != CaseFolding::Exact && choices.percent(50);
                    self.write(if recased { choices.pick(&case_relatives(c)) } else { c });
                    self.fuel -= 1;
                }
            }
            Node::Anchor(anchor) if matches!(anchor.kind, Anchor::Start | Anchor::End) => {
                if choices.percent(if anchor.multiline { 40 } else { 6 }) {
                    self.write(choices.pick(&LINE_TERMINATORS));
                    self.cursor -= usize::from(anchor.kind == Anchor::End);
                }
            }
            Node::Anchor(_) => {}
            Node::Repeat(repeat) => (0..iterations(repeat, choices)).for_each(|_| self.walk(repeat.body, choices)),
            Node::Look(look, _) if look.negated && !choices.percent(40) => {}
            Node::Look(look, body) => {
                let start = self.cursor;
                if look.direction == Direction::Forward || start == 0 || choices.percent(30) {
                    self.walk(body, choices);
                }
                if look.direction == Direction::Forward {
                    self.cursor = start;
                }
            }
        }
    }
}

/// The first or last character of one of the ranges of `test`.
fn edge_of(test: &CharTest, choices: &mut Choices) -> Option<u32> {
    match test {
        CharTest::One(c) => Some(*c),
        CharTest::Set(set) => {
            let range = set.ranges().get(choices.below(set.ranges().len()))?;
            Some(choices.pick(&[range.first, range.last]))
        }
    }
}

/// A count at or near a bound, on either side of it.
fn iterations(repeat: Repeat, choices: &mut Choices) -> u64 {
    let reachable = |count: u64| Some(count).filter(|&count| count < PATH_FUEL as u64);
    let Some(min) = reachable(repeat.min) else { return choices.below(3) as u64 };
    match (choices.below(100), repeat.max.and_then(reachable)) {
        (96.., _) => min.saturating_sub(1),
        (84.., Some(max)) => max + choices.below(2) as u64,
        (95, None) => choices.pick(&[9, 17, 9, 33, 17, 70, 260]),
        _ => (min + choices.pick(&[1, 0, 2, 1, 2, 3])).min(repeat.max.unwrap_or(u64::MAX)),
    }
}
