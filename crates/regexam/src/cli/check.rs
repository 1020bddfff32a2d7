//! `check`: replays files of records, a few at a time.

use anyhow::Result;
use regexam_engines::{Catalog, Interrupt};
use regexam_harness::{Examination, Examiner, Expected, Replayed, Tally, Target, Verdict};
use regexam_record::{Fields, Outcome, Reader, Record};
use regexam_report::terminal::{BAD, FAINT, GOOD, STRONG, TALLY_HEADINGS, table, tally_cells};
use regexam_report::{describe, describe_expected};
use regexam_semantics::Reference;
use regexam_syntax::{Subject, Text};

use super::output::{self, Output};
use super::{Cli, Exit, arguments, files, warn};

/// A batch is sent when it has so many records, or weighs so many units and nodes.
const BATCH_RECORDS: usize = 256;
const BATCH_WEIGHT: usize = 1 << 19;
const WARNINGS_SHOWN: usize = 10;

/// A record with the reference's view of it.
pub(super) struct Judged {
    pub record: Record,
    pub subject: Subject,
    pub expected: Expected,
}

impl Judged {
    pub fn new(record: Record, reference: &mut Reference) -> Self {
        let subject = record.case.subject();
        Self {
            expected: Expected::judge(reference, &subject, &record.case.call).as_stated_in(&record),
            subject,
            record,
        }
    }

    pub fn replay(all: &[&Self], examination: &mut Examination) -> Result<Vec<Replayed>> {
        Ok(examination.replay(
            &all.iter().map(|judged| (&judged.record, &judged.subject, &judged.expected)).collect::<Vec<_>>(),
        )?)
    }

    /// The record, with an engine's result added.
    pub fn result(&self, engine: &Examiner, Replayed { examined, path, before, case, .. }: &Replayed) -> Fields {
        let mut fields = self.record.fields.clone();
        // The failing variant asked for the whole result, so write that variant's case to go with the answer.
        if matches!(examined.expected.outcome, Outcome::Whole(_)) && path.is_some() {
            fields.set_case(case);
        }
        fields.set_expected(&examined.expected);
        fields.set("engine", engine.name());
        fields.set("version", engine.version());
        fields.set_got(&examined.got, &examined.expected);
        fields.set("verdict", examined.verdict.name());
        let symptom = if let Verdict::WrongBefore(symptom) = examined.verdict {
            Some(symptom)
        } else {
            examined.verdict.symptom()
        };
        fields.set_optional("symptom", symptom);
        fields.set_optional("regression", before.as_ref().map(|_| examined.verdict.symptom().is_some()));
        fields.set_optional("gotBefore", before.as_ref().map(|before| &before.got.outcome));
        fields.set_optional("path", *path);
        fields.set_optional("detail", examined.detail.as_ref());
        fields
    }

    /// An engine's answer in words, with the path that it took and what else it said.
    pub fn answer_in_words(&self, Replayed { examined, path, .. }: &Replayed) -> String {
        let answer = describe(&examined.got, &examined.expected, &self.record.case.call.spelt_out().input);
        let remarks: Vec<&str> = path.iter().copied().chain(examined.detail.as_deref()).collect();
        if remarks.is_empty() { answer } else { format!("{answer} ({})", remarks.join("; ")) }
    }

    fn weight(&self) -> usize {
        let nodes = self.subject.parsed.as_ref().map_or(0, |parsed| parsed.regex.nodes().len());
        self.record.case.pattern.len() + self.record.case.call.input_length() + 4 * nodes
    }
}

struct Lane {
    examination: Examination,
    tally: Tally,
    /// If set, this engine runs only the records whose `engine` field names it.
    only_its_own: bool,
}

struct Entry {
    place: String,
    judged: Judged,
    /// The engine that the record names.
    engine: Option<String>,
}

struct Checker<'c> {
    cli: &'c Cli,
    arguments: &'c arguments::Check,
    lanes: Vec<Lane>,
    /// Engines that records name, and that cannot be started.
    absent: Vec<String>,
    batch: Vec<Entry>,
    exit: Exit,
}

