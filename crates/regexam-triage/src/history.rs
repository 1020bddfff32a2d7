//! Faults that show only after other patterns have run.
//!
//! Such an engine keeps state, so each question needs a fresh engine, and so a restart. That is too slow for
//! generalizing, so the template says only whether the earlier pattern has the same source.

use std::sync::Arc;

use regexam_engines::{EngineError, Policy};
use regexam_oracle::Oracle;
use regexam_record::Case;
use regexam_reduce::{Predicate, reduce};
use regexam_syntax::{Feature, Flag, Tag, Text};

use crate::generalize::Generalized;
use crate::reproduce::MOST_FLAKY;
use crate::shrink::Failing;
use crate::template::Template;
use crate::{Fault, Mismatch, ReducedCase, Step, Triage, Trial};

/// The budgets of restarts: for dropping patterns from a history, and for reducing each pattern that remains.
const RESTARTS_TO_SHORTEN: usize = 60;
const RESTARTS_TO_REDUCE: usize = 20;
/// The earlier patterns are themselves reduced only if there are at most this many.
const SHORT: usize = 3;

impl Triage {
    /// Looks for the cause of a [`Step::Flaky`] among the cases that the engine ran before. `None` if replaying
    /// them does not reproduce the wrong answer either.
    pub fn recall(
        &mut self,
        oracle: &mut dyn Oracle,
        mismatch: &Mismatch,
        history: Vec<Case>,
    ) -> Result<Option<Step>, EngineError> {
        let wrong = &mismatch.wrong[0];
        let mut case = mismatch.as_seen(wrong);
        case.history = history;
        // Replaying a whole batch is slow, so back off: do it only for the 1st, 2nd, 4th, 8th... unreproduced answer.
        // Otherwise replay only the patterns with the same source.
        if !self.flaky.is_power_of_two() {
            case.history.retain(|earlier| earlier.pattern == mismatch.trial.subject.pattern);
        }
        if self.flaky > MOST_FLAKY {
            return Ok(None);
        }
        let Some(start) = self.bring_back_or_guess(oracle, &case)? else { return Ok(None) };
        let duplicate =
            |triage: &Self, failing: &Failing| triage.duplicate_by_history(&with_a_template(failing).reduced);
        let smallest = if duplicate(self, &start).is_some() { start } else { shrink(oracle, start)? };
        let (number, step) = match duplicate(self, &smallest)
            .filter(|&at| !(mismatch.is_news && self.templates.reduced_cases[at].is_known))
        {
            Some(number) => (number, Step::OldFault),
            None => {
                let Generalized { reduced, features } = with_a_template(&smallest);
                let number = self.add(reduced, None, Some(smallest.into_example(features)), Some(mismatch.origin));
                (number, self.step_of(number))
            }
        };
        self.credit(wrong.credited_to(number));
        self.flaky -= 1;
        Ok(Some(step))
    }

    /// Whether the patterns that ran just before `mismatch`, or a guessed one, bring its first wrong answer back.
    pub(crate) fn has_a_short_history(
        &self,
        oracle: &mut dyn Oracle,
        mismatch: &Mismatch,
    ) -> Result<bool, EngineError> {
        let mut case = mismatch.as_seen(&mismatch.wrong[0]);
        case.history.clone_from(&mismatch.just_before);
        Ok(self.bring_back_or_guess(oracle, &case)?.is_some())
    }

    fn bring_back_or_guess(&self, oracle: &mut dyn Oracle, case: &Case) -> Result<Option<Failing>, EngineError> {
        match bring_back(oracle, case)? {
            None => bring_back_by_a_guess(oracle, case, self.flaky),
            failing => Ok(failing),
        }
    }

    /// As [`Triage::minimize`], for a case that fails only after its history. `None` if it passes, or fails alone too.
    pub(crate) fn minimize_with_history(
        &self,
        oracle: &mut dyn Oracle,
        case: &Case,
    ) -> Result<Option<Fault>, EngineError> {
        let Some(start) = bring_back(oracle, case)? else { return Ok(None) };
        let smallest = shrink(oracle, start)?;
        let Generalized { reduced, features } = with_a_template(&smallest);
        let known = self.duplicate_by_history(&reduced).and_then(|number| self.entries[number].known);
        let example = smallest.into_example(features);
        Ok(Some(Fault {
            known,
            example,
            reduced_cases: vec![Arc::new(reduced)],
            count: 1,
            has_fatal_cases: false,
            first_seen: None,
        }))
    }

