//! The commands and their arguments. The comments here are the `--help`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::{Args, Parser, Subcommand, ValueEnum};
use regexam_engines::{Catalog, Limits, UnicodeVersion};
use regexam_equiv::Groups;
use regexam_gen::Profile;
use regexam_harness::campaign::Shard;
use regexam_oracle::Target;
use regexam_record::{Op, Restrictions};
use regexam_syntax::Feature;

use super::Cli;
use super::call_options::CallOptions;

/// Finds where a JavaScript regex engine departs from ECMAScript, and shrinks each fault to a line
#[derive(Parser)]
#[command(
    name = "regexam",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  regexam run                          30 seconds on our PikeVM and on Boa
  regexam run --engine node --time 5m
  regexam exec '/(.|\\1)\\1/' a          one case, side by side
  regexam explain '/(a*|a)b/' ab       why the answer is what it is

Exit status: 0 nothing new or wrong, 1 a finding, 2 the command could not do its job."
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Run a campaign, and report one reduced case for each distinct fault
    #[command(after_help = "\
Examples:
  regexam run --engine boa --known none --time 45s
  regexam run --engine node --engine bun --tiers --profile unicode
  regexam run --engine stdio=./new-build --against stdio=./old-build
  regexam run --engine node --exhaustive 4
  regexam run --engine stdio=./my-engine --known known.jsonl --seed 7 --shard 2/8 --out shard-2")]
    Run(Run),
    /// Turn a fuzzer's artifacts into a run, with one finding for each fault
    #[command(after_help = "\
Examples:
  regexam triage fuzz/artifacts/boa --out night
  regexam triage fuzz/artifacts/mine --engine 'mine=path/to/the/fuzz/target --regexam-serve'
  regexam triage fuzz/corpus/boa --engine node     a corpus as a test suite")]
    Triage(Triage),
    /// Write fresh cases with their right answers, for an engine that regexam cannot run
    #[command(after_help = "\
Examples:
  regexam generate --cases 100000 --out cases.jsonl
  regexam generate --only utf8,flags=u --without method,lookbehind")]
    Generate(Generate),
    /// Replay files of cases, or judge an engine's stored answers
    #[command(after_help = "\
Examples:
  regexam check cases.jsonl --engine node --engine bun
  regexam check out/findings.jsonl     each finding on its own engine
  regexam check cases.jsonl --engine node=./new/node --against node
  regexam check cases.jsonl --answers answers.jsonl")]
    Check(Check),
    /// Run one case on each engine, side by side
    #[command(after_help = "\
Examples:
  regexam exec '/(?:(a)|b)*/' ab --engine node
  regexam exec '/^./mu' 'a\\n\\ud83d' --escaped
  regexam exec '/a/g' banana --op replace --replacement '[$&]'")]
    Exec(Exec),
    /// Shrink a failing case, or a cargo-fuzz artifact
    #[command(after_help = "\
Examples:
  regexam reduce '/x*(.|\\1)\\1y?/i' xa --engine boa
  regexam reduce fuzz/artifacts/boa/crash-1234 --engine boa")]
    Reduce(Reduce),
    /// Draw the backtracking tree, or step through the PikeVM
    #[command(after_help = "\
Examples:
  regexam explain '/(a*|a)b/' ab
  regexam explain '/(.|\\1)\\1/' a --engine boa --format svg > tree.svg
  regexam explain '/(a*|a)b/' ab --pikevm")]
    Explain(Explain),
    /// Write findings as reproducers or bug reports
    #[command(after_help = "\
Examples:
  regexam export out/findings.jsonl --format js > repro.js
  regexam export out --format test262 --copyright 'Your Name' --out tests
  regexam export out/findings.jsonl --format markdown --out bugs")]
    Export(Export),
    /// Merge runs or shards, and render them
    #[command(after_help = "\
