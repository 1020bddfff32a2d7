//! A run as JUnit XML: a suite for each engine, in which new findings fail and known ones are skipped.

use std::time::Duration;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use regexam_harness::{Finding, Run, Status};
use regexam_syntax::Text;

use crate::words::{expected_and_got, replay_command};

fn test_case(finding: &Finding) -> TestCase {
    let mut status = if finding.status == Status::New {
        TestCaseStatus::non_success(NonSuccessKind::Failure)
    } else {
        TestCaseStatus::skipped()
    };
    let [expected, got] = expected_and_got(finding);
    status.set_message(finding.title.as_str());
    status.set_description(format!(
        "{}\nexpected: {expected}\ngot: {got}\n{}",
        finding.case,
        replay_command(finding, "exec")
    ));
    let mut case = TestCase::new(format!("{}: {}", finding.id, finding.title), status);
    case.set_classname(finding.engine.as_str());
    case
}

/// The run as JUnit XML.
pub fn junit(run: &Run) -> String {
    let mut report = Report::new("regexam");
    report.set_time(Duration::try_from_secs_f64(run.summary.seconds).unwrap_or_default());
    let mut engines: Vec<&String> =
        run.summary.engines.keys().chain(run.findings.iter().map(|finding| &finding.engine)).collect();
    engines.sort();
    engines.dedup();
    for engine in engines {
        let name = Text::from(engine.as_str()).to_string();
        let mut suite = TestSuite::new(name.as_str());
        // So that a clean engine does not look like one that was never run.
        let mut campaign = TestCase::new("campaign", TestCaseStatus::success());
        campaign.set_classname(name.as_str());
        suite.add_test_case(campaign);
        suite.add_test_cases(run.findings.iter().filter(|finding| finding.engine == *engine).map(test_case));
        report.add_test_suite(suite);
    }
    report.to_string().expect("writing to memory does not fail")
}
