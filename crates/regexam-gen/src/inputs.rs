//! Inputs derived from a pattern: paths through it, near misses, and paths that are aimed at one node.

use std::ops::Range;

use regexam_syntax::Text;
use regexam_syntax::ast::{Anchor, Direction, Look};
use regexam_syntax::hir::{self, Backref, CharTest, Node, NodeId, Regex, Repeat};
use regexam_syntax::text::code_points;
use regexam_syntax::unicode::{CaseFolding, LINE_TERMINATORS};

use crate::Choices;
use crate::alphabet::case_relatives;

/// The most nodes that one path visits. It bounds the length of an input, too.
const PATH_FUEL: usize = 1500;
/// The characters that are word characters only when case is ignored under `u` or `v`.
const WORDS_BY_FOLDING: [u32; 2] = [0x17F, 0x212A];

/// A node that a path must reach, and what it is to do there.
#[derive(Clone, Copy)]
pub(crate) struct Aim {
    pub node: NodeId,
    pub want: Want,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Want {
    /// Write text that the node accepts.
    Pass,
    /// Write text that violates an anchor, a lookaround or a backreference.
    Fail,
    Char(u32),
    Iterations(u64),
    /// This side of a choice.
    Into(NodeId),
    /// Text that both sides of a choice match.
    Tie,
    /// A line terminator where an anchor looks.
    LineBreak,
    /// Text that fits only when case is ignored.
    OtherCase,
}

/// Makes inputs for one regex.
pub struct Inputs<'r> {
    regex: &'r Regex,
    /// The characters that the pattern was made of.
    alphabet: &'r [u32],
    /// The pattern's characters and sets, for their edges.
    tests: Vec<&'r CharTest>,
    path: Vec<u32>,
    cursor: usize,
    /// Where in `captured` the text of each group is.
    captures: Vec<Range<usize>>,
    captured: Vec<u32>,
    fuel: usize,
    /// The aim that the path has yet to reach, and for each node whether it contains the aim's node.
    aim: Option<Aim>,
    leads_to_aim: Vec<bool>,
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
            captured: Vec::new(),
            fuel: 0,
            aim: None,
            leads_to_aim: Vec::new(),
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

    /// `input` with one character added, changed or removed.
    pub(crate) fn edited(&mut self, input: &[u16], choices: &mut Choices) -> Text {
        self.path.clear();
        self.path.extend(code_points(input));
        self.edit(choices);
        self.path.iter().copied().collect()
    }

    /// The text of one path through the regex, unedited.
    pub(crate) fn path(&mut self, choices: &mut Choices) -> Text {
        self.path.clear();
        self.walk_root(choices);
        self.path.iter().copied().collect()
    }

    /// The `nth` attempt at a path that does what `aim` says. Attempts after the first are sometimes edited.
    pub(crate) fn aimed(&mut self, aim: Option<Aim>, nth: usize, choices: &mut Choices) -> Text {
        let Some(Aim { node, .. }) = aim else { return self.next(choices) };
        self.leads_to_aim.clear();
        // Children come before their parents, so no earlier node holds the aim.
        self.leads_to_aim.resize(node.index(), false);
        for id in self.regex.ids().skip(node.index()) {
            let leads = id == node || self.regex[id].children().any(|child| self.leads_to_aim[child.index()]);
            self.leads_to_aim.push(leads);
        }
        self.path.clear();
        self.aim = aim;
        self.walk_root(choices);
        self.aim = None;
        if nth > 0 && choices.percent(40) {
            self.edit(choices);
        }
        self.path.iter().copied().collect()
    }

    fn walk_root(&mut self, choices: &mut Choices) {
        (self.cursor, self.fuel) = (self.path.len(), PATH_FUEL);
        self.captured.clear();
        self.captures.clear();
        self.captures.resize(self.regex.group_count() as usize + 1, 0..0);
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
        if preferred.is_some() && !choices.percent(12) { preferred } else { edge_of(test, choices) }
    }

    fn is_on_the_way(&self, id: NodeId) -> bool {
        self.aim.is_some() && self.leads_to_aim[id.index()]
    }

