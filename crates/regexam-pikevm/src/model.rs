//! The paper's PikeVM, a small step at a time: slow, anchored, and there to be watched.

use std::collections::{HashSet, VecDeque};

use regexam_syntax::Span;
use regexam_syntax::hir::Regex;
use regexam_syntax::text::{char_after, width};

use crate::bytecode::Program;
pub use crate::bytecode::{Instruction, Label};
use crate::compile::{Style, compile};
use crate::vm::anchor_holds;
use crate::{Cache, Searcher, Unsupported};

/// A rule of the paper's figure "PikeVM small-step semantics". `Pass` and `Fail` are ours, for
/// anchors and lookarounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the paper's figure is the documentation")]
pub enum Step {
    NextChar,
    Skip,
    Match,
    Block,
    FailBlock,
    Jump,
    Fork,
    Open,
    Close,
    Reset,
    Begin,
    End,
    EndStuck,
    Pass,
    Fail,
}

/// The paper's `(pc, gm, b)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Thread {
    /// Its next instruction.
    pub label: Label,
    /// Its groups, from group 1 on. An open group is empty. Those inside lookarounds stay undefined.
    pub groups: Vec<Option<Span>>,
    /// Whether it has read a character since its latest loop began.
    pub progressed: bool,
}

/// The paper's state, with its code and input.
pub struct Machine<'i> {
    /// The input position.
    pub position: usize,
    /// The best match so far: where it ends, and its thread.
    pub best: Option<(usize, Thread)>,
    /// The threads to run at this position, in priority order.
    pub active: VecDeque<Thread>,
    /// Those waiting for the next position.
    pub blocked: Vec<Thread>,
    /// The `(pc, b)` pairs that have been run at this position.
    pub seen: HashSet<(Label, bool)>,
    program: Program,
    input: &'i [u16],
    cache: Cache,
}

impl<'i> Machine<'i> {
    /// The initial state for `regex`, compiled exactly as the paper does, anchored at `position`.
    pub fn new(regex: &Regex, input: &'i [u16], position: usize) -> Result<Self, Unsupported> {
        let program = compile(regex, Style::Paper)?;
        let mut cache = Cache::default();
        Searcher::new(&program, None, &mut cache, input);
        let first = Thread { label: 0, groups: vec![None; regex.group_count() as usize], progressed: true };
        let position = position.min(input.len());
        Ok(Self {
            position,
            best: None,
            active: [first].into(),
            blocked: Vec::new(),
            seen: HashSet::new(),
            program,
            input,
            cache,
        })
    }

    /// The bytecode: the pattern's up to the first `Accept`, then that of its lookarounds.
    pub fn code(&self) -> &[Instruction] {
        &self.program.code
    }

    /// Takes one step, and says by which rule. `None` is the paper's `Final`.
    pub fn step(&mut self) -> Option<Step> {
        let (at, next_char) = (self.position, char_after(self.input, self.position, self.program.unicode));
        let Some(mut thread) = self.active.pop_front() else {
            self.position += width(next_char.filter(|_| !self.blocked.is_empty())?);
            self.active.extend(self.blocked.drain(..));
            self.seen.clear();
            return Some(Step::NextChar);
        };
        if !self.seen.insert((thread.label, thread.progressed)) {
            return Some(Step::Skip);
        }
        let instruction = &self.program.code[thread.label as usize];
        thread.label += 1;
        let step = match *instruction {
            Instruction::Accept => {
                self.best = Some((at, thread));
                self.active.clear();
                return Some(Step::Match);
            }
            Instruction::Consume(ref test) if next_char.is_some_and(|c| test.matches(c)) => {
                self.blocked.push(Thread { progressed: true, ..thread });
                return Some(Step::Block);
            }
            Instruction::Consume(_) => return Some(Step::FailBlock),
            Instruction::Jmp(target) => {
                thread.label = target;
                Step::Jump
            }
            Instruction::Fork(first, second) => {
                self.active.push_front(Thread { label: second, ..thread.clone() });
                thread.label = first;
                Step::Fork
            }
            Instruction::SetRegOpen(group) => {
                thread.groups[group as usize - 1] = Some(Span::new(at, at));
                Step::Open
            }
            Instruction::SetRegClose(group) => {
                thread.groups[group as usize - 1].iter_mut().for_each(|span| span.end = at);
                Step::Close
            }
            Instruction::ResetRegs(groups) => {
                groups.numbers().for_each(|group| thread.groups[group as usize - 1] = None);
                Step::Reset
            }
            Instruction::BeginLoop => {
                thread.progressed = false;
                Step::Begin
            }
            Instruction::EndLoop(target) if thread.progressed => {
                thread.label = target;
                Step::End
            }
            Instruction::EndLoop(_) => return Some(Step::EndStuck),
            Instruction::CheckAnchor(anchor) if anchor_holds(anchor, self.input, at) => Step::Pass,
            Instruction::CheckLook(look) if self.cache.tables.holds(&self.program, look as usize, at) => Step::Pass,
            Instruction::CheckAnchor(_) | Instruction::CheckLook(_) => return Some(Step::Fail),
        };
        self.active.push_front(thread);
        Some(step)
    }
}
