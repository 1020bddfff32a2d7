//! `run`, `audit` and `triage`: a campaign, saved as it goes.

use std::num::NonZeroUsize;
use std::path::Path;
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Context, Result, bail, ensure};
use regexam_engines::Interrupt;
use regexam_equiv::Groups;
use regexam_gen::exhaustive::Enumeration;
use regexam_harness::campaign::{Campaign, Shard, Supply};
use regexam_harness::fuzz::Artifact;
use regexam_harness::{Conclusion, KnownRecord, Run, Store, StoreError, known_faults};
use regexam_oracle::Target;
use regexam_report::{plural, replay_command, terminal};
use regexam_syntax::Features;

use super::output::{self, Output};
use super::progress::Progress;
use super::{Cli, arguments, files, stored, warn};

const DEFAULT_TIME: Duration = Duration::from_secs(30);
/// How often the counts are saved. A new finding is saved at once.
const SAVE_EVERY: Duration = Duration::from_secs(5);
/// A launcher such as npx passes on a Ctrl-C that we get from the terminal too. Within this time, that is one signal.
const SIGNAL_ECHO: Duration = Duration::from_millis(300);

pub(super) fn run(cli: &Cli, arguments: arguments::Run, out: &mut Output) -> Result<Conclusion> {
    let named = &arguments.engines.engines;
    arguments.campaign.common.against.require_an_engine(cli, !named.is_empty())?;
    let specs = if named.is_empty() { cli.default_engines(&["pikevm", "boa"]) } else { named.clone() };
    let campaign = plan(cli, arguments.engines.targets_for(cli, &specs)?, &arguments.campaign)?;
    conduct(&campaign, &arguments.campaign.common, out)
}

pub(super) fn audit(cli: &Cli, arguments: arguments::Audit, out: &mut Output) -> Result<Conclusion> {
    let targets = arguments.limits.rewriters(&arguments.rewriters, &arguments.compared)?;
    let names: std::collections::BTreeSet<&str> = targets.iter().map(Target::name).collect();
    ensure!(
        names.len() == targets.len(),
        "two rewriters have one name: label them, as in stdio-old=COMMAND and stdio-new=COMMAND"
    );
    if !arguments.regexes.is_empty() {
        return super::audit::own_regexes(&targets, &arguments, out);
    }
    ensure!(!arguments.prove && !arguments.json, "--prove and --json are for --regexes");
    if let Some(name) = arguments.compared.groups.as_ref().and_then(Groups::first_name) {
        bail!(
            "--groups names the group `{name}`, but generated regexes have names of their own: give --regexes, or use numbers"
        );
    }
    conduct(&plan(cli, targets, &arguments.campaign)?, &arguments.campaign.common, out)
}

pub(super) fn triage(cli: &Cli, arguments: &arguments::Triage, out: &mut Output) -> Result<Conclusion> {
    let mut artifacts = Vec::new();
    for path in &arguments.paths {
        artifacts.extend(Artifact::all_at(path)?);
    }
    if artifacts.is_empty() {
        out.line("There are no artifacts, so there is nothing to triage.");
        return Ok(Conclusion::Passed);
    }
    // cargo-fuzz names the folder after the target.
    let by_folder = arguments.paths.iter().filter_map(|path| path.file_name()?.to_str());
    let by_folder: Vec<String> =
        by_folder.filter(|name| cli.catalog.embedded(name).is_some()).map(Into::into).collect();
    let specs = [&arguments.engines.engines, &by_folder, &cli.own_engines].into_iter().find(|specs| !specs.is_empty());
    let specs = specs.context("name the engine that was fuzzed, with --engine 'NAME=FUZZ_TARGET --regexam-serve'")?;
    let mut campaign = prepare(cli, arguments.engines.targets_for(cli, specs)?, &arguments.common)?;
    campaign.supply = Supply::Artifacts(artifacts.into());
    conduct(&campaign, &arguments.common, out)
}

fn prepare(cli: &Cli, targets: Vec<Target>, arguments: &arguments::Common) -> Result<Campaign> {
    let mut campaign = Campaign::new(arguments.against.apply(cli, targets)?);
    campaign.jobs = arguments.jobs.or(std::thread::available_parallelism().ok()).unwrap_or(NonZeroUsize::MIN);
    ensure!(campaign.jobs.get() <= 1024, "--jobs is at most 1024: split a larger campaign with --shard");
    campaign.known = known_faults(&arguments.known)?;
    let is_used = |record: &KnownRecord| campaign.targets.iter().any(|target| record.applies_to(target.name()));
    if !arguments.known.is_empty() && !campaign.known.is_empty() && !campaign.known.iter().any(is_used) {
        warn("the known faults are all of other engines, so this run has no baseline");
    }
    Ok(campaign)
}

fn plan(cli: &Cli, targets: Vec<Target>, arguments: &arguments::Campaign) -> Result<Campaign> {
    let mut campaign = prepare(cli, targets, &arguments.common)?;
    arguments.supply.apply(&mut campaign)?;
    if campaign.cases.is_none() && arguments.supply.exhaustive.is_none() {
        campaign.time.get_or_insert(DEFAULT_TIME);
    }
    campaign.fail_fast = arguments.fail_fast;
    Ok(campaign)
}

