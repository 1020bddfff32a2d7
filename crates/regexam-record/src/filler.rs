//! The filler regexes that age a process: see [`Case::aged_by`](crate::Case::aged_by). Stored findings rely on them, so
//! they must never change.

use crate::{Call, Query};

/// The most fillers that a case may ask for.
pub const MOST: u32 = 1 << 20;
/// Filler `n` is this, followed by the digits of `n`, so that no cache has seen it.
pub(crate) const PATTERN: &str = "(a|b)+c(d|e)*?f";
pub(crate) const INPUT: &str = "a";

/// Filler number `n`. It runs twice, since an engine may compile a regex only on its second run.
pub fn query(n: u32) -> Query {
    Query::new(format!("{PATTERN}{n}").as_str().into(), "".into(), vec![Call::exec(INPUT); 2])
}
