//! An internal part of regexam, with no stable API: use the `regexam` crate instead.
//!
//! The classic ways to break the rules of matching, and a backtracker that can take them.
//!
//! The generator looks for inputs that would expose them, and diagnosis compares them with a faulty engine's answers.
//! The benchmarks plant faults with them. Nothing here ever judges an answer.

mod backtracker;
mod departure;

pub use backtracker::answer;
pub use departure::Departure;
pub use regexam_record::Section;

regexam_syntax::hide_comparisons_from_the_fuzzer!();
