//! cargo-fuzz beside `run --jobs 1`: the processor time to each fault of the labs, and the edges that each reaches.
//!
//! Every hunt has one core to itself, with all its processes, so its time on the clock is its processor time.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use regexam_engines::{Catalog, SERVE_ARGUMENT};
use regexam_gen::Sample;
use regexam_harness::campaign::prepare;
use regexam_harness::fuzz::write;
use regexam_harness::{Summary, read_findings};
use regexam_record::{Case, Reader};
use regexam_syntax::Subject;

use crate::lab::Lab;
use crate::mutants::Half;
use crate::truth::{Grade, Switchable, grades, stdio};
use crate::{campaign, median, regexam_binary, table};

const DEEP_WORKING: &str = include_str!("../regress-lab/deep.jsonl");
const DEEP_UNSEEN: &str = include_str!("../regress-lab/deep-unseen.jsonl");
/// libFuzzer's counters have eight bits, so one input must not hold too many patterns.
const PATTERNS_IN_A_FILE: usize = 16;

#[derive(clap::Args)]
pub struct Options {
    /// Which half of the faults
    half: Half,
    /// The folders with the targets of `bench/fuzz-lab`, as cargo-fuzz builds them
    #[arg(long, num_args = 1.., required = true)]
    fuzzers: Vec<PathBuf>,
    /// The same targets in a plain release build, which `run` examines
    #[arg(long)]
    plain: PathBuf,
    #[arg(long, default_value = "target/lab/regress-lab")]
    lab: String,
    #[arg(long, default_value_t = 3)]
    seeds: u64,
    /// The most for one hunt
    #[arg(long, default_value_t = 30)]
    seconds: u64,
    /// Only the faults whose names hold this. `edges` measures just the edges
    #[arg(long, default_value = "")]
    only: String,
}

#[derive(Clone, Copy, PartialEq)]
enum Tool {
    /// The build with this index.
    Fuzz(usize),
    Run,
}

/// A lab with every fault fixed but at most one.
#[derive(Clone)]
struct Fault {
    name: String,
    /// The name of its fuzz target.
    target: &'static str,
    variables: [String; 2],
}

impl Fault {
    fn none(target: &'static str) -> Self {
        Self { name: String::new(), target, variables: ["FIX=all".into(), "BREAK=".into()] }
    }

    fn cause(name: &str) -> Self {
        Self { name: name.into(), target: "lab", variables: [format!("FIX=all,-{name}"), "BREAK=".into()] }
    }

    fn planted(target: &'static str, name: &str) -> Self {
        Self { name: name.into(), target, variables: ["FIX=all".into(), format!("BREAK={name}")] }
    }
}

impl Options {
    /// The build that `tool` examines. A debug assertion can fail in the fuzzer's build alone.
    fn engine(&self, tool: Tool, fault: &Fault) -> Result<String> {
        let folder = if let Tool::Fuzz(build) = tool { &self.fuzzers[build] } else { &self.plain };
        let program = folder.join(fault.target).display().to_string();
        stdio(["env", &fault.variables[0], &fault.variables[1], &program, SERVE_ARGUMENT])
    }

    /// Whether `case` is wrong with `fault`, and right without it.
    fn shows(&self, tool: Tool, fault: &Fault, case: &Case) -> Result<bool> {
        let grade = |fault| Ok::<_, anyhow::Error>(grades(&self.engine(tool, fault)?, [case])?[0]);
        Ok(grade(fault)? != Grade::Right && grade(&Fault::none(fault.target))? == Grade::Right)
    }

    fn shallow_faults(&self) -> Result<Vec<Fault>> {
        let lab = Lab::open(&self.lab)?;
        let causes = lab.causes().iter().map(|name| Fault::cause(name));
        let all = causes.chain(lab.breaks.iter().map(|name| Fault::planted("lab", name)));
        Ok((1..).zip(all).filter(|(number, _)| self.half.has(*number)).map(|(_, fault)| fault).collect())
    }

