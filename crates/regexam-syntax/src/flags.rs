//! The flags of a regular expression.

use std::fmt::{self, Write};

use crate::text::code_points;
use crate::{Error, ErrorKind, Span, Tag};

/// One flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Flag {
    /// `d`
    HasIndices,
    /// `g`
    Global,
    /// `i`
    IgnoreCase,
    /// `m`
    Multiline,
    /// `s`
    DotAll,
    /// `u`
    Unicode,
    /// `v`
    UnicodeSets,
    /// `y`
    Sticky,
}

impl Flag {
    /// Every flag, in the order that `RegExp.prototype.flags` prints them.
    pub const ALL: [Self; 8] = [
        Self::HasIndices,
        Self::Global,
        Self::IgnoreCase,
        Self::Multiline,
        Self::DotAll,
        Self::Unicode,
        Self::UnicodeSets,
        Self::Sticky,
    ];

    /// Its letter, in ASCII.
    pub const fn letter(self) -> u8 {
        b"dgimsuvy"[self as usize]
    }

    /// Its tag.
    #[doc(hidden)]
    pub const fn tag(self) -> Tag {
        use Tag::*;
        [FlagD, FlagG, FlagI, FlagM, FlagS, FlagU, FlagV, FlagY][self as usize]
    }

    pub(crate) fn from_letter(c: u32) -> Option<Self> {
        Self::ALL.into_iter().find(|flag| u32::from(flag.letter()) == c)
    }
}

/// Which of the three grammars a pattern is read in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// Annex B: neither `u` nor `v`.
    Legacy,
    /// `u`
    Unicode,
    /// `v`
    UnicodeSets,
}

impl Mode {
    /// Whether characters are code points, not units.
    pub const fn is_unicode(self) -> bool {
        !matches!(self, Self::Legacy)
    }

    /// The characters of `text`, as this mode reads them.
    pub fn characters(self, text: &[u16]) -> Vec<u32> {
        if self.is_unicode() { code_points(text).collect() } else { text.iter().map(|&unit| unit.into()).collect() }
    }
}

/// A set of flags.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags(u8);

impl Flags {
    /// Reads the second argument of `new RegExp`. An error's span points into it.
    pub fn parse(letters: &[u16]) -> Result<Self, Error> {
        let mut flags = Self::default();
        for (index, &letter) in letters.iter().enumerate() {
            let error = |kind| Error { kind, span: Span::new(index, index + 1) };
            let flag = Flag::from_letter(letter.into()).ok_or(error(ErrorKind::UnknownFlag))?;
            if flags.has(flag) {
                return Err(error(ErrorKind::RepeatedFlag));
            }
            flags = flags.with(flag, true);
            if flags.has(Flag::Unicode) && flags.has(Flag::UnicodeSets) {
                return Err(error(ErrorKind::BothUnicodeFlags));
            }
        }
        Ok(flags)
    }

    /// Whether `flag` is set.
    pub const fn has(self, flag: Flag) -> bool {
        self.0 & (1 << flag as u8) != 0
    }

    /// A copy with `flag` set or cleared.
    #[must_use]
    pub const fn with(self, flag: Flag, on: bool) -> Self {
        Self(self.0 & !(1 << flag as u8) | (on as u8) << flag as u8)
    }

    /// The grammar that these flags select.
    pub const fn mode(self) -> Mode {
        if self.has(Flag::UnicodeSets) {
            Mode::UnicodeSets
        } else if self.has(Flag::Unicode) {
            Mode::Unicode
        } else {
            Mode::Legacy
        }
    }

    /// Whether `exec` reads and writes `lastIndex`.
    pub const fn uses_last_index(self) -> bool {
        self.has(Flag::Global) || self.has(Flag::Sticky)
    }
}

impl fmt::Display for Flags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Flag::ALL.into_iter().filter(|&flag| self.has(flag)).try_for_each(|flag| f.write_char(flag.letter().into()))
    }
}
