//! What every export of a finding is made of: the case to run, what a reader must know to run it, and its test.

use regexam_engines::{Description, INSPECT_SCRIPT};
use regexam_harness::Finding;
use regexam_record::{Case, Outcome, javascript};
use regexam_syntax::{Flag, Span};

use crate::explain::match_start;
use crate::words::visible;

/// Where a script is to run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    /// On the finding's own engine. V8's linear engine needs its flag `l`.
    Own,
    /// On any engine.
    Standard,
}

pub(super) struct Reproducer {
    pub case: Case,
    /// Whole lines of `//` comments.
    pub comments: String,
    /// The statements that throw unless the engine is right.
    pub lines: Vec<String>,
}

impl Reproducer {
    pub fn of(finding: &Finding, dialect: Dialect) -> Self {
        let mut case = finding.rewritten.as_ref().unwrap_or(&finding.case).clone();
        if differs_only_in_indices(finding) {
            case = case.with_flag(Flag::HasIndices, true);
        }
        if dialect == Dialect::Own {
            case = on_its_engine(case, finding);
        }
        let lines = javascript::test(&case, &finding.expected, &finding.got);
        Self { case, comments: comments(finding, dialect), lines }
    }
}

/// Whether the wrong captures have the right texts, so that a script needs flag `d` to see the fault.
fn differs_only_in_indices(finding: &Finding) -> bool {
    let (Outcome::Match(right), Outcome::Match(got)) = (&finding.expected.outcome, &finding.got.outcome) else {
        return false;
    };
    let input = &finding.case.call.spelt_out().input;
    let same_start = match_start(&finding.expected) == match_start(&finding.got);
    let text = |span: &Option<Span>| input.get((*span)?.range());
    right != got && same_start && right.iter().map(text).eq(got.iter().map(text))
}

/// `case` with the flags that the finding's engine adds to each regex.
pub(super) fn on_its_engine(mut case: Case, finding: &Finding) -> Case {
    let added = Description::of(&finding.engine).added_flags();
    case.flags.push_str(added);
    for earlier in &mut case.history {
        earlier.flags.push_str(added);
    }
    case
}

fn comments(finding: &Finding, dialect: Dialect) -> String {
    let mut lines = vec![format!("{} ({} {})", finding.title, finding.engine, finding.version)];
    if finding.rewritten.is_some() {
        let regex = finding.case.regex_to_javascript();
        lines.push(format!("This is its rewrite of {regex}, held to that regex's result."));
    }
    let mut engine = Description::of(&finding.engine);
    if dialect == Dialect::Standard && engine.linear.take().is_some() {
        lines.push("V8 shows it with --default-to-experimental-regexp-engine.".into());
    }
    lines.extend(engine.settings().map(|setting| format!("Run with {setting}.")));
    if finding.got.outcome.is_fatal() {
        lines.push("On the faulty engine this hangs, eats memory or crashes: run it under limits.".into());
    }
    lines.iter().map(|line| format!("// {}\n", visible(line))).collect()
}

/// The function `inspect`, without its comments, if a test needs it.
pub(super) fn helpers(findings: &[&Finding]) -> String {
    if !findings.iter().any(|finding| matches!(finding.expected.outcome, Outcome::Whole(_))) {
        return String::new();
    }
    let is_code = |line: &&str| !line.is_empty() && !line.trim_start().starts_with(['/', '*']);
    INSPECT_SCRIPT.lines().filter(is_code).map(|line| format!("{line}\n")).collect()
}
