//! `reduce`: shrinks a case, the records of a file, or a fuzzer's artifact.

use anyhow::{Result, bail};
use regexam_harness::{Minimized, Minimizer, Target, Verdict};
use regexam_record::Record;
use regexam_report::{abridged, terminal};

use super::cases::Cases;
use super::check::own_target;
use super::output::{self, Output};
use super::{Cli, Exit, arguments};

/// Why a case that is not held against the engine was not reduced.
fn excuse(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::WrongBefore(_) => "the older build is no better on it",
        Verdict::Unsupported => "the engine does not support it",
        Verdict::Undecided => "it gets no verdict",
        Verdict::Contested => "the standard is in dispute on it",
        Verdict::Skew => "another version of Unicode explains it",
        _ => "the engine is right on it",
    }
}

/// Pairs each engine with the records to reduce on it. Engines that the user chose get every record. Otherwise each
/// record goes to the engine that it names.
fn assign<'r>(cli: &Cli, arguments: &arguments::Exec, records: &'r [Record]) -> Result<Vec<(Target, Vec<&'r Record>)>> {
    let named = arguments.examinees.targets(cli, &cli.own_engines)?;
    let mut assigned: Vec<_> = named.into_iter().map(|target| (target, records.iter().collect())).collect();
    if assigned.is_empty() {
        for record in records {
            let own = own_target(cli, record, &arguments.examinees.engines.limits)?;
            let Some(target) = own.or(assigned.first().map(|(first, _)| first.clone())) else {
                bail!("name the engine that is wrong, with --engine")
            };
            match assigned.iter_mut().find(|(other, _)| other.name() == target.name()) {
                Some((_, own)) => Vec::push(own, record),
                None => assigned.push((target, vec![record])),
            }
        }
    }
    Ok(assigned)
}

pub(super) fn reduce(
    cli: &Cli,
    arguments::Reduce { exec: arguments, against, known }: &arguments::Reduce,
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
    for (target, records) in assign(cli, arguments, &records)? {
        let old = against.target(cli, std::slice::from_ref(&target))?;
        let (mut minimizer, mut reduced) = (Minimizer::start(&target, old.as_ref(), &known)?, Vec::new());
        for record in records {
            let pass_over = |why: &str| {
                output::say(format_args!(
                    "Not reduced on {}, as {why}: {}",
                    target.name(),
                    abridged(&record.case.to_string())
                ))
            };
            let finding = match minimizer.minimize(&record.case)? {
                Minimized::Reduced(finding) => finding,
                // Most of an artifact's cases pass, and the user did not choose them, so skip those silently.
                Minimized::NotWrong(_) if artifact.is_some() => continue,
                Minimized::NotWrong(verdict) => {
                    pass_over(excuse(verdict));
                    continue;
                }
                Minimized::Unrepeated => {
                    pass_over("it failed once and not again");
                    exit = exit.max(Exit::Finding);
                    continue;
                }
            };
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
        if reduced.is_empty() && artifact.is_some() {
            output::say(format_args!("{} gives no wrong answer here, so there is nothing to reduce.", target.name()));
        }
    }
    Ok(exit)
}
