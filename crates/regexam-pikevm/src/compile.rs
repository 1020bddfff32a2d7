//! The paper's compilation, extended to counts, anchors and lookarounds.

use regexam_syntax::ast::{Direction, Look};
use regexam_syntax::hir::{GroupRange, Node, NodeId, Regex, Repeat};

use crate::bytecode::{Instruction, Label, LookCaptures, Lookaround, Program};
use crate::{MAX_INSTRUCTIONS, MAX_THREAD_SLOTS, Unsupported, viable};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// Instruction for instruction as in the paper.
    Paper,
    /// Without resets of no group, or progress checks on a body that always reads something.
    Lean,
}

/// What is known of a node before any code is emitted.
#[derive(Clone, Copy, Default)]
struct Facts {
    nullable: bool,
    /// Its instructions in the paper's style, which has the most. Lookarounds' bodies are apart.
    size: u64,
    /// How many of them read a character.
    reads: u64,
    groups: Option<GroupRange>,
    /// Its index among the lookarounds, once code has referred to it.
    look: Option<u32>,
}

pub(crate) fn compile(regex: &Regex, style: Style) -> Result<Program, Unsupported> {
    let slots = 2 * (regex.group_count() as usize + 1);
    let facts = survey(regex, style, slots)?;
    let mut compiler = Compiler {
        code: Vec::with_capacity(facts[regex.root().index()].size as usize + 1),
        regex,
        style,
        facts,
        pending_looks: Vec::new(),
        direction: Direction::Forward,
        captures: true,
    };
    compiler.unit(regex.root(), Direction::Forward, true);
    let mut looks = Vec::new();
    while let Some(&(kind, body)) = compiler.pending_looks.get(looks.len()) {
        let reversed = if kind.direction == Direction::Forward { Direction::Backward } else { Direction::Forward };
        let scan = compiler.unit(body, reversed, false);
        let groups = compiler.facts[body.index()].groups.filter(|_| !kind.negated);
        let captures = groups.map(|groups| LookCaptures { entry: compiler.unit(body, kind.direction, true), groups });
        looks.push(Lookaround { kind, scan, captures });
    }
    let viable = viable::analyze(&compiler.code);
    Ok(Program { code: compiler.code, viable, looks, slots, unicode: regex.flags().mode().is_unicode() })
}

/// Gathers the facts, children first, and refuses a program that would be too large.
fn survey(regex: &Regex, style: Style, slots: usize) -> Result<Vec<Facts>, Unsupported> {
    let mut facts: Vec<Facts> = Vec::with_capacity(regex.nodes().len());
    let (mut look_size, mut look_reads) = (0u64, 0u64);
    for node in regex.nodes() {
        let of = |id: NodeId| facts[id.index()];
        let joined = |first: Facts, second: Facts, nullable: bool, extra: u64| Facts {
            nullable,
            size: first.size.saturating_add(second.size).saturating_add(extra),
            reads: first.reads.saturating_add(second.reads),
            groups: match (first.groups, second.groups) {
                (Some(first), Some(second)) => Some(GroupRange { start: first.start, end: second.end }),
                (first, second) => first.or(second),
            },
            look: None,
        };
        let zero_width = Facts { nullable: true, size: 1, ..Facts::default() };
        facts.push(match *node {
            Node::Backref(_) => return Err(Unsupported::Backreference),
            Node::Empty | Node::Anchor(_) => zero_width,
            Node::Char(_) => Facts { size: 1, reads: 1, ..Facts::default() },
            Node::Sequence(a, b) => joined(of(a), of(b), of(a).nullable && of(b).nullable, 0),
            Node::Disjunction(a, b) => joined(of(a), of(b), of(a).nullable || of(b).nullable, 2),
            Node::Group(number, body) => {
                let own = Facts { groups: Some(GroupRange { start: number, end: number + 1 }), ..Facts::default() };
                joined(own, of(body), of(body).nullable, 2)
            }
            Node::Look(_, body) => {
                look_size = look_size.saturating_add(of(body).size.saturating_add(1).saturating_mul(2));
                look_reads = look_reads.max(of(body).reads);
                Facts { groups: of(body).groups, ..zero_width }
            }
            Node::Repeat(repeat) => {
                let body = of(repeat.body);
                let loops_back = shares_last_copy(repeat, body, style);
                let copies = repeat.max.unwrap_or(repeat.min.saturating_add(u64::from(!loops_back)));
                Facts {
                    nullable: body.nullable || repeat.min == 0,
                    size: copies.saturating_mul(body.size.saturating_add(4)).max(1),
                    reads: copies.saturating_mul(body.reads),
                    ..body
                }
            }
        });
    }
    let root = facts[regex.root().index()];
    if root.size.saturating_add(look_size) >= MAX_INSTRUCTIONS as u64
        || root.reads.max(look_reads).saturating_mul(slots as u64) > MAX_THREAD_SLOTS as u64
    {
        return Err(Unsupported::TooLarge);
    }
    Ok(facts)
}

