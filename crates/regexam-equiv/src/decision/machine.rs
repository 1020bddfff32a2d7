//! Runs programs on one letter at a time, without knowing the rest of the input.
//!
//! The input is scanned in one direction. The outcome of a thread that reads in that direction is not known yet, so it
//! is a variable, and an outcome is a formula over such variables. Scanning a letter replaces each variable by a
//! formula over those of the next position. A thread that reads the other way needs only what has been scanned, so the
//! outcomes of all such threads are carried along, as the [`Past`].

use regexam_syntax::ast::Direction;
use rustc_hash::{FxHashMap, FxHashSet};

use super::budget::{Budget, Within};
use super::formula::{Formula, Formulas};
use super::program::{Bits, Condition, Mark, Move, Terms, Thread};
use super::table::Table;

/// Variables are numbered: the marks, then the free choices, then two for each thread (accepts, and says yes).
const FREE_FROM: u32 = Mark::COUNT;
const THREADS_FROM: u32 = FREE_FROM + 256;

/// How a thread ends: whether it accepts, and whether it then says yes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Outcome {
    accepts: Formula,
    /// It implies `accepts`.
    says_yes: Formula,
}

impl Outcome {
    const FAILS: Self = Self { accepts: Formula::FALSE, says_yes: Formula::FALSE };
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ThreadId(u32);

/// The outcome, at some position, of every thread that is about to read against the scan.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Past(u32);

/// All that is known at a position: its past, and the next letter if there is one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Moment(u32);

pub(super) struct Machine<'m> {
    pub budget: &'m mut Budget,
    terms: Terms,
    scan: Direction,
    deciding_bits: Bits,
    formulas: Formulas,
    threads: Table<Thread>,
    moves: FxHashMap<ThreadId, Move<ThreadId>>,
    /// Each read against the scan, as its set's number and the thread that follows. A past lists outcomes in this
    /// order.
    back_reads: Table<(u32, ThreadId)>,
    pasts: Table<Box<[Outcome]>>,
    moments: Table<(Past, Option<u32>)>,
    outcomes: FxHashMap<(Moment, ThreadId), Outcome>,
    advanced: FxHashMap<(Moment, Formula), Formula>,
    next_pasts: FxHashMap<Moment, Past>,
}

impl<'m> Machine<'m> {
    pub fn new(terms: Terms, scan: Direction, deciding_bits: Bits, budget: &'m mut Budget) -> Self {
        Self {
            budget,
            terms,
            scan,
            deciding_bits,
            formulas: Formulas::new(),
            threads: Table::new(),
            moves: FxHashMap::default(),
            back_reads: Table::new(),
            pasts: Table::new(),
            moments: Table::new(),
            outcomes: FxHashMap::default(),
            advanced: FxHashMap::default(),
            next_pasts: FxHashMap::default(),
        }
    }

    pub fn thread(&mut self, thread: Thread) -> ThreadId {
        ThreadId(self.threads.number(thread))
    }

    /// Finds every read against the scan that `programs` can reach, and gives the past before the first letter.
    pub fn first_past(&mut self, programs: [Thread; 2]) -> Within<Past> {
        let scan = self.scan;
        let against = self.terms.inner_programs().into_iter().chain(programs).filter(|it| it.direction != scan);
        let mut waiting: Vec<ThreadId> = against.map(|thread| self.thread(thread)).collect();
        let mut seen = FxHashSet::default();
        while let Some(thread) = waiting.pop() {
            if seen.insert(thread) {
                let next = self.next_move(thread)?;
                next.map(|next| waiting.push(next));
                if let Move::Read(set, next) = next {
                    self.back_reads.number((set, next));
                }
            }
        }
        self.past(vec![Outcome::FAILS; self.back_reads.len() as usize])
    }

    fn past(&mut self, outcomes: Vec<Outcome>) -> Within<Past> {
        self.budget.spend(outcomes.len().div_ceil(4))?;
        Ok(Past(self.pasts.number(outcomes.into())))
    }

    pub fn moment(&mut self, past: Past, letter: Option<u32>) -> Moment {
        Moment(self.moments.number((past, letter)))
    }

    fn next_move(&mut self, thread: ThreadId) -> Within<Move<ThreadId>> {
        if let Some(&known) = self.moves.get(&thread) {
            return Ok(known);
        }
        self.budget.spend(2)?;
        let next = self.terms.next_move(self.threads[thread.0], self.budget)?.map(|next| self.thread(next));
        self.moves.insert(thread, next);
        Ok(next)
    }

    fn reads(&self, set: u32, moment: Moment) -> bool {
        self.moments[moment.0].1.is_some_and(|letter| self.terms.sets[set].contains(letter))
    }

    fn choose(&mut self, condition: Formula, then: Formula, otherwise: Formula) -> Within<Formula> {
        self.formulas.choose(condition, then, otherwise, self.budget)
    }

    /// The outcome of `thread` from here, in terms of the marks here and the threads at the next position.
    pub fn outcome(&mut self, thread: ThreadId, moment: Moment) -> Within<Outcome> {
        if let Some(&known) = self.outcomes.get(&(moment, thread)) {
            return Ok(known);
        }
        self.budget.descend()?;
        let outcome = match self.next_move(thread)? {
            Move::Fail => Outcome::FAILS,
            Move::Accept(says) => Outcome { accepts: Formula::TRUE, says_yes: says.into() },
            Move::Read(set, next) if self.threads[thread.0].direction != self.scan => {
                let place = self.back_reads.number((set, next));
                self.advance(self.pasts[self.moments[moment.0].0.0][place as usize], moment)?
            }
            Move::Read(set, next) if self.reads(set, moment) => self.pending(next)?,
            Move::Read(..) => Outcome::FAILS,
            Move::Or(first, second) => {
                let first = self.outcome(first, moment)?;
                let second = if first.accepts == Formula::TRUE { first } else { self.outcome(second, moment)? };
                self.either(first.accepts, Outcome { accepts: Formula::TRUE, ..first }, second)?
            }
            Move::If(condition, then, otherwise) => match self.truth(condition, moment)? {
                Formula::TRUE => self.outcome(then, moment)?,
                Formula::FALSE => self.outcome(otherwise, moment)?,
                truth => {
                    let (then, otherwise) = (self.outcome(then, moment)?, self.outcome(otherwise, moment)?);
                    self.either(truth, then, otherwise)?
                }
            },
        };
        self.outcomes.insert((moment, thread), outcome);
        self.budget.ascend();
        Ok(outcome)
    }

