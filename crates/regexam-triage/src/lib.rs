//! An internal part of regexam, with no stable API: use the `regexam` crate instead.
//!
//! Sorts wrong answers into faults, by experiments on an [`Oracle`](regexam_oracle::Oracle).
//!
//! A mismatch belongs to a fault if the fault's departure predicts that very answer, or if it fits one of the fault's
//! templates and the engine is right once the part that fits has been edited away. Any other mismatch is reduced, and
//! generalized into a new [`ReducedCase`]. [`ReducedCase::same_fault`] then says whether that joins a fault.
//!
//! The terms used throughout:
//!
//! - A *template* is what the failing cases have in common, such as "`\b` in a class, flag v". Its *slots* are the
//!   parts that the pattern must have. Its *needs* are the other conditions, such as a flag or a method.
//!   It is *loose* if many cases that pass fit it too.
//! - A *workaround* is an edit that takes a case out of a template, such as `[\b]` to `[\x08]`.
//! - A *reduced case* is kept with its template. One fault can have several, of which the smallest *leads*.
//! - Its *passing neighbours* are the nearby cases that the engine gets right. Its *failing neighbours* may link it to
//!   another reduced case.
//! - A mismatch is *news* if it contradicts a known fault's record, so that no known fault may excuse it.

mod aspect;
mod attribute;
mod circumstances;
mod diagnosis;
mod failure;
mod generalize;
mod history;
mod id;
mod investigate;
mod known;
mod offline;
mod reduced_case;
mod reproduce;
mod same_fault;
mod shrink;
mod template;
mod threshold;
mod title;
mod triage;
mod twin;
mod workaround;

pub use aspect::Aspect;
pub use attribute::{Credit, Mismatch, Templates, Wrong};
pub use diagnosis::diagnose;
pub use id::digest;
pub use investigate::Step;
pub use known::{Known, Standing};
pub use offline::{Answers, Group};
pub use reduced_case::ReducedCase;
pub use regexam_reduce::{Size, Trial};
pub use same_fault::Evidence;
pub use title::{brief_regex, plain_title};
pub use triage::{Example, Fault, Triage};
pub use twin::find_twin;

regexam_syntax::hide_comparisons_from_the_fuzzer!();
