//! Findings and known faults: how they are stored, replayed, accepted and merged.

mod abilities;
mod accept;
mod baseline;
mod complete;
mod finding;
mod known;
mod merge;
mod stored;

pub use abilities::Abilities;
pub use accept::{KnownUpdate, update_known};
pub(crate) use baseline::Baseline;
pub use complete::diagnose;
pub(crate) use complete::{complete, complete_all};
pub use finding::{Finding, Status, read_findings};
pub use known::KnownRecord;
pub(crate) use merge::merge;
pub use stored::{Details, Heading, Provenance};
