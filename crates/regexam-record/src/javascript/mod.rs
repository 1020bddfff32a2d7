//! The one writer of JavaScript. A case is written in three ways:
//!
//! - as a line for people to read, which is how a [`Case`](crate::Case) displays
//! - as a [`program`] that makes its call
//! - as a [`test()`] that makes its call and throws unless the answer is right

mod assertions;
mod expression;
mod line;
mod program;

pub use assertions::test;
pub use expression::{ascii, quoted, string, value};
pub use line::one_expression;
pub use program::{indented, program};
