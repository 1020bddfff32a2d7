//! What a Rust engine implements if it searches `&str`.

use regexam_record::{Answer, Call, Extension, Only, Op, Outcome, Query, Value};
use regexam_semantics::methods::{Found, Search};
use regexam_syntax::{Flags, Utf8};

use crate::engine::{answer_with, starts_where_it_may};
use crate::reply::{inside_a_character, spans_to_units};
use crate::{Engine, Refusal, Reply};

/// A regex engine that takes `&str` and counts positions in bytes. Each is an [`Engine`] with [`Only::Utf8`].
///
/// The flags' validity, `lastIndex` and the methods other than `exec` are taken care of.
pub trait StrEngine {
    /// A compiled pattern.
    type Regex;

    /// The ways in which it does only part of the job.
    const ONLY: &'static [Only] = &[];

    /// Its version, for reports.
    const VERSION: &'static str = "unknown";

    /// Compiles `pattern`. The `flags` are valid, and an engine may ignore `d`, `g` and `y` among them.
    fn compile(&mut self, pattern: &str, flags: &str) -> Result<Self::Regex, Refusal>;

    /// The first match from [`Search::start`] on. An engine without sticky searches may ignore [`Search::sticky`]. One
    /// with [`Only::Syntax`] or [`Only::Test`] needs no `find`.
    fn find(&mut self, _regex: &Self::Regex, _input: &str, _search: Search) -> Result<Option<Found>, Refusal> {
        Err(Refusal::Unsupported("it has no `find`".into()))
    }

    /// Whether there is such a match. It is called only under [`Only::Test`], in place of `find`.
    fn test(&mut self, regex: &Self::Regex, input: &str, search: Search) -> Result<bool, Refusal> {
        Ok(self.find(regex, input, search)?.is_some_and(|found| starts_where_it_may(&found, search)))
    }
}

impl<E: StrEngine> Engine for E {
    fn version(&self) -> String {
        E::VERSION.into()
    }

    fn run(&mut self, query: &Query) -> Vec<Reply> {
        let flags = match Flags::parse(&query.flags) {
            Ok(flags) => flags,
            Err(error) => return Refusal::Invalid(error.to_string()).of(query),
        };
        let pattern = query.pattern.to_utf8().ok_or_else(lone_surrogate);
        match pattern.and_then(|pattern| self.compile(&pattern, &flags.to_string())) {
            Ok(_) if E::ONLY.contains(&Only::Syntax) => vec![Outcome::Valid.into(); query.calls.len()],
            Ok(regex) => {
                let reply = |call: &Call| answer(self, &regex, flags, &call.spelt_out()).unwrap_or_else(Reply::from);
                query.calls.iter().map(reply).collect()
            }
            Err(refusal) => refusal.of(query),
        }
    }

    fn extensions(&self) -> &'static [Extension] {
        &[Extension::Repeat]
    }

    fn only(&self) -> Vec<Only> {
        [E::ONLY, &[Only::Utf8]].concat()
    }
}

fn lone_surrogate() -> Refusal {
    Refusal::Unsupported("UTF-8 has no lone surrogates".into())
}

fn answer<E: StrEngine>(engine: &mut E, regex: &E::Regex, flags: Flags, call: &Call) -> Result<Reply, Refusal> {
    let input = Utf8::new(&call.input).ok_or_else(lone_surrogate)?;
    let in_bytes = |mut search: Search| {
        search.start = input.to_bytes(search.start);
        search
    };
    if call.op == Op::Test && E::ONLY.contains(&Only::Test) {
        // `test` makes one search at most. Where its match ends is not known, and so neither is `lastIndex`.
        let mut is_found = false;
        let reply = answer_with(call, flags, &mut |search| {
            is_found = engine.test(regex, input.as_str(), in_bytes(search))?;
            Ok(None)
        });
        let has_answered = matches!(reply.outcome(), Outcome::Value(_));
        return Ok(if has_answered { Answer::from(Outcome::Value(Value::Bool(is_found))).into() } else { reply });
    }
    Ok(answer_with(call, flags, &mut |search| {
        let Some(mut found) = engine.find(regex, input.as_str(), in_bytes(search))? else { return Ok(None) };
        spans_to_units(&mut found.captures, &mut found.groups, &input).map_err(inside_a_character)?;
        Ok(Some(found))
    }))
}

#[cfg(test)]
mod tests {
    use regexam_syntax::Span;

    use super::*;

    /// Finds its pattern as plain text. With `SHORT`, each match lacks its last byte.
    struct Plain<const SHORT: bool>;

    impl<const SHORT: bool> StrEngine for Plain<SHORT> {
        type Regex = String;

        fn compile(&mut self, pattern: &str, _: &str) -> Result<String, Refusal> {
            if pattern == "(" { Err(Refusal::Invalid("unclosed group".into())) } else { Ok(pattern.into()) }
        }

        fn find(&mut self, regex: &String, input: &str, search: Search) -> Result<Option<Found>, Refusal> {
            if input == "!" {
                return Err(Refusal::Failed("out of memory".into()));
            }
            let start = input[search.start..].find(regex.as_str()).map(|at| search.start + at);
            Ok(start.map(|start| vec![Some(Span::new(start, start + regex.len() - usize::from(SHORT)))].into()))
        }
    }

    fn reply(mut engine: impl Engine, pattern: &str, call: Call) -> Reply {
        engine.run(&Query::new(pattern.into(), "g".into(), vec![call])).remove(0)
    }

    #[test]
    fn the_engine_gets_the_very_text_and_its_positions_are_converted() {
        let found = reply(Plain::<false>, "\u{2028}", Call::exec("\u{2028}😀\u{2028}").at(1));
        assert_eq!(found.outcome().to_string(), "[[3,4]]");
        assert_eq!(found.answer.last_index, Some(4));
    }

    #[test]
    fn a_span_that_cuts_a_character_is_a_wrong_answer() {
        let Outcome::Whole(words) = reply(Plain::<true>, "é", Call::exec("é")).outcome().clone() else { panic!() };
        assert!(words.contains("byte 1"), "{words}");
    }

    #[test]
    fn a_refusal_keeps_its_message() {
        let [rejected, failed] = ["(", "a"].map(|pattern| reply(Plain::<false>, pattern, Call::exec("!")));
        assert_eq!((rejected.outcome(), rejected.note()), (&Outcome::SyntaxError, Some("unclosed group")));
        assert_eq!((failed.outcome(), failed.note()), (&Outcome::Throw, Some("out of memory")));
    }
}
