//! Unicode 17 data, as ECMAScript uses it, and how other versions differ.

mod case;
mod changes;
mod emoji;
mod property;
mod version;

use std::sync::LazyLock;

use icu_properties::props::{DefaultIgnorableCodePoint, GeneralCategory, GeneralCategoryGroup, IdContinue, IdStart};
use icu_properties::{CodePointMapData, CodePointSetData};

use crate::CharSet;

pub use case::CaseFolding;
pub use property::Property;
pub use version::{Tables, UnicodeVersion};

/// The major version of Unicode that the data follows.
pub const VERSION: u8 = 17;

/// The standard's LineTerminator.
pub const LINE_TERMINATORS: [u32; 4] = [0x0A, 0x0D, 0x2028, 0x2029];

/// Whether `c` is WhiteSpace or a LineTerminator, and so in `\s`.
pub fn is_space(c: u32) -> bool {
    matches!(c, 0x09 | 0x0B | 0x0C | 0xFEFF)
        || LINE_TERMINATORS.contains(&c)
        || CodePointMapData::<GeneralCategory>::new().get32(c) == GeneralCategory::SpaceSeparator
}

/// Whether `c` is in `\w`. Ignoring case under `u` or `v` adds the two that fold into ASCII.
#[inline]
pub const fn is_word_char(c: u32, folding: CaseFolding) -> bool {
    matches!(c, 0x30..=0x39 | 0x41..=0x5A | 0x5F | 0x61..=0x7A)
        || matches!((folding, c), (CaseFolding::Simple | CaseFolding::SimpleIn(_), 0x017F | 0x212A))
}

/// Characters outside ASCII that the two foldings treat differently, that have several partners,
/// or whose other case lies across the edge of ASCII or Latin-1.
pub fn odd_case() -> &'static CharSet {
    static ODD_CASE: LazyLock<CharSet> = LazyLock::new(|| {
        let odd = CaseFolding::Simple.cased().filter(|&c| {
            let simple: Vec<u32> = CaseFolding::Simple.partners(c).collect();
            (0x80..0x10000).contains(&c)
                && (simple.len() > 1
                    || (c < 0x100) != (simple[0] < 0x100)
                    || !CaseFolding::Uppercase.partners(c).eq(simple))
        });
        // The dotted and dotless i have no partner, but their case mappings lead into ASCII.
        odd.chain([0x130, 0x131]).collect()
    });
    &ODD_CASE
}

pub(crate) fn is_id_continue(c: u32) -> bool {
    CodePointSetData::new::<IdContinue>().contains32(c)
}

pub(crate) fn is_name_start(c: char) -> bool {
    matches!(c, '$' | '_') || CodePointSetData::new::<IdStart>().contains(c)
}

/// ZWJ and ZWNJ, which the standard also allows, are ID_Continue since Unicode 15.1.
pub(crate) fn is_name_part(c: char) -> bool {
    c == '$' || is_id_continue(c.into())
}

/// `c`, if a reader would see it and not take it for something else.
pub(crate) fn visible(c: u32) -> Option<char> {
    let c = char::from_u32(c)?;
    if c.is_ascii() {
        return (!c.is_ascii_control()).then_some(c);
    }
    let hidden = GeneralCategoryGroup::Other.union(GeneralCategoryGroup::Separator).union(GeneralCategoryGroup::Mark);
    // The Ohm, Kelvin and Angstrom signs are drawn as the letters that they fold to.
    let shows = !hidden.contains(CodePointMapData::<GeneralCategory>::new().get(c))
        && !CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(c)
        && !matches!(c, '\u{2126}' | '\u{212A}' | '\u{212B}');
    shows.then_some(c)
}
