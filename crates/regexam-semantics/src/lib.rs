//! An internal part of regexam, with no stable API: use the `regexam` crate instead. Only the types that `regexam`
//! re-exports (`Found` and `Search`) are stable.
//!
//! The judge: the backtracking-tree semantics of Barrière, Deng and Pit-Claudel, "Formal
//! Verification for JavaScript Regular Expressions" (POPL 2026), extended to ECMAScript 2025.
//!
//! The paper's rules are proved equal to the standard. This rendering of them is tested, not proved.
//! They stand once, in `rules.rs`; the first leaf, all leaves and the whole tree are three walks
//! over them.
//!
//! ```
//! use regexam_record::{Call, Outcome};
//! use regexam_semantics::Reference;
//! use regexam_syntax::{Span, Text, hir::Regex};
//!
//! let regex = Regex::new(&Text::from("(?:(a)|b)*"), &[]).unwrap();
//! let answer = Reference::default().answer(&regex, &Call::exec("ab"));
//! assert_eq!(answer.outcome, Outcome::Match(vec![Some(Span::new(0, 2)), None]));
//! ```

mod actions;
mod escape;
mod groups;
mod input;
pub mod methods;
mod reference;
mod rule;
mod rules;
mod substitution;
mod tree;
mod walk;
mod whole;

pub use reference::{Leaf, Reference, Start, Undecided};
pub use rule::{Rule, RuleCounts};
pub use tree::{Node, Subtree, Tree};

regexam_syntax::hide_comparisons_from_the_fuzzer!();
