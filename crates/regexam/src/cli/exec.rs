//! `exec`: one case on each engine, side by side.

use anyhow::Result;
use regexam_engines::Interrupt;
use regexam_harness::{Conclusion, Provenance, conclude};
use regexam_oracle::{Excuse, Replayed, TestCase, Verdict, answer_by_the_letter};
use regexam_record::Outcome;
use regexam_report::terminal::{BAD, FAINT, GOOD};
use regexam_report::{abridged, describe, describe_expected};

use super::cases::Cases;
use super::output::Output;
use super::{Cli, arguments, results};

pub(super) fn exec(cli: &Cli, arguments: &arguments::Exec, out: &mut Output) -> Result<Conclusion> {
    let Cases { records, reading } = arguments.case.read()?;
    let targets = arguments.targets.resolve(cli, &cli.default_engines(&["reference", "pikevm", "boa"]))?;
    let mut oracles =
        targets.iter().map(|target| target.start(&Interrupt::default())).collect::<Result<Vec<_>, _>>()?;
    let mut failures = 0;
    for record in records {
        let label = if record.expect.is_some() { "expected" } else { "reference" };
        let (test, mut answers) = (Provenance::test_in(&record), Vec::new());
        for oracle in &mut oracles {
            let replayed = oracle.replay(&[&test])?.swap_remove(0);
            failures += u64::from(replayed.result.is_wrong()) + results::tell_flakes(&mut **oracle);
            if arguments.json {
                out.raw(&format!("{}\n", results::as_record(&record, &**oracle, &replayed)));
            } else if oracle.engine().name != label {
                answers.push((oracle.engine().name.clone(), replayed));
            }
        }
        if !arguments.json {
            side_by_side(&test, label, &answers, out);
        }
        // The exit code counts even if nobody reads on.
        if !out.flush() && failures > 0 {
            break;
        }
    }
    Ok(reading.max(conclude(failures, &[])))
}

/// Prints the right answer under `label`, and each engine's under its name.
fn side_by_side(test: &TestCase, label: &str, answers: &[(String, Replayed)], out: &mut Output) {
    let width = answers.iter().map(|(name, _)| name.len()).fold("reference".len(), usize::max);
    let first_wrong = answers.iter().map(|(_, replayed)| &replayed.result).find(|result| result.is_wrong());
    // A failing variant, such as "in its whole result", has its own expected answer.
    let expected = first_wrong.map_or(&test.expected.answer, |wrong| &wrong.expected);
    let got = first_wrong.map_or(expected, |wrong| &wrong.got);
    out.line(abridged(&test.case.to_string()));
    out.line(format_args!(
        "    {label:width$}  {}",
        describe_expected(expected, got, &test.case.call.spelt_out().input)
    ));
    for line in reason(test).unwrap_or_default().lines() {
        out.line(format_args!("    {:width$}  {FAINT}{line}{FAINT:#}", ""));
    }
    for (name, replayed) in answers {
        let (style, remark) = match replayed.result.verdict() {
            Verdict::Right => (GOOD, String::new()),
            Verdict::Wrong(symptom) | Verdict::WrongBefore(symptom) => (BAD, format!("  <- {}", symptom.phrase())),
            Verdict::Excused(Excuse::Declined) => (FAINT, String::new()),
            Verdict::Excused(_) if replayed.result.got.outcome == expected.outcome => (FAINT, String::new()),
            Verdict::Excused(excuse) => (FAINT, format!("  <- {}", excuse.reason())),
        };
        out.line(format_args!("    {name:width$}  {style}{}{remark}{style:#}", results::in_words(replayed)));
    }
}

/// Why the reference's answer is a word and not a result, or is not the only one that passes.
fn reason(test: &TestCase) -> Option<String> {
    let TestCase { case, subject, expected, .. } = test;
    if let Some(limit) = results::limit_passed(test) {
        return Some(limit);
    }
    if let Err(error) = &subject.parsed {
        return Some(error.render(&case.pattern, &case.flags));
    }
    if expected.answer.outcome == Outcome::Contested {
        return Some("lastIndex is inside a surrogate pair, where the standard is in dispute".into());
    }
    let other = describe(&answer_by_the_letter(subject, &case.call)?, &expected.answer, &case.call.spelt_out().input);
    Some(format!("contested: the standard's text does not fold a lone category under iv, and gives {other}"))
}
