//! Slips in reading a character, a class or a dot. Lowering has resolved their flags and operands, so these edit the
//! pattern as it is written.

use regexam_syntax::ast::{Class, ClassItem, GroupKind, Modifiers, Node, Pattern};
use regexam_syntax::hir::{self, CharTest, Regex};
use regexam_syntax::{CharSet, Flag, Flags, Parsed};

use super::{Behaviour, Neighbour};
use crate::Choices;
use crate::inputs::{Aim, Want};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LeafSlip {
    /// The flag is taken to be `on`: it is ignored here, or it has leaked from elsewhere in the pattern.
    Flag { flag: Flag, on: bool },
    /// The member, operand or string of this number is dropped. Those of nested classes count too.
    DropPart(usize),
}

fn is_leaf(node: &Node) -> bool {
    matches!(node, Node::Literal(_) | Node::Dot | Node::Escape(_) | Node::Class(_))
}

/// Calls `add` with each slip, and the number of its leaf.
pub(super) fn slips(pattern: &Pattern, add: &mut impl FnMut(usize, LeafSlip)) {
    let mut leaves = Vec::new();
    collect(&pattern.root, pattern.flags, &mut leaves);
    let is_used = |flag| pattern.flags.has(flag) || leaves.iter().any(|(_, flags)| flags.has(flag));
    let used = [Flag::IgnoreCase, Flag::DotAll].map(is_used);
    for (nth, &(leaf, flags)) in leaves.iter().enumerate() {
        let (flag, is_used) = if *leaf == Node::Dot { (Flag::DotAll, used[1]) } else { (Flag::IgnoreCase, used[0]) };
        if is_used {
            add(nth, LeafSlip::Flag { flag, on: !flags.has(flag) });
        }
        if let Node::Class(class) = leaf {
            (0..parts(class)).for_each(|part| add(nth, LeafSlip::DropPart(part)));
        }
    }
}

/// Each leaf, with the flags in force there.
fn collect<'n>(node: &'n Node, flags: Flags, leaves: &mut Vec<(&'n Node, Flags)>) {
    match node {
        Node::Group(GroupKind::Modifiers(modifiers), body) => collect(body, modifiers.apply(flags), leaves),
        leaf if is_leaf(leaf) => leaves.push((leaf, flags)),
        _ => node.children().iter().for_each(|child| collect(child, flags, leaves)),
    }
}

fn parts(class: &Class) -> usize {
    let within = |item: &ClassItem| match item {
        ClassItem::Nested(nested) => parts(nested),
        ClassItem::Strings(strings) => strings.len(),
        _ => 0,
    };
    class.items.iter().map(|item| 1 + within(item)).sum()
}

/// Drops part number `left` and returns true. If `class` has too few parts, subtracts their count from `left`.
fn drop_part(class: &mut Class, left: &mut usize) -> bool {
    if *left < class.items.len() {
        class.items.remove(*left);
        return true;
    }
    *left -= class.items.len();
    class.items.iter_mut().any(|item| match item {
        ClassItem::Nested(nested) => drop_part(nested, left),
        ClassItem::Strings(strings) if *left < strings.len() => {
            strings.remove(*left);
            true
        }
        ClassItem::Strings(strings) => {
            *left -= strings.len();
            false
        }
        _ => false,
    })
}

fn nth_leaf<'n>(node: &'n mut Node, left: &mut usize) -> Option<&'n mut Node> {
    if !is_leaf(node) {
        return node.children_mut().iter_mut().find_map(|child| nth_leaf(child, left));
    }
    let is_next = *left == 0;
    *left = left.saturating_sub(1);
    is_next.then_some(node)
}

pub(super) fn neighbour(parsed: &Parsed, mut nth: usize, slip: LeafSlip, choices: &mut Choices) -> Option<Neighbour> {
    let mut pattern = parsed.ast.clone();
    match (nth_leaf(&mut pattern.root, &mut nth)?, slip) {
        (Node::Class(class), LeafSlip::DropPart(mut part)) => _ = drop_part(class, &mut part),
        (leaf, LeafSlip::Flag { flag, on }) => {
            let (add, remove) = if on { (vec![flag], None) } else { (Vec::new(), Some(vec![flag])) };
            let body = Box::new(std::mem::replace(leaf, Node::Empty));
            *leaf = Node::Group(GroupKind::Modifiers(Modifiers { add, remove }), body);
        }
        _ => return None,
    }
    let other = Regex::lower(&pattern).ok()?;
    Some(Neighbour {
        aim: Some(first_difference(&parsed.regex, &other, choices)?),
        behaviour: Behaviour::Pattern(other),
    })
}

/// Aims at the first node where the two regexes differ. Nodes are numbered as they are lowered, so the two are alike up
/// to the edited leaf.
fn first_difference(regex: &Regex, other: &Regex, choices: &mut Choices) -> Option<Aim> {
    let members = |test: &CharTest| match test {
        CharTest::One(c) => CharSet::from_iter([*c]),
        CharTest::Set(set) => CharSet::clone(set),
    };
    let has_same_strings = regex.nodes().len() == other.nodes().len();
    regex.ids().zip(other.nodes()).find_map(|(node, theirs)| match (&regex[node], theirs) {
        (hir::Node::Char(ours), hir::Node::Char(theirs)) if ours == theirs => None,
        (hir::Node::Char(ours), hir::Node::Char(theirs)) if has_same_strings => {
            let (ours, theirs) = (members(ours), members(theirs));
            let disputed = ours.difference(&theirs).union(&theirs.difference(&ours));
            let range = disputed.ranges().get(choices.below(disputed.ranges().len()))?;
            Some(Aim { node, want: Want::Char(choices.pick(&[range.first, range.last])) })
        }
        (hir::Node::Char(_), _) | (_, hir::Node::Char(_)) => Some(Aim { node, want: Want::Pass }),
        _ => None,
    })
}
