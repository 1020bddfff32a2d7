//! The oracle for a rewriter. It answers a call as the reference does on the rewritten pattern, so a wrong rewrite is
//! found, reduced, grouped and reported like any other fault.

use std::time::Duration;

use regexam_engines::{EngineError, Flake, Policy, Reply, Runner};
use regexam_equiv::Groups;
use regexam_record::{Answer, Call, Case, Op, Outcome, Query, Value};
use regexam_semantics::Reference;
use regexam_syntax::{Subject, Text};
use rustc_hash::FxHashMap;

use crate::engine::EngineOracle;
use crate::{Batch, CaseResult, EngineInfo, Expected, IfOverdue, Oracle};

/// The steps for one answer, on a pattern or on its rewrite. It is enough for any witness that an audit finds.
pub(crate) const BUDGET: u32 = 500_000;
/// Optimizers may rightly take quadratic time, so only on a pattern this short is slowness a hang.
const SHORT_PATTERN: usize = 40;

/// The oracle for a rewriter: that of an engine, on a [`Rewriting`] runner. It can also be asked for the rewrites.
pub struct RewriterOracle(pub(crate) EngineOracle);

impl RewriterOracle {
    /// The rewriter's own reply for each pattern.
    pub(crate) fn replies(&mut self, subjects: &[&Subject], policy: Policy) -> Result<Vec<Reply>, EngineError> {
        let requests: Vec<Query> = subjects.iter().map(|subject| Query::on(subject, Vec::new())).collect();
        Ok(self.0.processes.usual.run(&requests, policy)?.into_iter().flatten().collect())
    }

    /// `case` as it is rewritten, if it is.
    pub fn rewrite(&mut self, case: &Case) -> Result<Option<Case>, EngineError> {
        let rewrite = Rewrite::of(&self.replies(&[&case.subject()], Policy::FULL)?[0], None);
        Ok(rewrite.map(|Rewrite { result, .. }| Case::new(result.pattern, result.flags, case.call.clone())))
    }
}

impl Oracle for RewriterOracle {
    fn engine(&self) -> &EngineInfo {
        self.0.engine()
    }

    fn check(
        &mut self,
        batch: &Batch,
        policy: Policy,
        if_overdue: IfOverdue,
    ) -> Result<Vec<Vec<CaseResult>>, EngineError> {
        self.0.check(batch, policy, if_overdue)
    }

    fn restart(&mut self, age: u32) {
        self.0.restart(age);
    }

    fn resume_aged(&mut self) -> bool {
        self.0.resume_aged()
    }

    fn age_after(&self, cases: u64) -> u32 {
        self.0.age_after(cases)
    }

    fn take_flakes(&mut self) -> Vec<Flake> {
        self.0.take_flakes()
    }

    fn time_for(&self, work: u64) -> Duration {
        self.0.time_for(work)
    }

    fn rewriter(&mut self) -> Option<&mut RewriterOracle> {
        Some(self)
    }
}

/// A rewriter's answer.
pub(crate) struct Rewrite {
    pub result: Case,
    /// Which of its groups stand for which of the original's.
    pub groups: Groups,
    /// The intermediate regexes, if the rewriter reports them.
    steps: Vec<Step>,
}

/// The regex after one rule was applied.
struct Step {
    rule: String,
    result: Case,
}

impl Rewrite {
    /// Reads a rewriter's own reply, which is what a query without calls gets. Any map of groups in it gives way to
    /// the one that the user has `asked` for.
    pub fn of(reply: &Reply, asked: Option<&Groups>) -> Option<Self> {
        let regex = |pattern: &Text, flags: &Text| Case::new(pattern.clone(), flags.clone(), Call::default());
        let step = |step: &Value| {
            let Value::List(step) = step else { return None };
            let [Value::Text(rule), Value::Text(pattern), Value::Text(flags)] = &step[..] else { return None };
            Some(Step { rule: rule.to_string(), result: regex(pattern, flags) })
        };
        let Outcome::Value(Value::List(items)) = reply.outcome() else { return None };
        let [Value::Text(pattern), Value::Text(flags), steps @ ..] = &items[..] else { return None };
        let (own, steps) = match steps {
            [Value::Text(map), steps @ ..] => (map.to_utf8()?.parse().ok()?, steps),
            _ => (Groups::ALL, steps),
        };
        let groups = asked.cloned().unwrap_or(own);
        Some(Self { result: regex(pattern, flags), groups, steps: steps.iter().map(step).collect::<Option<_>>()? })
    }

    /// The `answer` of the `rewritten` pattern to `call`, in terms of the groups of the `original`.
    pub fn reply(&self, [original, rewritten]: [&Subject; 2], call: &Call, answer: Answer) -> Reply {
        let (Ok(before), Ok(after)) = (&original.parsed, &rewritten.parsed) else { return answer.into() };
        let Some(pairs) = self.groups.counterparts([&before.regex, &after.regex]) else { return answer.into() };
        match &answer.outcome {
            Outcome::Match(spans) => {
                let captures = pairs.into_iter().map(|[own, new]| (own.0, new.span_in(&spans[1..]))).collect();
                Reply::from(answer).with_only(captures)
            }
            _ if shows_every_group(call) => Outcome::Unsupported.into(),
            _ => answer.into(),
        }
    }

