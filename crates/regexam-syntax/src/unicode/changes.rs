//! What each version of Unicode changed, read from `changes.txt`, which `tools/unicode` generates.
//!
//! Each line there is a keyword and a list, with code points in hexadecimal. `version` starts a
//! [`Release`], and the other keywords are its fields.

use std::sync::LazyLock;

use super::UnicodeVersion;
use crate::{CharRange, CharSet};

/// A code point that no version assigns. It shows what a property says of unassigned ones.
const UNASSIGNED: u32 = 0x50000;

/// How a version differs from the one before it.
pub(super) struct Release {
    pub version: UnicodeVersion,
    /// The characters that it assigned.
    added: CharSet,
    /// The properties that it introduced. `Script=X` stands for `Script_Extensions=X` too.
    pub new: Vec<&'static str>,
    /// The characters that entered or left each property. Up to our version, an `added` character
    /// is listed only if the property treated it unlike [`UNASSIGNED`] before.
    chars: Vec<Change<CharSet>>,
    /// The members that each property of strings gained. None ever lost one.
    pub emoji: Vec<Change<Vec<Vec<u32>>>>,
    /// The characters that got a simple case folding. No mapping ever changed.
    pub fold: Vec<Mapping>,
    /// The characters that got an uppercase, as `i` alone uses it.
    pub upper: Vec<Mapping>,
}

/// A change to one property.
pub(super) struct Change<T> {
    /// Its canonical name.
    pub property: &'static str,
    pub members: T,
}

/// Consecutive characters that map to consecutive characters.
pub(super) struct Mapping {
    pub from: CharRange,
    /// What the first maps to.
    pub to: u32,
}

impl Mapping {
    pub fn apply(&self, c: u32) -> Option<u32> {
        self.from.contains(c).then(|| self.to + (c - self.from.first))
    }
}

/// Every version that we have data on, oldest first.
pub(super) fn releases() -> &'static [Release] {
    static RELEASES: LazyLock<Vec<Release>> =
        LazyLock::new(|| include_str!("changes.txt").split("\nversion ").skip(1).map(Release::parse).collect());
    &RELEASES
}

/// The releases between our version and `version`, older or newer, nearest to ours first.
pub(super) fn between_ours_and(version: UnicodeVersion) -> impl Iterator<Item = &'static Release> {
    let ours = UnicodeVersion::OURS;
    let undone = releases().iter().rev().filter(move |release| version < release.version && release.version <= ours);
    undone.chain(releases().iter().filter(move |release| ours < release.version && release.version <= version))
}

impl Release {
    /// Undoes this release in `chars`, the members of `property`, or applies it if it is newer than our version.
    pub fn cross(&self, property: &str, mut chars: CharSet) -> CharSet {
        if self.version <= UnicodeVersion::OURS {
            chars = if chars.contains(UNASSIGNED) { chars.union(&self.added) } else { chars.difference(&self.added) };
        }
        match self.chars.iter().find(|change| change.property == property) {
            Some(Change { members, .. }) => chars.difference(members).union(&members.difference(&chars)),
            None => chars,
        }
    }

    fn parse(section: &'static str) -> Self {
        let mut lines = section.lines();
        let tenths = lines.next().and_then(|number| number.replace('.', "").parse().ok()).expect("a version");
        let mut release = Self {
            version: UnicodeVersion(tenths),
            added: CharSet::default(),
            new: Vec::new(),
            chars: Vec::new(),
            emoji: Vec::new(),
            fold: Vec::new(),
            upper: Vec::new(),
        };
        for line in lines {
            match &line.split_whitespace().collect::<Vec<_>>()[..] {
                ["added", ranges @ ..] => release.added = ranges.iter().copied().map(range).collect(),
                ["new", names @ ..] => release.new = names.to_vec(),
                ["chars", property, ranges @ ..] => {
                    release.chars.push(Change { property, members: ranges.iter().copied().map(range).collect() })
                }
                ["emoji", property, strings @ ..] => {
                    release.emoji.push(Change { property, members: strings.iter().copied().map(string).collect() })
                }
                ["fold", mappings @ ..] => release.fold = mappings.iter().copied().map(mapping).collect(),
                ["upper", mappings @ ..] => release.upper = mappings.iter().copied().map(mapping).collect(),
                words => assert!(words.is_empty(), "changes.txt has the line `{line}`"),
            }
        }
        release
    }
}

fn code_point(hex: &str) -> u32 {
    u32::from_str_radix(hex, 16).expect("a code point")
}

/// `41` or `41-5A`
fn range(text: &str) -> CharRange {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    CharRange::new(code_point(first), code_point(last))
}

/// `1F1E8+1F1F6`
fn string(text: &str) -> Vec<u32> {
    text.split('+').map(code_point).collect()
}

/// `41-5A>61`
fn mapping(text: &str) -> Mapping {
    let (from, to) = text.split_once('>').expect("a mapping");
    Mapping { from: range(from), to: code_point(to) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::unicode::{CaseFolding, Property};

    #[test]
    fn the_table_agrees_with_our_own_data() {
        for release in releases() {
            let is_ours = release.version <= UnicodeVersion::OURS;
            assert!(release.new.iter().all(|name| Property::named(name).is_some() == is_ours));
            for change in &release.chars {
                assert_eq!(Property::named(change.property).map(Property::canonical_name), Some(change.property));
            }
            for change in &release.emoji {
                let property = Property::named(change.property).unwrap();
                let has = |member: &Vec<u32>| match member[..] {
                    [c] => property.chars().contains(c),
                    _ => property.strings().contains(member),
                };
                assert!(change.members.iter().all(|member| has(member) == is_ours), "{}", change.property);
            }
            for (folding, mappings) in [(CaseFolding::Simple, &release.fold), (CaseFolding::Uppercase, &release.upper)]
            {
                assert!(mappings.iter().all(|run| (folding.canonicalize(run.from.first) == run.to) == is_ours));
            }
        }
    }

    #[test]
    fn a_property_changes_for_new_and_for_old_characters() {
        let versions_with = |name: &str, c: u32| -> Vec<u8> {
            let has = |tenths: &u8| Property::named(name).unwrap().chars_in(UnicodeVersion(*tenths)).contains(c);
            [70, 100, 110, 160, 170, 180].into_iter().filter(has).collect()
        };
        assert_eq!(versions_with("Nd", 0x660), [70, 100, 110, 160, 170, 180]);
        assert_eq!(versions_with("L", 0xA7CE), [170, 180]);
        assert_eq!(versions_with("C", 0xA7CE), [70, 100, 110, 160]);
        assert_eq!(versions_with("C", 0x209D), [70, 100, 110, 160, 170]);
        // Georgian letters became lowercase in 11, and U+0295 stopped being so in 17.
        assert_eq!(versions_with("Ll", 0x10D0), [110, 160, 170, 180]);
        assert_eq!(versions_with("gc=Ll", 0x295), [70, 100, 110, 160]);
    }
}
