//! `check`: replays files of records, a few at a time.

use anyhow::Result;
use regexam_engines::Interrupt;
use regexam_gen::{Choices, Config, Generator};
use regexam_harness::{
    Abilities, Concern, Conclusion, Heading, Problem, Provenance, Tally, concerns_of_a_replay, conclude,
};
use regexam_oracle::{EngineInfo, Oracle, Replayed, Target, TestCase, Verdict};
use regexam_record::{Case, Record};
use regexam_report::terminal::{BAD, FAINT, GOOD, STRONG, TALLY_HEADINGS, table, tally_cells};
use regexam_report::{abridged, allowed_differences, describe_expected};
use regexam_syntax::{Feature, Features};

use super::files::{self, Listed, Placed, Source};
use super::output::{self, Output};
use super::{Cli, arguments, results, stored_engine, warn};

/// A batch is sent when it has so many records, or weighs so many units and nodes.
const BATCH_RECORDS: usize = 256;
const BATCH_WEIGHT: usize = 1 << 19;
const WARNINGS_SHOWN: usize = 10;

/// An engine that records are run on.
struct Engine {
    target: Target,
    oracle: Box<dyn Oracle>,
    tally: Tally,
    /// If set, it runs only the records that name it so.
    named_by: Option<Provenance>,
    /// The first few cases that got no verdict, with the reasons.
    without_a_verdict: Vec<String>,
}

struct Entry {
    place: String,
    record: Record,
    test: TestCase,
    /// For a regex that came without an input, the same on inputs that are made for it.
    derived: Vec<TestCase>,
    /// The engine that the record names, if it is to run on that one.
    source: Option<Provenance>,
}

struct Checker<'c> {
    cli: &'c Cli,
    arguments: &'c arguments::Check,
    /// Whether the user chose the engines. If not, a record that names one is run on that.
    are_chosen: bool,
    /// The engines for all other records, until the first such record starts them.
    unstarted: Vec<Target>,
    engines: Vec<Engine>,
    /// Engines that records name, and that cannot be run.
    absent: Vec<Provenance>,
    batch: Vec<Entry>,
    weight: usize,
    warnings: usize,
    /// Whether any record could not be read or run.
    has_errors: bool,
}

pub(super) fn check(cli: &Cli, arguments: &arguments::Check, out: &mut Output) -> Result<Conclusion> {
    arguments.against.require_an_engine(cli, !arguments.targets.is_empty())?;
    let targets = arguments.targets.resolve(cli, &cli.default_engines(&["reference", "pikevm"]))?;
    let mut checker = Checker {
        cli,
        arguments,
        are_chosen: !arguments.targets.is_empty() || arguments.against.is_given(),
        unstarted: arguments.against.apply(cli, targets)?,
        engines: Vec::new(),
        absent: Vec::new(),
        batch: Vec::new(),
        weight: 0,
        warnings: 0,
        has_errors: false,
    };
    if checker.are_chosen {
        checker.start_engines()?;
    }
    for path in files::with_folders_opened(&arguments.files)? {
        for listed in
            Source::open(&path).map_err(|error| checker.error(format_args!("{error:#}"))).into_iter().flatten()
        {
            match listed {
                Ok(Placed { place, item: Listed { record, is_bare } }) => {
                    let records = if checker.are_chosen { vec![record] } else { Provenance::for_each_answer(&record) };
                    for record in records {
                        checker.add(record, is_bare, place.clone())?;
                    }
                }
                Err(error) => checker.error(error),
            }
            if checker.batch.len() >= BATCH_RECORDS || checker.weight > BATCH_WEIGHT {
                checker.run_batch(out)?;
                // The exit code counts even if nobody reads on, so stop only once that can no longer be 0.
                if !out.flush() && checker.engines.iter().any(|engine| engine.tally.failed() > 0) {
                    return Ok(checker.conclusion());
                }
            }
        }
    }
    checker.run_batch(out)?;
    if out.flush() {
        checker.sum_up(out);
    }
    Ok(checker.conclusion())
}

