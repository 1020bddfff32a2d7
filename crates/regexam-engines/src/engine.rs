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

    /// Whether it may take other paths on later runs, on two-byte strings or under `d`. If so,
    /// replaying a case tries them all.
    fn has_paths(&self) -> bool {
        false
    }

    /// What more it can be asked. [`search_with`] answers for [`Extension::Repeat`], which is all that bears on an
    /// engine that only finds matches.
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
