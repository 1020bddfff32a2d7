//! One engine, the reference beside it, and the verdict on each answer.

use regexam_engines::{Capabilities, EngineError, Interrupt, Launcher, Limits, Policy, Reply, Runner};
use regexam_record::{Call, Case, Extension, Outcome, Query, Record};
use regexam_semantics::{Reference, Start};
use regexam_syntax::{Feature, Subject};

use crate::paths::Path;
use crate::readings::Readings;
use crate::rewriter::{Rewrite, Rewriting};
use crate::verdict::needed_to_reject;
use crate::{Examined, Expected, Symptom, Verdict, es5, skew, stated_limit};

/// A case and its history get the caller's limits up to this many patterns, and hasty limits beyond that.
const SHORT_HISTORY: usize = 8;

/// Something to examine.
#[derive(Clone)]
#[non_exhaustive]
pub struct Target {
    /// How to start it.
    pub launcher: Launcher,
    /// Whether it rewrites patterns instead of running them. The reference then runs its rewrites.
    pub is_rewriter: bool,
    /// What one query may take.
    pub limits: Limits,
}

impl Target {
    /// An engine.
    pub fn engine(launcher: Launcher, limits: Limits) -> Self {
        Self { launcher, is_rewriter: false, limits }
    }

    /// A rewriter.
    pub fn rewriter(launcher: Launcher, limits: Limits) -> Self {
        Self { launcher, is_rewriter: true, limits }
    }

    /// Its name in results.
    pub fn name(&self) -> &str {
        self.launcher.name()
    }

    /// Starts it, and probes what it has.
    pub fn start(&self, interrupt: &Interrupt) -> Result<Examiner, EngineError> {
        let mut examiner = self.start_with(Capabilities::COMPLETE, interrupt)?;
        examiner.capabilities = if self.is_rewriter {
            Capabilities::probe_rewriter(&mut *examiner.runner)?
        } else {
            Capabilities::probe(&mut *examiner.runner)?.ok_or_else(|| EngineError::CannotStart {
                name: self.name().into(),
                cause: "it gives no answer even for /a/".into(),
                advice: "It must answer each request with one line, and flush it: see docs/protocol.md.".into(),
            })?
        };
        examiner.readings = Readings::new(examiner.capabilities);
        if examiner.version.is_empty() {
            examiner.version = self.launcher.version_from_command_line().unwrap_or_else(|| "unknown".into());
        }
        // An adapter without flags `u` and `y` may just support a subset of today's standard, so only shells qualify.
        if self.launcher.is_shell() && es5::is_es5(examiner.capabilities) {
            examiner.capabilities.is_es5 = true;
            examiner.version += " (ES5)";
        }
        Ok(examiner)
    }

    /// Starts it again, with what an earlier probe found.
    pub(crate) fn start_with(
        &self,
        capabilities: Capabilities,
        interrupt: &Interrupt,
    ) -> Result<Examiner, EngineError> {
        let mut runner = self.launcher.start(self.limits, interrupt)?;
        if self.is_rewriter {
            runner = Box::new(Rewriting::new(runner));
        }
        let version = runner.version().into();
        Ok(Examiner {
            target: self.clone(),
            version,
            runner,
            capabilities,
            reference: Reference::default(),
            readings: Readings::new(capabilities),
        })
    }
}

/// A case after every path through the engine was tried.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Replayed {
    /// The first wrong answer, or else the answer to the case as it stands.
    pub examined: Examined,
    /// If the case passes as written but fails in a variant, that variant in words, such as "with flag d".
    pub path: Option<&'static str>,
    /// The case, as it was on that path.
    pub case: Case,
    /// The answer of the older build, if there is one and it was asked.
    pub before: Option<Examined>,
}

/// A running engine under examination.
pub struct Examiner {
    pub(crate) target: Target,
    version: String,
    pub(crate) runner: Box<dyn Runner>,
    pub(crate) capabilities: Capabilities,
    pub(crate) reference: Reference,
    readings: Readings,
}

impl Examiner {
    /// The engine's name in results.
    pub fn name(&self) -> &str {
        self.target.name()
    }

    /// The engine's version.
    pub fn version(&self) -> &str {
        &self.version
    }

    /// What the engine has.
    pub fn capabilities(&self) -> Capabilities {
        self.capabilities
    }

    /// Whether it must start again for each batch, since it cannot read requests as they come.
    pub fn starts_for_each_batch(&self) -> bool {
        self.runner.starts_for_each_batch()
    }

