//! The control experiments.
//!
//! A variant that fails widens the template only if it passes the controls: with a workaround for any other
//! condition of the template, the engine must be right on it. Otherwise it fails for another reason.

use regexam_engines::{EngineError, Policy};
use regexam_oracle::{CaseResult, Oracle};
use regexam_record::Case;

use super::experiment::Result as Outcome;
use super::{Base, Experiment, Factor, learn};
use crate::Trial;
use crate::template::Template;
use crate::workaround::Condition;

/// The workarounds that work on the base case, each with the factor that it belongs to.
pub(super) struct Controls {
    template: Template,
    workarounds: Vec<(usize, Condition)>,
    searches: bool,
}

/// The trial of a case with a workaround. With `searches` it has other inputs too, since the edited pattern may pass
/// on the old input only because it no longer matches there.
fn trial(edited: Case, searches: bool) -> Trial {
    if searches { Experiment::searching(edited).trial } else { Trial::of(&edited) }
}

fn any_is_wrong(answers: &[CaseResult]) -> bool {
    answers.iter().any(|result| result.is_wrong())
}

impl Controls {
    pub fn of(oracle: &mut dyn Oracle, base: &Base, factors: &[Factor]) -> Result<Self, EngineError> {
        let template = learn::template(base, &vec![true; factors.len()], factors);
        // Slots come first among the factors, as they do in a template.
        let conditions =
            (0..template.slots.len()).map(Condition::Slot).chain((0..template.needs.len()).map(Condition::Need));
        let tried = conditions.enumerate().filter(|&(index, _)| !factors[index].experiments.is_empty());
        let searches = !base.failure.is_fatal();
        let (mut workarounds, trials): (Vec<_>, Vec<_>) =
            tried.filter_map(|it| Some((it, trial(template.work_around(base.case, it.1)?, searches)))).unzip();
        let mut answers = oracle.ask(&trials, Policy::SHORT)?.into_iter();
        workarounds.retain(|_| answers.next().is_some_and(|answers| !any_is_wrong(&answers)));
        Ok(Self { template, workarounds, searches })
    }

    /// Discounts each experiment that still fails with a workaround for another factor.
    pub fn apply(
        &self,
        oracle: &mut dyn Oracle,
        mut experiments: Vec<(Option<usize>, &mut Experiment)>,
    ) -> Result<(), EngineError> {
        let (mut owners, mut trials) = (Vec::new(), Vec::new());
        for (owner, (own, experiment)) in experiments.iter().enumerate() {
            let Outcome::Fails(case, _) = &experiment.result else { continue };
            let others = self.workarounds.iter().filter(|(factor, _)| Some(*factor) != *own);
            trials.extend(
                others
                    .filter_map(|&(_, condition)| self.template.work_around(case, condition))
                    .map(|edited| trial(edited, self.searches)),
            );
            owners.resize(trials.len(), owner);
        }
        for (owner, answers) in owners.into_iter().zip(oracle.ask(&trials, Policy::SHORT)?) {
            if any_is_wrong(&answers) {
                experiments[owner].1.discount();
            }
        }
        Ok(())
    }
}