    /// Writes the text of one path through `id`. Assertions may end up unmet, since a near miss is useful too.
    fn walk(&mut self, id: NodeId, choices: &mut Choices) {
        let Some(fuel) = self.fuel.checked_sub(1) else { return };
        self.fuel = fuel;
        let (regex, want) = (self.regex, self.aim.take_if(|aim| aim.node == id).map(|aim| aim.want));
        match (&regex[id], want) {
            (Node::Empty, _) => {}
            (_, Some(Want::Char(c))) => self.write(c),
            (_, Some(Want::Into(side))) => self.walk(side, choices),
            (Node::Char(test), _) => {
                if let Some(c) = self.member(test, choices) {
                    self.write(c);
                }
            }
            (Node::Sequence(..), _) => regex.terms(id).for_each(|term| self.walk(term, choices)),
            (&Node::Disjunction(first, rest), _)
                if want == Some(Want::Tie) || (self.aim.is_none() && choices.percent(8)) =>
            {
                self.overlay(if choices.percent(50) { [first, rest] } else { [rest, first] }, choices);
            }
            (&Node::Disjunction(first, rest), _) if self.is_on_the_way(id) => {
                self.walk(if self.is_on_the_way(first) { first } else { rest }, choices);
            }
            (Node::Disjunction(..), _) => {
                let chosen = choices.below(regex.alternatives(id).count());
                self.walk(regex.alternatives(id).nth(chosen).expect("it was counted"), choices);
            }
            (&Node::Group(group, body), _) => {
                let start = self.cursor;
                self.walk(body, choices);
                let text = &self.path[start..self.cursor];
                self.captures[group as usize] = self.captured.len()..self.captured.len() + text.len();
                self.captured.extend_from_slice(text);
            }
            (Node::Backref(backref), _) => self.reread(backref, want, choices),
            (&Node::Anchor(anchor), _) => self.anchor(anchor, want, choices),
            (&Node::Repeat(repeat), _) => {
                let count = match want {
                    Some(Want::Iterations(count)) if count < PATH_FUEL as u64 => count,
                    _ => iterations(repeat, choices).max(self.is_on_the_way(id).into()),
                };
                (0..count).for_each(|_| self.walk(repeat.body, choices));
            }
            (&Node::Look(look, body), _) => {
                let is_met = match want {
                    Some(want) => (want == Want::Fail) == look.negated || (look.negated && choices.percent(50)),
                    None => {
                        self.is_on_the_way(id)
                            || !look.negated
                            || choices.percent(if self.aim.is_some() { 10 } else { 40 })
                    }
                };
                if is_met {
                    self.look(look, body, choices);
                }
            }
        }
    }

    /// Writes the path of `over` on top of that of `under`. Sets keep what is written if they can, so both may match.
    fn overlay(&mut self, [under, over]: [NodeId; 2], choices: &mut Choices) {
        let start = self.cursor;
        self.walk(under, choices);
        let end = std::mem::replace(&mut self.cursor, start);
        self.walk(over, choices);
        self.cursor = choices.pick(&[self.cursor, end]).min(self.path.len());
    }

    fn reread(&mut self, backref: &Backref, want: Option<Want>, choices: &mut Choices) {
        if want == Some(Want::Fail) {
            return;
        }
        let mut captures = backref.groups.iter().map(|&group| self.captures[group as usize].clone());
        let captured = captures.find(|text| !text.is_empty());
        for index in captured.unwrap_or_default().take(self.fuel) {
            let c = self.captured[index];
            let recased = backref.folding != CaseFolding::Exact && (want.is_some() || choices.percent(50));
            let partner =
                if recased { choices.pick_from(case_relatives(c).into_iter().filter(|&it| it != c)) } else { None };
            self.write(partner.unwrap_or(c));
            self.fuel -= 1;
        }
    }

    /// Writes a character, if any, on the side that the anchor looks at.
    fn anchor(&mut self, anchor: hir::Anchor, want: Option<Want>, choices: &mut Choices) {
        let is_edge = matches!(anchor.kind, Anchor::Start | Anchor::End);
        let c = match want {
            Some(Want::Fail) => self.any_char(choices),
            Some(Want::OtherCase) => choices.pick(&WORDS_BY_FOLDING),
            Some(_) => choices.pick(&LINE_TERMINATORS),
            None if is_edge && choices.percent(if anchor.multiline { 40 } else { 3 }) => {
                choices.pick(&LINE_TERMINATORS)
            }
            None => return,
        };
        let is_ahead = if is_edge { anchor.kind == Anchor::End } else { self.cursor > 0 };
        self.write(c);
        self.cursor -= usize::from(is_ahead);
    }

    fn look(&mut self, look: Look, body: NodeId, choices: &mut Choices) {
        let (start, is_needed) = (self.cursor, self.is_on_the_way(body));
        if look.direction == Direction::Forward {
            self.walk(body, choices);
            self.cursor = start;
        } else if start == 0 || is_needed || choices.percent(60) {
            self.walk(body, choices);
            // A lookbehind mostly rereads matched text, so its characters overwrite those before it.
            let covered = if choices.percent(70) { self.cursor.saturating_sub(start).min(start) } else { 0 };
            self.path.drain(start - covered..start);
            self.cursor -= covered;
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
