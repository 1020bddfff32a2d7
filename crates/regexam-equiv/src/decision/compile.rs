//! Turns a regex, and a question about it, into a program.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use regexam_syntax::ast::Direction::{self, Backward, Forward};
use regexam_syntax::ast::{self, Look};
use regexam_syntax::hir::{Anchor, CharTest, Node, NodeId, Regex};
use regexam_syntax::{CharRange, CharSet, Flag};

use super::budget::{Budget, Within};
use super::program::{Condition, Shape, Term, Terms};
use super::question::{Question, Slot, Watch};
use crate::Counterpart;
use crate::alphabet::{LEADS, TRAILS, tested_set};

/// How a regex is entered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Entry {
    /// By a context, at any position between two code points.
    Context(Direction),
    /// At any one of the positions that a search tries. Without `u` and `v`, those include the middle of a pair.
    Attempt(Direction),
    /// By `exec`, which goes on to later positions unless the regex is sticky.
    Exec { at_any_index: bool },
}

impl Entry {
    pub fn direction(self) -> Direction {
        if let Self::Context(direction) | Self::Attempt(direction) = self { direction } else { Forward }
    }
}

/// What lies around a node.
#[derive(Clone, Copy)]
struct Place<'w> {
    direction: Direction,
    watches: &'w [Watch],
    /// Whether an enclosing loop may run the node more than once.
    repeats: bool,
}

pub(super) struct Compiler<'c> {
    regex: &'c Regex,
    /// Whether the input is read in code units although a regex has `u` or `v`, because the other has neither.
    is_mixed: bool,
    terms: &'c mut Terms,
    budget: &'c mut Budget,
    /// The groups in each node.
    groups: Vec<Range<u32>>,
}

impl<'c> Compiler<'c> {
    pub fn new(regex: &'c Regex, is_mixed: bool, terms: &'c mut Terms, budget: &'c mut Budget) -> Self {
        let mut groups: Vec<Range<u32>> = Vec::with_capacity(regex.nodes().len());
        for node in regex.nodes() {
            let own = if let Node::Group(group, _) = *node { group..group + 1 } else { 0..0 };
            let parts = node.children().map(|child| groups[child.index()].clone()).chain([own]);
            let hull = parts.filter(|part| !part.is_empty()).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
            groups.push(hull.unwrap_or(0..0));
        }
        Self { regex, is_mixed, terms, budget, groups }
    }

    /// The question numbers the captures that are `compared`, or else the regex's own groups.
    pub fn program(mut self, entry: Entry, question: Question, compared: Option<&[Counterpart]>) -> Within<Term> {
        self.budget.spend(self.groups.len() / 8)?;
        let mut watches = Vec::new();
        for watch in question.watches() {
            let groups = match compared {
                Some(compared) if watch.slot.group > 0 => compared[watch.slot.group as usize - 1].0.clone(),
                _ => vec![watch.slot.group],
            };
            watches.extend(groups.into_iter().map(|group| Watch { slot: Slot { group, ..watch.slot }, ..watch }));
        }
        let body = self.group(
            0,
            self.regex.root(),
            Place { direction: entry.direction(), watches: &watches, repeats: false },
        )?;
        let between_points = if self.is_mixed { self.between_code_points() } else { Terms::EMPTY };
        let attempt = if self.reads_pairs_as_units() { between_points } else { Terms::EMPTY };
        let lead_in = match entry {
            Entry::Context(_) => between_points,
            Entry::Attempt(_) => attempt,
            Entry::Exec { at_any_index } => {
                let anything = CharSet::default().complement();
                let index = if at_any_index { between_points } else { self.beside(Backward, &anything, false) };
                let max = self.regex.flags().has(Flag::Sticky).then_some(0);
                let body = self.terms.read(anything);
                let search = self.terms.add(Shape::Repeat { body, min: 0, max, greedy: false });
                self.terms.all([index, search, attempt])
            }
        };
        let ending = question.ending(self.terms);
        Ok(self.terms.all([lead_in, body, ending]))
    }

    fn reads_pairs_as_units(&self) -> bool {
        self.is_mixed && self.regex.flags().mode().is_unicode()
    }

