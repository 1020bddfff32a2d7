//! Character classes: the ranges of legacy and `u` mode, and the set expressions of `v`.

use super::{Parser, Result};
use crate::ast::{Class, ClassEscapeKind, ClassItem, EscapeKind, Literal, SetOperation, Spelling};
use crate::{ErrorKind, Mode};

const SET_SYNTAX_CHARACTERS: &[u8] = b"()[]{}/-|";
const RESERVED_WHEN_DOUBLED: &[u8] = b"&!#$%*+,.:;<=>?@^`~";

impl Parser<'_> {
    pub(super) fn class(&mut self) -> Result<Class> {
        let start = self.text.at;
        self.text.at += 1;
        let mut class = Class { negated: self.text.eat("^"), operation: SetOperation::Union, items: Vec::new() };
        while !self.text.eat("]") {
            match self.mode {
                Mode::UnicodeSets => self.set_term(&mut class, start)?,
                Mode::Legacy | Mode::Unicode => self.atom_or_range(&mut class.items, start)?,
            }
        }
        if class.negated && may_contain_strings(&class) {
            return self.fail(ErrorKind::NegatedStrings, start);
        }
        Ok(class)
    }

    fn range(&self, first: Literal, last: Literal, start: usize) -> Result<ClassItem> {
        if first.value > last.value {
            return self.fail(ErrorKind::RangeOutOfOrder, start);
        }
        Ok(ClassItem::Range(first, last))
    }

    #[inline(never)]
    fn atom_or_range(&mut self, items: &mut Vec<ClassItem>, class_start: usize) -> Result<()> {
        let start = self.text.at;
        let first = self.class_atom(class_start)?;
        if self.text.sees("-]") || !self.text.eat("-") {
            items.push(first);
            return Ok(());
        }
        match (first, self.class_atom(class_start)?) {
            (ClassItem::Literal(first), ClassItem::Literal(last)) => items.push(self.range(first, last, start)?),
            (first, last) => {
                self.annex_b(ErrorKind::ClassInRange, start)?;
                items.extend([first, ClassItem::Literal(Literal { value: '-'.into(), spelling: Spelling::Raw }), last]);
            }
        }
        Ok(())
    }

    /// A character or a class escape, in any mode.
    #[inline(never)]
    fn class_atom(&mut self, class_start: usize) -> Result<ClassItem> {
        let start = self.text.at;
        if self.mode == Mode::UnicodeSets
            && let Some(byte) = self.text.ascii(0)
        {
            if SET_SYNTAX_CHARACTERS.contains(&byte) {
                return self.fail_here(ErrorKind::UnescapedInClass);
            }
            if RESERVED_WHEN_DOUBLED.contains(&byte) && self.text.ascii(1) == Some(byte) {
                self.text.at += 2;
                return self.fail(ErrorKind::ReservedDoublePunctuator, start);
            }
        }
        if !self.text.eat("\\") {
            return match self.next() {
                Some(value) => Ok(ClassItem::Literal(Literal { value, spelling: Spelling::Raw })),
                None => self.fail(ErrorKind::UnclosedClass, class_start),
            };
        }
        match self.class_escape(start)? {
            Some(escape) => Ok(ClassItem::Escape(escape)),
            None => self.class_character_escape(start).map(ClassItem::Literal),
        }
    }

    fn class_character_escape(&mut self, start: usize) -> Result<Literal> {
        if self.text.eat("b") {
            return Ok(self.escaped(0x08, EscapeKind::Backspace, start));
        }
        let escapable = if self.mode == Mode::UnicodeSets { crate::RESERVED_PUNCTUATORS } else { b"-" };
        if let Some(byte) = self.text.ascii(0).filter(|byte| escapable.contains(byte)) {
            self.text.at += 1;
            return Ok(Literal { value: byte.into(), spelling: Spelling::Identity });
        }
        if self.text.sees("c")
            && let Some(letter @ (b'0'..=b'9' | b'_')) = self.text.ascii(1)
        {
            self.text.at += 2;
            self.annex_b(ErrorKind::InvalidControlEscape, start)?;
            return Ok(self.escaped(u32::from(letter % 32), EscapeKind::ControlLetter, start));
        }
        self.character_escape(start)
    }

    /// One operand or range of a `v` class, with the operator before it.
    fn set_term(&mut self, class: &mut Class, class_start: usize) -> Result<()> {
        if !class.items.is_empty() {
            self.set_operator(class, class_start)?;
        }
        let start = self.text.at;
        let mut item = self.set_operand(class_start)?;
        if class.operation == SetOperation::Union
            && !self.text.sees("--")
            && !self.text.sees("-]")
            && self.text.eat("-")
        {
            item = match (item, self.set_operand(class_start)?) {
                (ClassItem::Literal(first), ClassItem::Literal(last)) => self.range(first, last, start)?,
                _ => return self.fail(ErrorKind::ClassInRange, start),
            };
        }
        class.items.push(item);
        Ok(())
    }

    /// The first operator of a class fixes its operation, and a range can only be in a union.
    fn set_operator(&mut self, class: &mut Class, class_start: usize) -> Result<()> {
        let start = self.text.at;
        if self.peek().is_none() {
            return self.fail(ErrorKind::UnclosedClass, class_start);
        }
        let operation = if self.text.eat("&&") {
            SetOperation::Intersection
        } else if self.text.eat("--") {
            SetOperation::Subtraction
        } else {
            SetOperation::Union
        };
        if class.items.len() == 1 && !matches!(class.items[0], ClassItem::Range(..)) {
            class.operation = operation;
        }
        let third_ampersand = operation == SetOperation::Intersection && self.text.sees("&");
        if operation != class.operation || third_ampersand {
            return self.fail(ErrorKind::InvalidSetOperation, start);
        }
        Ok(())
    }

    fn set_operand(&mut self, class_start: usize) -> Result<ClassItem> {
        if self.text.sees("[") {
            self.nested(Self::class).map(ClassItem::Nested)
        } else if self.text.sees("\\q") {
            self.string_disjunction(class_start).map(ClassItem::Strings)
        } else {
            self.class_atom(class_start)
        }
    }

    #[inline(never)]
    fn string_disjunction(&mut self, class_start: usize) -> Result<Vec<Vec<Literal>>> {
        let start = self.text.at;
        self.text.at += 2;
        if !self.text.eat("{") {
            return self.fail(ErrorKind::InvalidStringDisjunction, start);
        }
        let (mut strings, mut string) = (Vec::new(), Vec::new());
        while !self.text.eat("}") {
            if self.text.eat("|") {
                strings.push(std::mem::take(&mut string));
            } else if let ClassItem::Literal(literal) = self.class_atom(class_start)? {
                string.push(literal);
            } else {
                return self.fail(ErrorKind::InvalidStringDisjunction, start);
            }
        }
        strings.push(string);
        Ok(strings)
    }
}

/// The standard's MayContainStrings, of a class's contents.
fn may_contain_strings(class: &Class) -> bool {
    let mut items = class.items.iter().map(|item| match item {
        ClassItem::Literal(_) | ClassItem::Range(..) => false,
        ClassItem::Escape(escape) => matches!(escape.kind, ClassEscapeKind::Property(p) if p.has_strings()),
        ClassItem::Nested(nested) => !nested.negated && may_contain_strings(nested),
        ClassItem::Strings(strings) => strings.iter().any(|string| string.len() != 1),
    });
    match class.operation {
        SetOperation::Union => items.any(|may| may),
        SetOperation::Intersection => items.all(|may| may),
        SetOperation::Subtraction => items.next().unwrap_or(false),
    }
}
