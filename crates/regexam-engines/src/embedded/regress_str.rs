//! `regress`, as most of its users call it: on `&str`.

use regexam_semantics::methods::{Found, Search};
use regexam_syntax::Span;

use crate::{Refusal, StrEngine};

/// The `regress` crate, through `Regex::with_flags` and `find_from`.
///
/// Its feature `utf16` switches off its searches by bytes. Cargo turns that on for all if this build has the feature
/// `regress` or `boa`, and the version then says so.
#[derive(Default)]
pub struct RegressStr;

impl StrEngine for RegressStr {
    type Regex = regress::Regex;

    const VERSION: &'static str =
        if cfg!(any(feature = "regress", feature = "boa")) { "0.12.0 with utf16" } else { "0.12.0" };

    fn compile(&mut self, pattern: &str, flags: &str) -> Result<regress::Regex, Refusal> {
        regress::Regex::with_flags(pattern, flags).map_err(|error| super::rejection(&error.text))
    }

    fn find(&mut self, regex: &regress::Regex, input: &str, search: Search) -> Result<Option<Found>, Refusal> {
        Ok(regex.find_from(input, search.start).next().map(|found| captures(&found)))
    }
}

pub(super) fn captures(found: &regress::Match) -> Found {
    let mut captures = Found::from(found.groups().map(|range| range.map(Span::from)).collect::<Vec<_>>());
    captures.groups = Some(found.named_groups().map(|(name, range)| (name.into(), range.map(Span::from))).collect());
    captures
}
