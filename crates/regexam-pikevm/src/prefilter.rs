//! Skips to the next position where a match could start.

use memchr::memmem::Finder;
use regexam_syntax::hir::CharTest;
use regexam_syntax::{CharRange, Text};

use crate::bytecode::{Instruction, Program};

#[derive(Clone, Debug)]
pub(crate) enum Prefilter {
    /// Every match starts with these units, searched for as bytes.
    Prefix(Box<Finder<'static>>),
    /// Every match starts with one of these Latin-1 units, some perhaps the same.
    OneOfThree([u8; 3]),
    /// Every match starts with a unit in the table. Its last entry stands for all past Latin-1.
    Table(Box<[bool; 257]>),
}

impl Prefilter {
    pub fn new(program: &Program) -> Option<Self> {
        let prefix = literal_prefix(program);
        if prefix.len() > 1 || prefix.first().is_some_and(|&unit| unit > 0xFF) {
            return Some(Self::Prefix(Box::new(Finder::new(bytemuck::cast_slice::<u16, u8>(&prefix)).into_owned())));
        }
        let table = first_units(program)?;
        let mut members = (0..=u8::MAX).filter(|&byte| table[usize::from(byte)]);
        // Half the bytes of Latin-1 text are zero, so a search for zero would skip nothing.
        Some(match (members.next(), members.next(), members.next(), members.next()) {
            (Some(first @ 1..), second, third, None) if !table[256] => {
                Self::OneOfThree([first, second.unwrap_or(first), third.unwrap_or(first)])
            }
            _ => Self::Table(Box::new(table)),
        })
    }

    /// A position from `start` on, with no match starting before it.
    ///
    /// A byte search can hit astride two units or in the wrong half of one. The VM rejects those.
    #[inline]
    pub fn next_candidate(&self, input: &[u16], start: usize) -> Option<usize> {
        let rest = &input[start..];
        let skipped = match self {
            Self::Prefix(finder) => finder.find(bytemuck::cast_slice(rest))? / 2,
            Self::OneOfThree([a, b, c]) => memchr::memchr3(*a, *b, *c, bytemuck::cast_slice(rest))? / 2,
            Self::Table(table) => rest.iter().position(|&unit| table[usize::from(unit).min(256)])?,
        };
        Some(start + skipped)
    }
}

/// The characters that every thread reads before its first choice.
fn literal_prefix(program: &Program) -> Text {
    // A longer needle would not skip more, and each false hit costs its length.
    const LONGEST: usize = 32;
    let straight = program.code.iter().map_while(|instruction| match instruction {
        Instruction::Consume(CharTest::One(c)) => Some(Some(*c)),
        Instruction::SetRegOpen(_)
        | Instruction::SetRegClose(_)
        | Instruction::ResetRegs(_)
        | Instruction::CheckAnchor(_)
        | Instruction::CheckLook(_) => Some(None),
        _ => None,
    });
    straight.flatten().take(LONGEST).collect()
}

/// The units that a match can start with. `None` if it can be empty.
fn first_units(program: &Program) -> Option<[bool; 257]> {
    let mut table = [false; 257];
    let mut add = |range: CharRange| table[range.first.min(256) as usize..=range.last.min(256) as usize].fill(true);
    let mut seen = vec![false; program.code.len()];
    let mut pending = vec![0];
    while let Some(label) = pending.pop() {
        if std::mem::replace(&mut seen[label as usize], true) {
            continue;
        }
        match &program.code[label as usize] {
            Instruction::Accept => return None,
            Instruction::Consume(CharTest::One(c)) => add((*c).into()),
            Instruction::Consume(CharTest::Set(set)) => {
                let latin1 = set.ranges().iter().take_while(|range| range.first < 256);
                latin1.chain(set.ranges().last()).copied().for_each(&mut add);
            }
            Instruction::Fork(first, second) => pending.extend([*first, *second]),
            Instruction::Jmp(target) | Instruction::EndLoop(target) => pending.push(*target),
            _ => pending.push(label + 1),
        }
    }
    Some(table)
}
