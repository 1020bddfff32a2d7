//! Visits every state that two programs can be in together, shortest inputs first, to see if they ever end differently.

use regexam_syntax::Text;
use regexam_syntax::ast::Direction;
use regexam_syntax::hir::Regex;
use regexam_syntax::text::{is_lead, is_trail};

use super::budget::{Budget, Within};
use super::compile::{Compiler, Entry};
use super::machine::{Machine, Outcome, Past, ThreadId};
use super::program::{Bits, Terms, Thread};
use super::question::{ENDS, Question};
use super::table::Table;
use crate::{Counterpart, alphabet};

/// Where two regexes answer a question differently.
#[derive(Debug)]
pub(super) struct Split {
    pub input: Text,
    /// Where they are entered.
    pub position: usize,
    /// Where the leaves in question end.
    pub ends: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    /// The outcomes of the two programs. `None` until they have been entered.
    outcomes: Option<[Outcome; 2]>,
    past: Past,
    /// The marks that have been placed.
    placed: Bits,
    /// Whether the latest letter could be the first half of a pair.
    is_half_open: bool,
}

/// How a state was first reached.
#[derive(Clone, Copy)]
struct Arrival {
    from: u32,
    letter: u32,
}

struct Exploration<'e> {
    machine: Machine<'e>,
    programs: [ThreadId; 2],
    scan: Direction,
    /// Whether letters are code points, of which a lead is never followed by a trail.
    is_unicode: bool,
    states: Table<State>,
    arrivals: Vec<Arrival>,
}

/// The shortest input on which the two answer `question` differently, if there is one.
pub(super) fn explore(
    regexes: [&Regex; 2],
    compared: [Option<&[Counterpart]>; 2],
    entry: Entry,
    question: Question,
    scan: Direction,
    budget: &mut Budget,
) -> Within<Option<Split>> {
    let unicode = regexes.map(|regex| regex.flags().mode().is_unicode());
    let (mut terms, is_unicode) = (Terms::new(), unicode == [true; 2]);
    let mut compile = |side: usize| {
        Compiler::new(regexes[side], unicode[0] != unicode[1], &mut terms, budget).program(
            entry,
            question,
            compared[side],
        )
    };
    let programs = match [compile(0)?, compile(1)?] {
        either if question == Question::Existence => [terms.any(either.into()), Terms::FAIL],
        [one, other] if one == other => return Ok(None),
        programs => programs,
    };
    let programs = programs.map(|program| Thread::new(entry.direction(), program));
    let sets: Vec<_> = terms.sets.iter().collect();
    budget.spend(sets.len() * sets.iter().map(|set| set.ranges().len()).sum::<usize>() / 16)?;
    let letters = alphabet::letters(&sets, is_unicode, 1);

    let mut machine = Machine::new(terms, scan, question.deciding_bits(), budget);
    let mut states = Table::new();
    states.number(State { outcomes: None, past: machine.first_past(programs)?, placed: 0, is_half_open: false });
    let programs = programs.map(|program| machine.thread(program));
    Exploration { machine, programs, scan, is_unicode, states, arrivals: Vec::new() }.run(&letters)
}

impl Exploration<'_> {
    fn run(&mut self, letters: &[u32]) -> Within<Option<Split>> {
        let (mut from, mut successors) = (0, Vec::new());
        while from < self.states.len() {
            self.step(self.states[from], None, &mut successors)?;
            if let Some(&last) = successors.iter().find(|state| state.outcomes.is_some()) {
                return Ok(Some(self.trace(from, last)));
            }
            for &letter in letters {
                self.step(self.states[from], Some(letter), &mut successors)?;
                for &state in &successors {
                    if self.states.number(state) as usize > self.arrivals.len() {
                        self.machine.budget.spend(2)?;
                        self.arrivals.push(Arrival { from, letter });
                    }
                }
            }
            from += 1;
        }
        Ok(None)
    }

    /// The states after `letter`, or after the end of the input, except those in which the two are sure to agree.
    fn step(&mut self, state: State, letter: Option<u32>, successors: &mut Vec<State>) -> Within<()> {
        successors.clear();
        let halves = [is_lead, is_trail].map(|is_half| self.is_unicode && letter.is_some_and(is_half));
        let [opens, closes] = if self.scan == Direction::Forward { halves } else { [halves[1], halves[0]] };
        if state.is_half_open && closes {
            return Ok(());
        }
        let (machine, [one, other]) = (&mut self.machine, self.programs);
        let moment = machine.moment(state.past, letter);
        let outcomes = match state.outcomes {
            Some([one, other]) => [machine.advance(one, moment)?, machine.advance(other, moment)?],
            None => [machine.outcome(one, moment)?, machine.outcome(other, moment)?],
        };
        let next = State { past: machine.next_past(moment)?, is_half_open: opens, ..state };
        self.place_marks(State { outcomes: Some(outcomes), ..next }, successors)?;
        if state.outcomes.is_none() { self.place_marks(next, successors) } else { Ok(()) }
    }

    /// Branches on each mark that the state depends on: the mark is at this position, or it is not.
    fn place_marks(&mut self, state: State, successors: &mut Vec<State>) -> Within<()> {
        if state.outcomes.is_some_and(|[one, other]| one == other) {
            return self.machine.budget.spend(1);
        }
        let Some(mark) = self.machine.open_mark(state.outcomes.as_slice().as_flattened(), state.past)? else {
            successors.push(state);
            return Ok(());
        };
        let bit: Bits = 1 << mark.0;
        for is_here in [false, true].into_iter().filter(|&is_here| !is_here || state.placed & bit == 0) {
            let outcomes = state.outcomes.map(|both| both.map(|outcome| self.machine.given(outcome, mark, is_here)));
            let past = self.machine.past_given(state.past, mark, is_here)?;
            let placed = if is_here { state.placed | bit } else { state.placed };
            self.place_marks(State { outcomes, past, placed, ..state }, successors)?;
        }
        Ok(())
    }

    /// Rebuilds the input that leads to state `number`, and then to `last` at the end of the input.
    fn trace(&self, mut number: u32, last: State) -> Split {
        // The state after each position, from the last position to the first.
        let (mut after, mut letters) = (vec![last], Vec::new());
        while let Some(&Arrival { from, letter }) = number.checked_sub(1).map(|at| &self.arrivals[at as usize]) {
            after.push(self.states[number]);
            letters.push(letter);
            number = from;
        }
        let offset_where_first = |holds: &dyn Fn(&State) -> bool| {
            let later: Text = letters[..after.iter().rposition(holds)?].iter().copied().rev().collect();
            Some(later.len())
        };
        let is_forward = self.scan == Direction::Forward;
        let input: Text =
            if is_forward { letters.iter().copied().rev().collect() } else { letters.iter().copied().collect() };
        let position = |left: usize| if is_forward { input.len() - left } else { left };
        let ends = ENDS.iter().filter_map(|mark| offset_where_first(&|state| state.placed >> mark.0 & 1 == 1));
        let entered = offset_where_first(&|state| state.outcomes.is_some()).expect("the last state has outcomes");
        Split { position: position(entered), ends: ends.map(position).collect(), input }
    }
}
