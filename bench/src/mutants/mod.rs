//! How many mechanical mutants of regress `regexam run --against` catches, beside regress's own tests.

mod own_tests;
mod plant;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::driver::{Driver, DriverOptions, Request};
use crate::truth::stdio;
use crate::{median, table};
use own_tests::Suite;
pub use plant::plant;

/// The variable that holds the numbers of the mutants to switch on, with commas between them.
pub const SWITCH: &str = "REGRESS_MUTANT";
/// The file that names the planted mutants, in the order of their numbers.
pub const LIST: &str = "mutants.txt";
const SURVIVORS: &str = include_str!("../../mutants/survivors.jsonl");

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Half {
    /// The odd numbers, on which regexam is tuned
    Working,
    /// The even numbers, which give the figure
    Unseen,
}

impl Half {
    /// Whether it has the fault with this number, counting from 1.
    pub fn has(self, number: usize) -> bool {
        (number % 2 == 1) == (self == Self::Working)
    }
}

#[derive(clap::Args)]
pub struct Options {
    half: Half,
    /// The copy of regress that `plant-mutants` made
    #[arg(long, value_name = "DIR", default_value = "target/mutants/regress")]
    folder: PathBuf,
    /// A regexam that is built on that copy
    #[arg(long, value_name = "PROGRAM", default_value = "target/mutants/regexam")]
    engine: String,
    #[command(flatten)]
    driver: DriverOptions,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The most cases for each mutant
    #[arg(long, default_value_t = 2_000_000)]
    cases: u64,
    /// Only the mutants of these numbers
    #[arg(long, value_delimiter = ',')]
    only: Vec<usize>,
    /// Do not run those that were judged to change no answer
    #[arg(long)]
    skip_judged: bool,
    /// Do not run regress's own tests
    #[arg(long)]
    no_suite: bool,
}

/// Why no run can catch a mutant.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Excuse {
    /// It changes no answer.
    Equivalent,
    /// No search of UTF-16 text runs its code.
    Unreachable,
}

#[derive(Deserialize)]
struct Survivor {
    mutant: String,
    verdict: Excuse,
}

struct Fate {
    /// The cases that were run until it was caught.
    caught_after: Option<u64>,
    excuse: Option<Excuse>,
    fails_suite: bool,
}

fn excuses() -> Result<BTreeMap<String, Excuse>> {
    let read = |line| serde_json::from_str(line).map(|Survivor { mutant, verdict }| (mutant, verdict));
    Ok(SURVIVORS.lines().map(read).collect::<Result<_, _>>()?)
}

/// The `--engine` argument for the mutant of this number, or for 0, the original. `program` is a regexam built on them.
pub fn engine(program: &str, number: usize) -> Result<String> {
    stdio(["env", &format!("{SWITCH}={number}"), program, "serve", "--engine", "regress"])
}

/// The numbers and names of the mutants in `folder` that were not judged to change no answer.
pub fn live(folder: &Path, half: Half) -> Result<Vec<(usize, String)>> {
    let names = std::fs::read_to_string(folder.join(LIST)).context("run `plant-mutants` first")?;
    let excuses = excuses()?;
    let all = (1..).zip(names.lines().map(String::from));
    Ok(all.filter(|(number, name)| half.has(*number) && !excuses.contains_key(name)).collect())
}

pub fn measure(options: &Options) -> Result<()> {
    let names = std::fs::read_to_string(options.folder.join(LIST)).context("run `plant-mutants` first")?;
    let (driver, excuses) = (Driver::new(&options.driver)?, excuses()?);
    let suite = (!options.no_suite).then(|| Suite::build(&options.folder)).transpose()?;
    let engine = |number| engine(&options.engine, number);
    let is_meant = |&(number, _): &(usize, &str)| {
        options.half.has(number) && (options.only.is_empty() || options.only.contains(&number))
    };
    let original = engine(0)?;
    let control = Request { against: Some(&original), ..Request::new(&original, options.seed, options.cases) };
    ensure!(driver.first_regression(control)?.is_none(), "the run fails without a mutant");
    table(&["mutant", "number", "caught within", "on", "judged", "regress's tests"]);
    let mut fates = Vec::new();
    for (number, name) in (1..).zip(names.lines()).filter(is_meant) {
        let (excuse, mut raised) = (excuses.get(name).copied(), None);
        if excuse.is_none() || !options.skip_judged {
            let mutant = engine(number)?;
            let request = Request::new(&mutant, options.seed, options.cases);
            raised = driver.first_regression(Request { against: Some(&original), fail_fast: true, ..request })?;
        }
        let caught_after = raised.as_ref().map(|raised| raised.within);
        let fails_suite = suite.as_ref().map(|suite| suite.catches(number)).transpose()?;
        println!(
            "| {} | {number} | {} | {:.80} | {} | {} |",
            name.replace('|', "\\|"),
            caught_after.map_or("**survives**".into(), |cases| cases.to_string()),
            raised.map(|raised| raised.what.replace('|', "\\|")).unwrap_or_default(),
            excuse.map(|excuse| format!("{excuse:?}")).unwrap_or_default(),
            fails_suite.map_or("", |fails| if fails { "fail" } else { "pass" })
        );
        fates.push(Fate { caught_after, excuse, fails_suite: fails_suite == Some(true) });
    }
    sum_up(&fates, suite.is_some());
    Ok(())
}

/// A surviving mutant counts as missed unless it has an excuse. A caught mutant counts as caught even if it has one.
fn sum_up(fates: &[Fate], with_suite: bool) {
    let (live, excused): (Vec<_>, Vec<_>) =
        fates.iter().partition(|fate| fate.caught_after.is_some() || fate.excuse.is_none());
    let judged = |excuse| excused.iter().filter(|fate| fate.excuse == Some(excuse)).count();
    let share = |count: usize| format!("{count} ({:.1}%)", 100.0 * count as f64 / live.len() as f64);
    let cases: Vec<u64> = live.iter().filter_map(|fate| fate.caught_after).collect();
    table(&["mutants", "equivalent", "unreachable", "the rest", "caught", "cases, median", "by regress's tests"]);
    println!(
        "| {} | {} | {} | {} | {} | {} | {} |",
        fates.len(),
        judged(Excuse::Equivalent),
        judged(Excuse::Unreachable),
        live.len(),
        share(cases.len()),
        if cases.is_empty() { String::new() } else { median(cases).to_string() },
        if with_suite { share(live.iter().filter(|fate| fate.fails_suite).count()) } else { String::new() }
    );
}
