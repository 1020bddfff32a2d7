//! The parts of a pattern, valid or not.
//!
//! The parser stops at the first error, and reads `\u{1}` without flag `u` as a `u` and a count.
//! A faulty engine may do neither, so the scanner takes every piece for what it looks like.

mod scan;

use std::ops::Range;

use crate::cursor::Cursor;
use crate::{Tag, Tags, Text};

/// A pattern's text, cut into tagged parts.
pub struct Outline<'p> {
    /// The text.
    pub pattern: &'p Text,
    /// Each part comes after those that it holds. A quantifier holds what it repeats.
    pub parts: Vec<Part>,
    pub(crate) is_unicode: bool,
}

/// One construct in a pattern.
#[derive(Clone, Debug)]
pub struct Part {
    /// What it is.
    pub tags: Tags,
    /// All its text.
    pub span: Range<usize>,
    /// Its own text, without what it holds: `(?=` of a lookahead, `*` of a repeat.
    pub head: Range<usize>,
    /// The index of the first part inside this one. The rest follow, up to this one.
    pub first: usize,
    /// Of a character, its code point. Of a quantifier, its largest number. Of `\1`, its group.
    pub value: u32,
}

impl Part {
    /// Whether it has any of `tags`.
    pub fn is(&self, tags: impl Into<Tags>) -> bool {
        !self.tags.is_disjoint(tags.into())
    }

    /// Whether it stands for one character.
    pub fn is_character(&self) -> bool {
        self.is(Tag::SPELLINGS)
    }
}

impl<'p> Outline<'p> {
    /// Scans a pattern. The flags need not be valid either.
    pub fn new(pattern: &'p Text, flags: &Text) -> Self {
        let parts = scan::scan(pattern, flags.has(b'v'));
        let mut outline = Self { pattern, parts, is_unicode: flags.has(b'u') || flags.has(b'v') };
        outline.link_references();
        outline
    }

    /// The text in `span`.
    pub fn text(&self, span: &Range<usize>) -> &'p [u16] {
        &self.pattern[span.clone()]
    }

    /// The pattern cut into escapes, numbers and single characters.
    pub fn tokens(&self) -> Vec<Range<usize>> {
        let (mut tokens, mut text) = (Vec::new(), Cursor { source: self.pattern, at: 0 });
        while !text.is_at_end() {
            let start = text.at;
            if text.eat("\\") {
                let escape = self.parts.iter().find(|part| part.head.start == start && part.head.len() > 1);
                text.at = escape.map_or(text.at, |part| part.head.end);
            } else if text.number().is_none() {
                text.next(true);
            }
            tokens.push(start..text.at);
        }
        tokens
    }

    /// Marks the groups that share a name, and the references to those and to their own group.
    fn link_references(&mut self) {
        let parts = &self.parts;
        let mut groups: Vec<&Part> = parts.iter().filter(|part| part.is(Tag::Capture | Tag::NamedGroup)).collect();
        groups.sort_by_key(|group| group.span.start);
        let mut marks = Vec::new();
        for (index, part) in parts.iter().enumerate().filter(|(_, it)| it.is(Tag::Backreference | Tag::NamedGroup)) {
            let meant: Vec<&Part> = match self.name_of(part) {
                Some(name) => groups.iter().copied().filter(|it| self.name_of(it).as_ref() == Some(&name)).collect(),
                None => groups.get((part.value as usize).wrapping_sub(1)).copied().into_iter().collect(),
            };
            if meant.len() > 1 {
                marks.push((index, Tag::SharedName));
            }
            if part.is(Tag::Backreference) && meant.iter().any(|group| group.span.contains(&part.span.start)) {
                marks.push((index, Tag::OwnGroup));
            }
        }
        for (index, tag) in marks {
            self.parts[index].tags |= tag;
        }
    }

    /// The name of a group or a reference, as code points, since a name may be spelt with escapes.
    fn name_of(&self, part: &Part) -> Option<Vec<u32>> {
        let inside = &self.parts[part.first..];
        let length = inside.iter().position(|inner| inner.is(Tag::Name))?;
        if part.is(Tag::Capture) || inside[length].span.start >= part.head.end {
            return None;
        }
        Some(inside[..length].iter().map(|character| character.value).collect())
    }
}
