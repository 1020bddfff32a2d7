//! The standard's Canonicalize, and the sets of characters that it makes equal.

use std::collections::BTreeMap;
use std::sync::{LazyLock, OnceLock};

use icu_casemap::CaseMapper;
use icu_properties::CodePointSetData;
use icu_properties::props::ChangesWhenCasemapped;

use super::changes::{Mapping, Release, between_ours_and, releases};
use super::{Tables, UnicodeVersion};
use crate::{CharRange, CharSet, Flag, Flags};

/// Which characters count as the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CaseFolding {
    /// Without `i`: none.
    Exact,
    /// With `i` alone: those with the same uppercase.
    Uppercase,
    /// With `i`, and `u` or `v`: those with the same simple case folding.
    Simple,
    /// [`Self::Uppercase`] in another version of Unicode.
    UppercaseIn(UnicodeVersion),
    /// [`Self::Simple`] in another version of Unicode.
    SimpleIn(UnicodeVersion),
}

/// Two different characters with one canonical form.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pair {
    from: u32,
    to: u32,
}

impl CaseFolding {
    /// The folding that `flags` ask for.
    pub const fn of(flags: Flags) -> Self {
        match (flags.has(Flag::IgnoreCase), flags.mode().is_unicode()) {
            (false, _) => Self::Exact,
            (true, false) => Self::Uppercase,
            (true, true) => Self::Simple,
        }
    }

    /// The same kind of folding, in the Unicode version that `tables` gives for it.
    #[must_use]
    pub fn by(self, tables: Tables) -> Self {
        match self {
            Self::Uppercase if tables.uppercase != UnicodeVersion::OURS => Self::UppercaseIn(tables.uppercase),
            Self::Simple if tables.folding != UnicodeVersion::OURS => Self::SimpleIn(tables.folding),
            _ => self,
        }
    }

    /// Characters that became case partners in `version`: one sample pair for each run of consecutive ones.
    pub fn paired_in(self, version: UnicodeVersion) -> impl Iterator<Item = [u32; 2]> {
        let release = releases().iter().filter(move |release| release.version == version);
        release.flat_map(move |release| self.mappings(release)).map(|run| [run.from.first, run.to])
    }

    fn mappings(self, release: &Release) -> &[Mapping] {
        match self {
            Self::Exact => &[],
            Self::Uppercase | Self::UppercaseIn(_) => &release.upper,
            Self::Simple | Self::SimpleIn(_) => &release.fold,
        }
    }

    fn canonicalize_in(self, version: UnicodeVersion, c: u32) -> u32 {
        match between_ours_and(version).flat_map(|release| self.mappings(release)).find_map(|run| run.apply(c)) {
            Some(mapped) if version > UnicodeVersion::OURS => mapped,
            Some(_) => c,
            None => self.canonicalize(c),
        }
    }

    /// The standard's Canonicalize.
    pub fn canonicalize(self, c: u32) -> u32 {
        match (self, char::from_u32(c)) {
            (Self::UppercaseIn(version), _) => Self::Uppercase.canonicalize_in(version, c),
            (Self::SimpleIn(version), _) => Self::Simple.canonicalize_in(version, c),
            (Self::Simple, Some(c)) => CaseMapper::new().simple_fold(c).into(),
            (Self::Uppercase, Some(c)) if c.len_utf16() == 1 => legacy_uppercase(c).into(),
            _ => c,
        }
    }

    /// The other characters with the same canonical form as `c`.
    pub fn partners(self, c: u32) -> impl Iterator<Item = u32> {
        self.pairs_from(c.into()).iter().map(|pair| pair.to)
    }

    /// Every character that has a partner, ascending.
    pub fn cased(self) -> impl Iterator<Item = u32> {
        self.pairs().chunk_by(|a, b| a.from == b.from).map(|pairs| pairs[0].from)
    }

    /// `set`, with the partners of all its members.
    pub fn close(self, set: CharSet) -> CharSet {
        let mut ranges: Vec<CharRange> = Vec::new();
        for &range in set.ranges() {
            let outside = self.pairs_from(range).iter().filter(|pair| !range.contains(pair.to));
            ranges.extend(outside.map(|pair| CharRange::from(pair.to)));
        }
        if ranges.is_empty() {
            return set;
        }
        ranges.extend(set.ranges());
        CharSet::new(ranges)
    }

