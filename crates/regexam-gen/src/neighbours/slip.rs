//! The small mistakes that an engine can make about a pattern.

use std::mem::{Discriminant, discriminant};
use std::sync::Arc;

use regexam_departures::Departure;
use regexam_syntax::ast::{self, Direction, Look};
use regexam_syntax::hir::{Anchor, Backref, CharTest, GroupRange, Node, NodeId, Regex, Repeat};
use regexam_syntax::unicode::CaseFolding;
use regexam_syntax::{CharSet, Feature, Features, Parsed, Subject};

use super::leaf::{self, LeafSlip};
use super::{Behaviour, Neighbour};
use crate::Choices;
use crate::inputs::{Aim, Want};

/// One mistake.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Slip {
    /// A mistake about what one node means. The node is named as the `nth` of its kind so that it can be found again in
    /// a [`super::Frame`].
    Node { kind: Discriminant<Node>, nth: usize, edit: Edit },
    /// A mistake in reading the `nth` character, class or dot.
    Leaf { nth: usize, slip: LeafSlip },
    /// A mistake about a rule of matching.
    Rule(Departure),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edit {
    LowerMin,
    RaiseMin,
    LowerMax,
    RaiseMax,
    LoseMax,
    OtherGreed,
    /// A loop does not reset its first group, or its last.
    KeepFirstGroup,
    KeepLastGroup,
    SwapAlternatives,
    DropAlternative,
    /// A lookaround, or a sequence in a lookbehind, is read the other way.
    OtherDirection,
    /// An anchor, a lookaround or a backreference is not checked.
    DropCondition,
    OtherMultiline,
    /// A backreference or a word boundary ignores `i`.
    ExactCase,
    /// A set lacks a character at one of its edges, or has the one past it.
    Narrow,
    Widen,
}

/// The departures that no edit of one node can imitate, with the features that a pattern needs for each to matter.
const RULES: &[(Departure, &[Feature])] = {
    use {Departure::*, Feature::*};
    &[
        (NoResetWhenForced, &[CaptureInLoop, Count]),
        (ResetNotUndone, &[CaptureInLoop]),
        (EmptyIterationAllowed, &[NullableLoop]),
        (EmptyIterationMeetsMinimum, &[NullableLoop]),
        (CaptureNotUndone, &[Capture, Alternation]),
        (CaptureNotUndone, &[CaptureInLoop]),
        (CloseNotUndone, &[SelfReference]),
        (UnsetBackreferenceFails, &[Backreference]),
        (BackreferenceReadsUnits, &[Backreference, UnicodeMode, Surrogates]),
        (BackreferenceReadsForward, &[Backreference, Lookbehind]),
        (SharedNameReadsFirstGroup, &[NamedBackreference, DuplicateName]),
        (SharedNameTriesEachGroup, &[NamedBackreference, DuplicateName]),
        (BacktracksIntoLookaround, &[Lookaround, Quantifier]),
        (BacktracksIntoLookaround, &[Lookaround, Alternation]),
        (LookaroundNotUndone, &[CaptureInLookaround]),
        (NegativeLookaroundLeaks, &[CaptureInLookaround, NegativeLookaround]),
        (LookbehindReadsForward, &[CaptureInLookaround, Lookbehind]),
        (LookbehindReadsUnits, &[Lookbehind, UnicodeMode, Surrogates]),
        (StartsInsidePair, &[UnicodeMode, Surrogates]),
    ]
};

impl Slip {
    /// Every slip that applies to a pattern.
    pub fn all(subject: &Subject, parsed: &Parsed) -> Vec<Self> {
        let (regex, mut slips) = (&parsed.regex, Vec::with_capacity(32));
        let mut counts: Vec<(Discriminant<Node>, usize)> = Vec::with_capacity(9);
        for node in regex.nodes() {
            let kind = discriminant(node);
            let at = counts.iter().position(|&(seen, _)| seen == kind).unwrap_or_else(|| {
                counts.push((kind, 0));
                counts.len() - 1
            });
            edits(node, subject.features, &mut |edit| slips.push(Self::Node { kind, nth: counts[at].1, edit }));
            counts[at].1 += 1;
        }
        leaf::slips(&parsed.ast, &mut |nth, slip| slips.push(Self::Leaf { nth, slip }));
        let rules = RULES.iter().filter(|(_, needs)| subject.features.has_all(Features::of(needs)));
        slips.extend(rules.map(|&(departure, _)| Self::Rule(departure)));
        slips
    }

