//! `check --answers`: judges what an engine said without regexam, and reports it like a run.

use std::collections::HashMap;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, anyhow, bail};
use regexam_engines::{Capabilities, UnicodeVersion};
use regexam_harness::{Conclusion, Offline};
use regexam_record::{Fields, Label, NamedSpans, Reader, Record};
use regexam_report::terminal;

use super::files::{self, Placed, Source};
use super::output::{self, Output};
use super::{arguments, run, stored};

pub(super) fn check_answers(arguments: &arguments::Check, path: &Path, out: &mut Output) -> Result<Conclusion> {
    let began = Instant::now();
    let mut has = Capabilities::with_unicode(arguments.unicode.unwrap_or(UnicodeVersion::OURS));
    has.only = arguments.only.unwrap_or_default();
    let mut offline = Offline::new(has);
    let answers = Reader::open(path)?.objects().map(|object| {
        let (line, item) = object?;
        Ok(Placed { place: format!("{}:{line}", path.display()), item })
    });
    let errors = if arguments.files.is_empty() {
        answers.filter_map(|answer| answer.and_then(|answer| add_whole(&mut offline, answer)).err()).collect()
    } else {
        add_by_id(&mut offline, arguments, answers)?
    };
    let exit = files::summed_up(errors).map_or(Conclusion::Passed, output::error);

    let mut run = offline.into_run();
    run.summary.seconds = began.elapsed().as_secs_f64();
    // What could not be read was not judged, which the saved run must not hide.
    run.summary.complete = exit == Conclusion::Passed;
    if exit != Conclusion::Passed && run.summary.engines.values().all(|engine| engine.tally.cases == 0) {
        return Ok(exit);
    }
    let store = run::claim(arguments.out.as_deref())?;
    out.styled(&terminal::run(&run, terminal::Detail::default()));
    stored::save(&store, &run).context("the run cannot be saved")?;
    out.line(format_args!("\nReport:   {}", store.folder().join("report.html").display()));
    Ok(exit.max(run.conclusion()))
}

/// Adds an answer that holds its own case.
fn add_whole(offline: &mut Offline, Placed { place, item }: Placed<Fields>) -> Result<()> {
    if item.has("id") && item.names().all(|name| !name.starts_with("pattern")) {
        bail!("{place}: the answer does not hold its case, so name the files of cases too");
    }
    let added = Record::from_fields(item).and_then(|record| offline.add(&record, &record.fields));
    added.map_err(|error| anyhow!("{place}: {error}"))
}

/// Adds the answers to the cases in the files that were named, and returns the errors.
fn add_by_id(
    offline: &mut Offline,
    arguments: &arguments::Check,
    answers: impl Iterator<Item = Result<Placed<Fields>>>,
) -> Result<Vec<anyhow::Error>> {
    let id_of = |fields: &Fields, place: &str| {
        fields.require::<Label>("id").map(String::from).map_err(|error| anyhow!("{place}: {error}"))
    };
    // A case is taken out once it is answered.
    let mut cases: HashMap<String, Option<Record>> = HashMap::new();
    for path in files::with_folders_opened(&arguments.files)? {
        for record in Source::open(&path)? {
            let Placed { place, item } = record?;
            let id = id_of(&item.record.fields, &place)?;
            if cases.insert(id.clone(), Some(item.record)).is_some() {
                bail!("{place}: an earlier case has the id `{id}` too");
            }
        }
    }
    let mut add = |Placed { place, mut item }: Placed<Fields>| {
        // Only beside `expect` are `groups` the right ones, and not the engine's.
        if !item.has("expect") && !item.has("gotGroups") {
            let groups = item.get::<NamedSpans>("groups").map_err(|error| anyhow!("{place}: {error}"))?;
            item.set_optional("gotGroups", groups);
        }
        let id = id_of(&item, &place)?;
        let case = cases.get_mut(&id).with_context(|| format!("{place}: no case has the id `{id}`"))?;
        let record = case.take().with_context(|| format!("{place}: `{id}` is answered twice"))?;
        offline.add(&record, &item).map_err(|error| anyhow!("{place}: {error}"))
    };
    let errors = answers.filter_map(|answer| answer.and_then(&mut add).err()).collect();
    offline.add_unanswered(cases.values().flatten().count() as u64);
    Ok(errors)
}
