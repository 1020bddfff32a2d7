//! Generalizes a reduced case into a template, by replacing each of its factors in turn.

mod controls;
mod experiment;
mod factor;
mod learn;
mod looseness;
mod modes;
mod neighbours;

use regexam_diagnosis::{Departure, Diagnosis};
use regexam_engines::EngineError;
use regexam_oracle::{Oracle, Symptom};
use regexam_record::Case;
use regexam_syntax::edit::Splice;
use regexam_syntax::{Features, Part, Subject, Tag};

use crate::failure::Failure;
use crate::reduced_case::telling_words;
use crate::shrink::{COLD_RUNS, Failing};
use crate::template::{Slot, Template, View};
use crate::{ReducedCase, Templates};
use controls::Controls;
use experiment::Experiment;
use factor::{Factor, Role};

/// What the experiments on one reduced case showed.
pub(crate) struct Generalized {
    pub reduced: ReducedCase,
    /// The features that every failing variant has.
    pub features: Features,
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
    /// The faults so far, and the engine's departure that predicts this case.
    pub older: &'b Templates,
    pub predicted_by: Option<Departure>,
}

/// Generalizes a reduced case. Variants that lose one of the features in `keeping` are ignored, unless the fault is a
/// misread character.
pub(crate) fn generalize(
    oracle: &mut dyn Oracle,
    failing: &Failing,
    keeping: Features,
    older: &Templates,
) -> Result<Generalized, EngineError> {
    if let Some(threshold) = failing.threshold {
        let template = Template { size: Some(threshold), ..Template::of(failing.failure()) };
        let says = telling_words(&failing.result, &failing.case.pattern);
        let reduced = ReducedCase { says, ..failing.without_experiments(template) };
        return Ok(Generalized { reduced, features: failing.case.subject().features });
    }
    let (case, symptom) = (&failing.case, failing.symptom());
    let subject = case.subject();
    let base = Base {
        case,
        view: View::of(&subject),
        failure: Failure::of(symptom, &subject),
        subject: &subject,
        symptom,
        says: telling_words(&failing.result, &case.pattern),
        hangs: symptom.is_fatal() && symptom != Symptom::Crash,
        older,
        predicted_by: failing.predicted_by(older),
    };
    let mut factors = factor::of(oracle, &base)?;
    // The features around a misread character only decide how the misreading shows, so none need be kept.
    let is_misreading = factors.iter().any(|factor| matches!(factor.role, Role::Part { misread: true, .. }));
    let keeping = if is_misreading { Features::NONE } else { keeping } & case.features(base.subject);
    for factor in &mut factors {
        factor.experiments.retain(|experiment| experiment.case.features(&experiment.trial.subject).has_all(keeping));
    }
    experiment::run(oracle, &base, factors.iter_mut().flat_map(|factor| &mut factor.experiments).collect())?;

    // The reducer has shown on a fresh engine that the many runs are needed. This engine may still have the optimized
    // code, so ignore its failures without them.
    if case.call.run_count() > COLD_RUNS
        && let Some(runs) = factors.iter_mut().find(|it| it.tags == Tag::Hot)
    {
        runs.experiments.iter_mut().for_each(Experiment::discount);
    }

    // Skip this guess if a known fault's record states its features: those already bound the template.
    if keeping.is_empty() {
        factors.iter_mut().for_each(Factor::discount_other_faults);
    }

    let controls = Controls::of(oracle, &base, &factors)?;
    let experiments = factors
        .iter_mut()
        .enumerate()
        .flat_map(|(index, factor)| factor.experiments.iter_mut().map(move |experiment| (Some(index), experiment)));
    controls.apply(oracle, experiments.collect())?;

    modes::cross_check(oracle, &base, &mut factors)?;

    let needed = learn::needed(&base, &factors);
    let mut template = learn::template(&base, &needed, &factors);
    let roles = factors.iter().zip(needed).filter(|(_, is_needed)| *is_needed).map(|(factor, _)| factor.role);
    unnest(oracle, &base, &mut template, &roles.collect::<Vec<_>>())?;
    if case.call.repeat.is_some() && case.call.is_costly() {
        // The reducer makes no leaps on a very long input, so `(a)*`, `(a*)` and `a*()` can all be left of one fault.
        template.slots.iter_mut().for_each(|slot| slot.inside = None);
    }
    if template.slots.is_empty() && template.needs.iter().all(|need| need.is_subset(Tag::MODES)) {
        // Such a template would fit every case. The reducer could not remove any part, so require them all.
        let slot = |part: &Part| Slot { any_of: vec![part.tags], more: 0, inside: None, misread: false, only: None };
        template.slots = base.view.outline.parts.iter().map(slot).collect();
    }
    let says = base.says.clone();
    let mixes_up = modes::mix_up(oracle, &base, &factors)?;
    let behaves_as = match base.predicted_by {
        Some(departure) => Some(Diagnosis::Departure(departure)),
        None if symptom.is_fatal() || case.needs_a_new_process() || oracle.engine().is_rewriter => None,
        None => older.departures.diagnose(oracle, case)?,
    };
    let (chance, is_known) = (looseness::chance(oracle, &template)?, false);
    let (case, passing, failing) = (case.clone(), Vec::new(), Vec::new());
    let mut reduced =
        ReducedCase { case, symptom, template, chance, is_known, passing, failing, says, mixes_up, behaves_as };
    let simpler = neighbours::simpler(base.case);
    reduced.passing = neighbours::passing(oracle, &reduced, &simpler, &factors)?;
    reduced.failing = neighbours::failing(oracle, &base, &reduced, simpler, &factors, &controls, older)?;
    let failing = factors.iter().flat_map(|factor| &factor.experiments).filter(|experiment| experiment.fails());
    let features = failing.fold(base.case.features(base.subject), |common, experiment| {
        common & experiment.case.features(&experiment.trial.subject)
    });
    Ok(Generalized { reduced, features })
}

/// Lifts a slot out of its enclosing group if the parser is just as wrong with the part moved in front of that group.
/// `roles[i]` is the role of slot `i`.
fn unnest(oracle: &mut dyn Oracle, base: &Base, template: &mut Template, roles: &[Role]) -> Result<(), EngineError> {
    if !matches!(base.failure, Failure::Accepts | Failure::Rejects) {
        return Ok(());
    }
    let (outline, mut moves) = (&base.view.outline, Vec::new());
    for (number, slot) in template.slots.iter().enumerate() {
        let Some(outer) = slot.inside else { continue };
        let [Role::Part { index: inner, .. }, Role::Part { index: group, .. }] = [roles[number], roles[outer]] else {
            continue;
        };
        let (inner, group) = (&outline.parts[inner], &outline.parts[group]);
        if !group.is(Tag::GROUPS | Tag::LOOKAROUNDS) || inner.is(Tag::Name) {
            continue;
        }
        let in_front = Splice::new(&(group.span.start..group.span.start), outline.text(&inner.span));
        let pattern = Splice::apply_all(&[in_front, Splice::new(&inner.span, "")], outline.pattern);
        let experiment = Experiment::exactly(Case::new(pattern, base.case.flags.clone(), base.case.call.clone()));
        if experiment.trial.subject.error() == base.subject.error() {
            moves.push((number, outer, experiment));
        }
    }
    experiment::run(oracle, base, moves.iter_mut().map(|(_, _, experiment)| experiment).collect())?;
    for (slot, outer, _) in moves.into_iter().filter(|(_, _, experiment)| experiment.fails()) {
        template.slots[slot].inside = template.slots[outer].inside;
    }
    Ok(())
}
