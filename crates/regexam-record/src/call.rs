//! One use of a regex.

use std::borrow::Cow;
use std::num::NonZeroU32;

use regexam_syntax::Text;
use regexam_syntax::text::code_points;
use serde::{Deserialize, Serialize};

use crate::Repeat;

/// The method that a case calls.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Op {
    /// `regex.exec(input)`
    #[default]
    Exec,
    /// `regex.test(input)`
    Test,
    /// `input.search(regex)`
    Search,
    /// `input.match(regex)`
    Match,
    /// `[...input.matchAll(regex)]`
    MatchAll,
    /// `input.split(regex)`
    Split,
    /// `input.replace(regex, replacement)`
    Replace,
    /// `input.replaceAll(regex, replacement)`
    ReplaceAll,
    /// `RegExp.escape(input)`. The regex is made, and not used.
    Escape,
}

impl Op {
    /// Every method that needs no [`Extension`](crate::Extension).
    pub const ALL: &[Self] =
        &[Self::Exec, Self::Test, Self::Search, Self::Match, Self::MatchAll, Self::Split, Self::Replace];

    /// Those of [`Op::ALL`], and then the others.
    pub fn with_extensions() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().chain([Self::ReplaceAll, Self::Escape])
    }

    /// Its name in JavaScript.
    pub const fn name(self) -> &'static str {
        ["exec", "test", "search", "match", "matchAll", "split", "replace", "replaceAll", "escape"][self as usize]
    }

    /// The method of this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::with_extensions().find(|op| op.name() == name)
    }

    /// Whether it takes a replacement.
    pub const fn replaces(self) -> bool {
        matches!(self, Self::Replace | Self::ReplaceAll)
    }
}

/// Where the regex of a call comes from, if not from `new RegExp`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Origin {
    /// The literal `/pattern/flags`, in source text.
    Literal,
    /// The literal that is made of the constructed regex's `source` and `flags`.
    Source,
}

impl Origin {
    /// Its name in records and in the protocol.
    pub const fn name(self) -> &'static str {
        ["literal", "source"][self as usize]
    }

    /// The origin of this name.
    pub fn named(name: &str) -> Option<Self> {
        [Self::Literal, Self::Source].into_iter().find(|origin| origin.name() == name)
    }
}

/// One use of a regex. The fields after `two_byte` are set only for an engine that has their
/// [`Extension`](crate::Extension).
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Call {
    /// The method.
    pub op: Op,
    /// The string that is searched.
    pub input: Text,
    /// What `lastIndex` is set to before the call.
    pub last_index: usize,
    /// The template, for [`Op::Replace`] and [`Op::ReplaceAll`].
    #[serde(skip_serializing_if = "<[u16]>::is_empty")]
    pub replacement: Text,
    /// Whether the engine should hold the input as a two-byte string even if it is all Latin-1.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub two_byte: bool,
    /// The second argument of [`Op::Split`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<i64>,
    /// Whether the replacement is returned by a function. The answer then has the arguments of each call to it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub callback: bool,
    /// Whether the answer is [`Outcome::Whole`](crate::Outcome::Whole).
    #[serde(rename = "wholeResult", skip_serializing_if = "std::ops::Not::not")]
    pub whole: bool,
    /// Where the regex comes from. If set, the call gets its own regex object, not the one that the query's calls
    /// share.
    #[serde(rename = "regexFrom", skip_serializing_if = "Option::is_none")]
    pub origin: Option<Origin>,
    /// How many times to run the call, in a function of its own. The answer is the first that differs from run 1's, or
    /// else run 1's.
    #[serde(rename = "hotRuns", skip_serializing_if = "Option::is_none")]
    pub runs: Option<NonZeroU32>,
    /// A long stretch of the string that is searched, which `input` leaves out.
    #[serde(rename = "inputRepeat", skip_serializing_if = "Option::is_none")]
    pub repeat: Option<Box<Repeat>>,
}

impl Call {
    /// `exec` on `input`, from `lastIndex` 0.
    pub fn exec(input: impl Into<Text>) -> Self {
        Self { input: input.into(), ..Self::default() }
    }

    /// A copy with another `lastIndex`.
    #[must_use]
    pub fn at(self, last_index: usize) -> Self {
        Self { last_index, ..self }
    }

    /// Changes the method, and drops the arguments that the new one does not take.
    pub fn set_op(&mut self, op: Op) {
        self.op = op;
        self.remove_options(|option| !(option.applies_to)(op));
        if !op.replaces() {
            self.replacement = Text::new();
        }
    }

    /// The length of the string that is searched.
    pub fn input_length(&self) -> usize {
        self.input.len().saturating_add(self.repeat.as_ref().map_or(0, |repeat| repeat.length()))
    }

    /// The same call, with its repeat written out in its input.
    pub fn spelt_out(&self) -> Cow<'_, Self> {
        match &self.repeat {
            Some(repeat) => Cow::Owned(Self { input: repeat.within(&self.input), repeat: None, ..self.clone() }),
            None => Cow::Borrowed(self),
        }
    }

    /// A copy with the count of its repeat set to `times`. A `lastIndex` past the repeat's start moves with the end.
    #[must_use]
    pub fn repeated(&self, times: usize) -> Self {
        let mut call = self.clone();
        if let Some(repeat) = &mut call.repeat {
            let before = repeat.length();
            repeat.times = times;
            if call.last_index > repeat.at {
                call.last_index = call.last_index.saturating_add(repeat.length()).saturating_sub(before).max(repeat.at);
            }
        }
        call
    }

    /// The characters of the string that is searched, with those of its repeat only once.
    pub fn characters(&self) -> impl Iterator<Item = u32> {
        code_points(&self.input).chain(self.repeat.iter().flat_map(|repeat| code_points(&repeat.text)))
    }

    /// Changes each of those characters.
    pub fn rename(&mut self, rename: impl Fn(u32) -> u32) {
        let renamed = |text: &[u16]| code_points(text).map(&rename).collect::<Text>();
        if let Some(repeat) = &mut self.repeat {
            repeat.at = renamed(&self.input[..repeat.at.min(self.input.len())]).len();
            repeat.text = renamed(&repeat.text);
        }
        self.input = renamed(&self.input);
    }

    /// How many times the call is run.
    pub fn run_count(&self) -> u32 {
        self.runs.map_or(1, NonZeroU32::get)
    }

    /// Whether it costs as much as dozens of other calls, or far more.
    pub fn is_costly(&self) -> bool {
        self.run_count() > 64 || self.repeat.as_ref().is_some_and(|repeat| repeat.length() > 1024)
    }
}
