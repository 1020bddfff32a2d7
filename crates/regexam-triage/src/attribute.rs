//! Attributes mismatches to existing forms. That costs a few more cases, far less than a reduction.

use std::sync::Arc;

use regexam_engines::{EngineError, Policy};
use regexam_oracle::{CaseResult, Oracle, Symptom, Verdict};
use regexam_record::{Call, Case};

use crate::failure::Failure;
use crate::history::with_its_own_source;
use crate::reduced_case::{source_line, telling_words};
use crate::template::View;
use crate::{ReducedCase, Trial};

/// How many cures one mismatch gets before it is reduced instead.
const MOST_CURES: usize = 10;

/// The wrong answers on one pattern.
#[derive(Clone, Debug)]
pub struct Mismatch {
    /// The pattern, with all its calls: a wrong answer may need those before it.
    pub trial: Trial,
    /// The calls that went wrong, in order. There is at least one.
    pub wrong: Vec<Wrong>,
    /// Where the caller found the mismatch. Triage only passes this on.
    pub origin: u64,
    /// Whether a known fault's record says that this case passed, or failed in another way.
    pub(crate) is_news: bool,
    /// How many cures it has had, how many of them got no verdict, and how often it has been reduced.
    pub(crate) cures: usize,
    pub(crate) unclear: usize,
    pub(crate) reductions: usize,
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
            is_news: false,
            cures: 0,
            unclear: 0,
            reductions: 0,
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

    pub(crate) fn failure(&self, wrong: &Wrong) -> Failure {
        Failure::shown_by(&wrong.result, &self.trial.subject).unwrap_or(Failure::Misanswers)
    }

    /// Splits off the first wrong answer, and resets the counts of cures and reductions for the rest.
    pub(crate) fn take_first(&mut self) -> Self {
        let first = self.wrong.remove(0);
        (self.cures, self.unclear, self.reductions) = (0, 0, 0);
        self.with(vec![first])
    }

    /// The same trial, with only some of its wrong answers.
    pub(crate) fn with(&self, wrong: Vec<Wrong>) -> Self {
        Self { trial: self.trial.clone(), wrong, ..*self }
    }
}

/// One wrong answer, attributed to a form.
#[derive(Clone, Copy, Debug)]
pub struct Credit {
    pub(crate) form: usize,
    pub(crate) is_fatal: bool,
}

impl Wrong {
    pub(crate) fn credited_to(&self, form: usize) -> Credit {
        Credit { form, is_fatal: self.result.symptom().is_some_and(Symptom::is_fatal) }
    }
}

#[derive(Clone)]
pub(crate) struct Listed {
    pub form: Arc<ReducedCase>,
    pub is_known: bool,
}

/// A snapshot of the forms of a [`crate::Triage`], for any thread to use. Forms are only ever appended, so each keeps
/// its number in later snapshots.
#[derive(Clone, Default)]
pub struct Templates(pub(crate) Vec<Listed>);

/// Wrong answers that await the verdict on their cure. If the cured case passes, they belong to `form`.
struct Attempt {
    form: usize,
    before: Mismatch,
}