    fn deep_faults(&self) -> Result<Vec<Fault>> {
        let (witnesses, mut faults) = (if self.half == Half::Working { DEEP_WORKING } else { DEEP_UNSEEN }, Vec::new());
        for located in Reader::new("the witnesses", witnesses.as_bytes())? {
            let witness = located?.record;
            let fault = Fault::planted("deep", &witness.fields.require::<String>("id")?);
            ensure!(self.shows(Tool::Run, &fault, &witness.case)?, "{} does not break its witness", fault.name);
            faults.push(fault);
        }
        Ok(faults)
    }

    /// The command of one hunt on `core`, which leaves what it finds in `folder`.
    fn command(&self, tool: Tool, fault: &Fault, seed: u64, core: usize, folder: &Path) -> Result<Command> {
        let mut command = Command::new("taskset");
        command.args(["-c", &core.to_string()]).stdout(Stdio::null());
        if let Tool::Fuzz(build) = tool {
            command.arg("env").args(&fault.variables).arg(self.fuzzers[build].join(fault.target));
            command.args([format!("-seed={seed}"), format!("-max_total_time={}", self.seconds)]);
            command.arg(format!("-artifact_prefix={}/", folder.display()));
            // As cargo-fuzz sets it.
            command.env("ASAN_OPTIONS", "detect_odr_violation=0");
        } else {
            command.arg(regexam_binary()?).args(["run", "--jobs=1", "--fail-fast", "--known=none", "--engine"]);
            command.args([self.engine(tool, fault)?, format!("--seed={seed}"), format!("--time={}", self.seconds)]);
            command.arg("--out").arg(folder);
        }
        Ok(command)
    }

    /// The seconds until `tool` has ended with the fault, or infinity.
    fn hunt(&self, tool: Tool, fault: &Fault, seed: u64, core: usize) -> Result<f64> {
        let (folder, began) = (tempfile::tempdir()?, Instant::now());
        let output = self.command(tool, fault, seed, core, folder.path())?.output().context("cannot start taskset")?;
        let seconds = began.elapsed().as_secs_f64();
        if output.status.success() {
            return Ok(f64::INFINITY);
        }
        let mut cases = Vec::new();
        for file in folder.path().read_dir()? {
            let file = file?.path();
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            if name == "findings.jsonl" {
                cases.extend(read_findings(&file).0.into_iter().map(|finding| finding.case));
            } else if name.starts_with("crash-") || name.starts_with("oom-") {
                cases.extend(Reader::open(&file)?.flatten().map(|located| located.record.case));
            }
        }
        for case in &cases {
            if self.shows(tool, fault, case)? {
                return Ok(seconds);
            }
        }
        let said = String::from_utf8_lossy(&output.stderr);
        let said = said.lines().find(|line| line.contains("ERROR")).unwrap_or_default();
        eprintln!("{}, seed {seed}: stopped for another reason after {seconds:.1} s: {said}", fault.name);
        Ok(f64::INFINITY)
    }

    /// The seconds of each seed, with the seeds spread over the cores.
    fn hunts(&self, faults: &[Fault], tool: Tool) -> Result<Vec<Vec<f64>>> {
        let waiting = Mutex::new((0..faults.len()).flat_map(|index| (1..=self.seeds).map(move |seed| (index, seed))));
        let seconds = Mutex::new(vec![Vec::new(); faults.len()]);
        let work = |core| -> Result<()> {
            loop {
                let Some((index, seed)) = waiting.lock().expect("no hunt panics").next() else { return Ok(()) };
                let hunted = self.hunt(tool, &faults[index], seed, core)?;
                seconds.lock().expect("no hunt panics")[index].push(hunted);
            }
        };
        let cores = std::thread::available_parallelism()?.get();
        std::thread::scope(|scope| {
            let workers: Vec<_> = (0..cores).map(|core| scope.spawn(move || work(core))).collect();
            workers.into_iter().try_for_each(|worker| worker.join().expect("no hunt panics"))
        })?;
        Ok(seconds.into_inner().expect("no hunt panics"))
    }

