//! Reduces a case that an oracle says is wrong, and confirms the result.

use std::time::Instant;

use regexam_diagnosis::Departure;
use regexam_engines::{EngineError, Policy};
use regexam_oracle::{CaseResult, Oracle, Symptom};
use regexam_record::Case;
use regexam_reduce::{Predicate, reduce};
use regexam_syntax::Features;
use regexam_syntax::ast::{Bounds, Node, Quantifier};

use crate::diagnosis::is_predictable;
use crate::failure::Failure;
use crate::reduced_case::{sound_alike, telling_words};
use crate::template::Template;
use crate::threshold::Threshold;
use crate::{Example, ReducedCase, Templates, Trial};

/// No engine optimizes a function within so many runs.
pub(crate) const COLD_RUNS: u32 = 12;
/// An input of up to this length is not what makes a reduced case slow.
const SHORT_INPUT: usize = 8;

/// A case, and the engine's wrong answer to it.
#[derive(Clone)]
pub(crate) struct Failing {
    pub case: Case,
    pub result: CaseResult,
    /// The size from which such cases fail, if it is the smallest of them.
    pub threshold: Option<Threshold>,
}

impl Failing {
    pub fn of(case: Case, result: CaseResult) -> Option<Self> {
        result.symptom().map(|_| Self { case, result, threshold: None })
    }

    pub fn symptom(&self) -> Symptom {
        self.result.symptom().expect("`Failing::of` checked it")
    }

    pub fn into_example(self, features: Features) -> Example {
        Example { case: self.case, result: self.result, original: None, features }
    }

    /// It as a reduced case, with a template that no experiment was needed for.
    pub fn without_experiments(&self, template: Template) -> ReducedCase {
        ReducedCase {
            case: self.case.clone(),
            symptom: self.symptom(),
            template,
            chance: 0,
            is_known: false,
            passing: Vec::new(),
            failing: Vec::new(),
            says: None,
            mixes_up: None,
            behaves_as: None,
        }
    }

    /// The engine's departure that predicts this answer.
    pub fn predicted_by(&self, templates: &Templates) -> Option<Departure> {
        templates.departures.predicting(&self.case.subject(), &self.case.call, &self.result)
    }

    /// Whether it is a case of `reduced`, as far as can be told without asking the engine.
    pub fn is_within(&self, reduced: &ReducedCase, templates: &Templates) -> bool {
        match self.predicted_by(templates) {
            None => {
                reduced.fits(&self.case) && !reduced.is_refuted_by(&self.case.subject(), &self.case.call, &self.result)
            }
            departure => reduced.departure() == departure,
        }
    }

    pub fn failure(&self) -> Failure {
        Failure::of(self.symptom(), &self.case.subject())
    }
}

/// Why a reduction did not end.
pub(crate) enum Halt {
    Engine(EngineError),
    /// It has come as far as this case.
    OutOfTime(Box<Case>),
}

impl From<EngineError> for Halt {
    fn from(error: EngineError) -> Self {
        Self::Engine(error)
    }
}

/// Reduces `start`, however long that takes. See [`shrink_until`].
pub(crate) fn shrink(oracle: &mut dyn Oracle, start: &Failing, templates: &Templates) -> Result<Failing, EngineError> {
    shrink_until(oracle, start, &start.case, None, templates, None).map_err(|halt| match halt {
        Halt::Engine(error) => error,
        Halt::OutOfTime(_) => unreachable!("there is no deadline"),
    })
}