    /// At most `count` of the slips that apply, chosen at random.
    pub fn some(subject: &Subject, parsed: &Parsed, count: usize, choices: &mut Choices) -> Vec<Self> {
        let mut slips = Self::all(subject, parsed);
        for taken in 0..count.min(slips.len()) {
            let other = taken + choices.below(slips.len() - taken);
            slips.swap(taken, other);
        }
        slips.truncate(count);
        slips
    }

    /// What kind of mistake it is, in words.
    pub fn family(self) -> &'static str {
        use Edit::*;
        match self {
            Self::Node { edit: LowerMin | RaiseMin | LowerMax | RaiseMax | LoseMax, .. } => "bound off by one, or lost",
            Self::Node { edit: OtherGreed, .. } => "greedy for lazy, or the reverse",
            Self::Node { edit: KeepFirstGroup | KeepLastGroup, .. } => "capture not reset",
            Self::Node { edit: SwapAlternatives | DropAlternative, .. } => "alternatives swapped or dropped",
            Self::Node { edit: OtherDirection, .. } => "read in the wrong direction",
            Self::Node { edit: DropCondition, .. } => "condition not checked",
            Self::Node { edit: Narrow | Widen, .. } => "edge of a set off by one",
            Self::Node { edit: OtherMultiline | ExactCase, .. } | Self::Leaf { slip: LeafSlip::Flag { .. }, .. } => {
                "flag wrong at one node"
            }
            Self::Leaf { .. } => "class member or operand dropped",
            Self::Rule(_) => "rule broken, such as a capture not undone",
        }
    }

    /// How an engine with this slip behaves on the pattern. `None` if the slip plainly changes nothing.
    pub fn neighbour(self, parsed: &Parsed, choices: &mut Choices) -> Option<Neighbour> {
        let regex = &parsed.regex;
        match self {
            Self::Node { kind, nth, edit } => {
                let node = regex.ids().filter(|&id| discriminant(&regex[id]) == kind).nth(nth)?;
                let (edited, want) = edited(regex, node, edit, choices)?;
                Some(Neighbour {
                    behaviour: Behaviour::Pattern(regex.with(node, edited)),
                    aim: Some(Aim { node, want }),
                })
            }
            Self::Leaf { nth, slip } => leaf::neighbour(parsed, nth, slip, choices),
            Self::Rule(departure) => Some(Neighbour { behaviour: Behaviour::Departure(departure), aim: None }),
        }
    }
}

fn edits(node: &Node, features: Features, add: &mut impl FnMut(Edit)) {
    use Edit::*;
    let mut add_if = |applies: bool, edits: &[Edit]| {
        if applies {
            edits.iter().for_each(|&edit| add(edit));
        }
    };
    match *node {
        Node::Repeat(Repeat { min, max, groups, .. }) => {
            add_if(min > 0, &[LowerMin]);
            add_if(Some(min) != max, &[RaiseMin, OtherGreed]);
            add_if(max.is_some_and(|max| max > 0), &[LowerMax]);
            add_if(max.is_some(), &[RaiseMax, LoseMax]);
            let repeats = max.is_none_or(|max| max > 1);
            add_if(repeats && groups.end > groups.start, &[KeepFirstGroup]);
            add_if(repeats && groups.end > groups.start + 1, &[KeepLastGroup]);
        }
        Node::Disjunction(..) => add_if(true, &[SwapAlternatives, DropAlternative]),
        Node::Sequence(..) => add_if(features.has(Feature::Lookbehind), &[OtherDirection]),
        Node::Look(..) => add_if(true, &[OtherDirection, DropCondition]),
        Node::Anchor(Anchor { kind: ast::Anchor::Start | ast::Anchor::End, .. }) => {
            add_if(true, &[DropCondition, OtherMultiline]);
        }
        Node::Anchor(Anchor { folding, .. }) | Node::Backref(Backref { folding, .. }) => {
            add_if(true, &[DropCondition]);
            add_if(folding != CaseFolding::Exact, &[ExactCase]);
        }
        Node::Char(CharTest::Set(_)) => add_if(true, &[Narrow, Widen]),
        Node::Char(CharTest::One(_)) | Node::Group(..) | Node::Empty => {}
    }
}