impl Checker<'_> {
    fn error(&mut self, error: impl std::fmt::Display) {
        output::error(error);
        self.has_errors = true;
    }

    fn start_engines(&mut self) -> Result<()> {
        for target in std::mem::take(&mut self.unstarted) {
            let oracle = target.start(&Interrupt::default())?;
            self.add_engine(target, oracle, None);
        }
        Ok(())
    }

    fn add_engine(&mut self, target: Target, oracle: Box<dyn Oracle>, named_by: Option<Provenance>) {
        for failure in oracle.engine().failed_probes.iter().take(1) {
            let (name, case) = (&oracle.engine().name, failure.requests[0].to_case().to_string());
            warn(format_args!("{name} hung or died on a probe of what it has: {}", abridged(&case)));
        }
        self.engines.push(Engine { target, oracle, tally: Tally::default(), named_by, without_a_verdict: Vec::new() });
    }

    fn add(&mut self, record: Record, is_bare: bool, place: String) -> Result<()> {
        for warning in record.warnings().take(WARNINGS_SHOWN - self.warnings) {
            warn(format_args!("{place}: {warning}"));
            self.warnings += 1;
        }
        let source = match Provenance::engine_in(&record) {
            _ if self.are_chosen => None,
            Ok(source) => source,
            Err(error) => {
                self.error(format_args!("{place}: {error}"));
                return Ok(());
            }
        };
        match &source {
            Some(source) => self.start_stored_engine(source, &place),
            None => self.start_engines()?,
        }
        let test = Provenance::test_in(&record);
        let nodes = test.subject.parsed.as_ref().map_or(0, |parsed| parsed.regex.nodes().len());
        self.weight += test.case.pattern.len() + test.case.call.input_length() + 4 * nodes;
        let derived = if is_bare { on_inputs_made_for_it(&test) } else { Vec::new() };
        self.weight += 4 * nodes * derived.len();
        self.batch.push(Entry { place, record, test, derived, source });
        Ok(())
    }

    fn start_stored_engine(&mut self, source: &Provenance, place: &str) {
        if self.absent.contains(source) || self.engines.iter().any(|engine| engine.named_by.as_ref() == Some(source)) {
            return;
        }
        match stored_engine::start(self.cli, source, &self.arguments.targets.engines.limits) {
            Ok(stored) => self.add_engine(stored.target, stored.oracle, Some(source.clone())),
            Err(error) => {
                self.error(format_args!("{place}: {error}\nName the engines to replay on with --engine."));
                self.absent.push(source.clone());
            }
        }
    }

    /// Runs and prints the batch.
    fn run_batch(&mut self, out: &mut Output) -> Result<()> {
        let mut replays = Vec::new();
        for engine in &mut self.engines {
            let own = self.batch.iter().filter(|entry| entry.source == engine.named_by);
            let tests: Vec<&TestCase> = own.flat_map(|entry| [&entry.test].into_iter().chain(&entry.derived)).collect();
            replays.push(engine.oracle.replay(&tests)?.into_iter());
            engine.tally.deaths += results::tell_flakes(&mut *engine.oracle);
        }
        for entry in self.batch.drain(..) {
            for (engine, replays) in self.engines.iter_mut().zip(&mut replays) {
                if entry.source != engine.named_by {
                    continue;
                }
                let mut own: Vec<Replayed> = replays.take(1 + entry.derived.len()).collect();
                let replayed = own.swap_remove(own.iter().position(|it| it.result.is_wrong()).unwrap_or(0));
                engine.count(&entry, &replayed);
                if self.arguments.json {
                    out.raw(&format!("{}\n", results::as_record(&entry.record, &*engine.oracle, &replayed)));
                } else if let Some(symptom) = replayed.result.symptom() {
                    out.styled(&wrong(&entry, &engine.oracle.engine().name, symptom.phrase(), &replayed));
                }
            }
        }
        self.weight = 0;
        Ok(())
    }

    fn sum_up(&self, out: &mut Output) {
        let mut rows = vec![["engine", "version"].into_iter().chain(TALLY_HEADINGS).map(String::from).collect()];
        for Engine { oracle, tally, without_a_verdict, .. } in &self.engines {
            let name = &oracle.engine().name;
            rows.push([name.clone(), oracle.engine().version.clone()].into_iter().chain(tally_cells(tally)).collect());
            if tally.checked() == 0 || tally.undecided > 0 {
                without_a_verdict.iter().for_each(warn);
            }
            allowed_differences(name, tally).into_iter().for_each(output::say);
            if oracle.older_build().is_some() && tally.checked() > 0 {
                let (regressed, before) = (tally.failed(), tally.wrong_before);
                output::say(format_args!(
                    "Wrong on {name}: {regressed} regressed, and {before} were no better before."
                ));
            }
        }
        if !self.has_errors && self.engines.iter().all(|engine| engine.tally.cases == 0) {
            warn("there were no records to check");
        }
        if self.arguments.json { output::say(table(&rows, 2).trim_end()) } else { out.styled(&table(&rows, 2)) }
    }

    fn conclusion(&self) -> Conclusion {
        let (mut failed, mut concerns) = (0, Vec::new());
        let is_a_default = |engine: &Engine| !self.are_chosen && engine.named_by.is_none();
        let has_a_verdict_by_default = self.engines.iter().any(|it| is_a_default(it) && it.tally.checked() > 0);
        for engine in &self.engines {
            failed += engine.tally.failed();
            let mut own = concerns_of_a_replay(&engine.target, &engine.tally, engine.named_by.as_ref());
            // The user asked nothing of one default engine in particular.
            if is_a_default(engine) && has_a_verdict_by_default {
                own.retain(|concern| concern.problem != Problem::NothingChecked);
            }
            concerns.extend(own);
            concerns.extend(engine.new_restrictions());
        }
        output::concerns(&concerns);
        if self.has_errors { Conclusion::Inconclusive } else { conclude(failed, &concerns) }
    }
}

