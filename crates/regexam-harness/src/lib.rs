//! From cases to findings: judge, run, compare, reduce, group.

pub mod campaign;
mod cause;
mod coverage;
mod examiner;
mod finding;
pub mod fuzz;
mod known;
mod ledger;
mod readings;
mod reduce;
mod rewriter;
mod skew;
mod split_pair;
mod stated_limit;
mod store;
mod summary;
mod verdict;

pub use cause::Cause;
pub use coverage::{Coverage, Reach};
pub use examiner::{Examined, Examiner, Replayed, Target};
pub use finding::{Finding, Status, read_findings};
pub use known::{KnownUpdate, update_known};
pub use readings::answer_by_the_letter;
pub use reduce::minimize;
pub use store::{Run, Store, StoreError, write_atomically};
pub use summary::{EngineSummary, Fixed, Summary, Tally};
pub use verdict::{Expected, Symptom, Verdict};
