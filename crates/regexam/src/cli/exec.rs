//! `exec`: one case on each engine, side by side.

use anyhow::Result;
use regexam_engines::Interrupt;
use regexam_harness::{Examination, Verdict};
use regexam_record::{MAX_INPUT_LENGTH, Outcome};
use regexam_report::terminal::{BAD, FAINT, GOOD};
use regexam_report::{abridged, describe, describe_expected};
use regexam_semantics::Reference;

use super::cases::Cases;
use super::check::{Judged, tell_incidents};
use super::output::Output;
use super::{Cli, Exit, arguments};

pub(super) fn exec(cli: &Cli, arguments: &arguments::Exec, out: &mut Output) -> Result<Exit> {
    let Cases { records, mut exit } = arguments.case.read()?;
    let targets = arguments.examinees.targets(cli, &cli.default_engines(&["reference", "pikevm", "boa"]))?;
    let start = |target| Examination::start(target, None, &Interrupt::default());
    let mut examinations = targets.iter().map(start).collect::<Result<Vec<_>, _>>()?;
    let width = targets.iter().map(|target| target.name().len()).fold("reference".len(), usize::max);
    let mut reference = Reference::default();
    for record in records {
        let label = if record.expect.is_some() { "expected" } else { "reference" };
        let judged = Judged::new(record, &mut reference);
        let mut results = Vec::new();
        for examination in examinations.iter_mut().filter(|it| arguments.json || it.examiner.name() != label) {
            let replayed = Judged::replay(&[&judged], examination)?.swap_remove(0);
            exit = exit
                .max(Exit::finding_if(replayed.examined.verdict.symptom().is_some()))
                .max(tell_incidents(examination));
            results.push((&examination.examiner, replayed));
        }
        if arguments.json {
            results
                .iter()
                .for_each(|(examiner, replayed)| out.raw(&format!("{}\n", judged.result(examiner, replayed))));
            continue;
        }
        let case = &judged.record.case;
        let first_wrong = results
            .iter()
            .map(|(_, replayed)| &replayed.examined)
            .find(|examined| examined.verdict.symptom().is_some());
        // A failing variant, such as "in its whole result", has its own expected answer.
        let expected = first_wrong.map_or(&judged.expected.answer, |wrong| &wrong.expected);
        let input = &case.call.spelt_out().input;
        out.line(abridged(&case.to_string()));
        out.line(format_args!(
            "    {label:width$}  {}",
            describe_expected(expected, first_wrong.map_or(expected, |wrong| &wrong.got), input)
        ));
        reason(&judged)
            .iter()
            .flat_map(|reason| reason.lines())
            .for_each(|line| out.line(format_args!("    {:width$}  {FAINT}{line}{FAINT:#}", "")));
        for (examiner, replayed) in &results {
            let (style, remark) = match replayed.examined.verdict {
                Verdict::Wrong(symptom) => (BAD, format!("  <- {}", symptom.phrase())),
                Verdict::Skew => (FAINT, "  <- another version of Unicode".into()),
                Verdict::Agrees => (GOOD, String::new()),
                _ => (FAINT, String::new()),
            };
            out.line(format_args!(
                "    {:width$}  {style}{}{remark}{style:#}",
                examiner.name(),
                judged.answer_in_words(replayed)
            ));
        }
        if !out.flush() {
            break;
        }
    }
    Ok(exit)
}

/// Why the reference's answer is a word and not a result, or is not the only one that passes.
fn reason(judged: &Judged) -> Option<String> {
    let case = &judged.record.case;
    Some(match (&judged.subject.parsed, &judged.expected.answer.outcome) {
        (Err(error), _) if error.kind.is_limit() => error.kind.to_string(),
        (Err(error), _) => error.render(&case.pattern, &case.flags),
        (_, Outcome::Undecided) if case.call.input_length() > MAX_INPUT_LENGTH => {
            format!("the input is longer than the limit of {MAX_INPUT_LENGTH} units")
        }
        (_, Outcome::Undecided) => {
            format!("past the budget of {} steps, or the limit on memory", Reference::DEFAULT_BUDGET)
        }
        (_, Outcome::Contested) => "lastIndex is inside a surrogate pair, where the standard is in dispute".into(),
        _ => {
            let other = regexam_harness::answer_by_the_letter(&judged.subject, &case.call)?;
            let other = describe(&other, &judged.expected.answer, &case.call.spelt_out().input);
            format!("contested: the standard's text does not fold a lone category under iv, and gives {other}")
        }
    })
}