/// The node after `edit`, and what a path should do there to show it.
fn edited(regex: &Regex, id: NodeId, edit: Edit, choices: &mut Choices) -> Option<(Node, Want)> {
    use Edit::*;
    Some(match (regex[id].clone(), edit) {
        (Node::Repeat(repeat), _) => {
            let (repeat, count) = edited_loop(repeat, edit, choices)?;
            (Node::Repeat(repeat), Want::Iterations(count))
        }
        (Node::Disjunction(first, rest), SwapAlternatives) => (Node::Disjunction(rest, first), Want::Tie),
        (Node::Disjunction(first, rest), _) if choices.percent(50) => (regex[first].clone(), Want::Into(rest)),
        (Node::Disjunction(first, rest), _) => (regex[rest].clone(), Want::Into(first)),
        (Node::Sequence(..), _) if !is_read_backward(regex, id) => return None,
        (Node::Sequence(first, rest), _) => (Node::Sequence(rest, first), Want::Pass),
        (Node::Look(look, body), OtherDirection) => {
            let direction = if look.direction == Direction::Forward { Direction::Backward } else { Direction::Forward };
            (Node::Look(Look { direction, ..look }, body), Want::Pass)
        }
        (_, DropCondition) => (Node::Empty, Want::Fail),
        (Node::Anchor(anchor), OtherMultiline) => {
            (Node::Anchor(Anchor { multiline: !anchor.multiline, ..anchor }), Want::LineBreak)
        }
        (Node::Anchor(anchor), _) => (Node::Anchor(Anchor { folding: CaseFolding::Exact, ..anchor }), Want::OtherCase),
        (Node::Backref(backref), _) => {
            (Node::Backref(Backref { folding: CaseFolding::Exact, ..backref }), Want::OtherCase)
        }
        (Node::Char(CharTest::Set(set)), _) => {
            let range = set.ranges().get(choices.below(set.ranges().len()))?;
            let past = u32::from(edit == Widen);
            let edges = [range.first.checked_sub(past), Some(range.last + past).filter(|&c| c <= char::MAX.into())];
            let c = choices.pick_from(edges.into_iter().flatten())?;
            let only = CharSet::from_iter([c]);
            let set = if edit == Widen { set.union(&only) } else { set.difference(&only) };
            (Node::Char(CharTest::Set(Arc::new(set))), Want::Char(c))
        }
        _ => return None,
    })
}

/// The loop after `edit`, and a number of iterations on which the two differ.
fn edited_loop(repeat: Repeat, edit: Edit, choices: &mut Choices) -> Option<(Repeat, u64)> {
    let Repeat { min, max, groups, .. } = repeat;
    let bounded = |min: u64, max: u64| Repeat { min: min.min(max), max: Some(max), ..repeat };
    let several = min.max(1).saturating_add(1).min(max.unwrap_or(u64::MAX));
    Some(match edit {
        Edit::LowerMin => (Repeat { min: min.checked_sub(1)?, ..repeat }, min - 1),
        Edit::RaiseMin => (Repeat { min: min.checked_add(1)?, ..repeat }, min),
        Edit::LowerMax => (bounded(min, max?.checked_sub(1)?), max?),
        Edit::RaiseMax => (bounded(min, max?.checked_add(1)?), max? + 1),
        Edit::LoseMax => (Repeat { max: None, ..repeat }, max?.checked_add(choices.pick(&[2, 3, 9]))?),
        Edit::KeepFirstGroup => {
            (Repeat { groups: GroupRange { start: groups.start + 1, ..groups }, ..repeat }, several)
        }
        Edit::KeepLastGroup => (Repeat { groups: GroupRange { end: groups.end - 1, ..groups }, ..repeat }, several),
        _ => (Repeat { greedy: !repeat.greedy, ..repeat }, several),
    })
}

/// Whether the nearest lookaround around a node is a lookbehind.
fn is_read_backward(regex: &Regex, mut inner: NodeId) -> bool {
    for id in regex.ids().skip(inner.index()) {
        match regex[id] {
            Node::Look(look, body) if body == inner => return look.direction == Direction::Backward,
            ref node if node.children().any(|child| child == inner) => inner = id,
            _ => {}
        }
    }
    false
}