    fn pairs_from(self, range: CharRange) -> &'static [Pair] {
        let pairs = self.pairs();
        let pairs = &pairs[pairs.partition_point(|pair| pair.from < range.first)..];
        &pairs[..pairs.partition_point(|pair| pair.from <= range.last)]
    }

    fn pairs(self) -> &'static [Pair] {
        static UPPERCASE: LazyLock<Vec<Pair>> = LazyLock::new(|| CaseFolding::Uppercase.find_pairs());
        static SIMPLE: LazyLock<Vec<Pair>> = LazyLock::new(|| CaseFolding::Simple.find_pairs());
        static UPPERCASE_IN: [OnceLock<Vec<Pair>>; 256] = [const { OnceLock::new() }; 256];
        static SIMPLE_IN: [OnceLock<Vec<Pair>>; 256] = [const { OnceLock::new() }; 256];
        match self {
            Self::Exact => &[],
            Self::Uppercase => &UPPERCASE,
            Self::Simple => &SIMPLE,
            Self::UppercaseIn(version) => UPPERCASE_IN[usize::from(version.0)].get_or_init(|| self.find_pairs()),
            Self::SimpleIn(version) => SIMPLE_IN[usize::from(version.0)].get_or_init(|| self.find_pairs()),
        }
    }

    fn find_pairs(self) -> Vec<Pair> {
        let mut orbits = BTreeMap::<u32, Vec<u32>>::new();
        let mut cased: CharSet = CodePointSetData::new::<ChangesWhenCasemapped>().iter_ranges().collect();
        if let Self::UppercaseIn(version) | Self::SimpleIn(version) = self {
            let runs = between_ours_and(version).flat_map(|release| self.mappings(release));
            let ends = runs.flat_map(|run| [run.from, CharRange::new(run.to, run.to + run.from.last - run.from.first)]);
            cased = cased.union(&ends.collect());
        }
        for c in cased.chars() {
            orbits.entry(self.canonicalize(c)).or_default().push(c);
        }
        let mut pairs: Vec<Pair> = orbits
            .values()
            .flat_map(|orbit| orbit.iter().flat_map(move |&from| orbit.iter().map(move |&to| Pair { from, to })))
            .filter(|pair| pair.from != pair.to)
            .collect();
        pairs.sort_unstable();
        pairs
    }
}

/// The full uppercase of `c`, unless that is longer than a unit or leads into ASCII from outside.
fn legacy_uppercase(c: char) -> char {
    if c.is_ascii() {
        return c.to_ascii_uppercase();
    }
    let mut buffer = [0; 4];
    let upper = CaseMapper::new().uppercase_to_string(c.encode_utf8(&mut buffer), &"und".parse().expect("a locale"));
    let mut chars = upper.chars();
    match (chars.next(), chars.next()) {
        (Some(upper), None) if upper.len_utf16() == 1 && !upper.is_ascii() => upper,
        _ => c,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::unicode::is_word_char;

    #[test]
    fn the_pair_tables_miss_no_character() {
        for folding in [CaseFolding::Uppercase, CaseFolding::Simple] {
            for c in 0..=u32::from(char::MAX) {
                let canonical = folding.canonicalize(c);
                assert!(canonical == c || folding.partners(c).any(|partner| partner == canonical), "{c:x}");
                assert_eq!(is_word_char(c, folding), is_word_char(canonical, CaseFolding::Exact), "{c:x}");
            }
        }
    }

    #[test]
    fn the_two_foldings_differ_on_the_odd_orbits() {
        let partners = |folding: CaseFolding, c: char| folding.partners(c.into()).collect::<Vec<_>>();
        assert_eq!(partners(CaseFolding::Simple, 'k'), [0x4B, 0x212A]);
        assert_eq!(partners(CaseFolding::Uppercase, 'k'), [0x4B]);
        assert_eq!(partners(CaseFolding::Simple, 'ß'), [0x1E9E]);
        assert_eq!(partners(CaseFolding::Uppercase, 'ß'), [0; 0]);
        // Its full uppercase is two characters, though its simple one is U+1F88.
        assert_eq!(partners(CaseFolding::Uppercase, '\u{1F80}'), [0; 0]);
    }
}
