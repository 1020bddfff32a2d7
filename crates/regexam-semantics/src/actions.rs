//! The paper's lists of actions: immutable, and sharing their tails.

use regexam_syntax::hir::NodeId;

/// Something that remains to be done.
#[derive(Clone, Copy)]
pub(crate) enum Action {
    /// Match a regex.
    Regex(NodeId),
    /// Match what is left of a quantifier after this many iterations.
    Iterated(NodeId, u32),
    /// Close a group.
    Close(u32),
    /// Fail unless the input has moved on from this position.
    Check(u32),
}

/// A list in an [`ActionArena`].
#[derive(Clone, Copy)]
pub(crate) struct Actions(u32);

impl Actions {
    pub const EMPTY: Self = Self(u32::MAX);
}

/// The cells of every live list. Backtracking drops those made since the choice.
#[derive(Default)]
pub(crate) struct ActionArena(Vec<(Action, Actions)>);

impl ActionArena {
    #[inline]
    pub fn push(&mut self, first: Action, rest: Actions) -> Actions {
        self.0.push((first, rest));
        Actions(self.0.len() as u32 - 1)
    }

    #[inline]
    pub fn split(&self, list: Actions) -> Option<(Action, Actions)> {
        self.0.get(list.0 as usize).copied()
    }

    pub fn len(&self) -> u32 {
        self.0.len() as u32
    }

    pub fn capacity(&self) -> usize {
        self.0.capacity()
    }

    pub fn truncate(&mut self, len: u32) {
        self.0.truncate(len as usize);
    }
}
