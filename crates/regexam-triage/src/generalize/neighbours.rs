//! The neighbours that are stored with a reduced case, passing and failing.

use regexam_engines::{EngineError, Policy};
use regexam_oracle::{Oracle, Verdict};
use regexam_record::Case;
use regexam_reduce::{Size, edits};
use regexam_syntax::Tag;

use super::experiment::{self, Experiment, Result as Outcome};
use super::{Base, Controls, Factor, Role};
use crate::failure::Failure;
use crate::reduced_case::{FailingNeighbour, Neighbour};
use crate::{ReducedCase, Templates, Trial};

/// The most neighbours of each kind that are stored.
const MOST_PASSING: usize = 16;
const MOST_FAILING: usize = 6;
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
/// new fault in them to this one. Then come the passing variants of each factor in turn.
pub(super) fn passing(
    oracle: &mut dyn Oracle,
    reduced: &ReducedCase,
    simpler: &[Case],
    factors: &[Factor],
) -> Result<Vec<Neighbour>, EngineError> {
    let inside: Vec<Trial> =
        simpler.iter().filter(|edit| reduced.fits(edit)).take(2 * MOST_PASSING).map(Trial::of).collect();
    let passing = inside
        .iter()
        .zip(oracle.ask(&inside, Policy::SHORT)?)
        .filter(|(_, answers)| answers[0].verdict() == Verdict::Right);
    let mut cases: Vec<Case> = passing.map(|(trial, _)| trial.case(0)).take(MOST_PASSING / 2).collect();
    let mut variants: Vec<(usize, &Case)> = Vec::new();
    for factor in factors {
        let passing = factor
            .experiments
            .iter()
            .filter_map(|it| if let Outcome::Passes(case) = &it.result { Some(case) } else { None });
        variants.extend(passing.enumerate());
    }
    variants.sort_by_cached_key(|&(turn, case)| (!reduced.fits(case), turn));
    cases.extend(variants.into_iter().map(|(_, case)| case.clone()));
    Ok(first_distinct(cases.iter().filter_map(|case| reduced.as_neighbour(case)), MOST_PASSING))
}

/// The failing neighbours that tie `reduced` to others: the simpler edits and the respellings that fit an
/// `older` template, and the variants that have another kind of part, as with `a|` for `a?`.
pub(super) fn failing(
    oracle: &mut dyn Oracle,
    base: &Base,
    reduced: &ReducedCase,
    simpler: Vec<Case>,
    factors: &[Factor],
    controls: &Controls,
    older: &Templates,
) -> Result<Vec<FailingNeighbour>, EngineError> {
    let respelt = base.view.outline.parts.iter().take(SMALL).flat_map(|part| base.view.outline.respellings(part));
    let respelt = respelt.map(|variant| Experiment { in_any_way: true, ..Experiment::of_variant(base, &variant) });
    let mut edited: Vec<Experiment> = simpler.into_iter().map(Experiment::searching).chain(respelt).collect();
    let all: Vec<usize> = (0..older.reduced_cases.len()).collect();
    edited.retain(|edit| {
        let mut outside = edit.trial.clone();
        older.keep_outside(&all, &mut outside);
        // Skip an edit that has lost two of the slots, or the only one: the controls would have little to work around.
        let lost = reduced.template.slots_missing_from(&edit.trial.subject);
        edit.trial.subject.error() == base.subject.error()
            && edit.case.flags == base.case.flags
            && lost < reduced.template.slots.len().clamp(1, 2)
            && outside.calls.len() < edit.trial.calls.len()
    });
    experiment::run(oracle, base, edited.iter_mut().collect())?;
    controls.apply(oracle, edited.iter_mut().map(|edit| (None, edit)).collect())?;

    // A parser has separate code for each kind of part, so a parsing fault is not linked to other kinds.
    let is_in_matching = !matches!(base.failure, Failure::Accepts | Failure::Rejects);
    let parts = factors
        .iter()
        .filter(|it| is_in_matching && matches!(it.role, Role::Part { .. }) && it.tags.is_disjoint(Tag::SPELLINGS));
    let of_another_kind = parts.flat_map(|factor| {
        factor.experiments.iter().filter(|it| {
            it.instead.is_some_and(|tags| tags.is_disjoint(Tag::BOUNDS) || factor.tags.is_disjoint(Tag::BOUNDS))
        })
    });
    let as_neighbour = |experiment: &Experiment| match &experiment.result {
        Outcome::Fails(case, failure) => {
            Some(FailingNeighbour { case: reduced.as_neighbour(case)?, failure: *failure })
        }
        _ => None,
    };
    Ok(first_distinct(
        edited.iter().filter_map(as_neighbour).take(MOST_FAILING / 2).chain(of_another_kind.filter_map(as_neighbour)),
        MOST_FAILING,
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
