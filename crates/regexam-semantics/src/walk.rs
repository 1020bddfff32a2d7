//! A depth-first walk over the tree that the rules unfold, without building it.
//!
//! Pending branches wait on the heap. Only lookarounds recurse, as deep as they are nested.

use regexam_syntax::ast::{Direction, Look};
use regexam_syntax::hir::{Backref, NodeId, Regex};

use crate::actions::{Action, ActionArena, Actions};
use crate::groups::GroupMap;
use crate::input::Input;
use crate::rules::{Branch, Goal, Unfolded};
use crate::{Node, RuleCounts, Undecided};

/// The most action cells that a walk may hold, at 16 bytes each. They bound its other memory too.
const MAX_CELLS: u32 = (1 << 24) - 8;
/// The most cells that are kept for the next call.
const KEPT_CELLS: usize = 1 << 16;

/// What a walk does with the nodes that it passes, which come in preorder.
pub(crate) trait Visitor {
    /// Whether the visitor also sees the trees of lookarounds, each after a call of [`Visitor::enter_lookaround`].
    const SEES_LOOKAROUNDS: bool = false;

    /// A node, and the position after it.
    fn node(&mut self, _node: Node, _at: u32) {}

    /// The tree of a lookaround follows, and after it the `Look` or `LookFail` node that owns it.
    fn enter_lookaround(&mut self) {}

    /// A `Match` leaf. Returns whether the walk stops here.
    fn stops_at(&mut self, at: u32, groups: &GroupMap) -> bool;

    /// Whether to pass over the second branch of a choice, whose turn has come at position `at`.
    fn skips(&mut self, _at: u32) -> bool {
        false
    }
}

/// Stops at the first leaf.
pub(crate) struct FirstLeaf;

impl Visitor for FirstLeaf {
    fn stops_at(&mut self, _: u32, _: &GroupMap) -> bool {
        true
    }
}

/// The memory of a walk, kept between walks.
#[derive(Default)]
pub(crate) struct Scratch {
    pub groups: GroupMap,
    pub rules: RuleCounts,
    pub steps_left: u64,
    actions: ActionArena,
    pending: Vec<Pending>,
}

impl Scratch {
    /// Drops what a walk that ran out of budget left behind.
    pub fn clear(&mut self) {
        self.actions.truncate(0);
        self.pending.clear();
    }

    /// Frees the memory of a long walk. A campaign keeps a reference for each engine and worker, and each would
    /// otherwise hold hundreds of megabytes after one input of millions of units.
    pub fn shrink(&mut self) {
        if self.actions.capacity() > KEPT_CELLS {
            (self.actions, self.pending, self.groups) = Default::default();
        }
    }

    #[cfg(test)]
    pub fn is_small(&self) -> bool {
        self.actions.capacity().max(self.pending.capacity()) <= KEPT_CELLS
    }
}

/// The second branch of a choice, and the state to return to for it.
struct Pending {
    branch: Branch,
    groups_mark: u32,
    cells: u32,
}

pub(crate) struct Walk<'w> {
    pub regex: &'w Regex,
    pub input: Input<'w>,
    pub scratch: &'w mut Scratch,
}

