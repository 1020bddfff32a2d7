//! An alphabet for two patterns: one character from each class of characters that the patterns cannot tell apart.

use std::ops::RangeInclusive;

use regexam_syntax::CharSet;
use regexam_syntax::ast::Anchor;
use regexam_syntax::hir::Node;
use regexam_syntax::unicode::{CaseFolding, LINE_TERMINATORS, is_word_char};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Side;

pub(crate) const LEADS: RangeInclusive<u32> = 0xD800..=0xDBFF;
pub(crate) const TRAILS: RangeInclusive<u32> = 0xDC00..=0xDFFF;

/// Of the characters that no pattern tells apart, these are the easiest to read.
const PREFERRED: &[u8] = b"abcdefghijklmnopqrstuvwxyz0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-_ !#%\n";

/// Partitions the characters by which of `sets` contain them, and picks up to `wanted` from each class. The class that
/// is in no set gives only one.
///
/// Read as code points, a lone lead cannot come before a lone trail: they would form a pair. So a class of nothing but
/// surrogates gives both a lead and a trail.
pub(crate) fn letters(sets: &[&CharSet], is_unicode: bool, wanted: usize) -> Vec<u32> {
    let limit = if is_unicode { char::MAX.into() } else { 0xFFFF };
    let edges = sets.iter().flat_map(|set| set.ranges()).flat_map(|range| [range.first, range.last + 1]);
    let mut edges: Vec<u32> = edges.chain([0, *LEADS.start(), *TRAILS.start(), TRAILS.end() + 1]).collect();
    let is_surrogate = |c: &u32| LEADS.contains(c) || TRAILS.contains(c);
    edges.sort_unstable_by_key(|c| (is_surrogate(c), *c == 0, *c));
    edges.dedup();

    let mut classes: FxHashMap<Vec<bool>, Vec<u32>> = FxHashMap::default();
    let mut alphabet = Vec::new();
    for c in PREFERRED.iter().map(|&byte| byte.into()).chain(edges).filter(|&c| c <= limit) {
        let signature: Vec<bool> = sets.iter().map(|set| set.contains(c)).collect();
        let room = if signature.contains(&true) { wanted } else { 1 };
        let members = classes.entry(signature).or_default();
        let is_first_trail = is_unicode && TRAILS.contains(&c) && members.iter().all(|member| LEADS.contains(member));
        if (members.len() < room || is_first_trail) && !members.contains(&c) {
            members.push(c);
            alphabet.push(c);
        }
    }
    alphabet
}

/// The alphabet of a bounded search.
pub(crate) fn cut(sides: [&Side; 2]) -> Vec<u32> {
    let nodes = || sides.into_iter().flat_map(|side| side.regex.nodes());
    let sets: FxHashSet<CharSet> = nodes().filter_map(tested_set).collect();
    let unicode = sides.map(|side| side.flags.mode().is_unicode());
    // A backreference tells any two characters apart, so each class then needs two.
    let backrefs: Vec<CaseFolding> = nodes()
        .filter_map(|node| if let Node::Backref(backref) = node { Some(backref.folding) } else { None })
        .collect();
    let wanted = 1 + usize::from(!backrefs.is_empty());
    let mut alphabet = letters(&sets.iter().collect::<Vec<_>>(), unicode.contains(&true), wanted);
    let mut more: Vec<u32> =
        backrefs.iter().flat_map(|folding| alphabet.iter().take(2).flat_map(|&c| folding.partners(c))).collect();
    // If only one side has `u` or `v`, add an astral character, which only that side reads as one character.
    if unicode[0] != unicode[1] {
        more.push(0x1F600);
    }
    for c in more {
        if !alphabet.contains(&c) {
            alphabet.push(c);
        }
    }
    alphabet
}

/// The set of characters that a node tests for. For an anchor, the line terminators or the word characters.
pub(crate) fn tested_set(node: &Node) -> Option<CharSet> {
    match node {
        Node::Char(test) => Some(test.to_set()),
        Node::Anchor(anchor) => match anchor.kind {
            Anchor::Start | Anchor::End => anchor.multiline.then(|| LINE_TERMINATORS.into_iter().collect()),
            _ => Some(anchor.folding.close((0..0x80).filter(|&c| is_word_char(c, anchor.folding)).collect())),
        },
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_class_has_a_letter_that_can_stand_anywhere_or_else_both_halves() {
        let of = |range: RangeInclusive<u32>, is_unicode| letters(&[&[range].into_iter().collect()], is_unicode, 1);
        assert_eq!(of(1..=0xFFFF, false), [0x61, 0]);
        assert_eq!(of(0xD800..=0xE000, true), [0x61, 0xE000]);
        assert_eq!(of(0xD800..=0xDFFF, true), [0x61, 0xD800, 0xDC00]);
        assert_eq!(of(0xD800..=0xDFFF, false), [0x61, 0xD800]);
    }
}
