//! From a reduced case to its template, by trying other things in the place of each thing in it.
//!
//! A variant that fails widens the template only if it passes the controls: with any other condition
//! of the template cured, the engine must be right on it. Otherwise it fails for another reason.

mod experiment;
mod factor;
mod modes;

use regexam_gen::{Features, Subject};
use regexam_record::Case;
use regexam_reduce::{Size, edits};

use crate::cure::Condition;
use crate::form::{Neighbour, telling_words};
use crate::shrink::Failing;
use crate::template::{Template, View};
use crate::variants::respellings;
use crate::verdict::Failure;
use crate::wording::{self, Description};
use crate::{Form, Oracle, Templates, Trial, Until, Verdict};
use experiment::{Experiment, Result as Outcome};
pub(crate) use factor::{Factor, Role};

/// The most cases that a fence holds, and the longest pattern whose every edit is tried for it.
const FENCE: usize = 16;
const SMALL: usize = 48;

/// What the experiments on one reduced case showed.
pub(crate) struct Lesson {
    pub form: Form,
    pub description: Description,
    /// The older forms that a simpler variant of it belongs to, by number.
    pub leads_to: Vec<usize>,
}

/// The case that is being generalized.
pub(crate) struct Base<'b> {
    pub case: &'b Case,
    pub subject: Subject,
    pub view: View,
    pub failure: Failure,
}

/// Generalizes a reduced case. No variant counts that lacks a feature of
/// `keeping`.
pub(crate) fn generalize<O: Oracle>(
    oracle: &mut O,
    failing: &Failing,
    keeping: Features,
    older: &Templates,
) -> Result<Lesson, O::Error> {
    let (case, symptom) = (&failing.case, failing.symptom());
    let subject = Subject::of(case);
    let base = Base { case, view: View::of(&subject), failure: Failure::of(symptom, &subject), subject };
    let mut factors = factor::of(oracle, &base)?;
    let keeping = keeping & base.subject.features_in(case);
    for factor in &mut factors {
        factor.experiments.retain(|experiment| experiment.trial.subject.features_in(&experiment.case).has_all(keeping));
    }
    experiment::run(oracle, &base, factors.iter_mut().flat_map(|factor| &mut factor.experiments).collect())?;

    let controls = Controls::of(oracle, &base, &factors)?;
    let experiments = factors
        .iter_mut()
        .enumerate()
        .flat_map(|(index, factor)| factor.experiments.iter_mut().map(move |experiment| (Some(index), experiment)));
    controls.apply(oracle, experiments.collect())?;
    factors.iter_mut().for_each(Factor::settle);

    let template =
        factor::template(&base, &factors.iter().map(|factor| !factor.is_needless()).collect::<Vec<_>>(), &factors);
    let says = telling_words(&failing.examined);
    let mixes_up = modes::mix_up(oracle, &base, &factors)?;
    let mut form = Form { case: case.clone(), symptom, template, fence: Vec::new(), says, mixes_up };
    let leads_to = examine_edits(oracle, &base, &controls, older, &mut form)?;
    add_to_fence(&mut form, &factors);
    Ok(Lesson { description: wording::describe(&base, &form, &factors), form, leads_to })
}

/// The cures that work on the base case, each with the factor that it belongs to.
struct Controls {
    template: Template,
    cures: Vec<(usize, Condition)>,
}

impl Controls {
    fn of<O: Oracle>(oracle: &mut O, base: &Base, factors: &[Factor]) -> Result<Self, O::Error> {
        let template = factor::template(base, &vec![true; factors.len()], factors);
        // Slots come first among the factors, as they do in a template.
        let conditions =
            (0..template.slots.len()).map(Condition::Slot).chain((0..template.needs.len()).map(Condition::Need));
        let cured = conditions.enumerate().filter(|&(index, _)| !factors[index].experiments.is_empty());
        let (mut cures, trials): (Vec<_>, Vec<_>) =
            cured.filter_map(|cure| Some((cure, Trial::of(&template.cure(base.case, cure.1)?)))).unzip();
        let mut answers = oracle.ask(&trials, Until::End)?.into_iter().flatten();
        cures.retain(|_| answers.next().is_some_and(|examined| examined.verdict.symptom().is_none()));
        Ok(Self { template, cures })
    }

