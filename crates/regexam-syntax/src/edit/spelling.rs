//! Every way to write one character.

use crate::ast::{EscapeKind, Literal, Node, Spelling};
use crate::cursor::CONTROL_LETTERS;
use crate::{Tag, Text};

/// What a spelling leaves open.
#[derive(Clone, Copy, Default)]
pub struct Style {
    /// Whether hex digits and the letter of `\cJ` are capitals.
    pub capitals: bool,
    /// The least number of digits of an octal or a braced escape.
    pub digits: usize,
}

/// `value` in one of [`Tag::SPELLINGS`]. `None` if that cannot express it, as `\xHH` cannot express U+0100. Whether
/// the text is valid depends on where it is put.
pub fn spell(value: u32, spelling: Tag, Style { capitals, digits }: Style) -> Option<Text> {
    let hex = |n: u32, digits: usize| if capitals { format!("{n:0digits$X}") } else { format!("{n:0digits$x}") };
    let escape = match (spelling, value) {
        (Tag::Raw, _) => return Some(Text::from_iter([value])),
        (Tag::Identity, _) => format!("\\{}", char::from_u32(value)?),
        (Tag::ControlEscape, _) => format!("\\{}", CONTROL_LETTERS.chars().nth(value.checked_sub(9)? as usize)?),
        (Tag::ControlLetter, 1..=26) => format!("\\c{}", char::from(value as u8 + if capitals { 0x40 } else { 0x60 })),
        (Tag::Octal, ..0x100) => format!("\\{value:0digits$o}"),
        (Tag::Hex, ..0x100) => format!("\\x{}", hex(value, 2)),
        (Tag::Unicode | Tag::EscapedPair, _) => {
            Text::from_iter([value]).iter().map(|&unit| format!("\\u{}", hex(unit.into(), 4))).collect()
        }
        (Tag::Braced, _) => format!("\\u{{{}}}", hex(value, digits)),
        _ => return None,
    };
    Some(escape.as_str().into())
}

impl Literal {
    /// `value`, spelt as this is if that spelling can express it, and otherwise raw.
    pub(super) fn with_value(&self, value: u32) -> Self {
        let spelling = match (&self.spelling, spell(value, self.spelling.tag(), Style::default())) {
            (Spelling::Identity, _) => Spelling::Identity,
            (Spelling::Escape(EscapeKind::Control | EscapeKind::Nul, _), _) => Spelling::Raw,
            (Spelling::Escape(kind, _), Some(text)) => Spelling::Escape(*kind, text.to_string().into()),
            _ => Spelling::Raw,
        };
        Self { value, spelling }
    }
}

impl Node {
    /// A copy with its characters renamed. Each keeps its spelling if it can.
    #[must_use]
    pub fn renamed(&self, rename: impl Fn(u32) -> u32) -> Self {
        let mut copy = self.clone();
        copy.visit_literals_mut(&mut |literal| {
            let value = rename(literal.value);
            if value != literal.value {
                *literal = literal.with_value(value);
            }
        });
        copy
    }
}
