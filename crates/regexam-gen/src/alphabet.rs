//! Tiny alphabets, so that the same characters recur in a pattern's parts and in its inputs.

use std::sync::LazyLock;

use regexam_syntax::Text;
use regexam_syntax::unicode::{CaseFolding, odd_case};

use crate::Choices;

/// The characters on either side of each edge of `\s`, and those mistaken for spaces.
const SPACES: &[u32] = &[
    0x08, 0x09, 0x0B, 0x0C, 0x0E, 0x1C, 0x1F, 0x20, 0x85, 0xA0, 0x1680, 0x180E, 0x2000, 0x200A, 0x200B, 0x202F, 0x205F,
    0x2060, 0x3000, 0xFEFF,
];
const LINE_BREAKS: &[u32] = &[0x0A, 0x0A, 0x0D, 0x2028, 0x2029, 0x85];
/// The last character of each encoding width and block, whose successor starts the next.
const WIDTH_EDGES: &[u32] = &[0x00, 0x7F, 0xFF, 0x7FF, 0x7FFF, 0xD7FF, 0xDBFF, 0xDFFF, 0xFFFD, 0xFFFF, 0x10FFFE];
const WORD_EDGES: &[u8] = b"/09:@AZ[_`az{";
const PUNCTUATION: &[u8] = b"^$\\.*+?()[]{}|/---&&!#%,:;<=>@`~\"'";
const ASTRAL: &[u32] = &[0x1F600, 0x1F600, 0x10000, 0x10400, 0x1D306, 0x20000, 0x10FFFF];

static CASED: LazyLock<Vec<u32>> = LazyLock::new(|| CaseFolding::Simple.cased().collect());

/// `c`, and all that any notion of case could take for it.
pub(crate) fn case_relatives(c: u32) -> Vec<u32> {
    let mapped = char::from_u32(c).into_iter().flat_map(|c| c.to_uppercase().take(1).chain(c.to_lowercase().take(1)));
    let mut relatives: Vec<u32> = CaseFolding::Simple.partners(c).chain(mapped.map(u32::from)).chain([c]).collect();
    relatives.sort_unstable();
    relatives.dedup();
    relatives
}

/// A family of characters that engines get wrong together.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Theme {
    Letters,
    AsciiCase,
    WordEdges,
    LineBreaks,
    Spaces,
    Punctuation,
    Controls,
    CasePair,
    OddCase,
    WidthEdges,
    Surrogates,
    HighBytes,
    Anything,
}

impl Theme {
    pub const ALL: &[Self] = &[
        Self::Letters,
        Self::AsciiCase,
        Self::WordEdges,
        Self::LineBreaks,
        Self::Spaces,
        Self::Punctuation,
        Self::Controls,
        Self::CasePair,
        Self::OddCase,
        Self::WidthEdges,
        Self::Surrogates,
        Self::HighBytes,
        Self::Anything,
    ];

    /// A few related characters.
    pub fn draw(self, choices: &mut Choices) -> Vec<u32> {
        let [a, b] = ['a', 'b'].map(u32::from);
        let letter = |choices: &mut Choices| a + choices.below(26) as u32;
        match self {
            Self::Letters if choices.percent(20) => vec![letter(choices), letter(choices), letter(choices)],
            Self::Letters => vec![a, b],
            Self::AsciiCase => [case_relatives(letter(choices)), vec![letter(choices)]].concat(),
            Self::WordEdges => vec![a, choices.pick(WORD_EDGES).into(), choices.pick(b"0123456789 -").into()],
            Self::LineBreaks => vec![a, choices.pick(LINE_BREAKS), choices.pick(&[b, 0x0A, 0x0D])],
            Self::Spaces => vec![a, choices.pick(SPACES), choices.pick(SPACES)],
            Self::Punctuation => vec![a, choices.pick(PUNCTUATION).into(), choices.pick(PUNCTUATION).into()],
            Self::Controls => vec![a, choices.below(0x20) as u32, choices.pick(&[0, 8, 9, 10, 11, 12, 13, 0x7F])],
            Self::CasePair => {
                // Favour low code points, for which engines have most of their special paths.
                let reach = choices.pick(&[120, 600, CASED.len()]);
                case_relatives(choices.pick(&CASED[..reach]))
            }
            Self::OddCase => {
                let reach = choices.pick(&[6, 12, odd_case().ranges().len()]);
                let range = choices.pick(&odd_case().ranges()[..reach]);
                let letterlike = choices.pick(&[0x17F, 0x212A, 0x2126, 0x212B, 0x1E9E]);
                let in_range = range.first + choices.below((range.last - range.first + 1) as usize) as u32;
                case_relatives(choices.pick(&[in_range, in_range, letterlike]))
            }
            Self::WidthEdges => {
                let edge = choices.pick(WIDTH_EDGES);
                vec![edge, edge + 1, a]
            }
            Self::Surrogates => {
                let astral = choices.pick(ASTRAL);
                let halves = Text::from_iter([astral]);
                vec![astral, a, astral, choices.pick(&halves).into(), choices.pick(&halves).into()]
            }
            // In Latin-1, these are the high bytes of a lead surrogate and of a trail.
            Self::HighBytes => vec![0xD8 + choices.below(4) as u32, 0xDC + choices.below(4) as u32, a],
            Self::Anything => {
                let bound = choices.pick(&[0x80, 0x100, 0x3000, 0x10000, 0x20000]);
                let c = choices.below(bound) as u32;
                // The same low byte, for engines that hash or truncate characters.
                vec![c, choices.pick(&[c + 1, c + 0x100, c & 0xFF, c & 0x7F, c + 0x10000]), a]
            }
        }
    }
}
