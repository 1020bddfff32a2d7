//! An internal part of regexam, with no stable API: use the `regexam` crate instead.
//!
//! Can one regex replace another in any context?
//!
//! This is the paper's directional contextual equivalence: the same groups, and the same leaves in
//! the same order once duplicates are dropped, from every position and for every group map that a
//! backreference can see. Without backreferences it is decided. With them, or past a budget, there
//! is only a bounded search. A difference always comes with a witness that runs.
//!
//! ```
//! use regexam_equiv::{Cover, Options, Side, Verdict, compare};
//! use regexam_syntax::Text;
//!
//! let side = |pattern: &str| Side::new(&Text::from(pattern), &[]).unwrap();
//! let verdict = |a, b| compare(&side(a), &side(b), &Options::default()).verdict;
//! assert!(matches!(verdict("aa*", "a+"), Verdict::Equivalent(Cover::Contexts)));
//! assert_eq!(verdict("|a", "|b").difference().unwrap().witness[0].pattern, Text::from("(?:|a)$"));
//! ```

mod alphabet;
pub mod crosscheck;
mod decision;
mod groups;
pub mod laws;
mod options;
mod search;
mod side;
mod verdict;
mod witness;

pub use groups::{Counterpart, Groups};
pub use options::{Options, Scope};
pub use search::Bound;
pub use side::Side;
pub use verdict::{Cover, Difference, Obstacle, Verdict};

/// The quick search that precedes the decision gets `Options::effort` divided by this.
const QUICK_SEARCH: u64 = 200;

/// A verdict, and what was searched on the way to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The verdict.
    pub verdict: Verdict,
    /// What the latest search covered.
    pub bound: Bound,
}

/// Tries a quick search, then the decision, and if that gives no verdict, a longer search.
pub fn compare(a: &Side, b: &Side, options: &Options) -> Comparison {
    let quick = search::search([a, b], options.scope, options.effort / QUICK_SEARCH);
    if let Some(difference) = quick.difference {
        // A long witness from the search is random text. Prefer the decision's, which is the shortest and more regular.
        let is_long = difference.witness[0].call.input.len() > search::MAX_LENGTH;
        if is_long && let verdict @ Verdict::Different(_) = decide(a, b, options) {
            return Comparison { verdict, bound: quick.bound };
        }
        return Comparison { verdict: difference.into(), bound: quick.bound };
    }
    let obstacle = match (decide(a, b, options), quick.unobservable) {
        (Verdict::Equivalent(Cover::ContextsWithoutBackreferences), Some(input)) => Obstacle::Unobservable(input),
        (Verdict::Unknown(obstacle), _) => obstacle,
        (verdict, _) => return Comparison { verdict, bound: quick.bound },
    };
    let full = search::search([a, b], options.scope, options.effort);
    let verdict = match full.difference {
        Some(difference) => difference.into(),
        None => full.unobservable.map_or(obstacle, Obstacle::Unobservable).into(),
    };
    Comparison { verdict, bound: full.bound }
}

/// The decision alone, without a search.
pub fn decide(a: &Side, b: &Side, options: &Options) -> Verdict {
    decision::decide([a, b], options)
}

regexam_syntax::hide_comparisons_from_the_fuzzer!();
