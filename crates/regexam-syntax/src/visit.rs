//! Ways to reach what lies inside a node, classes included.

use crate::ast::{Class, ClassEscape, ClassEscapeKind, ClassItem, Literal, Node};
use crate::unicode::Property;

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
    pub fn visit_literals_mut(&mut self, change: &mut impl FnMut(&mut Literal)) {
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
