//! Versions of Unicode other than ours.

use std::fmt;

use super::VERSION;
use super::changes::releases;

/// A version of Unicode, in tenths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UnicodeVersion(pub u8);

impl UnicodeVersion {
    /// The reference's version.
    pub const OURS: Self = Self(VERSION * 10);
    /// Any version after the last that we have data on. Its tables are taken to be those of the last.
    pub const NEWER: Self = Self(u8::MAX);

    /// The versions that we have data on, oldest first.
    pub fn known() -> impl DoubleEndedIterator<Item = Self> {
        releases().iter().map(|release| release.version)
    }

    /// The last version that we have data on.
    pub fn latest() -> Self {
        Self::known().next_back().expect("the table is not empty")
    }

    /// The version before this one. The oldest that we have data on stands for all before it.
    #[must_use]
    pub fn previous(self) -> Self {
        Self::known().rfind(|&version| version < self).unwrap_or(self)
    }
}

/// Reads one of the versions that we have data on, such as `15.1` or `16`.
impl std::str::FromStr for UnicodeVersion {
    type Err = crate::UnknownName;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let is_meant = |version: &Self| [text.into(), format!("{text}.0")].contains(&version.to_string());
        Self::known()
            .find(is_meant)
            .ok_or_else(|| crate::UnknownName(Vec::from_iter(Self::known().map(|it| it.to_string())).join(", ")))
    }
}

impl fmt::Display for UnicodeVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NEWER => write!(f, ">{}", Self::latest()),
            Self(tenths) => write!(f, "{}.{}", tenths / 10, tenths % 10),
        }
    }
}

/// The version of each table that matching reads. Engines update them one by one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tables {
    /// The properties of characters.
    pub properties: UnicodeVersion,
    /// The properties of strings.
    pub emoji: UnicodeVersion,
    /// Simple case folding, for `i` with `u` or `v`.
    pub folding: UnicodeVersion,
    /// Uppercase, for `i` alone.
    pub uppercase: UnicodeVersion,
}

impl Tables {
    /// The reference's tables.
    pub const OURS: Self = Self::all(UnicodeVersion::OURS);

    /// Every table from one version.
    pub const fn all(version: UnicodeVersion) -> Self {
        Self { properties: version, emoji: version, folding: version, uppercase: version }
    }
}
