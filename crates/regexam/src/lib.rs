//! A differential conformance harness for JavaScript regular expressions.
//!
//! To examine an engine of your own, implement [`Engine`], and hand it to [`assert_conforms`] in a
//! test, to [`fuzz::Target`] in a cargo-fuzz target, or to [`Cli`] for the whole command line. With
//! `default-features = false`, Boa is not built.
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

mod cli;
pub mod fuzz;
mod known;

pub use cli::Cli;
use regexam_engines::{Embedded, Limits};
pub use regexam_engines::{Engine, Reply, embedded, refuse, search_with};
use regexam_harness::Conclusion;
use regexam_harness::campaign::Campaign;
pub use regexam_record::{Answer, Call, Extension, Op, Origin, Outcome, Query, Repeat, Value};
pub use regexam_semantics::methods::{Found, Search};
pub use regexam_syntax::{Span, Text};

/// Checks `cases` generated cases, always the same ones, on the engine that `make` makes.
///
/// It runs in this process, so nothing stops an engine that hangs. [`Cli`] does.
///
/// # Panics
///
/// If the engine has a fault, with a reduced case for each. Also if it gave a wrong answer that did not
/// come again, or if no case could be checked. Declining most cases with [`Outcome::Unsupported`] is fine.
#[track_caller]
pub fn assert_conforms<E: Engine + 'static>(make: impl Fn() -> E + Send + Sync + 'static, cases: u64) {
    let launcher = Embedded::new("engine", make).in_process().into();
    let mut campaign = Campaign::new(vec![regexam_oracle::Target::engine(launcher, Limits::default())]);
    campaign.cases = Some(cases);
    let ended = campaign.start().unwrap_or_else(|error| panic!("{error}")).run(&mut |_| true);
    let report = regexam_report::terminal::run(&ended.run);
    assert!(
        ended.run.conclusion() == Conclusion::Passed,
        "{}:\n\n{}",
        if ended.run.findings.is_empty() {
            "the engine was not shown to conform"
        } else {
            "the engine departs from ECMAScript"
        },
        anstream::adapter::strip_str(&report)
    );
}
