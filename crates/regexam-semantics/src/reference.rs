//! The reference's public face: trees, leaves, and the answers to calls.

use regexam_record::{Answer, Call, MAX_INPUT_LENGTH, Outcome};
use regexam_syntax::Span;
use regexam_syntax::ast::Direction;
use regexam_syntax::hir::{NodeId, Regex};
use regexam_syntax::text::splits_pair;

use crate::groups::GroupMap;
use crate::input::Input;
use crate::methods::{self, Found, Search};
use crate::tree::{Origin, TreeBuilder};
use crate::walk::{FirstLeaf, Scratch, Visitor, Walk};
use crate::{RuleCounts, Tree};

/// Why the reference gave up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Undecided {
    /// The step budget is spent.
    #[error("the reference passed its step budget")]
    Steps,
    /// The pending choices fill the memory that a walk may use.
    #[error("the reference passed its memory limit")]
    Memory,
    /// The input is past [`MAX_INPUT_LENGTH`].
    #[error("the input is longer than the limit of {MAX_INPUT_LENGTH} units")]
    InputTooLong,
}

/// Where a tree starts.
#[derive(Clone, Copy, Debug)]
pub struct Start<'g> {
    /// The part of the regex to match. `None` is all of it.
    pub node: Option<NodeId>,
    /// The input position, at most the input's length.
    pub position: usize,
    /// The reading direction.
    pub direction: Direction,
    /// What the groups hold, from group 1 on. Any further groups are undefined.
    pub groups: &'g [Option<Span>],
}

impl Start<'_> {
    /// The whole regex, forward from `position`, with no group defined.
    pub const fn at(position: usize) -> Self {
        Self { node: None, position, direction: Direction::Forward, groups: &[] }
    }
}

/// The end of an accepting branch.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Leaf {
    /// The final input position.
    pub position: usize,
    /// What the groups hold, from group 1 on.
    pub groups: Vec<Option<Span>>,
}

impl Leaf {
    pub(crate) fn new(at: u32, groups: &GroupMap) -> Self {
        Self { position: at as usize, groups: groups.spans().collect() }
    }
}

/// The interpreter, with a step budget for each question and memory that it reuses.
pub struct Reference {
    budget: u32,
    scratch: Scratch,
}

impl Default for Reference {
    fn default() -> Self {
        Self::with_budget(Self::DEFAULT_BUDGET)
    }
}

impl Reference {
    /// The rule applications allowed for one question, unless another budget is given.
    pub const DEFAULT_BUDGET: u32 = 50_000_000;

    /// A reference that gives up after `budget` rule applications.
    pub fn with_budget(budget: u32) -> Self {
        Self { budget: budget.min(u32::MAX - 1), scratch: Scratch::default() }
    }

    /// Changes the budget for the questions to come.
    pub fn set_budget(&mut self, budget: u32) {
        self.budget = budget.min(u32::MAX - 1);
        self.scratch.steps_left = 0;
    }

    /// The budget for each question.
    pub fn budget(&self) -> u32 {
        self.budget
    }

    /// The steps that the latest question took.
    pub fn steps(&self) -> u64 {
        u64::from(self.budget) - self.scratch.steps_left
    }

    /// How often each rule was applied since this was last called.
    pub fn take_rule_counts(&mut self) -> RuleCounts {
        std::mem::take(&mut self.scratch.rules)
    }

    /// What the standard says that `call` gives.
    pub fn answer(&mut self, regex: &Regex, call: &Call) -> Answer {
        let call = &call.spelt_out();
        let Ok(mut walk) = self.begin(regex, &call.input) else { return Outcome::Undecided.into() };
        let answer =
            methods::perform(call, regex.flags(), &mut |search| walk.search(search).map_err(|_| Outcome::Undecided));
        self.scratch.shrink();
        answer
    }

    /// The first leaf, found without building the tree.
    pub fn first_leaf(&mut self, regex: &Regex, input: &[u16], start: Start) -> Result<Option<Leaf>, Undecided> {
        let stopped = self.begin(regex, input)?.run_from(start, &mut FirstLeaf)?;
        Ok(stopped.map(|at| Leaf::new(at, &self.scratch.groups)))
    }

