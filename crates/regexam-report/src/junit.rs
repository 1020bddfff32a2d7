//! A run as JUnit XML: a suite for each engine, in which new findings fail and known ones are skipped.
//!
//! It keeps to `junit-10.xsd` of Jenkins's xUnit plugin, the strictest reader. That allows `skipped` on a suite but
//! not on the root, and `disabled` on neither.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::time::Duration;

use regexam_harness::{Concern, Finding, Run, Status};

use crate::remarks::{concern, remarks_on};
use crate::words::{clues, expected_and_got, replay_command, visible};

const FAILURE: &str = "failure";
const ERROR: &str = "error";
const SKIPPED: &str = "skipped";

struct Test {
    name: String,
    /// The element that says why it did not pass.
    problem: Option<&'static str>,
    message: String,
    description: String,
    output: String,
}

/// `text` as the content of an element or an attribute. What XML cannot hold is written as in JavaScript.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '&' => "&amp;".into(),
        '"' => "&quot;".into(),
        '\0'..='\t' | '\x0b'..='\x1f' | '\u{fffe}' | '\u{ffff}' => format!("\\u{:04x}", u32::from(c)),
        _ => String::from(c),
    };
    text.chars().map(escape).collect()
}

impl Test {
    fn of_finding(finding: &Finding) -> Self {
        let [expected, got] = expected_and_got(finding);
        Self {
            name: format!("{}: {}", finding.id, finding.title),
            problem: Some(if finding.status == Status::New { FAILURE } else { SKIPPED }),
            message: finding.title.clone(),
            description: format!(
                "{}\nexpected: {expected}\ngot: {got}\n{}{}",
                finding.case,
                clues(finding).iter().map(|clue| format!("{clue}\n")).collect::<String>(),
                replay_command(finding, "exec")
            ),
            output: String::new(),
        }
    }

    /// The test that stands for the campaign itself, so that a clean engine does not look like one that
    /// was never run. It fails for any problem, and is in error if the run cannot tell.
    fn of_campaign(run: &Run, engine: &str, concerns: &[Concern]) -> Self {
        let own = || concerns.iter().filter(|concern| concern.engine == engine);
        Self {
            name: "campaign".into(),
            problem: own().map(|it| it.is_inconclusive).max().map(|is_error| if is_error { ERROR } else { FAILURE }),
            message: own().map(concern).collect::<Vec<_>>().join(" "),
            description: String::new(),
            output: remarks_on(run, engine).join("\n"),
        }
    }

    fn write(&self, xml: &mut String, suite: &str) {
        let [name, message, description, output] =
            [&self.name, &self.message, &self.description, &self.output].map(|text| escaped(text));
        _ = writeln!(xml, r#"        <testcase name="{name}" classname="{suite}">"#);
        if let Some(element) = self.problem {
            _ = writeln!(xml, r#"            <{element} message="{message}">{description}</{element}>"#);
        }
        if !output.is_empty() {
            _ = writeln!(xml, "            <system-out>{output}</system-out>");
        }
        *xml += "        </testcase>\n";
    }
}

fn count(tests: &[Test], problem: &str) -> usize {
    tests.iter().filter(|test| test.problem == Some(problem)).count()
}

/// The attributes that a suite and the root both have.
fn totals(tests: &[Test]) -> String {
    format!(r#"tests="{}" failures="{}" errors="{}""#, tests.len(), count(tests, FAILURE), count(tests, ERROR))
}

/// The run as JUnit XML.
pub fn junit(run: &Run) -> String {
    let concerns = run.summary.concerns();
    let mut engines: BTreeSet<&String> = run.summary.engines.keys().collect();
    engines.extend(run.findings.iter().map(|finding| &finding.engine).chain(concerns.iter().map(|it| &it.engine)));
    let (mut suites, mut all) = (String::new(), Vec::new());
    for engine in engines {
        let name = escaped(&visible(if engine.is_empty() { "run" } else { engine }));
        let mut tests = vec![Test::of_campaign(run, engine, &concerns)];
        tests.extend(run.findings.iter().filter(|finding| finding.engine == *engine).map(Test::of_finding));
        let skipped = count(&tests, SKIPPED);
        _ = writeln!(suites, r#"    <testsuite name="{name}" {} skipped="{skipped}">"#, totals(&tests));
        for test in &tests {
            test.write(&mut suites, &name);
        }
        suites += "    </testsuite>\n";
        all.append(&mut tests);
    }
    let seconds = Duration::try_from_secs_f64(run.summary.seconds).unwrap_or_default().as_secs_f64();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <testsuites name=\"regexam\" {} time=\"{seconds:.3}\">\n{suites}</testsuites>\n",
        totals(&all)
    )
}
