//! Lowers the two counts that make a call costly: the repeat count of its input, and its run count.
//!
//! A test costs time in proportion to the count, so the counts are searched directly, not edited by passes.

use std::num::NonZeroU32;

use regexam_record::{Case, Repeat};
use regexam_syntax::{Feature, Features};

use crate::{Predicate, Trial};

/// From this length on, a run in an input is written as a repeat.
const LONG: usize = 256;

/// `case` with a long run in its input as a repeat, if it still fails.
pub(crate) fn fold<P: Predicate>(case: Case, predicate: &mut P) -> Result<Case, P::Error> {
    let (call, mut folded) = (&case.call, case.clone());
    // A large count or a long sequence dictates the input's length, so the two must shrink together.
    let dictates = || case.subject().features.has_any(Features::of(&[Feature::LargeCount, Feature::LongSequence]));
    if call.repeat.is_some() || call.input.len() < LONG || dictates() {
        return Ok(case);
    }
    let Some((repeat, rest)) = Repeat::find(&call.input) else { return Ok(case) };
    (folded.call.repeat, folded.call.input) = (Some(repeat.into()), rest);
    Ok(predicate.first_failing(vec![Trial::of(&folded)])?.unwrap_or(case))
}

/// `case` with each count lowered to the least power of two that fails, if there is one below it. The powers are tried
/// in ascending order, so all the passing tests together cost no more than the failing one.
pub(crate) fn lower_roughly<P: Predicate>(mut case: Case, predicate: &mut P) -> Result<Case, P::Error> {
    for power in powers_below(case.call.run_count() as usize).skip(1) {
        let mut lower = case.clone();
        lower.call.runs = NonZeroU32::new(power as u32);
        if let Some(failing) = predicate.first_failing(vec![Trial::of(&lower)])? {
            case = failing;
            break;
        }
    }
    for power in powers_below(times(&case)) {
        if let Some(failing) = ask(&case, power, predicate)? {
            return Ok(failing);
        }
    }
    Ok(case)
}

/// `case` with the least repeat count that fails, by bisection. The run count is not bisected, because the run at which
/// an engine optimizes a function varies.
pub(crate) fn bisect<P: Predicate>(mut case: Case, predicate: &mut P) -> Result<Case, P::Error> {
    let mut passing = 0;
    while passing + 1 < times(&case) {
        let middle = usize::midpoint(passing, times(&case));
        match ask(&case, middle, predicate)? {
            Some(failing) => case = failing,
            None => passing = middle,
        }
    }
    Ok(case)
}

fn times(case: &Case) -> usize {
    case.call.repeat.as_ref().map_or(0, |repeat| repeat.times)
}

fn powers_below(bound: usize) -> impl Iterator<Item = usize> {
    (0..usize::BITS).map(|bit| 1 << bit).take_while(move |&power| power < bound)
}

fn ask<P: Predicate>(case: &Case, times: usize, predicate: &mut P) -> Result<Option<Case>, P::Error> {
    let mut lower = case.clone();
    lower.call = case.call.repeated(times);
    predicate.first_failing(vec![Trial::of(&lower)])
}
