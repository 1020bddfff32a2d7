//! Sorts wrong answers into faults, by experiments on an [`Oracle`].
//!
//! A mismatch belongs to a fault if one of the fault's templates fits it, and the engine is right once
//! the place that fits has been cured. Any other mismatch is reduced, and generalized into a new
//! [`Form`]. [`Form::kinship`] then says whether that is a new fault.

mod aspect;
mod attribute;
mod characters;
mod circumstances;
mod cure;
mod form;
mod generalize;
mod history;
mod investigate;
mod known;
mod oracle;
mod outline;
mod shrink;
mod tag;
mod template;
mod triage;
mod variants;
mod verdict;
mod wording;

pub use aspect::Aspect;
pub use attribute::{Credit, Mismatch, Templates, Wrong};
pub use form::{Form, Kinship, digest};
pub use investigate::Step;
pub use known::{Known, Standing};
pub use oracle::{Asking, Oracle};
pub use regexam_reduce::{Size, Trial};
pub use triage::{Example, Fault, Triage};
pub use verdict::{Examined, Symptom, Verdict};
pub use wording::Description;