    /// Strikes out each failure that outlasts the cure of a factor other than its own.
    fn apply<O: Oracle>(
        &self,
        oracle: &mut O,
        mut experiments: Vec<(Option<usize>, &mut Experiment)>,
    ) -> Result<(), O::Error> {
        let (mut owners, mut trials) = (Vec::new(), Vec::new());
        for (owner, (own, experiment)) in experiments.iter().enumerate() {
            let Outcome::Fails(case, _) = &experiment.result else { continue };
            let others = self.cures.iter().filter(|(factor, _)| Some(*factor) != *own);
            trials.extend(
                others.filter_map(|&(_, condition)| self.template.cure(case, condition)).map(|cured| Trial::of(&cured)),
            );
            owners.resize(trials.len(), owner);
        }
        for (owner, answers) in owners.into_iter().zip(oracle.ask(&trials, Until::End)?) {
            if answers[0].verdict.symptom().is_some() {
                experiments[owner].1.result = Outcome::Unclear;
            }
        }
        Ok(())
    }
}

/// Tries the simpler edits and the respellings of the case. Those that pass though they fit its
/// template go into its fence. Those that fail as it does, and fit an older form, tie it to that one.
fn examine_edits<O: Oracle>(
    oracle: &mut O,
    base: &Base,
    controls: &Controls,
    older: &Templates,
    form: &mut Form,
) -> Result<Vec<usize>, O::Error> {
    if base.case.pattern.len() > SMALL {
        return Ok(Vec::new());
    }
    let size = Size::of(base.case);
    let mut simpler: Vec<Case> = edits(base.case).into_iter().filter(|edit| Size::of(edit) < size).collect();
    simpler.sort_by_cached_key(|edit| std::cmp::Reverse(Size::of(edit)));
    simpler.dedup();
    let inside: Vec<Trial> = simpler.iter().filter(|edit| form.fits(edit)).take(2 * FENCE).map(Trial::of).collect();
    for (trial, answers) in inside.iter().zip(oracle.ask(&inside, Until::End)?) {
        if answers[0].verdict == Verdict::Agrees && form.fence.len() < FENCE / 2 {
            fence_in(form, &trial.case(0));
        }
    }

    let is_unicode = base.subject.features.has(regexam_gen::Feature::UnicodeMode);
    let respelt = base.view.parts.iter().flat_map(|part| respellings(part, is_unicode));
    let respelt = respelt.map(|variant| Experiment { in_any_way: true, ..Experiment::of_variant(base, &variant) });
    let mut leads: Vec<Experiment> = simpler.into_iter().map(Experiment::searching).chain(respelt).collect();
    let all: Vec<usize> = (0..older.0.len()).collect();
    leads.retain(|lead| {
        let mut outside = lead.trial.clone();
        older.keep_outside(&all, &mut outside);
        let parts = View::of(&lead.trial.subject).parts;
        let lost = form.template.slots.iter().filter(|slot| !parts.iter().any(|part| slot.allows(part.tags)));
        lead.trial.subject.error() == base.subject.error()
            && lost.count() < form.template.slots.len().clamp(1, 2)
            && outside.calls.len() < lead.trial.calls.len()
    });
    experiment::run(oracle, base, leads.iter_mut().collect())?;
    controls.apply(oracle, leads.iter_mut().map(|lead| (None, lead)).collect())?;
    let is_led_to = |&number: &usize| {
        let older = &older.0[number].form;
        let belongs = |case: &Case, failure: Failure| {
            older.template.could_cause(failure)
                && (failure == base.failure || older.template.is_misreading())
                && older.fits(case)
        };
        leads.iter().any(|lead| matches!(&lead.result, Outcome::Fails(case, failure) if belongs(case, *failure)))
    };
    Ok(all.iter().copied().filter(is_led_to).collect())
}

/// Fills the fence with passing variants, from each factor in turn.
fn add_to_fence(form: &mut Form, factors: &[Factor]) {
    let passing = |factor: &Factor| -> Vec<Case> {
        let cases = factor.experiments.iter().filter_map(|experiment| match &experiment.result {
            Outcome::Passes(case) => Some(case.clone()),
            _ => None,
        });
        cases.collect()
    };
    let mut ranked: Vec<(bool, usize, Case)> = Vec::new();
    for cases in factors.iter().map(passing) {
        // Those that fit the template matter most: no campaign would tell them from the fault.
        ranked.extend(cases.into_iter().enumerate().map(|(rank, case)| (!form.fits(&case), rank, case)));
    }
    ranked.sort_by_key(|&(is_outside, rank, _)| (is_outside, rank));
    ranked.iter().for_each(|(.., case)| fence_in(form, case));
}

fn fence_in(form: &mut Form, case: &Case) {
    let neighbour = Neighbour(case.pattern.clone(), case.flags.clone(), case.call.input.clone());
    let is_small = case.pattern.len() + case.call.input.len() <= 2 * SMALL;
    if form.fence.len() < FENCE && is_small && form.neighbour(&neighbour) == *case && !form.fence.contains(&neighbour) {
        form.fence.push(neighbour);
    }
}
