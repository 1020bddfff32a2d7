//! An internal part of regexam, with no stable API: use the `regexam` crate instead. Only the types that `regexam`
//! re-exports (`Answer`, `Call`, `Extension`, `Only`, `Op`, `Origin`, `Outcome`, `Query`, `Repeat` and `Value`) are
//! stable.
//!
//! Cases, their outcomes, and the one record shape that every regexam file is made of.

mod call;
mod case;
mod decode;
mod features;
mod fields;
pub mod filler;
mod halves;
pub mod javascript;
mod label;
mod literal;
mod numbers;
mod only;
mod option;
mod outcome;
mod reader;
mod record;
mod repeat;
mod schema_tests;
mod standard;
mod units;

pub use call::{Call, Op, Origin};
pub use case::{Case, Query};
pub use decode::decode;
pub use fields::{FieldError, Fields};
pub use halves::{has_a_lone_surrogate, needs_utf16};
pub use label::Label;
pub use literal::{Lexed, parse_literal};
pub use numbers::from_json;
pub use only::{Only, Restrictions};
pub use option::{CallOption, Extension, Extensions, OptionField, OptionWord};
pub use outcome::{Answer, Captures, NamedSpans, Outcome, Value};
pub use reader::{Located, ReadError, Reader};
pub use record::Record;
pub use repeat::{Pieces, Repeat};
pub use schema_tests::{is_of_schema_tests, read_schema_tests};
pub use standard::{Reason, Section};

/// The longest input that is judged, in UTF-16 units.
pub const MAX_INPUT_LENGTH: usize = 1 << 24;

/// The most units and strings that one call may return. `$'` can square the input's length.
pub const MAX_RESULT_SIZE: usize = 1 << 25;

regexam_syntax::hide_comparisons_from_the_fuzzer!();
