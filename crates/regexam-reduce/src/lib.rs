//! An internal part of regexam, with no stable API: use the `regexam` crate instead.
//!
//! Shrinks a case while a [`Predicate`] holds. It knows that predicate and an order, [`Size`], and
//! nothing of engines or faults.
//!
//! Pattern, flags, input and `lastIndex` shrink together. The [`PASSES`] propose edits. When no single edit helps,
//! edits are tried on other inputs, and then two at a time, so that different cases of one fault tend to reduce to the
//! same case.

mod counts;
mod inputs;
mod order;
mod passes;
mod search;
mod trial;

pub use inputs::calls_to_try;
pub use order::Size;
pub use passes::{PASSES, Pass, edits};
pub use search::{Predicate, reduce};
pub use trial::Trial;

regexam_syntax::hide_comparisons_from_the_fuzzer!();
