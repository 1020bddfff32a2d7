//! A pattern with everything that is derived from it, so that it is parsed only once.

use crate::ast::Pattern;
use crate::hir::Regex;
use crate::{Error, ErrorKind, Feature, Features, Flags, Text, parse};

/// A pattern and its flags, valid or not.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Subject {
    /// The first argument of `new RegExp`.
    pub pattern: Text,
    /// The second argument of `new RegExp`.
    pub flags: Text,
    /// What they mean, or why they are rejected.
    pub parsed: Result<Parsed, Error>,
    /// What they use. Of an invalid pattern, only the flags are known.
    pub features: Features,
}

/// A valid pattern.
#[derive(Clone, Debug)]
pub struct Parsed {
    /// As written.
    pub ast: Pattern,
    /// Lowered.
    pub regex: Regex,
}

impl Subject {
    /// Parses and surveys a pattern.
    pub fn new(pattern: Text, flags: Text) -> Self {
        let parsed = Flags::parse(&flags)
            .and_then(|flags| parse(&pattern, flags))
            .and_then(|ast| Ok(Parsed { regex: Regex::lower(&ast)?, ast }));
        let own = parsed.as_ref().map_or(Feature::Invalid.implied(), |parsed| Features::of_pattern(&parsed.ast));
        Self { features: own | Features::of_flags(&flags), pattern, flags, parsed }
    }

    /// Why it is rejected, if it is.
    pub fn error(&self) -> Option<ErrorKind> {
        self.parsed.as_ref().err().map(|error| error.kind)
    }

    /// The characters that it spells out. An invalid pattern has none.
    pub fn literal_values(&self) -> Vec<u32> {
        self.parsed.iter().flat_map(|parsed| parsed.ast.root.literals()).map(|literal| literal.value).collect()
    }
}
