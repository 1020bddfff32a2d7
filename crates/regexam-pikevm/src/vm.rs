//! One pass of the machine over the input.
//!
//! Threads run in priority order, all at one position. A thread's future depends only on its label
//! and on whether it has read something since its loop began, so the second to reach such a pair
//! is dropped. That bounds the work at each position by the size of the program.
//!
//! A branch that cannot survive the next character is not taken. That changes no answer: all that it
//! could do is claim pairs from which no other thread would survive either.

use regexam_syntax::ast::{self, Direction};
use regexam_syntax::hir::Anchor;
use regexam_syntax::text::{char_after, char_before, splits_pair, width};
use regexam_syntax::unicode::{LINE_TERMINATORS, is_word_char};

use crate::bytecode::{Instruction, Label, Program};
use crate::prefilter::Prefilter;

/// A capture slot that holds no position.
pub(crate) const UNSET: usize = usize::MAX;

/// What is read at the end of the input. No test passes it.
const NO_CHAR: u32 = u32::MAX;

/// A lookaround's use is recorded in the slots of its first group, so that whatever resets the
/// group resets the record: the position in the first slot, and this mark in the second.
pub(crate) const fn look_mark(index: usize) -> usize {
    UNSET - 1 - index
}

/// For each lookaround, a bit for each position where its body matches.
#[derive(Clone, Debug, Default)]
pub(crate) struct LookTables {
    bits: Vec<u64>,
    positions: usize,
}

impl LookTables {
    pub fn restart(&mut self, looks: usize, input: &[u16]) {
        self.positions = input.len() + 1;
        self.bits.clear();
        self.bits.resize((looks * self.positions).div_ceil(64), 0);
    }

    fn set(&mut self, look: usize, at: usize) {
        let bit = look * self.positions + at;
        self.bits[bit / 64] |= 1 << (bit % 64);
    }

    pub fn holds(&self, program: &Program, look: usize, at: usize) -> bool {
        let bit = look * self.positions + at;
        (self.bits[bit / 64] >> (bit % 64) & 1 != 0) != program.looks[look].kind.negated
    }
}

/// Word characters and line terminators are single units, so units are enough here.
pub(crate) fn anchor_holds(anchor: Anchor, input: &[u16], at: usize) -> bool {
    let (before, after) = (input[..at].last(), input.get(at));
    let breaks = |unit: &u16| anchor.multiline && LINE_TERMINATORS.contains(&(*unit).into());
    let word = |unit: &u16| is_word_char((*unit).into(), anchor.folding);
    match anchor.kind {
        ast::Anchor::Start => before.is_none_or(breaks),
        ast::Anchor::End => after.is_none_or(breaks),
        kind => (before.is_some_and(word) ^ after.is_some_and(word)) == (kind == ast::Anchor::WordBoundary),
    }
}

/// Threads in priority order, each with a row of slots.
#[derive(Clone, Debug, Default)]
struct Threads {
    labels: Vec<Label>,
    slots: Vec<usize>,
}

impl Threads {
    fn clear(&mut self) {
        self.labels.clear();
        self.slots.clear();
    }
}

/// What is left to do for one thread at one position. Its branches share one row of slots, which
/// is changed and restored, and copied only when a character is read.
#[derive(Clone, Copy, Debug)]
enum Frame {
    Follow { label: Label, progressed: bool },
    Restore { slot: u32, value: usize },
}

/// The memory of a pass.
#[derive(Clone, Debug, Default)]
pub(crate) struct Memory {
    active: Threads,
    /// The slots of a thread that starts at this position.
    fresh: Vec<usize>,
    state: State,
    /// The slots of the best match so far.
    pub best: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
struct State {
    blocked: Threads,
    stack: Vec<Frame>,
    /// For each `(label, progressed)`, the last tick at which a thread was there.
    seen: Vec<u64>,
    tick: u64,
    steps: u64,
}

impl Memory {
    pub fn steps(&self) -> u64 {
        self.state.steps
    }
}

pub(crate) struct Machine<'m> {
    pub program: &'m Program,
    pub input: &'m [u16],
    pub tables: &'m mut LookTables,
}

/// Where a pass starts threads.
#[derive(Clone, Copy)]
pub(crate) enum Starts<'p> {
    /// At its first position only.
    Once,
    /// At every position until one matches, skipping what the prefilter rules out.
    UntilMatch(Option<&'p Prefilter>),
}

