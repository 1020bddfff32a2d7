//! The three phases of a search, after Barrière and Pit-Claudel, "Linear Matching of JavaScript
//! Regular Expressions" (PLDI 2024): tabulate where each lookaround holds, run the pattern, then
//! run each lookaround that the winner used, once, for its captures.

use regexam_syntax::Span;
use regexam_syntax::ast::{self, Direction};
use regexam_syntax::text::splits_pair;

use crate::bytecode::{Instruction, Program};
use crate::prefilter::Prefilter;
use crate::vm::{LookTables, Machine, Memory, Starts, UNSET, look_mark};

/// Scratch memory for searches. One cache serves any number of regexes, and stops allocating once
/// it has grown to fit them.
#[derive(Clone, Debug, Default)]
pub struct Cache {
    memory: Memory,
    pub(crate) tables: LookTables,
    slots: Vec<usize>,
    captures: Vec<Option<Span>>,
}

impl Cache {
    /// The instructions that have been executed with this cache.
    pub fn steps(&self) -> u64 {
        self.memory.steps()
    }
}

/// A regex and an input. A match is the span of each group, the whole match first.
///
/// Under `u` or `v`, a start inside a surrogate pair is taken as the start of the pair.
pub struct Searcher<'s> {
    program: &'s Program,
    prefilter: Option<&'s Prefilter>,
    cache: &'s mut Cache,
    input: &'s [u16],
}

impl<'s> Searcher<'s> {
    pub(crate) fn new(
        program: &'s Program,
        prefilter: Option<&'s Prefilter>,
        cache: &'s mut Cache,
        input: &'s [u16],
    ) -> Self {
        cache.tables.restart(program.looks.len(), input);
        let mut machine = Machine { program, input, tables: &mut cache.tables };
        for innermost_first in (0..program.looks.len()).rev() {
            machine.scan(&mut cache.memory, innermost_first);
        }
        Self { program, prefilter, cache, input }
    }

    /// The first match that starts at or after `start`.
    pub fn find(&mut self, start: usize) -> Option<&[Option<Span>]> {
        let only_at_start = matches!(self.program.code[0], Instruction::CheckAnchor(anchor) if anchor.kind == ast::Anchor::Start && !anchor.multiline);
        self.search(start, if only_at_start { Starts::Once } else { Starts::UntilMatch(self.prefilter) })
    }

    /// The match that starts at `start`.
    pub fn find_sticky(&mut self, start: usize) -> Option<&[Option<Span>]> {
        self.search(start, Starts::Once)
    }

    fn search(&mut self, start: usize, starts: Starts) -> Option<&[Option<Span>]> {
        let (program, input) = (self.program, self.input);
        let Cache { memory, tables, slots, captures } = &mut *self.cache;
        input.get(start..)?;
        let start = start - usize::from(program.unicode && splits_pair(input, start));
        let machine = Machine { program, input, tables };
        if !machine.run(memory, 0, start, Direction::Forward, starts) {
            return None;
        }
        std::mem::swap(slots, &mut memory.best);
        for (outermost_first, look) in program.looks.iter().enumerate() {
            let Some(body) = look.captures else { continue };
            let own = 2 * body.groups.start as usize..2 * body.groups.end as usize;
            if slots[own.start + 1] == look_mark(outermost_first) {
                let matched = machine.run(memory, body.entry, slots[own.start], look.kind.direction, Starts::Once);
                debug_assert!(matched, "its table said that it holds here");
                slots[own.clone()].copy_from_slice(&memory.best[own]);
            }
        }
        captures.clear();
        captures.extend(spans(slots));
        Some(captures)
    }
}

/// A group that was read backward opened at its end.
fn spans(slots: &[usize]) -> impl Iterator<Item = Option<Span>> {
    slots
        .as_chunks()
        .0
        .iter()
        .map(|&[open, close]| (close != UNSET).then(|| Span::new(open.min(close), open.max(close))))
}
