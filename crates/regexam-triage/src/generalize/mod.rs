//! Generalizes a reduced case into a template, by replacing each of its factors in turn.
//!
//! A variant that fails widens the template only if it passes the controls: with a workaround for any other
//! condition of the template, the engine must be right on it. Otherwise it fails for another reason.

mod experiment;
mod factor;
mod modes;
mod neighbours;

use regexam_record::Case;
use regexam_syntax::{Features, Part, Subject, Tag};

use crate::reduced_case::telling_words;
use crate::shrink::{COLD_RUNS, Failing};
use crate::template::{Slot, Template, View};
use crate::verdict::Failure;
use crate::wording::{self, Description};
use crate::workaround::Condition;
use crate::{Asking, Examined, Oracle, ReducedCase, Symptom, Templates, Trial};
pub(crate) use experiment::Experiment;
use experiment::Result as Outcome;
pub(crate) use factor::{Factor, Role};

/// What the experiments on one reduced case showed.
pub(crate) struct Lesson {
    pub form: ReducedCase,
    pub description: Description,
}

/// The case that is being generalized.
pub(crate) struct Base<'b> {
    pub case: &'b Case,
    pub subject: &'b Subject,
    pub view: View<'b>,
    pub failure: Failure,
    pub symptom: Symptom,
    pub says: Option<String>,
    pub hangs: bool,
}

/// Generalizes a reduced case. Variants that lose one of the features in `keeping` are ignored, unless the fault is a
/// misread character.
pub(crate) fn generalize<O: Oracle>(
    oracle: &mut O,
    failing: &Failing,
    keeping: Features,
    older: &Templates,
) -> Result<Lesson, O::Error> {
    let (case, symptom) = (&failing.case, failing.symptom());
    let subject = case.subject();
    let base = Base {
        case,
        view: View::of(&subject),
        failure: Failure::of(symptom, &subject),
        subject: &subject,
        symptom,
        says: telling_words(&failing.examined, &case.pattern),
        hangs: symptom.is_fatal() && symptom != Symptom::Crash,
    };
    let mut factors = factor::of(oracle, &base)?;
    // The features around a misread character only decide how the misreading shows, so none need be kept.
    let is_misreading = factors.iter().any(|factor| matches!(factor.role, Role::Part { misread: true, .. }));
    let keeping = if is_misreading { Features::NONE } else { keeping } & case.features(&base.subject);
    for factor in &mut factors {
        factor.experiments.retain(|experiment| experiment.case.features(&experiment.trial.subject).has_all(keeping));
    }
    experiment::run(oracle, &base, factors.iter_mut().flat_map(|factor| &mut factor.experiments).collect())?;

    // The reducer has shown on a fresh engine that the many runs are needed. This engine may still have the optimized
    // code, so ignore its failures without them.
    let on_runs = factors.iter_mut().filter(|it| it.tags == Tag::Hot && case.call.run_count() > COLD_RUNS);
    on_runs
        .flat_map(|factor| &mut factor.experiments)
        .filter(|it| it.fails())
        .for_each(|it| it.result = Outcome::Unclear);

    // Skip this guess if a known fault's record states its features: those already bound the template.
    factors.iter_mut().filter(|_| keeping.is_empty()).for_each(Factor::keep_to_its_step);

    let controls = Controls::of(oracle, &base, &factors)?;
    let experiments = factors
        .iter_mut()
        .enumerate()
        .flat_map(|(index, factor)| factor.experiments.iter_mut().map(move |experiment| (Some(index), experiment)));
    controls.apply(oracle, experiments.collect())?;

    modes::cross_check(oracle, &base, &mut factors)?;

    let needed = factor::needed(&base, &factors);
    let mut template = factor::template(&base, &needed, &factors);
    let roles = factors.iter().zip(needed).filter(|(_, is_needed)| *is_needed).map(|(factor, _)| factor.role);
    unnest(oracle, &base, &mut template, &roles.collect::<Vec<_>>())?;
    if case.call.repeat.is_some() && case.call.is_costly() {
        // The reducer makes no leaps on a very long input, so `(a)*`, `(a*)` and `a*()` can all be left of one fault.
        template.slots.iter_mut().for_each(|slot| slot.inside = None);
    }
    if template.slots.is_empty() && template.needs.iter().all(|need| need.is_subset(Tag::MODES)) {
        // Such a template would fit every case. The reducer could not remove any part, so require them all.
        let slot = |part: &Part| Slot { any_of: vec![part.tags], more: 0, inside: None, misread: false };
        template.slots = base.view.outline.parts.iter().map(slot).collect();
    }
    let says = base.says.clone();
    let mixes_up = modes::mix_up(oracle, &base, &factors)?;
    let mut reduced =
        ReducedCase { case: case.clone(), symptom, template, passing: Vec::new(), failing: Vec::new(), says, mixes_up };
    let simpler = neighbours::simpler(case);
    reduced.passing = neighbours::passing(oracle, &reduced, &simpler, &factors)?;
    reduced.failing = neighbours::failing(oracle, &base, &reduced, simpler, &factors, &controls, older)?;
    Ok(Lesson { description: wording::describe(&base, &reduced, &factors), form: reduced })
}

