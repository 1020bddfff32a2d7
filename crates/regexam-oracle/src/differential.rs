//! The oracle for two builds: `--against`. A verdict is `Wrong` only for a regression, so a reduction that keeps a case
//! `Wrong` keeps it a regression. The rule itself is in `decide.rs`; this file only asks the older build.

use std::time::Duration;

use regexam_engines::{EngineError, Flake, Interrupt, Policy, Transcript};

use crate::{
    Batch, CaseResult, EngineInfo, Excuse, IfOverdue, Oracle, Overdue, RewriterOracle, Symptom, Target, Verdict,
};

pub(crate) struct DifferentialOracle {
    pub new: Box<dyn Oracle>,
    pub old: Box<dyn Oracle>,
    /// What starts another process of the older build.
    pub old_target: Target,
    pub interrupt: Interrupt,
    pub are_swapped: bool,
}

impl DifferentialOracle {
    /// Whether a new process of the older build, sent all that the failed one was, stops at the same request.
    fn has_an_older_build_with(&self, flake: &Flake) -> Result<bool, EngineError> {
        let mut runner = self.old_target.runner(&self.interrupt)?;
        runner.run(&[flake.earlier.queries(), flake.requests.clone()].concat(), Policy::FULL.until_failure())?;
        let is_alike =
            |old: &Flake| old.requests.last() == flake.requests.last() && old.reply.outcome() == flake.reply.outcome();
        Ok(runner.take_flakes().iter().any(is_alike))
    }
}

/// Whether pattern `at` takes the engine longer than it should. It is given up on if so.
fn overruns(oracle: &mut dyn Oracle, batch: &Batch, at: usize) -> bool {
    let (pattern, _) = batch.select(|other| (other == at).then_some(0..batch.expected[at].len()));
    let mut has_overrun = false;
    let mut give_up = |_| {
        has_overrun = true;
        Overdue::GiveUp
    };
    oracle.check(&pattern, Policy::SHORT, &mut give_up).is_ok() && has_overrun
}

fn check_one(
    oracle: &mut dyn Oracle,
    batch: &Batch,
    at: usize,
    call: usize,
    policy: Policy,
) -> Result<CaseResult, EngineError> {
    let (single, _) = batch.select(|other| (other == at).then_some(call..call + 1));
    Ok(oracle
        .check(&single, policy, &mut |_| Overdue::Wait)?
        .into_iter()
        .flatten()
        .next()
        .expect("one call was selected"))
}

impl Oracle for DifferentialOracle {
    fn engine(&self) -> &EngineInfo {
        self.new.engine()
    }

    fn check(
        &mut self,
        batch: &Batch,
        policy: Policy,
        if_overdue: IfOverdue,
    ) -> Result<Vec<Vec<CaseResult>>, EngineError> {
        let (new, old) = (&mut *self.new, &mut *self.old);
        let mut results = new.check(batch, policy, &mut |at| match if_overdue(at) {
            Overdue::GiveUpIfNoWorse if overruns(old, batch, at) => Overdue::GiveUp,
            otherwise => otherwise,
        })?;
        if !results.iter().flatten().any(CaseResult::needs_the_older_build) {
            return Ok(results);
        }
        // Send the earlier calls too, since they may be what makes both builds wrong.
        let last_in_doubt = |at: usize| results[at].iter().rposition(CaseResult::needs_the_older_build);
        let (in_doubt, places) = batch.select(|at| Some(0..last_in_doubt(at)? + 1));
        let has_later_unicode = old.engine().capabilities.has_later_unicode_than(&new.engine().capabilities);
        let old_results =
            old.check(&in_doubt, if policy.is_short() { Policy::SHORT } else { Policy::FULL }, &mut |_| Overdue::Wait)?;
        for (at, old_results) in places.into_iter().zip(old_results) {
            for (call, (result, mut before)) in results[at].iter_mut().zip(old_results).enumerate() {
                if !result.needs_the_older_build() {
                    continue;
                }
                let is_costly = result.excuse == Some(Excuse::TooCostly);
                let is_unsure = policy.is_short()
                    && matches!(before.verdict(), Verdict::Excused(Excuse::Skipped) | Verdict::Wrong(Symptom::Runaway));
                if is_unsure && result.symptom() == Some(Symptom::Runaway) {
                    // Both seem to hang, and it would take the full limit twice to be sure.
                    *result = CaseResult::unasked(Excuse::Skipped);
                    continue;
                } else if is_unsure && !is_costly {
                    // A hang that is only suspected must not excuse the new build.
                    before = check_one(old, batch, at, call, Policy::FULL.without_retry())?;
                } else if is_costly && !policy.is_short() && before.verdict() == Verdict::Right {
                    // Two equal builds can end on either side of the time limit, so the older one must be well within.
                    before = check_one(old, batch, at, call, Policy::SHORT)?;
                }
                result.hold_against(before, has_later_unicode);
            }
        }
        Ok(results)
    }

    fn restart(&mut self, age: u32) {
        self.new.restart(age);
        self.old.restart(age);
    }

    fn resume_aged(&mut self) -> bool {
        let are_aged = self.new.resume_aged() && self.old.resume_aged();
        if !are_aged {
            self.restart(0);
        }
        are_aged
    }

    fn age_after(&self, cases: u64) -> u32 {
        self.new.age_after(cases).max(self.old.age_after(cases))
    }

    fn transcript(&self) -> Transcript {
        self.new.transcript()
    }

    /// Those that the older build shares are no regressions. The other build keeps its own, for when the two have
    /// changed places.
    fn take_flakes(&mut self) -> Vec<Flake> {
        let mut flakes = self.new.take_flakes();
        if !self.are_swapped {
            flakes.retain(|flake| !self.has_an_older_build_with(flake).unwrap_or(false));
        }
        flakes
    }

    fn time_for(&self, work: u64) -> Duration {
        self.new.time_for(work)
    }

    fn time_lost(&self) -> Duration {
        self.new.time_lost() + self.old.time_lost()
    }

    fn older_build(&self) -> Option<&EngineInfo> {
        Some(self.old.engine())
    }

    fn swap_builds(&mut self) {
        std::mem::swap(&mut self.new, &mut self.old);
        self.are_swapped = !self.are_swapped;
    }

    fn rewriter(&mut self) -> Option<&mut RewriterOracle> {
        self.new.rewriter()
    }
}