impl arguments::Supply {
    pub(super) fn apply(&self, campaign: &mut Campaign) -> Result<()> {
        let clock = || SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_micros() as u64 % 1_000_000_000);
        campaign.seed = self.seed.unwrap_or_else(clock);
        (campaign.cases, campaign.time) = (self.cases, self.time);
        if let Some(size) = self.exhaustive {
            campaign.supply = Supply::Exhaustive(Enumeration::new(size.into(), self.input_length.into()));
        }
        campaign.shard = self.shard.unwrap_or(Shard::WHOLE);
        campaign.config.profile = self.profile;
        campaign.config.without = self.without.iter().copied().collect::<Features>();
        for path in &self.seeds {
            campaign.config.seeds.extend(files::regexes(path)?.into_iter().map(|line| line.item));
        }
        Ok(())
    }
}

/// The folder that was asked for, or else a new one that is named after the time.
pub(super) fn claim(asked: Option<&Path>) -> Result<Store, StoreError> {
    if let Some(folder) = asked {
        return Store::claim(folder);
    }
    let now = humantime::format_rfc3339_seconds(SystemTime::now()).to_string().replace([':', 'Z'], "");
    let mut attempts = (1..).map(|attempt| {
        Store::claim(&Path::new("reports/runs").join(if attempt == 1 {
            now.clone()
        } else {
            format!("{now}-{attempt}")
        }))
    });
    attempts.find(|claimed| !matches!(claimed, Err(StoreError::Occupied(_)))).expect("numbers do not run out")
}

fn conduct(campaign: &Campaign, arguments: &arguments::Common, out: &mut Output) -> Result<Conclusion> {
    let signalled = watch_for_signals()?;
    let started = campaign.start()?;
    let store = claim(arguments.out.as_deref())?;
    let names: Vec<&str> = campaign.targets.iter().map(Target::name).collect();
    let cases = match &campaign.supply {
        Supply::Artifacts(artifacts) => plural(artifacts.len() as u64, "artifact"),
        _ => format!("seed {}", campaign.seed),
    };
    output::say(format_args!(
        "Examining {}{} with {cases}. Ctrl-C ends the run with a report.",
        names.join(", "),
        campaign.targets[0].against.as_ref().map(|old| format!(" against {}", old.launcher.spec())).unwrap_or_default(),
    ));

    let (mut progress, mut saved_at, mut saved) = (Progress::new(campaign), None::<Instant>, Ok(()));
    let ended = started.run(&mut |run| {
        if saved.is_ok() && (progress.show(run) || saved_at.is_none_or(|then| then.elapsed() >= SAVE_EVERY)) {
            (saved, saved_at) = (store.save(run), Some(Instant::now()));
        }
        saved.is_ok() && !signalled.is_triggered()
    });
    drop(progress);
    // The findings are printed even if they cannot be saved.
    out.styled(&terminal::run(&ended.run, arguments.detail.into()));
    stored::save(&store, &ended.run).and(saved).context("the run cannot be saved")?;
    advise(&ended.run, &store, out);
    // The run was then cut short, which its conclusion takes into account.
    if let Some(error) = ended.error {
        output::error(error);
    }
    Ok(ended.run.conclusion())
}

fn advise(run: &Run, store: &Store, out: &mut Output) {
    let folder = store.folder().display();
    out.line(format_args!("\nReport:   {}", store.folder().join("report.html").display()));
    if let Some(finding) = run
        .findings
        .iter()
        .filter(|finding| finding.expected.outcome.word().is_none())
        .min_by_key(|finding| (finding.status, finding.case.to_string().len()))
    {
        out.line(format_args!("Explain:  {}", replay_command(finding, "explain")));
    }
    let is_outdated = !run.summary.fixed.is_empty() || !run.summary.changed.is_empty();
    if !run.has_an_older_build() && (run.conclusion() == Conclusion::Failed || is_outdated) {
        out.line(format_args!("Accept:   regexam accept {folder} --known known.jsonl"));
    }
}

/// The first Ctrl-C or SIGTERM triggers the result. A later one ends the process at once: what was saved still opens.
fn watch_for_signals() -> Result<Interrupt> {
    let (signalled, mut first) = (Interrupt::default(), None);
    let on_signal = signalled.clone();
    let handler = move || {
        if first.get_or_insert_with(Instant::now).elapsed() > SIGNAL_ECHO {
            std::process::exit(Conclusion::Inconclusive as i32);
        }
        on_signal.trigger();
    };
    let is_under_nohup = ignore_hangups();
    ctrlc::set_handler(handler).context("cannot watch for Ctrl-C")?;
    if is_under_nohup {
        ignore_hangups();
    }
    Ok(signalled)
}

/// Returns whether SIGHUP was ignored already.
#[cfg(unix)]
#[allow(unsafe_code, reason = "no safe interface tells whether a signal is ignored")]
fn ignore_hangups() -> bool {
    // SAFETY: this installs no code.
    unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) == libc::SIG_IGN }
}

#[cfg(not(unix))]
fn ignore_hangups() -> bool {
    false
}
