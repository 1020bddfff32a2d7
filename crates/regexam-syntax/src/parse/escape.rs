//! What follows a backslash. Every `start` here is the position of that backslash.

use super::group::Reference;
use super::{Parser, Result};
use crate::ast::{Anchor, ClassEscape, ClassEscapeKind, EscapeKind, Literal, Node, Spelling};
use crate::cursor::control_escape;
use crate::unicode::{self, Property};
use crate::{ErrorKind, Mode, Span};

impl Parser<'_> {
    pub(super) fn atom_escape(&mut self, start: usize) -> Result<Node> {
        for &anchor in Anchor::ALL {
            if anchor.source().strip_prefix('\\').is_some_and(|letter| self.text.eat(letter)) {
                return Ok(Node::Anchor(anchor));
            }
        }
        if let Some(b'1'..=b'9') = self.text.ascii(0)
            && let Some(number) = self.text.number()
        {
            if self.legacy.is_none_or(|census| number <= census.count) {
                self.groups.refer(Reference::Number(number), Span::new(start, self.text.at));
                return Ok(Node::Backref(number));
            }
            self.text.at = start + 1;
        }
        if self.reserves_k() && self.text.eat("k<") {
            let name = self.group_name()?;
            self.groups.refer(Reference::Name(name.value.clone()), Span::new(start, self.text.at));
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
        let Some(letter) = self.text.ascii(0) else { return Ok(None) };
        let negated = letter.is_ascii_uppercase();
        self.text.at += 1;
        let kind = match letter.to_ascii_lowercase() {
            b'd' => ClassEscapeKind::Digit,
            b's' => ClassEscapeKind::Space,
            b'w' => ClassEscapeKind::Word,
            b'p' if self.mode.is_unicode() => ClassEscapeKind::Property(self.property(start, negated)?),
            _ => {
                self.text.at -= 1;
                return Ok(None);
            }
        };
        Ok(Some(ClassEscape { kind, negated }))
    }

    fn property(&mut self, start: usize, negated: bool) -> Result<&'static Property> {
        if !self.text.eat("{") {
            return self.fail(ErrorKind::InvalidPropertyEscape, start);
        }
        let name = self.text.eat_while(|byte| byte.is_ascii_alphanumeric() || b"_=".contains(byte));
        if !self.text.eat("}") {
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
        let source = String::from_utf16_lossy(&self.text.source[start..self.text.at]);
        Literal { value, spelling: Spelling::Escape(kind, source.into()) }
    }

    pub(super) fn character_escape(&mut self, start: usize) -> Result<Literal> {
        let Some(c) = self.next() else { return self.fail(ErrorKind::TrailingBackslash, start) };
        let identity = Literal { value: c, spelling: Spelling::Identity };
        if let Some(value) = char::from_u32(c).and_then(control_escape) {
            return Ok(self.escaped(value, EscapeKind::Control, start));
        }
        let (value, kind) = match char::from_u32(c) {
            Some('c') => match self.text.ascii(0).filter(u8::is_ascii_alphabetic) {
                Some(letter) => {
                    self.text.at += 1;
                    (u32::from(letter % 32), EscapeKind::ControlLetter)
                }
                None => {
                    self.annex_b(ErrorKind::InvalidControlEscape, start)?;
                    self.text.at = start + 1;
                    ('\\'.into(), EscapeKind::LoneBackslash)
                }
            },
            Some('0') if !matches!(self.text.ascii(0), Some(b'0'..=b'9')) => (0, EscapeKind::Nul),
            Some('0'..='7') => {
                self.annex_b(ErrorKind::OctalEscape, start)?;
                (self.octal(c - u32::from('0')), EscapeKind::Octal)
            }
            Some('x') => match self.text.digits(2, 16) {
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
            let Some(digit @ b'0'..=b'7') = self.text.ascii(0) else { break };
            value = value * 8 + u32::from(digit - b'0');
            self.text.at += 1;
        }
        value
    }

    /// What follows `\u`.
    pub(super) fn unicode_escape(&mut self, unicode_mode: bool) -> Option<(u32, EscapeKind)> {
        if unicode_mode && self.text.eat("{") {
            let value = u32::from_str_radix(&self.text.eat_while(u8::is_ascii_hexdigit), 16).ok()?;
            return (self.text.eat("}") && value <= char::MAX.into()).then_some((value, EscapeKind::Braced));
        }
        let first = self.text.digits(4, 16)?;
        if unicode_mode && let Some(pair) = self.text.escaped_trail(first) {
            return Some((pair, EscapeKind::SurrogatePair));
        }
        Some((first, EscapeKind::Unicode))
    }
}