impl Walk<'_> {
    /// Walks the tree of `regex` at `at`. If the visitor stops at a leaf, returns its position and
    /// leaves its group map in place. If not, the group map is as it was.
    pub fn run<V: Visitor>(
        &mut self,
        regex: NodeId,
        at: u32,
        direction: Direction,
        visitor: &mut V,
    ) -> Result<Option<u32>, Undecided> {
        let (outer_pending, outer_cells) = (self.scratch.pending.len(), self.scratch.actions.len());
        let outer_groups = self.scratch.groups.mark();
        let mut goal = self.prepend([Action::Regex(regex)], Goal { actions: Actions::EMPTY, at });
        let stopped = loop {
            self.spend(1)?;
            let (rule, unfolded) = self.unfold(goal, direction, visitor)?;
            self.scratch.rules.count(rule, direction);
            goal = match unfolded {
                Unfolded::Same(next) => next,
                Unfolded::Above(node, next) => {
                    self.pass(node, next.at, visitor);
                    next
                }
                Unfolded::Choice(first, branch) => {
                    visitor.node(Node::Choice, goal.at);
                    let (groups_mark, cells) = (self.scratch.groups.mark(), self.scratch.actions.len());
                    self.scratch.pending.push(Pending { branch, groups_mark, cells });
                    self.enter(first, visitor)
                }
                Unfolded::Leaf(node) => {
                    visitor.node(node, goal.at);
                    if node == Node::Match && visitor.stops_at(goal.at, &self.scratch.groups) {
                        break Some(goal.at);
                    }
                    let Some(branch) = self.backtrack(outer_pending, visitor) else {
                        self.scratch.groups.rewind(outer_groups);
                        break None;
                    };
                    self.enter(branch, visitor)
                }
            };
        };
        self.scratch.pending.truncate(outer_pending);
        self.scratch.actions.truncate(outer_cells);
        Ok(stopped)
    }

    #[inline(always)]
    fn spend(&mut self, steps: u64) -> Result<(), Undecided> {
        self.scratch.steps_left = self.scratch.steps_left.checked_sub(steps).ok_or(Undecided::Steps)?;
        if self.scratch.actions.len() > MAX_CELLS { Err(Undecided::Memory) } else { Ok(()) }
    }

    #[inline(always)]
    fn pass(&mut self, node: Node, at: u32, visitor: &mut impl Visitor) {
        if let Node::Reset(groups) = node {
            // Charge extra steps for resetting many groups, so that the budget still bounds the time.
            self.scratch.steps_left = self.scratch.steps_left.saturating_sub(groups.numbers().len() as u64 / 16);
        }
        self.scratch.groups.replay(node, at);
        visitor.node(node, at);
    }

    #[inline(always)]
    fn enter(&mut self, branch: Branch, visitor: &mut impl Visitor) -> Goal {
        if let Some(groups) = branch.reset {
            self.pass(Node::Reset(groups), branch.goal.at, visitor);
        }
        branch.goal
    }

    /// Returns to the latest pending branch above `floor` that the visitor wants.
    #[inline(always)]
    fn backtrack(&mut self, floor: usize, visitor: &mut impl Visitor) -> Option<Branch> {
        while self.scratch.pending.len() > floor {
            let Pending { branch, groups_mark, cells } = self.scratch.pending.pop()?;
            if !visitor.skips(branch.goal.at) {
                self.scratch.groups.rewind(groups_mark);
                self.scratch.actions.truncate(cells);
                return Some(branch);
            }
        }
        None
    }

    /// The first action of a goal, and the goal of the rest.
    #[inline(always)]
    pub fn split(&self, goal: Goal) -> Option<(Action, Goal)> {
        self.scratch.actions.split(goal.actions).map(|(first, actions)| (first, Goal { actions, ..goal }))
    }

    /// The paper's `a :: b :: rest`.
    #[inline(always)]
    pub fn prepend<const N: usize>(&mut self, actions: [Action; N], rest: Goal) -> Goal {
        let actions = actions.iter().rfold(rest.actions, |list, &action| self.scratch.actions.push(action, list));
        Goal { actions, ..rest }
    }

    /// The paper's `read_backref`: the position past the group's text. An undefined group is empty.
    pub fn read_backref(&mut self, backref: &Backref, at: u32, direction: Direction) -> Result<Option<u32>, Undecided> {
        let captured = backref.groups.iter().find_map(|&group| self.scratch.groups.span(group));
        let read = captured.map_or(Ok(at), |span| self.input.read_again(span, backref.folding, at, direction));
        let (Ok(reached) | Err(reached)) = read;
        self.spend(u64::from(reached.abs_diff(at)) / 4 + backref.groups.len() as u64 / 16)?;
        Ok(read.ok())
    }

    /// The paper's `lk_result`. A positive lookaround that holds leaves the groups of its first leaf.
    /// A negative one that fails leaves some too, but ends its branch, so nothing sees them.
    pub fn lookaround_holds<V: Visitor>(
        &mut self,
        look: Look,
        body: NodeId,
        at: u32,
        visitor: &mut V,
    ) -> Result<bool, Undecided> {
        if V::SEES_LOOKAROUNDS {
            visitor.enter_lookaround();
            self.run(body, at, look.direction, visitor)?;
        }
        Ok(self.run(body, at, look.direction, &mut FirstLeaf)?.is_some() != look.negated)
    }
}
