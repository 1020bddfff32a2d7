//! The parts of a pattern, valid or not.
//!
//! The real parser stops at the first error, and reads `\u{1}` without flag `u` as a `u` and a count.
//! A faulty engine may do neither, so this takes every piece for what it looks like.

use std::ops::Range;

use regexam_syntax::text::{char_after, combine, is_lead, is_trail, width};
use regexam_syntax::unicode::Property as UnicodeProperty;

use crate::characters::sort;
use crate::tag::Tag::{self, *};
use crate::tag::{BOUNDS, Tags};

#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub tags: Tags,
    pub span: Range<usize>,
    /// Its own text, without what it holds: `(?=` of a lookahead, `*` of a repeat.
    pub head: Range<usize>,
    /// The index of the first part inside this one. Parts are in post-order, so the rest follow, up to this one.
    pub first: usize,
    /// Of a character, its code point. Of a quantifier, its largest number.
    pub value: u32,
}

/// Each part comes after those that it holds. A quantifier holds what it repeats.
pub(crate) fn outline(pattern: &[u16], has_sets: bool) -> Vec<Part> {
    let mut reader = Reader { text: pattern, at: 0, has_sets, parts: Vec::new(), open: Vec::new() };
    while reader.at < pattern.len() {
        match reader.open.last().map(|part| part.tags) {
            Some(tags) if tags.contains(Strings) => reader.string(),
            Some(tags) if !tags.is_disjoint(Class | NegatedClass) => reader.class_item(),
            _ => reader.term(),
        }
    }
    while let Some(part) = reader.open.last_mut() {
        part.tags |= Unclosed;
        reader.close();
    }
    reader.link_references();
    reader.parts
}

struct Reader<'t> {
    text: &'t [u16],
    at: usize,
    has_sets: bool,
    parts: Vec<Part>,
    open: Vec<Part>,
}

