//! The engine accepts a pattern that is valid under a proposal which the probes found it to have. The reference does
//! not know what such a pattern matches, so any answer passes.

use regexam_syntax::Subject;

use super::Attempt;
use crate::Symptom;

pub(super) fn applies(attempt: &Attempt) -> bool {
    let Attempt { subject, engine, .. } = attempt;
    if attempt.symptom() != Some(Symptom::AcceptsInvalid) || subject.parsed.is_ok() {
        return false;
    }
    // Each proposed escape is an assertion, so it is valid just where `\B` is.
    let mut pattern = subject.pattern.to_vec();
    let mut is_escaped = false;
    for unit in &mut pattern {
        if is_escaped && engine.proposals.iter().any(|proposal| *unit == u16::from(proposal.letter())) {
            *unit = b'B'.into();
        }
        is_escaped = !is_escaped && *unit == u16::from(b'\\');
    }
    Subject::new(pattern.into(), subject.flags.clone()).parsed.is_ok()
}
