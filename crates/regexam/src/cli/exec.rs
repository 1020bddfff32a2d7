//! `exec` and `reduce`: one case at a time.

use anyhow::{Result, bail};
use regexam_engines::Interrupt;
use regexam_harness::{Examiner, Verdict, minimize};
use regexam_record::{MAX_INPUT_LENGTH, Outcome, Record};
use regexam_report::terminal::{self, BAD, FAINT, GOOD};
use regexam_report::{abridged, describe};
use regexam_semantics::Reference;

use super::cases::Cases;
use super::check::{Judged, own_target};
use super::output::{self, Output};
use super::{Cli, Exit, arguments};

fn start(cli: &Cli, arguments: &arguments::Exec, defaults: &[String]) -> Result<Vec<Examiner>> {
    arguments.examinees.targets(cli, defaults)?.iter().map(|target| Ok(target.start(&Interrupt::default())?)).collect()
}

pub(super) fn exec(cli: &Cli, arguments: &arguments::Exec, out: &mut Output) -> Result<Exit> {
    let Cases { records, mut exit } = arguments.case.read()?;
    let mut examiners = start(cli, arguments, &cli.default_engines(&["reference", "pikevm", "boa"]))?;
    let width = examiners.iter().map(|examiner| examiner.name().len()).fold("reference".len(), usize::max);
    let mut reference = Reference::default();
    for record in records {
        let label = if record.expect.is_some() { "expected" } else { "reference" };
        let judged = Judged::new(record, &mut reference);
        let mut results = Vec::new();
        for examiner in examiners.iter_mut().filter(|examiner| arguments.json || examiner.name() != label) {
            let replayed = Judged::replay(&[&judged], examiner)?.swap_remove(0);
            exit = exit.max(Exit::finding_if(replayed.examined.verdict.symptom().is_some()));
            results.push((&*examiner, replayed));
        }
        if arguments.json {
            results
                .iter()
                .for_each(|(examiner, replayed)| out.raw(&format!("{}\n", judged.result(examiner, replayed))));
            continue;
        }
        let (case, expected) = (&judged.record.case, &judged.expected.answer);
        let first_wrong = results
            .iter()
            .map(|(_, replayed)| &replayed.examined)
            .find(|examined| examined.verdict.symptom().is_some());
        out.line(abridged(&case.to_string()));
        out.line(format_args!(
            "    {label:width$}  {}",
            describe(expected, first_wrong.map_or(expected, |wrong| &wrong.got), &case.call.input)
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
        (_, Outcome::Undecided) if case.call.input.len() > MAX_INPUT_LENGTH => {
            format!("the input is longer than the limit of {MAX_INPUT_LENGTH} units")
        }
        (_, Outcome::Undecided) => {
            format!("past the budget of {} steps, or the limit on memory", Reference::DEFAULT_BUDGET)
        }
        (_, Outcome::Contested) => "lastIndex is inside a surrogate pair, where the standard is in dispute".into(),
        _ => {
            let other = regexam_harness::answer_by_the_letter(&judged.subject, &case.call)?;
            let other = describe(&other, &judged.expected.answer, &case.call.input);
            format!("contested: the standard's text does not fold a lone category under iv, and gives {other}")
        }
    })
}

pub(super) fn reduce(
    cli: &Cli,
    arguments::Reduce { exec: arguments, known }: &arguments::Reduce,
    out: &mut Output,
) -> Result<Exit> {
    let known = super::known_faults(known)?;
    let artifact = arguments.case.artifact();
    let Cases { records, mut exit } = match &artifact {
        Some(bytes) => Cases {
            records: regexam_harness::fuzz::cases_of_artifact(bytes).into_iter().map(Record::from).collect(),
            exit: Exit::Clean,
        },
        None => arguments.case.read()?,
    };
    let mut examiners = start(cli, arguments, &cli.own_engines)?;
    if examiners.is_empty() {
        let Some(target) = own_target(cli, &records[0], &arguments.examinees.engines.limits)? else {
            bail!("name the engine that is wrong, with --engine")
        };
        examiners.push(target.start(&Interrupt::default())?);
    }
    for examiner in &mut examiners {
        let mut reduced = Vec::new();
        for record in &records {
            let Some(finding) = minimize(examiner, &record.case, &known)? else { continue };
            if artifact.is_some() && reduced.contains(&finding.id) {
                continue;
            }
            if arguments.json {
                out.raw(&format!("{}\n", finding.to_fields()))
            } else {
                out.styled(&terminal::finding(&finding))
            }
            exit = exit.max(Exit::Finding);
            // An artifact's other inputs would only hang again.
            let is_done = artifact.is_some() && finding.got.outcome.is_fatal();
            reduced.push(finding.id);
            if !out.flush() || is_done {
                break;
            }
        }
        if reduced.is_empty() {
            output::say(format_args!("{} gives no wrong answer here, so there is nothing to reduce.", examiner.name()));
        }
    }
    Ok(exit)
}
