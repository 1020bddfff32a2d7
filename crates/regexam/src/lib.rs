//! A differential conformance harness for JavaScript regular expressions.
//!
//! To examine an engine of your own, implement [`Engine`], and hand it to [`assert_conforms`] in a
//! test, to [`fuzz::fuzz_target!`] for cargo-fuzz, or to [`Cli`] for the whole command line. An engine
//! with faults that you know of takes [`assert_conforms_except`]. With `default-features = false`, Boa is not built.
//!
//! ```
//! use regexam::{Engine, Found, Outcome, Query, Reply, Span, refuse, search_with};
//!
//! /// An engine for patterns of plain letters, without flags.
//! struct Letters;
//!
//! impl Engine for Letters {
//!     fn version(&self) -> String {
//!         "1.0".into()
//!     }
//!
//!     fn run(&mut self, query: &Query) -> Vec<Reply> {
//!         let needle = &query.pattern;
//!         if !query.flags.is_empty() || !needle.iter().all(|unit| (0x61..=0x7A).contains(unit)) {
//!             return refuse(query, Outcome::Unsupported);
//!         }
//!         search_with(query, |input, search| {
//!             let start = (search.start..=input.len()).find(|&at| input[at..].starts_with(needle))?;
//!             Some(Found::from(vec![Some(Span::new(start, start + needle.len()))]))
//!         })
//!     }
//! }
//!
//! regexam::assert_conforms(|| Letters, 20_000);
//! ```

mod assert;
mod cli;

pub use assert::{assert_conforms, assert_conforms_except};
pub use cli::Cli;
pub use regexam_engines::{Engine, Reply, embedded, refuse, search_with};
#[doc(inline)]
pub use regexam_fuzz as fuzz;
pub use regexam_record::{Answer, Call, Extension, Op, Origin, Outcome, Query, Repeat, Value};
pub use regexam_semantics::methods::{Found, Search};
pub use regexam_syntax::{Span, Text};