    fn node(&mut self, id: NodeId, place: Place) -> Within<Term> {
        self.budget.descend()?;
        let regex = self.regex;
        let term = match regex[id] {
            Node::Empty => Terms::EMPTY,
            Node::Char(CharTest::One(c)) => self.character(&[c].into_iter().collect(), place.direction)?,
            Node::Char(CharTest::Set(ref set)) => self.character(set, place.direction)?,
            Node::Disjunction(..) => {
                let alternatives = regex.alternatives(id).map(|it| self.node(it, place)).collect::<Within<_>>()?;
                self.terms.any(alternatives)
            }
            Node::Sequence(..) => {
                let parts = regex.terms(id).map(|it| self.node(it, place)).collect::<Within<_>>()?;
                self.sequence(parts, place.direction)
            }
            Node::Group(group, body) => self.group(group, body, place)?,
            Node::Anchor(anchor) => self.anchor(anchor, &tested_set(&regex[id]).unwrap_or_default()),
            Node::Look(look, body) => self.lookaround(look, body, place)?,
            Node::Repeat(repeat) => {
                let inside = place.watches.iter().filter(|watch| repeat.groups.numbers().contains(&watch.slot.group));
                let reset = self.terms.add(Shape::Assign { clear: inside.fold(0, |bits, it| bits | it.bit), set: 0 });
                let repeats = place.repeats || repeat.max.is_none_or(|max| max > 1);
                let body = self.node(repeat.body, Place { repeats, ..place })?;
                let body = self.terms.all([reset, body]);
                self.terms.add(Shape::Repeat { body, min: repeat.min, max: repeat.max, greedy: repeat.greedy })
            }
            Node::Backref(_) => unreachable!("a regex with a backreference is never compiled"),
        };
        self.budget.ascend();
        Ok(term)
    }

    /// Joins `parts`, which are given in input order. Reading backward, they run in reverse.
    fn sequence(&mut self, mut parts: Vec<Term>, direction: Direction) -> Term {
        if direction == Backward {
            parts.reverse();
        }
        self.terms.all(parts)
    }

    fn group(&mut self, group: u32, body: NodeId, place: Place) -> Within<Term> {
        let [end, start] = Slot::both(group).map(|slot| {
            let watches = place.watches.iter().filter(|watch| watch.slot == slot);
            let notes: Vec<Term> =
                watches.map(|it| self.note(it, it.mark.map(Condition::At), !place.repeats)).collect();
            self.terms.all(notes)
        });
        let body = self.node(body, place)?;
        Ok(self.sequence(vec![start, body, end], place.direction))
    }

    /// Sets a watch's bit to `condition`. If the group cannot be entered again (`is_final`) and the condition is
    /// false, the thread can no longer reach the marked leaf.
    fn note(&mut self, watch: &Watch, condition: Option<Condition>, is_final: bool) -> Term {
        let set = self.terms.add(Shape::Assign { clear: 0, set: watch.bit });
        let Some(condition) = condition else { return set };
        let otherwise = match watch.leaf {
            Some(leaf) if is_final => leaf.miss(self.terms),
            // The bit is already clear: only a loop re-enters a group, and each iteration clears it.
            _ => Terms::EMPTY,
        };
        let note = self.terms.add(Shape::If(condition, set, otherwise));
        watch.leaf.map_or(note, |leaf| self.terms.add(Shape::IfBits(leaf.missed(), Terms::EMPTY, note)))
    }

    /// Compiles a lookaround to one sub-program that says whether it holds, and one more for each watch inside it,
    /// which gives that watch's bit.
    fn lookaround(&mut self, look: Look, body: NodeId, place: Place) -> Within<Term> {
        let inside = Place { direction: look.direction, watches: &[], repeats: false };
        let plain = self.node(body, inside)?;
        let mut parts = vec![self.require(look.direction, plain, !look.negated)];
        let groups = self.groups[body.index()].clone();
        for watch in place.watches.iter().filter(|watch| !look.negated && groups.contains(&watch.slot.group)) {
            let watching = self.node(body, Place { watches: &[Watch { leaf: None, ..*watch }], ..inside })?;
            let [no, yes] = [false, true].map(|says| self.terms.add(Shape::Accept(says)));
            let ending = self.terms.add(Shape::IfBits(watch.bit, yes, no));
            let program = self.terms.all([watching, ending]);
            parts.push(self.note(watch, Some(Condition::SaysYes(look.direction, program)), false));
        }
        Ok(self.terms.all(parts))
    }

