//! `report` and `accept`: what is done with runs once they are stored.

use std::path::PathBuf;

use anyhow::{Result, bail};
use regexam_harness::{
    ChangeKind, Conclusion, KnownFile, Problem, Run, Selection, Store, StoreError, lock_beside, write_atomically,
};
use regexam_report::{html, junit, markdown, plural, terminal};

use super::arguments::{self, ReportFormat};
use super::output::{self, Output};

/// Saves a run with its reports.
pub(super) fn save(store: &Store, run: &Run) -> Result<(), StoreError> {
    store.save(run)?;
    let reports = [("report.html", html(run)), ("report.md", markdown(run)), ("junit.xml", junit(run))];
    reports.iter().try_for_each(|(file, text)| write_atomically(&store.folder().join(file), text))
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
        ReportFormat::Text => out.styled(&terminal::run(&run, arguments.detail.into())),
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
    let (path, selection) = (&arguments.known, Selection { ids: arguments.ids.clone(), fixed: arguments.fixed });
    if let Some(id) = selection.unlisted_in(&run) {
        bail!("the run lists no finding and no fixed fault with the id {id}, so {} is left as it was", path.display());
    }
    let _lock = lock_beside(path).inspect_err(|error| {
        output::warn(format_args!("{}: cannot keep out another `accept`: {error}", path.display()));
    });
    let mut file = if path.exists() { KnownFile::open(path)? } else { KnownFile::default() };
    let changes = file.accept(&run, &selection);
    if !changes.is_empty() || !path.exists() {
        file.save(path)?;
    }
    let mut counts = Vec::new();
    for (kind, word) in [(ChangeKind::Added, "added"), (ChangeKind::Changed, "changed"), (ChangeKind::Fixed, "fixed")] {
        let listed: Vec<_> = changes.iter().filter(|change| change.kind == kind).collect();
        listed.iter().for_each(|change| out.line(format_args!("{word}  {}  {}", change.id, change.title)));
        if kind != ChangeKind::Changed || !listed.is_empty() {
            counts.push(format!("{} {word}", listed.len()));
        }
    }
    if changes.iter().all(|change| matches!(change.kind, ChangeKind::Learnt | ChangeKind::Abilities)) {
        let has = |kind| changes.iter().any(|change| change.kind == kind);
        counts.extend(has(ChangeKind::Learnt).then(|| "its lock file brought up to date".into()));
        counts.extend(has(ChangeKind::Abilities).then(|| "what the engine can do recorded".into()));
    }
    for concern in run.summary.concerns() {
        let sentence = regexam_report::concern(&concern);
        match concern.problem {
            // These have just become part of the baseline.
            Problem::Lost(_) | Problem::Declines { .. } | Problem::Deaths(_) | Problem::Flaky(_)
                if selection.is_everything() =>
            {
                out.line(format_args!("noted  {sentence}"));
            }
            _ => output::warn(format_args!("this is not accepted. {sentence}")),
        }
    }
    let news = if changes.is_empty() { "nothing changed".into() } else { counts.join(", ") };
    out.line(format_args!("{} has {}: {news}.", path.display(), plural(file.fault_count() as u64, "fault")));
    Ok(Conclusion::Passed)
}