/// The regex of `test` on the inputs that a run would give it, smallest first. They are always the same.
fn on_inputs_made_for_it(test: &TestCase) -> Vec<TestCase> {
    let mut config = Config::default();
    config.without = Features::of(&[Feature::Method]);
    let mut calls = Generator::new(&config, Choices::from_seed(0, 0)).calls(&test.subject);
    calls.retain(|call| *call != test.case.call);
    calls.sort_by_key(|call| call.input.len());
    let on = |call| TestCase::of(&Case::new(test.case.pattern.clone(), test.case.flags.clone(), call));
    calls.into_iter().map(on).filter(TestCase::is_quick).collect()
}

impl Engine {
    /// A parser is right on each valid case, so no verdict shows that it does less than its older build.
    fn new_restrictions(&self) -> Option<Concern> {
        let only = |engine: &EngineInfo| Abilities { only: engine.capabilities.only.words(), ..Abilities::default() };
        let lost = only(self.oracle.engine()).lost_since(&only(self.oracle.older_build()?));
        (!lost.is_empty()).then(|| Concern::new(self.target.name(), Problem::Lost(lost), true))
    }

    fn count(&mut self, entry: &Entry, Replayed { result, .. }: &Replayed) {
        self.tally.count(result.verdict(), 1);
        if let Verdict::Excused(excuse) = result.verdict()
            && !result.verdict().passes()
            && self.without_a_verdict.len() < WARNINGS_SHOWN
        {
            let (name, why) = (&self.oracle.engine().name, results::excuse_in_words(excuse, &entry.test, result));
            self.without_a_verdict.push(format!("{}: no verdict on {name}, as {why}", entry.place));
        }
    }
}

fn wrong(Entry { place, record, .. }: &Entry, engine: &str, symptom: &str, replayed: &Replayed) -> String {
    let id = record.fields.read_well_formed::<Heading>().id.map(|id| format!(" ({id})")).unwrap_or_default();
    let case = results::shown_case(record, replayed);
    let input = &case.call.spelt_out().input;
    let expected = describe_expected(&replayed.result.expected, &replayed.result.got, input);
    let width = engine.len().max("expected".len());
    format!(
        "{STRONG}{engine}: {symptom}{STRONG:#}  {FAINT}{place}{id}{FAINT:#}\n    {}\n    {:width$}  {GOOD}{expected}{GOOD:#}\n    {engine:width$}  {BAD}{}{BAD:#}\n\n",
        abridged(&case.to_string()),
        "expected",
        results::in_words(replayed),
    )
}
