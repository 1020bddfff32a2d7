//! The cost of a call whose `lastIndex` is inside a surrogate pair.
//!
//! The reference stops there at once, since the standard is in dispute. An engine goes on: from the
//! start of the pair, from inside it, or from its end.

use regexam_record::{Call, Op, Outcome};
use regexam_semantics::{Reference, Start};
use regexam_syntax::hir::Regex;

/// Whether each of the three readings takes at most `budget` steps.
pub(crate) fn is_quick_from_every_start(regex: &Regex, call: &Call, budget: u32) -> bool {
    let mut reference = Reference::with_budget(budget);
    let inside = call.last_index;
    let Ok(leaf) = reference.first_leaf(regex, &call.input, Start::at(inside)) else { return false };
    // A search that fails inside the pair goes on from its end, and `matchAll` goes on after a match.
    let after_match = leaf.map(|leaf| leaf.position).filter(|_| call.op == Op::MatchAll);
    let mut starts = [inside - 1, inside + 1].into_iter().chain(after_match);
    starts.all(|start| reference.answer(regex, &call.clone().at(start)).outcome != Outcome::Undecided)
}
