//! Attributes mismatches to existing templates. That costs a few more cases, far less than a reduction.

use std::sync::Arc;

use regexam_engines::{EngineError, Policy, crash_site};
use regexam_oracle::{CaseResult, Oracle, Symptom, Verdict};
use regexam_record::{Call, Case};

use crate::diagnosis::Departures;
use crate::failure::Failure;
use crate::history::with_its_own_source;
use crate::reduced_case::telling_words;
use crate::template::View;
use crate::{ReducedCase, Trial};

/// How many workarounds one mismatch gets before it is reduced instead.
const MOST_WORKAROUNDS: usize = 10;

/// The wrong answers on one pattern.
#[derive(Clone, Debug)]
pub struct Mismatch {
    /// The pattern, with all its calls: a wrong answer may need those before it.
    pub trial: Trial,
    /// The calls that went wrong, in order. There is at least one.
    pub wrong: Vec<Wrong>,
    /// The number of its case in the run, or 0.
    pub origin: u64,
    /// The few patterns that the engine ran just before it, if they are known.
    pub just_before: Vec<Case>,
    /// Whether a known fault's record says that this case passed, or failed in another way.
    pub(crate) is_news: bool,
    /// Whether a loose template with another symptom would explain it. Only its symptom can then keep its reduction
    /// out of that fault.
    pub(crate) keeps_its_symptom: bool,
    /// How many workarounds it has had, how many of them got no verdict, and how often it has been reduced.
    pub(crate) workarounds: usize,
    pub(crate) unclear: usize,
    pub(crate) reductions: usize,
    /// Whether its first wrong answer has come again.
    pub(crate) is_reproduced: bool,
}

/// One wrong answer.
#[derive(Clone, Debug)]
pub struct Wrong {
    /// The index of the call in the mismatch's trial.
    pub call: usize,
    /// The answer. Its verdict has a symptom.
    pub result: CaseResult,
}

impl Mismatch {
    /// The wrong ones among the answers to `trial`, if there are any.
    pub fn among(trial: Trial, answers: Vec<CaseResult>, origin: u64) -> Option<Self> {
        let wrong = answers.into_iter().enumerate().filter(|(_, result)| result.is_wrong());
        let wrong: Vec<Wrong> = wrong.map(|(call, result)| Wrong { call, result }).collect();
        (!wrong.is_empty()).then_some(Self {
            trial,
            wrong,
            origin,
            just_before: Vec::new(),
            is_news: false,
            keeps_its_symptom: false,
            workarounds: 0,
            unclear: 0,
            reductions: 0,
            is_reproduced: false,
        })
    }

    /// Marks the mismatch as news, which no known fault may excuse.
    #[must_use]
    pub fn into_news(self) -> Self {
        Self { is_news: true, ..self }
    }

    /// The case of one wrong answer, with the calls before it as its warm-up.
    pub fn as_seen(&self, wrong: &Wrong) -> Case {
        let mut case = self.trial.case(wrong.call);
        case.warmup.extend_from_slice(&self.trial.calls[..wrong.call]);
        case
    }

    /// The case of the first wrong answer, by itself.
    pub fn first_case(&self) -> Case {
        self.trial.case(self.wrong[0].call)
    }

    /// Whether the first wrong answer is a hang or a crash.
    pub(crate) fn is_fatal(&self) -> bool {
        self.failure(&self.wrong[0]).is_fatal()
    }

    /// Whether the first wrong answer is a hang, or seems to be.
    pub fn is_a_hang(&self) -> bool {
        self.failure(&self.wrong[0]) == Failure::Hangs
    }

    /// How many of its answers have only passed the short limits, and so may not be wrong at all.
    pub fn suspicions(&self) -> usize {
        let unconfirmed = self.wrong.iter().skip(self.is_reproduced.into());
        unconfirmed.filter(|wrong| wrong.result.needs_the_full_limits()).count()
    }

    pub(crate) fn failure(&self, wrong: &Wrong) -> Failure {
        Failure::shown_by(&wrong.result, &self.trial.subject).unwrap_or(Failure::Misanswers)
    }

    /// Splits off the first wrong answer, and resets the counts of workarounds and reductions for the rest.
    pub(crate) fn take_first(&mut self) -> Self {
        let first = self.wrong.remove(0);
        let taken = self.with(vec![first]);
        (self.workarounds, self.unclear, self.reductions, self.is_reproduced) = (0, 0, 0, false);
        taken
    }

    /// The same trial, with only some of its wrong answers.
    pub(crate) fn with(&self, wrong: Vec<Wrong>) -> Self {
        Self { trial: self.trial.clone(), wrong, just_before: self.just_before.clone(), ..*self }
    }
}

