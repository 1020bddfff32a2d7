//! Cases, their outcomes, and the one record shape that every regexam file is made of.

mod case;
mod decode;
mod fields;
mod outcome;
mod reader;
mod record;

pub use case::{Call, Case, Op, Query, parse_literal};
pub use decode::decode;
pub use fields::{FieldError, Fields};
pub use outcome::{Answer, Captures, NamedSpans, Outcome, Value};
pub use reader::{Located, ReadError, Reader};
pub use record::Record;

/// The longest input that is judged, in UTF-16 units.
pub const MAX_INPUT_LENGTH: usize = 1 << 24;
