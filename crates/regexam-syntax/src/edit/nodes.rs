//! What can stand in the place of one node of a tree.

use super::classes::{class_variants, escape_variants, literal_variants, unwrapped};
use super::shortened;
use crate::ast::{Anchor, Bounds, Direction, GroupKind, Literal, Look, Modifiers, Name, Node, Quantifier};
use crate::{Flag, Text};

impl Node {
    /// This node in a group.
    #[must_use]
    pub fn in_group(&self, kind: GroupKind) -> Self {
        Self::Group(kind, Box::new(self.clone()))
    }

    /// This node in a group that switches `flag` on or off.
    #[must_use]
    pub fn with_flag(&self, flag: Flag, on: bool) -> Self {
        self.in_group(switching(flag, on))
    }

    /// This node under a quantifier.
    #[must_use]
    pub fn repeated(&self, bounds: Bounds, greedy: bool) -> Self {
        Self::Repeat(Box::new(self.clone()), Quantifier { bounds, greedy })
    }

    /// A copy with `new` in the place of `old`, which is this very node or one below it.
    #[must_use]
    pub fn replacing(&self, old: &Self, new: &Self) -> Self {
        self.replacing_all(&|node| std::ptr::eq(node, old), new)
    }

    pub(super) fn replacing_all(&self, is_old: &impl Fn(&Self) -> bool, new: &Self) -> Self {
        let copy = |node: &Self| node.replacing_all(is_old, new);
        match self {
            _ if is_old(self) => new.clone(),
            Self::Group(kind, body) => Self::Group(kind.clone(), Box::new(copy(body))),
            Self::Repeat(body, quantifier) => Self::Repeat(Box::new(copy(body)), quantifier.clone()),
            Self::Sequence(terms) => Self::Sequence(terms.iter().map(copy).collect()),
            Self::Alternation(alternatives) => Self::Alternation(alternatives.iter().map(copy).collect()),
            leaf => leaf.clone(),
        }
    }

    /// A copy whose groups capture nothing.
    #[must_use]
    pub fn without_captures(&self) -> Self {
        let mut copy = self.clone();
        copy.visit_mut(&mut |node| {
            if let Self::Group(kind @ GroupKind::Capture(_), _) = node {
                *kind = GroupKind::Plain;
            }
        });
        copy
    }

    /// Every copy that lacks one member, alternative or term, at any depth. Outer and later parts are dropped first.
    pub fn omissions(&self) -> Vec<Self> {
        if let Self::Class(class) = self {
            return (0..class.member_count()).rev().map(|nth| Self::Class(class.without_member(nth))).collect();
        }
        let mut copies = Vec::new();
        for (index, child) in self.children().iter().enumerate().rev() {
            let mut copy = self.replacing(child, &Self::Empty);
            if let Self::Alternation(alternatives) = &mut copy {
                alternatives.remove(index);
            }
            copies.push(copy);
        }
        for child in self.children().iter().rev() {
            copies.extend(child.omissions().iter().map(|smaller| self.replacing(child, smaller)));
        }
        copies
    }
}

fn switching(flag: Flag, on: bool) -> GroupKind {
    let (add, remove) = if on { (vec![flag], None) } else { (Vec::new(), Some(vec![flag])) };
    GroupKind::Modifiers(Modifiers { add, remove })
}

/// `node` with its sequences reversed. Read forward, that meets its parts in the order in which a lookbehind did.
fn mirrored(node: &Node) -> Node {
    let mut mirrored = node.clone();
    mirrored.visit_mut(&mut |node| {
        if let Node::Sequence(terms) = node {
            terms.reverse();
        }
    });
    mirrored
}