/// Goes on reducing `start` from the case `so_far`. It avoids each template that `start` does not fit, so that it cannot
/// slide into that fault. If a `symptom` is given, it stays too.
///
/// An aged case is reduced in the aged process, which must be in use. Afterwards, the process in use is one in which
/// the result fails.
pub(crate) fn shrink_until(
    oracle: &mut dyn Oracle,
    start: &Failing,
    so_far: &Case,
    symptom: Option<Symptom>,
    templates: &Templates,
    deadline: Option<Instant>,
) -> Result<Failing, Halt> {
    if *so_far == start.case
        && let Some(smallest) = Threshold::find(oracle, start)?
    {
        return Ok(smallest);
    }
    let mut reduced = shrink_on_the_running_engine(oracle, start, so_far, symptom, templates, deadline)?;
    if start.case.is_aged() {
        // It may have slid into a fault that needs no age.
        reduced.case.aged_by = 0;
        if !oracle.confirm(&reduced.case)?.is_wrong() {
            reduced.case.aged_by = start.case.aged_by;
            if !oracle.resume_aged() {
                oracle.restart(start.case.aged_by);
            }
        }
    }
    Ok(reduced)
}

fn shrink_on_the_running_engine(
    oracle: &mut dyn Oracle,
    start: &Failing,
    so_far: &Case,
    symptom: Option<Symptom>,
    templates: &Templates,
    deadline: Option<Instant>,
) -> Result<Failing, Halt> {
    let (failure, error) = (start.failure(), start.case.subject().error());
    let is_closed = |&number: &usize| {
        let reduced = &templates.reduced_cases[number];
        reduced.template.could_cause(failure) && !reduced.fits(&start.case) && reduced.departure().is_none()
    };
    let closed: Vec<usize> = (0..templates.reduced_cases.len()).filter(is_closed).collect();
    // A slow case keeps its input's length: once it is barely too slow, no part of the pattern can be removed.
    let shortest_input = if start.symptom() == Symptom::Slow { start.case.call.input.len() } else { 0 };
    let says = telling_words(&start.result, &start.case.pattern);
    let predicted_by = is_predictable(&start.case, &start.result).then(|| start.predicted_by(templates));
    let (smallest, closed) = (so_far.clone(), &closed[..]);
    let mut still_fails = StillFails {
        oracle,
        failure,
        symptom,
        says,
        predicted_by,
        error,
        shortest_input,
        smallest,
        templates,
        closed,
        deadline,
    };
    let case = reduce(so_far.clone(), &mut still_fails)?;
    if let Some(failing) = Failing::of(case.clone(), still_fails.oracle.ask_one(&case)?) {
        return Ok(failing);
    }
    // A case at the edge of a limit may stay within it this time, and so may an engine that is wrong only now and then.
    let Some(case) = still_fails.first_failing(heavier(&case, failure).iter().map(Trial::of).collect())? else {
        return Ok(start.clone());
    };
    Ok(Failing::of(case.clone(), oracle.ask_one(&case)?).unwrap_or_else(|| start.clone()))
}

/// A hanging case with twice the counts and a longer input, if it has either. A case that is merely slow or hungry is
/// reduced until it barely exceeds the short limits, so it needs more work to exceed the full ones.
fn heavier(case: &Case, failure: Failure) -> Option<Case> {
    if failure != Failure::Hangs {
        return None;
    }
    let mut root = case.subject().parsed.ok()?.ast.root.clone();
    root.visit_mut(&mut |node| {
        if let Node::Repeat(_, Quantifier { bounds, .. }) = node {
            let doubled = |count: u64| count.saturating_mul(2).into();
            *bounds = match (&*bounds, bounds.min(), bounds.max()) {
                (Bounds::Exactly(_), count, _) => Bounds::Exactly(doubled(count)),
                (Bounds::AtLeast(_), min, _) => Bounds::AtLeast(doubled(min)),
                (Bounds::Between(..), min, Some(max)) => Bounds::Between(doubled(min), doubled(max)),
                _ => return,
            };
        }
    });
    let (mut heavier, input) = (case.clone(), &case.call.input);
    heavier.pattern = root.to_text();
    if input.len() > SHORT_INPUT {
        heavier.call.input = input.spliced(input.len() / 2..input.len() / 2, &input[1..input.len() - 1].repeat(2));
    }
    (heavier != *case).then_some(heavier)
}

pub(crate) fn warmed(case: &Case) -> Case {
    let mut warmed = case.clone();
    warmed.warmup.extend([case.call.clone(), case.call.clone()]);
    warmed
}

