//! The paper's `compute_tree` with its fuel, and its Boolean variant: plain recursion over copied
//! lists, sharing no code with the reference.

use regexam_semantics::Node;
use regexam_syntax::ast::{Anchor, Direction};
use regexam_syntax::hir::{self, Node as Re, Repeat};
use regexam_syntax::text::{code_points, width};
use regexam_syntax::unicode::{LINE_TERMINATORS, is_word_char};

use crate::cases::Sample;

/// How a progress check is decided.
#[derive(Clone, Copy, PartialEq)]
pub enum Progress {
    Input,
    Boolean,
    BooleanThatReadsDoNotSet,
}

#[derive(Clone)]
enum Action {
    Regex(Re),
    Close { group: u32, opened: usize },
    Check(usize),
}

#[derive(Clone)]
struct State {
    /// The next action is the last.
    actions: Vec<Action>,
    at: usize,
    groups: Vec<Option<Vec<u32>>>,
    direction: Direction,
    can_exit: bool,
}

impl State {
    fn then(mut self, actions: impl IntoIterator<Item = Action, IntoIter: DoubleEndedIterator>) -> Self {
        self.actions.extend(actions.into_iter().rev());
        self
    }
}

/// A tree in preorder, and the groups of its first leaf.
struct Built {
    nodes: Vec<Node>,
    first_leaf: Option<Vec<Option<Vec<u32>>>>,
}

impl Built {
    fn leaf(node: Node) -> Option<Self> {
        Some(Self { nodes: vec![node], first_leaf: None })
    }

    fn under(mut self, above: &[Node]) -> Self {
        self.nodes.splice(..0, above.iter().copied());
        self
    }

    fn or(self, second: Self) -> Self {
        Self {
            nodes: [&[Node::Choice], &self.nodes[..], &second.nodes].concat(),
            first_leaf: self.first_leaf.or(second.first_leaf),
        }
    }
}

struct Semantics<'s> {
    regex: &'s hir::Regex,
    chars: Vec<u32>,
    progress: Progress,
}

fn characters(sample: &Sample) -> Vec<u32> {
    match sample.regex.flags().mode().is_unicode() {
        true => code_points(&sample.input).collect(),
        false => sample.input.iter().map(|&unit| unit.into()).collect(),
    }
}

/// The tree in preorder, or `None` if it needs more than `fuel` nested calls.
pub fn compute_tree(sample: &Sample, fuel: u64, progress: Progress) -> Option<Vec<Node>> {
    let semantics = Semantics { regex: &sample.regex, chars: characters(sample), progress };
    let groups = vec![None; sample.regex.group_count() as usize + 1];
    let actions = vec![semantics.action(sample.regex.root())];
    let state = State { actions, at: 0, groups, direction: Direction::Forward, can_exit: true };
    semantics.tree(state, fuel).map(|built| built.nodes)
}

