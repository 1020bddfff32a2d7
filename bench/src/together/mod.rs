//! Whether faults hide each other: sets of 8 to 20 are switched on together, on top of regress's own.

mod alone;
mod set;

use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::{Context, Result};
use regexam_gen::Choices;

use crate::driver::{Driver, DriverOptions, Request};
use crate::lab::Lab;
use crate::mutants::{Half, LIST};
use crate::planted::FAULTS;
use crate::table;
use crate::triage::score::Score;
use crate::truth::Switchable;
use alone::Survey;
use set::{FaultSet, Switch};

const SIZES: RangeInclusive<usize> = 8..=20;
/// Some mutants together hang the engine on most patterns, and such a run would take hours.
const TIME: &str = "100s";

#[derive(clap::Args)]
pub struct Options {
    /// Which half of the planted faults, the regressions and the mutants to draw from
    half: Half,
    /// The copy of the lab that `plant-mutants` made, built
    #[arg(long, value_name = "DIR", default_value = "target/mutants/lab")]
    folder: PathBuf,
    #[command(flatten)]
    driver: DriverOptions,
    /// The numbers of the sets
    #[arg(long, value_delimiter = ',', default_value = "1,2,3,4,5,6")]
    sets: Vec<u64>,
    /// The cases of each run
    #[arg(long, default_value_t = 400_000)]
    cases: u64,
    /// List the findings behind the figures
    #[arg(long, short)]
    verbose: bool,
}

#[derive(Default)]
struct Counts {
    planted: usize,
    /// Those of them whose cases go just as wrong without them, because of the rest of the set.
    masked: usize,
    leading: usize,
    own_leading: usize,
    findings: usize,
    seconds: f64,
}

impl Counts {
    fn add(&mut self, more: &Self) {
        self.planted += more.planted;
        self.masked += more.masked;
        self.leading += more.leading;
        self.own_leading += more.own_leading;
        self.findings += more.findings;
        self.seconds += more.seconds;
    }

    fn print(&self, name: &str, hidden: &[String]) {
        let Self { planted, masked, leading, own_leading, findings, seconds } = self;
        let for_each = *findings as f64 / (leading + own_leading) as f64;
        let hidden = hidden.join("; ").replace('|', "\\|");
        println!(
            "| {name} | {planted} | {masked} | {leading} | {own_leading} | {findings} | {for_each:.2} | {seconds:.0} | {hidden} |"
        );
    }
}

pub fn measure(options: &Options) -> Result<()> {
    let program = options.folder.join("target/release/regress-lab").display().to_string();
    let (driver, lab) = (Driver::new(&options.driver)?, Lab::open(&program)?);
    let mutants = std::fs::read_to_string(options.folder.join(LIST)).context("run `plant-mutants` first")?;
    let pool = pool(options.half, &lab, mutants.lines().count());
    // Each set gets the very cases on which its faults were found alone.
    let seed = if options.half == Half::Working { 1 } else { 2 };
    let mut survey = Survey::open(&options.folder, seed, options.cases)?;

    table(&["set", "planted", "masked", "leading", "regress's own", "findings", "for each", "seconds", "hidden"]);
    let mut total = Counts::default();
    for &number in &options.sets {
        let planted = draw(number, pool.clone(), |switch| {
            Ok(!survey.witnesses(&driver, &FaultSet::alone(&program, switch))?.is_empty())
        })?;
        let set = FaultSet::with_the_labs_own(&program, &lab, &planted);
        let engine = set.engine()?;
        let run = driver.run(Request { time: Some(TIME), ..Request::new(&engine, seed, options.cases) })?;
        let score = Score::of(&run, &set)?;

        let (mut counts, mut hidden) = (Counts { planted: planted.len(), ..Counts::default() }, Vec::new());
        for switch in &planted {
            if !score.not_shown.contains(&switch.to_string()) {
                counts.leading += 1;
            } else if set.masks(switch, survey.witnesses(&driver, &FaultSet::alone(&program, switch))?)? {
                counts.masked += 1;
            } else {
                hidden.push(switch.to_string());
            }
        }
        counts.own_leading = score.attribution.shown.len() - counts.leading;
        (counts.findings, counts.seconds) = (run.findings.len(), run.seconds);
        let is_whole = run.cases >= options.cases;
        counts.print(&if is_whole { number.to_string() } else { format!("{number}, out of time") }, &hidden);
        if options.verbose {
            score.print_details();
        }
        if is_whole {
            total.add(&counts);
        }
    }
    total.print("all that ended", &[]);
    Ok(())
}

/// Every second fault of each origin.
fn pool(half: Half, lab: &Lab, mutants: usize) -> Vec<Switch> {
    let planted = FAULTS.iter().map(|fault| Switch::Planted(fault.name));
    let regressions = lab.breaks.iter().cloned().map(Switch::Regression);
    let numbered = (1..).zip(planted).chain((1..).zip(regressions)).chain((1..).zip((1..=mutants).map(Switch::Mutant)));
    numbered.filter(|&(number, _)| half.has(number)).map(|(_, switch)| switch).collect()
}

/// Set `number`: faults of `pool` at random, among those that are found alone.
fn draw(number: u64, mut pool: Vec<Switch>, mut is_found: impl FnMut(&Switch) -> Result<bool>) -> Result<Vec<Switch>> {
    let mut choices = Choices::from_seed(number, 0);
    let (size, mut drawn) = (SIZES.start() + choices.below(SIZES.count()), Vec::new());
    while drawn.len() < size && !pool.is_empty() {
        let switch = pool.swap_remove(choices.below(pool.len()));
        if is_found(&switch)? {
            drawn.push(switch);
        }
    }
    Ok(drawn)
}
