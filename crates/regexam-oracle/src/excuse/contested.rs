//! The standard's text, its editions and the major engines do not agree on the case.

use regexam_record::Outcome;

use super::Attempt;
use super::readings::Kind;
use crate::Symptom;

pub(super) fn applies(attempt: &Attempt) -> bool {
    starts_inside_a_pair(attempt) || rejects_a_disputed_property(attempt) || attempt.is_right_by(Kind::ByTheLetter)
}

/// Any answer passes there, but not a hang or a crash.
fn starts_inside_a_pair(attempt: &Attempt) -> bool {
    attempt.expected.answer.outcome == Outcome::Contested
        && attempt.symptom().is_none()
        && attempt.got.outcome != Outcome::Undecided
}

fn rejects_a_disputed_property(attempt: &Attempt) -> bool {
    let Ok(parsed) = &attempt.subject.parsed else { return false };
    attempt.symptom() == Some(Symptom::RejectsValid)
        && parsed.ast.root.properties().iter().any(|property| property.is_disputed())
}
