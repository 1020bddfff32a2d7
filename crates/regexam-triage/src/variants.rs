//! What can stand in the place of one part of a pattern.

use std::ops::Range;

use regexam_syntax::Text;

use crate::characters::{Sample, samples, spell};
use crate::outline::Part;
use crate::tag::STRINGS;
use crate::tag::Tag::*;

/// New text for a stretch of the pattern.
#[derive(Clone)]
pub(crate) struct Variant {
    pub span: Range<usize>,
    pub text: Text,
}

/// The same character in its other spellings. Some of them are invalid where it stands.
pub(crate) fn respellings(part: &Part, pattern: &[u16], is_unicode: bool) -> Vec<Variant> {
    // Without `u` or `v`, `\u{1}` means `u{1}`, so that is a respelling. In a group name it is still an escape.
    let as_letter = (!is_unicode && !part.tags.is_disjoint(Braced | BadBraced))
        .then(|| Variant { span: part.span.clone(), text: pattern[part.span.start + 1..part.span.end].into() });
    let is_sign = u8::try_from(part.value).is_ok_and(|byte| byte.is_ascii_punctuation());
    let spellings =
        [Hex, Unicode, Raw].into_iter().chain(is_sign.then_some(Identity)).chain(is_unicode.then_some(Braced));
    let others = spellings.filter(|&spelling| {
        part.is_character()
            && !part.tags.contains(spelling)
            && !(spelling == Unicode && part.tags.contains(EscapedPair))
    });
    let spelt =
        others.filter_map(|spelling| Some(Variant { span: part.span.clone(), text: spell(part.value, spelling)? }));
    as_letter.into_iter().chain(spelt).collect()
}

/// A set outside a class, wrapped in one: `[\d]` for `\d`. The meaning is the same.
pub(crate) fn in_a_class(part: &Part, pattern: &[u16]) -> Option<Variant> {
    let text = || [&[0x5B], &pattern[part.span.clone()], &[0x5D]].concat().into();
    part.tags.contains(Bare).then(|| Variant { span: part.span.clone(), text: text() })
}

/// The ways to do without the part, keeping what it holds where that makes sense.
pub(crate) fn removals(part: &Part, pattern: &[u16]) -> Vec<Variant> {
    let whole = |text: Text| Variant { span: part.span.clone(), text };
    let head = |text: &str| Variant { span: part.head.clone(), text: text.into() };
    if part.is_quantifier() || !part.tags.is_disjoint(Bar | Intersection | Subtraction | Range) {
        return vec![head("")];
    }
    if !part.tags.is_disjoint(STRINGS | Name) {
        return Vec::new();
    }
    let mut removals = Vec::new();
    if part.head != part.span && !part.tags.contains(Unclosed) {
        removals.extend(is_group(part).then(|| head("(?:")).filter(|_| !part.tags.contains(PlainGroup)));
        removals.push(whole(pattern[part.head.end..part.span.end - 1].into()));
    }
    removals.extend([whole(Text::new()), whole("a".into())]);
    removals
}

fn is_group(part: &Part) -> bool {
    let groups = Capture | NamedGroup | PlainGroup | Modifiers | OddGroup;
    !part.tags.is_disjoint(groups | Lookahead | NegativeLookahead | Lookbehind | NegativeLookbehind)
}

/// Other characters, spelt as this one is.
pub(crate) fn other_characters(part: &Part) -> Vec<Variant> {
    // Past U+FFFF, `\uHHHH` turns into a pair of escapes, which is another spelling.
    let is_pair = part.tags.contains(EscapedPair);
    let keeps_its_spelling =
        |sample: &Sample| part.tags.is_disjoint(Unicode | EscapedPair) || is_pair == (sample.value > 0xFFFF);
    let spelt = samples()
        .filter(|sample| part.is_character() && keeps_its_spelling(sample))
        .filter_map(|sample| spell(sample.value, part.spelling()));
    spelt.map(|text| Variant { span: part.span.clone(), text }).collect()
}

/// Other parts of the same kind: `+` for `*`, `(?!` for `(?=`, `\w` for `\d`.
pub(crate) fn siblings(part: &Part) -> Vec<Variant> {
    const SETS: &str = r"\d \D \s \S \w \W \p{Lu} \P{Lu} \p{Basic_Emoji} \p{Emoji_Keycap_Sequence}";
    let each = |span: &Range<usize>, texts: &str| -> Vec<Variant> {
        texts.split(' ').map(|text| Variant { span: span.clone(), text: text.into() }).collect()
    };
    let is_any = |tags| !part.tags.is_disjoint(tags);
    if part.is_quantifier() {
        let n = part.value.max(2);
        let greedy = format!("* + ? {{0}} {{1}} {{{n}}} {{{n},}} {{0,{n}}} {{1,{n}}}");
        let lazy = if part.tags.contains(Lazy) { format!("{}? ", greedy.replace(' ', "? ")) } else { String::new() };
        each(&part.head, &format!("{lazy}{greedy} |"))
    } else if is_group(part) {
        each(&part.head, "( (?<z> (?= (?! (?<= (?<! (?i: (?-i: (?m: (?s:")
    } else if is_any(Class | NegatedClass) {
        [each(&part.head, "[ [^"), each(&part.span, r"\w \W")].concat()
    } else if is_any(Start | End | Boundary | NonBoundary) {
        each(&part.span, r"^ $ \b \B")
    } else if is_any(Intersection | Subtraction) {
        each(&part.span, "&& --")
    } else if is_any(STRINGS) {
        each(&part.span, "a ab ")
    } else if is_any(Bar.into()) {
        each(&part.span, "? * +")
    } else if is_any(Backreference | Range | Name | Strings) || part.is_character() {
        Vec::new()
    } else {
        each(&part.span, &format!("{SETS} . [a-z] [^a-z]"))
    }
}
