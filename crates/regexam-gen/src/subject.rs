//! A pattern with everything that is derived from it, so that it is parsed only once.

use regexam_record::{Call, Case, Query};
use regexam_syntax::ast::Pattern;
use regexam_syntax::hir::Regex;
use regexam_syntax::{Error, ErrorKind, Flags, Text, parse};

use crate::{Feature, Features};

const LARGE_NODES: usize = 120;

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

/// A pattern, with the calls to make on it.
#[derive(Clone, Debug)]
pub struct Sample {
    /// The pattern.
    pub subject: Subject,
    /// The calls. There is at least one.
    pub calls: Vec<Call>,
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

    /// The subject of a case.
    pub fn of(case: &Case) -> Self {
        Self::new(case.pattern.clone(), case.flags.clone())
    }

    /// Why it is rejected, if it is.
    pub fn error(&self) -> Option<ErrorKind> {
        self.parsed.as_ref().err().map(|error| error.kind)
    }

    /// Whether one input costs an engine as much as dozens do on other patterns.
    pub(crate) fn is_large(&self) -> bool {
        self.parsed.as_ref().is_ok_and(|parsed| parsed.regex.nodes().len() > LARGE_NODES)
            || self.features.has_any(Features::of(&[Feature::LargeCount, Feature::DeepNesting]))
    }

    /// The characters that it spells out. An invalid pattern has none.
    pub fn literal_values(&self) -> Vec<u32> {
        self.parsed.iter().flat_map(|parsed| parsed.ast.root.literals()).map(|literal| literal.value).collect()
    }

    /// The features of `case`, which has this pattern.
    pub fn features_in(&self, case: &Case) -> Features {
        let later = if case.warmup.is_empty() { Features::NONE } else { Feature::LaterRun.implied() };
        self.features | Features::of_call(&case.call) | later
    }

    /// The query that makes `calls` on it.
    pub fn query(&self, calls: Vec<Call>) -> Query {
        Query::new(self.pattern.clone(), self.flags.clone(), calls)
    }
}
