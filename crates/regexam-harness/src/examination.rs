//! An engine under examination, alone or against an older build of itself. This is triage's oracle.

use regexam_engines::{Capabilities, EngineError, Flake, Interrupt, Policy};
use regexam_record::{Case, Outcome, Record};
use regexam_syntax::{Flag, Subject};
use regexam_triage::{Asking, Oracle, Trial};

use crate::judged::Judged;
use crate::{Examined, Examiner, Expected, Replayed, Symptom, Target, Verdict};

/// An input shorter than this cannot be what makes a search slow.
const SHORT_INPUT: usize = 12;
/// Confirming a hang takes the full time limit. So of the cases that seem to hang both builds, only the 1st, the 256th,
/// the 65,536th and so on are confirmed.
const SEEN_THROUGH_RARER: u64 = 256;

/// An engine, and perhaps the older build that it is held against.
///
/// With an older build, a verdict is `Wrong` only for a regression, and `WrongBefore` for any other wrong answer. So a
/// reduction that keeps a case `Wrong` keeps it a regression.
pub struct Examination {
    /// The engine.
    pub examiner: Examiner,
    /// The older build.
    pub against: Option<Examiner>,
    /// How many cases seemed to hang both builds.
    both_hung: u64,
    /// How many of those were given up on.
    pub(crate) given_up: u64,
}

/// What the probes of an [`Examination`] found, so that other workers need not ask again.
#[derive(Clone, Copy)]
pub(crate) struct Probed {
    pub engine: Capabilities,
    against: Option<Capabilities>,
}

/// A pattern that is taking the engine longer than it should.
pub(crate) struct Overdue<'o> {
    pub judged: &'o Judged,
    pub at: usize,
    pub against: Option<&'o mut Examiner>,
}

/// The verdict on the new build's answer, given the older one's.
fn beside(new: Verdict, old: Verdict) -> Verdict {
    match (new, old) {
        (Verdict::Unsupported, Verdict::Agrees) => Verdict::Wrong(Symptom::NoLongerSupported),
        (Verdict::Wrong(_), Verdict::Agrees | Verdict::Contested | Verdict::Skew) => new,
        (Verdict::Wrong(now), Verdict::Wrong(before)) if before.is_fatal() => Verdict::WrongBefore(now),
        (Verdict::Wrong(now), _) if !now.is_fatal() || old == Verdict::Undecided => Verdict::WrongBefore(now),
        _ => new,
    }
}

fn could_have_regressed(examined: &Examined) -> bool {
    matches!(examined.verdict, Verdict::Wrong(_) | Verdict::Unsupported)
}

impl Examination {
    /// Starts and probes both builds.
    pub fn start(target: &Target, against: Option<&Target>, interrupt: &Interrupt) -> Result<Self, EngineError> {
        let mut examiner = target.start(interrupt)?;
        let mut against = against.map(|old| old.start(interrupt)).transpose()?;
        if let Some(old) = &mut against {
            // The older build already excuses what both get wrong. ES5 could only hide a change, or feign one.
            (examiner.capabilities.is_es5, old.capabilities.is_es5) = (false, false);
            // Lacking a feature is no excuse if the older build has it.
            examiner.capabilities.missing = examiner.capabilities.missing & old.capabilities.missing;
        }
        Ok(Self { examiner, against, both_hung: 0, given_up: 0 })
    }

    pub(crate) fn start_again(
        target: &Target,
        against: Option<&Target>,
        probed: Probed,
        interrupt: &Interrupt,
    ) -> Result<Self, EngineError> {
        let against = against.zip(probed.against).map(|(old, has)| old.start_with(has, interrupt)).transpose()?;
        // Confirming a hang in both builds takes the full time limit, so count the first one as already confirmed.
        Ok(Self { examiner: target.start_with(probed.engine, interrupt)?, against, both_hung: 1, given_up: 0 })
    }

    pub(crate) fn probed(&self) -> Probed {
        Probed { engine: self.examiner.capabilities, against: self.against.as_ref().map(Examiner::capabilities) }
    }

