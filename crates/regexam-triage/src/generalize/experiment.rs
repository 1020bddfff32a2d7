//! One variant of a reduced case, and how the engine does on it.

use regexam_engines::{EngineError, Policy};
use regexam_oracle::{CaseResult, Oracle, Verdict};
use regexam_record::{Case, Outcome};
use regexam_reduce::calls_to_try;
use regexam_syntax::Tags;
use regexam_syntax::edit::Splice;

use super::Base;
use crate::failure::Failure;
use crate::reduced_case::{sound_alike, telling_words};
use crate::{ReducedCase, Trial};

pub(crate) struct Experiment {
    pub case: Case,
    /// The variant, on every input that is tried.
    pub trial: Trial,
    /// The tags of what replaces the factor in this variant. `None` if the factor is just removed.
    pub instead: Option<Tags>,
    /// Whether any wrong answer counts, and not only the kind that the base case gives.
    pub in_any_way: bool,
    /// Whether only the very symptom of the base case counts.
    pub in_the_same_way: bool,
    pub result: Result,
}

pub(crate) enum Result {
    /// The variant fails, as this case shows.
    Fails(Case, Failure),
    /// The variant passes on every input tried. This case is an example.
    Passes(Case),
    /// There is no verdict, or it fails for another reason.
    Unclear,
}

impl Experiment {
    /// Tries `case` as it stands.
    pub fn exactly(case: Case) -> Self {
        let trial = Trial::of(&case);
        Self { case, trial, instead: None, in_any_way: false, in_the_same_way: false, result: Result::Unclear }
    }

    /// Tries `case` on other inputs too, since the old one may not suit the new pattern.
    pub fn searching(case: Case) -> Self {
        let mut experiment = Self::exactly(case);
        if experiment.trial.subject.parsed.is_ok() {
            experiment.trial.calls = calls_to_try(&experiment.trial.subject, &experiment.case.call);
        }
        experiment
    }

    pub fn of_variant(base: &Base, variant: &Splice) -> Self {
        let mut case = base.case.clone();
        case.pattern = variant.apply(&case.pattern);
        Self::searching(case)
    }

    /// The failure that the `result` of a call shows, if it is of a kind that counts here.
    fn failure_in(&self, call: usize, result: &CaseResult, base: &Base) -> Option<Failure> {
        let failure = Failure::shown_by(result, &self.trial.subject)?;
        if self.is_of_an_older_fault(call, result, base) {
            return None;
        }
        if self.in_the_same_way && !base.hangs && result.symptom() != Some(base.symptom) {
            return None;
        }
        let counts = if self.in_any_way {
            failure == base.failure || !failure.is_fatal()
        } else if failure == Failure::Rejects {
            failure == base.failure && sound_alike(&base.says, &telling_words(result, &self.trial.subject.pattern))
        } else {
            failure == base.failure
        };
        counts.then_some(failure)
    }

    /// Whether a wrong answer belongs to another departure than the base case's, or to a loose template that has its
    /// symptom while the base case has another. Either would widen the template for nothing.
    fn is_of_an_older_fault(&self, call: usize, result: &CaseResult, base: &Base) -> bool {
        let takes_it = |reduced: &ReducedCase| {
            !reduced.answers_for(Some(base.symptom))
                && result.symptom() == Some(reduced.symptom)
                && reduced.fits(&self.trial.case(call))
        };
        base.older.departures.predicting(&self.trial.subject, &self.trial.calls[call], result) != base.predicted_by
            || base.older.reduced_cases.iter().any(|reduced| takes_it(reduced))
    }

    /// Takes a failure to have another cause than the base case's.
    pub fn discount(&mut self) {
        if self.fails() {
            self.result = Result::Unclear;
        }
    }

    pub fn fails(&self) -> bool {
        matches!(self.result, Result::Fails(..))
    }

    pub fn passes(&self) -> bool {
        matches!(self.result, Result::Passes(_))
    }
}

/// Gives each experiment its result.
pub(super) fn run(
    oracle: &mut dyn Oracle,
    base: &Base,
    mut experiments: Vec<&mut Experiment>,
) -> std::result::Result<(), EngineError> {
    // A hang costs as much as a thousand answers, so try only one input for each variant of a hanging case.
    let policy = if base.hangs { Policy::SHORT.without_retry() } else { Policy::SHORT };
    if base.hangs {
        experiments.iter_mut().for_each(|experiment| experiment.trial.calls.truncate(1));
    }
    let trials: Vec<Trial> = experiments.iter().map(|experiment| experiment.trial.clone()).collect();
    let mut doubtful = Vec::new();
    for (index, (experiment, answers)) in experiments.iter_mut().zip(oracle.ask(&trials, policy)?).enumerate() {
        let trial = &experiment.trial;
        let first_failure =
            answers.iter().enumerate().find_map(|(call, it)| Some((call, experiment.failure_in(call, it, base)?)));
        experiment.result = if let Some((call, failure)) = first_failure {
            if call > 0 && !failure.is_fatal() {
                doubtful.push((index, Trial::of(&trial.case(call))));
            }
            Result::Fails(trial.case(call), failure)
        } else if answers[0].verdict() == Verdict::Right && answers.iter().all(|result| result.symptom().is_none()) {
            // Prefer an input that matches, since it exercises more of the pattern.
            let matches = |result: &CaseResult| {
                result.verdict() == Verdict::Right && matches!(result.expected.outcome, Outcome::Match(_))
            };
            Result::Passes(trial.case(answers.iter().position(matches).unwrap_or(0)))
        } else {
            Result::Unclear
        };
    }
    // Retry these failures alone, since the calls before them may have caused them.
    let (indices, alone): (Vec<usize>, Vec<Trial>) = doubtful.into_iter().unzip();
    for (index, answers) in indices.into_iter().zip(oracle.ask(&alone, Policy::SHORT)?) {
        if answers[0].symptom().is_none() {
            experiments[index].discount();
        }
    }
    Ok(())
}
