//! Brings a wrong answer back in a process whose state is known, so that it can be reduced there.
//!
//! That is a fresh process if possible. Some answers are wrong only in a process that has run for long, and those come
//! back in one that has been aged by filler regexes. What comes back in neither may have a [history](crate::history).

use regexam_engines::{EngineError, Policy};
use regexam_oracle::{CaseResult, Oracle, TestCase, Verdict};
use regexam_record::Case;

use crate::shrink::{Failing, warmed};
use crate::{Mismatch, Triage};

/// After this many answers that did not reproduce, the engine is no longer restarted to retry further ones.
pub(crate) const MOST_FLAKY: usize = 20;
/// The first age that is tried. Each further one is four times the last.
const FIRST_AGE: u32 = 256;
/// The probes and a first batch age an engine about as much as so many cases.
const FEWEST_CASES: u64 = 2000;

pub(crate) enum Reproduced {
    /// This case shows it, in the process that is now in use.
    Yes(Box<Failing>),
    /// It is not held against the engine after all, and has this verdict.
    Cleared(Verdict),
    No,
}

impl Reproduced {
    fn of(case: &Case, result: CaseResult) -> Self {
        match result.verdict() {
            Verdict::Wrong(_) => Self::Yes(Box::new(Failing { case: case.clone(), result, threshold: None })),
            verdict @ Verdict::WrongBefore(_) => Self::Cleared(verdict),
            _ => Self::No,
        }
    }
}

impl Triage {
    /// Reproduces the first wrong answer of `mismatch`, without the calls before it if possible.
    pub(crate) fn reproduce(
        &mut self,
        oracle: &mut dyn Oracle,
        mismatch: &Mismatch,
    ) -> Result<Reproduced, EngineError> {
        let wrong = &mismatch.wrong[0];
        let seen = mismatch.as_seen(wrong);
        let mut cases = vec![mismatch.trial.case(wrong.call), seen.clone()];
        cases.dedup();
        if wrong.result.needs_the_full_limits() {
            return under_the_full_limits(oracle, &cases);
        }
        // The running engine costs no restart. If it is aged, it settles what an older build then gets wrong too.
        if self.age > 0 {
            oracle.resume_aged();
        }
        let running = first_on_the_running_engine(oracle, &cases)?;
        if matches!(running, Reproduced::Cleared(_)) || self.flaky >= MOST_FLAKY {
            return Ok(running);
        }
        cases.push(warmed(&seen));
        for case in &cases {
            match Reproduced::of(case, oracle.confirm(case)?) {
                Reproduced::No => {}
                reproduced => return Ok(reproduced),
            }
        }
        let mut aged = self.reproduce_aged(oracle, mismatch, &cases)?;
        if let Reproduced::Yes(failing) = &mut aged {
            failing.case.aged_by = self.age;
        }
        Ok(aged)
    }

    fn reproduce_aged(
        &mut self,
        oracle: &mut dyn Oracle,
        mismatch: &Mismatch,
        cases: &[Case],
    ) -> Result<Reproduced, EngineError> {
        if self.age > 0 {
            if !oracle.resume_aged() {
                oracle.restart(self.age);
            }
            match first_on_the_running_engine(oracle, cases)? {
                Reproduced::No => {}
                reproduced => return Ok(reproduced),
            }
        }
        // The search for an age takes seconds, so back off: until one succeeds, make only the 1st, 2nd, 4th, 8th...
        self.searches_for_an_age += 1;
        if !self.searches_for_an_age.is_power_of_two() {
            return Ok(Reproduced::No);
        }
        // A short history takes only a restart or two to rule out.
        if self.has_a_short_history(oracle, mismatch)? {
            return Ok(Reproduced::No);
        }
        let (mut age, greatest) = (self.age, oracle.age_after(mismatch.origin.max(FEWEST_CASES)));
        while age < greatest {
            age = (4 * age).max(FIRST_AGE).min(greatest);
            oracle.restart(age);
            if matches!(first_on_the_running_engine(oracle, cases)?, Reproduced::No) {
                continue;
            }
            // Twice the age leaves a margin for another machine, and for an older build that ages more slowly.
            oracle.restart(2 * age);
            let reproduced = first_on_the_running_engine(oracle, cases)?;
            if !matches!(reproduced, Reproduced::No) {
                (self.age, self.searches_for_an_age) = (2 * age, 0);
                return Ok(reproduced);
            }
        }
        // The aged process is no longer of our age, so it must not be resumed.
        oracle.restart(self.age);
        oracle.restart(0);
        Ok(Reproduced::No)
    }
}

/// Without these, a case that is only slow would be reduced.
fn under_the_full_limits(oracle: &mut dyn Oracle, cases: &[Case]) -> Result<Reproduced, EngineError> {
    let mut verdict = Verdict::Right;
    for case in cases {
        let result = oracle.confirm(case)?;
        verdict = result.verdict();
        match Reproduced::of(case, result) {
            Reproduced::No => {}
            reproduced => return Ok(reproduced),
        }
    }
    Ok(Reproduced::Cleared(verdict))
}

fn first_on_the_running_engine(oracle: &mut dyn Oracle, cases: &[Case]) -> Result<Reproduced, EngineError> {
    for case in cases {
        match Reproduced::of(case, oracle.run(&[&TestCase::of(case)], Policy::SHORT)?.swap_remove(0)) {
            Reproduced::No => {}
            reproduced => return Ok(reproduced),
        }
    }
    Ok(Reproduced::No)
}
