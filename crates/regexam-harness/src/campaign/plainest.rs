//! The cases that any engine gets right. If many of them are wrong, so is nearly everything else, and the likely cause is
//! an adapter that garbles text.

use regexam_engines::{EngineError, Policy};
use regexam_oracle::Oracle;
use regexam_record::{Call, Query};
use regexam_triage::{Mismatch, Trial};

use crate::Tally;

/// Patterns, each with its input.
const PLAINEST: [(&str, &str); 8] =
    [("a", "a"), ("b", "ab"), ("ab", "cab"), (".", "a"), ("a+", "baa"), ("a|b", "cb"), ("[ab]", "cb"), ("(a)b", "cab")];

/// Whether so many wrong answers to them make a search pointless.
pub(super) const fn are_too_many(wrong: usize) -> bool {
    2 * wrong >= PLAINEST.len()
}

/// The verdicts on the plainest cases, and the wrong answers among them.
pub(super) fn check(oracle: &mut dyn Oracle) -> Result<(Tally, Vec<Mismatch>), EngineError> {
    let only = oracle.engine().capabilities.only;
    let queries = PLAINEST.map(|(pattern, input)| Query::new(pattern.into(), "".into(), vec![Call::exec(input)]));
    let trials = queries.map(|query| Trial::of(&only.fit(query).to_case()));
    let (mut tally, mut mismatches) = (Tally::default(), Vec::new());
    for (results, trial) in oracle.ask(&trials, Policy::FULL.without_retry())?.into_iter().zip(trials) {
        tally.count(results[0].verdict(), 1);
        mismatches.extend(Mismatch::among(trial, results, 0));
    }
    Ok((tally, mismatches))
}