    /// Passes the leaves to `stops_at` in priority order, duplicates too, until it returns true.
    pub fn each_leaf(
        &mut self,
        regex: &Regex,
        input: &[u16],
        start: Start,
        stops_at: impl FnMut(Leaf) -> bool,
    ) -> Result<(), Undecided> {
        self.begin(regex, input)?.run_from(start, &mut EachLeaf(stops_at)).map(drop)
    }

    /// All leaves in priority order, duplicates too.
    pub fn leaves(&mut self, regex: &Regex, input: &[u16], start: Start) -> Result<Vec<Leaf>, Undecided> {
        let mut leaves = Vec::new();
        self.each_leaf(regex, input, start, |leaf| {
            leaves.push(leaf);
            false
        })?;
        Ok(leaves)
    }

    /// The whole tree. It takes about 20 bytes a step, so choose the budget to suit.
    pub fn tree(&mut self, regex: &Regex, input: &[u16], start: Start) -> Result<Tree, Undecided> {
        self.pruned_tree(regex, input, start, usize::MAX)
    }

    /// The tree, but once it has `nodes` nodes, branches after the first leaf are left out.
    pub fn pruned_tree(&mut self, regex: &Regex, input: &[u16], start: Start, nodes: usize) -> Result<Tree, Undecided> {
        let mut builder = TreeBuilder::new(nodes);
        self.begin(regex, input)?.run_from(start, &mut builder)?;
        let groups = self.scratch.groups.spans().collect();
        Ok(builder.finish(Origin { position: start.position as u32, direction: start.direction, groups }))
    }

    fn begin<'w>(&'w mut self, regex: &'w Regex, units: &'w [u16]) -> Result<Walk<'w>, Undecided> {
        if units.len() > MAX_INPUT_LENGTH {
            self.scratch.steps_left = 0;
            return Err(Undecided::InputTooLong);
        }
        self.scratch.clear();
        self.scratch.steps_left = self.budget.into();
        let input = Input { units, unicode: regex.flags().mode().is_unicode() };
        Ok(Walk { regex, input, scratch: &mut self.scratch })
    }
}

struct EachLeaf<F>(F);

impl<F: FnMut(Leaf) -> bool> Visitor for EachLeaf<F> {
    fn stops_at(&mut self, at: u32, groups: &GroupMap) -> bool {
        (self.0)(Leaf::new(at, groups))
    }
}

impl Walk<'_> {
    fn run_from(&mut self, start: Start, visitor: &mut impl Visitor) -> Result<Option<u32>, Undecided> {
        self.scratch.groups.restart(self.regex.group_count(), start.groups);
        self.run(start.node.unwrap_or(self.regex.root()), start.position as u32, start.direction, visitor)
    }

    /// The loop of RegExpBuiltinExec: the first start from which the tree has a leaf.
    fn search(&mut self, search: Search) -> Result<Option<Found>, Undecided> {
        let Input { units, unicode } = self.input;
        let last = if search.sticky { search.start } else { units.len() };
        self.scratch.groups.restart(self.regex.group_count(), &[]);
        self.scratch.steps_left = self.scratch.steps_left.saturating_sub(u64::from(self.regex.group_count()) / 16);
        for start in (search.start..=last).filter(|&start| !(unicode && splits_pair(units, start))) {
            if let Some(end) = self.run(self.regex.root(), start as u32, Direction::Forward, &mut FirstLeaf)? {
                let whole = Span::new(start, end as usize);
                let captures = std::iter::once(Some(whole)).chain(self.scratch.groups.spans()).collect();
                return Ok(Some(Found::new(captures, self.regex.names())));
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use regexam_syntax::Text;

    use super::*;

    #[test]
    fn a_long_input_leaves_no_large_memory_behind() {
        let (mut reference, regex) = (Reference::default(), Regex::new(&Text::from("(a)*"), &[]).unwrap());
        let long = reference.answer(&regex, &Call::exec("a".repeat(200_000).as_str()));
        assert_eq!(long.outcome.to_string(), "[[0,200000],[199999,200000]]");
        assert!(reference.scratch.is_small() && reference.steps() > 200_000);
    }
}
