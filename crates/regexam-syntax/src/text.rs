//! JavaScript strings: sequences of UTF-16 units, which may hold lone surrogates.

use std::fmt::{self, Write};
use std::ops::{Deref, Range};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;

use crate::unicode;

/// A JavaScript string.
///
/// It displays with invisible characters and lone surrogates as `\uXXXX`, so it is safe to print. For the characters
/// themselves, use [`Text::to_utf8`] or its units.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Text(Vec<u16>);

/// A half-open range of UTF-16 units. In JSON it is `[start, end]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "[usize; 2]", into = "[usize; 2]")]
pub struct Span {
    /// The first unit.
    pub start: usize,
    /// One past the last unit.
    pub end: usize,
}

impl Span {
    /// The span from `start` up to `end`.
    pub const fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// The span as a range, for slicing.
    pub const fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self::new(range.start, range.end)
    }
}

impl From<[usize; 2]> for Span {
    fn from([start, end]: [usize; 2]) -> Self {
        Self::new(start, end)
    }
}

impl From<Span> for [usize; 2] {
    fn from(span: Span) -> Self {
        [span.start, span.end]
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.start, self.end)
    }
}

/// Whether `c` is the first half of a surrogate pair.
pub const fn is_lead(c: u32) -> bool {
    matches!(c, 0xD800..=0xDBFF)
}

/// Whether `c` is the second half of a surrogate pair.
pub const fn is_trail(c: u32) -> bool {
    matches!(c, 0xDC00..=0xDFFF)
}

/// The code point of a surrogate pair.
pub const fn combine(lead: u32, trail: u32) -> u32 {
    0x10000 + ((lead - 0xD800) << 10) + (trail - 0xDC00)
}

/// How many UTF-16 units `c` takes.
pub const fn width(c: u32) -> usize {
    if c > 0xFFFF { 2 } else { 1 }
}

/// The character that starts at `index`: a code point if `unicode`, else a unit.
#[inline]
pub fn char_after(units: &[u16], index: usize, unicode: bool) -> Option<u32> {
    let first = u32::from(*units.get(index)?);
    if unicode
        && is_lead(first)
        && let Some(&second) = units.get(index + 1)
        && is_trail(second.into())
    {
        return Some(combine(first, second.into()));
    }
    Some(first)
}

/// The character that ends at `index`: a code point if `unicode`, else a unit.
#[inline]
pub fn char_before(units: &[u16], index: usize, unicode: bool) -> Option<u32> {
    let last = u32::from(*units.get(index.checked_sub(1)?)?);
    if unicode && is_trail(last) && index >= 2 && is_lead(units[index - 2].into()) {
        return Some(combine(units[index - 2].into(), last));
    }
    Some(last)
}

/// Whether `index` falls between the halves of a surrogate pair.
pub fn splits_pair(units: &[u16], index: usize) -> bool {
    index > 0 && char_after(units, index - 1, true).is_some_and(|c| width(c) == 2)
}

/// The code points of `units`. A lone surrogate is its own code point.
pub fn code_points(units: &[u16]) -> impl Iterator<Item = u32> + '_ {
    char::decode_utf16(units.iter().copied())
        .map(|decoded| decoded.map_or_else(|lone| lone.unpaired_surrogate().into(), u32::from))
}

impl Text {
    /// The empty string.
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    /// Appends a code point, or a lone surrogate.
    pub fn push(&mut self, c: u32) {
        if let Some(offset) = c.checked_sub(0x10000) {
            self.0.push(0xD800 + (offset >> 10) as u16);
            self.0.push(0xDC00 + (offset & 0x3FF) as u16);
        } else {
            self.0.push(c as u16);
        }
    }

    /// Appends a Rust string.
    pub fn push_str(&mut self, text: &str) {
        self.0.extend(text.encode_utf16());
    }

    /// Appends UTF-16 units.
    pub fn push_units(&mut self, units: &[u16]) {
        self.0.extend_from_slice(units);
    }

    /// A copy with the units in `range` replaced.
    pub fn spliced(&self, range: Range<usize>, replacement: &[u16]) -> Self {
        Self([&self[..range.start], replacement, &self[range.end..]].concat())
    }

    /// Whether it holds this ASCII character.
    pub fn has(&self, ascii: u8) -> bool {
        self.contains(&ascii.into())
    }