    /// The rule to blame: the first from which on every step answers `call` differently from `original`.
    pub fn rule_that_changes(&self, original: &Subject, call: &Call, reference: &mut Reference) -> Option<String> {
        self.steps.first()?;
        let right = Expected::of(reference, original, call).answer;
        let is_wrong = |step: &&Step| {
            let step = step.result.subject();
            let reply = self.reply([original, &step], call, Expected::of(reference, &step, call).answer);
            let got = reply.resolve(&call.input, &right);
            got != right && (self.groups == Groups::ALL || got.outcome != right.outcome)
        };
        self.steps.iter().rev().take_while(is_wrong).last().map(|step| step.rule.clone())
    }
}

/// Whether the result of `call` may hold groups in a form that no map can be applied to.
fn shows_every_group(call: &Call) -> bool {
    let refers_to_a_group =
        || call.replacement.windows(2).any(|pair| pair[0] == u16::from(b'$') && pair[1] != u16::from(b'&'));
    match call.op {
        Op::Exec | Op::Test | Op::Search => call.whole,
        Op::Replace => call.whole || call.callback || refers_to_a_group(),
        _ => true,
    }
}

/// A rewriter as a runner of calls.
pub(crate) struct Rewriting {
    rewriter: Box<dyn Runner>,
    groups: Option<Groups>,
    reference: Reference,
    /// A cache of the last batch's rewrites, if its queries had no calls. An audit asks for each rewrite first, and
    /// then runs the same pattern with calls.
    asked_ahead: FxHashMap<(Text, Text), Reply>,
}

impl Rewriting {
    pub fn new(rewriter: Box<dyn Runner>, groups: Option<Groups>) -> Self {
        Self { rewriter, groups, reference: Reference::with_budget(BUDGET), asked_ahead: FxHashMap::default() }
    }

    fn answer(&mut self, query: &Query, reply: Reply) -> Vec<Reply> {
        let is_only_slow = *reply.outcome() == Outcome::Timeout && query.pattern.len() > SHORT_PATTERN;
        let reply = if is_only_slow { Reply::skipped() } else { reply };
        if query.calls.is_empty() {
            self.asked_ahead.insert((query.pattern.clone(), query.flags.clone()), reply.clone());
            return vec![reply];
        }
        let all = |reply: Reply| vec![reply; query.calls.len()];
        let rewrite = match reply.outcome() {
            Outcome::Value(_) => match Rewrite::of(&reply, self.groups.as_ref()) {
                Some(rewrite) => rewrite,
                None => {
                    return all(Reply::from(Outcome::Crash)
                        .with_note("its answer is not a pattern, flags and any map of groups"));
                }
            },
            Outcome::Timeout | Outcome::Crash | Outcome::Undecided => return all(reply),
            // Any other outcome means that the rewriter declined the pattern, which is no fault.
            _ => return all(Outcome::Unsupported.into()),
        };
        let (original, rewritten) =
            (Subject::new(query.pattern.clone(), query.flags.clone()), rewrite.result.subject());
        let note = format!("rewritten to {}", rewrite.result.regex_to_javascript());
        let answer = |call| {
            let answer = Expected::of(&mut self.reference, &rewritten, call).answer;
            let reply = match answer.outcome {
                Outcome::Undecided => Reply::skipped(),
                _ => rewrite.reply([&original, &rewritten], call, answer),
            };
            match rewrite.rule_that_changes(&original, call, &mut self.reference) {
                Some(rule) => reply.with_note(&format!("rule {rule}: {note}")),
                None => reply.with_note(&note),
            }
        };
        query.calls.iter().map(answer).collect()
    }
}

impl Runner for Rewriting {
    fn version(&self) -> &str {
        self.rewriter.version()
    }

    fn has_paths(&self) -> bool {
        false
    }

    fn run(&mut self, queries: &[Query], policy: Policy) -> Result<Vec<Vec<Reply>>, EngineError> {
        let asked_ahead = std::mem::take(&mut self.asked_ahead);
        let known = |query: &Query| {
            asked_ahead.get(&(query.pattern.clone(), query.flags.clone())).filter(|_| !query.calls.is_empty()).cloned()
        };
        let requests: Vec<Query> = queries
            .iter()
            .filter(|query| known(query).is_none())
            .map(|query| Query::new(query.pattern.clone(), query.flags.clone(), Vec::new()))
            .collect();
        let mut fresh = self.rewriter.run(&requests, policy)?.into_iter().flatten();
        let mut reply = |query| known(query).or_else(|| fresh.next()).expect("a runner answers every query");
        Ok(queries.iter().map(|query| self.answer(query, reply(query))).collect())
    }

    fn restart(&mut self) {
        self.asked_ahead.clear();
        self.rewriter.restart();
    }

    fn take_flakes(&mut self) -> Vec<Flake> {
        self.rewriter.take_flakes()
    }
}
