//! What every export of a finding is made of: the case to run, what a reader must know to run it, and its test.

use regexam_engines::{Description, INSPECT_SCRIPT};
use regexam_harness::Finding;
use regexam_record::{Case, Outcome, javascript};
use regexam_syntax::{Flag, Span, Text};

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
    let index = |spans: &[Option<Span>]| Some((*spans.first()?)?.start);
    let text = |span: &Option<Span>| input.get((*span)?.range());
    right != got && index(right) == index(got) && right.iter().map(text).eq(got.iter().map(text))
}

pub(super) fn is_linear(finding: &Finding) -> bool {
    Description::of(&finding.engine).is_linear
}

/// `case` with flag `l` on each of its regexes, if the finding is of V8's linear engine.
pub(super) fn on_its_engine(mut case: Case, finding: &Finding) -> Case {
    if is_linear(finding) {
        case.flags.push_str("l");
        case.history.iter_mut().for_each(|earlier| earlier.flags.push_str("l"));
    }
    case
}

fn comments(finding: &Finding, dialect: Dialect) -> String {
    let mut lines = vec![format!("{} ({} {})", finding.title, finding.engine, finding.version)];
    if finding.rewritten.is_some() {
        let regex = finding.case.regex_to_javascript();
        lines.push(format!("This is its rewrite of {regex}, held to that regex's result."));
    }
    if is_linear(finding) {
        lines.push(match dialect {
            Dialect::Own => "Run with --enable-experimental-regexp-engine.".into(),
            Dialect::Standard => "V8 shows it with --default-to-experimental-regexp-engine.".into(),
        });
    }
    if let Some(tier) = Description::of(&finding.engine).tier {
        lines.push(format!("Run with {}.", tier.setting));
    }
    if finding.got.outcome.is_fatal() {
        lines.push("On the faulty engine this hangs, eats memory or crashes: run it under limits.".into());
    }
    lines.iter().map(|line| format!("// {}\n", Text::from(line.as_str()))).collect()
}

/// The function `inspect`, without its comments, if a test needs it.
pub(super) fn helpers(findings: &[&Finding]) -> String {
    if !findings.iter().any(|finding| matches!(finding.expected.outcome, Outcome::Whole(_))) {
        return String::new();
    }
    let is_code = |line: &&str| !line.is_empty() && !line.trim_start().starts_with(['/', '*']);
    INSPECT_SCRIPT.lines().filter(is_code).map(|line| format!("{line}\n")).collect()
}
