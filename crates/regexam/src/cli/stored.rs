//! `report`, `export` and `accept`: what is done with runs once they are stored.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use regexam_harness::{Problem, Run, Store, StoreError, read_findings, update_known, write_atomically};
use regexam_report::export::Format;
use regexam_report::{html, junit, markdown, terminal};

use super::arguments::{self, ExportFormat, ReportFormat};
use super::output::{self, Output};
use super::{Exit, files};

/// Saves a run with its reports.
pub(super) fn save(store: &Store, run: &Run) -> Result<(), StoreError> {
    store.save(run)?;
    let reports = [("report.html", html(run)), ("report.md", markdown(run)), ("junit.xml", junit(run))];
    reports.iter().try_for_each(|(file, text)| write_atomically(&store.folder().join(file), text))
}

/// The runs that can be read, merged, and whether all could.
fn merged(folders: &[PathBuf]) -> Result<(Run, Exit)> {
    let (mut runs, mut exit, mut seen) = (Vec::new(), Exit::Clean, Vec::new());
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

pub(super) fn report(arguments: &arguments::Report, out: &mut Output) -> Result<Exit> {
    let (run, exit) = merged(&arguments.runs)?;
    if let Some(folder) = &arguments.out {
        save(&Store::claim(folder)?, &run)?;
        output::say(format_args!("Wrote {}", folder.join("report.html").display()));
    }
    match arguments.format {
        ReportFormat::Text => out.styled(&terminal::run(&run)),
        ReportFormat::Html => out.raw(&html(&run)),
        ReportFormat::Markdown => out.raw(&markdown(&run)),
        ReportFormat::Junit => out.raw(&junit(&run)),
    }
    Ok(exit.max(Exit::of(&run)))
}

pub(super) fn export(arguments: &arguments::Export, out: &mut Output) -> Result<Exit> {
    let format = match arguments.format {
        ExportFormat::Js => Format::JavaScript,
        ExportFormat::Test262 => Format::Test262,
        ExportFormat::Rust => Format::Rust,
        ExportFormat::Markdown => Format::Markdown,
    };
    let (mut findings, errors) = read_findings(&files::findings_file(&arguments.file));
    let exit = errors.into_iter().map(output::error).max().unwrap_or(Exit::Clean);
    findings.retain(|finding| arguments.id.as_ref().is_none_or(|id| *id == finding.id));
    match (&arguments.out, &arguments.id) {
        (_, Some(id)) if findings.is_empty() => bail!("{} has no finding with the id {id}", arguments.file.display()),
        _ if findings.is_empty() => output::say("There are no findings to export."),
        (None, _) => out.raw(&format.render(&findings)),
        (Some(folder), _) => {
            std::fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
            let mut taken = std::collections::HashSet::new();
            for finding in &findings {
                let stem: String =
                    finding.id.chars().take(100).map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).collect();
                let mut stems = std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}-{number}")));
                let path = folder
                    .join(stems.find(|stem| taken.insert(stem.clone())).expect("numbers do not run out"))
                    .with_extension(format.extension());
                write_atomically(&path, &format.render(std::slice::from_ref(finding)))?;
                out.line(path.display());
            }
        }
    }
    Ok(exit)
}

pub(super) fn accept(arguments: &arguments::Accept, out: &mut Output) -> Result<Exit> {
    let (run, Exit::Clean) = merged(&arguments.runs)? else { bail!("{} is left as it was", arguments.known.display()) };
    let known = if arguments.known.exists() { files::records(&arguments.known)? } else { Vec::new() };
    let update = update_known(&known, &run);
    write_atomically(&arguments.known, &update.records.iter().map(|record| format!("{record}\n")).collect::<String>())?;
    update.added.iter().for_each(|finding| out.line(format_args!("added  {}  {}", finding.id, finding.title)));
    update.fixed.iter().for_each(|fixed| out.line(format_args!("fixed  {}  {}", fixed.id, fixed.title)));
    for concern in run.summary.concerns() {
        // The rest is now part of what the engine is known to do.
        match concern.problem {
            Problem::NothingChecked | Problem::MostlyUndecided(_) | Problem::Untriaged(_) => {
                output::warn(format_args!("this cannot be accepted. {}", regexam_report::concern(&concern)))
            }
            _ => out.line(format_args!("noted  {}", regexam_report::concern(&concern))),
        }
    }
    out.line(format_args!(
        "{} has {} records: {} added, {} fixed.",
        arguments.known.display(),
        update.records.len(),
        update.added.len(),
        update.fixed.len()
    ));
    Ok(Exit::Clean)
}
