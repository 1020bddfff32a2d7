//! The paper's PikeTree: the PikeVM's order of exploration, on a tree.

use std::collections::VecDeque;

use regexam_semantics::{Leaf, Node, Subtree};
use regexam_syntax::Span;

use crate::cases::Sample;

/// Which trees count as seen.
#[derive(Clone, Copy)]
pub enum Skipping {
    EqualSubtrees,
    EqualRoots,
}

#[derive(Clone)]
pub struct Entry<'t> {
    pub tree: Subtree<'t>,
    pub groups: Vec<Option<Span>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Step {
    NextChar,
    Skip,
    Node(Node),
}

pub struct PikeTree<'t> {
    pub position: usize,
    pub best: Option<Leaf>,
    pub active: VecDeque<Entry<'t>>,
    pub blocked: Vec<Entry<'t>>,
    seen: Vec<Subtree<'t>>,
}

impl<'t> PikeTree<'t> {
    pub fn new(sample: &'t Sample) -> Self {
        let first = Entry { tree: sample.tree.root(), groups: vec![None; sample.regex.group_count() as usize] };
        Self { position: 0, best: None, active: [first].into(), blocked: Vec::new(), seen: Vec::new() }
    }

    pub fn may_skip(&self, skipping: Skipping) -> bool {
        self.active.front().is_some_and(|next| match skipping {
            Skipping::EqualSubtrees => self.seen.contains(&next.tree),
            Skipping::EqualRoots => self.seen.iter().any(|seen| seen.node() == next.tree.node()),
        })
    }

    /// One step, or `None` at the end. Whether to skip is the caller's choice.
    pub fn step(&mut self, skip: bool) -> Option<Step> {
        let Some(Entry { tree, mut groups }) = self.active.pop_front() else {
            self.blocked.first()?;
            self.position += 1;
            self.active.extend(self.blocked.drain(..));
            self.seen.clear();
            return Some(Step::NextChar);
        };
        if skip {
            return Some(Step::Skip);
        }
        self.seen.push(tree);
        let at = self.position;
        match tree.node() {
            Node::Match => {
                self.best = Some(Leaf { position: at, groups: groups.clone() });
                self.active.clear();
            }
            Node::Open(group) => groups[group as usize - 1] = Some(Span::new(at, at)),
            Node::Close(group) => groups[group as usize - 1].as_mut()?.end = at,
            Node::Reset(reset) => reset.numbers().for_each(|group| groups[group as usize - 1] = None),
            _ => {}
        }
        for (place, child) in tree.children().enumerate() {
            let entry = Entry { tree: child, groups: groups.clone() };
            match tree.node() {
                Node::Read(_) => self.blocked.push(entry),
                _ => self.active.insert(place, entry),
            }
        }
        Some(Step::Node(tree.node()))
    }
}
