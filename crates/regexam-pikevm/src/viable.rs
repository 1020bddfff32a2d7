//! For each label, the next characters with which a thread there can survive.
//!
//! Most branches die on the first character that they read. Knowing that at the fork spares the
//! machine the walk there, and the saving and restoring of slots on the way.

use regexam_syntax::CharRange;
use regexam_syntax::hir::CharTest;

use crate::bytecode::Instruction;

/// A set of characters that errs on the large side: its last bit stands for every character from
/// DEL on, and for the end of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Viable([u64; 2]);

const LAST_BIT: u32 = 127;

impl Viable {
    const NONE: Self = Self([0; 2]);
    const ALL: Self = Self([u64::MAX; 2]);

    #[inline(always)]
    pub fn has(&self, c: u32) -> bool {
        let bit = c.min(LAST_BIT);
        self.0[bit as usize / 64] >> (bit % 64) & 1 != 0
    }

    fn union(self, other: Self) -> Self {
        Self([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }

    fn of(ranges: &[CharRange]) -> Self {
        let mut bits = 0u128;
        for range in ranges {
            bits |= u128::MAX << range.first.min(LAST_BIT) & u128::MAX >> LAST_BIT.saturating_sub(range.last);
            if range.last >= LAST_BIT {
                break;
            }
        }
        Self([bits as u64, (bits >> 64) as u64])
    }
}

/// What a thread at each label can read next, as if every check passed. One that can accept without
/// reading survives any character.
pub(crate) fn analyze(code: &[Instruction]) -> Vec<Viable> {
    let own = |instruction: &Instruction| match instruction {
        Instruction::Accept => Viable::ALL,
        Instruction::Consume(CharTest::One(c)) => Viable::of(&[(*c).into()]),
        Instruction::Consume(CharTest::Set(set)) => Viable::of(set.ranges()),
        _ => Viable::NONE,
    };
    let mut viable: Vec<Viable> = code.iter().map(own).collect();
    // Only loops jump backward, so a sweep from the end settles nearly everything.
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (label, instruction) in code.iter().enumerate().rev() {
            let set = match *instruction {
                Instruction::Accept | Instruction::Consume(_) => continue,
                Instruction::Fork(first, second) => viable[first as usize].union(viable[second as usize]),
                Instruction::Jmp(target) => viable[target as usize],
                // The loop's exit is reached through `target` anyway. Naming it here saves a sweep
                // for each level of nesting.
                Instruction::EndLoop(target) => viable[target as usize].union(viable[label + 1]),
                _ => viable[label + 1],
            };
            changed |= std::mem::replace(&mut viable[label], set) != set;
        }
    }
    viable
}
