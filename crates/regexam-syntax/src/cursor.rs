//! A position in a pattern's text. The parser and the scanner both read through it.

use crate::text::{char_after, combine, is_lead, is_trail, width};

/// The letters of `\t`, `\n`, `\v`, `\f` and `\r`, which stand for U+0009 and the four characters after it.
pub(crate) const CONTROL_LETTERS: &str = "tnvfr";

/// The character that `\` and `letter` stand for, if that is a control escape such as `\n`.
pub(crate) fn control_escape(letter: char) -> Option<u32> {
    CONTROL_LETTERS.find(letter).map(|index| 9 + index as u32)
}

#[derive(Clone, Copy)]
pub(crate) struct Cursor<'s> {
    pub source: &'s [u16],
    pub at: usize,
}

impl Cursor<'_> {
    pub fn is_at_end(&self) -> bool {
        self.at == self.source.len()
    }

    /// The unit `offset` ahead, if it is ASCII.
    #[inline]
    pub fn ascii(&self, offset: usize) -> Option<u8> {
        u8::try_from(*self.source.get(self.at + offset)?).ok().filter(u8::is_ascii)
    }

    /// Reads a code point if `unicode`, else a unit.
    #[inline]
    pub fn next(&mut self, unicode: bool) -> Option<u32> {
        char_after(self.source, self.at, unicode).inspect(|&c| self.at += width(c))
    }

    #[inline]
    pub fn sees(&self, text: &str) -> bool {
        text.bytes().enumerate().all(|(offset, byte)| self.ascii(offset) == Some(byte))
    }

    #[inline]
    pub fn eat(&mut self, text: &str) -> bool {
        let seen = self.sees(text);
        if seen {
            self.at += text.len();
        }
        seen
    }

    pub fn eat_while(&mut self, wanted: impl Fn(&u8) -> bool) -> String {
        let mut taken = String::new();
        while let Some(byte) = self.ascii(0).filter(&wanted) {
            taken.push(byte.into());
            self.at += 1;
        }
        taken
    }

    /// Reads a decimal number, which saturates.
    pub fn number(&mut self) -> Option<u32> {
        let digits = self.eat_while(u8::is_ascii_digit);
        if digits.is_empty() { None } else { Some(digits.parse().unwrap_or(u32::MAX)) }
    }

    /// Reads exactly `count` digits, or nothing.
    pub fn digits(&mut self, count: usize, radix: u32) -> Option<u32> {
        let mut value = 0;
        for offset in 0..count {
            value = value * radix + char::from(self.ascii(offset)?).to_digit(radix)?;
        }
        self.at += count;
        Some(value)
    }

    /// Reads the `\uHHHH` that makes a surrogate pair with `first`, or nothing. Gives the pair's code point.
    pub fn escaped_trail(&mut self, first: u32) -> Option<u32> {
        let mut ahead = *self;
        if !is_lead(first) || !ahead.eat("\\u") {
            return None;
        }
        let second = ahead.digits(4, 16).filter(|&second| is_trail(second))?;
        *self = ahead;
        Some(combine(first, second))
    }
}
