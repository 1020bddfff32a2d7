//! From what is to be examined to its oracle.

use std::sync::{Arc, OnceLock};

use regexam_engines::{Capabilities, EngineError, Interrupt, Launcher, Limits, Prober, Runner};
use regexam_equiv::Groups;
use regexam_record::Outcome;

use crate::ageing::Processes;
use crate::decide::Judge;
use crate::differential::DifferentialOracle;
use crate::engine::EngineOracle;
use crate::excuse::is_es5;
use crate::rewriter::{RewriterOracle, Rewriting};
use crate::{EngineInfo, Oracle};

/// Something to examine.
#[derive(Clone)]
pub struct Target {
    /// How to start it.
    pub launcher: Launcher,
    /// Whether it rewrites patterns instead of running them. The reference then runs its rewrites.
    pub is_rewriter: bool,
    /// Which groups of a rewrite are compared. `None` leaves it to the rewriter.
    pub groups: Option<Groups>,
    /// What one query may take.
    pub limits: Limits,
    /// An older build. Only what got worse since then is held against the target.
    pub against: Option<Box<Target>>,
    /// What the probes found. Clones share it, so only the first start probes.
    info: Arc<OnceLock<EngineInfo>>,
}

impl Target {
    /// An engine.
    pub fn engine(launcher: Launcher, limits: Limits) -> Self {
        Self { launcher, is_rewriter: false, groups: None, limits, against: None, info: Arc::default() }
    }

    /// A rewriter.
    pub fn rewriter(launcher: Launcher, limits: Limits, groups: Option<Groups>) -> Self {
        Self { is_rewriter: true, groups, ..Self::engine(launcher, limits) }
    }

    /// Its name in results.
    pub fn name(&self) -> &str {
        self.launcher.name()
    }

    /// Starts it, with any older build. A death during the probes is among the oracle's flakes.
    pub fn start(&self, interrupt: &Interrupt) -> Result<Box<dyn Oracle>, EngineError> {
        let new = self.start_alone(interrupt)?;
        let Some(old_target) = self.against.as_deref().cloned() else { return Ok(new) };
        let (old, interrupt) = (old_target.start_alone(interrupt)?, interrupt.clone());
        Ok(Box::new(DifferentialOracle { new, old, old_target, interrupt, are_swapped: false }))
    }

    /// Starts it without any older build.
    pub fn start_alone(&self, interrupt: &Interrupt) -> Result<Box<dyn Oracle>, EngineError> {
        let mut runner = self.runner(interrupt)?;
        let info = match self.info.get() {
            Some(info) => info,
            None => {
                let info = self.probe(&mut *runner)?;
                self.info.get_or_init(|| info)
            }
        };
        let processes = Processes::new(self, runner, interrupt);
        let engine = EngineOracle { info: info.clone(), judge: Judge::new(info.capabilities), processes };
        if self.is_rewriter { Ok(Box::new(RewriterOracle(engine))) } else { Ok(Box::new(engine)) }
    }

    pub(crate) fn runner(&self, interrupt: &Interrupt) -> Result<Box<dyn Runner>, EngineError> {
        let runner = self.launcher.start(self.limits, interrupt)?;
        if self.is_rewriter { Ok(Box::new(Rewriting::new(runner, self.groups.clone()))) } else { Ok(runner) }
    }

    fn has_no_result(&self, outcome: &Outcome) -> EngineError {
        let (cause, advice) = if outcome.is_fatal() {
            ("it gives no answer".into(), "It must answer each request with one line, and flush it")
        } else {
            (
                format!("it answers {outcome}"),
                "An engine that does only part of the job must say so with `regexam:only`",
            )
        };
        let (cause, advice) = (cause + " even for /a/", format!("{advice}: see docs/protocol.md."));
        EngineError::CannotStart { name: self.name().into(), cause, advice }
    }

    fn probe(&self, runner: &mut dyn Runner) -> Result<EngineInfo, EngineError> {
        let mut prober = Prober::new(runner);
        let probed = if self.is_rewriter { Ok(prober.probe_rewriter()?) } else { prober.probe()? };
        let failed_probes = prober.failures;
        let mut capabilities: Capabilities = probed.map_err(|outcome| self.has_no_result(&outcome))?;
        let mut version = runner.version().to_owned();
        if version.is_empty() {
            version = self.launcher.version_from_command_line().unwrap_or_else(|| "unknown".into());
        }
        // An adapter without flags `u` and `y` may just support a subset of today's standard, so only shells qualify.
        if self.launcher.is_shell() && is_es5(capabilities) {
            capabilities.is_es5 = true;
            version += " (ES5)";
        }
        Ok(EngineInfo {
            name: self.name().into(),
            command: self.launcher.spec().into(),
            description: self.launcher.description().clone(),
            version,
            capabilities,
            failed_probes,
            is_rewriter: self.is_rewriter,
            groups: self.groups.clone(),
            has_paths: runner.has_paths(),
            starts_for_each_batch: runner.starts_for_each_batch(),
        })
    }
}
