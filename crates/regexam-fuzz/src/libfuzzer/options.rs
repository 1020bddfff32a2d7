//! libFuzzer's command line: `-name=value` options, and files or folders.

use std::path::PathBuf;
use std::time::Duration;

use regexam_harness::fuzz::Artifacts;

pub(crate) struct Options {
    named: Vec<(String, String)>,
    paths: Vec<PathBuf>,
}

/// What this process was started for. libFuzzer starts itself again for much of its work.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// To fuzz, or to run a corpus.
    Fuzz,
    /// To run the files that the user named.
    Replay,
    /// To find a smaller input than this file.
    Minimize(PathBuf),
    /// To run no input: it prints one, or starts other processes.
    Idle,
}

impl Options {
    pub fn of_this_process() -> Self {
        Self::parse(std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into()))
    }

    fn parse(arguments: impl Iterator<Item = String>) -> Self {
        let mut options = Self { named: Vec::new(), paths: Vec::new() };
        for argument in arguments {
            match argument.strip_prefix('-').map(|option| option.split_once('=')) {
                Some(Some((name, value))) => options.named.push((name.into(), value.into())),
                Some(None) => {}
                None => options.paths.push(argument.into()),
            }
        }
        options
    }

    /// The options for a worker, whose hangs and deaths are for its supervisor to deal with.
    pub fn for_a_worker() -> Vec<String> {
        let limits = ["timeout", "rss_limit_mb", "verbosity"];
        let signals = ["handle_segv", "handle_bus", "handle_abrt", "handle_ill", "handle_fpe"];
        let off = limits.iter().chain(&signals).map(|option| format!("-{option}=0"));
        off.chain(["-exact_artifact_path=/dev/null".into()]).collect()
    }

    /// What to add to these options for a process that takes over after `elapsed`: the time left, and another seed.
    pub fn to_go_on(&self, elapsed: Duration) -> Vec<String> {
        let number = |name| self.value(name)?.parse::<u64>().ok().filter(|&number| number > 0);
        let left = number("max_total_time").map(|total| total.saturating_sub(elapsed.as_secs()).max(1));
        let seed = number("seed").map(|seed| format!("-seed={}", seed + 1));
        left.map(|left| format!("-max_total_time={left}")).into_iter().chain(seed).collect()
    }

    pub fn value(&self, name: &str) -> Option<&str> {
        self.named.iter().rfind(|(given, _)| given == name).map(|(_, value)| value.as_str())
    }

    pub fn has(&self, name: &str) -> bool {
        self.value(name).is_some()
    }

    fn is_on(&self, name: &str) -> bool {
        self.value(name).is_some_and(|value| value != "0")
    }

    pub fn ignores_crashes(&self) -> bool {
        self.is_on("ignore_crashes")
    }

    /// `None` if this is no fuzzer.
    pub fn artifacts(&self) -> Option<Artifacts> {
        self.value("artifact_prefix").or(cfg!(fuzzing).then_some("")).map(|prefix| Artifacts::new(prefix.into()))
    }

    /// For `-minimize_crash`, `-merge` and `-fork`, libFuzzer's first process only starts others. It gives those that do
    /// the work `-minimize_crash_internal_step`, `-merge_inner`, or no such option.
    pub fn role(&self) -> Role {
        let only_prints = std::env::var_os("RUST_LIBFUZZER_DEBUG_PATH").is_some();
        let files = self.paths.first().filter(|_| self.paths.iter().all(|path| path.is_file()));
        let starts_others = ["fork", "jobs", "merge", "set_cover_merge"].iter().any(|name| self.is_on(name));
        match files {
            _ if only_prints || self.is_on("minimize_crash") => Role::Idle,
            Some(file) if self.is_on("minimize_crash_internal_step") => Role::Minimize(file.clone()),
            Some(_) if !self.is_on("jobs") => Role::Replay,
            _ if starts_others && !self.is_on("merge_inner") => Role::Idle,
            _ => Role::Fuzz,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_process_that_takes_over_gets_the_time_that_is_left() {
        let more = |line: &str| Options::parse(line.split(' ').map(String::from)).to_go_on(Duration::from_secs(40));
        assert_eq!(more("-max_total_time=600 -seed=7 -max_total_time=100"), ["-max_total_time=60", "-seed=8"]);
        assert_eq!(more("-max_total_time=30"), ["-max_total_time=1"]);
        assert!(more("-max_total_time=0 -seed=0").is_empty());
    }

    #[test]
    fn each_command_of_cargo_fuzz_has_its_role() {
        let role = |line: &str| Options::parse(line.split(' ').map(String::from)).role();
        assert_eq!(role("-artifact_prefix=out/ src"), Role::Fuzz);
        assert_eq!(role("-fork=2 -fork=0 src"), Role::Fuzz);
        assert_eq!(role("-fork=2 -ignore_crashes=1 src"), Role::Idle);
        assert_eq!(role("-artifact_prefix=out/ Cargo.toml"), Role::Replay);
        assert_eq!(role("-merge=1 src src"), Role::Idle);
        assert_eq!(role("-merge_control_file=x -merge_inner=1 src src"), Role::Fuzz);
        assert_eq!(role("-minimize_crash=1 Cargo.toml"), Role::Idle);
        assert_eq!(role("Cargo.toml -minimize_crash_internal_step=1"), Role::Minimize("Cargo.toml".into()));
    }
}
