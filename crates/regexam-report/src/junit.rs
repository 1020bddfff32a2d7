//! A run as JUnit XML: a suite for each engine, in which new findings fail and known ones are skipped.

use std::time::Duration;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use regexam_harness::{Concern, Finding, Run, Status};
use regexam_syntax::Text;

use crate::remarks::{concern, remarks_on};
use crate::words::{clues, expected_and_got, replay_command};

fn test_case(finding: &Finding) -> TestCase {
    let mut status = if finding.status == Status::New {
        TestCaseStatus::non_success(NonSuccessKind::Failure)
    } else {
        TestCaseStatus::skipped()
    };
    let [expected, got] = expected_and_got(finding);
    status.set_message(finding.title.as_str());
    status.set_description(format!(
        "{}\nexpected: {expected}\ngot: {got}\n{}{}",
        finding.case,
        clues(finding).iter().map(|clue| format!("{clue}\n")).collect::<String>(),
        replay_command(finding, "exec")
    ));
    let mut case = TestCase::new(format!("{}: {}", finding.id, finding.title), status);
    case.set_classname(finding.engine.as_str());
    case
}

/// The test that stands for the campaign itself, so that a clean engine does not look like one that
/// was never run. It fails for any problem, and is in error if the run cannot tell.
fn campaign(concerns: &[&Concern]) -> TestCase {
    if concerns.is_empty() {
        return TestCase::new("campaign", TestCaseStatus::success());
    }
    let is_inconclusive = concerns.iter().any(|concern| concern.is_inconclusive);
    let mut status =
        TestCaseStatus::non_success(if is_inconclusive { NonSuccessKind::Error } else { NonSuccessKind::Failure });
    status.set_message(concerns.iter().copied().map(concern).collect::<Vec<_>>().join(" "));
    TestCase::new("campaign", status)
}

/// The run as JUnit XML.
pub fn junit(run: &Run) -> String {
    let mut report = Report::new("regexam");
    report.set_time(Duration::try_from_secs_f64(run.summary.seconds).unwrap_or_default());
    let concerns = run.summary.concerns();
    let mut engines: Vec<&String> = run.summary.engines.keys().collect();
    engines.extend(run.findings.iter().map(|finding| &finding.engine).chain(concerns.iter().map(|it| &it.engine)));
    engines.sort();
    engines.dedup();
    for engine in engines {
        let name = Text::from(if engine.is_empty() { "run" } else { engine }).to_string();
        let mut suite = TestSuite::new(name.as_str());
        let mut campaign = campaign(&concerns.iter().filter(|concern| concern.engine == *engine).collect::<Vec<_>>());
        let cut_short = (!run.summary.complete).then(|| "The run was cut short.".to_owned());
        campaign.set_system_out(cut_short.into_iter().chain(remarks_on(run, engine)).collect::<Vec<_>>().join("\n"));
        campaign.set_classname(name.as_str());
        suite.add_test_case(campaign);
        suite.add_test_cases(run.findings.iter().filter(|finding| finding.engine == *engine).map(test_case));
        report.add_test_suite(suite);
    }
    report.to_string().expect("writing to memory does not fail")
}
