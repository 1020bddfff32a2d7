//! Experiments across the three modes: no flag, `u` and `v`.

use regexam_engines::{EngineError, Policy};
use regexam_gen::{Choices, Inputs};
use regexam_oracle::{CaseResult, Oracle, Verdict};
use regexam_record::{Call, Case};
use regexam_reduce::calls_to_try;
use regexam_syntax::text::code_points;
use regexam_syntax::{Tag, Tags, Text};

use super::{Base, Factor, Role};
use crate::Trial;
use crate::circumstances::in_mode;
use crate::reduced_case::ModeMixUp;

/// How many paths through the pattern, in each mode, test a mix-up.
const PATHS: usize = 8;
/// Unrelated constructs on which the modes differ, as pattern, flags and input.
const MODE_PROBES: [[&str; 3]; 9] = [
    [r"\a", "", "a"],
    ["{", "", "{"],
    [r"\u{2}", "", "uu"],
    [r"\p{L}", "", "a"],
    ["^.$", "", "\u{1F600}"],
    ["k", "i", "\u{212A}"],
    ["[(]", "", "("],
    ["[[a]]", "", "a"],
    ["[a&&b]", "", "a"],
];
/// How many of those must act as in the other mode. Fewer are faults of their own.
const MIXED_UP_PROBES: usize = 3;

/// Drops each sort of character that fails in only some of the failing modes. A template allows all its sorts in all
/// its modes, but the modes do not all fold case alike.
pub(super) fn cross_check(oracle: &mut dyn Oracle, base: &Base, factors: &mut [Factor]) -> Result<(), EngineError> {
    let other_modes: Tags = factors.iter().flat_map(Factor::stand_ins).flatten().collect::<Tags>() & Tag::MODES;
    let folds_case = base.view.with(&base.case.call, false).contains(Tag::FlagI);
    let characters = factors.iter_mut().filter(|factor| folds_case && matches!(factor.role, Role::Character));
    for failing in characters.flat_map(|factor| &mut factor.experiments).filter(|experiment| experiment.fails()) {
        let trials: Vec<Trial> = other_modes.iter().map(|mode| Trial::of(&in_mode(&failing.case, mode))).collect();
        if oracle.ask(&trials, Policy::SHORT)?.iter().flatten().any(|result| result.verdict() == Verdict::Right) {
            failing.discount();
        }
    }
    Ok(())
}

/// Whether the engine takes one mode for another. Such a fault shows in dozens of cases that have nothing
/// else in common.
pub(super) fn mix_up(
    oracle: &mut dyn Oracle,
    base: &Base,
    factors: &[Factor],
) -> Result<Option<ModeMixUp>, EngineError> {
    let mode = factors.iter().find_map(|factor| match factor.role {
        Role::Circumstance(mode) if Tag::MODES.contains(mode) => Some(mode),
        _ => None,
    });
    let Some(given) = mode else { return Ok(None) };
    if base.failure.is_fatal() {
        return Ok(None);
    }
    let modes: Vec<_> = [given].into_iter().chain(Tag::MODES - given).collect();
    let mut trials: Vec<Trial> = modes.iter().map(|&mode| Trial::of(&in_mode(base.case, mode))).collect();
    let mut calls: Vec<Call> = trials.iter().flat_map(|trial| calls_to_try(&trial.subject, &base.case.call)).collect();
    calls.extend(code_points(&base.case.pattern).take(32).map(|c| Call::exec(Text::from_iter([c]))));
    // An engine that matches nothing would otherwise agree with any mode whose matches are long.
    for parsed in trials.iter().filter_map(|trial| trial.subject.parsed.as_ref().ok()) {
        let (mut paths, mut choices) = (Inputs::new(&parsed.regex, &[0x61]), Choices::from_seed(0, 0));
        calls.extend((0..PATHS).map(|_| Call::exec(paths.next(&mut choices))));
    }
    trials.iter_mut().for_each(|trial| trial.calls.clone_from(&calls));
    let answers = oracle.ask(&trials, Policy::SHORT)?;
    let pairs = |other: usize| answers[0].iter().zip(&answers[other]);
    let acts_the_same = |(own, other): (&CaseResult, &CaseResult)| own.got.outcome == other.got.outcome;
    let means_the_same = |(own, other): (&CaseResult, &CaseResult)| {
        own.expected.outcome == other.expected.outcome && other.symptom().is_none()
    };
    let found = [(1, 2), (2, 1)].into_iter().find(|&(taken_for, third)| {
        [taken_for, third].iter().all(|&other| answers[other][0].verdict() == Verdict::Right)
            && pairs(taken_for).all(acts_the_same)
            && pairs(third).all(means_the_same)
    });
    let Some((taken_for, _)) = found else { return Ok(None) };
    let mix_up = ModeMixUp { given, taken_for: modes[taken_for] };
    Ok(is_general(oracle, mix_up)?.then_some(mix_up))
}

/// Whether the engine mixes up the modes beyond one construct.
fn is_general(oracle: &mut dyn Oracle, ModeMixUp { given, taken_for }: ModeMixUp) -> Result<bool, EngineError> {
    let cases = MODE_PROBES.map(|[pattern, flags, input]| Case::new(pattern, flags, Call::exec(input)));
    let trials = cases.iter().flat_map(|case| [given, taken_for].map(|mode| Trial::of(&in_mode(case, mode))));
    let answers = oracle.ask(&Vec::from_iter(trials), Policy::SHORT)?.concat();
    let is_mixed_up = |pair: &&[CaseResult]| pair[0].is_wrong() && pair[0].got.outcome == pair[1].got.outcome;
    Ok(answers.chunks(2).filter(is_mixed_up).count() >= MIXED_UP_PROBES)
}
