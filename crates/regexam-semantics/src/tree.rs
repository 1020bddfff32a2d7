//! The paper's backtracking trees.

use std::fmt;

use regexam_syntax::ast::{Anchor, Direction, Look};
use regexam_syntax::hir::GroupRange;
use regexam_syntax::text::width;
use regexam_syntax::{Span, Text};

use crate::Leaf;
use crate::groups::GroupMap;
use crate::walk::Visitor;

/// A constructor of the paper's tree type, without its subtrees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// Success.
    Match,
    /// Failure.
    Mismatch,
    /// Two subtrees, the preferred one first.
    Choice,
    /// A character was read.
    Read(u32),
    /// A backreference read this many units.
    Backref(u32),
    /// An iteration was not empty.
    Progress,
    /// An anchor held.
    Anchor(Anchor),
    /// A group opened.
    Open(u32),
    /// A group closed.
    Close(u32),
    /// An iteration began, and cleared its groups.
    Reset(GroupRange),
    /// A lookaround held. Its own tree comes first, then what follows it.
    Look(Look),
    /// A lookaround did not hold. Its own tree is the only subtree.
    LookFail(Look),
    /// Not in the paper: a branch after the first leaf that [`crate::Reference::pruned_tree`] left out.
    Pruned,
}

impl Node {
    const fn arity(self) -> usize {
        match self {
            Self::Match | Self::Mismatch | Self::Pruned => 0,
            Self::Choice | Self::Look(_) => 2,
            _ => 1,
        }
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Read(c) => write!(f, "Read {}", Text::from_iter([c])),
            Self::Backref(length) => write!(f, "Backref +{length}"),
            Self::Anchor(anchor) => write!(f, "Anchor {}", anchor.source()),
            Self::Open(group) => write!(f, "Open {group}"),
            Self::Close(group) => write!(f, "Close {group}"),
            Self::Reset(groups) if groups.numbers().len() > 3 => {
                write!(f, "Reset [{}…{}]", groups.start, groups.end - 1)
            }
            Self::Reset(groups) => write!(f, "Reset {:?}", groups.numbers().collect::<Vec<_>>()),
            Self::Look(look) => write!(f, "Look ({})", look.source()),
            Self::LookFail(look) => write!(f, "LookFail ({})", look.source()),
            Self::Match | Self::Mismatch | Self::Choice | Self::Progress | Self::Pruned => write!(f, "{self:?}"),
        }
    }
}

/// A whole tree. Its nodes are stored flat, in preorder, so a deep tree needs no deep recursion.
#[derive(Clone, Debug)]
pub struct Tree {
    nodes: Vec<Node>,
    /// For each node, the input position after it.
    positions: Vec<u32>,
    /// For each node, the index past its subtree.
    ends: Vec<u32>,
    origin: Origin,
}

/// What the leaves of a tree are replayed from.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub position: u32,
    pub direction: Direction,
    pub groups: Vec<Option<Span>>,
}

/// A node of a [`Tree`], with all below it. Two are equal if they have the same nodes.
#[derive(Clone, Copy)]
pub struct Subtree<'t> {
    tree: &'t Tree,
    index: usize,
}

impl<'t> Subtree<'t> {
    /// Its root.
    pub fn node(self) -> Node {
        self.tree.nodes[self.index]
    }

    /// The place of its root in the whole tree's preorder.
    pub fn index(self) -> usize {
        self.index
    }

    /// The input position after its root.
    pub fn position(self) -> usize {
        self.tree.positions[self.index] as usize
    }

