//! What a Rust engine implements.

use regexam_record::{Extension, Outcome, Query};
use regexam_semantics::methods::{Found, Search, perform};
use regexam_syntax::Flags;

use crate::Reply;

/// A regex engine written in Rust, or reachable from it.
pub trait Engine {
    /// Its version, for reports.
    fn version(&self) -> String;

    /// Compiles the query's pattern once, and answers each of its calls in order.
    ///
    /// An engine that only finds matches can answer with [`search_with`] and [`refuse`].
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
}

/// Answers every call with `outcome`: [`Outcome::SyntaxError`] or [`Outcome::Unsupported`].
pub fn refuse(query: &Query, outcome: Outcome) -> Vec<Reply> {
    vec![outcome.into(); query.calls.len()]
}

/// Answers every call from `find`, which gets the input and where to search it.
///
/// The flags' validity, `lastIndex` and the methods other than `exec` are taken care of. An
/// engine without sticky searches may ignore [`Search::sticky`]: a later match is dropped.
pub fn search_with(query: &Query, mut find: impl FnMut(&[u16], Search) -> Option<Found>) -> Vec<Reply> {
    let Ok(flags) = Flags::parse(&query.flags) else { return refuse(query, Outcome::SyntaxError) };
    let answers = query.calls.iter().map(|call| {
        let call = &call.spelt_out();
        perform(call, flags, &mut |search| {
            let starts_later =
                |found: &Found| matches!(found.captures[..], [Some(whole), ..] if whole.start > search.start);
            Ok(find(&call.input, search).filter(|found| !(search.sticky && starts_later(found))))
        })
    });
    answers.map(Reply::from).collect()
}