Examples:
  regexam report shard-1 shard-2 --out merged
  regexam report out --format markdown >> \"$GITHUB_STEP_SUMMARY\"")]
    Report(Report),
    /// Add a run's findings to a file of known faults, and drop the fixed ones
    #[command(after_help = "Example:\n  regexam accept out --known known.jsonl")]
    Accept(Accept),
    /// Prove that one regex can replace another, or find a context in which it cannot
    #[command(after_help = "\
Examples:
  regexam equiv '/(?:a|ab)?(?:a|ab)/' '/(?:a|ab){1,2}/'
  regexam equiv '/|a/' '/|b/' --observational
  regexam equiv '/(?<n>a)(b)/' '/(a)b/' --groups n=1
  regexam equiv --pairs rewrites.txt --prove")]
    Equiv(Equiv),
    /// Try each of the paper's rewriting laws on its instances
    #[command(after_help = "Example:\n  regexam laws")]
    Laws(Laws),
    /// Hunt for wrong rewrites in an optimizer or a transpiler
    #[command(after_help = "\
Examples:
  regexam audit --rewriter regexp-tree --time 60s
  regexam audit --rewriter stdio=./my-optimizer
  regexam audit --rewriter eslint-plugin-regexp --regexes mine.txt")]
    Audit(Audit),
    /// Show the engines that are available here, with their versions and features
    #[command(after_help = "Example:\n  regexam engines --engine node=/opt/node/bin/node")]
    Engines(Engines),
    /// Speak the line protocol for an embedded engine, so that this build can be another's --against
    #[command(
        after_help = "Example:\n  regexam run --engine boa --against 'stdio=./last-night/regexam serve --engine boa'"
    )]
    Serve(Serve),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(regexam completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn duration(text: &str) -> Result<Duration, String> {
    let seconds = text.parse::<f64>().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let duration = seconds.or_else(|| humantime::parse_duration(text).ok()).filter(|duration| !duration.is_zero());
    duration
        .map(|duration| duration.min(Duration::from_secs(u32::MAX.into())))
        .ok_or_else(|| "write a time such as 500ms, 30s, 10m or 2h".into())
}

fn op(name: &str) -> Result<Op, String> {
    Op::named(name)
        .ok_or_else(|| format!("choose from: {}", Op::with_extensions().map(Op::name).collect::<Vec<_>>().join(", ")))
}

#[derive(Args)]
pub(super) struct EngineLimits {
    /// The time that an engine may take over one pattern [default: 2s, and more for a slow engine]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    timeout: Option<Duration>,
    /// The memory that an engine may use
    #[arg(long, value_name = "MB", default_value_t = 1024, value_parser = clap::value_parser!(u32).range(16..))]
    memory: u32,
}

impl EngineLimits {
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        (limits.time, limits.is_time_fitted) = (self.timeout.unwrap_or(limits.time), self.timeout.is_none());
        limits.memory = u64::from(self.memory) << 20;
        limits
    }

    pub fn rewriters(&self, specs: &[String], compared: &Compared) -> Result<Vec<Target>> {
        let groups = &compared.groups;
        specs.iter().map(|spec| Ok(Target::rewriter(Catalog::rewriter(spec)?, self.limits(), groups.clone()))).collect()
    }
}

#[derive(Args)]
pub(super) struct Compared {
    /// For a rewrite that changes groups, those to compare beside the whole match: `none`, `numbers` (each by its number,
    /// and no names), or pairs of the first regex's and the second's, such as year=1,2=3 [default: `all`, or what
    /// the rewriter says]
    #[arg(long, value_name = "MAP")]
    pub groups: Option<Groups>,
}

#[derive(Args)]
pub(super) struct Engines {
    /// An engine, as NAME or NAME=COMMAND; repeat it for several. `regexam engines` lists the names
    #[arg(long = "engine", value_name = "ENGINE")]
    pub engines: Vec<String>,
    /// Also run each engine held to each of its tiers, as NAME@TIER
    #[arg(long)]
    tiers: bool,
    #[command(flatten)]
    pub limits: EngineLimits,
}

