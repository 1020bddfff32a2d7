//! An internal part of regexam, with no stable API: use the `regexam` crate instead.
//!
//! regexam's measurements. Each prints the table that `docs/benchmarks.md` holds.

mod against;
mod around;
mod commands;
mod detection;
mod driver;
mod equivalence;
mod fuzz;
mod lab;
mod mutants;
mod neighbours;
mod planted;
mod reach;
mod releases;
mod stalls;
mod suite;
mod throughput;
mod together;
mod triage;
mod truth;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Parser;
use regexam_engines::{Catalog, Embedded, Launcher, Limits, WORKER_COMMAND};
use regexam_harness::campaign::Campaign;
use regexam_oracle::Target;

use crate::planted::{FAULTS, Overlay, Planted};

#[derive(Parser)]
enum Bench {
    /// Each engine alone, a campaign on it, and each stage of one
    Throughput {
        /// The engines
        #[arg(default_values = ["boa", "node"])]
        engines: Vec<String>,
        /// How often each is measured
        #[arg(long, default_value_t = 3)]
        rounds: usize,
        /// The cases of one round
        #[arg(long, default_value_t = 2_000_000)]
        cases: u64,
    },
    /// The cases that a default run checks, for each of several builds of regexam
    Builds {
        /// The binaries
        #[arg(required = true)]
        binaries: Vec<PathBuf>,
        /// The engines
        #[arg(long, default_values = ["boa", "node"])]
        engine: Vec<String>,
    },
    /// The longest that a run's count stands still, and how far it goes past its time
    Stalls {
        /// The engines
        #[arg(default_values = ["boa", "node", "bun", "qjs", "mujs"])]
        engines: Vec<String>,
    },
    /// How long `exec` and `check` take, and the memory of `check`
    Commands,
    /// The memory of a long run, without its engines
    Memory {
        /// How long
        #[arg(default_value_t = 20)]
        minutes: u64,
        /// Further arguments for `regexam run`
        #[arg(last = true)]
        run: Vec<String>,
    },
    /// How soon each planted fault is found, beside the uniform grammar
    Planted {
        /// Only the faults whose names hold this
        #[arg(default_value = "")]
        only: String,
        /// Leave out the baseline
        #[arg(long)]
        no_baseline: bool,
    },
    /// Whether a million cases find each fault of a fast path or a transpiler
    Reach {
        half: mutants::Half,
        #[arg(long, default_value_t = 3)]
        seeds: u64,
    },
    /// How many of the reported faults that an old release has are found again
    Releases {
        /// The reported faults, as records
        reported: PathBuf,
        /// The old releases, as engines
        #[arg(required = true)]
        engines: Vec<String>,
        /// The most seconds for each
        #[arg(long, default_value_t = 600)]
        seconds: u64,
    },
    /// How well findings stand for causes, on engines whose causes are known
    Triage(triage::Options),
    /// How many of the faults that are found alone also lead a finding among many others
    Together(together::Options),
    /// Whether `run --against` raises regressions and nothing else, and how fast
    Against(against::Options),
    /// The processor time to each fault of the labs, for cargo-fuzz and for `run`
    Fuzz(fuzz::Options),
    /// How many of its neighbours a pattern's inputs tell it from
    Neighbours,
    /// Copies regress, with mutants from `cargo-mutants` that a variable switches on
    PlantMutants {
        /// The crate
        original: PathBuf,
        /// Where the copy goes
        #[arg(default_value = "target/mutants/regress")]
        folder: PathBuf,
        /// The crate's folder of source files
        #[arg(long, default_value = "src")]
        sources: String,
        #[arg(long, default_value_t = 300)]
        count: usize,
    },
    /// How many of those mutants `run --against` catches
    Mutants(mutants::Options),
    /// How soon the faults that are planted around Node's matcher are found, and what looking for them costs
    Around(around::Options),
    /// Makes the conformance suite, or measures what it catches
    #[command(subcommand)]
    Suite(suite::Command),
    /// How many real rewrites `equiv` decides, and how fast
    Equivalence(equivalence::Options),
    /// Whether the bounded search contradicts the decision on any generated pair
    Agreement {
        #[arg(default_value_t = 1_000_000)]
        pairs: usize,
        #[arg(long, default_value_t = 2)]
        seed: u64,
    },
    /// Speaks the protocol for the engine with planted faults
    #[command(hide = true)]
    ServePlanted {
        /// The names of the faults
        faults: Vec<String>,
        /// A program that speaks the protocol, and answers wherever those faults do not show
        #[arg(long, value_name = "PROGRAM")]
        on: Option<String>,
    },
}

