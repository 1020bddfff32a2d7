//! What an engine is asked.

use regexam_syntax::{Flag, Subject, Text};

use crate::{Call, Lexed};

/// One regex and one call: what a record holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Case {
    /// The first argument of `new RegExp`.
    pub pattern: Text,
    /// The second argument of `new RegExp`.
    pub flags: Text,
    /// The call that is judged.
    pub call: Call,
    /// Calls made first on the same object, for faults that only show on a later run.
    pub warmup: Vec<Call>,
    /// Cases that a fresh engine runs first, for faults that only show after other patterns. They have no history.
    pub history: Vec<Case>,
    /// How many [filler](crate::filler) regexes a fresh engine runs before all that, for faults that only show in a
    /// process that has run for long.
    pub aged_by: u32,
}

impl Case {
    /// A case without warm-up.
    pub fn new(pattern: impl Into<Text>, flags: impl Into<Text>, call: Call) -> Self {
        Self { pattern: pattern.into(), flags: flags.into(), call, ..Self::default() }
    }

    /// The warm-up and the call, as one query.
    pub fn to_query(&self) -> Query {
        let calls = self.warmup.iter().chain([&self.call]).cloned().collect();
        Query::new(self.pattern.clone(), self.flags.clone(), calls)
    }

    /// Whether it says what the engine must have run before it, and so cannot share a process with other cases.
    pub fn needs_a_new_process(&self) -> bool {
        !self.history.is_empty() || self.is_aged()
    }

    /// Whether it needs a process that has run for long.
    pub const fn is_aged(&self) -> bool {
        self.aged_by > 0
    }

    /// Whether the flags hold `flag`.
    pub fn has_flag(&self, flag: Flag) -> bool {
        self.flags.has(flag.letter())
    }

    /// A copy with `flag` set or cleared, and the letters in order.
    #[must_use]
    pub fn with_flag(&self, flag: Flag, on: bool) -> Self {
        let letter = u16::from(flag.letter());
        let mut letters: Vec<u16> = self.flags.iter().copied().filter(|&other| other != letter).collect();
        if on {
            letters.push(letter);
        }
        letters.sort_unstable();
        Self { flags: letters.into(), ..self.clone() }
    }

    /// Whether `/pattern/flags` is one literal.
    pub fn lexed(&self) -> Lexed {
        Lexed::of(&self.pattern, &self.flags)
    }

    /// `/pattern/flags`, whether or not that is one literal.
    pub fn literal(&self) -> Text {
        let slash = &[u16::from(b'/')][..];
        [slash, &self.pattern, slash, &self.flags].concat().into()
    }
}

/// One regex and the calls to make on it, in order, on one object.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Query {
    /// The first argument of `new RegExp`.
    pub pattern: Text,
    /// The second argument of `new RegExp`.
    pub flags: Text,
    /// At least one call.
    pub calls: Vec<Call>,
}

impl Query {
    /// A query.
    pub fn new(pattern: Text, flags: Text, calls: Vec<Call>) -> Self {
        Self { pattern, flags, calls }
    }

    /// The query that makes `calls` on `subject`.
    #[doc(hidden)]
    pub fn on(subject: &Subject, calls: Vec<Call>) -> Self {
        Self::new(subject.pattern.clone(), subject.flags.clone(), calls)
    }

    /// Its last call, with the others as its warm-up.
    pub fn to_case(&self) -> Case {
        let mut warmup = self.calls.clone();
        let call = warmup.pop().unwrap_or_default();
        Case { warmup, ..Case::new(self.pattern.clone(), self.flags.clone(), call) }
    }

    /// One of its calls, alone.
    pub fn case(&self, index: usize) -> Case {
        Case::new(self.pattern.clone(), self.flags.clone(), self.calls[index].clone())
    }
}
