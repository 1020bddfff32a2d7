//! How a guided target ends. It writes the artifact itself, since libFuzzer would save the input and not the reduced
//! case, and it ends as libFuzzer would after a crash.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use regexam_engines::SERVE_ARGUMENT;
use regexam_harness::Finding;
use regexam_harness::fuzz::{Artifacts, NoVerdict};

use crate::libfuzzer::{Options, Role, exit};
use crate::session::describe;

pub(super) struct Stop {
    name: String,
    /// Absent if the inputs are files that the user named, which need no copy.
    artifacts: Option<Artifacts>,
    exact_path: Option<PathBuf>,
    exit_code: i32,
}

/// Ends the process for a reason that is no fault of the engine.
pub(super) fn cannot_go_on(why: &dyn Display) -> ! {
    eprintln!("=={}== ERROR: regexam: {why}", std::process::id());
    exit(2)
}

impl Stop {
    pub fn new(name: &str, options: &Options) -> Self {
        Self {
            name: name.into(),
            artifacts: options.artifacts().filter(|_| options.role() != Role::Replay),
            exact_path: options.value("exact_artifact_path").map(PathBuf::from),
            exit_code: options.value("error_exitcode").and_then(|code| code.parse().ok()).unwrap_or(77),
        }
    }

    /// A broken seed is passed over with a warning. A broken file that the user asked to run must not seem to pass.
    pub fn on_broken_records(&self, errors: &[String]) {
        match errors.first() {
            Some(error) if self.artifacts.is_none() => cannot_go_on(error),
            Some(error) => eprintln!("regexam: warning: a seed is broken, or longer than -max_len: {error}"),
            None => {}
        }
    }

    /// Nor must a file that got no verdict.
    pub fn on_unchecked(&self, unchecked: u64, cases: u64) {
        if self.artifacts.is_some() || unchecked == 0 {
            return;
        }
        let why = format!("{unchecked} of {cases} cases got no verdict: `regexam check` says why");
        if unchecked == cases { cannot_go_on(&why) } else { eprintln!("regexam: warning: {why}") }
    }

    pub fn on_finding(&self, finding: Finding) -> ! {
        self.report(finding);
        exit(self.exit_code)
    }

    /// Prints a finding, and saves its artifact.
    pub fn report(&self, finding: Finding) {
        eprintln!("=={}== ERROR: regexam: {}\n\n{}", std::process::id(), finding.title, describe(&finding));
        let line = format!("{}\n", finding.to_known_line());
        eprintln!("To step over it, add this line to a file, and name that in REGEXAM_KNOWN:\n{line}");
        if let (Some(artifacts), None) = (&self.artifacts, &self.exact_path)
            && let Err(error) = Artifacts::save_findings(&artifacts.path_for(line.as_bytes()), &[finding])
        {
            eprintln!("regexam: warning: {error}");
        }
        self.save(line.as_bytes());
    }

    pub fn on_no_verdict(&self, error: &NoVerdict, input: &[u8]) -> ! {
        eprintln!("=={}== ERROR: regexam: {error}", std::process::id());
        self.save(input);
        exit(self.exit_code)
    }

    fn save(&self, artifact: &[u8]) {
        if let Some(artifacts) = &self.artifacts {
            let path = self.exact_path.clone().unwrap_or_else(|| artifacts.path_for(artifact));
            match std::fs::write(&path, artifact) {
                Ok(()) => eprintln!("Test unit written to {}\n{}", path.display(), self.advice(&path)),
                Err(error) => eprintln!("regexam: warning: {}: {error}", path.display()),
            }
        }
    }

    fn advice(&self, artifact: &Path) -> String {
        let folder = artifact.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(artifact);
        let program = std::env::current_exe().unwrap_or_default();
        let engine = format!("{}={} {SERVE_ARGUMENT}", self.name, program.display());
        format!("For a report on all artifacts: regexam triage {} --engine '{engine}'", folder.display())
    }
}
