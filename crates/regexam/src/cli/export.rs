//! `export`: findings as reproducers, tests or bug reports.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;
use std::time::SystemTime;

use anyhow::{Context, Result, bail, ensure};
use regexam_harness::{Conclusion, Finding, read_findings, write_atomically};
use regexam_report::export::{Copyright, Format, RustEngine};

use super::arguments::{self, ExportFormat};
use super::output::{self, Output};

pub(super) fn export(arguments: &arguments::Export, out: &mut Output) -> Result<Conclusion> {
    let format = format(arguments)?;
    let (mut findings, errors) = read_findings(&regexam_harness::findings_file(&arguments.file));
    let exit = errors.into_iter().map(output::error).max().unwrap_or(Conclusion::Passed);
    findings.retain(|finding| arguments.id.as_ref().is_none_or(|id| *id == finding.id));
    match &arguments.id {
        Some(id) if findings.is_empty() => bail!("{} has no finding with the id {id}", arguments.file.display()),
        None if findings.is_empty() => output::say("There are no findings to export."),
        _ => {}
    }
    let (findings, unfit): (Vec<_>, Vec<_>) = findings.into_iter().partition(|finding| format.fits(finding));
    match &arguments.out {
        _ if findings.is_empty() => {}
        None => out.raw(&format.render(&findings)),
        Some(folder) => write_each(&findings, &format, folder, out)?,
    }
    Ok(exit.max(refuse(&unfit)))
}

fn format(arguments: &arguments::Export) -> Result<Format> {
    let asked = arguments.format;
    ensure!(arguments.copyright.is_none() || asked == ExportFormat::Test262, "--copyright is for --format test262");
    ensure!(arguments.rust_engine.is_none() || asked == ExportFormat::Rust, "--for is for --format rust");
    Ok(match asked {
        ExportFormat::Js => Format::JavaScript,
        ExportFormat::Test262 => Format::Test262(Copyright {
            year: humantime::format_rfc3339(SystemTime::now()).to_string()[..4].parse()?,
            holder: arguments.copyright.clone().unwrap_or_else(|| "the regexam authors".into()),
        }),
        ExportFormat::Rust => Format::Rust(arguments.rust_engine.map(|engine| match engine {
            arguments::RustEngine::Regress => RustEngine::Regress,
            arguments::RustEngine::RegressStr => RustEngine::RegressStr,
            arguments::RustEngine::Boa => RustEngine::Boa,
            arguments::RustEngine::Quickjs => RustEngine::QuickJs,
        })),
        ExportFormat::Markdown => Format::Markdown,
    })
}

fn write_each(findings: &[Finding], format: &Format, folder: &Path, out: &mut Output) -> Result<()> {
    std::fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
    let mut taken = HashSet::new();
    for finding in findings {
        let stem: String =
            finding.id.chars().take(100).map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).collect();
        let mut stems = std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}-{number}")));
        let path = folder
            .join(stems.find(|stem| taken.insert(stem.clone())).expect("numbers do not run out"))
            .with_extension(format.extension());
        write_atomically(&path, &format.render(std::slice::from_ref(finding)))?;
        out.line(path.display());
    }
    Ok(())
}

/// An error for each engine whose findings have no Rust test.
fn refuse(findings: &[Finding]) -> Conclusion {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    findings.iter().for_each(|finding| *counts.entry(&finding.engine).or_default() += 1);
    let error = |(engine, count): (&str, usize)| {
        let left_out = if count == 1 { "its finding is".into() } else { format!("its {count} findings are") };
        output::error(format_args!(
            "a Rust test cannot call {engine}, so {left_out} left out. \
             Use --format js, or name an engine to test with --for regress, boa or quickjs"
        ))
    };
    counts.into_iter().map(error).max().unwrap_or(Conclusion::Passed)
}