impl Templates {
    /// Removes from `mismatches` the wrong answers that the forms explain, and calls `credit` for each. The mismatches
    /// that remain have had the fitting cures applied. If the oracle fails, no mismatch is lost.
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
            for ((Attempt { form, mut before }, trial), answers) in attempts.into_iter().zip(trials).zip(answers) {
                before.cures += 1;
                let mut verdicts = answers.iter().map(|result| result.verdict());
                // A cure on which there is no verdict shows nothing, so the next one is tried.
                before.wrong.retain(|wrong| match verdicts.next() {
                    Some(Verdict::Right | Verdict::WrongBefore(_)) => {
                        credit(wrong.credited_to(form));
                        false
                    }
                    verdict => verdict.and_then(Verdict::symptom).is_none(),
                });
                let cured = Mismatch::among(trial, answers, before.origin);
                pending.extend(cured.map(|cured| Mismatch { trial: cured.trial, wrong: cured.wrong, ..before }));
                pending.extend(
                    Some(Mismatch { unclear: before.unclear + 1, ..before }).filter(|before| !before.wrong.is_empty()),
                );
            }
        }
        Ok(())
    }

    /// Proposes a cure for each wrong answer that a template fits, and gives back the others.
    fn plan(
        &self,
        mut mismatch: Mismatch,
        credit: &mut dyn FnMut(Credit),
        propose: &mut dyn FnMut(Attempt, Trial),
    ) -> Option<Mismatch> {
        if self.0.is_empty() || mismatch.cures >= MOST_CURES {
            return Some(mismatch);
        }
        let view = View::of(&mismatch.trial.subject);
        let usable = self.0.iter().enumerate().filter(|(_, listed)| !(mismatch.is_news && listed.is_known));
        let forms: Vec<(usize, &ReducedCase)> = usable.map(|(number, listed)| (number, &*listed.form)).collect();
        let (mut open, mut unexplained) = (std::mem::take(&mut mismatch.wrong), Vec::new());
        let fits = |form: &ReducedCase, wrong: &Wrong| {
            let is_later = wrong.call > 0 || !mismatch.trial.warmup.is_empty();
            let failure = mismatch.failure(wrong);
            form.template.could_cause(failure)
                && form.template.fits(&view, view.with(&mismatch.trial.calls[wrong.call], is_later))
                && form.could_say(failure, &telling_words(&wrong.result, &mismatch.trial.subject.pattern))
        };
        while !open.is_empty() {
            let wrong = open.remove(0);
            let case = mismatch.trial.case(wrong.call);
            let circumstances = view.with(&case.call, wrong.call > 0 || !case.warmup.is_empty());
            let line =
                wrong.result.detail.as_deref().filter(|_| wrong.result.verdict() == Verdict::Wrong(Symptom::Crash));
            let line = line.and_then(source_line);
            // A crash at the same source line is better evidence than any template.
            let same_line = forms.iter().find(|(_, form)| line.is_some() && form.says.as_deref() == line);
            let mut fitting = forms.iter().filter(|(_, form)| {
                form.template.is_met_by(circumstances) && (line.is_none() || form.says.is_none()) && fits(form, &wrong)
            });
            let cure =
                |&(number, form): &(usize, &'_ ReducedCase)| Some((number, cure(form, &case, mismatch.unclear)?));
            if let Some(&(number, _)) = same_line {
                credit(wrong.credited_to(number));
            } else if let Some((number, cured)) = fitting.clone().find_map(cure) {
                // A cure that leaves the call unchanged also serves the other calls that fit the template.
                let form = &self.0[number].form;
                let mut together = vec![wrong];
                together.extend(open.extract_if(.., |other| cured.call == case.call && fits(form, other)));
                let others = together[1..].iter().map(|other| mismatch.trial.calls[other.call].clone());
                let calls: Vec<Call> = std::iter::once(cured.call.clone()).chain(others).collect();
                let trial = Trial { subject: cured.subject(), warmup: cured.warmup, calls };
                propose(Attempt { form: number, before: mismatch.with(together) }, trial);
            } else if let Some(&(number, _)) =
                fitting.find(|(_, form)| form.template.slots.is_empty() && mismatch.unclear == 0)
            {
                // The template has no slots, and no cure removes its needs from this case, so fitting is enough.
                credit(wrong.credited_to(number));
            } else if let Some(&(number, _)) = forms.iter().find(|(_, form)| form.confuses_flags())
                && let Some(cured) = with_its_own_source(&case).filter(|_| mismatch.unclear == 0)
            {
                propose(Attempt { form: number, before: mismatch.with(vec![wrong]) }, Trial::of(&cured));
            } else {
                unexplained.push(wrong);
            }
        }
        Some(Mismatch { wrong: unexplained, ..mismatch }).filter(|left| !left.wrong.is_empty())
    }

    /// The numbers of the forms that have `symptom`.
    pub fn with_symptom(&self, symptom: Symptom) -> Vec<usize> {
        (0..self.0.len()).filter(|&number| self.0[number].form.symptom == symptom).collect()
    }

    /// Drops the calls of `trial` that one of the `forms` fits.
    pub fn keep_outside(&self, forms: &[usize], trial: &mut Trial) {
        if forms.is_empty() {
            return;
        }
        let view = View::of(&trial.subject);
        let templates = forms.iter().map(|&number| &self.0[number].form.template);
        let fitting: Vec<_> = templates.filter(|template| template.fits_pattern(&view)).collect();
        let is_later = !trial.warmup.is_empty();
        trial.calls.retain(|call| !fitting.iter().any(|template| template.is_met_by(view.with(call, is_later))));
    }
}

/// `case` after the gentlest cure that applies, skipping the `tried` cures that got no verdict.
fn cure(form: &ReducedCase, case: &Case, tried: usize) -> Option<Case> {
    form.template.conditions().into_iter().filter_map(|condition| form.template.work_around(case, condition)).nth(tried)
}
