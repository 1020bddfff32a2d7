//! Edits of a pattern.

mod parts;
mod spelling;
mod splice;

pub use spelling::{Style, spell};
pub use splice::Splice;
