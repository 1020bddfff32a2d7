//! The 21 rules, to be read beside the paper's figure "Inductive tree semantics".
//!
//! Each arm takes the first action of a goal, and gives the root of its tree with the goals of the
//! subtrees. Where the figure updates the group map in a premise, the node that says so does it:
//! see [`crate::groups::GroupMap::replay`]. No optimization belongs here.

use regexam_syntax::ast::Direction::{self, Backward, Forward};
use regexam_syntax::hir::{GroupRange, Node as Re, NodeId};

use crate::actions::{Action, Actions};
use crate::walk::{Visitor, Walk};
use crate::{Node, Rule, Undecided};

/// The actions that remain and the input position: with the walk's group map and direction, the
/// left side of the paper's judgement.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub actions: Actions,
    pub at: u32,
}

/// One side of a choice: a goal, under a `Reset` node if it is an iteration.
#[derive(Clone, Copy)]
pub(crate) struct Branch {
    pub reset: Option<GroupRange>,
    pub goal: Goal,
}

/// The tree of a goal, one level deep.
pub(crate) enum Unfolded {
    /// A node that nothing follows.
    Leaf(Node),
    /// The tree of another goal, with no node added.
    Same(Goal),
    /// A node above the tree of a goal.
    Above(Node, Goal),
    /// A `Choice` node above two trees, the preferred one first.
    Choice(Branch, Branch),
}

use Unfolded::{Above, Choice, Leaf, Same};

impl Walk<'_> {
    #[inline(always)]
    pub(crate) fn unfold(
        &mut self,
        goal: Goal,
        direction: Direction,
        visitor: &mut impl Visitor,
    ) -> Result<(Rule, Unfolded), Undecided> {
        let Some((action, rest)) = self.split(goal) else {
            return Ok((Rule::Match, Leaf(Node::Match)));
        };
        let at = goal.at;
        let id = match action {
            Action::Close(group) => return Ok((Rule::Close, Above(Node::Close(group), rest))),
            Action::Check(earlier) if at != earlier => return Ok((Rule::Check, Above(Node::Progress, rest))),
            Action::Check(_) => return Ok((Rule::CheckFail, Leaf(Node::Mismatch))),
            Action::Iterated(id, done) => return Ok(self.quantifier(id, done, rest)),
            Action::Regex(id) => id,
        };
        Ok(match self.regex[id] {
            Re::Char(ref test) => match self.input.advance(test, at, direction) {
                Some((c, at)) => (Rule::Read, Above(Node::Read(c), Goal { at, ..rest })),
                None => (Rule::ReadFail, Leaf(Node::Mismatch)),
            },
            Re::Disjunction(r1, r2) => {
                let first = Branch { reset: None, goal: self.prepend([Action::Regex(r1)], rest) };
                let second = Branch { reset: None, goal: self.prepend([Action::Regex(r2)], rest) };
                (Rule::Disj, Choice(first, second))
            }
            Re::Sequence(r1, r2) => match direction {
                Forward => (Rule::SeqForward, Same(self.prepend([Action::Regex(r1), Action::Regex(r2)], rest))),
                Backward => (Rule::SeqBackward, Same(self.prepend([Action::Regex(r2), Action::Regex(r1)], rest))),
            },
            Re::Empty => (Rule::Epsilon, Same(rest)),
            Re::Group(group, r) => {
                (Rule::Group, Above(Node::Open(group), self.prepend([Action::Regex(r), Action::Close(group)], rest)))
            }
            Re::Anchor(anchor) => match self.input.satisfies(anchor, at) {
                true => (Rule::Anchor, Above(Node::Anchor(anchor.kind), rest)),
                false => (Rule::AnchorFail, Leaf(Node::Mismatch)),
            },
            Re::Backref(ref backref) => match self.read_backref(backref, at, direction)? {
                Some(end) => (Rule::Backref, Above(Node::Backref(end.abs_diff(at)), Goal { at: end, ..rest })),
                None => (Rule::BackrefFail, Leaf(Node::Mismatch)),
            },
            Re::Repeat(_) => self.quantifier(id, 0, rest),
            Re::Look(look, r) => match self.lookaround_holds(look, r, at, visitor)? {
                true => (Rule::Lookaround, Above(Node::Look(look), rest)),
                false => (Rule::LookaroundFail, Leaf(Node::LookFail(look))),
            },
        })
    }

    /// The figure counts `min` and `Δ` down. We count the iterations `done` up, to the same effect.
    #[inline(always)]
    fn quantifier(&mut self, id: NodeId, done: u32, rest: Goal) -> (Rule, Unfolded) {
        let Re::Repeat(repeat) = self.regex[id] else { unreachable!("only quantifiers iterate") };
        let (r, again) = (Action::Regex(repeat.body), Action::Iterated(id, done + 1));
        if u64::from(done) < repeat.min {
            return (Rule::Forced, Above(Node::Reset(repeat.groups), self.prepend([r, again], rest)));
        }
        if Some(done.into()) == repeat.max {
            return (Rule::Done, Same(rest));
        }
        let skip = Branch { reset: None, goal: rest };
        let iterate =
            Branch { reset: Some(repeat.groups), goal: self.prepend([r, Action::Check(rest.at), again], rest) };
        match repeat.greedy {
            true => (Rule::Greedy, Choice(iterate, skip)),
            false => (Rule::Lazy, Choice(skip, iterate)),
        }
    }
}
