//! `report` and `accept`: what is done with runs once they are stored.

use std::path::PathBuf;

use anyhow::{Result, bail};
use regexam_harness::{Conclusion, Problem, Run, Store, StoreError, lock_beside, update_known, write_atomically};
use regexam_report::{html, junit, markdown, terminal};

use super::arguments::{self, ReportFormat};
use super::files;
use super::output::{self, Output};

/// Saves a run with its reports.
pub(super) fn save(store: &Store, run: &Run) -> Result<(), StoreError> {
    store.save(run)?;
    let reports = [("report.html", html(run)), ("report.md", markdown(run)), ("junit.xml", junit(run))];
    reports.iter().try_for_each(|(file, text)| write_atomically(&store.folder().join(file), text))
}

/// A run for the terminal.
pub(super) fn text(run: &Run, show_known: bool) -> String {
    if show_known { terminal::run_with_known(run) } else { terminal::run(run) }
}

/// The runs that can be read, merged, and whether all could.
fn merged(folders: &[PathBuf]) -> Result<(Run, Conclusion)> {
    let (mut runs, mut exit, mut seen) = (Vec::new(), Conclusion::Passed, Vec::new());
    for folder in folders {
        // A folder that is named twice would count twice.
        let canonical = folder.canonicalize().unwrap_or_else(|_| folder.clone());
        if seen.contains(&canonical) {
            continue;
        }
        seen.push(canonical);
        match Run::open(folder) {
            Ok((run, errors)) => {
                errors.into_iter().for_each(|error| exit = output::error(error));
                runs.push(run);
            }
            Err(error) => exit = output::error(error),
        }
    }
    if runs.is_empty() { bail!("no run could be read") } else { Ok((Run::merge(runs), exit)) }
}

pub(super) fn report(arguments: &arguments::Report, out: &mut Output) -> Result<Conclusion> {
    let (run, exit) = merged(&arguments.runs)?;
    if let Some(folder) = &arguments.out {
        save(&Store::claim(folder)?, &run)?;
        output::say(format_args!("Wrote {}", folder.join("report.html").display()));
    }
    match arguments.format {
        ReportFormat::Text => out.styled(&text(&run, arguments.show_known)),
        ReportFormat::Html => out.raw(&html(&run)),
        ReportFormat::Markdown => out.raw(&markdown(&run)),
        ReportFormat::Junit => out.raw(&junit(&run)),
    }
    Ok(exit.max(run.conclusion()))
}

pub(super) fn accept(arguments: &arguments::Accept, out: &mut Output) -> Result<Conclusion> {
    let (run, Conclusion::Passed) = merged(&arguments.runs)? else {
        bail!("{} is left as it was", arguments.known.display())
    };
    let _lock = lock_beside(&arguments.known).inspect_err(|error| {
        output::warn(format_args!("{}: cannot keep out another `accept`: {error}", arguments.known.display()));
    });
    let known = if arguments.known.exists() { files::known_records(&arguments.known)? } else { Vec::new() };
    let update = update_known(&known, &run);
    write_atomically(&arguments.known, &update.records.iter().map(|record| format!("{record}\n")).collect::<String>())?;
    update.added.iter().for_each(|finding| out.line(format_args!("added  {}  {}", finding.id, finding.title)));
    update.fixed.iter().for_each(|fixed| out.line(format_args!("fixed  {}  {}", fixed.id, fixed.title)));
    for concern in run.summary.concerns() {
        let sentence = regexam_report::concern(&concern);
        match concern.problem {
            // These have just become part of the baseline.
            Problem::Lost(_) | Problem::Declines { .. } | Problem::Deaths(_) | Problem::Flaky(_) => {
                out.line(format_args!("noted  {sentence}"));
            }
            _ => output::warn(format_args!("this cannot be accepted. {sentence}")),
        }
    }
    out.line(format_args!(
        "{} has {} records: {} added, {} fixed.",
        arguments.known.display(),
        update.records.len(),
        update.added.len(),
        update.fixed.len()
    ));
    Ok(Conclusion::Passed)
}
