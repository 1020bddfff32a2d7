//! What follows a backslash. Every `start` here is the position of that backslash.

use super::group::Reference;
use super::{Parser, Result};
use crate::ast::{Anchor, ClassEscape, ClassEscapeKind, EscapeKind, Literal, Node, Spelling};
use crate::text::{combine, is_lead, is_trail};
use crate::unicode::{self, Property};
use crate::{ErrorKind, Mode, Span};

impl Parser<'_> {
    pub(super) fn atom_escape(&mut self, start: usize) -> Result<Node> {
        if self.eat("b") {
            return Ok(Node::Anchor(Anchor::WordBoundary));
        }
        if self.eat("B") {
            return Ok(Node::Anchor(Anchor::NotWordBoundary));
        }
        if let Some(b'1'..=b'9') = self.ascii_at(0) {
            let number = self.eat_while(u8::is_ascii_digit).parse().unwrap_or(u32::MAX);
            if self.legacy.is_none_or(|census| number <= census.count) {
                self.groups.refer(Reference::Number(number), Span::new(start, self.position));
                return Ok(Node::Backref(number));
            }
            self.position = start + 1;
        }
        if self.reserves_k() && self.eat("k<") {
            let name = self.group_name()?;
            self.groups.refer(Reference::Name(name.value.clone()), Span::new(start, self.position));
            return Ok(Node::NamedBackref(name));
        }
        match self.class_escape(start)? {
            Some(escape) => Ok(Node::Escape(escape)),
            None => self.character_escape(start).map(Node::Literal),
        }
    }

    /// The grammar's NamedCaptureGroups parameter.
    fn reserves_k(&self) -> bool {
        self.legacy.is_none_or(|census| census.has_names)
    }

    pub(super) fn class_escape(&mut self, start: usize) -> Result<Option<ClassEscape>> {
        let Some(letter) = self.ascii_at(0) else { return Ok(None) };
        let negated = letter.is_ascii_uppercase();
        self.position += 1;
        let kind = match letter.to_ascii_lowercase() {
            b'd' => ClassEscapeKind::Digit,
            b's' => ClassEscapeKind::Space,
            b'w' => ClassEscapeKind::Word,
            b'p' if self.mode.is_unicode() => ClassEscapeKind::Property(self.property(start, negated)?),
            _ => {
                self.position -= 1;
                return Ok(None);
            }
        };
        Ok(Some(ClassEscape { kind, negated }))
    }

    fn property(&mut self, start: usize, negated: bool) -> Result<&'static Property> {
        if !self.eat("{") {
            return self.fail(ErrorKind::InvalidPropertyEscape, start);
        }
        let name = self.eat_while(|byte| byte.is_ascii_alphanumeric() || b"_=".contains(byte));
        if !self.eat("}") {
            return self.fail(ErrorKind::InvalidPropertyEscape, start);
        }
        match Property::named(&name) {
            None => self.fail(ErrorKind::UnknownProperty, start),
            Some(property) if !property.has_strings() => Ok(property),
            Some(_) if self.mode != Mode::UnicodeSets => self.fail(ErrorKind::StringPropertyNeedsV, start),
            Some(_) if negated => self.fail(ErrorKind::NegatedStringProperty, start),
            Some(property) => Ok(property),
        }
    }

    /// The literal for an escape that has just been read.
    pub(super) fn escaped(&self, value: u32, kind: EscapeKind, start: usize) -> Literal {
        let source = String::from_utf16_lossy(&self.source[start..self.position]);
        Literal { value, spelling: Spelling::Escape(kind, source.into()) }
    }

    pub(super) fn character_escape(&mut self, start: usize) -> Result<Literal> {
        let Some(c) = self.next() else { return self.fail(ErrorKind::TrailingBackslash, start) };
        let identity = Literal { value: c, spelling: Spelling::Identity };
        let (value, kind) = match char::from_u32(c) {
            Some('t') => (0x09, EscapeKind::Control),
            Some('n') => (0x0A, EscapeKind::Control),
            Some('v') => (0x0B, EscapeKind::Control),
            Some('f') => (0x0C, EscapeKind::Control),
            Some('r') => (0x0D, EscapeKind::Control),
            Some('c') => match self.ascii_at(0).filter(u8::is_ascii_alphabetic) {
                Some(letter) => {
                    self.position += 1;
                    (u32::from(letter % 32), EscapeKind::ControlLetter)
                }
                None => {
                    self.annex_b(ErrorKind::InvalidControlEscape, start)?;
                    self.position = start + 1;
                    ('\\'.into(), EscapeKind::LoneBackslash)
                }
            },
            Some('0') if !matches!(self.ascii_at(0), Some(b'0'..=b'9')) => (0, EscapeKind::Nul),
            Some('0'..='7') => {
                self.annex_b(ErrorKind::OctalEscape, start)?;
                (self.octal(c - u32::from('0')), EscapeKind::Octal)
            }
            Some('x') => match self.hex_digits(2) {
                Some(value) => (value, EscapeKind::Hex),
                None => return self.annex_b(ErrorKind::InvalidHexEscape, start).map(|()| identity),
            },
            Some('u') => match self.unicode_escape(self.mode.is_unicode()) {
                Some(escape) => escape,
                None => return self.annex_b(ErrorKind::InvalidUnicodeEscape, start).map(|()| identity),
            },
            Some('k') if self.reserves_k() => return self.fail(ErrorKind::InvalidNamedReference, start),
            Some('^' | '$' | '\\' | '.' | '*' | '+' | '?' | '(' | ')' | '[' | ']' | '{' | '}' | '|' | '/') => {
                return Ok(identity);
            }
            _ if self.mode == Mode::Legacy && !unicode::is_id_continue(c) => return Ok(identity),
            _ => return self.annex_b(ErrorKind::InvalidIdentityEscape, start).map(|()| identity),
        };
        Ok(self.escaped(value, kind, start))
    }

    /// The rest of a LegacyOctalEscapeSequence: three digits at most, and no more than `\377`.
    fn octal(&mut self, first: u32) -> u32 {
        let mut value = first;
        for _ in 0..if first < 4 { 2 } else { 1 } {
            let Some(digit @ b'0'..=b'7') = self.ascii_at(0) else { break };
            value = value * 8 + u32::from(digit - b'0');
            self.position += 1;
        }
        value
    }

    fn hex_digits(&mut self, count: usize) -> Option<u32> {
        let value = (0..count)
            .try_fold(0, |value, offset| Some(value * 16 + char::from(self.ascii_at(offset)?).to_digit(16)?))?;
        self.position += count;
        Some(value)
    }

    /// What follows `\u`.
    pub(super) fn unicode_escape(&mut self, unicode_mode: bool) -> Option<(u32, EscapeKind)> {
        if unicode_mode && self.eat("{") {
            let value = u32::from_str_radix(&self.eat_while(u8::is_ascii_hexdigit), 16).ok()?;
            return (self.eat("}") && value <= char::MAX.into()).then_some((value, EscapeKind::Braced));
        }
        let first = self.hex_digits(4)?;
        let after_first = self.position;
        if unicode_mode
            && is_lead(first)
            && self.eat("\\u")
            && let Some(second) = self.hex_digits(4).filter(|&second| is_trail(second))
        {
            return Some((combine(first, second), EscapeKind::SurrogatePair));
        }
        self.position = after_first;
        Some((first, EscapeKind::Unicode))
    }
}
