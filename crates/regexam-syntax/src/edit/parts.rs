//! What can stand in the place of one part of an [`Outline`]. These edits work on invalid patterns too.

use std::ops::Range;

use super::{Splice, Style, spell};
use crate::Tag::{self, *};
use crate::{Outline, Part, Specimen, Tags, Text};

impl Outline<'_> {
    /// The same character in its other spellings. Some of them are invalid where it stands.
    pub fn respellings(&self, part: &Part) -> Vec<Splice> {
        if !part.is_character() {
            return Vec::new();
        }
        let mut texts: Vec<Text> = Vec::new();
        // Without `u` or `v`, `\u{1}` means `u{1}`, so that is a respelling. In a group name it is still an escape.
        if !self.is_unicode && part.is(Braced | BadBraced) {
            texts.push(self.text(&part.span)[1..].into());
        }
        for spelling in [Hex, Unicode, Raw, Identity, Braced] {
            let applies = match spelling {
                Unicode => !part.is(EscapedPair),
                Identity => part.is(Tag::PUNCTUATION),
                Braced => self.is_unicode,
                _ => true,
            };
            if applies && !part.is(spelling) {
                texts.extend(spell(part.value, spelling, Style::default()));
            }
        }
        each(&part.span, texts)
    }

    /// A set outside a class, wrapped in one: `[\d]` for `\d`. The meaning is the same.
    pub fn in_a_class(&self, part: &Part) -> Option<Splice> {
        part.is(Bare).then(|| Splice::new(&part.span, [&[0x5B], self.text(&part.span), &[0x5D]].concat()))
    }

    /// The ways to do without the part, keeping what it holds where that makes sense.
    pub fn removals(&self, part: &Part) -> Vec<Splice> {
        if part.is(Tag::BOUNDS | Tag::OPERATORS | Bar) {
            return vec![Splice::new(&part.head, "")];
        }
        if part.is(Tag::STRINGS | Name) {
            return Vec::new();
        }
        let mut removals = Vec::new();
        if part.head != part.span && !part.is(Unclosed) {
            if is_group(part) && !part.is(PlainGroup) {
                removals.push(Splice::new(&part.head, PlainGroup.source()));
            }
            removals.push(Splice::new(&part.span, &self.pattern[part.head.end..part.span.end - 1]));
        }
        removals.extend(each(&part.span, ["", "a"]));
        removals
    }

    /// The pattern with its characters renamed, those in group names too.
    pub fn renamed(&self, rename: impl Fn(u32) -> u32) -> Text {
        let mut splices = Vec::new();
        for part in self.parts.iter().filter(|part| part.is_character()) {
            let value = rename(part.value);
            if value != part.value {
                // Escaped, punctuation cannot turn into syntax.
                let spelling = if Tag::PUNCTUATION.contains(Tag::sort_of(value)) { Hex } else { Raw };
                splices.extend(each(&part.span, spell(value, spelling, Style::default())));
            }
        }
        Splice::apply_all(&splices, self.pattern)
    }
}

impl Part {
    /// A character of each sort, spelt as this one is.
    pub fn other_characters(&self) -> Vec<Splice> {
        let Some(spelling) = (self.tags & Tag::SPELLINGS).iter().next() else { return Vec::new() };
        let keeps_the_spelling = |&value: &u32| match spelling {
            Unicode => value <= 0xFFFF,
            EscapedPair => value > 0xFFFF,
            // From `\100` on, it would look like a backreference.
            Octal => value < 0o100,
            _ => true,
        };
        let style = Style { capitals: spelling == ControlLetter, digits: if spelling == Octal { 3 } else { 0 } };
        let values = Specimen::all().map(|specimen| specimen.value).filter(keeps_the_spelling);
        each(&self.span, values.filter_map(|value| spell(value, spelling, style)))
    }

    /// Other parts of the same kind: `+` for `*`, `(?!` for `(?=`, `\w` for `\d`.
    pub fn siblings(&self) -> Vec<Splice> {
        let Self { head, span, .. } = self;
        if self.is(Tag::BOUNDS) {
            let n = self.value.max(2);
            let greedy = format!("* + ? {{0}} {{1}} {{{n}}} {{{n},}} {{0,{n}}} {{1,{n}}}");
            let lazy = if self.is(Lazy) { format!("{}? ", greedy.replace(' ', "? ")) } else { String::new() };
            each(head, format!("{lazy}{greedy} |").split(' '))
        } else if is_group(self) {
            let modifiers = ["(?i:", "(?-i:", "(?m:", "(?s:"];
            each(head, ["(", "(?<z>"].into_iter().chain(sources(Tag::LOOKAROUNDS)).chain(modifiers))
        } else if self.is(Tag::CLASSES) {
            [each(head, sources(Tag::CLASSES)), each(span, sources(WordSet | NonWordSet))].concat()
        } else if self.is(Tag::ANCHORS) {
            each(span, sources(Tag::ANCHORS))
        } else if self.is(Tag::OPERATORS - Range) {
            each(span, sources(Tag::OPERATORS))
        } else if self.is(Tag::STRINGS) {
            each(span, ["a", "ab", ""])
        } else if self.is(Bar) {
            each(span, ["?", "*", "+"])
        } else if self.is(Tag::SETS | Tag::OTHER_PROPERTIES) {
            let mut sets: Vec<&str> = sources(Tag::SETS - Dot).collect();
            // Each escape is followed by its complement.
            sets.sort_by_key(|escape| escape.to_lowercase());
            sets.extend([
                r"\p{Lu}",
                r"\P{Lu}",
                r"\p{Basic_Emoji}",
                r"\p{Emoji_Keycap_Sequence}",
                ".",
                "[a-z]",
                "[^a-z]",
            ]);
            each(span, sets)
        } else {
            Vec::new()
        }
    }
}

fn is_group(part: &Part) -> bool {
    part.is(Tag::GROUPS | Tag::LOOKAROUNDS | OddGroup)
}

/// The texts of those of `tags` that have a fixed one.
fn sources(tags: Tags) -> impl Iterator<Item = &'static str> {
    tags.iter().map(Tag::source).filter(|source| !source.is_empty())
}

/// Each of `texts` in the place of `span`.
fn each(span: &Range<usize>, texts: impl IntoIterator<Item = impl Into<Text>>) -> Vec<Splice> {
    texts.into_iter().map(|text| Splice::new(span, text)).collect()
}
