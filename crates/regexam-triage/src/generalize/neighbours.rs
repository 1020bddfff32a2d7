//! The neighbours that are stored with a form: its fence (cases that pass) and its bridges (cases that fail).

use regexam_record::Case;
use regexam_reduce::{Size, edits};
use regexam_syntax::Feature;

use super::experiment::{self, Experiment, Result as Outcome};
use super::{Base, Controls, Factor, Role};
use crate::characters::SPELLINGS;
use crate::form::{Bridge, Neighbour};
use crate::tag::BOUNDS;
use crate::variants::respellings;
use crate::verdict::Failure;
use crate::{Asking, Form, Oracle, Templates, Trial, Verdict};

/// The most cases that a fence holds, and the most bridges.
const FENCE: usize = 16;
const BRIDGES: usize = 6;
/// The longest pattern whose every edit is tried.
const SMALL: usize = 48;

/// The single edits that make `case` smaller, the largest result first.
pub(super) fn simpler(case: &Case) -> Vec<Case> {
    let size = Size::of(case);
    let edits = if case.pattern.len() <= SMALL { edits(case) } else { Vec::new() };
    let mut sized: Vec<(Size, Case)> =
        edits.into_iter().map(|edit| (Size::of(&edit), edit)).filter(|it| it.0 < size).collect();
    sized.sort_by(|a, b| b.0.cmp(&a.0));
    sized.dedup();
    sized.into_iter().map(|(_, edit)| edit).collect()
}

/// Chooses the passing neighbours to store. Those that fit the template come first, since a campaign would attribute a
/// new fault in them to this form. Then come the passing variants of each factor in turn.
pub(super) fn fence<O: Oracle>(
    oracle: &mut O,
    form: &Form,
    simpler: &[Case],
    factors: &[Factor],
) -> Result<Vec<Neighbour>, O::Error> {
    let inside: Vec<Trial> = simpler.iter().filter(|edit| form.fits(edit)).take(2 * FENCE).map(Trial::of).collect();
    let passing = inside
        .iter()
        .zip(oracle.ask(&inside, Asking::Plainly)?)
        .filter(|(_, answers)| answers[0].verdict == Verdict::Agrees);
    let mut cases: Vec<Case> = passing.map(|(trial, _)| trial.case(0)).take(FENCE / 2).collect();
    let mut variants: Vec<(usize, &Case)> = Vec::new();
    for factor in factors {
        let passing = factor
            .experiments
            .iter()
            .filter_map(|it| if let Outcome::Passes(case) = &it.result { Some(case) } else { None });
        variants.extend(passing.enumerate());
    }
    variants.sort_by_cached_key(|&(turn, case)| (!form.fits(case), turn));
    cases.extend(variants.into_iter().map(|(_, case)| case.clone()));
    Ok(first_distinct(cases.iter().filter_map(|case| form.as_neighbour(case)), FENCE))
}

/// The failing neighbours that tie `form` to others: the simpler edits and the respellings that fit an
/// `older` form, and the variants that have another kind of part, as with `a|` for `a?`.
pub(super) fn bridges<O: Oracle>(
    oracle: &mut O,
    base: &Base,
    form: &Form,
    simpler: Vec<Case>,
    factors: &[Factor],
    controls: &Controls,
    older: &Templates,
) -> Result<Vec<Bridge>, O::Error> {
    let is_unicode = base.subject.features.has(Feature::UnicodeMode);
    let respelt = base.view.parts.iter().take(SMALL).flat_map(|part| respellings(part, &base.case.pattern, is_unicode));
    let respelt = respelt.map(|variant| Experiment { in_any_way: true, ..Experiment::of_variant(base, &variant) });
    let mut edited: Vec<Experiment> = simpler.into_iter().map(Experiment::searching).chain(respelt).collect();
    let all: Vec<usize> = (0..older.0.len()).collect();
    edited.retain(|edit| {
        let mut outside = edit.trial.clone();
        older.keep_outside(&all, &mut outside);
        // Skip an edit that has lost two of the slots, or the only one: the controls would have little to cure.
        let lost = form.template.slots_missing_from(&edit.trial.subject);
        edit.trial.subject.error() == base.subject.error()
            && edit.case.flags == base.case.flags
            && lost < form.template.slots.len().clamp(1, 2)
            && outside.calls.len() < edit.trial.calls.len()
    });
    experiment::run(oracle, base, edited.iter_mut().collect())?;
    controls.apply(oracle, edited.iter_mut().map(|edit| (None, edit)).collect())?;

    // A parser has separate code for each kind of part, so a parsing fault gets no bridges to other kinds.
    let is_in_matching = !matches!(base.failure, Failure::Accepts | Failure::Rejects);
    let parts = factors
        .iter()
        .filter(|it| is_in_matching && matches!(it.role, Role::Part { .. }) && it.tags.is_disjoint(*SPELLINGS));
    let of_another_kind = parts.flat_map(|factor| {
        factor
            .experiments
            .iter()
            .filter(|it| it.instead.is_some_and(|tags| tags.is_disjoint(BOUNDS) || factor.tags.is_disjoint(BOUNDS)))
    });
    let bridge = |experiment: &Experiment| match &experiment.result {
        Outcome::Fails(case, failure) => Some(Bridge { case: form.as_neighbour(case)?, failure: *failure }),
        _ => None,
    };
    Ok(first_distinct(
        edited.iter().filter_map(bridge).take(BRIDGES / 2).chain(of_another_kind.filter_map(bridge)),
        BRIDGES,
    ))
}

fn first_distinct<T: PartialEq>(items: impl Iterator<Item = T>, count: usize) -> Vec<T> {
    let mut distinct = Vec::new();
    for item in items {
        if distinct.len() < count && !distinct.contains(&item) {
            distinct.push(item);
        }
    }
    distinct
}
