//! Keeps from an engine each call that it has not said it can take.

use regexam_record::{Call, Extension, Extensions, Lexed, Origin, Outcome, Query, Restrictions};

use crate::{EngineError, Reply, Runner};

/// What an engine takes.
pub(crate) struct Gate {
    has: Extensions,
    only: Restrictions,
}

impl Gate {
    pub fn of(runner: &dyn Runner) -> Self {
        Self { has: runner.extensions(), only: runner.restrictions() }
    }

    /// Why `call` cannot be sent in any form, if it cannot.
    fn refusal(&self, query: &Query, call: &Call) -> Option<String> {
        if let Some(lacking) = (Extension::needed_for(call) - self.has - Extension::Repeat).iter().next() {
            return Some(format!("it lacks the extension `{}`", lacking.name()));
        }
        if call.origin == Some(Origin::Literal) && Lexed::of(&query.pattern, &query.flags) == Lexed::Other {
            return Some("no one literal has this pattern and these flags".into());
        }
        self.only.refusal(&query.pattern, &query.flags, call).map(String::from)
    }

    /// The replies to `queries`. `run` gets the calls that the engine takes, and the place in `queries` of each query
    /// that is left. The other calls are `Unsupported`.
    pub fn run(
        &self,
        queries: &[Query],
        run: impl FnOnce(&[Query], &[usize]) -> Result<Vec<Vec<Reply>>, EngineError>,
    ) -> Result<Vec<Vec<Reply>>, EngineError> {
        let passes = |query: &Query, call: &Call| self.refusal(query, call).is_none();
        let stays = |call: &Call| call.repeat.is_none() || self.has.contains(Extension::Repeat);
        if queries.iter().all(|query| query.calls.iter().all(|call| passes(query, call) && stays(call))) {
            return run(queries, &Vec::from_iter(0..queries.len()));
        }
        let as_sent = |query: &Query| {
            let calls = query.calls.iter().filter(|call| passes(query, call));
            let calls = calls.map(|call| if stays(call) { call.clone() } else { call.spelt_out().into_owned() });
            Query::new(query.pattern.clone(), query.flags.clone(), calls.collect())
        };
        // Drop queries with no calls left: in the protocol, those ask for a rewrite or the driver's self-test.
        let (places, sent): (Vec<usize>, Vec<Query>) =
            queries.iter().map(as_sent).enumerate().filter(|(_, query)| !query.calls.is_empty()).unzip();
        let mut replies = run(&sent, &places)?.into_iter().flatten();
        let mut reply = |query: &Query, call: &Call| match self.refusal(query, call) {
            Some(why) => Reply::from(Outcome::Unsupported).with_note(&why),
            None => replies.next().expect("a runner answers every call"),
        };
        Ok(queries.iter().map(|query| query.calls.iter().map(|call| reply(query, call)).collect()).collect())
    }
}

#[cfg(test)]
mod tests {
    use regexam_record::{Op, Repeat, Value};

    use super::*;
    use crate::{Engine, InProcess, Policy, Runner};

    /// An engine without extensions, which answers with the input that it was given.
    struct Echo;

    impl Engine for Echo {
        fn version(&self) -> String {
            String::new()
        }

        fn run(&mut self, query: &Query) -> Vec<Reply> {
            assert!(!query.calls.is_empty() && query.calls.iter().all(|call| Extension::needed_for(call).is_empty()));
            query.calls.iter().map(|call| Outcome::Value(Value::Text(call.input.clone())).into()).collect()
        }
    }

    #[test]
    fn a_repeat_is_spelt_out_and_other_extensions_are_refused_in_their_places() {
        let (mut long, mut all) = (Call::exec("()"), Call::exec("a"));
        (long.repeat, all.op) = (Some(Repeat::new("z".into(), 3, 1).into()), Op::ReplaceAll);
        let queries =
            [vec![all.clone()], vec![all, long, Call::exec("b")]].map(|calls| Query::new("a".into(), "".into(), calls));
        let replies = InProcess::new(|| Echo).run(&queries, Policy::FULL).unwrap();
        let shown = |replies: &Vec<Reply>| replies.iter().map(|it| it.outcome().to_string()).collect::<String>();
        assert_eq!(
            replies.iter().map(shown).collect::<Vec<_>>(),
            [r#""Unsupported""#, r#""Unsupported"{"value":"(zzz)"}{"value":"b"}"#]
        );
    }
}
