//! Cuts a pattern into parts. A construct with a fixed text needs no code here: its row among the tags is enough.

use super::Part;
use crate::Tag::{self, *};
use crate::ast::{ClassEscape, ClassEscapeKind};
use crate::cursor::{Cursor, control_escape};
use crate::{Flag, Tags, unicode};

const LARGE_COUNT: u32 = 10;
const HUGE_COUNT: u32 = i32::MAX as u32;

/// The parts of `pattern`, each after those that it holds. `has_sets` is flag `v`.
pub(super) fn scan(pattern: &[u16], has_sets: bool) -> Vec<Part> {
    let text = Cursor { source: pattern, at: 0 };
    let mut scanner = Scanner { text, has_sets, parts: Vec::new(), open: Vec::new() };
    while !scanner.text.is_at_end() {
        match scanner.open.last() {
            Some(part) if part.is(Strings) => scanner.string(),
            Some(part) if part.is(Tag::CLASSES) => scanner.class_item(),
            _ => scanner.term(),
        }
    }
    while let Some(part) = scanner.open.last_mut() {
        part.tags |= Unclosed;
        scanner.close();
    }
    scanner.parts
}

struct Scanner<'t> {
    text: Cursor<'t>,
    has_sets: bool,
    parts: Vec<Part>,
    /// The groups, classes and string lists that are not closed yet, the innermost last.
    open: Vec<Part>,
}