/// The engine that a finding or a result names. A command in a file is never run: only a name.
pub(super) fn own_target(cli: &Cli, record: &Record, limits: &arguments::EngineLimits) -> Result<Option<Target>> {
    let Some(name) = record.fields.get::<String>("engine")?.filter(|name| !name.contains('=')) else { return Ok(None) };
    Ok(Some(match record.fields.get("rewriter")? {
        Some(true) => Target::rewriter(Catalog::rewriter(&name)?, limits.limits()),
        _ => Target::engine(cli.catalog.launcher(&name)?, limits.limits()),
    }))
}

/// Says when the engine died or hung, and then answered the same case.
pub(super) fn tell_incidents(examination: &mut Examination) -> Exit {
    let incidents = examination.take_flakes();
    for incident in &incidents {
        let last = incident.requests.last().and_then(|query| Some(query.case(query.calls.len().checked_sub(1)?)));
        output::say(format_args!(
            "{BAD}{} died or hung, and then answered the same case:{BAD:#} {} ({})",
            examination.examiner.name(),
            regexam_report::abridged(&last.map(|case| case.to_string()).unwrap_or_default()),
            incident.reply.note().unwrap_or("it gave no answer in time")
        ));
    }
    match (incidents.is_empty(), &examination.against) {
        (true, _) => Exit::Clean,
        // An incident cannot be replayed on the older build, so it may not be a regression: inconclusive.
        (false, Some(_)) => Exit::Trouble,
        (false, None) => Exit::Finding,
    }
}

pub(super) fn check(cli: &Cli, arguments: &arguments::Check, out: &mut Output) -> Result<Exit> {
    let mut checker =
        Checker { cli, arguments, lanes: Vec::new(), absent: Vec::new(), batch: Vec::new(), exit: Exit::Clean };
    arguments.against.require_an_engine(cli, !arguments.examinees.is_empty())?;
    let targets = arguments.examinees.targets(cli, &cli.default_engines(&["reference", "pikevm"]))?;
    let against = arguments.against.target(cli, &targets)?;
    for target in &targets {
        checker.lanes.push(Lane {
            examination: Examination::start(target, against.as_ref(), &Interrupt::default())?,
            tally: Tally::default(),
            only_its_own: false,
        });
    }
    let (mut reference, mut warnings, mut weight) = (Reference::default(), 0, 0);
    for path in arguments.files.iter().map(|path| files::findings_file(path)) {
        let records = Reader::open(&path).map_err(|error| checker.exit = output::error(error));
        for located in records.into_iter().flatten() {
            let Ok(located) = located.map_err(|error| checker.exit = output::error(error)) else { continue };
            let place = format!("{}:{}", path.display(), located.line);
            for warning in located.record.warnings().take(WARNINGS_SHOWN - warnings).collect::<Vec<_>>() {
                warn(format_args!("{place}: {warning}"));
                warnings += 1;
            }
            let engine = checker.start_own_engine(&located.record, &place);
            let judged = Judged::new(located.record, &mut reference);
            weight += judged.weight();
            checker.batch.push(Entry { place, judged, engine });
            if checker.batch.len() == BATCH_RECORDS || weight > BATCH_WEIGHT {
                weight = 0;
                if !checker.drain(out)? {
                    return Ok(checker.exit);
                }
            }
        }
    }
    checker.drain(out)?;
    checker.sum_up(out);
    Ok(checker.exit)
}