/// Simpler nodes than `node`, which is of an [`Editor`](super::Editor)'s tree.
pub(super) fn variants(node: &Node, chars: &[u32]) -> Vec<Node> {
    let literal = |c: u32| Node::Literal(Literal::raw(c));
    let mut variants = vec![Node::Empty, literal(0x61), Node::Dot];
    variants.extend(chars.iter().copied().map(literal));
    variants.extend(node.children().iter().take(12).cloned());
    match node {
        Node::Empty | Node::Dot => variants.push(literal(0x62)),
        Node::Literal(literal) => variants.extend(literal_variants(literal).into_iter().map(Node::Literal)),
        Node::Escape(escape) => variants.extend(escape_variants(escape).into_iter().map(Node::Escape)),
        Node::Class(class) => {
            variants.extend(unwrapped(class));
            variants.extend(class_variants(class, chars).into_iter().map(Node::Class));
        }
        Node::Anchor(_) => {
            variants.extend(Anchor::ALL.iter().copied().map(Node::Anchor));
            let negative = Look::ALL.into_iter().filter(|look| look.negated);
            variants.extend(negative.map(|look| Node::Dot.in_group(GroupKind::Look(look))));
        }
        Node::Backref(_) => {
            variants.extend([Node::Backref(1), Node::Backref(2), literal(0x61).repeated(Bounds::Optional, true)]);
        }
        Node::NamedBackref(name) => variants.extend(name.value.parse().map(Node::Backref)),
        Node::Group(kind, body) => {
            variants.extend(other_kinds(kind).into_iter().map(|kind| body.in_group(kind)));
            if let GroupKind::Look(look) = kind {
                variants.extend([Anchor::Start, Anchor::End, Anchor::WordBoundary].map(Node::Anchor));
                // A negative lookaround may be there only to leave its groups unset, which `?` can do too.
                variants.push(body.repeated(Bounds::Optional, true));
                if look.direction == Direction::Backward {
                    variants.push(mirrored(body));
                }
            }
        }
        Node::Repeat(body, Quantifier { bounds, greedy }) => {
            let body = Node::clone(body);
            variants.extend(other_bounds(bounds).into_iter().map(|bounds| body.repeated(bounds, *greedy)));
            variants.push(body.repeated(bounds.clone(), !greedy));
            variants.push(Node::Alternation(vec![body.clone(), Node::Empty]));
            variants.push(Node::Alternation(vec![Node::Empty, body.clone()]));
            variants.push(Node::Sequence(vec![body.clone(), body]));
        }
        Node::Sequence(terms) => {
            variants.extend(shortened(terms).map(Node::Sequence));
            if let [first, second] = &terms[..] {
                variants.push(Node::Sequence(vec![second.clone(), first.clone()]));
            }
        }
        Node::Alternation(alternatives) => {
            variants.extend(shortened(alternatives).map(Node::Alternation));
            if let [first, second] = &alternatives[..] {
                variants.push(Node::Alternation(vec![second.clone(), first.clone()]));
                variants.extend([first.repeated(Bounds::Optional, true), second.repeated(Bounds::Optional, false)]);
                variants.push(Node::Sequence(alternatives.clone()));
            }
        }
    }
    variants
}

fn other_kinds(kind: &GroupKind) -> Vec<GroupKind> {
    match kind {
        GroupKind::Plain => vec![GroupKind::Capture(None)],
        GroupKind::Capture(name) => {
            let nameless = name.clone().map(|name| Name { source: Text::new(), ..name });
            vec![GroupKind::Plain, GroupKind::Capture(nameless)]
        }
        GroupKind::Look(_) => Look::ALL.into_iter().map(GroupKind::Look).chain([GroupKind::Capture(None)]).collect(),
        GroupKind::Modifiers(Modifiers { add, remove }) => {
            let added = add.iter().chain(&[Flag::IgnoreCase]).map(|&flag| switching(flag, true));
            let removed = remove.iter().flatten().map(|&flag| switching(flag, false));
            added.chain(removed).chain([GroupKind::Plain, GroupKind::Capture(None)]).collect()
        }
    }
}

fn other_bounds(bounds: &Bounds) -> Vec<Bounds> {
    let mut others = vec![Bounds::Star, Bounds::Plus, Bounds::Optional, Bounds::Exactly(2.into())];
    let between = |min: u64, max: u64| Bounds::Between(min.into(), max.into());
    // Stepping down by every power of two finds a threshold in a few rounds.
    let smaller = |count: u64| {
        let steps = (0..u64::BITS).map(|bit| 1 << bit).take_while(move |&step| step <= count);
        steps.flat_map(move |step| [count - step, step]).chain([0, count]).collect::<std::collections::BTreeSet<u64>>()
    };
    match (bounds, bounds.min(), bounds.max()) {
        (Bounds::Star | Bounds::Plus | Bounds::Optional, ..) => others.push(between(0, 2)),
        (Bounds::Exactly(_), min, _) => {
            others.extend(smaller(min).into_iter().map(|count| Bounds::Exactly(count.into())))
        }
        (_, min, None) => others.extend(
            smaller(min).into_iter().map(|min| Bounds::AtLeast(min.into())).chain([Bounds::Exactly(min.into())]),
        ),
        (_, min, Some(max)) => {
            others.extend([Bounds::Exactly(min.into()), Bounds::Exactly(max.into()), Bounds::AtLeast(min.into())]);
            others.extend(smaller(min).into_iter().map(|min| between(min, max)));
            others.extend(smaller(max).into_iter().map(|max| between(min.min(max), max)));
        }
    }
    others
}