/// Reproduces the reduced case on a fresh engine under the full limits, or else a stronger version of it, or else
/// `start`. An engine that caches compiled patterns may have let the reducer drop a warm-up that is needed after all.
pub(crate) fn confirm(
    oracle: &mut dyn Oracle,
    reduced: &ReducedCase,
    start: &Case,
) -> Result<Option<Failing>, EngineError> {
    let stronger = heavier(&reduced.case, reduced.template.failure).into_iter().chain([warmed(&reduced.case)]);
    let mut otherwise_wrong = None;
    for case in [reduced.case.clone()].into_iter().chain(stronger).chain([start.clone()]) {
        let result = oracle.confirm(&case)?;
        match Failing::of(case, result) {
            // Given time, a slow case may end in a wrong answer, but that is likely to be another fault.
            Some(failing) if reduced.symptom.is_fatal() && !failing.symptom().is_fatal() => {
                otherwise_wrong = otherwise_wrong.or(Some(failing))
            }
            Some(failing) => return Ok(Some(failing)),
            None => {}
        }
    }
    Ok(otherwise_wrong)
}

/// The reducer's predicate. An edit must keep the kind of failure, the telling words, the diagnosis and any syntax
/// error, and must stay outside the templates of other faults.
struct StillFails<'s> {
    oracle: &'s mut dyn Oracle,
    failure: Failure,
    /// The very symptom, if that must stay too.
    symptom: Option<Symptom>,
    says: Option<String>,
    /// The departure that must predict the answer, or that none may. Absent if that is not known of the start.
    predicted_by: Option<Option<Departure>>,
    error: Option<regexam_syntax::ErrorKind>,
    shortest_input: usize,
    /// The smallest failing case so far.
    smallest: Case,
    templates: &'s Templates,
    /// The numbers of the reduced cases that the reduction must not slide into.
    closed: &'s [usize],
    deadline: Option<Instant>,
}

impl Predicate for StillFails<'_> {
    type Error = Halt;

    fn first_failing(&mut self, mut trials: Vec<Trial>) -> Result<Option<Case>, Halt> {
        if self.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            return Err(Halt::OutOfTime(self.smallest.clone().into()));
        }
        trials.retain_mut(|trial| {
            // The input cannot matter to a rejected pattern, so one call is enough.
            trial.calls.truncate(if self.failure == Failure::Rejects { 1 } else { usize::MAX });
            trial.calls.retain(|call| call.input.len() >= self.shortest_input);
            trial.subject.error() == self.error && {
                self.templates.keep_outside(self.closed, trial);
                !trial.calls.is_empty()
            }
        });
        let policy = if self.failure.is_fatal() { Policy::SHORT.until_failure() } else { Policy::SHORT };
        for (trial, answers) in trials.iter().zip(self.oracle.ask(&trials, policy)?) {
            for (call, answer) in answers.iter().enumerate() {
                let fails = |result: &CaseResult| {
                    Failure::shown_by(result, &trial.subject) == Some(self.failure)
                        && self.symptom.is_none_or(|symptom| result.symptom() == Some(symptom))
                        && sound_alike(&self.says, &telling_words(result, &trial.subject.pattern))
                        && self.predicted_by.is_none_or(|it| {
                            it == self.templates.departures.predicting(&trial.subject, &trial.calls[call], result)
                        })
                };
                if !fails(answer) {
                    continue;
                }
                // Retry the call alone, since the calls before it may have caused the failure.
                let case = trial.case(call);
                if call > 0 && !self.failure.is_fatal() && !fails(&self.oracle.ask_one(&case)?) {
                    continue;
                }
                // An engine keeps its optimized code, so only a fresh one shows that fewer runs will do.
                let runs = self.smallest.call.run_count();
                let is_cooler = runs > COLD_RUNS && case.call.run_count() < runs;
                if !is_cooler || fails(&self.oracle.confirm(&case)?) {
                    self.smallest = case.clone();
                    return Ok(Some(case));
                }
            }
        }
        Ok(None)
    }
}
