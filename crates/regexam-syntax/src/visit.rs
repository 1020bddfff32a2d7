//! Ways to reach what lies inside a node, classes included.

use crate::Flags;
use crate::ast::{Class, ClassEscape, ClassEscapeKind, ClassItem, Direction, GroupKind, Literal, Node, Pattern};
use crate::unicode::Property;

/// A node, and what holds where it stands.
#[derive(Clone, Copy)]
pub struct Place<'p> {
    /// The node.
    pub node: &'p Node,
    /// The flags in force, after any modifiers around it.
    pub flags: Flags,
    /// Which way it is read.
    pub direction: Direction,
}

impl<'p> Place<'p> {
    /// The places of the nodes directly inside this one.
    pub fn children(mut self) -> impl DoubleEndedIterator<Item = Place<'p>> {
        match self.node {
            Node::Group(GroupKind::Look(look), _) => self.direction = look.direction,
            Node::Group(GroupKind::Modifiers(modifiers), _) => self.flags = modifiers.apply(self.flags),
            _ => {}
        }
        self.node.children().iter().map(move |node| Place { node, ..self })
    }
}

impl Pattern {
    /// The place of the whole pattern.
    pub fn root_place(&self) -> Place<'_> {
        Place { node: &self.root, flags: self.flags, direction: Direction::Forward }
    }

    /// The place of each node, in the order that they are written.
    pub fn places(&self) -> impl Iterator<Item = Place<'_>> {
        let mut pending = Vec::with_capacity(16);
        pending.push(self.root_place());
        std::iter::from_fn(move || {
            let place = pending.pop()?;
            pending.extend(place.children().rev());
            Some(place)
        })
    }

    /// A copy with `new` in the place of `old`, one of its nodes. The two must hold the same groups.
    #[must_use]
    pub fn replacing(&self, old: &Node, new: &Node) -> Self {
        Self { root: self.root.replacing(old, new), names: self.names.clone(), ..*self }
    }
}

impl Node {
    /// The items of every class below this node, nested ones too.
    fn class_items(&self) -> impl Iterator<Item = &ClassItem> {
        let classes =
            self.descendants().filter_map(|node| if let Node::Class(class) = node { Some(class) } else { None });
        let mut pending: Vec<&ClassItem> = classes.flat_map(|class| &class.items).collect();
        std::iter::from_fn(move || {
            let item = pending.pop()?;
            if let ClassItem::Nested(nested) = item {
                pending.extend(&nested.items);
            }
            Some(item)
        })
    }

    /// Every character that it spells out, in no particular order.
    pub fn literals(&self) -> Vec<&Literal> {
        let mut literals: Vec<_> =
            self.descendants().filter_map(|node| if let Node::Literal(c) = node { Some(c) } else { None }).collect();
        for item in self.class_items() {
            match item {
                ClassItem::Literal(literal) => literals.push(literal),
                ClassItem::Range(first, last) => literals.extend([first, last]),
                ClassItem::Strings(strings) => literals.extend(strings.iter().flatten()),
                ClassItem::Escape(_) | ClassItem::Nested(_) => {}
            }
        }
        literals
    }

    /// Every property that it names, in no particular order.
    pub fn properties(&self) -> Vec<&'static Property> {
        let outside =
            self.descendants().filter_map(|node| if let Node::Escape(escape) = node { Some(escape) } else { None });
        let inside = self
            .class_items()
            .filter_map(|item| if let ClassItem::Escape(escape) = item { Some(escape) } else { None });
        let property = |escape: &ClassEscape| {
            if let ClassEscapeKind::Property(property) = escape.kind { Some(property) } else { None }
        };
        outside.chain(inside).filter_map(property).collect()
    }

    /// Changes this node, then each node that is then below it, in the order that they are written.
    pub fn visit_mut(&mut self, change: &mut impl FnMut(&mut Node)) {
        change(self);
        self.children_mut().iter_mut().for_each(|child| child.visit_mut(change));
    }

    /// Changes every character that it spells out.
    pub(crate) fn visit_literals_mut(&mut self, change: &mut impl FnMut(&mut Literal)) {
        self.visit_mut(&mut |node| match node {
            Node::Literal(literal) => change(literal),
            Node::Class(class) => class.visit_literals_mut(change),
            _ => {}
        });
    }
}

impl Class {
    fn visit_literals_mut(&mut self, change: &mut impl FnMut(&mut Literal)) {
        for item in &mut self.items {
            match item {
                ClassItem::Literal(literal) => change(literal),
                ClassItem::Range(first, last) => [first, last].into_iter().for_each(&mut *change),
                ClassItem::Strings(strings) => strings.iter_mut().flatten().for_each(&mut *change),
                ClassItem::Nested(nested) => nested.visit_literals_mut(change),
                ClassItem::Escape(_) => {}
            }
        }
    }
}

impl Literal {
    /// `value`, written as itself.
    pub const fn raw(value: u32) -> Self {
        Self { value, spelling: crate::ast::Spelling::Raw }
    }
}