    fn duplicate_by_history(&self, reduced: &ReducedCase) -> Option<usize> {
        self.templates.reduced_cases.iter().position(|older| older.same_fault(reduced).is_some())
    }
}

/// Runs `case` on a fresh engine and gives its wrong answer, if any. Hangs and crashes are left to the supervisor.
fn fails(oracle: &mut dyn Oracle, case: Case) -> Result<Option<Failing>, EngineError> {
    let result = oracle.confirm(&case)?;
    Ok(Failing::of(case, result).filter(|failing| !failing.symptom().is_fatal()))
}

/// Reproduces a failure that needs its history, trying first only the earlier patterns with the same source. `None` if
/// the case passes, or fails alone too.
fn bring_back(oracle: &mut dyn Oracle, case: &Case) -> Result<Option<Failing>, EngineError> {
    let (mut alone, mut after_namesakes) = (case.clone(), case.clone());
    alone.history.clear();
    after_namesakes.history.retain(|earlier| earlier.pattern == case.pattern);
    let mut candidates = vec![after_namesakes, case.clone()];
    candidates.dedup();
    for candidate in candidates.into_iter().filter(|candidate| *candidate != alone) {
        let Some(failing) = fails(oracle, candidate.clone())? else { continue };
        if fails(oracle, alone.clone())?.is_some() {
            break;
        }
        // Confirm the failure, since a flaky engine can fail once by chance. Asking with the history last also clears
        // the engine of what it kept from running the case alone.
        if fails(oracle, candidate)?.is_some_and(|again| again.result.got == failing.result.got) {
            return Ok(Some(failing));
        }
    }
    Ok(None)
}

/// Guesses the history of a case, whose cause may lie in an earlier batch: the same source with one flag changed. Each
/// guess is first tried on the running engine, under a source that `attempt` makes new to it, to save a restart.
fn bring_back_by_a_guess(oracle: &mut dyn Oracle, case: &Case, attempt: usize) -> Result<Option<Failing>, EngineError> {
    let alone = Case::new(case.pattern.clone(), case.flags.clone(), case.call.clone());
    let toggled = |flag: Flag| alone.with_flag(flag, !alone.has_flag(flag));
    let unseen = |mut case: Case, flag: Flag| {
        case.pattern.push_str(&format!("(?:{attempt}{}){{0}}", char::from(flag.letter())));
        Trial::of(&case)
    };
    let pairs = Flag::ALL.into_iter().flat_map(|flag| [unseen(toggled(flag), flag), unseen(alone.clone(), flag)]);
    let answers = oracle.ask(&pairs.collect::<Vec<_>>(), Policy::SHORT)?;
    let mut guesses = Flag::ALL.into_iter().zip(answers.chunks(2));
    let Some((flag, _)) = guesses.find(|(_, pair)| pair[1][0].is_wrong()) else { return Ok(None) };
    let mut guessed = alone.clone();
    guessed.history = vec![toggled(flag)];
    bring_back(oracle, &guessed)
}

fn shrink(oracle: &mut dyn Oracle, start: Failing) -> Result<Failing, EngineError> {
    let mut best = shorten(oracle, start)?;
    let earlier = if best.case.history.len() <= SHORT { best.case.history.len() } else { 0 };
    // Reduce the earlier cases, then the judged case, then the earlier ones again. The earlier cases go first so that
    // their calls no longer depend on parts of a shared source.
    for place in (0..earlier).map(Some).chain([None]).chain((0..earlier).map(Some)) {
        let mut own = place.map_or(&best.case, |place| &best.case.history[place]).clone();
        own.history.clear();
        let mut predicate = StillFails { oracle, best, place, restarts: RESTARTS_TO_REDUCE };
        reduce(own, &mut predicate)?;
        best = predicate.best;
    }
    Ok(best)
}