    /// Its nodes, in preorder.
    pub fn nodes(self) -> &'t [Node] {
        &self.tree.nodes[self.index..self.tree.ends[self.index] as usize]
    }

    /// Whether the node with this [`Subtree::index`] is in it.
    pub fn contains(self, index: usize) -> bool {
        (self.index..self.index + self.nodes().len()).contains(&index)
    }

    /// The subtrees of its root, in order.
    pub fn children(self) -> impl Iterator<Item = Self> {
        (0..self.node().arity()).map(move |nth| self.child(nth))
    }

    fn child(self, nth: usize) -> Self {
        let first = self.index + 1;
        Self { index: if nth == 0 { first } else { self.tree.ends[first] as usize }, ..self }
    }

    /// Replays branches in priority order, and passes each `Match` to `stops_at` until that returns true.
    fn replay(
        self,
        at: u32,
        direction: Direction,
        groups: &mut GroupMap,
        stops_at: &mut dyn FnMut(Self, u32, &GroupMap) -> bool,
    ) {
        let moved = |at: u32, by: u32| if direction == Direction::Forward { at + by } else { at - by };
        let mut pending = vec![(self, at, groups.mark())];
        while let Some((tree, at, mark)) = pending.pop() {
            groups.rewind(mark);
            match tree.node() {
                Node::Match if stops_at(tree, at, groups) => return,
                Node::Match | Node::Mismatch | Node::LookFail(_) | Node::Pruned => {}
                Node::Choice => pending.extend([1, 0].map(|nth| (tree.child(nth), at, mark))),
                Node::Read(c) => pending.push((tree.child(0), moved(at, width(c) as u32), mark)),
                Node::Backref(length) => pending.push((tree.child(0), moved(at, length), mark)),
                Node::Look(look) => {
                    if !look.negated {
                        tree.child(0).replay(at, look.direction, groups, &mut |_, _, _| true);
                    }
                    pending.push((tree.child(1), at, groups.mark()));
                }
                node => {
                    groups.replay(node, at);
                    pending.push((tree.child(0), at, groups.mark()));
                }
            }
        }
    }
}

impl PartialEq for Subtree<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.nodes() == other.nodes()
    }
}

/// Its nodes in preorder, which determines it.
impl fmt::Debug for Subtree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.nodes().iter().map(Node::to_string).collect::<Vec<_>>().join(", "))
    }
}

impl Tree {
    /// The whole of it.
    pub fn root(&self) -> Subtree<'_> {
        Subtree { tree: self, index: 0 }
    }

    /// Its leaves in priority order, each with its `Match` node. As in the paper, they come from
    /// replaying the nodes of each accepting branch.
    pub fn leaves(&self) -> Vec<(Subtree<'_>, Leaf)> {
        let mut leaves = Vec::new();
        self.replay(&mut |node, at, groups| {
            leaves.push((node, Leaf::new(at, groups)));
            false
        });
        leaves
    }

    /// The `Match` node of its first leaf.
    pub fn first_leaf(&self) -> Option<Subtree<'_>> {
        let mut first = None;
        self.replay(&mut |node, _, _| {
            first = Some(node);
            true
        });
        first
    }

    fn replay<'t>(&'t self, stops_at: &mut dyn FnMut(Subtree<'t>, u32, &GroupMap) -> bool) {
        let mut groups = GroupMap::default();
        groups.restart(self.origin.groups.len() as u32, &self.origin.groups);
        self.root().replay(self.origin.position, self.origin.direction, &mut groups, stops_at);
    }
}

/// Records what a walk passes.
pub(crate) struct TreeBuilder {
    nodes: Vec<Node>,
    positions: Vec<u32>,
    /// The tree being built, then each lookaround's tree that is open inside it.
    levels: Vec<Level>,
    prune_after: usize,
}

struct Level {
    /// Where its `Look` or `LookFail` node will go.
    owner: usize,
    has_leaf: bool,
}

impl TreeBuilder {
    pub fn new(prune_after: usize) -> Self {
        Self {
            nodes: Vec::new(),
            positions: Vec::new(),
            levels: vec![Level { owner: 0, has_leaf: false }],
            prune_after,
        }
    }

    pub fn finish(self, origin: Origin) -> Tree {
        let mut ends = vec![0; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            ends[index] = (0..node.arity()).fold(index as u32 + 1, |child, _| ends[child as usize]);
        }
        Tree { nodes: self.nodes, positions: self.positions, ends, origin }
    }

    fn level(&mut self) -> &mut Level {
        self.levels.last_mut().expect("the outermost level stays")
    }
}

impl Visitor for TreeBuilder {
    const SEES_LOOKAROUNDS: bool = true;

    fn node(&mut self, node: Node, at: u32) {
        if let Node::Look(_) | Node::LookFail(_) = node {
            let owner = self.level().owner;
            self.levels.pop();
            (self.nodes[owner], self.positions[owner]) = (node, at);
        } else {
            self.nodes.push(node);
            self.positions.push(at);
        }
    }

    fn enter_lookaround(&mut self) {
        self.levels.push(Level { owner: self.nodes.len(), has_leaf: false });
        self.node(Node::Pruned, 0);
    }

    fn stops_at(&mut self, _: u32, _: &GroupMap) -> bool {
        self.level().has_leaf = true;
        false
    }

    fn skips(&mut self, at: u32) -> bool {
        let skips = self.level().has_leaf && self.nodes.len() > self.prune_after;
        if skips {
            self.node(Node::Pruned, at);
        }
        skips
    }
}
