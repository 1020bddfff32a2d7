//! Step 1 of a verdict: how an answer compares with the reference's. Nothing here knows of the engine.

use regexam_record::{Answer, Outcome};

use crate::Symptom;

/// How an answer compares with the right one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Same,
    Different(Symptom),
    /// The engine or the reference has no answer to compare.
    NoAnswer,
}

/// An answer, with what the engine's message adds to it.
pub(crate) struct Got {
    pub answer: Answer,
    /// Whether the engine hung, passed the memory limit or ran out of stack.
    pub is_runaway: bool,
    /// Whether it threw an error that no method of the standard throws.
    pub is_foreign_error: bool,
}

impl From<Answer> for Got {
    fn from(answer: Answer) -> Self {
        Self { is_runaway: answer.outcome == Outcome::Timeout, is_foreign_error: false, answer }
    }
}

pub(crate) fn compare(expected: &Answer, got: &Got) -> Comparison {
    use Outcome::*;
    let symptom = match (&expected.outcome, &got.answer.outcome) {
        (Undecided, _) | (_, Undecided | Unsupported) | (Contested, Contested) => return Comparison::NoAnswer,
        (Throw, Throw) if got.is_foreign_error => Symptom::Throw,
        (right, outcome) if right == outcome => {
            if differ(&expected.groups, &got.answer.groups) {
                Symptom::WrongNames
            } else if differ(&expected.last_index, &got.answer.last_index) {
                Symptom::WrongLastIndex
            } else {
                return Comparison::Same;
            }
        }
        (right, Valid) if *right != SyntaxError => return Comparison::Same,
        (Valid, Match(_) | NoMatch | Value(_) | Whole(_)) => return Comparison::Same,
        _ if got.is_runaway => Symptom::Runaway,
        (_, Timeout | Crash) => Symptom::Crash,
        (Contested, _) => return Comparison::NoAnswer,
        (SyntaxError, LateSyntaxError) => Symptom::LateError,
        (_, SyntaxError) => Symptom::RejectsValid,
        (_, Throw) => Symptom::Throw,
        (SyntaxError, _) => Symptom::AcceptsInvalid,
        (NoMatch, _) => Symptom::FalseMatch,
        (Match(_), NoMatch) => Symptom::MissedMatch,
        (Match(right), Match(spans)) if right.first() == spans.first() => Symptom::WrongCapture,
        (Match(_), _) => Symptom::WrongSpan,
        _ => Symptom::WrongValue,
    };
    Comparison::Different(symptom)
}

/// Whether both sides report a value, and the values differ.
fn differ<T: PartialEq>(right: &Option<T>, got: &Option<T>) -> bool {
    matches!((right, got), (Some(right), Some(got)) if right != got)
}

impl Symptom {
    /// How a stored answer differs from `expected`, if it does.
    pub fn between(expected: &Answer, got: &Answer) -> Option<Self> {
        match compare(expected, &got.clone().into()) {
            Comparison::Different(symptom) => Some(symptom),
            Comparison::Same | Comparison::NoAnswer => None,
        }
    }
}
