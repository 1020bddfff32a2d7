//! A JavaScript string as UTF-8, for engines that count positions in bytes.

use crate::{Span, Text};

/// A text as UTF-8, which converts positions between UTF-16 units and bytes. Past the end, both count one by one.
pub struct Utf8 {
    text: String,
    /// The byte at which each unit's character starts, and then the length. Empty for ASCII, where the two agree.
    starts: Vec<usize>,
}

impl Utf8 {
    /// `None` if `units` has a lone surrogate.
    pub fn new(units: &[u16]) -> Option<Self> {
        let (text, mut starts) = (String::from_utf16(units).ok()?, Vec::new());
        if !text.is_ascii() {
            starts.extend(text.char_indices().flat_map(|(start, c)| std::iter::repeat_n(start, c.len_utf16())));
            starts.push(text.len());
        }
        Some(Self { text, starts })
    }

    /// The text.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The position in bytes of a position in units. One inside a surrogate pair goes to the pair's start.
    pub fn to_bytes(&self, unit: usize) -> usize {
        match self.starts.get(unit) {
            Some(&start) => start,
            None if self.starts.is_empty() => unit,
            None => (unit - (self.starts.len() - 1)).saturating_add(self.text.len()),
        }
    }

    /// The position in units of a position in bytes. `None` inside a character.
    pub fn to_units(&self, byte: usize) -> Option<usize> {
        if self.starts.is_empty() {
            Some(byte)
        } else if let Some(past_the_end) = byte.checked_sub(self.text.len()) {
            Some(past_the_end + (self.starts.len() - 1))
        } else {
            self.text.is_char_boundary(byte).then(|| self.starts.partition_point(|&start| start < byte))
        }
    }

    /// As [`Self::to_bytes`], for both ends.
    pub fn span_to_bytes(&self, span: Span) -> Span {
        Span::new(self.to_bytes(span.start), self.to_bytes(span.end))
    }
}

impl Text {
    /// The very same characters as a Rust string, or `None` if it has a lone surrogate. Give an engine this, and not
    /// `to_string()`, which is for people and escapes what is invisible.
    pub fn to_utf8(&self) -> Option<String> {
        String::from_utf16(self).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_convert_both_ways_and_past_the_end() {
        let text = Utf8::new(&Text::from("aé😀b")).unwrap();
        assert_eq!([0, 1, 2, 3, 4, 5, 6].map(|unit| text.to_bytes(unit)), [0, 1, 3, 3, 7, 8, 9]);
        let units = [0, 1, 2, 3, 5, 7, 8, 9].map(|byte| text.to_units(byte));
        assert_eq!(units, [Some(0), Some(1), None, Some(2), None, Some(4), Some(5), Some(6)]);
        assert_eq!(text.to_bytes(usize::MAX), usize::MAX);
        assert!(Utf8::new(&[0xD83D]).is_none());
    }
}
