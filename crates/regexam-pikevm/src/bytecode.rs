//! The paper's bytecode, with anchors and lookarounds added.

use std::fmt;

use regexam_syntax::ast::Look;
use regexam_syntax::hir::{Anchor, CharTest, GroupRange};
use regexam_syntax::{CharRange, Text};

use crate::viable::Viable;

/// An instruction's index in its program.
pub type Label = u32;

/// One state of the automaton. Unless it says otherwise, the next instruction follows it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Instruction {
    /// A match.
    Accept,
    /// Read a character that passes the test.
    Consume(CharTest),
    /// Go elsewhere.
    Jmp(Label),
    /// Go both ways, preferring the first.
    Fork(Label, Label),
    /// Record where a group opens.
    SetRegOpen(u32),
    /// Record where a group closes.
    SetRegClose(u32),
    /// Forget these groups.
    ResetRegs(GroupRange),
    /// An optional iteration begins, and has read nothing yet.
    BeginLoop,
    /// Go elsewhere if the iteration has read something; else die.
    EndLoop(Label),
    /// Die unless the anchor holds.
    CheckAnchor(Anchor),
    /// Die unless the lookaround with this index holds.
    CheckLook(u32),
}

/// The code of a regex, from label 0, followed by that of its lookarounds.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub code: Vec<Instruction>,
    /// For each label, the next characters with which a thread there can survive.
    pub viable: Vec<Viable>,
    /// The lookarounds, each before those nested in it.
    pub looks: Vec<Lookaround>,
    /// Two for each group, and two for the whole match.
    pub slots: usize,
    pub unicode: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Lookaround {
    pub kind: Look,
    /// Its body without groups, read against its direction, to find everywhere that it holds.
    pub scan: Label,
    /// Present if it is positive and has groups.
    pub captures: Option<LookCaptures>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct LookCaptures {
    /// Its body, read in its own direction.
    pub entry: Label,
    pub groups: GroupRange,
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Accept | Self::BeginLoop => write!(f, "{self:?}"),
            Self::Consume(CharTest::One(c)) => write!(f, "Consume {}", Text::from_iter([*c])),
            Self::Consume(CharTest::Set(set)) => write!(f, "Consume [{}]", abridged(set.ranges())),
            Self::Jmp(target) => write!(f, "Jmp {target}"),
            Self::Fork(first, second) => write!(f, "Fork {first} {second}"),
            Self::SetRegOpen(group) => write!(f, "SetRegOpen {group}"),
            Self::SetRegClose(group) => write!(f, "SetRegClose {group}"),
            Self::ResetRegs(groups) => write!(f, "ResetRegs {:?}", groups.numbers().collect::<Vec<_>>()),
            Self::EndLoop(target) => write!(f, "EndLoop {target}"),
            Self::CheckAnchor(anchor) => write!(f, "CheckAnchor {}", anchor.kind.source()),
            Self::CheckLook(index) => write!(f, "CheckLook {index}"),
        }
    }
}

fn abridged(ranges: &[CharRange]) -> Text {
    const SHOWN: usize = 4;
    let mut text = Text::new();
    for range in ranges.iter().take(SHOWN) {
        text.push(range.first);
        if range.last > range.first {
            text.push_str("-");
            text.push(range.last);
        }
    }
    text.push_str(if ranges.len() > SHOWN { "…" } else { "" });
    text
}
