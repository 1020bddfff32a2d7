//! The classic ways to break the rules of matching, and a backtracker that can take any one of them.
//!
//! The generator looks for inputs that would expose them, and diagnosis holds them against a faulty engine.
//! Nothing here ever judges an answer.

mod backtracker;
mod departure;
mod section;

pub use departure::Departure;
pub use section::Section;
