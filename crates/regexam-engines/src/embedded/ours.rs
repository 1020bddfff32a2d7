//! The reference and the PikeVM, as engines.

use regexam_pikevm::Cache;
use regexam_record::{Call, Extension, Lexed, Origin, Outcome, Query};
use regexam_semantics::methods::{Found, perform};
use regexam_syntax::hir::Regex;

use crate::{Engine, Reply};

/// The limit on program size times input length. A search at the limit takes about a minute at worst.
const MAX_PIKEVM_WORK: usize = 1 << 33;

/// The regex of a query, or the replies that refuse it. Past a limit the outcome is `at_limit`.
fn regex(query: &Query, at_limit: Outcome) -> Result<Regex, Vec<Reply>> {
    Regex::new(&query.pattern, &query.flags).map_err(|error| {
        let outcome = if error.kind.is_limit() { at_limit } else { Outcome::SyntaxError };
        vec![Reply::from(outcome).with_note(&error.to_string()); query.calls.len()]
    })
}

/// The judge itself, for checking files that state their expectations.
#[derive(Default)]
pub struct Reference(regexam_semantics::Reference);

impl Engine for Reference {
    fn version(&self) -> String {
        env!("CARGO_PKG_VERSION").into()
    }

    fn run(&mut self, query: &Query) -> Vec<Reply> {
        let is_unclosed = |call: &Call| {
            call.origin == Some(Origin::Literal) && Lexed::of(&query.pattern, &query.flags) == Lexed::Unclosed
        };
        let mut answer = |regex: &Regex, call: &Call| {
            if is_unclosed(call) { Outcome::SyntaxError.into() } else { self.0.answer(regex, call) }
        };
        match regex(query, Outcome::Undecided) {
            Ok(regex) => query.calls.iter().map(|call| answer(&regex, call).into()).collect(),
            Err(replies) => replies,
        }
    }

    fn extensions(&self) -> &'static [Extension] {
        &super::EVERY_OPTION
    }
}

/// Our linear-time engine.
#[derive(Default)]
pub struct PikeVm(Cache);

impl PikeVm {
    fn answer(&mut self, regex: &Regex, vm: &regexam_pikevm::PikeVm, call: &Call) -> Reply {
        if vm.size().saturating_mul(call.input.len()) > MAX_PIKEVM_WORK {
            return Reply::from(Outcome::Unsupported).with_note("the program is too large for so long an input");
        }
        let mut searcher = vm.searcher(&mut self.0, &call.input);
        let answer = perform(call, regex.flags(), &mut |search| {
            let captures = if search.sticky { searcher.find_sticky(search.start) } else { searcher.find(search.start) };
            Ok(captures.map(|captures| Found::new(captures.to_vec(), regex.names())))
        });
        answer.into()
    }
}

impl Engine for PikeVm {
    fn version(&self) -> String {
        env!("CARGO_PKG_VERSION").into()
    }

    fn run(&mut self, query: &Query) -> Vec<Reply> {
        let regex = match regex(query, Outcome::Unsupported) {
            Ok(regex) => regex,
            Err(replies) => return replies,
        };
        match regexam_pikevm::PikeVm::new(&regex) {
            Ok(vm) => query.calls.iter().map(|call| self.answer(&regex, &vm, &call.spelt_out())).collect(),
            Err(why) => vec![Reply::from(Outcome::Unsupported).with_note(&why.to_string()); query.calls.len()],
        }
    }

    fn extensions(&self) -> &'static [Extension] {
        &[Extension::ReplaceAll, Extension::Limit, Extension::Callback, Extension::Whole, Extension::Repeat]
    }
}
