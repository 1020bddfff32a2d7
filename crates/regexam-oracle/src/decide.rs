//! Step 3 of a verdict, and the only file that sets one.

use regexam_engines::{Capabilities, Reply};
use regexam_record::{Call, Extension, Outcome};
use regexam_syntax::Subject;

use crate::compare::{Comparison, Got, compare};
use crate::excuse::{Attempt, Readings};
use crate::{CaseResult, Excuse, Expected, Symptom, Verdict};

/// Takes one engine's replies through the three steps.
pub struct Judge {
    engine: Capabilities,
    readings: Readings,
}

impl Judge {
    /// For an engine that has these capabilities.
    pub fn new(engine: Capabilities) -> Self {
        Self { engine, readings: Readings::new(engine) }
    }

    /// The result of `call` on `subject`, to which the engine gave `reply`.
    pub fn result(&self, subject: &Subject, call: &Call, expected: &Expected, mut reply: Reply) -> CaseResult {
        let rejection = Expected { answer: Outcome::SyntaxError.into(), is_quick: true, steps: 0 };
        let expected = if self.engine.only.rejects(subject) { &rejection } else { expected };
        if *reply.outcome() == Outcome::Valid && !self.engine.only.syntax {
            reply = Reply::from(Outcome::Throw).with_note("it answered `valid`, and did not say `regexam:only syntax`");
        }
        let (is_costly, call) = (call.is_costly(), &*call.spelt_out());
        let detail = reply.note().map(String::from);
        let is_skipped = reply.is_skipped();
        // Another reading may place the reply's substrings elsewhere, so it needs the reply as it came.
        let as_replied = self.readings.could_differ(subject).then(|| reply.clone());
        let got = self.read(reply, call, expected);

        let comparison = compare(&expected.answer, &got);
        let excuse = Excuse::find(&Attempt {
            subject,
            call,
            is_costly,
            expected,
            got: &got.answer,
            reply: as_replied.as_ref(),
            note: detail.as_deref(),
            is_skipped,
            comparison,
            engine: &self.engine,
            readings: &self.readings,
        });
        let verdict = alone(comparison, excuse);
        let expected = expected.answer.clone();
        CaseResult { expected, got: got.answer, detail, got_before: None, comparison, excuse, verdict }
    }

    fn read(&self, reply: Reply, call: &Call, expected: &Expected) -> Got {
        // The protocol has only an engine with this extension name its errors.
        let names_errors = self.engine.extensions.contains(Extension::ReplaceAll);
        let is_foreign_error = names_errors && reply.note().is_some_and(|note| !note.starts_with("TypeError"));
        let is_runaway = reply.is_runaway();
        let mut answer = reply.resolve(&call.input, &expected.answer);
        // Rejecting a valid pattern is the same fault whether the error is early or late.
        if answer.outcome == Outcome::LateSyntaxError && expected.answer.outcome != Outcome::SyntaxError {
            answer.outcome = Outcome::SyntaxError;
        }
        Got { answer, is_runaway, is_foreign_error }
    }
}

/// The verdict on an engine by itself.
fn alone(comparison: Comparison, excuse: Option<Excuse>) -> Verdict {
    match (excuse, comparison) {
        (Some(excuse), _) => Verdict::Excused(excuse),
        (None, Comparison::Same) => Verdict::Right,
        (None, Comparison::Different(symptom)) => Verdict::Wrong(symptom),
        (None, Comparison::NoAnswer) => Verdict::Excused(Excuse::GaveUp),
    }
}

/// What an older build did on the same case.
#[derive(Clone, Copy)]
struct Before {
    verdict: Verdict,
    has_the_same_answer: bool,
    has_later_unicode: bool,
}

/// The verdict on a build beside an older one. If the old answer is right, no excuse holds for the new one, unless that
/// is right too by another reading.
fn beside(comparison: Comparison, excuse: Option<Excuse>, old: Before) -> Verdict {
    let symptom = match comparison {
        Comparison::Different(symptom) => symptom,
        Comparison::Same | Comparison::NoAnswer => Symptom::NoLongerSupported,
    };
    let verdict = alone(comparison, excuse);
    let is_worse = match verdict {
        _ if old.has_the_same_answer => false,
        Verdict::Right | Verdict::Excused(Excuse::Skipped | Excuse::Contested | Excuse::Proposal) => false,
        Verdict::Excused(Excuse::UnicodeVersion) => old.verdict == Verdict::Right && old.has_later_unicode,
        Verdict::Excused(_) => old.verdict == Verdict::Right,
        // A hang or a crash is also worse than a wrong answer, or a refusal.
        _ => old.verdict.passes() || (symptom.is_fatal() && old.verdict.has_responded()),
    };
    match verdict {
        _ if is_worse => Verdict::Wrong(symptom),
        Verdict::Wrong(symptom) => Verdict::WrongBefore(symptom),
        _ => verdict,
    }
}

impl CaseResult {
    /// The result of a case that no engine was asked.
    pub(crate) fn unasked(excuse: Excuse) -> Self {
        Self {
            expected: Outcome::Undecided.into(),
            got: Outcome::Undecided.into(),
            detail: None,
            got_before: None,
            comparison: Comparison::NoAnswer,
            excuse: Some(excuse),
            verdict: Verdict::Excused(excuse),
        }
    }

