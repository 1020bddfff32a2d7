//! Findings as files that stand without regexam. A test fails on the faulty engine, and passes on a
//! right one.

mod bug_report;
mod javascript;
mod program;
mod rust;
mod standard;

use regexam_harness::Finding;

/// What to export as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A script for any JavaScript shell.
    JavaScript,
    /// A test for test262's harness.
    Test262,
    /// A Rust test, for Boa if that is the engine and else for `regress`.
    Rust,
    /// A bug report.
    Markdown,
}

impl Format {
    /// The extension of its files.
    pub const fn extension(self) -> &'static str {
        match self {
            Self::JavaScript | Self::Test262 => "js",
            Self::Rust => "rs",
            Self::Markdown => "md",
        }
    }

    /// One file for all of `findings`.
    pub fn render(self, findings: &[Finding]) -> String {
        // A hang would keep whatever follows it from running.
        let mut findings: Vec<&Finding> = findings.iter().collect();
        if self != Self::Markdown {
            findings.sort_by_key(|finding| finding.got.outcome.is_fatal());
        }
        match self {
            Self::JavaScript => javascript::script(&findings),
            Self::Test262 => javascript::test262(&findings),
            Self::Rust => rust::tests(&findings),
            Self::Markdown => findings.iter().map(|finding| bug_report::report(finding)).collect::<Vec<_>>().join("\n"),
        }
    }
}