impl Reader<'_> {
    fn byte(&self, offset: usize) -> Option<u8> {
        u8::try_from(*self.text.get(self.at + offset)?).ok()
    }

    fn sees(&self, text: &str) -> bool {
        text.bytes().enumerate().all(|(offset, byte)| self.byte(offset) == Some(byte))
    }

    fn eat(&mut self, text: &str) -> bool {
        let seen = self.sees(text);
        self.at += if seen { text.len() } else { 0 };
        seen
    }

    fn eat_while(&mut self, wanted: impl Fn(&u8) -> bool) -> String {
        let taken: String = (0..).map_while(|offset| self.byte(offset).filter(&wanted)).map(char::from).collect();
        self.at += taken.chars().count();
        taken
    }

    /// Runs `read`, and rewinds the reader if it gives `None`.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.at;
        read(self).or_else(|| {
            self.at = start;
            None
        })
    }

    fn part(&self, start: usize, tags: impl Into<Tags>) -> Part {
        Part { tags: tags.into(), span: start..self.at, head: start..self.at, first: self.parts.len(), value: 0 }
    }

    fn add(&mut self, start: usize, tags: impl Into<Tags>) {
        self.parts.push(self.part(start, tags));
    }

    fn begin(&mut self, start: usize, tags: impl Into<Tags>) {
        self.open.push(self.part(start, tags));
    }

    fn close(&mut self) {
        self.parts.extend(self.open.pop().map(|part| Part { span: part.span.start..self.at, ..part }));
    }

    /// The part that ends at `start`, in the same group or class.
    fn previous(&self, start: usize) -> Option<&Part> {
        let floor = self.open.last().map_or(0, |part| part.head.end);
        self.parts.last().filter(|part| part.span.end == start && part.span.start >= floor)
    }

    fn term(&mut self) {
        let start = self.at;
        let signs = [("|", Bar), ("^", Start), ("$", End), (".", Dot), ("\\b", Boundary), ("\\B", NonBoundary)];
        if let Some((_, tag)) = signs.into_iter().find(|(sign, _)| self.eat(sign)) {
            self.add(start, tag);
        } else if let Some(mut repeat) = self.attempt(Self::quantifier) {
            if let Some(body) = self.previous(start).filter(|body| !body.tags.contains(Bar)) {
                (repeat.first, repeat.span.start) = (body.first, body.span.start);
            }
            self.parts.push(repeat);
        } else if self.eat("(") {
            self.group(start);
        } else if !self.open.is_empty() && self.eat(")") {
            self.close();
        } else if self.eat("[") {
            self.class(start);
        } else if self.sees("\\") && matches!(self.byte(1), Some(b'1'..=b'9')) {
            self.at += 1;
            let value = self.eat_while(u8::is_ascii_digit).parse().unwrap_or(u32::MAX);
            self.parts.push(Part { value, ..self.part(start, Backreference) });
        } else if let Some(first) = self.attempt(|reader| reader.eat("\\k").then(|| reader.name())?) {
            self.parts.push(Part { first, ..self.part(start, Backreference) });
        } else {
            self.atom();
            self.parts.last_mut().into_iter().filter(|part| !part.is_character()).for_each(|set| set.tags |= Bare);
        }
    }

    fn quantifier(&mut self) -> Option<Part> {
        let start = self.at;
        let signs = [("*", Star), ("+", Plus), ("?", Optional)];
        let (bounds, value) = match signs.into_iter().find(|(sign, _)| self.eat(sign)) {
            Some((_, tag)) => (tag, 0),
            None => {
                let count = |reader: &mut Self| {
                    let digits = reader.eat_while(u8::is_ascii_digit);
                    (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX))
                };
                let min = self.eat("{").then(|| count(self))??;
                let max = self.eat(",").then(|| count(self));
                self.eat("}").then_some(match (min, max) {
                    (0, None | Some(Some(0))) => (Never, 0),
                    (1, None) => (Once, 1),
                    (_, None) => (Exactly, min),
                    (_, Some(None)) => (AtLeast, min),
                    (_, Some(Some(max))) => (Between, max.max(min)),
                })?
            }
        };
        let mut tags = if self.eat("?") { bounds | Lazy } else { bounds.into() };
        tags.extend(
            [(10, LargeCount), (i32::MAX as u32, HugeCount)].iter().filter(|size| value >= size.0).map(|size| size.1),
        );
        let is_padded = |units: &[u16]| matches!(*units, [0x7B | 0x2C, 0x30, 0x30..=0x39]);
        tags.extend(self.text[start..self.at].windows(3).any(is_padded).then_some(Padded));
        Some(Part { value, ..self.part(start, tags) })
    }

    fn group(&mut self, start: usize) {
        let heads = [
            ("?:", PlainGroup),
            ("?=", Lookahead),
            ("?!", NegativeLookahead),
            ("?<=", Lookbehind),
            ("?<!", NegativeLookbehind),
        ];
        if let Some((_, tag)) = heads.into_iter().find(|(head, _)| self.eat(head)) {
            self.begin(start, tag);
        } else if !self.eat("?") {
            self.begin(start, Capture);
        } else if let Some(first) = self.attempt(Self::name) {
            self.open.push(Part { first, ..self.part(start, NamedGroup) });
        } else {
            let letters = self.attempt(|reader| {
                Some(reader.eat_while(|byte| byte.is_ascii_alphabetic() || *byte == b'-')).filter(|_| reader.eat(":"))
            });
            let tag = |letter| {
                [('i', FlagI), ('m', FlagM), ('s', FlagS), ('-', Removing)].into_iter().find(|it| it.0 == letter)
            };
            let modifiers = letters.map(|letters| letters.chars().filter_map(tag).map(|it| it.1).collect::<Tags>());
            self.begin(start, modifiers.map_or(OddGroup.into(), |tags| tags | Modifiers));
        }
    }

    /// Reads `<name>`, and gives the index of its first part.
    fn name(&mut self) -> Option<usize> {
        self.eat("<").then_some(())?;
        let is_end = |&unit: &u16| b">)(|".map(u16::from).contains(&unit);
        let length = self.text[self.at..].iter().position(is_end).unwrap_or(self.text.len() - self.at);
        // The name may lack its `>`: a faulty engine may accept an escaped `>` as the end.
        let is_closed = self.byte(length) == Some(b'>');
        // An unclosed name ends where the pattern plainly resumes: at one of `[.*+?`, or an escape other than `\u`.
        let goes_on = |&at: &usize| match self.byte(at) {
            Some(b'\\') => self.byte(at + 1) != Some(b'u'),
            byte => byte.is_some_and(|byte| b"[.*+?".contains(&byte)),
        };
        let length = if is_closed { length } else { (0..length).find(goes_on).unwrap_or(length) };
        let (first, start, end) = (self.parts.len(), self.at, self.at + length);
        while self.at < end {
            self.character();
        }
        self.parts.push(Part { first, ..self.part(start, if is_closed { Name.into() } else { Name | Unclosed }) });
        self.eat(">");
        Some(first)
    }

    fn class(&mut self, start: usize) {
        let tag = if self.eat("^") { NegatedClass } else { Class };
        self.begin(start, tag);
    }

    fn class_item(&mut self) {
        let start = self.at;
        let operators = [("&&", Intersection), ("--", Subtraction)];
        if self.eat("]") {
            self.close();
        } else if let Some((_, tag)) = operators.into_iter().find(|(sign, _)| self.has_sets && self.eat(sign)) {
            self.add(start, tag);
        } else if self.has_sets && self.eat("[") {
            self.class(start);
        } else if self.has_sets && self.eat("\\q{") {
            self.begin(start, Strings);
        } else if let Some(low) =
            self.previous(start).filter(|low| low.tags.is_disjoint(Range | Intersection | Subtraction))
            && self.sees("-")
            && !matches!(self.text.get(start + 1), None | Some(0x5D))
        {
            let (first, begin) = (low.first, low.span.start);
            self.at += 1;
            self.atom();
            self.parts.push(Part { first, head: start..start + 1, ..self.part(begin, Range) });
        } else {
            self.atom();
        }
    }

    /// One alternative of `\q{…}`.
    fn string(&mut self) {
        let (first, start) = (self.parts.len(), self.at);
        while self.at < self.text.len() && !self.sees("|") && !self.sees("}") {
            self.atom();
        }
        let tag = [EmptyString, OneCharString, LongString][(self.parts.len() - first).min(2)];
        self.parts.push(Part { first, ..self.part(start, tag) });
        if !self.eat("|") && self.eat("}") {
            self.close();
        }
    }

    /// A character, or an escape that stands for a set.
    fn atom(&mut self) {
        let start = self.at;
        let sets = [
            ("\\d", DigitSet),
            ("\\D", NonDigitSet),
            ("\\s", SpaceSet),
            ("\\S", NonSpaceSet),
            ("\\w", WordSet),
            ("\\W", NonWordSet),
        ];
        match sets.into_iter().find(|(sign, _)| self.eat(sign)).map(|it| it.1).or_else(|| self.attempt(Self::property))
        {
            // A property of strings holds strings, as `\q{…}` does.
            Some(StringProperty) => {
                self.add(start, LongString);
                self.parts.push(Part { first: self.parts.len() - 1, ..self.part(start, StringProperty) });
            }
            Some(tag) => self.add(start, tag),
            None => self.character(),
        }
    }

    fn property(&mut self) -> Option<Tag> {
        let negated = self.eat("\\P{");
        (negated || self.eat("\\p{")).then_some(())?;
        let name = self.eat_while(|byte| byte.is_ascii_alphanumeric() || b"_=- ".contains(byte));
        self.eat("}").then_some(match (UnicodeProperty::named(&name).map(UnicodeProperty::has_strings), negated) {
            (None, _) => UnknownProperty,
            (Some(false), false) => Property,
            (Some(false), true) => NegatedProperty,
            (Some(true), false) => StringProperty,
            (Some(true), true) => NegatedStringProperty,
        })
    }

    fn next(&mut self) -> Option<u32> {
        char_after(self.text, self.at, true).inspect(|&c| self.at += width(c))
    }

    fn character(&mut self) {
        let start = self.at;
        let (spelling, value) = match self.next().unwrap_or_default() {
            0x5C => self.next().map_or((LoneBackslash, 0x5C), |letter| self.escape(letter)),
            value => (Raw, value),
        };
        self.parts.push(Part { value, ..self.part(start, spelling | sort(value)) });
    }

    fn escape(&mut self, letter: u32) -> (Tag, u32) {
        match char::from_u32(letter).unwrap_or_default() {
            c @ ('t' | 'n' | 'v' | 'f' | 'r') => (ControlEscape, 9 + "tnvfr".find(c).unwrap_or(0) as u32),
            'b' => (Backspace, 8),
            'c' => match self.byte(0).filter(|byte| byte.is_ascii_alphanumeric() || *byte == b'_') {
                Some(byte) => {
                    self.at += 1;
                    (ControlLetter, u32::from(byte % 32))
                }
                None => (LoneC, letter),
            },
            '0'..='7' => {
                self.at -= 1;
                (Octal, [3, 2, 1].into_iter().find_map(|count| self.digits(count, 8)).unwrap_or(0))
            }
            'x' => self.digits(2, 16).map_or((LoneX, letter), |value| (Hex, value)),
            'u' => self.attempt(Self::unicode_escape).unwrap_or((LoneU, letter)),
            'k' => (LoneK, 0x61),
            'p' | 'P' => (LoneP, 0x61),
            'q' => (LoneQ, letter),
            _ => (Identity, letter),
        }
    }

    fn digits(&mut self, count: usize, radix: u32) -> Option<u32> {
        let digit = |offset| char::from(self.byte(offset)?).to_digit(radix);
        (0..count).try_fold(0, |value, offset| Some(value * radix + digit(offset)?)).inspect(|_| self.at += count)
    }

    fn unicode_escape(&mut self) -> Option<(Tag, u32)> {
        if self.eat("{") {
            let inside = self.eat_while(|byte| byte.is_ascii_alphanumeric() || b"+-_ ".contains(byte));
            let value = u32::from_str_radix(&inside, 16).ok().filter(|&c| c <= 0x10FFFF && !inside.starts_with('+'));
            return self.eat("}").then_some(value.map_or((BadBraced, 0x61), |value| (Braced, value)));
        }
        let first = self.digits(4, 16)?;
        let trail = self.attempt(|reader| {
            (is_lead(first) && reader.eat("\\u")).then(|| reader.digits(4, 16))?.filter(|&second| is_trail(second))
        });
        Some(trail.map_or((Unicode, first), |trail| (EscapedPair, combine(first, trail))))
    }

    /// Marks the groups that share a name, and the references to those and to their own group.
    fn link_references(&mut self) {
        if !self.parts.iter().any(|part| !part.tags.is_disjoint(Backreference | NamedGroup)) {
            return;
        }
        // Compare names by code points, since a name may be spelt with escapes.
        let parts = self.parts.clone();
        let name = |part: &Part| {
            let at = parts[part.first..].iter().position(|inner| inner.tags.contains(Name))? + part.first;
            let characters = parts[parts[at].first..at].iter().map(|character| character.value);
            (parts[at].span.start < part.head.end && !part.tags.contains(Capture))
                .then(|| characters.collect::<Vec<_>>())
        };
        let mut groups: Vec<Part> =
            self.parts.iter().filter(|part| !part.tags.is_disjoint(Capture | NamedGroup)).cloned().collect();
        groups.sort_by_key(|group| group.span.start);
        for part in self.parts.iter_mut().filter(|part| !part.tags.is_disjoint(Backreference | NamedGroup)) {
            let meant: Vec<&Part> = match name(part) {
                Some(own) => groups.iter().filter(|group| name(group).as_ref() == Some(&own)).collect(),
                None => groups.get((part.value as usize).wrapping_sub(1)).into_iter().collect(),
            };
            if meant.len() > 1 {
                part.tags |= SharedName;
            }
            if part.tags.contains(Backreference) && meant.iter().any(|group| group.span.contains(&part.span.start)) {
                part.tags |= OwnGroup;
            }
        }
    }
}

