//! The one interface through which cases are run and judged.

use std::time::Duration;

use regexam_engines::{Capabilities, Description, EngineError, Flake, Policy, Transcript};
use regexam_equiv::Groups;
use regexam_record::Case;
use regexam_reduce::Trial;
use regexam_semantics::Reference;

use crate::{Batch, CaseResult, Excuse, RewriterOracle};

/// What is known of an engine or a rewriter once it has been probed.
#[derive(Clone, Debug)]
pub struct EngineInfo {
    /// Its name in results.
    pub name: String,
    /// What selects it on the command line.
    pub command: String,
    /// What kind of engine it is.
    pub description: Description,
    /// Its version.
    pub version: String,
    /// What it has.
    pub capabilities: Capabilities,
    /// The probes on which it hung or died.
    pub failed_probes: Vec<Flake>,
    /// Whether it rewrites patterns instead of running them.
    pub is_rewriter: bool,
    /// Which groups of its rewrites are compared, if the user has said so.
    pub groups: Option<Groups>,
    /// Whether it may run other code on later runs of a regex, on two-byte strings or under flag `d`.
    pub has_paths: bool,
    /// Whether it must start again for each batch, since it cannot read requests as they come.
    pub starts_for_each_batch: bool,
}

/// What to do about a pattern that is taking longer than it should.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overdue {
    /// Wait for its time limit.
    Wait,
    /// Skip it.
    GiveUp,
    /// Skip it if an older build is just as slow.
    GiveUpIfNoWorse,
}

/// Says what to do about the overdue pattern at this index of a batch.
pub type IfOverdue<'o> = &'o mut dyn FnMut(usize) -> Overdue;

/// Runs cases and gives their verdicts.
pub trait Oracle {
    /// The engine under test.
    fn engine(&self) -> &EngineInfo;

    /// The result of each judged call of each pattern.
    fn check(
        &mut self,
        batch: &Batch,
        policy: Policy,
        if_overdue: IfOverdue,
    ) -> Result<Vec<Vec<CaseResult>>, EngineError>;

    /// Makes the next batch run in a new process, after `age` filler regexes.
    fn restart(&mut self, age: u32);

    /// Goes back to the process that was last aged, which saves ageing another. False if there is none, or if it
    /// has grown much older since.
    fn resume_aged(&mut self) -> bool;

    /// How many filler regexes should bring a new process to any state that so many cases have brought one to.
    fn age_after(&self, cases: u64) -> u32;

    /// What the usual process of the engine under test has answered, if that is known.
    fn transcript(&self) -> Transcript {
        Transcript::default()
    }

    /// The deaths and hangs that did not come again, since this was last called.
    fn take_flakes(&mut self) -> Vec<Flake>;

    /// An estimate of the engine's time for this much [`Batch::work`].
    fn time_for(&self, work: u64) -> Duration;

    /// The time so far that has gone into hangs, crashes and starting the engine again.
    fn time_lost(&self) -> Duration {
        Duration::ZERO
    }

    /// The build that the engine is held against.
    fn older_build(&self) -> Option<&EngineInfo> {
        None
    }

    /// Puts the two builds in each other's place, so that a fix counts as a regression.
    fn swap_builds(&mut self) {}

    /// The rewriter, if that is what is under test.
    fn rewriter(&mut self) -> Option<&mut RewriterOracle> {
        None
    }
}

impl dyn Oracle + '_ {
    /// What is worth trying. Against an older build that includes all that it has, since losing any of it is a
    /// regression.
    pub fn scope(&self) -> Capabilities {
        let mut scope = self.engine().capabilities;
        if let Some(old) = self.older_build() {
            scope.missing = scope.missing & old.capabilities.missing;
            scope.is_es5 &= old.capabilities.is_es5;
            scope.extensions = old.capabilities.extensions;
        }
        scope
    }

    /// The result of each call of each trial, on the running engine.
    pub fn ask(&mut self, trials: &[Trial], policy: Policy) -> Result<Vec<Vec<CaseResult>>, EngineError> {
        let (mut batch, mut reference) = (Batch::default(), Reference::default());
        let kept: Vec<_> = trials.iter().map(|trial| batch.add(trial.clone(), self.engine(), &mut reference)).collect();
        let mut results = self.check(&batch, policy, &mut |_| Overdue::Wait)?.into_iter().flatten();
        let mut next = |is_kept: bool| {
            if is_kept {
                results.next().expect("each call has a result")
            } else {
                CaseResult::unasked(Excuse::TooCostly)
            }
        };
        Ok(kept.into_iter().map(|calls| calls.into_iter().map(&mut next).collect()).collect())
    }

    /// The result of one case on the running engine, under the short limits.
    pub fn ask_one(&mut self, case: &Case) -> Result<CaseResult, EngineError> {
        Ok(self.ask(&[Trial::of(case)], Policy::SHORT)?.swap_remove(0).swap_remove(0))
    }
}
