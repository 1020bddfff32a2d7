//! All that a program can see of a result, and its notation. `inspect` in the JavaScript driver writes the same.

use std::fmt::{self, Write};

use regexam_record::Value;
use regexam_syntax::{Span, Text};

use crate::methods::Found;

/// A JavaScript value that a method can give.
pub(crate) enum Whole<'w> {
    Undefined,
    Null,
    Bool(bool),
    Number(i64),
    Text(&'w [u16]),
    /// The items, and then the other properties in the order of their names.
    Array(Vec<Self>, Vec<(&'w str, Self)>),
    Object(Vec<(&'w str, Self)>),
}

impl<'w> Whole<'w> {
    pub fn list(items: impl Iterator<Item = Self>) -> Self {
        Self::Array(items.collect(), Vec::new())
    }

    /// A result that is a plain value, not a match object. Null in a list stands for `undefined`.
    pub fn of_value(value: &'w Value) -> Self {
        let item = |item: &'w Value| if *item == Value::Null { Self::Undefined } else { Self::of_value(item) };
        match value {
            Value::Null => Self::Null,
            Value::Bool(truth) => Self::Bool(*truth),
            Value::Number(number) => Self::Number(*number),
            Value::Text(text) => Self::Text(text),
            Value::List(items) => Self::list(items.iter().map(item)),
        }
    }

    /// The array that RegExpBuiltinExec makes.
    pub fn of_match(found: &'w Found, input: &'w [u16], has_indices: bool) -> Self {
        let text = |span| Self::substring(input, span);
        let pair = |span: Option<Span>| {
            span.map_or(Self::Undefined, |span| Self::list([span.start, span.end].into_iter().map(Self::index)))
        };
        let mut properties = vec![("groups", Self::groups(found, text)), ("index", Self::index(found.whole().start))];
        if has_indices {
            let pairs = found.captures.iter().copied().map(pair).collect();
            properties.push(("indices", Self::Array(pairs, vec![("groups", Self::groups(found, pair))])));
        }
        properties.push(("input", Self::Text(input)));
        Self::Array(found.captures.iter().copied().map(text).collect(), properties)
    }

    /// What a replacer function is called with.
    pub fn of_arguments(found: &'w Found, input: &'w [u16]) -> Self {
        let text = |span| Self::substring(input, span);
        let groups = (!found.names.is_empty()).then(|| Self::groups(found, text));
        let place = [Self::index(found.whole().start), Self::Text(input)];
        Self::list(found.captures.iter().copied().map(text).chain(place).chain(groups))
    }

    fn index(index: usize) -> Self {
        Self::Number(index as i64)
    }

    fn substring(input: &'w [u16], span: Option<Span>) -> Self {
        span.map_or(Self::Undefined, |span| Self::Text(&input[span.range()]))
    }

    fn groups(found: &'w Found, value: impl Fn(Option<Span>) -> Self) -> Self {
        if found.names.is_empty() {
            return Self::Undefined;
        }
        let span = |name: &String| *found.groups.as_ref()?.get(name)?;
        let named = found.names.iter().map(|name| (name.as_str(), value(span(name))));
        Self::Object([("__proto__", Self::Null)].into_iter().chain(named).collect())
    }
}

/// Escapes all but printable ASCII, so that the notation does not depend on any engine's Unicode tables.
fn write_escaped(f: &mut fmt::Formatter<'_>, text: &[u16]) -> fmt::Result {
    text.iter().try_for_each(|&unit| match u8::try_from(unit) {
        Ok(byte @ (b'"' | b'\\')) => write!(f, "\\{}", char::from(byte)),
        Ok(byte @ b' '..=b'~') => f.write_char(byte.into()),
        _ => write!(f, "\\u{unit:04x}"),
    })
}

fn write_members(f: &mut fmt::Formatter<'_>, items: &[Whole], properties: &[(&str, Whole)]) -> fmt::Result {
    let members = items.iter().map(|item| (None, item)).chain(properties.iter().map(|(key, it)| (Some(*key), it)));
    for (place, (key, value)) in members.enumerate() {
        f.write_str(if place == 0 { "" } else { ", " })?;
        if let Some(key) = key {
            write_escaped(f, &Text::from(key))?;
            f.write_str(": ")?;
        }
        write!(f, "{value}")?;
    }
    Ok(())
}

impl fmt::Display for Whole<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Undefined => f.write_str("undefined"),
            Self::Null => f.write_str("null"),
            Self::Bool(truth) => write!(f, "{truth}"),
            Self::Number(number) => write!(f, "{number}"),
            Self::Text(text) => f.write_char('"').and(write_escaped(f, text)).and(f.write_char('"')),
            Self::Array(items, rest) => f.write_char('[').and(write_members(f, items, rest)).and(f.write_char(']')),
            Self::Object(properties) => f.write_char('{').and(write_members(f, &[], properties)).and(f.write_char('}')),
        }
    }
}
