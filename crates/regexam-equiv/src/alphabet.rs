//! An alphabet cut from two patterns' own sets: one character for each way that they can see one.

use regexam_syntax::CharSet;
use regexam_syntax::ast::Anchor;
use regexam_syntax::hir::{CharTest, Node};
use regexam_syntax::unicode::{CaseFolding, LINE_TERMINATORS, is_word_char};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Side;

/// Of the characters that no pattern tells apart, these are the easiest to read.
const PREFERRED: &[u8] = b"abcdefghijklmnopqrstuvwxyz0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-_ !#%\n";

pub(crate) fn cut(sides: [&Side; 2]) -> Vec<u32> {
    let nodes = || sides.into_iter().flat_map(|side| side.regex.nodes());
    let sets: FxHashSet<CharSet> = nodes().filter_map(tested_set).collect();
    let unicode = sides.map(|side| side.flags.mode().is_unicode());
    let limit = if unicode.contains(&true) { char::MAX.into() } else { 0xFFFF };
    let mut edges: Vec<u32> =
        sets.iter().flat_map(CharSet::ranges).flat_map(|range| [range.first, range.last + 1]).collect();
    edges.sort_unstable();
    edges.dedup();

    // A backreference tells any two characters apart, so each class then needs two.
    let backrefs: Vec<CaseFolding> = nodes()
        .filter_map(|node| if let Node::Backref(backref) = node { Some(backref.folding) } else { None })
        .collect();
    let wanted = 1 + usize::from(!backrefs.is_empty());
    let mut classes: FxHashMap<Vec<bool>, usize> = FxHashMap::default();
    let mut alphabet: Vec<u32> = Vec::new();
    for c in PREFERRED.iter().map(|&byte| byte.into()).chain(edges).filter(|&c| c <= limit) {
        let signature: Vec<bool> = sets.iter().map(|set| set.contains(c)).collect();
        let is_readable = signature.contains(&true);
        let members = classes.entry(signature).or_default();
        if *members < if is_readable { wanted } else { 1 } && !alphabet.contains(&c) {
            *members += 1;
            alphabet.push(c);
        }
    }
    let partners: Vec<u32> =
        backrefs.iter().flat_map(|folding| alphabet.iter().take(2).flat_map(|&c| folding.partners(c))).collect();
    // Only one of the two sides may take a pair for one character.
    for c in partners.into_iter().chain((unicode[0] != unicode[1]).then_some(0x1F600)) {
        if !alphabet.contains(&c) {
            alphabet.push(c);
        }
    }
    alphabet
}

fn tested_set(node: &Node) -> Option<CharSet> {
    match node {
        Node::Char(CharTest::One(c)) => Some([*c].into_iter().collect()),
        Node::Char(CharTest::Set(set)) => Some(CharSet::clone(set)),
        Node::Anchor(anchor) => match anchor.kind {
            Anchor::Start | Anchor::End => anchor.multiline.then(|| LINE_TERMINATORS.into_iter().collect()),
            _ => Some(anchor.folding.close((0..0x80).filter(|&c| is_word_char(c, anchor.folding)).collect())),
        },
        _ => None,
    }
}
