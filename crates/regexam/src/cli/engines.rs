//! `engines`: what is available here.

use anyhow::Result;
use regexam_engines::{Capabilities, EngineError, Interrupt};
use regexam_harness::Conclusion;
use regexam_oracle::EngineInfo;
use regexam_report::terminal::{FAINT, table};

use super::output::Output;
use super::{Cli, arguments};

/// The version of the engine's first table, then each table that has another.
fn unicode(has: Capabilities) -> String {
    let Some((_, main)) = has.unicode_versions().next() else { return "none".into() };
    let others = has.unicode_versions().filter(|&(_, version)| version != main);
    format!("{main}{}", others.map(|(table, version)| format!(", {table} {version}")).collect::<String>())
}

fn row(engine: &EngineInfo) -> Vec<String> {
    let has = engine.capabilities;
    let lacks = if has.missing.is_empty() { "nothing".into() } else { has.missing.to_string() };
    let lacks = match has.only.words().join(" ") {
        only if only.is_empty() => lacks,
        only if has.missing.is_empty() => format!("all but `{only}`"),
        only => format!("all but `{only}`; {lacks}"),
    };
    vec![engine.name.clone(), engine.version.clone(), unicode(has), lacks]
}

fn extensions(engine: &EngineInfo) -> Option<String> {
    let names: Vec<&str> = engine.capabilities.extensions.iter().map(|extension| extension.name()).collect();
    (!names.is_empty()).then(|| format!("Extensions of {}: {}.", engine.name, names.join(", ")))
}

pub(super) fn engines(cli: &Cli, arguments: &arguments::Engines, out: &mut Output) -> Result<Conclusion> {
    let listing_all = arguments.engines.is_empty();
    let specs = if listing_all { cli.catalog.names().map(String::from).collect() } else { arguments.engines.clone() };
    let mut rows = vec![["engine", "version", "Unicode", "lacks"].map(String::from).into()];
    let (mut absent, mut extended, mut restarting) = (Vec::new(), Vec::new(), Vec::new());
    for target in arguments.targets_for(cli, &specs)? {
        match target.start(&Interrupt::default()) {
            Ok(oracle) => {
                let engine = oracle.engine();
                rows.push(row(engine));
                extended.extend(extensions(engine));
                if engine.starts_for_each_batch {
                    restarting.push(engine.name.clone());
                }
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
    Ok(Conclusion::Passed)
}