impl Engines {
    pub fn targets_for(&self, cli: &Cli, specs: &[String]) -> Result<Vec<Target>> {
        let mut launchers = cli.catalog.launchers(specs)?;
        if self.tiers {
            let tiers: Vec<_> = launchers.iter().flat_map(|launcher| cli.catalog.tiers(launcher)).collect();
            ensure!(
                !tiers.is_empty(),
                "--tiers needs an engine that has some: node, deno, d8, bun, jsc, js or chromium"
            );
            launchers.retain(|launcher| tiers.iter().all(|tier| tier.name() != launcher.name()));
            launchers.extend(tiers);
        }
        Ok(launchers.into_iter().map(|launcher| Target::engine(launcher, self.limits.limits())).collect())
    }
}

#[derive(Args)]
pub(super) struct Against {
    /// An older build, spelt like any engine. Only what got worse since then counts, and no known fault
    /// excuses that
    #[arg(long, value_name = "OLD")]
    against: Option<String>,
}

impl Against {
    pub fn is_given(&self) -> bool {
        self.against.is_some()
    }

    /// `targets`, each held against the older build if there is one: an engine, or a rewriter if they are.
    pub fn apply(&self, cli: &Cli, mut targets: Vec<Target>) -> Result<Vec<Target>> {
        let (Some(spec), Some(first)) = (&self.against, targets.first()) else { return Ok(targets) };
        ensure!(
            targets.iter().all(|it| it.is_rewriter == first.is_rewriter),
            "--against is for engines or for rewriters, not both"
        );
        ensure!(
            targets.iter().all(|it| it.launcher.description().tier == first.launcher.description().tier),
            "--against compares one tier at a time, as in --engine node@interpreter=NEW --against node@interpreter=OLD"
        );
        let old = if first.is_rewriter {
            Target::rewriter(Catalog::rewriter(spec).context("--against")?, first.limits, first.groups.clone())
        } else {
            Target::engine(cli.catalog.launcher(spec).context("--against")?, first.limits)
        };
        for target in &mut targets {
            target.against = Some(Box::new(old.clone()));
        }
        Ok(targets)
    }

    /// The default engines have no older build in common, so one must have been named.
    pub fn require_an_engine(&self, cli: &Cli, is_named: bool) -> Result<()> {
        ensure!(
            self.against.is_none() || is_named || !cli.own_engines.is_empty(),
            "--against needs the new build too: name it with --engine"
        );
        Ok(())
    }
}

#[derive(Args)]
pub(super) struct Serve {
    /// The embedded engine [default: your own, if this program has just one]
    #[arg(long, value_name = "NAME")]
    pub engine: Option<String>,
    /// The memory that its client allows it. It ends by itself at four times that
    #[arg(long, value_name = "MB", default_value_t = 1024, value_parser = clap::value_parser!(u32).range(16..))]
    pub memory: u32,
}

/// Engines, or rewriters whose findings are being replayed.
#[derive(Args)]
pub(super) struct Targets {
    #[command(flatten)]
    pub engines: Engines,
    /// A rewriter, in place of an engine
    #[arg(long = "rewriter", value_name = "REWRITER")]
    rewriters: Vec<String>,
    #[command(flatten)]
    compared: Compared,
}

impl Targets {
    pub fn is_empty(&self) -> bool {
        self.engines.engines.is_empty() && self.rewriters.is_empty()
    }

    /// Those that were named, or else `defaults`.
    pub fn resolve(&self, cli: &Cli, defaults: &[String]) -> Result<Vec<Target>> {
        ensure!(self.compared.groups.is_none() || !self.rewriters.is_empty(), "--groups is for --rewriter");
        let engines = self.engines.targets_for(cli, if self.is_empty() { defaults } else { &self.engines.engines })?;
        Ok([engines, self.engines.limits.rewriters(&self.rewriters, &self.compared)?].concat())
    }
}

