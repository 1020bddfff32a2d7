//! The reference cannot afford the case, or it is so much work that a right engine may run out of time or memory.

use regexam_record::{Call, Outcome};
use regexam_semantics::{Reference, Start};
use regexam_syntax::{Feature, Subject};

use super::Attempt;
use crate::{Expected, Symptom};

/// A driver may need seconds to print a longer whole result. Each match of `matchAll` repeats the input.
const LONGEST_RESULT: usize = 100_000;

pub(super) fn applies(attempt: &Attempt) -> bool {
    let Attempt { subject, call, expected, .. } = attempt;
    let has_no_result = attempt.got.outcome == Outcome::Undecided || attempt.symptom().is_some_and(Symptom::is_fatal);
    let is_runaway = attempt.symptom() == Some(Symptom::Runaway);
    expected.answer.outcome == Outcome::Undecided
        || (has_no_result && !expected.is_quick)
        || (is_runaway && matches!(&expected.answer.outcome, Outcome::Whole(text) if text.len() > LONGEST_RESULT))
        || (is_runaway && (attempt.is_costly || !is_quick_in_any_order(subject, call, Expected::QUICK_STEPS)))
        || attempt.has_a_reading_too_costly_to_follow()
}

/// Whether no reasonable order of search takes more than these `steps`. An engine may do a sticky search as a plain one
/// and drop a later match, and on a long input any detour from the standard's order can be exponential. That is slow,
/// but it is no hang.
pub fn is_quick_in_any_order(subject: &Subject, call: &Call, steps: u32) -> bool {
    let Ok(parsed) = &subject.parsed else { return true };
    if !call.features().has(Feature::LongInput) && !subject.features.has(Feature::FlagY) {
        return true;
    }
    let mut reference = Reference::with_budget(steps);
    for start in 0..=call.input.len() {
        if reference.each_leaf(&parsed.regex, &call.input, Start::at(start), |_| false).is_err() {
            return false;
        }
        reference.set_budget(reference.budget() - reference.steps() as u32);
    }
    true
}
