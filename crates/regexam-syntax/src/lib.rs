//! An internal part of regexam, with no stable API: use the `regexam` crate instead. Only the types that `regexam`
//! re-exports (`Span` and `Text`) and those that `PikeVm` takes are stable.
//!
//! The pattern language of ECMAScript 2025, with Annex B.
//!
//! [`ast`] is a pattern as written, and prints back unit for unit. [`hir`] is what it means: the
//! paper's abstract syntax, with flags, modifiers and case folding already applied.
//!
//! An [`Outline`] cuts any pattern, valid or not, into parts. [`Tag`] and [`Feature`] name the constructs, and
//! [`edit`] changes them. A [`Subject`] is a pattern with its trees and its features.
//!
//! ```
//! use regexam_syntax::{Text, hir::Regex};
//!
//! let regex = Regex::new(&Text::from("(?<year>\\d{4})"), &Text::from("u")).unwrap();
//! assert_eq!(regex.group_count(), 1);
//! ```

pub mod ast;
mod charset;
mod cursor;
pub mod edit;
mod error;
mod flags;
pub mod hir;
mod hooks;
mod lower;
mod outline;
mod parse;
mod print;
mod reading;
mod subject;
pub mod text;
pub mod unicode;
mod utf8;
mod visit;
mod vocabulary;

pub use charset::{CharRange, CharSet};
pub use error::{Error, ErrorKind};
pub use flags::{Flag, Flags, Mode};
pub use outline::{Outline, Part};
pub use parse::parse;
pub use reading::Reading;
pub use subject::{Parsed, Subject};
pub use text::{Span, Text};
#[doc(hidden)]
pub use utf8::Utf8;
pub use visit::Place;
pub use vocabulary::{Area, Feature, Features, LARGE, Specimen, Tag, Tags, UnknownName};

/// The standard's ClassSetReservedPunctuator: what may also be escaped in a class under flag `v`.
pub const RESERVED_PUNCTUATORS: &[u8] = b"&-!#%,:;<=>@`~";

/// The longest pattern that is parsed, in UTF-16 units.
pub const MAX_PATTERN_LENGTH: usize = 1 << 20;

/// The deepest nesting of groups and classes that is parsed.
pub const MAX_NESTING: usize = 1000;

/// The most nodes and character ranges that a lowered pattern may hold.
pub const MAX_LOWERED_SIZE: usize = 1 << 22;

hide_comparisons_from_the_fuzzer!();