#[derive(Args)]
pub(super) struct Campaign {
    #[command(flatten)]
    pub supply: Supply,
    #[command(flatten)]
    pub common: Common,
    /// Stop at the first new finding
    #[arg(long)]
    pub fail_fast: bool,
}

/// Which cases are drawn, and how many.
#[derive(Args)]
pub(super) struct Supply {
    /// How long to go on [default: 30s for a run, unless --cases or --exhaustive is given]
    #[arg(long, value_parser = duration)]
    pub time: Option<Duration>,
    /// How many cases to give each engine, over all shards
    #[arg(long, value_name = "N")]
    pub cases: Option<u64>,
    /// The seed [default: from the clock]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Where to aim: all, backtracking, unicode, syntax, shapes, sizes, methods, rewrites, deep or uniform
    #[arg(long, default_value = "all")]
    pub profile: Profile,
    /// Features to leave out, with commas between, such as lookbehind,flag-v
    #[arg(long, value_name = "FEATURES", value_delimiter = ',')]
    pub without: Vec<Feature>,
    /// Also mutate these regexes: a file of records, or of one /literal/ on each line
    #[arg(long, value_name = "FILE", num_args = 1..)]
    pub seeds: Vec<PathBuf>,
    /// Instead, check every pattern of up to SIZE nodes, and sweep case folding and properties
    #[arg(long, value_name = "SIZE", conflicts_with_all = ["cases", "profile", "seeds"], value_parser = clap::value_parser!(u8).range(1..=10))]
    pub exhaustive: Option<u8>,
    /// The longest input of an exhaustive run
    #[arg(long, value_name = "N", default_value_t = 4, requires = "exhaustive", value_parser = clap::value_parser!(u8).range(0..=10))]
    pub input_length: u8,
    /// Do only part I of N. Give every shard the same seed, and merge them with `regexam report`
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
}

#[derive(Args)]
#[command(mut_arg("cases", |arg| arg.help("How many cases to write, over all shards [default: 10000]")))]
pub(super) struct Generate {
    #[command(flatten)]
    pub supply: Supply,
    /// The part of the job that the engine does, with commas between: syntax, test, flags=LETTERS, utf8, no-annex-b
    #[arg(long, value_name = "WORDS")]
    pub only: Option<Restrictions>,
    /// The file to write [default: standard output]
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
}

/// What every command takes that writes a run's folder.
#[derive(Args)]
pub(super) struct Common {
    #[command(flatten)]
    pub against: Against,
    /// How many workers [default: one for each core]
    #[arg(long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// A file of known faults, `none`, or `builtin`; repeat it for several [default: builtin]
    #[arg(long, value_name = "FILE")]
    pub known: Vec<PathBuf>,
    /// The folder to write to, which must hold no earlier run [default: a new one in reports/runs]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub detail: Detail,
}

#[derive(Args)]
pub(super) struct Triage {
    /// Folders of artifacts, or single ones
    #[arg(required = true, value_name = "ARTIFACTS")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub engines: Engines,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args, Clone, Copy)]
pub(super) struct Detail {
    /// Print every known fault in full, as new findings are
    #[arg(long)]
    pub show_known: bool,
    /// Also print what the cases covered, and why some got no verdict
    #[arg(long, short)]
    pub verbose: bool,
}

impl From<Detail> for regexam_report::terminal::Detail {
    fn from(Detail { show_known, verbose }: Detail) -> Self {
        Self { show_known, verbose }
    }
}

#[derive(Args)]
pub(super) struct Run {
    #[command(flatten)]
    pub engines: Engines,
    #[command(flatten)]
    pub campaign: Campaign,
}

#[derive(Args)]
pub(super) struct Audit {
    /// regexp-tree, regexpu-core, eslint-plugin-regexp, eslint-plugin-regexp-all or stdio=COMMAND. NAME=COMMAND gives a package another Node
    #[arg(long = "rewriter", value_name = "REWRITER", required = true)]
    pub rewriters: Vec<String>,
    /// Instead of a campaign, decide the rewrite of each of these regexes: a file of records, or of one /literal/ on
    /// each line
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = Campaign::augment_args(clap::Command::new("")).get_arguments().map(|it| it.get_id().clone()))]
    pub regexes: Vec<PathBuf>,
    /// With --regexes, exit with 2 if any rewrite has neither a proof nor a witness
    #[arg(long, requires = "regexes")]
    pub prove: bool,
    /// With --regexes, print an object for each regex and rewriter
    #[arg(long, requires = "regexes")]
    pub json: bool,
    #[command(flatten)]
    pub compared: Compared,
    #[command(flatten)]
    pub limits: EngineLimits,
    #[command(flatten)]
    pub campaign: Campaign,
}

