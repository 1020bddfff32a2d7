//! A finding as a report to file with the engine's maintainers.

use std::fmt::Write;

use regexam_engines::tier_setting;
use regexam_harness::{Finding, Symptom};
use regexam_record::{Case, Extension, Outcome};

use super::javascript::{is_linear, on_its_engine};
use super::program::{Program, compiling, history};
use super::standard::section_at_stake;
use crate::explain::{Explanation, reasons};
use crate::markdown::{escaped, fenced, with_code};
use crate::words::{clues, expected_and_got, replay_command, sides};

/// The fewest lines that make the call.
fn script(case: &Case, is_valid: bool) -> String {
    if !Extension::needed_for(&case.call).is_subset(Extension::Repeat.into()) || !case.history.is_empty() {
        let Program { statements, call, repeating, .. } = Program::of(case);
        let call = repeating.map_or(call.clone(), |head| format!("{head} {call}"));
        let (before, last) = if is_valid { (statements, call) } else { (history(case), compiling(case)) };
        return before.iter().map(|line| format!("{line}\n")).chain([last + ";\n"]).collect();
    }
    let mut script = format!("var regex = {};\n", case.constructor_to_javascript());
    for call in case.warmup.iter().chain([&case.call]).filter(|_| is_valid) {
        if call.last_index != 0 || !case.warmup.is_empty() {
            _ = writeln!(script, "regex.lastIndex = {};", call.last_index);
        }
        _ = writeln!(script, "{};", call.to_javascript("regex"));
    }
    script
}

pub(super) fn report(finding: &Finding) -> String {
    let case = &finding.case;
    let [expected, got] = expected_and_got(finding);
    let parsed = case.subject().parsed;
    let mut script = script(&on_its_engine(case.clone(), finding), finding.expected.outcome != Outcome::SyntaxError);
    let got = if finding.symptom == Symptom::AcceptsInvalid { "no error" } else { &got };
    _ = write!(script, "// expected: {expected}\n// actual:   {got}");

    let mut text = format!(
        "# {}\n\nSeen in {} ({}).\n\n{}\n",
        with_code(&format!("RegExp: {}", finding.title)),
        escaped(&finding.engine),
        escaped(&finding.version),
        fenced("js", &script)
    );
    if is_linear(finding) {
        text += "Every case here needs flag `l`, for V8's linear engine. Run it with `--enable-experimental-regexp-engine`.\n\n";
    }
    tier_setting(&finding.engine).into_iter().for_each(|setting| _ = writeln!(text, "Run it with `{setting}`.\n"));
    // With a match on one side only, the tree adds nothing to the two answers.
    let both_match = matches!(finding.symptom, Symptom::WrongSpan | Symptom::WrongCapture);
    let explanation = both_match.then(|| Explanation::of_finding(finding)).flatten();
    match (parsed, explanation.as_ref().and_then(Explanation::placement)) {
        (Err(error), _) => {
            _ = writeln!(
                text,
                "The pattern is invalid:\n\n{}",
                fenced("text", &error.render(&case.pattern, &case.flags))
            )
        }
        (_, Some(placement)) => {
            _ = writeln!(
                text,
                "The standard's answer is the first leaf of the pattern's backtracking tree. {}\n",
                escaped(placement)
            );
        }
        _ => {}
    }
    for sentence in reasons(finding).into_iter().chain(clues(finding)) {
        _ = writeln!(text, "{}\n", with_code(&sentence));
    }
    finding.annotation("notes").iter().for_each(|notes| _ = writeln!(text, "{}\n", escaped(notes)));
    let section = section_at_stake(finding);
    _ = writeln!(
        text,
        "- Standard: ECMA-262, [{}](https://tc39.es/ecma262/#{})",
        escaped(section.name),
        section.anchor.replace('%', "%25")
    );
    for (label, fact) in [("Other engines on this case", Some(sides(finding))), ("Link", finding.annotation("link"))] {
        fact.filter(|fact| !fact.is_empty()).iter().for_each(|fact| _ = writeln!(text, "- {label}: {}", escaped(fact)));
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