impl Semantics<'_> {
    fn action(&self, id: hir::NodeId) -> Action {
        Action::Regex(self.regex[id].clone())
    }

    /// Moves over the next `length` characters, and returns them.
    fn take(&self, state: &mut State, length: usize) -> Option<&[u32]> {
        let start = if state.direction == Direction::Forward { state.at } else { state.at.checked_sub(length)? };
        state.at = if state.direction == Direction::Forward { start + length } else { start };
        state.can_exit |= length > 0 && self.progress != Progress::BooleanThatReadsDoNotSet;
        self.chars.get(start..start + length)
    }

    fn tree(&self, mut state: State, fuel: u64) -> Option<Built> {
        let fuel = fuel.checked_sub(1)?;
        let above = |node: Node, state: State| Some(self.tree(state, fuel)?.under(&[node]));
        let regex = match state.actions.pop() {
            None => return Some(Built { nodes: vec![Node::Match], first_leaf: Some(state.groups) }),
            Some(Action::Close { group, opened }) => {
                state.groups[group as usize] = Some(self.chars[opened.min(state.at)..opened.max(state.at)].to_vec());
                return above(Node::Close(group), state);
            }
            Some(Action::Check(earlier)) => {
                let passes = if self.progress == Progress::Input { earlier != state.at } else { state.can_exit };
                return if passes { above(Node::Progress, state) } else { Built::leaf(Node::Mismatch) };
            }
            Some(Action::Regex(regex)) => regex,
        };
        match regex {
            Re::Empty => self.tree(state, fuel),
            Re::Char(test) => match self.take(&mut state, 1) {
                Some(&[c]) if test.matches(c) => above(Node::Read(c), state),
                _ => Built::leaf(Node::Mismatch),
            },
            Re::Disjunction(a, b) => Some(
                self.tree(state.clone().then([self.action(a)]), fuel)?
                    .or(self.tree(state.then([self.action(b)]), fuel)?),
            ),
            Re::Sequence(a, b) => {
                let order = if state.direction == Direction::Forward { [a, b] } else { [b, a] };
                self.tree(state.then(order.map(|id| self.action(id))), fuel)
            }
            Re::Group(group, body) => {
                let close = Action::Close { group, opened: state.at };
                above(Node::Open(group), state.then([self.action(body), close]))
            }
            Re::Anchor(anchor) if self.holds(anchor, state.at) => above(Node::Anchor(anchor.kind), state),
            Re::Anchor(_) => Built::leaf(Node::Mismatch),
            Re::Backref(backref) => {
                let wanted =
                    backref.groups.iter().find_map(|&group| state.groups[group as usize].clone()).unwrap_or_default();
                let fold = |text: &[u32]| text.iter().map(|&c| backref.folding.canonicalize(c)).collect::<Vec<_>>();
                match self.take(&mut state, wanted.len()).filter(|found| fold(found) == fold(&wanted)) {
                    Some(found) => above(Node::Backref(found.iter().map(|&c| width(c) as u32).sum()), state),
                    None => Built::leaf(Node::Mismatch),
                }
            }
            Re::Repeat(repeat) => self.quantifier(repeat, state, fuel),
            Re::Look(look, body) => {
                let inner = self.tree(
                    State { actions: vec![self.action(body)], direction: look.direction, ..state.clone() },
                    fuel,
                )?;
                if inner.first_leaf.is_some() == look.negated {
                    return Some(Built { first_leaf: None, ..inner.under(&[Node::LookFail(look)]) });
                }
                state.groups = inner.first_leaf.unwrap_or(state.groups);
                Some(self.tree(state, fuel)?.under(&inner.nodes).under(&[Node::Look(look)]))
            }
        }
    }

    fn quantifier(&self, repeat: Repeat, state: State, fuel: u64) -> Option<Built> {
        if repeat.max == Some(0) {
            return self.tree(state, fuel);
        }
        let rest = Action::Regex(Re::Repeat(Repeat {
            min: repeat.min.saturating_sub(1),
            max: repeat.max.map(|max| max - 1),
            ..repeat
        }));
        let mut inside = state.clone();
        repeat.groups.numbers().for_each(|group| inside.groups[group as usize] = None);
        let reset = [Node::Reset(repeat.groups)];
        if repeat.min > 0 {
            return Some(self.tree(inside.then([self.action(repeat.body), rest]), fuel)?.under(&reset));
        }
        inside.can_exit = false;
        let iterate =
            self.tree(inside.then([self.action(repeat.body), Action::Check(state.at), rest]), fuel)?.under(&reset);
        let skip = self.tree(state, fuel)?;
        Some(if repeat.greedy { iterate.or(skip) } else { skip.or(iterate) })
    }

    fn holds(&self, anchor: hir::Anchor, at: usize) -> bool {
        let sides = [self.chars[..at].last(), self.chars.get(at)];
        let [line_start, line_end] =
            sides.map(|side| side.is_none_or(|c| anchor.multiline && LINE_TERMINATORS.contains(c)));
        let words = sides.iter().flatten().filter(|&&&c| is_word_char(c, anchor.folding)).count();
        match anchor.kind {
            Anchor::Start => line_start,
            Anchor::End => line_end,
            Anchor::WordBoundary => words == 1,
            Anchor::NotWordBoundary => words != 1,
        }
    }
}

/// The paper's bound for `[r]` at the start of the input, where the most is left to read in any
/// direction. Without `counts_input` it forgets that quantifiers can iterate once a character.
pub fn fuel(sample: &Sample, counts_input: bool) -> u64 {
    let left_to_read = if counts_input { characters(sample).len() as u64 } else { 0 };
    let mut fuels: Vec<u64> = Vec::new();
    for node in sample.regex.nodes() {
        let of = |id: hir::NodeId| fuels[id.index()];
        fuels.push(match *node {
            Re::Empty | Re::Char(_) | Re::Anchor(_) | Re::Backref(_) => 1,
            Re::Disjunction(a, b) | Re::Sequence(a, b) => of(a).saturating_add(of(b)).saturating_add(1),
            Re::Group(_, body) | Re::Look(_, body) => of(body).saturating_add(2),
            Re::Repeat(repeat) => {
                of(repeat.body).saturating_add(2).saturating_mul(repeat.min.saturating_add(1 + left_to_read))
            }
        });
    }
    fuels[sample.regex.root().index()].saturating_add(1)
}
