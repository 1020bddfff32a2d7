//! A differential conformance harness for JavaScript regular expressions.
//!
//! To examine an engine of your own, implement [`StrEngine`], or [`Engine`] if it reads UTF-16. Hand it to
//! [`assert_conforms`] in a test, to [`fuzz::fuzz_target!`] for cargo-fuzz, or to [`Cli`] for the whole command line. An engine
//! with faults that you know of takes [`assert_conforms_except`]. With `default-features = false`, Boa is not built.
//!
//! ```
//! use regexam::{Found, Only, Refusal, Search, Span, StrEngine};
//!
//! /// An engine for patterns of plain letters, without flags.
//! struct Letters;
//!
//! impl StrEngine for Letters {
//!     type Regex = String;
//!     const ONLY: &[Only] = &[Only::Flags("")];
//!
//!     fn compile(&mut self, pattern: &str, _flags: &str) -> Result<String, Refusal> {
//!         if !pattern.chars().all(char::is_alphabetic) {
//!             return Err(Refusal::Unsupported("only letters".into()));
//!         }
//!         Ok(pattern.into())
//!     }
//!
//!     fn find(&mut self, letters: &String, input: &str, search: Search) -> Result<Option<Found>, Refusal> {
//!         let start = input[search.start..].find(letters.as_str()).map(|at| search.start + at);
//!         Ok(start.map(|start| Found::from(vec![Some(Span::new(start, start + letters.len()))])))
//!     }
//! }
//!
//! regexam::assert_conforms(|| Letters, 20_000);
//! ```

mod assert;
mod cli;

pub use assert::{assert_conforms, assert_conforms_except};
pub use cli::Cli;
pub use regexam_engines::{Engine, Refusal, Reply, StrEngine, embedded, refuse, search_with, try_search_with};
#[doc(inline)]
pub use regexam_fuzz as fuzz;
pub use regexam_record::{Answer, Call, Extension, Only, Op, Origin, Outcome, Query, Repeat, Value};
pub use regexam_semantics::methods::{Found, Search};
pub use regexam_syntax::{Span, Text};
