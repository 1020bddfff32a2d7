//! An internal part of regexam, with no stable API: use the `regexam` crate instead.
//!
//! What people read: the terminal, HTML, Markdown, JUnit, reproducers and drawings of trees.
//!
//! Patterns and inputs come from a fuzzer, so they hold everything that means something to a
//! terminal, a shell or a markup language. Each format here escapes them for itself. Terminal text
//! has colour codes in it, which the caller strips where they are not wanted.

#![cfg_attr(not(feature = "documents"), allow(dead_code, reason = "the documents share the terminal's words"))]

#[cfg(feature = "documents")]
pub mod explain;
#[cfg(feature = "documents")]
pub mod export;
#[cfg(feature = "documents")]
mod html;
#[cfg(feature = "documents")]
mod involved;
#[cfg(feature = "documents")]
mod junit;
#[cfg(feature = "documents")]
mod markdown;
#[cfg(feature = "documents")]
mod matrix;
mod remarks;
#[cfg(feature = "documents")]
pub mod suite;
pub mod terminal;
mod words;

#[cfg(feature = "documents")]
pub use html::html;
#[cfg(feature = "documents")]
pub use junit::junit;
#[cfg(feature = "documents")]
pub use markdown::markdown;
pub use remarks::{allowed_differences, concern, concern_without_a_folder, rewrites_in_words};
pub use words::{abridged, describe, describe_expected, plural, replay_command, thousands};
