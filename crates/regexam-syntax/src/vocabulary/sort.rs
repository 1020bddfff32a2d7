//! The sorts of character that the standard treats differently.

use super::Tag::{self, *};
use super::Tags;
use crate::text::is_lead;
use crate::unicode::CaseFolding;

impl Tag {
    /// The sort of a character: one of [`Tag::SORTS`].
    pub fn sort_of(value: u32) -> Self {
        let Some(c) = char::from_u32(value) else { return if is_lead(value) { Lead } else { Trail } };
        match c {
            'k' | 'K' | 's' | 'S' => KOrS,
            'a'..='z' => Lower,
            'A'..='Z' => Upper,
            '0'..='9' => Digit,
            ' ' => Space,
            '\n' | '\r' => Newline,
            '\0'..='\x7F' => Self::PUNCTUATION.iter().find(|mark| mark.source().starts_with(c)).unwrap_or(Control),
            '\u{2028}' | '\u{2029}' => WideNewline,
            _ if c.is_whitespace() || c == '\u{FEFF}' => WideSpace,
            _ => sort_by_case(c),
        }
    }

    /// The sorts with unusual case folding among the other cases of `value`: for `s`, the sort of `ſ`.
    pub fn odd_partners(value: u32) -> Tags {
        if value < 0x80 && Self::sort_of(value) != KOrS {
            return Tags::new();
        }
        CaseFolding::Simple.partners(value).map(Self::sort_of).collect::<Tags>() & Self::ODD_CASES
    }
}

/// One character of a sort.
#[derive(Clone, Copy)]
pub struct Specimen {
    /// The character.
    pub value: u32,
    /// Its other case, or itself if it has none.
    pub partner: u32,
}

impl Specimen {
    /// One of each sort.
    pub fn all() -> impl Iterator<Item = Self> {
        let cased = "zZkéĀ𐐨ςſ\u{212A}ᾀ\u{2126}".chars().zip("ZzKÉā𐐀Σskᾈω".chars());
        let cased = cased.map(|(value, partner)| Self { value: value.into(), partner: partner.into() });
        let plain = [0x37, 0x20, 0x0A, 0x01, 0x2028, 0x2003, 0xD7, 0x4E2D, 0xD83D, 0xDE00, 0x1F600];
        let punctuation = (0..0x80u8).filter(u8::is_ascii_punctuation).map(u32::from);
        cased.chain(plain.into_iter().chain(punctuation).map(|value| Self { value, partner: value }))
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_is_one_specimen_of_each_sort() {
        assert_eq!(Specimen::all().map(|specimen| Tag::sort_of(specimen.value)).collect::<Tags>(), Tag::SORTS);
        assert_eq!(Specimen::all().count(), Tag::SORTS.len());
        assert_eq!(
            ['&', '~', 'ı', 'İ', 'ß'].map(|c| Tag::sort_of(c.into())),
            [Ampersand, Tilde, UpperIsAscii, LowerIsAscii, LongUpper]
        );
    }
}
