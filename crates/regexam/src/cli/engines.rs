//! `engines`: what is available here.

use anyhow::Result;
use regexam_engines::{Capabilities, EngineError, Interrupt};
use regexam_harness::Examiner;
use regexam_report::terminal::{FAINT, table};

use super::output::Output;
use super::{Cli, Exit, arguments};

/// The version of the engine's first table, then each table that has another.
fn unicode(has: Capabilities) -> String {
    let versions = [has.properties, has.case_folding, has.uppercase, has.emoji, has.names];
    let Some(main) = versions.into_iter().flatten().next() else { return "none".into() };
    let tables = ["properties", "folding", "uppercase", "emoji", "names"].into_iter().zip(versions);
    let others =
        tables.filter_map(|(table, version)| Some(format!(", {table} {}", version.filter(|&own| own != main)?)));
    format!("{main}{}", others.collect::<String>())
}

fn row(examiner: &Examiner) -> Vec<String> {
    let has = examiner.capabilities();
    let lacks = if has.missing.is_empty() { "nothing".into() } else { has.missing.to_string() };
    vec![examiner.name().into(), examiner.version().into(), unicode(has), lacks]
}

fn extensions(examiner: &Examiner) -> Option<String> {
    let names: Vec<&str> = examiner.capabilities().extensions.iter().map(|extension| extension.name()).collect();
    (!names.is_empty()).then(|| format!("Extensions of {}: {}.", examiner.name(), names.join(", ")))
}

pub(super) fn engines(cli: &Cli, arguments: &arguments::Engines, out: &mut Output) -> Result<Exit> {
    let listing_all = arguments.engines.is_empty();
    let specs = if listing_all { cli.catalog.names().map(String::from).collect() } else { arguments.engines.clone() };
    let mut rows = vec![["engine", "version", "Unicode", "lacks"].map(String::from).into()];
    let (mut absent, mut extended, mut restarting) = (Vec::new(), Vec::new(), Vec::new());
    for target in arguments.targets_for(cli, &specs)? {
        match target.start(&Interrupt::default()) {
            Ok(examiner) => {
                rows.push(row(&examiner));
                extended.extend(extensions(&examiner));
                restarting.extend(examiner.starts_for_each_batch().then(|| examiner.name().to_owned()));
            }
            Err(EngineError::CannotStart { name, cause, .. }) if listing_all => {
                absent.push(format!("{name}: {}", cause.lines().next().unwrap_or_default()))
            }
            Err(error) => return Err(error.into()),
        }
    }
    out.styled(&table(&rows, 4));
    let probed: Vec<&str> = Capabilities::probed().map(|feature| feature.name()).collect();
    out.line(format_args!("\n{FAINT}Probed: {}, and each method.{FAINT:#}", probed.join(", ")));
    extended.iter().for_each(|line| out.line(format_args!("{FAINT}{line}{FAINT:#}")));
    if !restarting.is_empty() {
        let names = restarting.join(", ");
        out.line(format_args!("{FAINT}Cannot read requests, so started again for each batch: {names}.{FAINT:#}"));
    }
    absent.iter().for_each(|why| out.line(format_args!("{FAINT}Not available: {why}.{FAINT:#}")));
    Ok(Exit::Clean)
}
