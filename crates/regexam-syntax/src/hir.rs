//! The meaning of a pattern: the abstract syntax of the paper's Figure 1.
//!
//! Flags and modifiers are gone: each node carries what it needs of them. A `v` class with strings
//! has become the alternation that the standard defines it as. Nodes live in an arena, so a long
//! sequence or alternation costs no stack.

use std::ops::{Index, Range};
use std::sync::Arc;

use crate::ast::{self, Look, NamedGroups};
use crate::unicode::CaseFolding;
use crate::{CharSet, Error, Flags, Reading, lower, parse};

/// A valid pattern with its flags, lowered.
#[derive(Clone, Debug)]
pub struct Regex {
    pub(crate) nodes: Vec<Node>,
    pub(crate) root: NodeId,
    pub(crate) flags: Flags,
    pub(crate) group_count: u32,
    pub(crate) names: Vec<NamedGroups>,
}

/// A node's place in its [`Regex`]. Children come before their parents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(pub(crate) u32);

impl NodeId {
    /// Its index in [`Regex::nodes`].
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// The paper's `r`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node {
    /// ε
    Empty,
    /// One character.
    Char(CharTest),
    /// `r1|r2`, nested to the right.
    Disjunction(NodeId, NodeId),
    /// `r1 r2`, nested to the right.
    Sequence(NodeId, NodeId),
    /// A capturing group, by number.
    Group(u32, NodeId),
    /// A condition on the position.
    Anchor(Anchor),
    /// A backreference.
    Backref(Backref),
    /// `r{min, Δ, greedy}`
    Repeat(Repeat),
    /// A lookaround.
    Look(Look, NodeId),
}

impl Node {
    /// The nodes directly inside this one.
    #[inline]
    pub fn children(&self) -> impl Iterator<Item = NodeId> + use<> {
        let children = match *self {
            Self::Disjunction(first, rest) | Self::Sequence(first, rest) => [Some(first), Some(rest)],
            Self::Group(_, body) | Self::Look(_, body) | Self::Repeat(Repeat { body, .. }) => [Some(body), None],
            _ => [None; 2],
        };
        children.into_iter().flatten()
    }
}

/// The paper's character descriptor. Case partners are already in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CharTest {
    /// Exactly this character.
    One(u32),
    /// Any of these.
    Set(Arc<CharSet>),
}

impl CharTest {
    /// Whether `c` passes.
    #[inline]
    pub fn matches(&self, c: u32) -> bool {
        match self {
            Self::One(only) => *only == c,
            Self::Set(set) => set.contains(c),
        }
    }

    /// The characters that pass.
    pub fn to_set(&self) -> CharSet {
        match self {
            Self::One(only) => CharSet::from_iter([*only]),
            Self::Set(set) => CharSet::clone(set),
        }
    }
}

/// An anchor, with the flags in force where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Anchor {
    /// Which anchor.
    pub kind: ast::Anchor,
    /// Whether `^` and `$` hold at line terminators.
    pub multiline: bool,
    /// What decides the word characters of `\b` and `\B`.
    pub folding: CaseFolding,
}

/// A backreference.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Backref {
    /// The groups that it reads: several for a duplicate name, of which at most one is defined.
    pub groups: Arc<[u32]>,
    /// How it compares characters.
    pub folding: CaseFolding,
}

/// A quantified regex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repeat {
    /// What repeats.
    pub body: NodeId,
    /// The forced iterations.
    pub min: u64,
    /// The most iterations, forced ones included, or `None` if unbounded.
    pub max: Option<u64>,
    /// Whether iterating comes before skipping.
    pub greedy: bool,
    /// The groups defined in the body.
    pub groups: GroupRange,
}

/// Consecutive group numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GroupRange {
    /// The first.
    pub start: u32,
    /// One past the last.
    pub end: u32,
}

impl GroupRange {
    /// The numbers.
    pub const fn numbers(self) -> Range<u32> {
        self.start..self.end
    }
}

impl Regex {
    /// What `new RegExp(pattern, flags)` builds.
    pub fn new(pattern: &[u16], flags: &[u16]) -> Result<Self, Error> {
        Self::lower(&parse(pattern, Flags::parse(flags)?)?)
    }

    /// Lowers a pattern as [`parse`] returned it. It fails only past [`crate::MAX_LOWERED_SIZE`].
    pub fn lower(pattern: &ast::Pattern) -> Result<Self, Error> {
        Self::lower_as(pattern, Reading::OURS)
    }

    /// Lowers a pattern as an engine with another reading would.
    pub fn lower_as(pattern: &ast::Pattern, reading: Reading) -> Result<Self, Error> {
        lower::lower(pattern, reading)
    }

    /// The whole pattern.
    pub fn root(&self) -> NodeId {
        self.root
    }

    /// Every node, children before parents.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The id of every node, in the order of [`Regex::nodes`].
    pub fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    /// A copy with `node` at `id`. Its children must come before `id`. The result need not correspond to any pattern.
    #[doc(hidden)]
    pub fn with(&self, id: NodeId, node: Node) -> Self {
        let mut copy = self.clone();
        copy.nodes[id.index()] = node;
        copy
    }

    /// The flags outside any modifier.
    pub fn flags(&self) -> Flags {
        self.flags
    }

    /// How many nodes it has, with a set counted once for each of its ranges.
    #[doc(hidden)]
    pub fn size(&self) -> usize {
        let size = |node: &Node| if let Node::Char(CharTest::Set(set)) = node { set.ranges().len() } else { 1 };
        self.nodes().iter().map(size).sum()
    }

    /// How many capturing groups it has, not counting the whole match.
    pub fn group_count(&self) -> u32 {
        self.group_count
    }

    /// Its group names, in order of first appearance.
    pub fn names(&self) -> &[NamedGroups] {
        &self.names
    }

    /// The terms of a sequence, without recursion. Any other node is its own only term.
    pub fn terms(&self, id: NodeId) -> impl Iterator<Item = NodeId> + '_ {
        self.unroll(id, |node| if let Node::Sequence(first, rest) = *node { Some([first, rest]) } else { None })
    }

    /// The alternatives of a disjunction, without recursion. Any other node is its own only one.
    pub fn alternatives(&self, id: NodeId) -> impl Iterator<Item = NodeId> + '_ {
        self.unroll(id, |node| if let Node::Disjunction(first, rest) = *node { Some([first, rest]) } else { None })
    }

    fn unroll(&self, id: NodeId, split: fn(&Node) -> Option<[NodeId; 2]>) -> impl Iterator<Item = NodeId> + '_ {
        let mut next = Some(id);
        std::iter::from_fn(move || {
            let id = next.take()?;
            let Some([first, rest]) = split(&self[id]) else { return Some(id) };
            next = Some(rest);
            Some(first)
        })
    }
}

impl Index<NodeId> for Regex {
    type Output = Node;

    #[inline]
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}
