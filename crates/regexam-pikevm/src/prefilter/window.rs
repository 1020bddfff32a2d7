//! Searches for a few units in a row that could each be at that offset of a match. For `cat|dogs`
//! the window is `[cd][ao][tg]`.

use regexam_syntax::CharRange;
use regexam_syntax::hir::CharTest;

use super::bytes;
use crate::bytecode::{Instruction, Program};

/// One offset for each bit of an entry in the table.
const LONGEST: usize = u8::BITS as usize;

/// The entry that stands for every unit past Latin-1.
const OTHER: usize = 256;

#[derive(Clone, Debug)]
pub(crate) struct Window {
    /// For each unit, a bit for each offset at which a match can have it.
    offsets: [u8; OTHER + 1],
    /// The window's length in units. No match is shorter.
    length: usize,
    /// The first units, some perhaps repeated, if they are few enough for a vectorized search.
    few_firsts: Option<[u8; 3]>,
}

impl Window {
    /// Runs the program on all inputs at once, a character at a time, as if every check passed.
    /// `None` if a match can be empty.
    pub fn new(program: &Program) -> Option<Self> {
        let mut window = Self { offsets: [0; OTHER + 1], length: 0, few_firsts: None };
        // For each label, the last offset at which a thread was there.
        let mut seen = vec![u8::MAX; program.code.len()];
        let (mut active, mut blocked) = (vec![0], Vec::new());
        // After a character that may be one unit or two, the offsets are not known.
        let mut may_be_pair = false;
        'offsets: while window.length < LONGEST && !may_be_pair {
            let offset = window.length as u8;
            while let Some(label) = active.pop() {
                if std::mem::replace(&mut seen[label as usize], offset) == offset {
                    continue;
                }
                match &program.code[label as usize] {
                    Instruction::Accept => break 'offsets,
                    Instruction::Consume(test) => {
                        let ranges = match test {
                            CharTest::One(c) => &[CharRange::from(*c)],
                            CharTest::Set(set) => set.ranges(),
                        };
                        window.allow(offset, ranges);
                        may_be_pair |= program.unicode && ranges.last().is_some_and(|range| range.last > 0xFFFF);
                        blocked.push(label + 1);
                    }
                    Instruction::Fork(first, second) => active.extend([*first, *second]),
                    Instruction::Jmp(target) | Instruction::EndLoop(target) => active.push(*target),
                    _ => active.push(label + 1),
                }
            }
            window.length += 1;
            std::mem::swap(&mut active, &mut blocked);
        }
        window.few_firsts = window.few_firsts();
        (window.length > 0).then_some(window)
    }

    fn allow(&mut self, offset: u8, ranges: &[CharRange]) {
        // The ranges are sorted, and all past Latin-1 share an entry, so the first of those is enough.
        let latin1 = ranges.iter().take_while(|range| (range.last as usize) < OTHER).count();
        for range in ranges.iter().take(latin1 + 1) {
            let entries = &mut self.offsets[entry(range.first)..=entry(range.last)];
            entries.iter_mut().for_each(|offsets| *offsets |= 1 << offset);
        }
    }

    fn allows(&self, offset: usize, unit: u16) -> bool {
        self.offsets[entry(unit.into())] >> offset & 1 != 0
    }

    fn few_firsts(&self) -> Option<[u8; 3]> {
        let mut firsts = (0..=u8::MAX).filter(|&byte| self.allows(0, byte.into()));
        // Half the bytes of Latin-1 text are zero, so a search for zero would skip nothing.
        let first = firsts.next().filter(|&byte| byte != 0)?;
        let few = [first, firsts.next().unwrap_or(first), firsts.next().unwrap_or(first)];
        (firsts.next().is_none() && !self.allows(0, OTHER as u16)).then_some(few)
    }

    /// The first position where the whole window fits.
    #[inline]
    pub fn find(&self, input: &[u16]) -> Option<usize> {
        let mut at = 0;
        loop {
            at += match self.few_firsts {
                Some([a, b, c]) => memchr::memchr3(a, b, c, bytes(&input[at..]))? / 2,
                None => input[at..].iter().position(|&unit| self.allows(0, unit))?,
            };
            let units = input.get(at..at + self.length)?;
            if units.iter().enumerate().all(|(offset, &unit)| self.allows(offset, unit)) {
                return Some(at);
            }
            at += 1;
        }
    }
}

fn entry(c: u32) -> usize {
    (c as usize).min(OTHER)
}
