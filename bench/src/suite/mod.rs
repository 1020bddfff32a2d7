//! Makes the conformance suite in `corpus/suite`, and measures what it catches.

mod coverage;
mod faults;
mod fill;
mod folder;

use std::path::PathBuf;

use anyhow::Result;
use regexam_harness::fuzz::Artifact;
use regexam_record::{Case, Reader};

use crate::mutants::Half;
use crate::table;
use faults::{Family, Sources};
use folder::Suite;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Keeps each case, adds one for each finding and for each fault of the working half that is not caught, and fills up
    Make {
        /// Files of findings, or of other cases of ours
        findings: Vec<PathBuf>,
        /// A corpus of cargo-fuzz, to fill up from before generated cases
        #[arg(long, value_name = "DIR")]
        fuzz_corpus: Option<PathBuf>,
        #[command(flatten)]
        options: Options,
    },
    /// How many faults of one half it catches
    Measure {
        half: Half,
        #[command(flatten)]
        options: Options,
    },
}

#[derive(clap::Args)]
pub struct Options {
    #[arg(long, value_name = "DIR", default_value = "corpus/suite")]
    folder: PathBuf,
    #[command(flatten)]
    sources: Sources,
}

pub fn run(command: &Command) -> Result<()> {
    match command {
        Command::Make { findings, fuzz_corpus, options } => make(findings, fuzz_corpus.as_ref(), options),
        Command::Measure { half, options } => measure(*half, options),
    }
}

fn make(findings: &[PathBuf], fuzz_corpus: Option<&PathBuf>, options: &Options) -> Result<()> {
    let mut suite = Suite::read(&options.folder)?;
    let tell = |suite: &Suite, after: &str| println!("{} cases, {} bytes, after {after}", suite.len(), suite.bytes());
    tell(&suite, "reading");
    for path in findings {
        for located in Reader::open(path)? {
            let record = located?.record;
            if !record.fields.has("abilities") {
                suite.add(&record.case);
            }
        }
    }
    tell(&suite, "the findings");
    for mut family in options.sources.families(Half::Working)? {
        add_for_each_fault(&mut suite, &mut family)?;
        tell(&suite, family.name);
    }
    let artifacts = fuzz_corpus.map(|folder| Artifact::all_at(folder)).transpose()?.unwrap_or_default();
    fill::fill_up(&mut suite, &artifacts.into_iter().flat_map(|artifact| artifact.samples).collect::<Vec<_>>());
    tell(&suite, "filling up");
    suite.write(&options.folder)
}

fn add_for_each_fault(suite: &mut Suite, family: &mut Family) -> Result<()> {
    for fault in family.faults.clone() {
        if family.is_caught(&fault, suite)? {
            continue;
        }
        let found: Vec<Case> = family.hunt(&fault)?;
        let mut is_caught = false;
        for case in &found {
            is_caught = is_caught || (suite.add(case) && family.is_caught(&fault, suite)?);
        }
        if !is_caught {
            println!("No case for {}: {}", fault.name, if found.is_empty() { "not found" } else { "none is portable" });
        }
    }
    Ok(())
}

fn measure(half: Half, options: &Options) -> Result<()> {
    let (suite, mut missed) = (Suite::read(&options.folder)?, Vec::new());
    table(&["faults", "caught", "of"]);
    for mut family in options.sources.families(half)? {
        let before = missed.len();
        for fault in family.faults.clone() {
            if !family.is_caught(&fault, &suite)? {
                missed.push(fault.name);
            }
        }
        println!("| {} | {} | {} |", family.name, family.faults.len() - (missed.len() - before), family.faults.len());
    }
    // Whoever tunes the choice of cases must not learn which of the unseen half were missed.
    if half == Half::Working {
        missed.iter().for_each(|name| println!("- missed: {name}"));
    }
    Ok(())
}
