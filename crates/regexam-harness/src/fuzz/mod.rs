//! An engine under a coverage-guided fuzzer. It runs in the fuzzer's own process, where nothing can stop it, so a
//! supervised worker takes the few cases that could hang or kill it, and all the experiments on a wrong answer.

mod artifacts;
mod input;

use std::time::Duration;

use regexam_engines::{Embedded, EngineError, Interrupt, Launcher, Limits, Policy};
use regexam_gen::Sample;
use regexam_oracle::{Batch, Oracle, Overdue, Target, is_quick_in_any_order};
use regexam_record::{Call, Query};
use regexam_semantics::Reference;
use regexam_triage::{Mismatch, Step, Trial};

use crate::campaign::Stream;
use crate::findings::{Baseline, complete};
use crate::{Finding, KnownRecord, Provenance, Status};
pub use artifacts::{Artifact, ArtifactError, Artifacts};
pub use input::{Input, Rewritten, write};

/// The time that the engine may take over one pattern. A fuzzer's build is many times slower than a plain one.
pub const TIME_LIMIT: Duration = Duration::from_secs(10);
/// The most steps that all the searches of a call may take, for it to run in this process.
const WHOLE_TREE: u32 = 4000;

/// Checks a fuzzer's inputs on one engine.
pub struct Fuzzer {
    /// The engine in this process, whose code gives the coverage.
    here: Box<dyn Oracle>,
    worker: Box<dyn Oracle>,
    known: Vec<KnownRecord>,
    /// The known faults, and the wrong answers that wait for triage.
    baseline: Baseline,
    /// The templates whose cases only the worker may run. If the pattern has a loop, so are those that stray.
    deadly: Vec<usize>,
    straying: Vec<usize>,
    reference: Reference,
    /// What has become of the cases so far.
    pub counts: Counts,
}

/// What has become of a fuzzer's cases.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    /// All cases.
    pub cases: u64,
    /// Those that only the worker ran, and that so gave no coverage.
    pub in_the_worker: u64,
    /// Those that were too costly for the reference, or that the engine declined.
    pub unchecked: u64,
    /// Those with a wrong answer, known or not.
    pub wrong: u64,
}

/// Why a fuzzer's input got no verdict.
#[derive(Debug, thiserror::Error)]
pub enum NoVerdict {
    /// The engine misbehaved, but not in a way that makes a finding.
    #[error("{0}")]
    Answer(String),
    /// Its worker can no longer be started.
    #[error(transparent)]
    Engine(#[from] EngineError),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Process {
    Here,
    Worker,
}

impl Fuzzer {
    /// `worker` starts `engine` in another process. Without one, everything runs here.
    pub fn new(engine: Embedded, worker: Option<Launcher>, known: Vec<KnownRecord>) -> Result<Self, EngineError> {
        let in_process = Launcher::from(engine.in_process());
        let mut limits = Limits::default();
        limits.time = TIME_LIMIT;
        let mut target = Target::engine(worker.unwrap_or_else(|| in_process.clone()), limits);
        let mut worker = target.start(&Interrupt::default())?;
        // A target is probed only once, so a probe that is fatal does not run here.
        target.launcher = in_process;
        let here = target.start(&Interrupt::default())?;
        let baseline = Baseline::replay(&mut *worker, &known)?;
        let (deadly, straying, reference, counts) = Default::default();
        let mut fuzzer = Self { here, worker, known, baseline, deadly, straying, reference, counts };
        fuzzer.list_deadly_templates();
        Ok(fuzzer)
    }

    fn list_deadly_templates(&mut self) {
        self.deadly = self.baseline.triage.deadly_templates();
        self.straying = self.baseline.triage.straying_templates();
    }

    /// The samples that a run with this `seed` would try on the engine.
    pub fn stream(&self, seed: u64) -> Stream {
        Stream::new(&*self.worker, seed)
    }

