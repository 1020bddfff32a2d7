//! Findings and known faults: how they are stored, replayed, accepted and merged.

mod abilities;
mod accept;
mod baseline;
mod complete;
mod finding;
mod known;
mod known_file;
mod lock;
mod merge;
mod sources;
mod stored;

pub use abilities::Abilities;
pub use accept::{Change, ChangeKind, Selection};
pub(crate) use baseline::Baseline;
pub(crate) use complete::{complete, complete_all};
pub use finding::{Finding, Status, read_findings};
pub use known::KnownRecord;
pub use known_file::{BrokenFile, KnownFile};
pub(crate) use merge::merge;
pub use sources::{BrokenSource, findings_file, known_faults};
pub use stored::{Details, Heading, Provenance};
