//! Findings as files that stand without regexam. A test fails on the faulty engine, and passes on a
//! right one.

mod bug_report;
mod reproducer;
mod rust;
mod script;
mod standard;
mod test262;

use regexam_harness::Finding;

use reproducer::Dialect;
pub use rust::RustEngine;
pub use test262::Copyright;

/// What to export as.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A script for any JavaScript shell.
    JavaScript,
    /// A test for test262's harness.
    Test262(Copyright),
    /// A Rust test, for this engine or else for each finding's own.
    Rust(Option<RustEngine>),
    /// A bug report.
    Markdown,
}

impl Format {
    /// The extension of its files.
    pub const fn extension(&self) -> &'static str {
        match self {
            Self::JavaScript | Self::Test262(_) => "js",
            Self::Rust(_) => "rs",
            Self::Markdown => "md",
        }
    }

    /// Whether it can express `finding`. A Rust test needs an engine that has a crate.
    pub fn fits(&self, finding: &Finding) -> bool {
        *self != Self::Rust(None) || RustEngine::of(finding).is_some()
    }

    /// One file for those of `findings` that it [fits](Self::fits).
    pub fn render(&self, findings: &[Finding]) -> String {
        // Put hangs and crashes last, since they would keep the later checks from running.
        let mut findings: Vec<&Finding> = findings.iter().collect();
        if *self != Self::Markdown {
            findings.sort_by_key(|finding| finding.got.outcome.is_fatal());
        }
        match self {
            Self::JavaScript => script::script(&findings, Dialect::Own),
            Self::Test262(copyright) => test262::test(&findings, copyright),
            Self::Rust(engine) => rust::tests(&findings, *engine),
            Self::Markdown => findings.iter().map(|finding| bug_report::report(finding)).collect::<Vec<_>>().join("\n"),
        }
    }
}
