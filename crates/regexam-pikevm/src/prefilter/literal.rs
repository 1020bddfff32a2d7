//! Searches for the literal that every match starts with.

use memchr::arch::all::packedpair::{HeuristicFrequencyRank, Pair};
use memchr::memmem::{Finder, FinderBuilder};
use regexam_syntax::Text;
use regexam_syntax::hir::CharTest;

use super::bytes;
use crate::bytecode::{Instruction, Program};

/// A longer literal would not skip more, and each false hit costs its length.
const LONGEST: usize = 32;

/// A false hit costs about what the search for one byte saves over this many units.
const UNITS_PER_FALSE_HIT: usize = 1024;

#[derive(Clone, Debug)]
pub(crate) struct Literal {
    units: Text,
    /// The index of the unit whose low byte is likely to be the rarest in the input.
    rarest: usize,
    finder: Finder<'static>,
}

impl Literal {
    /// `None` if there is no literal prefix, or it is a single Latin-1 unit. A `Window` is better for that, since it
    /// also checks the units that follow.
    pub fn new(program: &Program) -> Option<Self> {
        let units = prefix(program);
        if matches!(units[..], [] | [..=0xFF]) {
            return None;
        }
        let [rarest, second] = two_rarest(&units);
        let ranker = RareBytes([low_byte(units[rarest]), low_byte(units[second])]);
        let finder = FinderBuilder::new().build_forward_with_ranker(ranker, bytes(&units)).into_owned();
        Some(Self { units, rarest, finder })
    }

    /// A position that the literal does not occur before.
    ///
    /// A search for one byte is faster than one for a substring, as long as it seldom stops. So look
    /// for the rarest byte, and change over if it turns out to be common in this input.
    pub fn find(&self, input: &[u16]) -> Option<usize> {
        let byte = low_byte(self.units[self.rarest]);
        let (mut at, mut false_hits) = (0, 0);
        while false_hits <= at / UNITS_PER_FALSE_HIT {
            at += memchr::memchr(byte, bytes(input.get(at + self.rarest..)?))? / 2;
            if input[at..].starts_with(&self.units) {
                return Some(at);
            }
            at += 1;
            false_hits += 1;
        }
        Some(at + self.finder.find(bytes(&input[at..]))? / 2)
    }
}

/// The characters that every thread reads before its first choice.
fn prefix(program: &Program) -> Text {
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

/// The low byte is what distinguishes a unit from the others of its script.
fn low_byte(unit: u16) -> u8 {
    unit as u8
}

/// The indices of the two units with the rarest low bytes, by `memchr`'s table of frequencies.
fn two_rarest(units: &[u16]) -> [usize; 2] {
    // That table has zero as rare, but it is half the bytes of Latin-1 text. Rank it as a space.
    let ranked: Vec<u8> = units.iter().map(|&unit| if low_byte(unit) == 0 { b' ' } else { low_byte(unit) }).collect();
    Pair::new(&ranked).map_or([0, 0], |pair| [pair.index1().into(), pair.index2().into()])
}

/// Tells the substring search which two bytes to look for. Left alone, it would pick high bytes,
/// which are the same all through a text.
struct RareBytes([u8; 2]);

impl HeuristicFrequencyRank for RareBytes {
    fn rank(&self, byte: u8) -> u8 {
        if self.0.contains(&byte) { 0 } else { u8::MAX }
    }
}