    /// The verdict on the engine's reply to call `index` of `query`.
    pub(crate) fn examine(
        &mut self,
        subject: &Subject,
        query: &Query,
        index: usize,
        expected: Expected,
        reply: Reply,
    ) -> Examined {
        let is_costly = query.calls[index].is_costly();
        let call = &*query.calls[index].spelt_out();
        // A `RangeError` means a full stack, unless the call has to throw anyway.
        let must_throw = expected.answer.outcome == Outcome::Throw && *reply.outcome() == Outcome::Throw;
        let (runaway, detail) = (reply.is_runaway() && !must_throw, reply.note().map(String::from));
        let kept = self.readings.could_differ(subject).then(|| reply.clone());
        let mut got = reply.resolve(&call.input, &expected.answer);
        // Rejecting a valid pattern is the same fault whether the error is early or late.
        if got.outcome == Outcome::LateSyntaxError && expected.answer.outcome != Outcome::SyntaxError {
            got.outcome = Outcome::SyntaxError;
        }
        let mut verdict = expected.compare(subject, &got, runaway);
        if verdict == Verdict::Agrees && self.is_the_wrong_error(&got.outcome, detail.as_deref()) {
            verdict = Verdict::Wrong(Symptom::Throw);
        }
        if stated_limit::is_reached(subject, call, &got.outcome, detail.as_deref(), verdict == Verdict::Agrees) {
            (got, verdict) = (Outcome::Unsupported.into(), Verdict::Unsupported);
        }
        if verdict == Verdict::Wrong(Symptom::Runaway) && (is_costly || !self.is_quick_in_any_order(subject, call)) {
            verdict = Verdict::Undecided;
        }
        if verdict.symptom().is_some_and(|symptom| !symptom.is_fatal()) {
            let needed = subject.features | call.features() | needed_to_reject(subject).into_iter().collect();
            if needed.has_any(self.capabilities.missing) {
                (got, verdict) = (Outcome::Unsupported.into(), Verdict::Unsupported);
            } else if skew::explains(self.capabilities, subject, call, &got.outcome) {
                verdict = Verdict::Skew;
            } else if self.capabilities.is_es5 && es5::explains(subject, call, &expected.answer, &got) {
                verdict = Verdict::Contested;
            }
        }
        if let (Verdict::Wrong(_), Some(reply)) = (verdict, kept) {
            verdict = self.readings.excuse(subject, call, &reply, expected.quick).unwrap_or(verdict);
        }
        Examined { expected: expected.answer, got, detail, verdict }
    }

    /// Whether the engine threw something other than a `TypeError`, the only error that the methods throw. This is
    /// checked only for an engine with the extension `replaceAll`, whose notes name the error.
    fn is_the_wrong_error(&self, got: &Outcome, note: Option<&str>) -> bool {
        *got == Outcome::Throw
            && self.capabilities.extensions.contains(Extension::ReplaceAll)
            && note.is_some_and(|note| !note.starts_with("TypeError"))
    }

    /// Whether no reasonable order of search is slow. An engine may do a sticky search as a plain one
    /// and drop a later match, and on a long input any detour from the standard's order can be
    /// exponential. That is slow, but it is no hang.
    pub(crate) fn is_quick_in_any_order(&mut self, subject: &Subject, call: &Call) -> bool {
        let Ok(parsed) = &subject.parsed else { return true };
        if !call.features().has(Feature::LongInput) && !subject.features.has(Feature::FlagY) {
            return true;
        }
        let mut left = Expected::QUICK_STEPS;
        (0..=call.input.len()).all(|start| {
            self.reference.set_budget(left as u32);
            let walked = self.reference.each_leaf(&parsed.regex, &call.input, Start::at(start), |_| false);
            left -= self.reference.steps();
            walked.is_ok()
        })
    }

    /// Runs each case just as it stands. `expected` must be in step with `cases`.
    pub(crate) fn run_cases(
        &mut self,
        cases: &[(&Subject, &Case)],
        expected: Vec<Expected>,
        policy: Policy,
    ) -> Result<Vec<Examined>, EngineError> {
        let queries: Vec<Query> = cases.iter().map(|(_, case)| case.to_query()).collect();
        let replies = if cases.iter().all(|(_, case)| case.history.is_empty()) {
            self.runner.run(&queries, policy)?
        } else {
            cases.iter().map(|(_, case)| self.run_after_history(case, policy)).collect::<Result<_, _>>()?
        };
        let mut examined = Vec::with_capacity(cases.len());
        for ((((subject, case), query), mut replies), expected) in cases.iter().zip(&queries).zip(replies).zip(expected)
        {
            let reply = replies.pop().expect("a case has a call");
            examined.push(self.examine(subject, query, case.warmup.len(), expected, reply));
        }
        Ok(examined)
    }