    /// A hunt that finds nothing counts as the limit, so a ratio may understate the gap either way.
    fn tabulate(&self, kind: &str, mut faults: Vec<Fault>) -> Result<()> {
        faults.retain(|fault| fault.name.contains(&self.only));
        if faults.is_empty() {
            return Ok(());
        }
        let run = self.hunts(&faults, Tool::Run)?;
        for (build, folder) in self.fuzzers.iter().enumerate() {
            println!("\n{}:", folder.display());
            self.compare(kind, &faults, &self.hunts(&faults, Tool::Fuzz(build))?, &run);
        }
        Ok(())
    }

    fn compare(&self, kind: &str, faults: &[Fault], fuzzed: &[Vec<f64>], run: &[Vec<f64>]) {
        let found = |seconds: &Vec<f64>| seconds.iter().filter(|seconds| seconds.is_finite()).count();
        let typical = |seconds: &Vec<f64>| median(seconds.clone()).min(self.seconds as f64);
        table(&[kind, "cargo-fuzz: found", "seconds", "`run`: found", "seconds", "ratio"]);
        let mut ratios = Vec::new();
        for ((fault, fuzzed), run) in faults.iter().zip(fuzzed).zip(run) {
            let cells = |it| format!("{}/{} | {:.1}", found(it), self.seeds, typical(it));
            ratios.push(typical(fuzzed) / typical(run));
            println!("| {} | {} | {} | {:.2} |", fault.name, cells(fuzzed), cells(run), typical(fuzzed) / typical(run));
        }
        let cells = |all: &[Vec<f64>]| {
            let (hunts, seconds) = (all.iter().map(found).sum::<usize>(), median(all.iter().map(typical).collect()));
            format!("{hunts}/{} | {seconds:.1}", faults.len() as u64 * self.seeds)
        };
        println!("| all, and the medians | {} | {} | {:.2} |", cells(fuzzed), cells(run), median(ratios));
    }

    /// The edges that the first fuzzer reaches, and those that the cases of a `run` of the same length reach in its build.
    fn edges(&self, target: &'static str) -> Result<[u64; 2]> {
        let (fault, folder) = (Fault::none(target), tempfile::tempdir()?);
        let (run, corpus) = (folder.path().join("run"), folder.path().join("corpus"));
        let reached = |command: &mut Command| {
            let output = command.output()?;
            let said = String::from_utf8_lossy(&output.stderr);
            ensure!(output.status.success(), "the fuzzer stopped on the lab without faults:\n{said}");
            let last = said.rsplit_once("cov: ").and_then(|(_, rest)| rest.split(' ').next()?.parse().ok());
            last.context("the fuzzer printed no coverage")
        };
        let by_the_fuzzer = reached(&mut self.command(Tool::Fuzz(0), &fault, 1, 0, folder.path())?)?;

        ensure!(self.command(Tool::Run, &fault, 1, 0, &run)?.output()?.status.success(), "the lab has a fault");
        let mut same_cases = campaign(Catalog::default().launcher(&self.engine(Tool::Run, &fault)?)?, 1, 1);
        same_cases.cases = Summary::open(&run)?.engines.values().map(|engine| engine.tally.cases).next();
        std::fs::create_dir(&corpus)?;
        for (number, queries) in prepare(&same_cases)?.chunks(PATTERNS_IN_A_FILE).enumerate() {
            let records = queries.iter().cloned().flat_map(|query| {
                write(&Sample { subject: Subject::new(query.pattern, query.flags), calls: query.calls }, usize::MAX).0
            });
            std::fs::write(corpus.join(number.to_string()), Vec::from_iter(records))?;
        }
        let by_run = reached(self.command(Tool::Fuzz(0), &fault, 1, 0, folder.path())?.arg("-runs=0").arg(&corpus))?;
        Ok([by_the_fuzzer, by_run])
    }
}

pub fn measure(options: &Options) -> Result<()> {
    options.tabulate("cause or regression", options.shallow_faults()?)?;
    options.tabulate("deep fault", options.deep_faults()?)?;
    if "edges".contains(&options.only) {
        table(&["edges reached", "cargo-fuzz", "`run`"]);
        for (api, target) in [("UTF-16", "lab"), ("`&str`", "deep")] {
            let [by_the_fuzzer, by_run] = options.edges(target)?;
            println!("| regress, {api} | {by_the_fuzzer} | {by_run} |");
        }
    }
    Ok(())
}
