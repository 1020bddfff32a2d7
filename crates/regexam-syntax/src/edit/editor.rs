//! Edits of a tree in which each backreference follows its group.

use super::nodes::variants;
use crate::Text;
use crate::ast::{GroupKind, Name, Node, Pattern};

/// The most copies of a node that are edited together.
const MOST_COPIES: usize = 6;
/// The most group names that are simplified.
const MOST_NAMES: usize = 6;

/// A tree that is being edited. Groups may be added, moved and deleted.
///
/// Until [`Editor::finish`], each capturing group has its original number as its name's `value`, and so has each named
/// reference to it. A group without a name has one whose `source` is empty.
#[derive(Clone)]
pub struct Editor<'p> {
    original: &'p Pattern,
    /// The tree.
    pub root: Node,
}

impl<'p> Editor<'p> {
    /// Starts to edit a copy of `original`.
    pub fn new(original: &'p Pattern) -> Self {
        let (mut root, mut number) = (original.root.clone(), 0);
        root.visit_mut(&mut |node| match node {
            Node::Group(GroupKind::Capture(name), _) => {
                number += 1;
                let source = name.take().map(|name| name.source).unwrap_or_default();
                *name = Some(Name { value: number.to_string(), source });
            }
            Node::NamedBackref(name) => {
                let named = original.names.iter().find(|named| named.name == name.value);
                name.value = named.map_or(0, |named| named.groups[0]).to_string();
            }
            _ => {}
        });
        Self { original, root }
    }

    /// The tree, ready to print. Backreferences are renumbered, and one whose group is gone is deleted.
    pub fn finish(mut self) -> Node {
        let mut groups: Vec<Option<Name>> = Vec::new();
        self.root.visit_mut(&mut |node| {
            if let Node::Group(GroupKind::Capture(name), _) = node {
                groups.push(name.clone());
                name.take_if(|name| name.source.is_empty());
            }
        });
        let numbered = |old: &str| {
            let position = groups.iter().position(|name| name.as_ref().is_some_and(|name| name.value == old));
            position.map_or(Node::Empty, |position| Node::Backref(position as u32 + 1))
        };
        // The two may spell the name differently, as `(?<a>)` and `\k<\u0061>` do.
        let still_names = |group: &Name, reference: &Name| {
            group.source == reference.source || (group.value == reference.value && !group.source.is_empty())
        };
        self.root.visit_mut(&mut |node| match node {
            Node::Backref(old) => *node = numbered(&old.to_string()),
            Node::NamedBackref(name) if !groups.iter().flatten().any(|group| still_names(group, name)) => {
                *node = numbered(&name.value);
            }
            _ => {}
        });
        self.root
    }

    fn print(&self, root: Node) -> Text {
        Self { original: self.original, root }.finish().to_text()
    }

    /// The pattern with `new` in the place of `old`, which is one of this tree's nodes.
    pub fn replace(&self, old: &Node, new: &Node) -> Text {
        self.print(self.root.replacing(old, new))
    }

    fn change_each(&self, mut change: impl FnMut(&mut Node)) -> Text {
        let mut root = self.root.clone();
        root.visit_mut(&mut change);
        self.print(root)
    }

    /// The patterns that are simpler at `node`, one of this tree's, and that node alone. Not all are smaller: some only
    /// trade one feature for another. `chars` are the characters that are likeliest to matter.
    pub fn simpler_at(&self, node: &Node, chars: &[u32]) -> Vec<Text> {
        let variants = variants(node, chars);
        let mut patterns: Vec<Text> = variants.iter().map(|variant| self.replace(node, variant)).collect();
        // Edit all copies of the node at once too, since an optimizer's fault may need them to stay equal.
        let copies: Vec<&Node> = self.root.descendants().filter(|it| *it == node).take(MOST_COPIES + 1).collect();
        if (2..=MOST_COPIES).contains(&copies.len()) && std::ptr::eq(copies[0], node) {
            let without_the_node = variants.iter().filter(|variant| variant.descendants().all(|it| it != node));
            patterns.extend(without_the_node.map(|new| self.print(self.root.replacing_all(&|it| it == node, new))));
        }
        patterns.push(self.print(node.clone()));
        patterns
    }

    /// The patterns with all captures plain, all quantifiers greedy, all lookarounds positive, or one name plain or
    /// gone. Each is one edit, since a feature stops counting toward a case's size only when its last use goes.
    pub fn simpler_throughout(&self) -> Vec<Text> {
        let mut patterns = vec![
            self.print(self.root.without_captures()),
            self.change_each(|node| {
                if let Node::Repeat(_, quantifier) = node {
                    quantifier.greedy = true;
                }
            }),
            self.change_each(|node| {
                if let Node::Group(GroupKind::Look(look), _) = node {
                    look.negated = false;
                }
            }),
        ];
        for named in self.original.names.iter().take(MOST_NAMES) {
            patterns.extend(["", "a", "b", "é"].map(|name| self.rename(&named.groups, name)));
        }
        patterns
    }

    /// The pattern with `to` as the name of `groups`, or with no name if that is empty.
    fn rename(&self, groups: &[u32], to: &str) -> Text {
        self.change_each(|node| {
            if let Node::Group(GroupKind::Capture(Some(name)), _) | Node::NamedBackref(name) = node
                && name.value.parse().is_ok_and(|number| groups.contains(&number))
            {
                name.source = to.into();
                if let (Node::NamedBackref(_), "") = (&node, to) {
                    *node = Node::Backref(groups[0]);
                }
            }
        })
    }
}