    fn either(&mut self, condition: Formula, then: Outcome, otherwise: Outcome) -> Within<Outcome> {
        Ok(Outcome {
            accepts: self.choose(condition, then.accepts, otherwise.accepts)?,
            says_yes: self.choose(condition, then.says_yes, otherwise.says_yes)?,
        })
    }

    fn truth(&mut self, condition: Condition, moment: Moment) -> Within<Formula> {
        let mut run = |direction, program| {
            let thread = self.thread(Thread::new(direction, program));
            self.outcome(thread, moment)
        };
        Ok(match condition {
            Condition::Accepts(direction, program) => run(direction, program)?.accepts,
            Condition::SaysYes(direction, program) => run(direction, program)?.says_yes,
            Condition::At(Mark(mark)) => self.formulas.variable(mark.into()),
            Condition::Free(choice) => self.formulas.variable(FREE_FROM + u32::from(choice)),
        })
    }

    /// The outcome of a thread at the next position. Threads that differ only in what they would say accept together,
    /// so they share that variable, and the later of them drops out of the formula.
    fn pending(&mut self, thread: ThreadId) -> Within<Outcome> {
        if let Move::Accept(says) = self.next_move(thread)? {
            return Ok(Outcome { accepts: Formula::TRUE, says_yes: says.into() });
        }
        let mut bare = self.threads[thread.0];
        bare.bits &= self.deciding_bits;
        let bare = self.thread(bare);
        let accepts = self.formulas.variable(THREADS_FROM + 2 * bare.0);
        let says_yes = self.formulas.variable(THREADS_FROM + 2 * thread.0 + 1);
        Ok(Outcome { accepts, says_yes: self.choose(accepts, says_yes, Formula::FALSE)? })
    }

    /// Rewrites an outcome over the threads here as one over the marks here and the threads at the next position.
    pub fn advance(&mut self, outcome: Outcome, moment: Moment) -> Within<Outcome> {
        Ok(Outcome {
            accepts: self.substitute(outcome.accepts, moment)?,
            says_yes: self.substitute(outcome.says_yes, moment)?,
        })
    }

    fn substitute(&mut self, formula: Formula, moment: Moment) -> Within<Formula> {
        if formula.is_constant() {
            return Ok(formula);
        }
        if let Some(&known) = self.advanced.get(&(moment, formula)) {
            return Ok(known);
        }
        self.budget.descend()?;
        let top = self.formulas.top(formula);
        let truth = match top.variable.checked_sub(THREADS_FROM) {
            None => self.formulas.variable(top.variable),
            Some(number) => {
                let outcome = self.outcome(ThreadId(number / 2), moment)?;
                if number % 2 == 0 { outcome.accepts } else { outcome.says_yes }
            }
        };
        let then = if truth == Formula::FALSE { truth } else { self.substitute(top.then, moment)? };
        let otherwise = if truth == Formula::TRUE { truth } else { self.substitute(top.otherwise, moment)? };
        let advanced = self.choose(truth, then, otherwise)?;
        self.advanced.insert((moment, formula), advanced);
        self.budget.ascend();
        Ok(advanced)
    }

    /// The past of the next position, in terms of the marks here.
    pub fn next_past(&mut self, moment: Moment) -> Within<Past> {
        if let Some(&known) = self.next_pasts.get(&moment) {
            return Ok(known);
        }
        let places = 0..self.back_reads.len();
        let outcome = |place| match self.back_reads[place] {
            (set, next) if self.reads(set, moment) => self.outcome(next, moment),
            _ => Ok(Outcome::FAILS),
        };
        let outcomes = places.map(outcome).collect::<Within<_>>()?;
        let past = self.past(outcomes)?;
        self.next_pasts.insert(moment, past);
        Ok(past)
    }

    /// The lowest mark that `outcomes` or `past` still depends on.
    pub fn open_mark(&mut self, outcomes: &[Outcome], past: Past) -> Within<Option<Mark>> {
        let carried = &self.pasts[past.0];
        self.budget.spend(1 + carried.len() / 16)?;
        let formulas = outcomes.iter().chain(carried).flat_map(|outcome| [outcome.accepts, outcome.says_yes]);
        let first = formulas.map(|formula| self.formulas.top(formula).variable).min();
        Ok(first.filter(|&variable| variable < Mark::COUNT).map(|variable| Mark(variable as u8)))
    }

    /// `outcome`, once it is known whether `mark` is here. `mark` must be the lowest open mark.
    pub fn given(&self, outcome: Outcome, mark: Mark, is_here: bool) -> Outcome {
        let given = |formula| self.formulas.given(formula, mark.0.into(), is_here);
        Outcome { accepts: given(outcome.accepts), says_yes: given(outcome.says_yes) }
    }

    pub fn past_given(&mut self, past: Past, mark: Mark, is_here: bool) -> Within<Past> {
        self.past(self.pasts[past.0].iter().map(|&outcome| self.given(outcome, mark, is_here)).collect())
    }
}
