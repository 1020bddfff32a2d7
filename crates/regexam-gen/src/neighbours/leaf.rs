//! Slips in reading a character, a class or a dot. Lowering has resolved their flags and operands, so these edit the
//! pattern as it is written.

use regexam_syntax::ast::{Node, Pattern};
use regexam_syntax::hir::{self, Regex};
use regexam_syntax::{Flag, Parsed, Place};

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

fn leaves(pattern: &Pattern) -> impl Iterator<Item = Place<'_>> {
    pattern.places().filter(|place| place.node.is_character_test())
}

/// Calls `add` with each slip, and the number of its leaf.
pub(super) fn slips(pattern: &Pattern, add: &mut impl FnMut(usize, LeafSlip)) {
    let leaves: Vec<Place> = leaves(pattern).collect();
    let is_used = |flag| pattern.flags.has(flag) || leaves.iter().any(|leaf| leaf.flags.has(flag));
    let used = [Flag::IgnoreCase, Flag::DotAll].map(is_used);
    for (nth, &Place { node, flags, .. }) in leaves.iter().enumerate() {
        let (flag, is_used) = if *node == Node::Dot { (Flag::DotAll, used[1]) } else { (Flag::IgnoreCase, used[0]) };
        if is_used {
            add(nth, LeafSlip::Flag { flag, on: !flags.has(flag) });
        }
        if let Node::Class(class) = node {
            (0..class.member_count()).for_each(|member| add(nth, LeafSlip::DropPart(member)));
        }
    }
}

pub(super) fn neighbour(parsed: &Parsed, nth: usize, slip: LeafSlip, choices: &mut Choices) -> Option<Neighbour> {
    let leaf = leaves(&parsed.ast).nth(nth)?.node;
    let edited = match (leaf, slip) {
        (Node::Class(class), LeafSlip::DropPart(member)) => Node::Class(class.without_member(member)),
        (_, LeafSlip::Flag { flag, on }) => leaf.with_flag(flag, on),
        _ => return None,
    };
    let other = Regex::lower(&parsed.ast.replacing(leaf, &edited)).ok()?;
    Some(Neighbour {
        aim: Some(first_difference(&parsed.regex, &other, choices)?),
        behaviour: Behaviour::Pattern(other),
    })
}

/// Aims at the first node where the two regexes differ. Nodes are numbered as they are lowered, so the two are alike up
/// to the edited leaf.
fn first_difference(regex: &Regex, other: &Regex, choices: &mut Choices) -> Option<Aim> {
    let has_same_strings = regex.nodes().len() == other.nodes().len();
    regex.ids().zip(other.nodes()).find_map(|(node, theirs)| match (&regex[node], theirs) {
        (hir::Node::Char(ours), hir::Node::Char(theirs)) if ours == theirs => None,
        (hir::Node::Char(ours), hir::Node::Char(theirs)) if has_same_strings => {
            let (ours, theirs) = (ours.to_set(), theirs.to_set());
            let disputed = ours.difference(&theirs).union(&theirs.difference(&ours));
            let range = disputed.ranges().get(choices.below(disputed.ranges().len()))?;
            Some(Aim { node, want: Want::Char(choices.pick(&[range.first, range.last])) })
        }
        (hir::Node::Char(_), _) | (_, hir::Node::Char(_)) => Some(Aim { node, want: Want::Pass }),
        _ => None,
    })
}