impl Checker<'_> {
    fn is_against(&self) -> bool {
        self.lanes.iter().any(|lane| lane.examination.against.is_some())
    }

    /// Unless engines were named, a record that names one is run on it too.
    fn start_own_engine(&mut self, record: &Record, place: &str) -> Option<String> {
        let name = record
            .fields
            .get::<String>("engine")
            .ok()?
            .filter(|_| self.arguments.examinees.is_empty() && !self.is_against())?;
        if self.lanes.iter().all(|lane| lane.examination.examiner.name() != name) && !self.absent.contains(&name) {
            let target = own_target(self.cli, record, &self.arguments.examinees.engines.limits);
            match target.and_then(|target| {
                Ok(target.map(|target| Examination::start(&target, None, &Interrupt::default())).transpose()?)
            }) {
                Ok(examination) => self.lanes.extend(examination.map(|examination| Lane {
                    examination,
                    tally: Tally::default(),
                    only_its_own: true,
                })),
                Err(error) => {
                    self.exit =
                        output::error(format_args!("{place}: {error}\nName the engines to replay on with --engine."));
                    self.absent.push(name.clone());
                }
            }
        }
        Some(name)
    }

    /// Runs and prints the batch. Says whether anyone is still reading.
    fn drain(&mut self, out: &mut Output) -> Result<bool> {
        let runs_on = |entry: &Entry, lane: &Lane| {
            !lane.only_its_own || entry.engine.as_deref() == Some(lane.examination.examiner.name())
        };
        let mut results = Vec::new();
        for lane in &mut self.lanes {
            let own: Vec<&Judged> =
                self.batch.iter().filter(|entry| runs_on(entry, lane)).map(|entry| &entry.judged).collect();
            results.push(Judged::replay(&own, &mut lane.examination)?.into_iter());
            self.exit = self.exit.max(tell_incidents(&mut lane.examination));
        }
        for entry in self.batch.drain(..) {
            for (lane, results) in self.lanes.iter_mut().zip(&mut results) {
                let Some(replayed) = runs_on(&entry, lane).then(|| results.next()).flatten() else { continue };
                lane.tally.count(replayed.examined.verdict);
                self.exit = self.exit.max(Exit::finding_if(replayed.examined.verdict.symptom().is_some()));
                if self.arguments.json {
                    out.raw(&format!("{}\n", entry.judged.result(&lane.examination.examiner, &replayed)));
                } else if let Verdict::Wrong(symptom) = replayed.examined.verdict {
                    out.styled(&wrong(&entry, lane.examination.examiner.name(), symptom.phrase(), &replayed));
                }
            }
        }
        Ok(out.flush())
    }

    fn sum_up(&self, out: &mut Output) {
        let mut rows = vec![["engine", "version"].into_iter().chain(TALLY_HEADINGS).map(String::from).collect()];
        for Lane { examination: Examination { examiner, .. }, tally, .. } in &self.lanes {
            rows.push(
                [examiner.name().into(), examiner.version().into()].into_iter().chain(tally_cells(tally)).collect(),
            );
        }
        if self.lanes.iter().all(|lane| lane.tally.cases == 0) {
            warn("there were no records to check");
        }
        for Lane { examination, tally, .. } in self.lanes.iter().filter(|lane| lane.tally.cases > 0) {
            let name = examination.examiner.name();
            if tally.checked() == 0 {
                warn(format_args!("no case got a verdict of right or wrong on {name}"));
            } else if examination.against.is_some() {
                let regressions = tally.wrong - tally.wrong_before;
                output::say(format_args!(
                    "Wrong on {name}: {regressions} regressed, and {} were no better before.",
                    tally.wrong_before
                ));
            }
        }
        if self.arguments.json { output::say(table(&rows, 2).trim_end()) } else { out.styled(&table(&rows, 2)) }
    }
}

fn wrong(Entry { place, judged, .. }: &Entry, engine: &str, symptom: &str, replayed: &Replayed) -> String {
    let id = judged.record.fields.get::<Text>("id").ok().flatten().map(|id| format!(" ({id})")).unwrap_or_default();
    let input = &judged.record.case.call.spelt_out().input;
    let expected = describe_expected(&replayed.examined.expected, &replayed.examined.got, input);
    let width = engine.len().max("expected".len());
    format!(
        "{STRONG}{engine}: {symptom}{STRONG:#}  {FAINT}{place}{id}{FAINT:#}\n    {}\n    {:width$}  {GOOD}{expected}{GOOD:#}\n    {engine:width$}  {BAD}{}{BAD:#}\n\n",
        regexam_report::abridged(&judged.record.case.to_string()),
        "expected",
        judged.answer_in_words(replayed),
    )
}