impl Scanner<'_> {
    /// Reads the longest fixed text among those of `tags`.
    fn eat_tag(&mut self, tags: Tags) -> Option<Tag> {
        let seen = tags.iter().filter(|tag| !tag.source().is_empty() && self.text.sees(tag.source()));
        let longest = seen.max_by_key(|tag| tag.source().len())?;
        self.text.at += longest.source().len();
        Some(longest)
    }

    /// Runs `read`, and rewinds if it gives `None`.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let before = self.text;
        let result = read(self);
        if result.is_none() {
            self.text = before;
        }
        result
    }

    /// A part that ends here, and holds nothing.
    fn part(&self, start: usize, tags: impl Into<Tags>) -> Part {
        let span = start..self.text.at;
        Part { tags: tags.into(), head: span.clone(), span, first: self.parts.len(), value: 0 }
    }

    fn add(&mut self, start: usize, tags: impl Into<Tags>) {
        self.parts.push(self.part(start, tags));
    }

    fn begin(&mut self, start: usize, tags: impl Into<Tags>) {
        self.open.push(self.part(start, tags));
    }

    fn close(&mut self) {
        if let Some(part) = self.open.pop() {
            self.parts.push(Part { span: part.span.start..self.text.at, ..part });
        }
    }

    /// The part that ends at `start`, in the same group or class.
    fn previous(&self, start: usize) -> Option<&Part> {
        let floor = self.open.last().map_or(0, |part| part.head.end);
        self.parts.last().filter(|part| part.span.end == start && part.span.start >= floor)
    }

    fn term(&mut self) {
        let start = self.text.at;
        if let Some(tag) = self.eat_tag(Tag::ANCHORS | Bar | Dot) {
            self.add(start, tag);
        } else if let Some(mut repeat) = self.attempt(Self::quantifier) {
            if let Some(body) = self.previous(start).filter(|body| !body.is(Bar)) {
                (repeat.first, repeat.span.start) = (body.first, body.span.start);
            }
            self.parts.push(repeat);
        } else if let Some(tag) = self.eat_tag(Tag::GROUPS | Tag::LOOKAROUNDS | Tag::CLASSES) {
            self.begin(start, tag);
        } else if self.text.eat("(") {
            self.other_group(start);
        } else if !self.open.is_empty() && self.text.eat(")") {
            self.close();
        } else if let Some(reference) = self.attempt(Self::backreference) {
            self.parts.push(reference);
        } else {
            self.atom();
            if let Some(set) = self.parts.last_mut().filter(|part| !part.is_character()) {
                set.tags |= Bare;
            }
        }
    }

    fn backreference(&mut self) -> Option<Part> {
        let start = self.text.at;
        if self.text.eat("\\k") {
            let first = self.name()?;
            Some(Part { first, ..self.part(start, Backreference) })
        } else if self.text.eat("\\") && !self.text.sees("0") {
            let value = self.text.number()?;
            Some(Part { value, ..self.part(start, Backreference) })
        } else {
            None
        }
    }

    fn quantifier(&mut self) -> Option<Part> {
        let start = self.text.at;
        let (bounds, value) = match self.eat_tag(Tag::BOUNDS) {
            Some(tag) => (tag, 0),
            None => self.counts()?,
        };
        let is_lazy = self.text.eat("?");
        let mut own = self.text.source[start..self.text.at].windows(3);
        let is_padded = own.any(|units| matches!(*units, [0x7B | 0x2C, 0x30, 0x30..=0x39]));
        let qualifiers = [
            (is_lazy, Lazy),
            (value >= LARGE_COUNT, LargeCount),
            (value >= HUGE_COUNT, HugeCount),
            (is_padded, Padded),
        ];
        let tags: Tags = qualifiers.into_iter().filter(|(holds, _)| *holds).map(|(_, tag)| tag).collect();
        Some(Part { value, ..self.part(start, tags | bounds) })
    }

    /// Reads `{n}`, `{n,}` or `{n,m}`. Gives its tag and its largest number.
    fn counts(&mut self) -> Option<(Tag, u32)> {
        if !self.text.eat("{") {
            return None;
        }
        let min = self.text.number()?;
        let has_comma = self.text.eat(",");
        let counts = match (min, has_comma, self.text.number()) {
            (0, false, _) | (0, true, Some(0)) => (Never, 0),
            (1, false, _) => (Once, 1),
            (_, false, _) => (Exactly, min),
            (_, true, None) => (AtLeast, min),
            (_, true, Some(max)) => (Between, max.max(min)),
        };
        self.text.eat("}").then_some(counts)
    }

    /// What follows the `(` of a group whose opening has no fixed text.
    fn other_group(&mut self, start: usize) {
        if !self.text.eat("?") {
            self.begin(start, Capture);
        } else if let Some(first) = self.name() {
            self.open.push(Part { first, ..self.part(start, NamedGroup) });
        } else {
            let tags = self.attempt(Self::modifiers).unwrap_or(OddGroup.into());
            self.begin(start, tags);
        }
    }

    fn modifiers(&mut self) -> Option<Tags> {
        let letters = self.text.eat_while(|byte| byte.is_ascii_alphabetic() || *byte == b'-');
        let flags: Tags =
            letters.chars().filter_map(|letter| Flag::from_letter(letter.into())).map(Flag::tag).collect();
        let mut tags = (flags & Tag::MODIFIERS) | Modifiers;
        if letters.contains('-') {
            tags |= Removing;
        }
        self.text.eat(":").then_some(tags)
    }

    /// Reads `<name>`, and gives the index of its first part.
    fn name(&mut self) -> Option<usize> {
        if !self.text.eat("<") {
            return None;
        }
        let (first, start) = (self.parts.len(), self.text.at);
        let is_among = |offset, bytes: &[u8]| self.text.ascii(offset).is_some_and(|byte| bytes.contains(&byte));
        let rest = self.text.source.len() - start;
        let mut length = (0..rest).find(|&offset| is_among(offset, b">)(|")).unwrap_or(rest);
        // The name may lack its `>`: a faulty engine may accept an escaped `>` as the end.
        let is_closed = is_among(length, b">");
        if !is_closed {
            // It then ends where the pattern plainly resumes: at one of `[.*+?`, or an escape other than `\u`.
            let resumes = |&at: &usize| is_among(at, b"[.*+?") || (is_among(at, b"\\") && !is_among(at + 1, b"u"));
            length = (0..length).find(resumes).unwrap_or(length);
        }
        while self.text.at < start + length {
            self.character();
        }
        self.parts.push(Part { first, ..self.part(start, if is_closed { Name.into() } else { Name | Unclosed }) });
        self.text.eat(">");
        Some(first)
    }

    fn class_item(&mut self) {
        let start = self.text.at;
        if self.text.eat("]") {
            self.close();
        } else if self.has_sets
            && let Some(tag) = self.eat_tag(Tag::OPERATORS)
        {
            self.add(start, tag);
        } else if self.has_sets
            && let Some(tag) = self.eat_tag(Tag::CLASSES | Tag::STRING_LISTS)
        {
            self.begin(start, tag);
        } else if let Some(low) = self.previous(start).filter(|low| !low.is(Tag::OPERATORS))
            && self.text.sees("-")
            && !matches!(self.text.source.get(start + 1), None | Some(0x5D))
        {
            let (first, begin) = (low.first, low.span.start);
            self.text.at += 1;
            self.atom();
            self.parts.push(Part { first, head: start..start + 1, ..self.part(begin, Range) });
        } else {
            self.atom();
        }
    }

    /// One alternative of `\q{…}`.
    fn string(&mut self) {
        let (first, start) = (self.parts.len(), self.text.at);
        while !self.text.is_at_end() && !self.text.sees("|") && !self.text.sees("}") {
            self.atom();
        }
        let tag = [EmptyString, OneCharString, LongString][(self.parts.len() - first).min(2)];
        self.parts.push(Part { first, ..self.part(start, tag) });
        if !self.text.eat("|") && self.text.eat("}") {
            self.close();
        }
    }

    /// A character, or an escape that stands for a set.
    fn atom(&mut self) {
        let start = self.text.at;
        match self.eat_tag(Tag::SETS - Dot).or_else(|| self.attempt(Self::property)) {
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
        let negated = self.text.eat("\\P{");
        if !negated && !self.text.eat("\\p{") {
            return None;
        }
        let name = self.text.eat_while(|byte| byte.is_ascii_alphanumeric() || b"_=- ".contains(byte));
        let tag = match unicode::Property::named(&name) {
            Some(property) => ClassEscape { kind: ClassEscapeKind::Property(property), negated }.tag(),
            None => UnknownProperty,
        };
        self.text.eat("}").then_some(tag)
    }

    fn character(&mut self) {
        let start = self.text.at;
        let (spelling, value) = match self.text.next(true).unwrap_or_default() {
            0x5C => self.text.next(true).map_or((LoneBackslash, 0x5C), |letter| self.escape(letter)),
            value => (Raw, value),
        };
        self.parts.push(Part { value, ..self.part(start, spelling | Tag::sort_of(value)) });
    }

    /// The spelling and the value of the escape whose `letter` has just been read.
    fn escape(&mut self, letter: u32) -> (Tag, u32) {
        match char::from_u32(letter).unwrap_or_default() {
            'b' => (Backspace, 8),
            'c' => match self.text.ascii(0).filter(|byte| byte.is_ascii_alphanumeric() || *byte == b'_') {
                Some(byte) => {
                    self.text.at += 1;
                    (ControlLetter, u32::from(byte % 32))
                }
                None => (LoneC, letter),
            },
            '0'..='7' => {
                self.text.at -= 1;
                (Octal, [3, 2, 1].into_iter().find_map(|count| self.text.digits(count, 8)).unwrap_or(0))
            }
            'x' => self.text.digits(2, 16).map_or((LoneX, letter), |value| (Hex, value)),
            'u' => self.attempt(Self::unicode_escape).unwrap_or((LoneU, letter)),
            'k' => (LoneK, 0x61),
            'p' | 'P' => (LoneP, 0x61),
            'q' => (LoneQ, letter),
            other => control_escape(other).map_or((Identity, letter), |value| (ControlEscape, value)),
        }
    }

    fn unicode_escape(&mut self) -> Option<(Tag, u32)> {
        if self.text.eat("{") {
            let inside = self.text.eat_while(|byte| byte.is_ascii_alphanumeric() || b"+-_ ".contains(byte));
            let value = u32::from_str_radix(&inside, 16).ok().filter(|&c| c <= 0x10FFFF && !inside.starts_with('+'));
            return self.text.eat("}").then_some(value.map_or((BadBraced, 0x61), |value| (Braced, value)));
        }
        let first = self.text.digits(4, 16)?;
        Some(self.text.escaped_trail(first).map_or((Unicode, first), |pair| (EscapedPair, pair)))
    }
}