    /// A lookaround: goes on only if `body` matches from here, or, if `wanted` is false, only if it does not.
    fn require(&mut self, direction: Direction, body: Term, wanted: bool) -> Term {
        let accept = self.terms.add(Shape::Accept(false));
        let matches = Condition::Accepts(direction, self.terms.all([body, accept]));
        let (then, otherwise) = if wanted { (Terms::EMPTY, Terms::FAIL) } else { (Terms::FAIL, Terms::EMPTY) };
        self.terms.add(Shape::If(matches, then, otherwise))
    }

    /// As `require`, for a body that is one character of `set`.
    fn beside(&mut self, direction: Direction, set: &CharSet, wanted: bool) -> Term {
        let read = self.terms.read(set.clone());
        self.require(direction, read, wanted)
    }

    /// Compiles an anchor. `set` is its line terminators for `^` and `$`, or its word characters for `\b` and `\B`.
    fn anchor(&mut self, anchor: Anchor, set: &CharSet) -> Term {
        match anchor.kind {
            ast::Anchor::Start => self.beside(Backward, &set.complement(), false),
            ast::Anchor::End => self.beside(Forward, &set.complement(), false),
            kind => {
                let ways = [true, false].map(|is_after_word| {
                    let is_before_word = is_after_word != (kind == ast::Anchor::WordBoundary);
                    let sides = [self.beside(Backward, set, is_after_word), self.beside(Forward, set, is_before_word)];
                    self.terms.all(sides)
                });
                self.terms.any(ways.into())
            }
        }
    }

    fn between_code_points(&mut self) -> Term {
        let ways = [self.beside(Backward, &only(LEADS), false), self.beside(Forward, &only(TRAILS), false)];
        self.terms.any(ways.into())
    }

    fn character(&mut self, set: &CharSet, direction: Direction) -> Within<Term> {
        self.budget.spend(set.ranges().len() / 8)?;
        if !self.reads_pairs_as_units() {
            return Ok(self.terms.read(set.clone()));
        }
        let part = |range| set.intersection(&only(range));
        let mut ways = vec![self.terms.read(part(0..=LEADS.start() - 1).union(&part(TRAILS.end() + 1..=0xFFFF)))];
        let surrogates = part(*LEADS.start()..=*TRAILS.end());
        if !surrogates.ranges().is_empty() {
            let whole = self.between_code_points();
            let lone = self.terms.read(surrogates);
            ways.push(self.terms.all([whole, lone, whole]));
        }
        for (trails, leads) in pairs(&part(0x10000..=char::MAX.into())) {
            self.budget.spend(leads.len() / 8 + trails.len())?;
            let halves = [leads, trails].map(|half| self.terms.read(CharSet::new(half)));
            ways.push(self.sequence(halves.into(), direction));
        }
        Ok(self.terms.any(ways))
    }
}

fn only(range: RangeInclusive<u32>) -> CharSet {
    CharSet::new(vec![range.into()])
}

/// Splits astral code points into surrogate pairs: maps each set of trails to the leads that take exactly that set.
fn pairs(set: &CharSet) -> BTreeMap<Vec<CharRange>, Vec<CharRange>> {
    let mut trails_of: BTreeMap<u32, Vec<CharRange>> = BTreeMap::new();
    for range in set.ranges() {
        for block in range.first >> 10..=range.last >> 10 {
            let [first, last] = [range.first.max(block << 10), range.last.min(block << 10 | 0x3FF)];
            let trails = CharRange::new(TRAILS.start() + (first & 0x3FF), TRAILS.start() + (last & 0x3FF));
            trails_of.entry(LEADS.start() + block - 0x40).or_default().push(trails);
        }
    }
    let mut leads_of: BTreeMap<_, Vec<CharRange>> = BTreeMap::new();
    trails_of.into_iter().for_each(|(lead, trails)| leads_of.entry(trails).or_default().push(lead.into()));
    leads_of
}
