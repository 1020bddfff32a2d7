//! An internal part of regexam, with no stable API: use the `regexam` crate instead.
//!
//! What people read: the terminal, HTML, Markdown, JUnit, reproducers and drawings of trees.
//!
//! Patterns and inputs come from a fuzzer, so they hold everything that means something to a
//! terminal, a shell or a markup language. Each format here escapes them for itself. Terminal text
//! has colour codes in it, which the caller strips where they are not wanted.

pub mod explain;
pub mod export;
mod html;
mod involved;
mod junit;
mod markdown;
mod matrix;
mod remarks;
pub mod terminal;
mod words;

pub use html::html;
pub use junit::junit;
pub use markdown::markdown;
pub use remarks::{allowed_differences, concern, concern_without_a_folder, rewrites_in_words};
pub use words::{abridged, describe, describe_expected, plural, replay_command, thousands};
