//! An internal part of regexam, with no stable API: use the `regexam` crate instead.
//!
//! | module | answers |
//! |---|---|
//! | `campaign` | what is tried next, and by which worker |
//! | `findings` | how a fault is recorded, known, accepted and merged |
//! | `run` | what a run's folder holds |
//! | `conclusion` | whether a command passes |
//! | `minimize`, `fuzz` | the same search for single cases, and under cargo-fuzz |
//! | `offline` | what is wrong with answers that were stored |

pub mod campaign;
mod conclusion;
mod findings;
pub mod fuzz;
mod minimize;
mod offline;
mod run;

pub use conclusion::{Concern, Conclusion, Problem, concerns_of_a_replay, conclude};
pub use findings::{
    Abilities, BrokenFile, BrokenSource, Change, ChangeKind, Details, Finding, Heading, KnownFile, KnownRecord,
    Provenance, Selection, Status, findings_file, known_faults, read_findings,
};
pub use minimize::{Minimized, Minimizer};
pub use offline::Offline;
pub use regexam_triage::{Aspect, brief_regex, diagnose};
pub use run::{
    Activity, ContestedChange, ContestedChanges, Coverage, EngineSummary, Fixed, Leftovers, OlderBuild, Reach, Run,
    Store, StoreError, Summary, Tally, TimeSpent, lock_beside, write_atomically,
};

regexam_syntax::hide_comparisons_from_the_fuzzer!();