impl Part {
    pub fn is_character(&self) -> bool {
        !self.tags.is_disjoint(*crate::characters::SPELLINGS)
    }

    pub fn is_quantifier(&self) -> bool {
        !self.tags.is_disjoint(BOUNDS)
    }

    /// How the part is spelt, if it is a character.
    pub fn spelling(&self) -> Tag {
        self.tags.iter().next().unwrap_or(Raw)
    }
}

#[cfg(test)]
mod tests {
    use regexam_gen::{Choices, Config, Generator};
    use regexam_syntax::Text;

    use super::*;

    /// Each part's tags, with those that it holds in brackets.
    fn shown(pattern: &str) -> String {
        let mut done: Vec<(usize, String)> = Vec::new();
        for (index, part) in outline(&Text::from(pattern), true).into_iter().enumerate() {
            let inside = done.split_off(done.partition_point(|(at, _)| *at < part.first));
            let mut text = part.tags.iter().map(|tag| format!("{tag:?}")).collect::<Vec<_>>().join("+");
            if !inside.is_empty() {
                text += &format!("[{}]", inside.into_iter().map(|it| it.1).collect::<Vec<_>>().join(" "));
            }
            done.push((index, text));
        }
        done.into_iter().map(|it| it.1).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn valid_and_invalid_patterns_have_the_parts_that_they_seem_to() {
        for (pattern, parts) in [
            (r"(a*?\1)|", "Capture[Star+Lazy[Raw+Lower] Backreference+OwnGroup] Bar"),
            (
                r"[^\b-\u{26}&&\q{|ab}",
                "NegatedClass+Unclosed[Range[Backspace+Control Braced+Ampersand] Intersection Strings[EmptyString LongString[Raw+Lower Raw+Lower]]]",
            ),
            (r"\k<\w", "Backreference[Name+Unclosed] WordSet+Bare"),
            ("a{0,01}", "Between+Padded[Raw+Lower]"),
            (r"\b{10,})\u", "AtLeast+LargeCount[Boundary] Raw+RightParen LoneU+Lower"),
            (r"(?<n>)(?<\u006e>)", "NamedGroup+SharedName[Name[Raw+Lower]] NamedGroup+SharedName[Name[Unicode+Lower]]"),
            (r"(?<\ud83d\ude00>)(?-i:*)", "NamedGroup[Name[EscapedPair+Astral]] Modifiers+Removing+FlagI[Star]"),
        ] {
            assert_eq!(shown(pattern), parts);
        }
    }

    #[test]
    fn a_part_holds_only_what_lies_within_its_span() {
        let config = Config::default();
        let mut generator = Generator::new(&config, Choices::from_seed(1, 0));
        for subject in (0..5000).map(|_| generator.subject()) {
            let cut = middle_half(&subject.pattern);
            for pattern in [&subject.pattern[..], cut] {
                let parts = outline(pattern, subject.flags.has(b'v'));
                for (index, part) in parts.iter().enumerate() {
                    let is_within = |span: &Range<usize>| part.span.start <= span.start && span.end <= part.span.end;
                    assert!(part.span.end <= pattern.len() && is_within(&part.head), "{}", subject.pattern);
                    assert!(parts[part.first..index].iter().all(|inner| is_within(&inner.span)), "{}", subject.pattern);
                }
            }
        }
    }

    fn middle_half(pattern: &[u16]) -> &[u16] {
        &pattern[pattern.len() / 4..pattern.len() * 3 / 4]
    }
}
