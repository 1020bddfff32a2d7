//! The search for smaller cases that still fail.

use regexam_record::{Call, Case};
use rustc_hash::FxHashSet;

use crate::{PASSES, Size, Trial, calls_to_try, counts, edits};

/// How many single edits are compared before the smallest that fails is taken.
const EDITS_AT_ONCE: usize = 250;
/// How many patterns the predicate is given at once, and how many [`units`] if they are costly.
const TRIALS_AT_ONCE: usize = 64;
const COSTLY_UNITS_AT_ONCE: usize = 1000;
/// The longest pattern for which other inputs and pairs of edits are tried, and how many pairs.
const SMALL: usize = 48;
const PAIRS: usize = 600;
/// The budget of one reduction, in code units of the patterns and inputs tried. Past it, the result may not be minimal.
const BUDGET: usize = 6_000_000;

/// The property that a case must keep while it shrinks. It is asked in batches, since a batch can cost little more than
/// a single case.
pub trait Predicate {
    /// Why it could not answer.
    type Error;

    /// The first of the trials' cases that fails, if any does.
    fn first_failing(&mut self, trials: Vec<Trial>) -> Result<Option<Case>, Self::Error>;
}

/// The smallest case that was found to fail, starting from `case`, which fails.
pub fn reduce<P: Predicate>(case: Case, predicate: &mut P) -> Result<Case, P::Error> {
    let case = counts::lower_roughly(counts::fold(case, predicate)?, predicate)?;
    let mut search = Search { predicate, budget: BUDGET, passed: FxHashSet::default() };
    let mut case = search.descend(case)?;
    while case.pattern.len() <= SMALL
        && !case.call.is_costly()
        && let Some(smaller) = search.leap(&case)?
    {
        case = search.descend(smaller)?;
    }
    // The reduced case may fail after fewer runs, and is cheaper to test, so lower the counts again.
    let case = if case.call.runs.is_some() { counts::lower_roughly(case, search.predicate)? } else { case };
    let case = counts::bisect(case, search.predicate)?;
    if case.call.repeat.is_some() && !case.call.is_costly() { search.descend(case) } else { Ok(case) }
}

/// What a call takes from the budget. Repeats and runs are discounted: only the engine pays for them, and it is much
/// faster at them than the search is at making edits.
fn units(call: &Call) -> usize {
    call.input.len() + 1 + (call.input_length() - call.input.len()) / 64 + call.run_count() as usize / 8
}

struct Search<'p, P> {
    predicate: &'p mut P,
    budget: usize,
    /// Edits that did not fail, and need not be tried again.
    passed: FxHashSet<Case>,
}

/// Where in the passes the search is.
#[derive(Clone, Copy, Default, PartialEq)]
struct Place {
    pass: usize,
    step: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Inputs {
    Own,
    Others,
}

impl<P: Predicate> Search<'_, P> {
    /// Takes single edits until a whole round of the passes has none that helps. After an edit it
    /// goes on from the same place, since starting over would make a large pattern quadratic.
    fn descend(&mut self, mut case: Case) -> Result<Case, P::Error> {
        let (mut place, mut is_whole_round) = (Place::default(), true);
        while self.budget > 0 {
            let (subject, from, mut edits) = (case.subject(), place, Vec::new());
            while edits.len() < EDITS_AT_ONCE
                && let Some(pass) = PASSES.get(place.pass)
            {
                let more = pass.edits(&case, &subject, place.step);
                place = match more {
                    Some(_) => Place { step: place.step + 1, ..place },
                    None => Place { pass: place.pass + 1, step: 0 },
                };
                edits.extend(more.into_iter().flatten());
            }
            if let Some(smaller) = self.smallest_failing(edits, &Size::of(&case), Inputs::Own)? {
                (case, place, is_whole_round) = (smaller, from, from == Place::default());
            } else if place.pass == PASSES.len() {
                if is_whole_round {
                    break;
                }
                (place, is_whole_round) = (Place::default(), true);
            }
        }
        Ok(case)
    }

    /// A smaller failing case that no single edit reaches: one edit on another input, or two edits.
    fn leap(&mut self, case: &Case) -> Result<Option<Case>, P::Error> {
        let size = Size::of(case);
        let mut once = [vec![case.clone()], edits(case)].concat();
        if let Some(smaller) = self.smallest_failing(once.clone(), &size, Inputs::Others)? {
            return Ok(Some(smaller));
        }
        // The inputs are searched anyway, so only edits of the pattern and the flags count here.
        let mut patterns = FxHashSet::default();
        let mut is_new = |edit: &Case| patterns.insert((edit.pattern.clone(), edit.flags.clone()));
        once.retain(&mut is_new);
        let mut twice: Vec<Case> = once.iter().flat_map(edits).collect();
        twice.retain(|edit| edit.pattern.len() <= case.pattern.len() + 1 && is_new(edit));
        // Those that are only a little shorter are the likeliest to still fail.
        twice.sort_by_key(|edit| (edit.pattern.len() + 2).abs_diff(case.pattern.len()));
        let twice = twice.into_iter().filter(|edit| Size::of(edit).weight <= size.weight + 2).take(PAIRS);
        self.smallest_failing(twice.collect(), &size, Inputs::Others)
    }

    fn smallest_failing(&mut self, edits: Vec<Case>, bound: &Size, inputs: Inputs) -> Result<Option<Case>, P::Error> {
        let mut seen = FxHashSet::default();
        let untried = edits.into_iter().filter(|edit| inputs == Inputs::Others || !self.passed.contains(edit));
        let mut trials: Vec<(Size, Trial)> =
            untried.filter(|edit| seen.insert(edit.clone())).filter_map(|edit| trial(&edit, bound, inputs)).collect();
        trials.sort_by(|(a, _), (b, _)| a.cmp(b));
        let mut trials = trials.into_iter().map(|(_, trial)| trial).peekable();
        while self.budget > 0 && trials.peek().is_some() {
            let units = |trial: &Trial| trial.subject.pattern.len() + trial.calls.iter().map(units).sum::<usize>();
            // Trials after the first failure in a batch are wasted, so keep batches of costly trials small.
            let costly = trials.peek().filter(|trial| trial.calls[0].is_costly());
            let at_once = costly.map_or(TRIALS_AT_ONCE, |trial| (COSTLY_UNITS_AT_ONCE / units(trial)).max(1));
            let chunk: Vec<Trial> = trials.by_ref().take(at_once).collect();
            self.budget = self.budget.saturating_sub(chunk.iter().map(units).sum());
            let asked: Vec<Case> = chunk.iter().map(|trial| trial.case(0)).collect();
            if let Some(case) = self.predicate.first_failing(chunk)? {
                return Ok(Some(case));
            }
            self.passed.extend(asked);
        }
        Ok(None)
    }
}

/// The trial of those cases of `edit` that are smaller than `bound`, smallest first, and the size of the smallest.
fn trial(edit: &Case, bound: &Size, inputs: Inputs) -> Option<(Size, Trial)> {
    let mut trial = Trial::of(edit);
    if inputs == Inputs::Others && trial.subject.parsed.is_ok() {
        trial.calls = calls_to_try(&trial.subject, &edit.call);
    }
    let sized = trial.calls.drain(..).map(|call| (Size::of_call(&trial.subject, &trial.warmup, &call), call));
    let mut smaller: Vec<_> = sized.filter(|(size, _)| size < bound).collect();
    smaller.sort();
    let size = smaller.first()?.0.clone();
    trial.calls = smaller.into_iter().map(|(_, call)| call).collect();
    Some((size, trial))
}
