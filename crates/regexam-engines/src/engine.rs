//! What a Rust engine implements.

use regexam_record::{Call, Extension, Only, Outcome, Query};
use regexam_semantics::methods::{Found, Search, perform};
use regexam_syntax::Flags;

use crate::Reply;

/// A regex engine written in Rust, or reachable from it. For one that searches `&str`, [`StrEngine`](crate::StrEngine) is
/// shorter.
pub trait Engine {
    /// Its version, for reports.
    fn version(&self) -> String;

    /// Compiles the query's pattern once, and answers each of its calls in order.
    ///
    /// An engine that only finds matches can answer with [`search_with`] and [`Refusal::of`].
    fn run(&mut self, query: &Query) -> Vec<Reply>;

    /// Whether the engine may run different code on later runs of a regex, on two-byte strings or under flag `d`. If
    /// so, replaying a case tries each of those variants.
    fn has_paths(&self) -> bool {
        false
    }

    /// The extensions that the engine supports. [`search_with`] handles [`Extension::Repeat`], which is the only one
    /// that matters to an engine that just finds matches.
    fn extensions(&self) -> &'static [Extension] {
        &[]
    }

    /// The ways in which it does only part of the job. Its queries and replies are in UTF-16 all the same.
    fn only(&self) -> Vec<Only> {
        Vec::new()
    }
}

/// Why an engine gives no result, with its own message. Reports show that, and a limit of the engine's is recognized by it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// The pattern is rejected: a `SyntaxError`.
    Invalid(String),
    /// The engine lacks a feature, or the case is past a limit of its own. That is no fault.
    Unsupported(String),
    /// The search failed with an error, such as running out of stack.
    Failed(String),
}

impl Refusal {
    /// This as the reply to every call of `query`.
    pub fn of(self, query: &Query) -> Vec<Reply> {
        vec![self.into(); query.calls.len()]
    }
}

impl From<Refusal> for Reply {
    fn from(refusal: Refusal) -> Self {
        let (outcome, message) = match refusal {
            Refusal::Invalid(message) => (Outcome::SyntaxError, message),
            Refusal::Unsupported(message) => (Outcome::Unsupported, message),
            Refusal::Failed(message) => (Outcome::Throw, message),
        };
        Self::from(outcome).with_note(&message)
    }
}

impl From<Refusal> for Box<Reply> {
    fn from(refusal: Refusal) -> Self {
        Self::new(refusal.into())
    }
}

/// Answers every call with `outcome`, such as [`Outcome::Valid`]. To reject a pattern, prefer [`Refusal::of`], which keeps
/// the message.
pub fn refuse(query: &Query, outcome: Outcome) -> Vec<Reply> {
    vec![outcome.into(); query.calls.len()]
}

/// Answers every call from `find`, which gets the input and where to search it.
///
/// The flags' validity, `lastIndex` and the methods other than `exec` are taken care of. An
/// engine without sticky searches may ignore [`Search::sticky`]: a later match is dropped.
pub fn search_with(query: &Query, mut find: impl FnMut(&[u16], Search) -> Option<Found>) -> Vec<Reply> {
    try_search_with(query, |input, search| Ok(find(input, search)))
}

/// As [`search_with`], for an engine that may decline a search, or fail in it.
pub fn try_search_with(
    query: &Query,
    mut find: impl FnMut(&[u16], Search) -> Result<Option<Found>, Refusal>,
) -> Vec<Reply> {
    let Ok(flags) = Flags::parse(&query.flags) else { return refuse(query, Outcome::SyntaxError) };
    let calls = query.calls.iter().map(Call::spelt_out);
    calls.map(|call| answer_with(&call, flags, &mut |search| Ok(find(&call.input, search)?))).collect()
}

/// The reply to `call`, from `find`. An error of that ends the call, and is its reply.
pub(crate) fn answer_with(
    call: &Call,
    flags: Flags,
    find: &mut dyn FnMut(Search) -> Result<Option<Found>, Box<Reply>>,
) -> Reply {
    let mut error = None;
    let answer = perform(call, flags, &mut |search| match find(search) {
        Ok(found) => Ok(found.filter(|found| starts_where_it_may(found, search))),
        Err(reply) => Err(error.insert(reply).outcome().clone()),
    });
    error.map_or_else(|| answer.into(), |reply| *reply)
}

/// False for a match past the start of a sticky search.
pub(crate) fn starts_where_it_may(found: &Found, search: Search) -> bool {
    !(search.sticky && matches!(found.captures[..], [Some(whole), ..] if whole.start > search.start))
}