impl Machine<'_> {
    #[inline(always)]
    fn read(&self, at: usize, direction: Direction) -> u32 {
        match direction {
            Direction::Forward => char_after(self.input, at, self.program.unicode),
            Direction::Backward => char_before(self.input, at, self.program.unicode),
        }
        .unwrap_or(NO_CHAR)
    }

    #[inline(always)]
    fn is_viable(&self, label: Label, c: u32) -> bool {
        self.program.viable[label as usize].has(c)
    }

    fn begin(&self, memory: &mut Memory) {
        memory.active.clear();
        memory.state.blocked.clear();
        if memory.state.seen.len() < 2 * self.program.code.len() {
            memory.state.seen.resize(2 * self.program.code.len(), 0);
        }
    }

    /// Fills a lookaround's table. Accepting drops no thread: each may end at another position.
    pub fn scan(&mut self, memory: &mut Memory, look: usize) {
        self.begin(memory);
        let Memory { active, state, .. } = memory;
        let lookaround = &self.program.looks[look];
        let (mut at, direction) = match lookaround.kind.direction {
            Direction::Forward => (self.input.len(), Direction::Backward),
            Direction::Backward => (0, Direction::Forward),
        };
        loop {
            let c = self.read(at, direction);
            state.tick += 1;
            for &label in active.labels.iter().chain([&lookaround.scan]) {
                if self.follow::<false>(state, label, &mut [], at, c) {
                    self.tables.set(look, at);
                }
            }
            if c == NO_CHAR {
                return;
            }
            at = moved(at, c, direction);
            std::mem::swap(active, &mut state.blocked);
            state.blocked.clear();
        }
    }

    /// Finds the top-priority match of the code at `entry`, and leaves its slots in `memory.best`.
    #[inline(always)]
    pub fn run(&self, memory: &mut Memory, entry: Label, mut at: usize, direction: Direction, starts: Starts) -> bool {
        self.begin(memory);
        let Memory { active, fresh, state, best } = memory;
        let row = self.program.slots;
        fresh.clear();
        fresh.resize(row, UNSET);
        let (mut matched, mut starting) = (false, true);
        loop {
            if let (true, Starts::UntilMatch(Some(prefilter))) = (active.labels.is_empty(), starts) {
                let Some(candidate) = prefilter.next_candidate(self.input, at) else { return false };
                at = candidate + usize::from(self.program.unicode && splits_pair(self.input, candidate));
            }
            let c = self.read(at, direction);
            state.tick += 1;
            let mut accepted = None;
            let mut rows = &mut active.slots[..];
            for &label in &active.labels {
                let slots;
                (slots, rows) = rows.split_at_mut(row);
                if self.follow::<true>(state, label, slots, at, c) {
                    accepted = Some(&*slots);
                    break;
                }
            }
            if starting && accepted.is_none() && self.is_viable(entry, c) {
                fresh[0] = at;
                if self.follow::<true>(state, entry, fresh, at, c) {
                    accepted = Some(fresh);
                }
            }
            if let Some(slots) = accepted {
                best.clear();
                best.extend_from_slice(slots);
                best[1] = at;
                matched = true;
            }
            starting &= !matched && matches!(starts, Starts::UntilMatch(_));
            if c == NO_CHAR || (!starting && state.blocked.labels.is_empty()) {
                return matched;
            }
            at = moved(at, c, direction);
            std::mem::swap(active, &mut state.blocked);
            state.blocked.clear();
        }
    }

    /// Runs one thread until each of its branches has read `c` or died, and says whether one
    /// accepted. With `CAPTURES`, accepting drops the branches after it and keeps its slots.
    #[inline(always)]
    fn follow<const CAPTURES: bool>(
        &self,
        state: &mut State,
        mut label: Label,
        slots: &mut [usize],
        at: usize,
        c: u32,
    ) -> bool {
        let (code, tick) = (&self.program.code[..], state.tick);
        let (mut progressed, mut accepted) = (true, false);
        let mut steps = 0;
        'branch: loop {
            loop {
                let seen = &mut state.seen[2 * label as usize + usize::from(progressed)];
                if std::mem::replace(seen, tick) == tick {
                    break;
                }
                steps += 1;
                let mut set = |slot: u32, value: usize| {
                    let value = std::mem::replace(&mut slots[slot as usize], value);
                    state.stack.push(Frame::Restore { slot, value });
                };
                let instruction = &code[label as usize];
                label += 1;
                match *instruction {
                    Instruction::Consume(ref test) => {
                        if test.matches(c) {
                            state.blocked.labels.push(label);
                            if CAPTURES {
                                copy_row(slots, &mut state.blocked.slots);
                            }
                        }
                        break;
                    }
                    Instruction::Fork(first, second) if !self.is_viable(first, c) => label = second,
                    Instruction::Fork(first, second) => {
                        if self.is_viable(second, c) {
                            state.stack.push(Frame::Follow { label: second, progressed });
                        }
                        label = first;
                    }
                    Instruction::Jmp(target) => label = target,
                    Instruction::SetRegOpen(group) => set(2 * group, at),
                    Instruction::SetRegClose(group) => set(2 * group + 1, at),
                    // A group is undefined while its second slot is, whatever the first holds.
                    Instruction::ResetRegs(groups) => groups.numbers().for_each(|group| set(2 * group + 1, UNSET)),
                    Instruction::BeginLoop => progressed = false,
                    Instruction::EndLoop(target) if progressed => label = target,
                    Instruction::CheckAnchor(anchor) if anchor_holds(anchor, self.input, at) => {}
                    Instruction::CheckLook(look) if self.tables.holds(self.program, look as usize, at) => {
                        if CAPTURES && let Some(captures) = self.program.looks[look as usize].captures {
                            set(2 * captures.groups.start, at);
                            set(2 * captures.groups.start + 1, look_mark(look as usize));
                        }
                    }
                    Instruction::EndLoop(_) | Instruction::CheckAnchor(_) | Instruction::CheckLook(_) => break,
                    Instruction::Accept => {
                        accepted = true;
                        if CAPTURES {
                            state.stack.clear();
                        }
                        break;
                    }
                }
            }
            while let Some(frame) = state.stack.pop() {
                match frame {
                    Frame::Restore { slot, value } => slots[slot as usize] = value,
                    Frame::Follow { label: next, progressed: flag } => {
                        (label, progressed) = (next, flag);
                        continue 'branch;
                    }
                }
            }
            state.steps += steps;
            return accepted;
        }
    }
}

fn moved(at: usize, over: u32, direction: Direction) -> usize {
    if direction == Direction::Forward { at + width(over) } else { at - width(over) }
}

/// Most rows are a few slots long, and a copy of known length needs no call to `memcpy`.
#[inline(always)]
fn copy_row(row: &[usize], to: &mut Vec<usize>) {
    match *row {
        [a, b] => to.extend([a, b]),
        [a, b, c, d] => to.extend([a, b, c, d]),
        _ => to.extend_from_slice(row),
    }
}