#[derive(Args)]
pub(super) struct Check {
    /// Files of records, of one /literal/ on each line, or of the JSON Schema Test Suite; a suite's folder; or - for
    /// standard input
    #[arg(value_name = "FILE", required_unless_present = "answers")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub targets: Targets,
    #[command(flatten)]
    pub against: Against,
    /// Print a record for each case and engine, passing ones too
    #[arg(long)]
    pub json: bool,
    /// Run no engine, and judge these answers: {"id": …, "got": …} for each case, or the cases themselves with "got"
    #[arg(long, value_name = "FILE", conflicts_with_all = ["engines", "rewriters", "groups", "tiers", "against", "json"])]
    pub answers: Option<PathBuf>,
    /// With --answers, the part of the job that the engine does: syntax, test, flags=LETTERS, utf8, no-annex-b
    #[arg(long, value_name = "WORDS", requires = "answers")]
    pub only: Option<Restrictions>,
    /// With --answers, the engine's version of Unicode [default: 17]
    #[arg(long, value_name = "VERSION", requires = "answers")]
    pub unicode: Option<UnicodeVersion>,
    /// With --answers, the folder for the report [default: a new one in reports/runs]
    #[arg(long, value_name = "DIR", requires = "answers")]
    pub out: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct Case {
    /// '/pattern/flags', a record in JSON, or a file of records
    pub case: String,
    /// The input, after '/pattern/flags'
    #[arg(allow_hyphen_values = true)]
    pub input: Option<String>,
    /// Read escapes such as \n, \x00, \ud83d and \u{1f600} in the input and the replacement
    #[arg(long, requires = "input")]
    pub escaped: bool,
    /// lastIndex before the call
    #[arg(long, value_name = "N", requires = "input")]
    pub last_index: Option<usize>,
    /// The method: exec, test, search, match, matchAll, split, replace, replaceAll or escape
    #[arg(long, value_parser = op, requires = "input")]
    pub op: Option<Op>,
    /// The template for --op replace or replaceAll
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, requires = "op", required_if_eq_any([("op", "replace"), ("op", "replaceAll")]))]
    pub replacement: Option<String>,
    #[command(flatten)]
    pub options: CallOptions,
    /// Of a file, take only the record with this id
    #[arg(long, conflicts_with = "input")]
    pub id: Option<String>,
}

