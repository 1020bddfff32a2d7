//! `engines`: what is available here.

use anyhow::Result;
use regexam_engines::{EngineError, Interrupt, UnicodeVersion};
use regexam_harness::Examiner;
use regexam_report::terminal::{FAINT, table};

use super::output::Output;
use super::{Cli, Exit, arguments};

fn row(examiner: &Examiner) -> Vec<String> {
    let has = examiner.capabilities();
    let version = |version: Option<UnicodeVersion>| version.map_or("none".into(), |version| version.to_string());
    let unicode = match (has.properties, has.case_folding) {
        (properties, folding) if properties == folding => version(properties),
        (properties, folding) => format!("{}, folding {}", version(properties), version(folding)),
    };
    let lacks = if has.missing.is_empty() { "nothing".into() } else { has.missing.to_string() };
    vec![examiner.name().into(), examiner.version().into(), unicode, lacks]
}

pub(super) fn engines(cli: &Cli, arguments: &arguments::Engines, out: &mut Output) -> Result<Exit> {
    let listing_all = arguments.engines.is_empty();
    let specs = if listing_all { cli.catalog.names().map(String::from).collect() } else { arguments.engines.clone() };
    let mut rows = vec![["engine", "version", "Unicode", "lacks"].map(String::from).into()];
    let mut absent = Vec::new();
    for target in arguments.targets_for(cli, &specs)? {
        match target.start(&Interrupt::default()) {
            Ok(examiner) => rows.push(row(&examiner)),
            Err(EngineError::CannotStart { name, cause, .. }) if listing_all => {
                absent.push(format!("{name}: {}", cause.lines().next().unwrap_or_default()))
            }
            Err(error) => return Err(error.into()),
        }
    }
    out.styled(&table(&rows, 4));
    let probed: Vec<&str> = regexam_engines::Capabilities::probed().map(|feature| feature.name()).collect();
    out.line(format_args!("\n{FAINT}Probed: {}, and each method.{FAINT:#}", probed.join(", ")));
    absent.iter().for_each(|why| out.line(format_args!("{FAINT}Not available: {why}.{FAINT:#}")));
    Ok(Exit::Clean)
}