/// Lifts a slot out of its enclosing group if the parser is just as wrong with the part moved in front of that group.
/// `roles[i]` is the role of slot `i`.
fn unnest<O: Oracle>(oracle: &mut O, base: &Base, template: &mut Template, roles: &[Role]) -> Result<(), O::Error> {
    let part = |slot: usize| match roles[slot] {
        Role::Part { index, .. } => Some(&base.view.outline.parts[index]),
        _ => None,
    };
    let moved_out = |slot: usize| {
        let outer = template.slots[slot].inside?;
        let (inner, group, pattern) = (part(slot)?, part(outer)?, &base.case.pattern);
        let before = group.span.start..group.span.start;
        let pattern = pattern.spliced(inner.span.clone(), &[]).spliced(before, &pattern[inner.span.clone()]);
        let experiment = Experiment::exactly(Case::new(pattern, base.case.flags.clone(), base.case.call.clone()));
        let is_group = !group.tags.is_disjoint(Tag::GROUPS | Tag::LOOKAROUNDS);
        (is_group && !inner.tags.contains(Tag::Name) && experiment.trial.subject.error() == base.subject.error())
            .then_some((slot, outer, experiment))
    };
    let slots = if matches!(base.failure, Failure::Accepts | Failure::Rejects) { template.slots.len() } else { 0 };
    let mut moves: Vec<_> = (0..slots).filter_map(moved_out).collect();
    experiment::run(oracle, base, moves.iter_mut().map(|(_, _, experiment)| experiment).collect())?;
    for (slot, outer, _) in moves.into_iter().filter(|(_, _, experiment)| experiment.fails()) {
        template.slots[slot].inside = template.slots[outer].inside;
    }
    Ok(())
}

/// The workarounds that work on the base case, each with the factor that it belongs to.
struct Controls {
    template: Template,
    workarounds: Vec<(usize, Condition)>,
    searches: bool,
}

/// The trial of a case with a workaround. With `searches` it has other inputs too, since the edited pattern may pass on the old
/// input only because it no longer matches there.
fn trial(edited: Case, searches: bool) -> Trial {
    if searches { Experiment::searching(edited).trial } else { Trial::of(&edited) }
}

fn any_is_wrong(answers: &[Examined]) -> bool {
    answers.iter().any(|examined| examined.verdict.symptom().is_some())
}

impl Controls {
    fn of<O: Oracle>(oracle: &mut O, base: &Base, factors: &[Factor]) -> Result<Self, O::Error> {
        let template = factor::template(base, &vec![true; factors.len()], factors);
        // Slots come first among the factors, as they do in a template.
        let conditions =
            (0..template.slots.len()).map(Condition::Slot).chain((0..template.needs.len()).map(Condition::Need));
        let tried = conditions.enumerate().filter(|&(index, _)| !factors[index].experiments.is_empty());
        let searches = !base.failure.is_fatal();
        let (mut workarounds, trials): (Vec<_>, Vec<_>) =
            tried.filter_map(|it| Some((it, trial(template.work_around(base.case, it.1)?, searches)))).unzip();
        let mut answers = oracle.ask(&trials, Asking::Plainly)?.into_iter();
        workarounds.retain(|_| answers.next().is_some_and(|answers| !any_is_wrong(&answers)));
        Ok(Self { template, workarounds, searches })
    }

    /// Marks a failing experiment as unclear if it still fails with a workaround for another factor: it has another cause.
    fn apply<O: Oracle>(
        &self,
        oracle: &mut O,
        mut experiments: Vec<(Option<usize>, &mut Experiment)>,
    ) -> Result<(), O::Error> {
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
        for (owner, answers) in owners.into_iter().zip(oracle.ask(&trials, Asking::Plainly)?) {
            if any_is_wrong(&answers) {
                experiments[owner].1.result = Outcome::Unclear;
            }
        }
        Ok(())
    }
}