/// One wrong answer, attributed to a template.
#[derive(Clone, Copy, Debug)]
pub struct Credit {
    pub(crate) template: usize,
    pub(crate) is_fatal: bool,
}

impl Wrong {
    pub(crate) fn credited_to(&self, template: usize) -> Credit {
        Credit { template, is_fatal: self.result.symptom().is_some_and(Symptom::is_fatal) }
    }
}

/// A snapshot of the templates of a [`crate::Triage`], for any thread to use. They are only ever appended, so each
/// keeps its number in later snapshots.
#[derive(Clone, Default)]
pub struct Templates {
    pub(crate) reduced_cases: Vec<Arc<ReducedCase>>,
    pub(crate) departures: Departures,
}

/// Wrong answers that await the verdict on their workaround. If the edited case passes, they belong to `template`.
struct Attempt {
    template: usize,
    before: Mismatch,
}

impl Templates {
    /// Removes from `mismatches` the wrong answers that the templates explain, and calls `credit` for each. The
    /// mismatches that remain have had the fitting workarounds applied. If the oracle fails, no mismatch is lost.
    pub fn attribute(
        &self,
        oracle: &mut dyn Oracle,
        mismatches: &mut Vec<Mismatch>,
        credit: &mut dyn FnMut(Credit),
    ) -> Result<(), EngineError> {
        let mut pending = std::mem::take(mismatches);
        while !pending.is_empty() {
            let (mut attempts, mut trials) = (Vec::new(), Vec::new());
            for mismatch in pending.drain(..) {
                mismatches.extend(self.plan(mismatch, credit, &mut |attempt, trial| {
                    attempts.push(attempt);
                    trials.push(trial);
                }));
            }
            let answers = match oracle.ask(&trials, Policy::SHORT) {
                Ok(answers) => answers,
                Err(error) => {
                    mismatches.extend(attempts.into_iter().map(|attempt| attempt.before));
                    return Err(error);
                }
            };
            for ((Attempt { template, mut before }, trial), answers) in attempts.into_iter().zip(trials).zip(answers) {
                before.workarounds += 1;
                let mut verdicts = answers.iter().map(|result| result.verdict());
                // The answers that are cured, but that a loose template does not answer for.
                let mut doubtful = Vec::new();
                // A workaround on which there is no verdict shows nothing, so the next one is tried.
                before.wrong.retain(|wrong| match verdicts.next() {
                    Some(Verdict::Right) if !self.reduced_cases[template].answers_for(wrong.result.symptom()) => {
                        doubtful.push(wrong.clone());
                        false
                    }
                    Some(Verdict::Right | Verdict::WrongBefore(_)) => {
                        credit(wrong.credited_to(template));
                        false
                    }
                    verdict => verdict.and_then(Verdict::symptom).is_none(),
                });
                if !doubtful.is_empty() {
                    // It will have this workaround again, unless a template with its symptom is learnt first.
                    let workarounds = before.workarounds - 1;
                    mismatches.push(Mismatch { keeps_its_symptom: true, workarounds, ..before.with(doubtful) });
                }
                let edited = Mismatch::among(trial, answers, before.origin);
                pending.extend(edited.map(|edited| Mismatch { trial: edited.trial, ..before.with(edited.wrong) }));
                pending.extend(
                    Some(Mismatch { unclear: before.unclear + 1, ..before }).filter(|before| !before.wrong.is_empty()),
                );
            }
        }
        Ok(())
    }

