//! An internal part of regexam, with no stable API: use the `regexam` crate instead.
//!
//! Verdicts on an engine's answers, campaigns, and the files that they leave.

mod abilities;
mod accept;
mod audit;
pub mod campaign;
mod concern;
mod coverage;
mod es5;
mod examination;
mod examiner;
mod finding;
mod finishing;
pub mod fuzz;
mod judged;
mod known;
mod minimize;
mod paths;
mod readings;
mod rewriter;
mod skew;
mod split_pair;
mod stated_limit;
mod store;
mod summary;
mod unsettled;
mod verdict;

pub use abilities::Abilities;
pub use accept::{KnownUpdate, update_known};
pub use audit::{Audit, Rewrites};
pub use concern::{Concern, Problem};
pub use coverage::{Coverage, Reach};
pub use examination::Examination;
pub use examiner::{Examiner, Replayed, Target};
pub use finding::{Finding, Status, read_findings};
pub use known::applies_to;
pub use minimize::{Minimized, Minimizer};
pub use readings::answer_by_the_letter;
pub use regexam_triage::{Aspect, Examined, SameFault, Symptom, Verdict};
pub use store::{Run, Store, StoreError, write_atomically};
pub use summary::{EngineSummary, Fixed, OlderBuild, Summary, Tally};
pub use unsettled::Unsettled;
pub use verdict::Expected;
