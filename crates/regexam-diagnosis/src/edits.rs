//! The small edits of a regex. Most work on its text, so that an invalid pattern has them too.

use std::ops::Range;

use regexam_record::Case;
use regexam_syntax::ast::Node;
use regexam_syntax::text::{char_after, width};
use regexam_syntax::{Flag, Flags, Text, parse};

use crate::Source;

/// A pattern with more tokens has only its flags edited.
const MAX_TOKENS: usize = 48;
/// The most tokens that one edit deletes.
const MAX_DELETED: usize = 6;
/// The widths at which a count may wrap around.
const COUNT_BITS: [u32; 3] = [8, 16, 32];

/// An edited regex, valid or not.
pub(crate) struct Edited {
    pub source: Source,
    /// How much changed: 0 for the flags, else about the number of tokens.
    pub size: usize,
}

/// Every edit of `case`, the smallest first, and none twice.
pub(crate) fn edits(case: &Case) -> Vec<Edited> {
    let mut edits: Vec<Edited> = flag_edits(case).map(|case| Edited { source: Source::of(&case), size: 0 }).collect();
    let mut splice = |size, range: Range<usize>, text: &[u16]| {
        let source = Source { pattern: case.pattern.spliced(range, text), flags: case.flags.clone() };
        edits.push(Edited { source, size });
    };
    let tokens = Some(tokens(&case.pattern)).filter(|tokens| tokens.len() <= MAX_TOKENS).unwrap_or_default();
    // Among edits of equal size the first is reported, so deleting a part goes first: "`[a--A]` acts as `[a]`" is
    // plainer than "acts as `[aA]`".
    if let Ok(pattern) = Flags::parse(&case.flags).and_then(|flags| parse(&case.pattern, flags))
        && !tokens.is_empty()
    {
        without_a_part(&pattern.root).iter().for_each(|root| splice(1, 0..case.pattern.len(), &root.to_text()));
    }
    for (index, token) in tokens.iter().enumerate() {
        let text = &case.pattern[token.clone()];
        // Edits that keep the token come first: `[a-]` as `[a\-]` says more than a deletion would.
        splice(1, token.start..token.start, &Text::from("\\"));
        if text[0] == u16::from(b'\\') {
            splice(1, token.clone(), &[&Text::from("(?:"), text, &Text::from(")")].concat());
            token.clone().for_each(|unit| splice(1, unit..unit + 1, &[]));
            splice(2, token.start..token.end.min(token.start + 2), &[]);
        }
        replacements(&String::from_utf16_lossy(text))
            .iter()
            .for_each(|other| splice(2, token.clone(), &Text::from(other.as_str())));
        for (more, last) in tokens[index..].iter().take(MAX_DELETED).enumerate() {
            splice(1 + more, token.start..last.end, &[]);
        }
        if let Some(next) = tokens.get(index + 1) {
            splice(2, token.start..next.end, &[&case.pattern[next.clone()], text].concat());
        }
    }
    splice(2, 0..0, &Text::from("^"));
    edits.sort_by_key(|edit| edit.size);
    let mut seen = std::collections::BTreeSet::from([Source::of(case)]);
    edits.retain(|edit| seen.insert(edit.source.clone()));
    edits
}

fn flag_edits(case: &Case) -> impl Iterator<Item = Case> {
    let legacy = case.with_flag(Flag::Unicode, false).with_flag(Flag::UnicodeSets, false);
    let modes = [legacy.with_flag(Flag::Unicode, true), legacy.clone(), legacy.with_flag(Flag::UnicodeSets, true)];
    let toggled = [Flag::IgnoreCase, Flag::Multiline, Flag::DotAll, Flag::Sticky, Flag::Global]
        .map(|flag| case.with_flag(flag, !case.has_flag(flag)));
    let unstuck =
        case.has_flag(Flag::Sticky).then(|| case.with_flag(Flag::Sticky, false).with_flag(Flag::Global, true));
    modes.into_iter().chain(toggled).chain(unstuck)
}

/// Every copy of `node` that lacks one operand, alternative or term, at any depth. Later parts are dropped first.
fn without_a_part(node: &Node) -> Vec<Node> {
    let parts = if let Node::Class(class) = node { class.items.len() } else { node.children().len() };
    let mut smaller = Vec::new();
    for index in (0..parts).rev() {
        let mut node = node.clone();
        match &mut node {
            Node::Class(class) => _ = class.items.remove(index),
            Node::Sequence(parts) | Node::Alternation(parts) => _ = parts.remove(index),
            other => other.children_mut()[index] = Node::Empty,
        }
        smaller.push(node);
    }
    for (index, child) in node.children().iter().enumerate().rev() {
        smaller.extend(without_a_part(child).into_iter().map(|child| {
            let mut node = node.clone();
            node.children_mut()[index] = child;
            node
        }));
    }
    smaller
}

/// The tokens that `token` is easily taken for.
fn replacements(token: &str) -> Vec<String> {
    if let Ok(count) = token.parse::<u128>() {
        return COUNT_BITS.map(|bits| (count % (1 << bits)).to_string()).into();
    }
    let others: &[&str] = match token {
        "*" => &["+", "?", "*?"],
        "+" => &["*", "+?"],
        "?" => &["*", "??"],
        "}" => &["}?", ",}"],
        "[" => &["[^"],
        r"\b" | r"\d" | r"\s" | r"\w" => return vec![token.to_uppercase()],
        r"\B" | r"\D" | r"\S" | r"\W" => return vec![token.to_lowercase()],
        _ => &[],
    };
    others.iter().map(|&other| other.into()).collect()
}

/// Cuts a pattern into escapes, numbers and single characters.
fn tokens(pattern: &[u16]) -> Vec<Range<usize>> {
    let ascii = |at: usize| pattern.get(at).and_then(|&unit| u8::try_from(unit).ok());
    let run = |from: usize, most: usize, is_part: fn(&u8) -> bool| {
        from + (from..).take(most).take_while(|&at| ascii(at).as_ref().is_some_and(is_part)).count()
    };
    let past_char = |at: usize| at + char_after(pattern, at, true).map_or(0, width);
    let (mut tokens, mut start) = (Vec::new(), 0);
    while start < pattern.len() {
        let end = match [0, 1, 2].map(|offset| ascii(start + offset)) {
            [Some(b'\\'), Some(b'p' | b'P' | b'u'), Some(b'{')] => past_char(run(start, 64, |&byte| byte != b'}')),
            [Some(b'\\'), Some(b'u'), _] => run(start + 2, 4, u8::is_ascii_hexdigit),
            [Some(b'\\'), Some(b'x'), _] => run(start + 2, 2, u8::is_ascii_hexdigit),
            [Some(b'\\'), ..] => past_char(start + 1),
            [Some(b'0'..=b'9'), ..] => run(start, usize::MAX, u8::is_ascii_digit),
            _ => past_char(start),
        };
        tokens.push(start..end);
        start = end;
    }
    tokens
}