    /// Proposes a workaround for each wrong answer that a template fits, and gives back the others.
    fn plan(
        &self,
        mut mismatch: Mismatch,
        credit: &mut dyn FnMut(Credit),
        propose: &mut dyn FnMut(Attempt, Trial),
    ) -> Option<Mismatch> {
        mismatch.keeps_its_symptom = false;
        if self.reduced_cases.is_empty() || mismatch.workarounds >= MOST_WORKAROUNDS {
            return Some(mismatch);
        }
        let view = View::of(&mismatch.trial.subject);
        let usable =
            self.reduced_cases.iter().enumerate().filter(|(_, reduced)| !(mismatch.is_news && reduced.is_known));
        let reduced_cases: Vec<(usize, &ReducedCase)> = usable.map(|(number, reduced)| (number, &**reduced)).collect();
        let (mut open, mut unexplained) = (Vec::new(), Vec::new());
        for wrong in std::mem::take(&mut mismatch.wrong) {
            // An answer that a departure predicts belongs to that fault, even if it is yet to be reduced.
            match self.departures.predicting(&mismatch.trial.subject, &mismatch.trial.calls[wrong.call], &wrong.result)
            {
                None => open.push(wrong),
                departure => match reduced_cases.iter().find(|(_, reduced)| reduced.departure() == departure) {
                    Some(&(number, _)) => credit(wrong.credited_to(number)),
                    None => unexplained.push(wrong),
                },
            }
        }
        let fits = |reduced: &ReducedCase, wrong: &Wrong| {
            let is_later = wrong.call > 0 || !mismatch.trial.warmup.is_empty();
            let failure = mismatch.failure(wrong);
            reduced.template.could_cause(failure)
                && reduced.template.fits(&view, view.with(&mismatch.trial.calls[wrong.call], is_later))
                && reduced.could_say(failure, &telling_words(&wrong.result, &mismatch.trial.subject.pattern))
                && !reduced.is_refuted_by(&mismatch.trial.subject, &mismatch.trial.calls[wrong.call], &wrong.result)
        };
        while !open.is_empty() {
            let wrong = open.remove(0);
            let case = mismatch.trial.case(wrong.call);
            let circumstances = view.with(&case.call, wrong.call > 0 || !case.warmup.is_empty());
            let site =
                wrong.result.detail.as_deref().filter(|_| wrong.result.verdict() == Verdict::Wrong(Symptom::Crash));
            let site = site.and_then(crash_site);
            // A crash at the same site is better evidence than any template.
            let same_site = reduced_cases.iter().find(|(_, reduced)| site.is_some() && reduced.says.as_deref() == site);
            let answers = |it: &&(usize, &ReducedCase)| it.1.answers_for(wrong.result.symptom());
            let in_order = reduced_cases.iter().filter(answers).chain(reduced_cases.iter().filter(|it| !answers(it)));
            let mut fitting = in_order.filter(|(_, reduced)| {
                reduced.template.is_met_by(circumstances)
                    && (site.is_none() || reduced.says.is_none())
                    && fits(reduced, &wrong)
            });
            let work_around = |&(number, reduced): &(usize, &'_ ReducedCase)| {
                Some((number, work_around(reduced, &case, mismatch.unclear)?))
            };
            if let Some(&(number, _)) = same_site {
                credit(wrong.credited_to(number));
            } else if let Some((number, edited)) = fitting.clone().find_map(work_around) {
                // A workaround that leaves the call unchanged also serves the other calls that fit the template.
                let reduced = &self.reduced_cases[number];
                let is_served = |other: &mut Wrong| {
                    edited.call == case.call && reduced.answers_for(other.result.symptom()) && fits(reduced, other)
                };
                let mut together = vec![wrong];
                together.extend(open.extract_if(.., is_served));
                let others = together[1..].iter().map(|other| mismatch.trial.calls[other.call].clone());
                let calls: Vec<Call> = std::iter::once(edited.call.clone()).chain(others).collect();
                let trial = Trial { subject: edited.subject(), warmup: edited.warmup, calls };
                propose(Attempt { template: number, before: mismatch.with(together) }, trial);
            } else if let Some(&(number, _)) =
                fitting.find(|(_, reduced)| reduced.template.slots.is_empty() && mismatch.unclear == 0)
            {
                // The template has no slots, and no workaround removes its needs from this case, so fitting is enough.
                credit(wrong.credited_to(number));
            } else if let Some(&(number, _)) = reduced_cases.iter().find(|(_, reduced)| reduced.confuses_flags())
                && let Some(edited) = with_its_own_source(&case).filter(|_| mismatch.unclear == 0)
            {
                propose(Attempt { template: number, before: mismatch.with(vec![wrong]) }, Trial::of(&edited));
            } else {
                unexplained.push(wrong);
            }
        }
        unexplained.sort_by_key(|wrong| wrong.call);
        Some(Mismatch { wrong: unexplained, ..mismatch }).filter(|left| !left.wrong.is_empty())
    }

    /// The numbers of the templates that have `symptom`.
    pub fn with_symptom(&self, symptom: Symptom) -> Vec<usize> {
        (0..self.reduced_cases.len()).filter(|&number| self.reduced_cases[number].symptom == symptom).collect()
    }

    /// Drops the calls of `trial` that one of the templates with these `numbers` fits.
    pub fn keep_outside(&self, numbers: &[usize], trial: &mut Trial) {
        if numbers.is_empty() {
            return;
        }
        let view = View::of(&trial.subject);
        let templates = numbers.iter().map(|&number| &self.reduced_cases[number].template);
        let fitting: Vec<_> = templates.filter(|template| template.fits_pattern(&view)).collect();
        let is_later = !trial.warmup.is_empty();
        trial.calls.retain(|call| !fitting.iter().any(|template| template.is_met_by(view.with(call, is_later))));
    }
}

/// `case` after the gentlest workaround that applies, skipping the `tried` workarounds that got no verdict.
fn work_around(reduced: &ReducedCase, case: &Case, tried: usize) -> Option<Case> {
    reduced
        .template
        .conditions()
        .into_iter()
        .filter_map(|condition| reduced.template.work_around(case, condition))
        .nth(tried)
}
