//! A small backtracking language with finitely many states. A regex and a question about it compile to one term.
//!
//! A program fails, or accepts and says yes or no. It has no captures, only a few bits. Equal terms are shared between
//! the two regexes, so equal continuations are recognized at once.

use regexam_syntax::CharSet;
use regexam_syntax::ast::Direction;

use super::budget::{Budget, Within};
use super::table::Table;

pub(super) type Bits = u128;

/// A position of the input that a question singles out. The exploration tries it at every position, and unplaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Mark(pub u8);

impl Mark {
    pub const COUNT: u32 = Bits::BITS;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Term(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Empty,
    Fail,
    Accept(bool),
    /// A character of the set of this number.
    Read(u32),
    Then(Term, Term),
    Or(Term, Term),
    /// A loop. `min` and `max` count the iterations that remain.
    Repeat {
        body: Term,
        min: u64,
        max: Option<u64>,
        greedy: bool,
    },
    Assign {
        clear: Bits,
        set: Bits,
    },
    IfBits(Bits, Term, Term),
    If(Condition, Term, Term),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Condition {
    /// The mark is here.
    At(Mark),
    /// A choice of the context that is the same at every position. Both ways are tried.
    Free(u8),
    /// This program, run from here with no bit set, accepts.
    Accepts(Direction, Term),
    /// This program accepts, and says yes.
    SaysYes(Direction, Term),
}

/// A program under way.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Thread {
    pub bits: Bits,
    pub direction: Direction,
    /// All that is left to do.
    rest: Term,
    /// The continuation after an optional iteration that has read nothing so far. Reaching it fails the thread, which
    /// is the standard's check against empty iterations.
    barrier: Option<Term>,
}

impl Thread {
    pub fn new(direction: Direction, program: Term) -> Self {
        Self { bits: 0, direction, rest: program, barrier: None }
    }
}

/// The next thing that a thread does which depends on the input. `T` is a thread.
#[derive(Clone, Copy)]
pub(super) enum Move<T> {
    Fail,
    Accept(bool),
    Read(u32, T),
    /// The first, or if that fails, the second.
    Or(T, T),
    If(Condition, T, T),
}

impl<T> Move<T> {
    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> Move<U> {
        match self {
            Self::Fail => Move::Fail,
            Self::Accept(says) => Move::Accept(says),
            Self::Read(set, next) => Move::Read(set, change(next)),
            Self::Or(first, second) => Move::Or(change(first), change(second)),
            Self::If(condition, then, otherwise) => Move::If(condition, change(then), change(otherwise)),
        }
    }
}

pub(super) struct Terms {
    shapes: Table<Shape>,
    pub sets: Table<CharSet>,
}

impl Terms {
    pub const EMPTY: Term = Term(0);
    pub const FAIL: Term = Term(1);

    pub fn new() -> Self {
        let mut terms = Self { shapes: Table::new(), sets: Table::new() };
        terms.add(Shape::Empty);
        terms.add(Shape::Fail);
        terms
    }

    pub fn add(&mut self, shape: Shape) -> Term {
        match shape {
            Shape::Then(Self::EMPTY, only) | Shape::Then(only, Self::EMPTY) => only,
            Shape::Repeat { max: Some(0), .. } | Shape::Assign { clear: 0, set: 0 } => Self::EMPTY,
            _ => Term(self.shapes.number(shape)),
        }
    }

    pub fn read(&mut self, set: CharSet) -> Term {
        let set = self.sets.number(set);
        self.add(Shape::Read(set))
    }

    /// The sequence of `terms`.
    pub fn all(&mut self, terms: impl IntoIterator<Item = Term, IntoIter: DoubleEndedIterator>) -> Term {
        terms.into_iter().rfold(Self::EMPTY, |rest, first| self.add(Shape::Then(first, rest)))
    }

    /// The ordered choice among `terms`: the first that leads to acceptance wins.
    pub fn any(&mut self, terms: Vec<Term>) -> Term {
        terms.into_iter().rev().reduce(|rest, first| self.add(Shape::Or(first, rest))).unwrap_or(Self::FAIL)
    }

    /// The start of every program that a condition runs.
    pub fn inner_programs(&self) -> Vec<Thread> {
        let inner = |shape: &Shape| match *shape {
            Shape::If(Condition::Accepts(direction, program) | Condition::SaysYes(direction, program), ..) => {
                Some(Thread::new(direction, program))
            }
            _ => None,
        };
        self.shapes.iter().filter_map(inner).collect()
    }

    /// Runs `thread` by the rules of matching until it reads, branches, accepts or fails.
    pub fn next_move(&mut self, mut thread: Thread, budget: &mut Budget) -> Within<Move<Thread>> {
        while Some(thread.rest) != thread.barrier {
            budget.spend(2)?;
            let (first, rest) = match self.shapes[thread.rest.0] {
                Shape::Then(first, rest) => (first, rest),
                _ => (thread.rest, Self::EMPTY),
            };
            let shape = self.shapes[first.0];
            let doing = |terms: &mut Self, term, rest| Thread { rest: terms.add(Shape::Then(term, rest)), ..thread };
            thread = match shape {
                Shape::Empty | Shape::Fail => break,
                Shape::Accept(says) => return Ok(Move::Accept(says)),
                Shape::Read(set) => return Ok(Move::Read(set, Thread { rest, barrier: None, ..thread })),
                Shape::Or(one, other) => return Ok(Move::Or(doing(self, one, rest), doing(self, other, rest))),
                Shape::If(condition, then, otherwise) => {
                    return Ok(Move::If(condition, doing(self, then, rest), doing(self, otherwise, rest)));
                }
                Shape::IfBits(bits, then, _) if thread.bits & bits == bits => doing(self, then, rest),
                Shape::IfBits(_, _, otherwise) => doing(self, otherwise, rest),
                Shape::Assign { clear, set } => Thread { bits: thread.bits & !clear | set, rest, ..thread },
                Shape::Then(one, other) => {
                    let rest = self.add(Shape::Then(other, rest));
                    doing(self, one, rest)
                }
                Shape::Repeat { body, min, max, greedy } => {
                    let (min_left, max_left) = (min.saturating_sub(1), max.map(|max| max - 1));
                    let again = self.add(Shape::Repeat { body, min: min_left, max: max_left, greedy });
                    let after = self.add(Shape::Then(again, rest));
                    let iterate = doing(self, body, after);
                    if min == 0 {
                        let (iterate, skip) = (Thread { barrier: Some(after), ..iterate }, Thread { rest, ..thread });
                        return Ok(if greedy { Move::Or(iterate, skip) } else { Move::Or(skip, iterate) });
                    }
                    iterate
                }
            };
        }
        Ok(Move::Fail)
    }
}
