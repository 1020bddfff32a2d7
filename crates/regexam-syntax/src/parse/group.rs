//! Parentheses: their kinds, their names, and the references to them.

use rustc_hash::FxHashMap;

use super::{Parser, Result};
use crate::ast::{GroupKind, Look, Modifiers, Name, NamedGroups, Node};
use crate::{Error, ErrorKind, Flag, Span, unicode};

/// The number of groups in a legacy pattern, and whether any is named, from a scan before it is parsed.
#[derive(Clone, Copy, Default)]
pub(super) struct GroupCensus {
    pub count: u32,
    pub has_names: bool,
}

impl GroupCensus {
    pub fn take(source: &[u16]) -> Self {
        let at = |index: usize| source.get(index).and_then(|&unit| u8::try_from(unit).ok());
        let mut census = Self::default();
        let (mut index, mut in_class) = (0, false);
        while index < source.len() {
            match at(index) {
                Some(b'\\') => index += 1,
                Some(b'[') => in_class = true,
                Some(b']') => in_class = false,
                Some(b'(') if !in_class => {
                    let plain = at(index + 1) != Some(b'?');
                    let named = !plain && at(index + 2) == Some(b'<') && !matches!(at(index + 3), Some(b'=' | b'!'));
                    census.count += u32::from(plain || named);
                    census.has_names |= named;
                }
                _ => {}
            }
            index += 1;
        }
        census
    }
}

/// The groups seen so far, and the references that must resolve once all are seen.
#[derive(Default)]
pub(super) struct Groups {
    pub count: u32,
    pub names: Vec<NamedGroups>,
    by_name: FxHashMap<String, NameUse>,
    open: Vec<OpenDisjunction>,
    references: Vec<(Reference, Span)>,
}

pub(super) enum Reference {
    Number(u32),
    Name(String),
}

struct NameUse {
    /// Its place in [`Groups::names`].
    index: usize,
    last_position: usize,
}

struct OpenDisjunction {
    start: usize,
    alternative_start: usize,
}

impl Groups {
    pub fn enter_disjunction(&mut self, start: usize) {
        self.open.push(OpenDisjunction { start, alternative_start: start });
    }

    pub fn enter_alternative(&mut self, start: usize) {
        self.open.last_mut().expect("a disjunction is open").alternative_start = start;
    }

    pub fn leave_disjunction(&mut self) {
        self.open.pop();
    }

    pub fn refer(&mut self, reference: Reference, span: Span) {
        self.references.push((reference, span));
    }

    /// Names the latest group. False if it and an earlier group of that name can both match (MightBothParticipate).
    fn name_latest(&mut self, name: &str, position: usize) -> bool {
        let Some(earlier) = self.by_name.get_mut(name) else {
            self.by_name.insert(name.into(), NameUse { index: self.names.len(), last_position: position });
            self.names.push(NamedGroups { name: name.into(), groups: vec![self.count] });
            return true;
        };
        // Checking the last group of this name is enough. The earlier ones are in other alternatives than that one, so
        // a group that cannot match with it cannot match with them either.
        let last = std::mem::replace(&mut earlier.last_position, position);
        self.names[earlier.index].groups.push(self.count);
        self.open.iter().rfind(|open| open.start <= last).is_some_and(|shared| last < shared.alternative_start)
    }

    pub fn check_references(&self) -> Result<()> {
        self.references.iter().try_for_each(|(reference, span)| {
            let kind = match reference {
                Reference::Number(number) if *number > self.count => ErrorKind::UnknownGroupNumber,
                Reference::Name(name) if !self.by_name.contains_key(name) => ErrorKind::UnknownGroupName,
                _ => return Ok(()),
            };
            Err(Error { kind, span: *span })
        })
    }
}

impl Parser<'_> {
    pub(super) fn group(&mut self) -> Result<Node> {
        let start = self.text.at;
        self.text.at += 1;
        let kind = self.group_kind(start)?;
        let body = self.disjunction()?;
        if !self.text.eat(")") {
            return self.fail(ErrorKind::UnclosedGroup, start);
        }
        Ok(Node::Group(kind, Box::new(body)))
    }

    #[inline(never)]
    fn group_kind(&mut self, start: usize) -> Result<GroupKind> {
        if !self.text.sees("?") {
            self.groups.count += 1;
            return Ok(GroupKind::Capture(None));
        }
        if self.text.eat("?:") {
            return Ok(GroupKind::Plain);
        }
        for look in Look::ALL {
            if self.text.eat(look.source()) {
                return Ok(GroupKind::Look(look));
            }
        }
        if !self.text.eat("?<") {
            self.text.at += 1;
            return self.modifiers(start).map(GroupKind::Modifiers);
        }
        let name = self.group_name()?;
        self.groups.count += 1;
        if !self.groups.name_latest(&name.value, start) {
            return self.fail(ErrorKind::DuplicateGroupName, start);
        }
        Ok(GroupKind::Capture(Some(name)))
    }

    fn modifiers(&mut self, start: usize) -> Result<Modifiers> {
        let add = self.modifier_letters();
        let remove = self.text.eat("-").then(|| self.modifier_letters());
        if !self.text.eat(":") {
            self.next();
            return self.fail(ErrorKind::InvalidGroup, start);
        }
        let all: Vec<Flag> = add.iter().chain(remove.iter().flatten()).copied().collect();
        if all.is_empty() {
            return self.fail(ErrorKind::EmptyModifiers, start);
        }
        if (1..all.len()).any(|index| all[..index].contains(&all[index])) {
            return self.fail(ErrorKind::RepeatedModifier, start);
        }
        Ok(Modifiers { add, remove })
    }

    fn modifier_letters(&mut self) -> Vec<Flag> {
        let letters = self.text.eat_while(|letter| b"ims".contains(letter));
        letters.bytes().filter_map(|letter| Flag::from_letter(letter.into())).collect()
    }

    /// Reads `name>`. In every mode a name is made of code points, and may use `\u{…}`.
    pub(super) fn group_name(&mut self) -> Result<Name> {
        let start = self.text.at;
        let mut value = String::new();
        while value.is_empty() || !self.text.sees(">") {
            let c = if self.text.eat("\\u") { self.unicode_escape(true).map(|(c, _)| c) } else { self.text.next(true) };
            let allowed = if value.is_empty() { unicode::is_name_start } else { unicode::is_name_part };
            match c.and_then(char::from_u32).filter(|&c| allowed(c)) {
                Some(c) => value.push(c),
                None => return self.fail(ErrorKind::InvalidGroupName, start),
            }
        }
        let source = self.text.source[start..self.text.at].into();
        self.text.at += 1;
        Ok(Name { value, source })
    }
}
