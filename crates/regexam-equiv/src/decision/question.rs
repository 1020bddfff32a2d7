//! The questions whose answers together say whether two regexes have the same leaves.
//!
//! A leaf is an end position and the captures. A finite state cannot hold a position, so a question only asks whether
//! the position is at a [`Mark`]. If two positions differ, some placing of the mark shows it.

use super::program::{Bits, Condition, Mark, Shape, Term, Terms};

/// One end of a group's span. Group 0 is the whole match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot {
    pub group: u32,
    pub is_start: bool,
}

impl Slot {
    pub fn both(group: u32) -> [Self; 2] {
        [false, true].map(|is_start| Self { group, is_start })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Question {
    /// Is there a leaf at all?
    Existence,
    /// Take the first leaf. Is this slot at a mark?
    First(Slot),
    /// Which of two marked ends is reached first?
    Order,
    /// Take the first leaf that ends at one mark. Is this slot at a second mark?
    FirstAtEnd(Slot),
    /// Which of two leaves is reached first, with every slot of this many groups marked? It subsumes `Order` and
    /// `FirstAtEnd`, but its cost can be exponential in the groups.
    Leaves(u32),
}

/// The marks that say where the leaves in question end.
pub(super) const ENDS: [Mark; 2] = [Mark(0), Mark(1)];
const PROBE: Mark = Mark(2);
const PROBE_BIT: Bits = 1;

/// A bit that a program keeps about a slot: whether it is at `mark`, or without one, whether it is set.
#[derive(Clone, Copy)]
pub(super) struct Watch {
    pub slot: Slot,
    pub mark: Option<Mark>,
    pub bit: Bits,
    /// The marked leaf that it is about, under [`Question::Leaves`].
    pub leaf: Option<MarkedLeaf>,
}

/// One of the two leaves of [`Question::Leaves`]. Each has a half of the marks and of the bits.
#[derive(Clone, Copy)]
pub(super) struct MarkedLeaf(u8);

impl MarkedLeaf {
    const BOTH: [Self; 2] = [Self(0), Self(1)];
    /// Past the bits of the slots come those that say which groups are set.
    const SHARED_FROM: u32 = 4 * (Question::MAX_GROUPS + 1);

    fn mark(self, slot: Slot) -> Mark {
        Mark(4 * slot.group as u8 + 2 * u8::from(slot.is_start) + self.0)
    }

    fn bit(self, slot: Slot) -> Bits {
        1 << self.mark(slot).0
    }

    fn is_set(group: u32) -> Bits {
        1 << (Self::SHARED_FROM + group - 1)
    }

    /// The bit that says that a thread can no longer end in this leaf.
    pub fn missed(self) -> Bits {
        1 << self.0
    }

    /// Notes that this leaf is missed, and forgets the rest about it, so that such threads merge.
    pub fn miss(self, terms: &mut Terms) -> Term {
        let own = (0..Self::SHARED_FROM).filter(|bit| bit % 2 == u32::from(self.0)).map(|bit| 1 << bit).sum();
        let forget = terms.add(Shape::Assign { clear: own, set: self.missed() });
        terms.add(Shape::IfBits(Self(1 - self.0).missed(), Terms::FAIL, forget))
    }

    /// A term that runs `then` if the thread has ended in this leaf, and else `otherwise`.
    fn test(self, groups: u32, then: Term, otherwise: Term, terms: &mut Terms) -> Term {
        let captures = (1..=groups).fold(then, |then, group| {
            let marked =
                terms.add(Shape::IfBits(Slot::both(group).map(|it| self.bit(it)).iter().sum(), then, otherwise));
            let may_be_unset = terms.add(Shape::If(Condition::Free(2 * group as u8 + self.0), then, otherwise));
            terms.add(Shape::IfBits(Self::is_set(group), marked, may_be_unset))
        });
        let ends = terms.add(Shape::If(Condition::At(ENDS[usize::from(self.0)]), captures, otherwise));
        terms.add(Shape::IfBits(self.missed(), otherwise, ends))
    }
}

impl Question {
    /// The most groups that [`Question::Leaves`] has bits for.
    pub const MAX_GROUPS: u32 = (Bits::BITS - 4) / 5;

    pub fn watches(self) -> Vec<Watch> {
        match self {
            Self::Existence | Self::Order => Vec::new(),
            Self::First(slot) | Self::FirstAtEnd(slot) => {
                vec![Watch { slot, mark: Some(PROBE), bit: PROBE_BIT, leaf: None }]
            }
            Self::Leaves(groups) => {
                let mut watches = Vec::new();
                for slots @ [slot, _] in (1..=groups).map(Slot::both) {
                    watches.push(Watch { slot, mark: None, bit: MarkedLeaf::is_set(slot.group), leaf: None });
                    for leaf in MarkedLeaf::BOTH {
                        let watch =
                            |slot| Watch { slot, mark: Some(leaf.mark(slot)), bit: leaf.bit(slot), leaf: Some(leaf) };
                        watches.extend(slots.map(watch));
                    }
                }
                watches
            }
        }
    }

    /// The bits that bear on whether a program accepts, and not only on what it says.
    pub fn deciding_bits(self) -> Bits {
        if matches!(self, Self::Leaves(_)) { Bits::MAX } else { 0 }
    }

    /// What follows the regex: it plays the context, and gives the answer.
    pub fn ending(self, terms: &mut Terms) -> Term {
        let [no, yes] = [false, true].map(|says| terms.add(Shape::Accept(says)));
        let probe = terms.add(Shape::IfBits(PROBE_BIT, yes, no));
        match self {
            Self::Existence => yes,
            Self::First(_) => probe,
            Self::FirstAtEnd(_) => terms.add(Shape::If(Condition::At(ENDS[0]), probe, Terms::FAIL)),
            Self::Order | Self::Leaves(_) => {
                let groups = if let Self::Leaves(groups) = self { groups } else { 0 };
                let second = MarkedLeaf(1).test(groups, no, Terms::FAIL, terms);
                MarkedLeaf(0).test(groups, yes, second, terms)
            }
        }
    }
}