/// Whether the last forced iteration doubles as the loop, so that nested `+` does not double the code.
fn shares_last_copy(repeat: Repeat, body: Facts, style: Style) -> bool {
    style == Style::Lean && repeat.min > 0 && repeat.max.is_none() && !body.nullable
}

struct Compiler<'r> {
    regex: &'r Regex,
    style: Style,
    facts: Vec<Facts>,
    code: Vec<Instruction>,
    pending_looks: Vec<(Look, NodeId)>,
    direction: Direction,
    captures: bool,
}

impl Compiler<'_> {
    fn here(&self) -> Label {
        self.code.len() as Label
    }

    /// Leaves room for an instruction whose target is not known yet.
    fn hole(&mut self) -> Label {
        self.code.push(Instruction::Accept);
        self.here() - 1
    }

    /// Code that runs `body` and accepts.
    fn unit(&mut self, body: NodeId, direction: Direction, captures: bool) -> Label {
        (self.direction, self.captures) = (direction, captures);
        let entry = self.here();
        self.node(body);
        self.code.push(Instruction::Accept);
        entry
    }

    fn node(&mut self, id: NodeId) {
        let regex = self.regex;
        match regex[id] {
            Node::Empty | Node::Backref(_) => {}
            Node::Char(ref test) => self.code.push(Instruction::Consume(test.clone())),
            Node::Anchor(anchor) => self.code.push(Instruction::CheckAnchor(anchor)),
            Node::Sequence(..) => match self.direction {
                Direction::Forward => regex.terms(id).for_each(|term| self.node(term)),
                Direction::Backward => {
                    regex.terms(id).collect::<Vec<_>>().into_iter().rev().for_each(|term| self.node(term))
                }
            },
            Node::Disjunction(..) => self.disjunction(id),
            Node::Group(_, body) if !self.captures => self.node(body),
            Node::Group(group, body) => {
                self.code.push(Instruction::SetRegOpen(group));
                self.node(body);
                self.code.push(Instruction::SetRegClose(group));
            }
            Node::Repeat(repeat) => self.repeat(repeat),
            Node::Look(kind, body) => {
                let index = *self.facts[id.index()].look.get_or_insert_with(|| {
                    self.pending_looks.push((kind, body));
                    self.pending_looks.len() as u32 - 1
                });
                self.code.push(Instruction::CheckLook(index));
            }
        }
    }

    fn disjunction(&mut self, mut id: NodeId) {
        let mut exits = Vec::new();
        while let Node::Disjunction(first, rest) = self.regex[id] {
            let fork = self.hole();
            self.node(first);
            exits.push(self.hole());
            self.code[fork as usize] = Instruction::Fork(fork + 1, self.here());
            id = rest;
        }
        self.node(id);
        for exit in exits {
            self.code[exit as usize] = Instruction::Jmp(self.here());
        }
    }

    fn iteration(&mut self, repeat: Repeat) {
        if self.style == Style::Paper || (self.captures && !repeat.groups.numbers().is_empty()) {
            self.code.push(Instruction::ResetRegs(repeat.groups));
        }
        self.node(repeat.body);
    }

    fn repeat(&mut self, repeat: Repeat) {
        let body = self.facts[repeat.body.index()];
        let fork = |iterate, skip| {
            if repeat.greedy { Instruction::Fork(iterate, skip) } else { Instruction::Fork(skip, iterate) }
        };
        let mut last_copy = self.here();
        for _ in 0..repeat.min {
            last_copy = self.here();
            self.iteration(repeat);
        }
        if shares_last_copy(repeat, body, self.style) {
            return self.code.push(fork(last_copy, self.here() + 1));
        }
        let checked = self.style == Style::Paper || body.nullable;
        let mut forks = Vec::new();
        for _ in 0..repeat.max.map_or(1, |max| max - repeat.min) {
            let start = self.hole();
            forks.push(start);
            if checked {
                self.code.push(Instruction::BeginLoop);
            }
            self.iteration(repeat);
            match (checked, repeat.max) {
                (true, None) => self.code.push(Instruction::EndLoop(start)),
                (true, Some(_)) => self.code.push(Instruction::EndLoop(self.here() + 1)),
                (false, None) => self.code.push(fork(start + 1, self.here() + 1)),
                (false, Some(_)) => {}
            }
        }
        // Every skip leaves the whole quantifier.
        for start in forks {
            self.code[start as usize] = fork(start + 1, self.here());
        }
    }
}
