//! A rewriter as an engine: it answers a call as the reference does on the rewritten pattern. So
//! a wrong rewrite is found, reduced, grouped and reported like any other fault.

use regexam_engines::{EngineError, Incident, Patience, Reply, Runner};
use regexam_gen::Subject;
use regexam_record::{Call, Case, Outcome, Query, Value};
use regexam_semantics::Reference;

use crate::Expected;

/// A rewrite may be far larger than its original, and so take more steps.
const BUDGET: u32 = 500_000;
/// Optimizers may rightly take quadratic time, so only on a pattern this short is slowness a hang.
const SHORT_PATTERN: usize = 40;

pub(crate) struct Rewriting {
    rewriter: Box<dyn Runner>,
    reference: Reference,
}

impl Rewriting {
    pub fn new(rewriter: Box<dyn Runner>) -> Self {
        Self { rewriter, reference: Reference::with_budget(BUDGET) }
    }

    fn answer(&mut self, query: &Query, reply: Reply) -> Vec<Reply> {
        if query.calls.is_empty() {
            return vec![reply];
        }
        let all = |reply: Reply| vec![reply; query.calls.len()];
        let rewritten = match reply.outcome() {
            Outcome::Value(_) => match rewrite_in(&reply) {
                Some(rewrite) => Subject::of(&rewrite),
                None => return all(Reply::from(Outcome::Crash).with_note("its answer is not a pattern and flags")),
            },
            Outcome::Timeout if query.pattern.len() > SHORT_PATTERN => return all(Outcome::Undecided.into()),
            Outcome::Timeout | Outcome::Crash | Outcome::Undecided => return all(reply),
            // However it says so, declining is no fault.
            _ => return all(Outcome::Unsupported.into()),
        };
        let note = format!(
            "rewritten to {}",
            Case::new(rewritten.pattern.clone(), rewritten.flags.clone(), Call::default()).regex_to_javascript()
        );
        let answer = |call| Reply::from(Expected::judge(&mut self.reference, &rewritten, call).answer).with_note(&note);
        query.calls.iter().map(answer).collect()
    }
}

/// The pattern and flags in a rewriter's own reply, which is what a query without calls gets.
pub(crate) fn rewrite_in(reply: &Reply) -> Option<Case> {
    let Outcome::Value(Value::List(items)) = reply.outcome() else { return None };
    let [Value::Text(pattern), Value::Text(flags)] = &items[..] else { return None };
    Some(Case::new(pattern.clone(), flags.clone(), Call::default()))
}

impl Runner for Rewriting {
    fn version(&self) -> &str {
        self.rewriter.version()
    }

    fn has_paths(&self) -> bool {
        false
    }

    fn run(&mut self, queries: &[Query], patience: Patience) -> Result<Vec<Vec<Reply>>, EngineError> {
        let requests: Vec<Query> =
            queries.iter().map(|query| Query::new(query.pattern.clone(), query.flags.clone(), Vec::new())).collect();
        let rewrites = self.rewriter.run(&requests, patience)?;
        Ok(queries.iter().zip(rewrites.into_iter().flatten()).map(|(query, reply)| self.answer(query, reply)).collect())
    }

    fn restart(&mut self) {
        self.rewriter.restart();
    }

    fn take_incidents(&mut self) -> Vec<Incident> {
        self.rewriter.take_incidents()
    }
}