    /// Whether every character shows as itself when printed.
    pub fn is_visible(&self) -> bool {
        code_points(self).all(|c| unicode::visible(c).is_some())
    }

    /// A string literal that is valid in both JSON and JavaScript, with invisible characters escaped.
    pub fn quoted(&self) -> String {
        let mut out = String::from('"');
        for c in code_points(self) {
            match char::from_u32(c) {
                Some('"') => out.push_str("\\\""),
                Some('\\') => out.push_str("\\\\"),
                Some('\n') => out.push_str("\\n"),
                Some('\r') => out.push_str("\\r"),
                Some('\t') => out.push_str("\\t"),
                _ => write_visibly(&mut out, c).expect("a String accepts every write"),
            }
        }
        out.push('"');
        out
    }
}

fn write_visibly(out: &mut impl Write, c: u32) -> fmt::Result {
    match unicode::visible(c) {
        Some(c) => out.write_char(c),
        None => Text::from_iter([c]).iter().try_for_each(|unit| write!(out, "\\u{unit:04x}")),
    }
}

impl Deref for Text {
    type Target = [u16];

    fn deref(&self) -> &[u16] {
        &self.0
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        Self(text.encode_utf16().collect())
    }
}

impl From<&[u16]> for Text {
    fn from(units: &[u16]) -> Self {
        Self(units.to_vec())
    }
}

impl From<Vec<u16>> for Text {
    fn from(units: Vec<u16>) -> Self {
        Self(units)
    }
}

impl FromIterator<u32> for Text {
    fn from_iter<I: IntoIterator<Item = u32>>(chars: I) -> Self {
        let chars = chars.into_iter();
        let mut text = Self(Vec::with_capacity(chars.size_hint().0));
        chars.for_each(|c| text.push(c));
        text
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        code_points(self).try_for_each(|c| write_visibly(f, c))
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.quoted())
    }
}

/// Only `serde_json` can serialize it: no Rust string holds a lone surrogate, so it goes out raw.
impl Serialize for Text {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.quoted()).map_err(ser::Error::custom)?.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_bytes(Wtf8Visitor)
    }
}

/// Asked for bytes, `serde_json` lets lone surrogates through, encoded as WTF-8.
struct Wtf8Visitor;

impl de::Visitor<'_> for Wtf8Visitor {
    type Value = Text;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Text, E> {
        Ok(text.into())
    }

    fn visit_bytes<E: de::Error>(self, mut bytes: &[u8]) -> Result<Text, E> {
        let mut text = Text(Vec::with_capacity(bytes.len()));
        while let Some(chunk) = bytes.utf8_chunks().next() {
            text.push_str(chunk.valid());
            bytes = match &bytes[chunk.valid().len()..] {
                [] => &[],
                [0xED, high @ 0xA0..=0xBF, low @ 0x80..=0xBF, rest @ ..] => {
                    text.push(0xD000 | u32::from(high & 0x3F) << 6 | u32::from(low & 0x3F));
                    rest
                }
                _ => return Err(E::custom("the string is not UTF-8")),
            };
        }
        Ok(text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lone_surrogates_survive_json() {
        let text = Text::from(vec![0xDC00, 0x61, 0xD83D, 0xDE00, 0x22, 0x2028, 0xD83D]);
        let json = serde_json::to_string(&text).unwrap();
        assert_eq!(json, r#""\udc00a😀\"\u2028\ud83d""#);
        assert_eq!(serde_json::from_str::<Text>(&json).unwrap(), text);
    }

    #[test]
    fn characters_are_units_or_code_points_in_both_directions() {
        let text = Text::from("a😀");
        assert_eq!(char_after(&text, 1, true), Some(0x1F600));
        assert_eq!(char_after(&text, 1, false), Some(0xD83D));
        assert_eq!(char_before(&text, 3, true), Some(0x1F600));
        assert_eq!(char_before(&text, 0, true), None);
        assert_eq!([0, 1, 2, 3].map(|i| splits_pair(&text, i)), [false, false, true, false]);
    }

    #[test]
    fn terminal_controls_and_look_alikes_are_escaped() {
        assert_eq!(Text::from("\u{1b}[\u{202e}é\u{212a}").to_string(), r"\u001b[\u202eé\u212a");
    }
}
