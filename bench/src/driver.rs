//! A `regexam` binary, driven through its command line and its documented files, so that builds can be compared.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use regexam_record::{Case, Fields, Reader, Record};
use serde::Deserialize;
use tempfile::TempDir;

#[derive(clap::Args)]
pub struct DriverOptions {
    /// The binary to measure [default: the one beside this]
    #[arg(long, value_name = "PATH")]
    regexam: Option<PathBuf>,
    /// Keep the runs, in a new folder inside this one
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
}

pub struct Driver {
    binary: PathBuf,
    folder: TempDir,
    runs: Cell<usize>,
}

/// What to ask of `regexam run`.
#[derive(Clone, Copy)]
pub struct Request<'r> {
    pub engine: &'r str,
    pub seed: u64,
    pub cases: u64,
    pub known: Option<&'r Path>,
    pub against: Option<&'r str>,
    pub fail_fast: bool,
    /// When to stop, even if cases are left.
    pub time: Option<&'r str>,
}

impl<'r> Request<'r> {
    /// A plain run, with no known faults.
    pub fn new(engine: &'r str, seed: u64, cases: u64) -> Self {
        Self { engine, seed, cases, known: None, against: None, fail_fast: false, time: None }
    }
}

impl Driver {
    pub fn new(options: &DriverOptions) -> Result<Self> {
        let binary = options.regexam.clone().unwrap_or(crate::regexam_binary()?);
        let parent = options.keep.clone().unwrap_or_else(std::env::temp_dir);
        std::fs::create_dir_all(&parent)?;
        let mut folder = TempDir::with_prefix_in("runs-", parent)?;
        if options.keep.is_some() {
            folder.disable_cleanup(true);
            eprintln!("The runs are kept in {}", folder.path().display());
        }
        Ok(Self { binary, folder, runs: Cell::new(0) })
    }

    pub fn run(&self, request: Request) -> Result<Run> {
        self.runs.set(self.runs.get() + 1);
        let out = self.folder.path().join(format!("{:03}-seed-{}", self.runs.get(), request.seed));
        let mut command = Command::new(&self.binary);
        command.args(["run", "--engine", request.engine, "--out"]).arg(&out);
        command.args(["--seed", &request.seed.to_string(), "--cases", &request.cases.to_string()]);
        command.arg("--known").arg(request.known.unwrap_or(Path::new("none")));
        command.args(request.against.into_iter().flat_map(|old| ["--against", old]));
        command.args(request.fail_fast.then_some("--fail-fast"));
        command.args(request.time.into_iter().flat_map(|time| ["--time", time]));
        let failed = execute(&mut command)?;
        Ok(Run { failed, ..Run::read(&out)? })
    }

    /// What the run raised first, if it failed. An engine that is too broken to start counts as a regression.
    pub fn first_regression(&self, request: Request) -> Result<Option<Raised>> {
        match self.run(request) {
            Ok(run) => Ok(run.failed.then(|| Raised {
                within: run.cases,
                what: run.new_findings().next().map_or("a problem".into(), |finding| format!("`{}`", finding.case)),
            })),
            Err(error) if error.to_string().contains("even for /a/") => {
                Ok(Some(Raised { within: 1, what: "no answer at all".into() }))
            }
            Err(error) => Err(error),
        }
    }

    /// Runs `request` and accepts its findings into `file`, unless that is there already.
    pub fn baseline(&self, request: Request, file: Option<&Path>) -> Result<PathBuf> {
        let file = file.map_or_else(|| self.folder.path().join("baseline.jsonl"), Path::to_path_buf);
        if !file.exists() {
            let run = self.run(request)?;
            execute(Command::new(&self.binary).arg("accept").arg(run.folder).arg("--known").arg(&file))?;
        }
        Ok(file)
    }
}

/// Whether the command reported a finding.
fn execute(command: &mut Command) -> Result<bool> {
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    match output.status.code() {
        Some(code @ (0 | 1)) => Ok(code == 1),
        _ => bail!("{command:?} ended with {}:\n{}", output.status, String::from_utf8_lossy(&output.stderr)),
    }
}

pub struct Raised {
    /// How many cases had been checked.
    pub within: u64,
    pub what: String,
}

pub struct Run {
    pub folder: PathBuf,
    pub findings: Vec<Finding>,
    pub seed: u64,
    pub cases: u64,
    /// The cases that were wrong, or that got no verdict, as those after a crash do.
    pub not_passed: u64,
    pub seconds: f64,
    /// Whether the run exited with 1. The folder does not record that, so `Run::read` gives false.
    pub failed: bool,
}

#[derive(Deserialize)]
struct Summary {
    seed: u64,
    seconds: f64,
    engines: BTreeMap<String, Tally>,
}

#[derive(Deserialize)]
struct Tally {
    cases: u64,
    wrong: u64,
    undecided: u64,
}

impl Run {
    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join("summary.json");
        let text = std::fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
        let Summary { seed, seconds, engines } = serde_json::from_str(&text)?;
        let cases = engines.values().map(|tally| tally.cases).max().unwrap_or(0);
        let not_passed = engines.values().map(|tally| tally.wrong + tally.undecided).sum();
        let findings = Finding::read(&folder.join("findings.jsonl"))?;
        Ok(Self { folder: folder.into(), findings, seed, cases, not_passed, seconds, failed: false })
    }

    pub fn new_findings(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.is_new)
    }
}

pub struct Finding {
    pub id: String,
    pub title: String,
    pub is_new: bool,
    pub count: u64,
    pub case: Case,
    pub original: Option<Case>,
    /// Each reduced case that was merged into it.
    pub reduced_cases: Vec<Case>,
}

impl Finding {
    /// Reads a file of findings or of known faults.
    pub fn read(path: &Path) -> Result<Vec<Self>> {
        Reader::open(path)?.map(|located| Self::from_record(located?.record)).collect()
    }

    fn from_record(Record { case, fields, .. }: Record) -> Result<Self> {
        let original = fields.get::<Fields>("original")?.map(Record::from_fields).transpose()?;
        let case_of = |case: &Fields| Ok(Record::from_fields(case.require("case")?)?.case);
        let reduced_cases = fields.get::<Vec<Fields>>("forms")?.iter().flatten().map(case_of).collect::<Result<_>>()?;
        Ok(Self {
            reduced_cases,
            id: fields.require("id")?,
            title: fields.get("title")?.unwrap_or_default(),
            is_new: fields.get::<String>("status")?.is_some_and(|status| status == "new"),
            count: fields.get("count")?.unwrap_or(0),
            case,
            original: original.map(|record| record.case),
        })
    }
}

impl std::fmt::Display for Finding {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "`{}`: {} ({}, {} cases)", self.case, self.title, self.id, self.count)
    }
}
