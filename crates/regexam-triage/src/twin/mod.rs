//! Finds a twin: a whole regex that means the same as a failing one, and that the engine gets right.
//!
//! What differs between the two is what the engine's maintainer should look at.

mod lowerings;

use regexam_diagnosis::Source;
use regexam_engines::{EngineError, Policy};
use regexam_equiv::{Obstacle, Options, Scope, Side, compare};
use regexam_oracle::{Oracle, Verdict};
use regexam_record::Case;
use regexam_reduce::{Trial, calls_to_try};
use regexam_syntax::Subject;

use lowerings::LOWERINGS;

/// A longer pattern gets no twin, and no twin is longer than twice that. Nobody could see what differs.
const LONGEST: usize = 120;
/// The most candidates of one lowering that are put to the engine, and the most if it may hang or die on each.
const MOST_EACH: usize = 60;
const MOST_THAT_HANG: usize = 3;

/// A twin of `case`, which the engine gets wrong. That of an invalid pattern has the same error, and is rejected.
pub fn find_twin(oracle: &mut dyn Oracle, case: &Case, is_fatal: bool) -> Result<Option<Source>, EngineError> {
    let subject = case.subject();
    if case.needs_a_new_process() || case.pattern.len() > LONGEST {
        return Ok(None);
    }
    let mut seen = vec![case.clone()];
    for lowering in LOWERINGS {
        let mut candidates = lowering(case, &subject);
        candidates.retain(|twin| twin.pattern.len() <= 2 * LONGEST && twin.subject().error() == subject.error());
        candidates.sort_by_key(|twin| (!twin.pattern.is_visible(), twin.pattern.len()));
        candidates.retain(|twin| !seen.contains(twin));
        candidates.dedup();
        candidates.truncate(MOST_EACH);
        seen.extend_from_slice(&candidates);
        // Ask first whichever is the cheaper: the engine, or the proof.
        let proved = candidates.into_iter().filter(|twin| !is_fatal || means_the_same(&subject, twin));
        for twin in proved.take(if is_fatal { MOST_THAT_HANG } else { MOST_EACH }) {
            if is_right_near(oracle, &twin)? && (is_fatal || means_the_same(&subject, &twin)) {
                return Ok(Some(Source { pattern: twin.pattern, flags: twin.flags }));
            }
        }
    }
    Ok(None)
}

/// Whether the engine is right on `twin`, and wrong on no input near it. A twin with a fault of its own would mislead.
fn is_right_near(oracle: &mut dyn Oracle, twin: &Case) -> Result<bool, EngineError> {
    if oracle.ask_one(twin)?.verdict() != Verdict::Right {
        return Ok(false);
    }
    let mut near = Trial::of(twin);
    near.calls = calls_to_try(&near.subject, &twin.call);
    Ok(!oracle.ask(&[near], Policy::SHORT)?.iter().flatten().any(|result| result.is_wrong()))
}

/// Whether every method gives the same for both. That is proved, or with backreferences searched for a difference.
fn means_the_same(subject: &Subject, twin: &Case) -> bool {
    if subject.parsed.is_err() {
        return true;
    }
    let (Ok(own), Ok(other)) = (Side::new(&subject.pattern, &subject.flags), Side::new(&twin.pattern, &twin.flags))
    else {
        return false;
    };
    let mut options = Options::default();
    (options.scope, options.effort, options.steps) = (Scope::Methods, 2_000_000, 2_000_000);
    match compare(&own, &other, &options).verdict {
        regexam_equiv::Verdict::Equivalent(_) => true,
        regexam_equiv::Verdict::Unknown(obstacle) => matches!(obstacle, Obstacle::Backreference),
        regexam_equiv::Verdict::Different(_) => false,
    }
}