    /// Runs `sample`, and keeps its wrong answers for [`Self::next_finding`].
    pub fn run(&mut self, sample: &Sample) -> Result<(), EngineError> {
        let mut safe = trial(sample, sample.calls.clone());
        let has_a_loop = b"*+{".iter().any(|&quantifier| sample.subject.pattern.has(quantifier));
        let deadly = if has_a_loop { &self.straying } else { &self.deadly };
        self.baseline.triage.templates().keep_outside(deadly, &mut safe);
        // An engine that misses a match searches the rest of the tree, which could take any time.
        safe.calls.retain(|call| !call.is_costly() && is_quick_in_any_order(&sample.subject, call, WHOLE_TREE));
        if safe.calls.len() < sample.calls.len() {
            let risky = sample.calls.iter().filter(|call| !safe.calls.contains(call)).cloned().collect();
            self.judge(trial(sample, risky), Process::Worker)?;
        }
        self.judge(safe, Process::Here)
    }

    /// As [`Self::run`], for a sample that may well hang or kill the engine.
    pub fn run_in_the_worker(&mut self, sample: &Sample) -> Result<(), EngineError> {
        self.judge(trial(sample, sample.calls.clone()), Process::Worker)
    }

    fn judge(&mut self, trial: Trial, process: Process) -> Result<(), EngineError> {
        let oracle = if process == Process::Here { &mut self.here } else { &mut self.worker };
        let (mut batch, cases) = (Batch::default(), trial.calls.len() as u64);
        batch.add(trial, oracle.engine(), &mut self.reference);
        let results = oracle.check(&batch, Policy::SHORT, &mut |_| Overdue::Wait)?.pop().unwrap_or_default();
        let checked = results.iter().filter(|result| result.is_wrong() || result.verdict().passes()).count() as u64;
        self.counts.cases += cases;
        self.counts.unchecked += cases - checked;
        self.counts.in_the_worker += if process == Process::Worker { cases } else { 0 };
        let wrong = results.iter().filter(|result| result.is_wrong()).count() as u64;
        self.counts.wrong += wrong;
        if wrong > 0 {
            self.baseline.mismatches.extend(Mismatch::among(batch.trial(0), results, 0));
        }
        Ok(())
    }

    /// Triages the wrong answers so far, up to the first that shows a new fault. That fault is stepped over from now on.
    /// `history` is what the engine has run last, which a wrong answer may need.
    pub fn next_finding(&mut self, history: &[&Sample]) -> Result<Option<Finding>, NoVerdict> {
        let (oracle, Baseline { triage, mismatches, .. }) = (&mut *self.worker, &mut self.baseline);
        while let Some(mut step) = triage.step(oracle, mismatches)? {
            if let Step::Flaky(mismatch) = &step {
                let history = history.iter().map(|it| Query::on(&it.subject, it.calls.clone()).to_case());
                step = triage.recall(oracle, mismatch, history.collect())?.unwrap_or(step);
            }
            match step {
                Step::OldFault | Step::Cleared(_) => {}
                Step::NewFault => return Ok(Some(self.latest_finding()?)),
                Step::Flaky(mismatch) => return Err(no_finding("was wrong once, and not again", &mismatch)),
                Step::Unreduced(mismatch) | Step::Postponed(mismatch) => {
                    return Err(no_finding("is wrong, but could not be reduced", &mismatch));
                }
            }
        }
        match self.here.take_flakes().into_iter().chain(oracle.take_flakes()).next() {
            Some(flake) => Err(NoVerdict::Answer(format!(
                "the engine died or hung, and then answered the same case: {}",
                flake.reply.note().unwrap_or("it gave no answer in time")
            ))),
            None => Ok(None),
        }
    }

    fn latest_finding(&mut self) -> Result<Finding, EngineError> {
        self.list_deadly_templates();
        let faults = self.baseline.triage.faults();
        let latest = faults.iter().rfind(|fault| fault.known.is_none()).expect("it was just added");
        let findings = Finding::all_of(std::slice::from_ref(latest), &Provenance::of(&*self.worker), &self.known);
        let mut finding = findings.into_iter().find(|it| it.status == Status::New).expect("it is not known");
        complete(&mut *self.worker, &mut finding)?;
        Ok(finding)
    }
}

fn trial(sample: &Sample, calls: Vec<Call>) -> Trial {
    Trial { subject: sample.subject.clone(), warmup: Vec::new(), calls }
}

fn no_finding(what: &str, mismatch: &Mismatch) -> NoVerdict {
    NoVerdict::Answer(format!("the engine {what}: {}", mismatch.as_seen(&mismatch.wrong[0])))
}
