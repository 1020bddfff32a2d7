//! An internal part of regexam, with no stable API: use the `regexam` crate instead.
//!
//! Sorts wrong answers into faults, by experiments on an [`Oracle`].
//!
//! A mismatch belongs to a fault if it fits one of the fault's templates, and the engine is right once the part that
//! fits has been edited away. Any other mismatch is reduced, and generalized into a new [`Form`]. [`Form::kinship`]
//! then says whether that form is a new fault or a duplicate.
//!
//! The terms used throughout:
//!
//! - A *template* is what the failing cases have in common, such as "`\b` in a class, flag v". Its *slots* are the
//!   parts that the pattern must have. Its *needs* are the other conditions, such as a flag or a method.
//! - A *cure* is an edit that takes a case out of a template, such as `[\b]` to `[\x08]`.
//! - A *form* is a reduced case with its template. One fault can have several forms.
//! - A form's *fence* is the nearby cases that pass. Its *bridges* are nearby cases that fail, and may link it to
//!   another form.
//! - A mismatch is *news* if it contradicts a known fault's record, so that no known fault may excuse it.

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
