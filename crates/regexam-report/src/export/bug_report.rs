//! A finding as a report to file with the engine's maintainers.

use std::fmt::Write;

use regexam_engines::Description;
use regexam_harness::Finding;
use regexam_oracle::Symptom;
use regexam_record::{Outcome, javascript};

use super::reproducer::on_its_engine;
use super::standard::section_at_stake;
use crate::explain::{Explanation, sentences};
use crate::markdown::{escaped, fenced, with_code};
use crate::words::{diagnosis_and_twin, expected_and_got, merged_cases, replay_command, sides};

pub(super) fn report(finding: &Finding) -> String {
    let case = &finding.case;
    let [expected, got] = expected_and_got(finding);
    let is_invalid = finding.expected.outcome == Outcome::SyntaxError;
    let program = javascript::program(&on_its_engine(case.clone(), finding), is_invalid).join("\n");
    let got = if finding.symptom == Symptom::AcceptsInvalid { "no error" } else { &got };
    let script = format!("{program}\n// expected: {expected}\n// actual:   {got}");

    let mut text = format!(
        "# {}\n\nSeen in {} ({}).\n\n{}\n",
        with_code(&format!("RegExp: {}", finding.title)),
        escaped(&finding.engine),
        escaped(&finding.version),
        fenced("js", &script)
    );
    let engine = Description::of(&finding.engine);
    if engine.linear.is_some() {
        text += "Every case here needs flag `l`, for V8's linear engine. ";
    }
    for setting in engine.settings() {
        _ = writeln!(text, "Run it with `{setting}`.\n");
    }
    // With a match on one side only, the tree adds nothing to the two answers.
    let both_match = matches!(finding.symptom, Symptom::WrongSpan | Symptom::WrongCapture);
    if let Err(error) = case.subject().parsed {
        _ = writeln!(text, "The pattern is invalid:\n\n{}", fenced("text", &error.render(&case.pattern, &case.flags)));
    } else if both_match
        && let Some(explanation) = Explanation::of_finding(finding)
        && let Some(placement) = explanation.placement()
    {
        let rule = "The standard's answer is the first leaf of the pattern's backtracking tree.";
        _ = writeln!(text, "{rule} {}\n", escaped(placement));
    }
    for sentence in sentences(finding).into_iter().chain(diagnosis_and_twin(finding)) {
        _ = writeln!(text, "{}\n", with_code(&sentence));
    }
    let merged: String = merged_cases(finding).iter().map(|case| format!("- {}\n", with_code(case))).collect();
    if !merged.is_empty() {
        _ = writeln!(text, "These seem to be the same fault:\n\n{merged}");
    }
    if let Some(notes) = &finding.notes {
        _ = writeln!(text, "{}\n", escaped(notes));
    }
    let section = section_at_stake(finding);
    _ = writeln!(
        text,
        "- Standard: ECMA-262, [{}](https://tc39.es/ecma262/#{})",
        escaped(section.name),
        section.anchor.replace('%', "%25")
    );
    let link = finding.link.clone().unwrap_or_default();
    for (label, fact) in [("Other engines on this case", sides(finding)), ("Link", link)] {
        if !fact.is_empty() {
            _ = writeln!(text, "- {label}: {}", escaped(&fact));
        }
    }
    _ = write!(
        text,
        "- Found by regexam {} as {}. To replay it:\n\n{}",
        env!("CARGO_PKG_VERSION"),
        escaped(&finding.id),
        fenced("sh", &replay_command(finding, "exec"))
    );
    text
}