fn campaign(launcher: Launcher, seed: u64, jobs: usize) -> Campaign {
    let mut campaign = Campaign::new(vec![Target::engine(launcher, Limits::default())]);
    (campaign.seed, campaign.jobs) = (seed, NonZeroUsize::new(jobs).unwrap_or(NonZeroUsize::MIN));
    campaign
}

/// The `regexam` beside this program.
fn regexam_binary() -> Result<PathBuf> {
    Ok(std::env::current_exe()?.with_file_name("regexam"))
}

fn median<T: Copy + PartialOrd>(mut values: Vec<T>) -> T {
    values.sort_by(|a, b| a.partial_cmp(b).expect("no measurement is NaN"));
    values[values.len() / 2]
}

/// Prints the head of a Markdown table, whose first column names the row.
fn table(columns: &[&str]) {
    println!("\n| {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len() - 1));
}

fn serve_planted(names: &[String], base: Option<String>) -> Result<()> {
    let all = || FAULTS.iter().chain(planted::reach::WORKING).chain(planted::reach::UNSEEN);
    let find = |name| all().find(|fault| fault.name == name).with_context(|| format!("no fault is `{name}`"));
    let faults = names.iter().map(find).collect::<Result<Vec<_>>>()?;
    let engine = match base {
        Some(base) => Embedded::new("planted", move || Overlay::start(&faults, &base)),
        None => Embedded::new("planted", move || Planted::new(faults.clone())),
    };
    Ok(regexam_engines::serve(engine.instantiate(), Limits::default().memory)?)
}

fn main() -> Result<()> {
    if let [_, command, name, memory] = &std::env::args().collect::<Vec<_>>()[..]
        && command == WORKER_COMMAND
    {
        let engine = Catalog::default().embedded(name).context("no such engine")?.instantiate();
        return Ok(regexam_engines::serve(engine, memory.parse()?)?);
    }
    match Bench::parse() {
        Bench::Throughput { engines, rounds, cases } => throughput::measure(&engines, rounds, cases),
        Bench::Builds { binaries, engine } => commands::compare_builds(&binaries, &engine),
        Bench::Stalls { engines } => stalls::measure(&engines),
        Bench::Commands => commands::measure(),
        Bench::Memory { minutes, run } => commands::memory(minutes, &run),
        Bench::Planted { only, no_baseline } => detection::measure(&only, !no_baseline),
        Bench::Reach { half, seeds } => reach::measure(half, seeds),
        Bench::Releases { reported, engines, seconds } => releases::measure(&reported, &engines, seconds),
        Bench::Triage(options) => triage::measure(&options),
        Bench::Together(options) => together::measure(&options),
        Bench::Against(options) => against::measure(&options),
        Bench::Fuzz(options) => fuzz::measure(&options),
        Bench::Neighbours => {
            neighbours::measure();
            Ok(())
        }
        Bench::PlantMutants { original, folder, sources, count } => mutants::plant(&original, &sources, &folder, count),
        Bench::Mutants(options) => mutants::measure(&options),
        Bench::Around(options) => around::measure(&options),
        Bench::Suite(command) => suite::run(&command),
        Bench::Equivalence(options) => equivalence::measure(&options),
        Bench::Agreement { pairs, seed } => equivalence::agreement(seed, pairs),
        Bench::ServePlanted { faults, on } => serve_planted(&faults, on),
    }
}