    /// Runs `work` with the two builds in each other's place, so that a fix counts as a regression.
    pub(crate) fn reversed<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let swap = |this: &mut Self| this.against.iter_mut().for_each(|old| std::mem::swap(&mut this.examiner, old));
        swap(self);
        let done = work(self);
        swap(self);
        done
    }

    /// The deaths and hangs that no single case reproduced, since this was last called.
    pub fn take_flakes(&mut self) -> Vec<Flake> {
        self.examiner.runner.take_flakes()
    }

    /// The verdict on each call of `judged`. A pattern that takes too long is given up on at once if
    /// `expects_hang` says so.
    pub(crate) fn answer(
        &mut self,
        judged: &mut Judged,
        policy: Policy,
        expects_hang: &mut dyn FnMut(Overdue) -> bool,
    ) -> Result<Vec<Vec<Examined>>, EngineError> {
        let mut answers = self.examiner.answer(judged, policy, &mut |judged, at| {
            expects_hang(Overdue { judged, at, against: self.against.as_mut() })
        })?;
        let Some(old) = &mut self.against else { return Ok(answers) };
        let mut doubted = Judged::default();
        let asked: Vec<usize> = (0..answers.len()).filter(|&at| answers[at].iter().any(could_have_regressed)).collect();
        for &at in &asked {
            // Send the earlier calls too, since they may be what makes both builds wrong.
            let length = answers[at].iter().rposition(could_have_regressed).map_or(0, |last| last + 1);
            doubted.add_again(judged, at, &answers[at][..length]);
        }
        let policy = if policy == Policy::FULL { policy } else { Policy::SHORT };
        for (at, old_answers) in asked.into_iter().zip(old.answer(&mut doubted, policy, &mut |_, _| false)?) {
            for (call, (new, mut before)) in answers[at].iter_mut().zip(old_answers).enumerate() {
                // A suspected hang, or a call that was skipped for one, must not excuse a wrong answer.
                let is_unsure = matches!(before.verdict, Verdict::Undecided | Verdict::Wrong(Symptom::Runaway));
                if is_unsure && policy != Policy::FULL && new.verdict.symptom().is_some() {
                    let both_hang = new.verdict == Verdict::Wrong(Symptom::Runaway) && new.verdict == before.verdict;
                    self.both_hung += u64::from(both_hang);
                    if both_hang && SEEN_THROUGH_RARER.pow(self.both_hung.ilog(SEEN_THROUGH_RARER)) != self.both_hung {
                        (new.verdict, self.given_up) = (Verdict::Undecided, self.given_up + 1);
                        continue;
                    }
                    before = old.run_case(&judged.trial(at).case(call), Policy::FULL.without_retry())?;
                }
                new.verdict = beside(new.verdict, before.verdict);
            }
        }
        Ok(answers)
    }

    /// Runs each record on every path that the engine may take for it.
    pub fn replay(&mut self, records: &[(&Record, &Subject, &Expected)]) -> Result<Vec<Replayed>, EngineError> {
        let mut results = self.examiner.replay(records)?;
        for (replayed, &(record, subject, expected)) in results.iter_mut().zip(records) {
            // The record says that an older build was right on it, so declining it is no excuse.
            let was_supported = record.fields.get("symptom").ok().flatten() == Some(Symptom::NoLongerSupported);
            if was_supported && self.against.is_none() {
                replayed.examined.verdict = beside(replayed.examined.verdict, Verdict::Agrees);
            }
            self.tell_slow_from_endless(&replayed.case, &mut replayed.examined)?;
            if let Some(old) = self.against.as_mut().filter(|_| could_have_regressed(&replayed.examined)) {
                let before =
                    old.run_cases(&[(subject, &replayed.case)], vec![expected.clone()], Policy::FULL)?.swap_remove(0);
                replayed.examined.verdict = beside(replayed.examined.verdict, before.verdict);
                replayed.before = Some(before);
            }
        }
        Ok(results)
    }

    /// As [`Examination::replay`], for one case that the reference is yet to judge.
    pub fn replay_case(&mut self, case: &Case) -> Result<Replayed, EngineError> {
        let subject = case.subject();
        let expected = Expected::judge(&mut Default::default(), &subject, &case.call);
        Ok(self.replay(&[(&Record::from(case.clone()), &subject, &expected)])?.swap_remove(0))
    }

    /// Changes `Runaway` to `Slow` if the search is not endless. A slow search takes longer as the input grows, so the
    /// shortest input that overruns the hasty limit still finishes within the full limit. An endless loop does not.
    fn tell_slow_from_endless(&mut self, case: &Case, examined: &mut Examined) -> Result<(), EngineError> {
        let input = &case.call.input;
        if examined.verdict != Verdict::Wrong(Symptom::Runaway)
            || examined.got.outcome != Outcome::Timeout
            || input.len() < SHORT_INPUT
        {
            return Ok(());
        }
        let cut_to = |length: usize| {
            let mut shorter = case.clone();
            shorter.call.input = input.spliced(length / 2..input.len() - length.div_ceil(2), &[]);
            shorter
        };
        let (mut quick, mut slow) = (0, input.len());
        while quick + 1 < slow {
            let middle = quick.midpoint(slow);
            let overruns = self.examiner.run_case(&cut_to(middle), Policy::SHORT)?.got.outcome.is_fatal();
            *if overruns { &mut slow } else { &mut quick } = middle;
        }
        if slow < input.len() && self.examiner.run_case(&cut_to(slow), Policy::FULL)?.verdict == Verdict::Agrees {
            examined.verdict = Verdict::Wrong(Symptom::Slow);
        }
        Ok(())
    }
}

