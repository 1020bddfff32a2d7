//! The small edits of a regex. Most work on its text, so that an invalid pattern has them too.

use std::ops::Range;

use regexam_record::Case;
use regexam_syntax::edit::Splice;
use regexam_syntax::{Flag, Outline, Tag, Text};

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
    let mut edits: Vec<Edited> =
        flag_edits(case).iter().map(|case| Edited { source: Source::of(case), size: 0 }).collect();
    for (size, splice) in pattern_edits(case) {
        edits.push(Edited { source: Source { pattern: splice.apply(&case.pattern), flags: case.flags.clone() }, size });
    }
    edits.sort_by_key(|edit| edit.size);
    let mut seen = std::collections::BTreeSet::from([Source::of(case)]);
    edits.retain(|edit| seen.insert(edit.source.clone()));
    edits
}

/// The edits of the pattern, each with its size. Among those of equal size, the first that fits is reported.
fn pattern_edits(case: &Case) -> Vec<(usize, Splice)> {
    let outline = Outline::new(&case.pattern, &case.flags);
    let (tokens, mut edits) = (outline.tokens(), Vec::new());
    let anchored = (2, Splice::new(&(0..0), "^"));
    if tokens.len() > MAX_TOKENS {
        return vec![anchored];
    }
    // "`[a--A]` acts as `[a]`" is plainer than "acts as `[aA]`", so omitting a whole part goes first.
    if let Ok(parsed) = case.subject().parsed {
        let whole = 0..case.pattern.len();
        edits.extend(parsed.ast.root.omissions().iter().map(|root| (1, Splice::new(&whole, root.to_text()))));
    }
    let is_valid = case.subject().parsed.is_ok();
    for (index, token) in tokens.iter().enumerate() {
        let (&Range { start, end }, text) = (token, outline.text(token));
        // Edits that keep the token come first: `[a-]` as `[a\-]` says more than a deletion would.
        // A quantifier that works at all is seldom taken for a character.
        let is_a_quantifier = is_valid && outline.parts.iter().any(|it| it.is(Tag::BOUNDS) && it.head.contains(&start));
        edits.push((if is_a_quantifier { 3 } else { 1 }, Splice::new(&(start..start), "\\")));
        if text[0] == u16::from(b'\\') {
            edits.push((1, Splice::new(token, Text::from("(?:)").spliced(3..3, text))));
            edits.extend(token.clone().map(|unit| (1, Splice::new(&(unit..unit + 1), ""))));
            edits.push((2, Splice::new(&(start..end.min(start + 2)), "")));
        }
        if let Ok(count) = String::from_utf16_lossy(text).parse::<u128>() {
            edits.extend(COUNT_BITS.map(|bits| (2, Splice::new(token, (count % (1 << bits)).to_string().as_str()))));
        }
        for (more, last) in tokens[index..].iter().take(MAX_DELETED).enumerate() {
            edits.push((1 + more, Splice::new(&(start..last.end), "")));
        }
        if let Some(next) = tokens.get(index + 1) {
            edits.push((2, Splice::new(&(start..next.end), [outline.text(next), text].concat())));
        }
    }
    edits.push(anchored);
    for part in &outline.parts {
        if part.is(Tag::BOUNDS) {
            edits.push((2, Splice::new(&(part.head.end..part.head.end), "?")));
        }
        edits.extend(part.siblings().into_iter().map(|sibling| (2, sibling)));
    }
    edits
}

fn flag_edits(case: &Case) -> Vec<Case> {
    let legacy = case.with_flag(Flag::Unicode, false).with_flag(Flag::UnicodeSets, false);
    let mut edits =
        vec![legacy.with_flag(Flag::Unicode, true), legacy.clone(), legacy.with_flag(Flag::UnicodeSets, true)];
    for flag in [Flag::IgnoreCase, Flag::Multiline, Flag::DotAll, Flag::Sticky, Flag::Global] {
        edits.push(case.with_flag(flag, !case.has_flag(flag)));
    }
    if case.has_flag(Flag::Sticky) {
        edits.push(case.with_flag(Flag::Sticky, false).with_flag(Flag::Global, true));
    }
    edits
}
