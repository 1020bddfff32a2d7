//! `reduce`: shrinks a case, the records of a file, or a fuzzer's artifact.

use anyhow::{Context, Result, bail};
use regexam_harness::fuzz::Input;
use regexam_harness::{Conclusion, Minimized, Minimizer, Provenance, concerns_of_a_replay, conclude};
use regexam_oracle::{Target, Verdict};
use regexam_record::{Case, Query, Record};
use regexam_report::{abridged, terminal};

use super::cases::Cases;
use super::output::{self, Output};
use super::{Cli, arguments, stored_engine};

/// An engine, and the cases to reduce on it.
struct Assignment<'r> {
    target: Target,
    /// How the records name it, if the user did not choose it.
    source: Option<Provenance>,
    cases: Vec<&'r Case>,
}

/// Engines that the user chose get every record. Otherwise each record goes to the engine that it names, or else to the
/// first.
fn assign<'r>(cli: &Cli, arguments: &arguments::Exec, records: &'r [Record]) -> Result<Vec<Assignment<'r>>> {
    let mut assignments = Vec::new();
    for target in arguments.targets.resolve(cli, &cli.own_engines)? {
        assignments.push(Assignment { target, source: None, cases: records.iter().map(|it| &it.case).collect() });
    }
    if !assignments.is_empty() {
        return Ok(assignments);
    }
    let each_engine = |record: &'r Record| Provenance::for_each_answer(record).into_iter().map(move |it| (record, it));
    for (record, naming_one) in records.iter().flat_map(each_engine) {
        let source = Provenance::engine_in(&naming_one)?;
        if let Some(assignment) = assignments.iter_mut().find(|it| source.is_none() || it.source == source) {
            assignment.cases.push(&record.case);
            continue;
        }
        let Some(source) = source else { bail!("name the engine that is wrong, with --engine") };
        let stored = stored_engine::start(cli, &source, &arguments.targets.engines.limits);
        let target = stored.context("name the engine that is wrong, with --engine")?.target;
        assignments.push(Assignment { target, source: Some(source), cases: vec![&record.case] });
    }
    Ok(assignments)
}

/// A record for each call that the plain bytes of an artifact stand for.
fn records_of(bytes: &[u8]) -> Vec<Record> {
    let queries = Input::read("", bytes).with_rewrite().into_iter().map(|it| Query::on(&it.subject, it.calls));
    queries.flat_map(|query| (0..query.calls.len()).map(move |index| query.case(index).into())).collect()
}

pub(super) fn reduce(
    cli: &Cli,
    arguments::Reduce { exec: arguments, against, known }: &arguments::Reduce,
    out: &mut Output,
) -> Result<Conclusion> {
    let known = regexam_harness::known_faults(known)?;
    let artifact = arguments.case.artifact();
    let Cases { records, reading } = match &artifact {
        Some(bytes) => Cases { records: records_of(bytes), reading: Conclusion::Passed },
        None => arguments.case.read()?,
    };
    let (mut failures, mut concerns) = (0, Vec::new());
    for Assignment { target, source, cases } in assign(cli, arguments, &records)? {
        let target = against.apply(cli, vec![target])?.remove(0);
        let (mut minimizer, mut reduced) = (Minimizer::start(&target, &known)?, Vec::new());
        for case in cases {
            let pass_over = |why: &str| {
                output::say(format_args!(
                    "Not reduced on {}, as {why}: {}",
                    target.name(),
                    abridged(&case.to_string())
                ));
            };
            match minimizer.minimize(case)? {
                // Most of an artifact's cases pass, and the user did not choose them, so skip those silently.
                Minimized::NotWrong(_) if artifact.is_some() => {}
                Minimized::NotWrong(Verdict::Excused(excuse)) => pass_over(excuse.reason()),
                Minimized::NotWrong(Verdict::WrongBefore(_)) => pass_over("the older build is no better on it"),
                Minimized::NotWrong(_) => pass_over("the engine is right on it"),
                Minimized::Flaky => {
                    pass_over("it failed once and not again");
                    failures += 1;
                }
                Minimized::Reduced(finding) if artifact.is_some() && reduced.contains(&finding.id) => {}
                Minimized::Reduced(finding) => {
                    if arguments.json {
                        out.raw(&format!("{}\n", finding.to_fields()));
                    } else {
                        out.styled(&terminal::finding(&finding));
                    }
                    failures += 1;
                    reduced.push(finding.id);
                    // An artifact's other inputs would only hang again.
                    if !out.flush() || (artifact.is_some() && finding.got.outcome.is_fatal()) {
                        break;
                    }
                }
            }
        }
        if reduced.is_empty() && artifact.is_some() {
            output::say(format_args!("{} gives no wrong answer here, so there is nothing to reduce.", target.name()));
        }
        concerns.extend(concerns_of_a_replay(&target, &minimizer.tally(), source.as_ref()));
    }
    output::concerns(&concerns);
    Ok(reading.max(conclude(failures, &concerns)))
}
