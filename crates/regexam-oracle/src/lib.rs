//! An internal part of regexam, with no stable API: use the `regexam` crate instead.
//!
//! Says whether an engine's answer is wrong. Every [`Verdict`] is made in three steps:
//!
//! 1. `compare.rs` compares the answer with the reference's. It knows nothing of the engine.
//! 2. `excuse/mod.rs` lists the reasons for which a difference is not held against an engine.
//! 3. `decide.rs` gives the verdict, alone or beside an older build's.
//!
//! An [`Oracle`] runs cases and gives their verdicts. There are three: for an engine, for a rewriter, and for two
//! builds of either. [`Target::start`] picks one, so no other code has to know which it has.

mod ageing;
mod audit;
mod batch;
mod compare;
mod decide;
mod differential;
mod engine;
mod excuse;
mod expected;
mod oracle;
mod replay;
mod rewriter;
mod settled;
mod target;
mod verdict;

pub use audit::{Audit, Rewrites};
pub use batch::Batch;
pub use decide::Judge;
pub use excuse::{Category, Excuse, answer_by_the_letter, is_quick_in_any_order};
pub use expected::{Expected, TestCase};
pub use oracle::{EngineInfo, IfOverdue, Oracle, Overdue};
pub use replay::Replayed;
pub use rewriter::RewriterOracle;
pub use target::Target;
pub use verdict::{CaseResult, Symptom, Verdict};

regexam_syntax::hide_comparisons_from_the_fuzzer!();
