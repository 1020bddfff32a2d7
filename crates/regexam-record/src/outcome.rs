//! What an engine answers.

use std::collections::BTreeMap;
use std::fmt;

use regexam_syntax::{Span, Text};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::value::RawValue;

use crate::{MAX_RESULT_SIZE, Pieces};

/// The span of each group, the whole match first. `None` is a group that did not take part.
pub type Captures = Vec<Option<Span>>;

/// The span of each group name.
pub type NamedSpans = BTreeMap<String, Option<Span>>;

/// How a call ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// `exec` matched.
    Match(Captures),
    /// `exec` returned null.
    NoMatch,
    /// What another method returned.
    Value(Value),
    /// The pattern or the flags are rejected.
    SyntaxError,
    /// The engine hung.
    Timeout,
    /// The engine died, or passed its memory limit.
    Crash,
    /// Something other than a `SyntaxError` was thrown.
    Throw,
    /// The engine lacks the feature.
    Unsupported,
    /// The reference passed its step budget or a stated limit.
    Undecided,
    /// The standard is in dispute.
    Contested,
    /// All that a program can see of a result, in the notation of `docs/protocol.md`.
    Whole(String),
    /// A literal is rejected only once it is evaluated, where the standard has an early error.
    LateSyntaxError,
    /// The pattern is accepted. That is all that an engine with [`Only::Syntax`](crate::Only::Syntax) says.
    Valid,
}

impl Outcome {
    const WORDS: [(&str, Self); 9] = [
        ("SyntaxError", Self::SyntaxError),
        ("LateSyntaxError", Self::LateSyntaxError),
        ("Timeout", Self::Timeout),
        ("Crash", Self::Crash),
        ("Throw", Self::Throw),
        ("Unsupported", Self::Unsupported),
        ("Undecided", Self::Undecided),
        ("Contested", Self::Contested),
        ("valid", Self::Valid),
    ];

    /// The outcome that is written as this one word.
    pub fn from_word(word: &str) -> Option<Self> {
        Self::WORDS.into_iter().find(|(known, _)| *known == word).map(|(_, outcome)| outcome)
    }

    /// The one word that it is written as, unless it is a result.
    pub fn word(&self) -> Option<&'static str> {
        Self::WORDS.iter().find(|(_, outcome)| outcome == self).map(|(word, _)| *word)
    }

    /// The outcome as JSON, with long runs in its strings written as repeats. This is for cases with an `inputRepeat`.
    pub(crate) fn compact(&self) -> Box<RawValue> {
        let json = if let Self::Value(value) = self {
            format!(r#"{{"value":{}}}"#, value.compact())
        } else {
            self.to_string()
        };
        RawValue::from_string(json).expect("it is JSON")
    }

    /// Whether `exec` or `test` has found a match. `None` for any other outcome.
    #[doc(hidden)]
    pub const fn has_matched(&self) -> Option<bool> {
        match self {
            Self::Match(_) => Some(true),
            Self::NoMatch => Some(false),
            Self::Value(Value::Bool(has_matched)) => Some(*has_matched),
            _ => None,
        }
    }

    /// Whether the engine hung or died.
    pub fn is_fatal(&self) -> bool {
        matches!(self, Self::Timeout | Self::Crash)
    }
}

/// A JavaScript value, as `JSON.stringify` sees it: `undefined` is null.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
pub enum Value {
    /// `null` or `undefined`
    Null,
    /// A boolean.
    Bool(bool),
    /// An integer.
    Number(i64),
    /// A string.
    Text(Text),
    /// An array.
    List(Vec<Value>),
}

impl Value {
    /// No method returns arrays nested deeper than `matchAll` does.
    pub const MAX_DEPTH: usize = 2;

    fn from_json(json: &str, depth: usize) -> serde_json::Result<Self> {
        Ok(match json.as_bytes().first() {
            Some(b'n') => Self::Null,
            Some(b't' | b'f') => Self::Bool(serde_json::from_str(json)?),
            Some(b'"') => Self::Text(serde_json::from_str(json)?),
            Some(b'[') if depth < Self::MAX_DEPTH => {
                let items: Vec<&RawValue> = serde_json::from_str(json)?;
                Self::List(items.iter().map(|item| Self::from_json(item.get(), depth + 1)).collect::<Result<_, _>>()?)
            }
            Some(b'{') => match serde_json::from_str(json)? {
                Compact::Pieces(pieces) if pieces.length() <= MAX_RESULT_SIZE => Self::Text(pieces.spelt_out()),
                Compact::Pieces(_) => return Err(de::Error::custom("the string is too long")),
                Compact::Units(units) => Self::Text(units.into()),
            },
            _ => Self::Number(serde_json::from_str(json)?),
        })
    }

    /// As JSON, with each string that has a long run as its [`Pieces`].
    fn compact(&self) -> String {
        match self {
            Self::List(items) => format!("[{}]", items.iter().map(Self::compact).collect::<Vec<_>>().join(",")),
            Self::Text(text) => match Pieces::of(text) {
                pieces if pieces.0.iter().all(|&(_, times)| times == 1) => text.quoted(),
                pieces => serde_json::to_string(&Compact::Pieces(pieces)).expect("it has no map"),
            },
            _ => self.to_string(),
        }
    }
}

/// A string in a value, if it is long or has a lone surrogate.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Compact {
    Pieces(Pieces),
    Units(Vec<u16>),
}

impl From<Option<Text>> for Value {
    fn from(text: Option<Text>) -> Self {
        text.map_or(Self::Null, Self::Text)
    }
}

/// An outcome, with what else the call let us see.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// How the call ended.
    pub outcome: Outcome,
    /// The named groups of an `exec` match, if they are reported.
    pub groups: Option<NamedSpans>,
    /// `lastIndex` after the call, if it is reported.
    pub last_index: Option<usize>,
}

impl From<Outcome> for Answer {
    fn from(outcome: Outcome) -> Self {
        Self { outcome, groups: None, last_index: None }
    }
}

impl Serialize for Outcome {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Match(captures) => captures.serialize(serializer),
            Self::Value(value) => serializer.collect_map([("value", value)]),
            Self::Whole(whole) => serializer.collect_map([("whole", whole)]),
            _ => self.word().serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Outcome {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        struct Wrapped {
            value: Box<RawValue>,
        }
        #[derive(Deserialize)]
        struct Whole {
            whole: Text,
        }
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        let json = raw.get();
        let outcome = match json.as_bytes().first() {
            Some(b'n') => Some(Self::NoMatch),
            Some(b'"') => serde_json::from_str::<String>(json).ok().and_then(|word| Self::from_word(&word)),
            Some(b'[') => serde_json::from_str(json).ok().filter(|spans: &Captures| !spans.is_empty()).map(Self::Match),
            _ => serde_json::from_str::<Wrapped>(json)
                .and_then(|wrapped| Value::from_json(wrapped.value.get(), 0))
                .ok()
                .map(Self::Value)
                .or_else(|| serde_json::from_str(json).ok().map(|Whole { whole }| Self::Whole(whole.to_string()))),
        };
        outcome.ok_or_else(|| {
            de::Error::custom(r#"not an outcome: write spans such as [[0,2],null], null, {"value": …} or a word such as "SyntaxError""#)
        })
    }
}

/// As in a record.
impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_json::to_string(self).map_err(|_| fmt::Error)?)
    }
}

/// As JSON.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_json::to_string(self).map_err(|_| fmt::Error)?)
    }
}
