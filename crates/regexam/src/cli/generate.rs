//! `generate`: fresh cases with their answers, for an engine that regexam does not run.

use std::collections::HashSet;
use std::io::{BufWriter, Write};
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use regexam_harness::Conclusion;
use regexam_harness::campaign::{Campaign, Stream, Supply};
use regexam_record::{Call, Case, Restrictions};
use regexam_report::plural;
use regexam_report::suite::Entry;
use regexam_syntax::{Feature, Features};

use super::arguments;
use super::output::{self, Output};

const DEFAULT_CASES: u64 = 10_000;
/// After so many cases in a row that are not new, the options are taken to allow no more.
const MOST_IN_VAIN: u64 = 100_000;

pub(super) fn generate(arguments: &arguments::Generate, out: &mut Output) -> Result<Conclusion> {
    let mut campaign = Campaign::new(Vec::new());
    arguments.supply.apply(&mut campaign)?;
    refuse_a_contradiction(&arguments.only.unwrap_or_default(), campaign.config.without)?;
    let is_endless = matches!(campaign.supply, Supply::Random) && campaign.time.is_none();
    let in_all = campaign.cases.take().or(is_endless.then_some(DEFAULT_CASES));
    let wanted = in_all.map(|cases| campaign.shard.share_of(cases));
    let written = match &arguments.out {
        None => write(&campaign, arguments, wanted, &mut |line| {
            out.raw(line);
            Ok(out.is_open())
        })?,
        Some(path) => {
            let failed = || format!("cannot write {}", path.display());
            let mut file = BufWriter::new(std::fs::File::create(path).with_context(failed)?);
            let mut to_file = |line: &str| file.write_all(line.as_bytes()).map(|()| true).with_context(failed);
            let written = write(&campaign, arguments, wanted, &mut to_file)?;
            file.flush().with_context(failed)?;
            written
        }
    };
    output::say(format_args!("Wrote {}, with seed {}.", plural(written, "case"), campaign.seed));
    Ok(Conclusion::Passed)
}

fn refuse_a_contradiction(only: &Restrictions, without: Features) -> Result<()> {
    let mut plainest = Case::new("", only.flag_letters().unwrap_or_default(), Call::exec(""));
    only.fit_call(&mut plainest.call);
    let mut in_every_case = plainest.features(&plainest.subject());
    if only.flags.is_none() {
        in_every_case = in_every_case - Features::of(&[Feature::LegacyMode]);
    }
    match (in_every_case & without).iter().next() {
        Some(feature) => bail!("every case that --only allows has `{}`, which --without leaves out", feature.name()),
        None => Ok(()),
    }
}

/// Gives `take` a line for each case, for as long as it says to go on. Returns how many there were.
fn write(
    campaign: &Campaign,
    arguments: &arguments::Generate,
    wanted: Option<u64>,
    take: &mut dyn FnMut(&str) -> Result<bool>,
) -> Result<u64> {
    let (began, only) = (Instant::now(), arguments.only.unwrap_or_default());
    let (mut ids, mut in_vain) = (HashSet::new(), 0);
    // The generator keeps `--without` only for valid patterns.
    let is_left_out = |entry: &Entry| arguments.supply.without.iter().any(|it| entry.needs.contains(&it.name()));
    for sample in Stream::without_an_engine(campaign, only) {
        for mut call in sample.calls {
            if wanted == Some(ids.len() as u64) || campaign.time.is_some_and(|time| began.elapsed() > time) {
                return Ok(ids.len() as u64);
            }
            call.two_byte = false;
            let case = Case::new(sample.subject.pattern.clone(), sample.subject.flags.clone(), call);
            match Entry::of(&case, &only).filter(|entry| !is_left_out(entry) && ids.insert(entry.id.clone())) {
                Some(entry) if !take(&format!("{}\n", entry.fields))? => return Ok(ids.len() as u64),
                Some(_) => in_vain = 0,
                None => in_vain += 1,
            }
            ensure!(in_vain < MOST_IN_VAIN, "these options allow only {}", plural(ids.len() as u64, "case"));
        }
    }
    Ok(ids.len() as u64)
}
