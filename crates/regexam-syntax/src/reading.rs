//! The ways in which one pattern can rightly mean different things.

use crate::unicode::Tables;

/// What a pattern's meaning depends on, besides its text and flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reading {
    /// The Unicode data.
    pub tables: Tables,
    /// Whether a lone category such as `\p{Lu}` stays unfolded under `iv`, as the standard's text has it.
    pub by_the_letter: bool,
}

impl Reading {
    /// The reference's reading.
    pub const OURS: Self = Self { tables: Tables::OURS, by_the_letter: false };
}