#[derive(Args)]
pub(super) struct Exec {
    #[command(flatten)]
    pub case: Case,
    #[command(flatten)]
    pub targets: Targets,
    /// Print records
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub(super) struct Reduce {
    #[command(flatten)]
    pub exec: Exec,
    #[command(flatten)]
    pub against: Against,
    /// Known faults that the case must not slide into: a file, `none`, or `builtin` [default: builtin]
    #[arg(long, value_name = "FILE")]
    pub known: Vec<PathBuf>,
}

#[derive(Args)]
pub(super) struct Explain {
    #[command(flatten)]
    pub case: Case,
    #[command(flatten)]
    pub targets: Targets,
    /// How to draw the tree
    #[arg(long, value_enum, default_value = "text")]
    pub format: TreeFormat,
    /// Show the PikeVM's bytecode and threads instead
    #[arg(long, conflicts_with_all = ["format", "engines", "rewriters"])]
    pub pikevm: bool,
    /// The input position to start from [default: where the match starts]
    #[arg(long, value_name = "N")]
    pub at: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum TreeFormat {
    Text,
    Svg,
    Dot,
}

#[derive(Args)]
pub(super) struct Export {
    /// A file of findings, or a run's folder
    pub file: PathBuf,
    /// What to write
    #[arg(long, value_enum)]
    pub format: ExportFormat,
    /// Only the finding with this id
    #[arg(long)]
    pub id: Option<String>,
    /// Write a file for each finding into this folder
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// With --format test262, the contributor to name in the header [default: the regexam authors]
    #[arg(long, value_name = "NAME", value_parser = holder)]
    pub copyright: Option<String>,
    /// With --format rust, the engine to test [default: each finding's own]
    #[arg(long = "for", value_name = "ENGINE", value_enum)]
    pub rust_engine: Option<RustEngine>,
}

fn holder(name: &str) -> Result<String, &'static str> {
    let is_a_name = name.contains(char::is_alphanumeric) && !name.contains(char::is_control);
    if is_a_name { Ok(name.into()) } else { Err("write a name, on one line") }
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum RustEngine {
    Regress,
    RegressStr,
    Boa,
    Quickjs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum ExportFormat {
    Js,
    Test262,
    Rust,
    Markdown,
}

#[derive(Args)]
pub(super) struct Report {
    /// The folders of runs
    #[arg(value_name = "DIR", required = true)]
    pub runs: Vec<PathBuf>,
    /// What to print
    #[arg(long, value_enum, default_value = "text")]
    pub format: ReportFormat,
    #[command(flatten)]
    pub detail: Detail,
    /// Also save the merged run, with its reports, in this folder
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum ReportFormat {
    Text,
    Html,
    Markdown,
    Junit,
}

#[derive(Args)]
pub(super) struct Accept {
    /// The folders of runs
    #[arg(value_name = "DIR", required = true)]
    pub runs: Vec<PathBuf>,
    /// The file to update or create, with FILE.lock beside it. Your own fields, such as notes and link, are kept
    #[arg(long, value_name = "FILE")]
    pub known: PathBuf,
    /// Accept only this finding or fixed fault; may be repeated
    #[arg(long = "id", value_name = "ID")]
    pub ids: Vec<String>,
    /// Only drop the faults that are fixed
    #[arg(long)]
    pub fixed: bool,
}

#[derive(Args)]
pub(super) struct Equiv {
    /// '/pattern/flags'
    #[arg(required_unless_present = "pairs")]
    pub a: Option<String>,
    /// '/pattern/flags'
    #[arg(required_unless_present = "pairs")]
    pub b: Option<String>,
    /// Instead, a file with two literals or {"a": "/…/", "b": "/…/"} on each line, or a JSON array of those; - is
    /// standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["a", "b"])]
    pub pairs: Option<PathBuf>,
    /// Exit with 2 if there is neither a proof nor a witness
    #[arg(long)]
    pub prove: bool,
    /// The contexts: outside lookbehinds, inside them, or both
    #[arg(long, value_enum, default_value = "both")]
    pub direction: Direction,
    /// Compare only the results of the whole regexes
    #[arg(long, conflicts_with = "direction")]
    pub observational: bool,
    #[command(flatten)]
    pub compared: Compared,
    /// How hard to try: N times the steps, and a search of about N seconds where there is no proof
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    pub effort: u16,
    /// Print an object for each pair, with the verdict and any witness
    #[arg(long)]
    pub json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Direction {
    Forward,
    Backward,
    Both,
}

#[derive(Args)]
pub(super) struct Laws {
    /// How many instances of each law to draw
    #[arg(long, value_name = "N", default_value_t = 1500, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    pub instances: u32,
    /// Print an object for each law and direction
    #[arg(long)]
    pub json: bool,
}