impl Oracle for Examination {
    type Error = EngineError;

    fn ask(&mut self, trials: &[Trial], asking: Asking) -> Result<Vec<Vec<Examined>>, EngineError> {
        let mut judged = Judged::default();
        let kept: Vec<Vec<bool>> = trials.iter().map(|trial| judged.add(&mut self.examiner, trial.clone())).collect();
        let policy = match asking {
            Asking::Plainly => Policy::SHORT,
            Asking::ExpectingHangs => Policy::SHORT.without_retry(),
            Asking::UntilFatal => Policy::SHORT.until_failure(),
        };
        let mut answers = self.answer(&mut judged, policy, &mut |_| false)?.into_iter().flatten();
        let undecided = || Examined {
            expected: Outcome::Undecided.into(),
            got: Outcome::Undecided.into(),
            detail: None,
            verdict: Verdict::Undecided,
        };
        let mut next = |is_kept: bool| is_kept.then(|| answers.next()).flatten().unwrap_or_else(undecided);
        let mut answers: Vec<Vec<_>> =
            kept.into_iter().map(|calls| calls.into_iter().map(&mut next).collect()).collect();
        // An engine without flag `u` rejects every pattern under it. That is right for some, but only by chance.
        let missing = self.examiner.capabilities.missing;
        let lacking = trials.iter().zip(&mut answers).filter(|(trial, _)| trial.subject.features.has_any(missing));
        for examined in lacking.flat_map(|(_, answers)| answers) {
            if examined.verdict == Verdict::Agrees && examined.got.outcome == Outcome::SyntaxError {
                examined.verdict = Verdict::Unsupported;
            }
        }
        Ok(answers)
    }

    fn confirm(&mut self, case: &Case) -> Result<Examined, EngineError> {
        let examiner = &mut self.examiner;
        examiner.runner.restart();
        let mut examined = examiner.run_case(case, Policy::FULL.without_retry())?;
        // Under `d` the engine says where its captures really are.
        let paths = examiner.other_paths(case, &examined).into_iter().filter(|_| examined.verdict.symptom().is_some());
        if let Some(path) = paths.into_iter().find(|path| path.case.has_flag(Flag::HasIndices)) {
            let exact = examiner.run_case(&path.case, Policy::FULL)?;
            examined = if exact.verdict == examined.verdict { exact } else { examined };
        }
        self.tell_slow_from_endless(case, &mut examined)?;
        if let Some(old) = self.against.as_mut().filter(|_| could_have_regressed(&examined)) {
            old.runner.restart();
            examined.verdict = beside(examined.verdict, old.run_case(case, Policy::FULL.without_retry())?.verdict);
        }
        Ok(examined)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Symptom::*;
    use Verdict::*;

    #[test]
    fn a_regression_is_an_answer_that_got_worse() {
        for (new, old, verdict) in [
            (Wrong(MissedMatch), Agrees, Wrong(MissedMatch)),
            (Wrong(MissedMatch), Wrong(WrongSpan), WrongBefore(MissedMatch)),
            (Wrong(MissedMatch), Wrong(Crash), WrongBefore(MissedMatch)),
            (Wrong(MissedMatch), Unsupported, WrongBefore(MissedMatch)),
            (Wrong(Crash), Wrong(MissedMatch), Wrong(Crash)),
            (Wrong(RejectsValid), Skew, Wrong(RejectsValid)),
            (Wrong(Runaway), Contested, Wrong(Runaway)),
            (Wrong(Runaway), Wrong(Crash), WrongBefore(Runaway)),
            (Unsupported, Agrees, Wrong(NoLongerSupported)),
            (Unsupported, Wrong(Crash), Unsupported),
        ] {
            assert_eq!(beside(new, old), verdict, "{new:?} after {old:?}");
        }
    }
}