    /// The replies to a case. One with a history gets an engine that sees nothing else, before or after.
    fn run_after_history(&mut self, case: &Case, policy: Policy) -> Result<Vec<Reply>, EngineError> {
        let queries: Vec<Query> = case.history.iter().chain([case]).map(Case::to_query).collect();
        let restart = |runner: &mut dyn Runner| (queries.len() > 1).then(|| runner.restart());
        restart(&mut *self.runner);
        // A long history is likely to hold a pattern that hangs, so it gets hasty limits.
        let mut replies =
            self.runner.run(&queries, if queries.len() > SHORT_HISTORY { Policy::SHORT } else { policy })?;
        restart(&mut *self.runner);
        Ok(replies.pop().expect("the case itself was asked"))
    }

    /// Runs one case just as it stands.
    pub(crate) fn run_case(&mut self, case: &Case, policy: Policy) -> Result<Examined, EngineError> {
        let subject = case.subject();
        self.reference.set_budget(Reference::DEFAULT_BUDGET);
        let expected = Expected::judge(&mut self.reference, &subject, &case.call);
        Ok(self.run_cases(&[(&subject, case)], vec![expected], policy)?.swap_remove(0))
    }

    /// `case` as a rewriter rewrites it. `None` for an engine.
    pub(crate) fn rewrite(&mut self, case: &Case) -> Result<Option<Case>, EngineError> {
        if !self.target.is_rewriter {
            return Ok(None);
        }
        let request = Query::new(case.pattern.clone(), case.flags.clone(), Vec::new());
        let rewrite = Rewrite::of(&self.runner.run(&[request], Policy::FULL)?[0][0]).map(|rewrite| rewrite.result);
        Ok(rewrite.map(|rewrite| Case::new(rewrite.pattern, rewrite.flags, case.call.clone())))
    }

    /// Runs one case on every path that the engine may take for it.
    pub fn replay_case(&mut self, case: &Case) -> Result<Replayed, EngineError> {
        let subject = case.subject();
        self.reference.set_budget(Reference::DEFAULT_BUDGET);
        let expected = Expected::judge(&mut self.reference, &subject, &case.call);
        Ok(self.replay(&[(&Record::from(case.clone()), &subject, &expected)])?.swap_remove(0))
    }

    /// Runs each record on every path that the engine may take for it.
    pub fn replay(&mut self, records: &[(&Record, &Subject, &Expected)]) -> Result<Vec<Replayed>, EngineError> {
        let cases: Vec<_> = records.iter().map(|&(record, subject, _)| (subject, &record.case)).collect();
        let expected = records.iter().map(|&(.., expected)| expected.clone()).collect();
        let first = self.run_cases(&cases, expected, Policy::FULL)?;
        let mut replayed: Vec<Replayed> = first
            .into_iter()
            .zip(records)
            .map(|(examined, (record, ..))| Replayed { examined, path: None, case: record.case.clone(), before: None })
            .collect();

        let mut others: Vec<(usize, Path)> = Vec::new();
        for (index, (record, subject, expected)) in records.iter().enumerate() {
            if !expected.quick || !record.case.history.is_empty() {
                continue;
            }
            let (case, first) = (&record.case, &replayed[index].examined);
            let paths = [self.other_paths(case, first), self.paths_around(subject, case, first)];
            others.extend(paths.into_iter().flatten().map(|path| (index, path)));
        }
        let cases: Vec<_> = others.iter().map(|(index, path)| (records[*index].1, &path.case)).collect();
        let expected = others.iter().map(|(index, path)| path.expected.as_ref().unwrap_or(records[*index].2).clone());
        let expected = expected.collect();
        for ((index, path), examined) in others.iter().zip(self.run_cases(&cases, expected, Policy::FULL)?) {
            let earlier = &mut replayed[*index];
            match (earlier.examined.verdict, examined.verdict) {
                (Verdict::Agrees, Verdict::Wrong(_)) => {
                    *earlier = Replayed { examined, path: Some(path.words), case: path.case.clone(), before: None }
                }
                // The same fault under `d` shows where the captures really are.
                (Verdict::Wrong(before), Verdict::Wrong(now)) if before == now && earlier.path.is_none() => {
                    earlier.examined = examined
                }
                _ => {}
            }
        }
        Ok(replayed)
    }
}
