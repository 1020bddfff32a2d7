//! The sorts of character that the standard treats differently, and the ways to spell one.

use std::sync::LazyLock;

use regexam_syntax::Text;
use regexam_syntax::text::{is_lead, is_trail};
use regexam_syntax::unicode::CaseFolding;

use crate::tag::Tag::{self, *};
use crate::tag::{Tags, between};

pub(crate) static SPELLINGS: LazyLock<Tags> = LazyLock::new(|| between(Raw, LoneBackslash));
pub(crate) static SORTS: LazyLock<Tags> = LazyLock::new(|| between(Lower, Tilde));
/// The sorts with unusual case folding, each of which meets a particular step of the standard's Canonicalize.
pub(crate) static ODD_CASES: LazyLock<Tags> = LazyLock::new(|| between(ManyCases, FoldsUnderU));

/// One character of a sort, and its other case.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    pub value: u32,
    pub partner: u32,
}

/// A sample character of each sort.
pub(crate) fn samples() -> impl Iterator<Item = Sample> {
    let cased =
        ["zZ", "Zz", "kK", "éÉ", "Āā", "𐐨𐐀", "ςΣ", "ſs", "\u{212A}k", "ᾀᾈ", "\u{2126}ω"].into_iter().map(|pair| {
            let mut chars = pair.chars().map(u32::from);
            Sample { value: chars.next().unwrap_or_default(), partner: chars.next().unwrap_or_default() }
        });
    let plain = [0x37, 0x20, 0x0A, 0x01, 0x2028, 0x2003, 0xD7, 0x4E2D, 0xD83D, 0xDE00, 0x1F600];
    let punctuation = (0..0x80u8).filter(u8::is_ascii_punctuation).map(u32::from);
    cased.chain(plain.into_iter().chain(punctuation).map(|value| Sample { value, partner: value }))
}

pub(crate) fn sort(value: u32) -> Tag {
    static PUNCTUATION: LazyLock<Vec<Tag>> = LazyLock::new(|| between(Bang, Tilde).iter().collect());
    let Some(c) = char::from_u32(value) else { return if is_lead(value) { Lead } else { Trail } };
    match c {
        'k' | 'K' | 's' | 'S' => KOrS,
        'a'..='z' => Lower,
        'A'..='Z' => Upper,
        '0'..='9' => Digit,
        ' ' => Space,
        '\n' | '\r' => Newline,
        '!'..='~' => PUNCTUATION[(0..value as u8).filter(u8::is_ascii_punctuation).count()],
        '\0'..='\x7F' => Control,
        '\u{2028}' | '\u{2029}' => WideNewline,
        _ if c.is_whitespace() || c == '\u{FEFF}' => WideSpace,
        _ => sort_by_case(c),
    }
}

fn sort_by_case(c: char) -> Tag {
    let [simple, legacy] =
        [CaseFolding::Simple, CaseFolding::Uppercase].map(|folding| folding.partners(c.into()).count());
    match (u32::from(c), simple) {
        (0x10000.., 0) => Astral,
        (0x10000.., _) => CasedAstral,
        _ if c.to_uppercase().len() > 1 => LongUpper,
        _ if c.to_uppercase().all(|upper| upper.is_ascii()) => UpperIsAscii,
        _ if c.to_lowercase().any(|lower| lower.is_ascii()) => LowerIsAscii,
        _ if simple > 0 && legacy == 0 => FoldsUnderU,
        (_, 2..) => ManyCases,
        (..0x100, 1) => CasedLatin1,
        (_, 1) => CasedBmp,
        (..0x100, _) => Latin1,
        _ => Bmp,
    }
}

/// The sorts with unusual case folding among the other cases of `value`: for `s`, the sort of `ſ`.
pub(crate) fn odd_partners(value: u32) -> Tags {
    if value < 0x80 && sort(value) != KOrS {
        return Tags::new();
    }
    CaseFolding::Simple.partners(value).map(sort).collect::<Tags>() & *ODD_CASES
}

/// Whether some engine might take the two for cases of one letter.
pub(crate) fn are_relatives(one: u32, other: u32) -> bool {
    let upper = |c: u32| char::from_u32(c).map(|c| c.to_uppercase().collect::<String>());
    CaseFolding::Simple.partners(one).any(|partner| partner == other)
        || (one != other && upper(one).is_some() && upper(one) == upper(other))
}

/// `value` in the given spelling. `None` if that cannot express it, as `\xHH` cannot express U+0100.
pub(crate) fn spell(value: u32, spelling: Tag) -> Option<Text> {
    let raw = Text::from_iter([value]);
    let escape = match (spelling, value) {
        (Raw, _) => return Some(raw),
        (Identity, _) if !is_lead(value) && !is_trail(value) => return Some(Text::from_iter([0x5C, value])),
        (ControlEscape, 9..=13) => format!("\\{}", char::from(b"tnvfr"[value as usize - 9])),
        (ControlLetter, 1..=26) => format!("\\c{}", char::from(0x40 + value as u8)),
        (Octal, ..0x40) => format!("\\{value:03o}"),
        (Hex, ..0x100) => format!("\\x{value:02x}"),
        (Unicode | EscapedPair, _) => raw.iter().map(|unit| format!("\\u{unit:04x}")).collect(),
        (Braced, _) => format!("\\u{{{value:x}}}"),
        _ => return None,
    };
    Some(escape.as_str().into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_is_one_sample_of_each_sort() {
        assert_eq!(samples().map(|sample| sort(sample.value)).collect::<Tags>(), *SORTS);
        assert_eq!(samples().count(), SORTS.len());
        assert_eq!(
            ['&', '~', 'ı', 'İ', 'ß'].map(|c| sort(c.into())),
            [Ampersand, Tilde, UpperIsAscii, LowerIsAscii, LongUpper]
        );
    }
}