    /// Whether the verdict depends on what an older build says, or the answer is contested and may have changed.
    pub(crate) fn needs_the_older_build(&self) -> bool {
        self.excuse == Some(Excuse::Contested) || beside(self.comparison, self.excuse, RIGHT_BEFORE).symptom().is_some()
    }

    /// Decides again, given an older build's result for the same case.
    pub(crate) fn hold_against(&mut self, old: Self, has_later_unicode: bool) {
        // A message alone can make the difference, as between a `TypeError` and a stack overflow.
        let has_the_same_answer = self.got == old.got && self.comparison == old.comparison;
        // A build that only parsed was never right about a match.
        let has_only_parsed = old.got.outcome == Outcome::Valid
            && matches!(self.comparison, Comparison::Different(it) if it.is_in_a_result());
        let verdict = if has_only_parsed { Verdict::Excused(Excuse::Declined) } else { old.verdict };
        let before = Before { verdict, has_the_same_answer, has_later_unicode };
        self.verdict = beside(self.comparison, self.excuse, before);
        self.got_before = Some(Box::new(old.got.outcome));
    }

    /// Decides again, given that a stored finding says that an older build was right.
    pub(crate) fn hold_against_a_right_answer(&mut self) {
        self.verdict = beside(self.comparison, self.excuse, RIGHT_BEFORE);
    }

    /// Notes that what seemed an endless search is only a slow one.
    pub(crate) fn mark_as_slow(&mut self) {
        self.verdict = Verdict::Wrong(Symptom::Slow);
    }
}

const RIGHT_BEFORE: Before = Before { verdict: Verdict::Right, has_the_same_answer: false, has_later_unicode: true };

#[cfg(test)]
mod tests {
    use super::*;
    use Comparison::*;
    use Symptom::*;
    use Verdict::*;

    fn after(verdict: Verdict) -> Before {
        Before { verdict, ..RIGHT_BEFORE }
    }

    #[test]
    fn a_wrong_answer_is_a_regression_if_it_got_worse() {
        for (new, old, verdict) in [
            (MissedMatch, Right, Wrong(MissedMatch)),
            (MissedMatch, Wrong(WrongSpan), WrongBefore(MissedMatch)),
            (MissedMatch, Wrong(Crash), WrongBefore(MissedMatch)),
            (MissedMatch, Excused(Excuse::Declined), WrongBefore(MissedMatch)),
            (Crash, Wrong(MissedMatch), Wrong(Crash)),
            (Crash, Excused(Excuse::Declined), Wrong(Crash)),
            (Crash, Excused(Excuse::GaveUp), WrongBefore(Crash)),
            (RejectsValid, Excused(Excuse::UnicodeVersion), Wrong(RejectsValid)),
            (Runaway, Excused(Excuse::Contested), Wrong(Runaway)),
            (Runaway, Wrong(Crash), WrongBefore(Runaway)),
        ] {
            assert_eq!(beside(Different(new), None, after(old)), verdict, "{new:?} after {old:?}");
        }
    }

    #[test]
    fn after_a_right_answer_an_excuse_holds_only_for_another_right_answer() {
        let holds = |&excuse: &Excuse| beside(NoAnswer, Some(excuse), RIGHT_BEFORE) != Wrong(NoLongerSupported);
        let holding: Vec<Excuse> = Excuse::all().filter(holds).collect();
        assert_eq!(holding, [Excuse::Skipped, Excuse::Proposal, Excuse::Contested]);
        for excuse in Excuse::all() {
            assert_eq!(beside(NoAnswer, Some(excuse), after(Wrong(Crash))), Excused(excuse));
        }
    }

    #[test]
    fn only_a_rejection_is_worse_than_a_parser_that_accepted() {
        let result = |only: &str, outcome: Outcome| {
            let mut has = Capabilities::COMPLETE;
            has.only = only.parse().unwrap();
            let case = regexam_record::Case::new("a", "", Call::exec("a"));
            let test = crate::TestCase::of(&case);
            Judge::new(has).result(&test.subject, &case.call, &test.expected, outcome.into())
        };
        for (outcome, verdict) in
            [(Outcome::NoMatch, WrongBefore(MissedMatch)), (Outcome::SyntaxError, Wrong(RejectsValid))]
        {
            let mut new = result("", outcome);
            new.hold_against(result("syntax", Outcome::Valid), false);
            assert_eq!(new.verdict, verdict);
        }
    }

    #[test]
    fn a_later_unicode_and_an_unchanged_answer_are_no_regressions() {
        let upgraded = Before { has_later_unicode: false, ..RIGHT_BEFORE };
        let excuse = Excuse::UnicodeVersion;
        assert_eq!(beside(Different(FalseMatch), Some(excuse), upgraded), Excused(excuse));
        let unchanged = Before { has_the_same_answer: true, ..after(Excused(Excuse::Es5)) };
        assert_eq!(beside(Different(WrongLastIndex), None, unchanged), WrongBefore(WrongLastIndex));
    }
}
