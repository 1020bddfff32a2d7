//! Can one regex replace another in any context?
//!
//! This is the paper's directional contextual equivalence: the same groups, and the same leaves in
//! the same order once duplicates are dropped, from every position and for every group map that a
//! backreference can see. It is undecidable, so [`compare`] searches. A difference comes with a
//! witness that runs; finding none proves nothing past the bound that was searched.
//!
//! ```
//! use regexam_equiv::{Options, Side, compare};
//! use regexam_syntax::Text;
//!
//! let side = |pattern: &str| Side::new(&Text::from(pattern), &[]).unwrap();
//! let comparison = compare(&side("|a"), &side("|b"), &Options::default());
//! assert_eq!(comparison.difference.unwrap().witness[0].pattern, Text::from("(?:|a)$"));
//! ```

mod alphabet;
pub mod laws;
mod search;
mod side;
mod witness;

pub use search::{Bound, Comparison, Difference, Options, Scope, compare};
pub use side::Side;
