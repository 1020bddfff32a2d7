//! The case needs a feature that the engine refused in every probe.

use regexam_syntax::{ErrorKind, Feature, Subject};

use super::Attempt;
use crate::compare::Comparison;

pub(super) fn applies(attempt: &Attempt) -> bool {
    let Attempt { subject, call, engine, .. } = attempt;
    // An engine without flag `u` rejects every pattern under it. That is right for some, but only by chance.
    if attempt.comparison == Comparison::Same {
        return subject.features.has_any(engine.missing);
    }
    let needed = subject.features | call.features() | needed_to_reject(subject).into_iter().collect();
    attempt.is_another_answer() && needed.has_any(engine.missing)
}

/// The feature that an engine needs before it can see why `subject` is invalid.
fn needed_to_reject(subject: &Subject) -> Option<Feature> {
    use ErrorKind::*;
    match subject.error()? {
        InvalidPropertyEscape | UnknownProperty | StringPropertyNeedsV => Some(Feature::Property),
        UnknownGroupName | InvalidNamedReference => Some(Feature::NamedGroup),
        _ => None,
    }
}
