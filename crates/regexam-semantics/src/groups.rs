//! The paper's group map, with a trail so that a walk can return to an earlier one.

use regexam_syntax::Span;

use crate::Node;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Slot {
    Undefined,
    Open(u32),
    Closed(u32, u32),
}

/// The state of every group. Group 1 is in the first slot.
#[derive(Default)]
pub(crate) struct GroupMap {
    slots: Vec<Slot>,
    /// Each change, as the group and what it held before.
    trail: Vec<(u32, Slot)>,
}

impl GroupMap {
    /// Starts over with `count` groups, the first of which hold `initial`.
    pub fn restart(&mut self, count: u32, initial: &[Option<Span>]) {
        self.trail.clear();
        self.slots.clear();
        let slot = |span: &Option<Span>| span.map_or(Slot::Undefined, |s| Slot::Closed(s.start as u32, s.end as u32));
        self.slots.extend(initial.iter().map(slot));
        self.slots.resize(count as usize, Slot::Undefined);
    }

    /// Applies `node`'s effect on the groups at position `at`. Most nodes have none.
    #[inline(always)]
    pub fn replay(&mut self, node: Node, at: u32) {
        match node {
            Node::Open(group) => self.set(group, Slot::Open(at)),
            Node::Close(group) => {
                // Read backward, a group opens at its end.
                if let Slot::Open(opened) = self.slots[group as usize - 1] {
                    self.set(group, Slot::Closed(opened.min(at), opened.max(at)));
                }
            }
            Node::Reset(groups) => groups.numbers().for_each(|group| self.set(group, Slot::Undefined)),
            _ => {}
        }
    }

    fn set(&mut self, group: u32, slot: Slot) {
        let before = std::mem::replace(&mut self.slots[group as usize - 1], slot);
        if before != slot {
            self.trail.push((group, before));
        }
    }

    /// What a group has captured. One that is open but not yet closed has captured nothing.
    pub fn span(&self, group: u32) -> Option<Span> {
        match self.slots[group as usize - 1] {
            Slot::Closed(start, end) => Some(Span::new(start as usize, end as usize)),
            Slot::Undefined | Slot::Open(_) => None,
        }
    }

    pub fn spans(&self) -> impl ExactSizeIterator<Item = Option<Span>> {
        (0..self.slots.len() as u32).map(|index| self.span(index + 1))
    }

    /// A mark that [`GroupMap::rewind`] returns to.
    pub fn mark(&self) -> u32 {
        self.trail.len() as u32
    }

    #[inline]
    pub fn rewind(&mut self, mark: u32) {
        while self.trail.len() > mark as usize
            && let Some((group, before)) = self.trail.pop()
        {
            self.slots[group as usize - 1] = before;
        }
    }
}
