//! What both kinds of target share: an engine, its known faults, and the worker that is this program started again.

use std::path::{Path, PathBuf};

use regexam_engines::{Embedded, Launcher, SERVE_ARGUMENT, WORKER_VARIABLE};
use regexam_gen::Sample;
use regexam_harness::fuzz::{Artifact, Artifacts, Counts, Fuzzer, NoVerdict};
use regexam_harness::{Finding, KnownRecord, known_faults};

use crate::check::Check;
use crate::libfuzzer::Options;

/// The first report on the cases comes after so many, and then at each doubling.
const FIRST_REPORT: u64 = 1 << 17;

/// Why a session cannot start.
pub(crate) type StartError = Box<dyn std::error::Error>;

pub(crate) struct Session {
    pub fuzzer: Fuzzer,
    next_report: u64,
}

/// If this process was started as a worker for `engine`, serves it and never returns.
pub(crate) fn serve_if_asked(name: &str, engine: &Embedded) {
    let is_asked = std::env::var_os(WORKER_VARIABLE).is_some_and(|wanted| wanted == name);
    if is_asked || std::env::args_os().any(|argument| argument == SERVE_ARGUMENT) {
        // A sanitizer reserves far more addresses than any limit allows.
        let served = regexam_engines::serve(engine.instantiate(), u64::MAX);
        crate::libfuzzer::exit(served.is_err().into());
    }
}

/// The faults that `REGEXAM_KNOWN` names, or else the built-in ones.
pub(crate) fn users_known_faults() -> Result<Vec<KnownRecord>, String> {
    let sources = Vec::from_iter(std::env::var_os("REGEXAM_KNOWN").filter(|it| !it.is_empty()).map(PathBuf::from));
    known_faults(&sources).map_err(|error| format!("REGEXAM_KNOWN: {error}"))
}

impl Session {
    pub fn start(name: &str, engine: Embedded, options: &Options) -> Result<Self, StartError> {
        // A worker may come past another engine than its own, which must start no worker in turn.
        if std::env::var_os(WORKER_VARIABLE).is_some() {
            return Ok(Self { fuzzer: Fuzzer::new(engine, None, Vec::new())?, next_report: FIRST_REPORT });
        }
        let mut known = users_known_faults()?;

        // When crashes are ignored, the fuzzer starts again after each, and would stop at the same fault for ever.
        let earlier = options.artifacts().filter(|_| options.ignores_crashes()).map(|it| it.failures()).transpose()?;
        let mut unreduced = Vec::new();
        for (artifact, findings) in earlier.into_iter().flatten() {
            match known_faults(&[findings]) {
                Ok(findings) => known.extend(findings),
                Err(_) => unreduced.push(artifact),
            }
        }

        // Outside a fuzzer, as in a test, the program is started again only if there is no other way.
        let is_fatal = |record: &KnownRecord| record.is_a_fault_of(name) && record.is_fatal();
        let worker =
            (cfg!(fuzzing) || known.iter().any(is_fatal)).then(|| Launcher::own_program(name, worker_arguments()));
        let mut session = Self { fuzzer: Fuzzer::new(engine, worker, known)?, next_report: FIRST_REPORT };
        for artifact in unreduced {
            session.learn_from(&artifact)?;
        }
        Ok(session)
    }

    /// Reduces an artifact that the fuzzer saved when the engine killed it, so that its fault is stepped over.
    fn learn_from(&mut self, path: &Path) -> Result<(), StartError> {
        // Another job may still be writing it.
        let Ok(artifact) = Artifact::open(path) else { return Ok(()) };
        artifact.samples.iter().try_for_each(|sample| self.fuzzer.run_in_the_worker(sample))?;
        let mut findings = Vec::new();
        loop {
            match self.fuzzer.next_finding(&Vec::from_iter(&artifact.samples)) {
                Ok(Some(finding)) => findings.push(finding),
                Ok(None) => break,
                // The artifact stays, so `regexam triage` reports this.
                Err(NoVerdict::Answer(_)) => {}
                Err(NoVerdict::Engine(error)) => return Err(error.into()),
            }
        }
        Artifacts::save_findings(path, &findings)?;
        Ok(())
    }

    /// The first new fault that `samples` show, after the engine has run the `earlier` ones.
    pub fn check(
        &mut self,
        check: Check,
        earlier: &[&Sample],
        samples: &[Sample],
    ) -> Result<Option<Finding>, NoVerdict> {
        for sample in samples {
            match check.prepare(sample) {
                Some(prepared) => prepared.iter().try_for_each(|sample| self.fuzzer.run(sample))?,
                None => self.fuzzer.run(sample)?,
            }
        }
        let Counts { cases, in_the_worker, unchecked, .. } = self.fuzzer.counts;
        if cases >= self.next_report {
            self.next_report *= 2;
            let [in_the_worker, unchecked] =
                [in_the_worker, unchecked].map(|count| 100.0 * count as f64 / cases as f64);
            eprintln!(
                "regexam: {cases} cases; {in_the_worker:.1}% could hang the engine and ran without coverage, \
                 {unchecked:.1}% got no verdict"
            );
        }
        let before_the_last = &samples[..samples.len().saturating_sub(1)];
        self.fuzzer.next_finding(&Vec::from_iter(earlier.iter().copied().chain(before_the_last)))
    }
}

/// The arguments that make this program reach its engine again when it is started as a worker.
fn worker_arguments() -> Vec<String> {
    if cfg!(fuzzing) {
        return Options::for_a_worker();
    }
    std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into()).collect()
}

/// A finding, as the terminal of a run shows it.
pub(crate) fn describe(finding: &Finding) -> String {
    anstream::adapter::strip_str(&regexam_report::terminal::finding(finding)).to_string()
}