/// Shortens the history by delta debugging: drops halves, then quarters, and so on down to single patterns.
fn shorten(oracle: &mut dyn Oracle, mut best: Failing) -> Result<Failing, EngineError> {
    let (mut size, mut start) = (best.case.history.len().div_ceil(2), 0);
    for _ in 0..RESTARTS_TO_SHORTEN {
        let length = best.case.history.len();
        if length == 1 || (start >= length && size == 1) {
            break;
        } else if start >= length || size >= length {
            (size, start) = (size.min(length).div_ceil(2), 0);
        }
        let mut shorter = best.case.clone();
        shorter.history.drain(start..length.min(start + size));
        match fails(oracle, shorter)? {
            Some(failing) => best = failing,
            None => start += size,
        }
    }
    Ok(best)
}

/// The predicate for reducing one case of a sequence: whether the sequence still fails with that case edited.
struct StillFails<'s> {
    oracle: &'s mut dyn Oracle,
    best: Failing,
    /// The index in the history of the case being reduced, or `None` for the judged case.
    place: Option<usize>,
    restarts: usize,
}

impl StillFails<'_> {
    /// The sequence with `edit` at `place`. Cases that had the same source get the edited source too.
    fn with(&self, edit: &Case) -> Case {
        let mut sequence = self.best.case.history.clone();
        sequence.push(Case::new(
            self.best.case.pattern.clone(),
            self.best.case.flags.clone(),
            self.best.case.call.clone(),
        ));
        let last = sequence.len() - 1;
        sequence[last].warmup.clone_from(&self.best.case.warmup);
        let old = std::mem::replace(&mut sequence[self.place.unwrap_or(last)], edit.clone());
        sequence.iter_mut().filter(|it| it.pattern == old.pattern).for_each(|it| it.pattern = edit.pattern.clone());
        let mut case = sequence.remove(last);
        case.history = sequence;
        case
    }
}

impl Predicate for StillFails<'_> {
    type Error = EngineError;

    /// Restarts are slow, so screen all the edits on the running engine, and confirm only the failures on a fresh one.
    fn first_failing(&mut self, trials: Vec<Trial>) -> Result<Option<Case>, EngineError> {
        if self.restarts == 0 {
            return Ok(None);
        }
        let edits = trials.iter().flat_map(|trial| (0..trial.calls.len()).map(|call| trial.case(call)));
        let sequences: Vec<(Case, Case)> = edits.map(|edit| (self.with(&edit), edit)).collect();
        let steps = sequences.iter().flat_map(|(case, _)| case.history.iter().chain([case]).map(Trial::of));
        let answers = self.oracle.ask(&steps.collect::<Vec<_>>(), Policy::SHORT)?;
        for ((case, edit), answers) in sequences.into_iter().zip(answers.chunks(self.best.case.history.len() + 1)) {
            let is_wrong = answers.last().is_some_and(|last| last[0].is_wrong());
            if !is_wrong || self.restarts == 0 {
                continue;
            }
            self.restarts -= 1;
            // Check that the edit has not slid into another fault, which needs no history.
            let mut alone = case.clone();
            alone.history.clear();
            if fails(self.oracle, alone)?.is_none()
                && let Some(failing) = fails(self.oracle, case)?
            {
                self.best = failing;
                return Ok(Some(edit));
            }
        }
        Ok(None)
    }
}

/// What stands for generalizing a case with a history. Its template fits no ordinary case.
pub(crate) fn with_a_template(failing: &Failing) -> Generalized {
    let case = &failing.case;
    let has_one_source =
        case.history.iter().all(|earlier| earlier.pattern == case.pattern && earlier.flags != case.flags);
    let tag = if has_one_source { Tag::SameSource } else { Tag::EarlierPattern };
    let template = Template { needs: vec![tag.into()], ..Template::of(failing.failure()) };
    Generalized {
        reduced: failing.without_experiments(template),
        features: case.features(&case.subject()) | Feature::EarlierPattern.implied(),
    }
}

impl ReducedCase {
    /// Whether the engine takes a regex for an earlier one with the same source.
    pub(crate) fn confuses_flags(&self) -> bool {
        self.template.needs == [Tag::SameSource]
    }
}

/// The workaround for `confuses_flags`: appends `(?:flags…){0}`, which changes no match but makes the source unique to
/// these flags. `None` if the case is already edited.
pub(crate) fn with_its_own_source(case: &Case) -> Option<Case> {
    let (mark, mut edited) = (Text::from(format!("(?:flags{}){{0}}", case.flags).as_str()), case.clone());
    edited.pattern.push_units(&mark);
    (!case.pattern.ends_with(&mark)).then_some(edited)
}
