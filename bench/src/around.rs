//! The faults of `node-faults.cjs`: how soon a default run finds each, and whether its reproducer tells the faulty Node
//! from the plain one. Also what the extensions cost a run.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::driver::Run;
use crate::{median, regexam_binary, table};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/node-faults.cjs");
/// The features that leave a run with only plain calls.
const EXTENDED: &str =
    "repeated-input,replace-all,split-limit,regexp-escape,whole-result,literal,hot-code,earlier-pattern";

#[derive(clap::Args)]
pub struct Options {
    /// Only the faults whose names hold this
    #[arg(default_value = "")]
    only: String,
    /// The seeds
    #[arg(long, value_delimiter = ',', default_values_t = [1, 2, 3])]
    seeds: Vec<u64>,
    /// Instead, the cases a second on these engines, with the extensions and without
    #[arg(long, value_name = "ENGINE", num_args = 1..)]
    cost: Vec<String>,
}

/// `regexam run`, of the binary beside this one.
fn run(engine: &str, seed: u64, out: &Path) -> Result<Command> {
    let mut command = Command::new(regexam_binary()?);
    command.args(["run", "--engine", engine, "--seed", &seed.to_string(), "--out"]).arg(out).stdout(Stdio::null());
    Ok(command)
}

pub fn measure(options: &Options) -> Result<()> {
    if !options.cost.is_empty() {
        return cost(options);
    }
    let names = Command::new("node").arg(SCRIPT).output().context("cannot start node")?.stdout;
    table(&["fault", "findings", "seconds", "smallest case"]);
    for name in String::from_utf8(names)?.lines().filter(|name| name.contains(&options.only)) {
        let found = options.seeds.iter().map(|&seed| find(name, seed)).collect::<Result<Vec<_>>>()?;
        let each = |cell: fn(&Vec<Found>) -> String| found.iter().map(cell).collect::<Vec<_>>().join(", ");
        let soonest = |found: &Vec<Found>| {
            found.iter().map(|it| it.seconds).reduce(f64::min).map_or("-".into(), |it| format!("{it:.1}"))
        };
        let smallest = found.iter().flatten().map(|it| &*it.case).min_by_key(|case| case.len()).unwrap_or_default();
        println!(
            "| {name} | {} | {} | `{}` |",
            each(|found| found.len().to_string()),
            each(soonest),
            smallest.replace('|', "\\|")
        );
    }
    Ok(())
}

/// A finding whose reproducer fails with the fault and passes without it.
struct Found {
    /// When it was announced.
    seconds: f64,
    case: String,
}

fn find(fault: &str, seed: u64) -> Result<Vec<Found>> {
    let folder = TempDir::new()?;
    let (out, scripts) = (folder.path().join("run"), folder.path().join("scripts"));
    let mut command = run(&format!("node=env FAULT={fault} node --require '{SCRIPT}'"), seed, &out)?;
    let is_in_a_tier = fault.ends_with("-only");
    command.args(["--time", "10s"]).args(is_in_a_tier.then_some("--tiers")).stderr(Stdio::piped());
    let (began, mut child) = (Instant::now(), command.spawn()?);
    let lines = BufReader::new(child.stderr.take().context("it is piped")?).lines();
    let said = lines.map(|line| Ok((line?, began.elapsed().as_secs_f64()))).collect::<Result<Vec<_>>>()?;
    ensure!(matches!(child.wait()?.code(), Some(0 | 1)), "the run failed: {said:?}");

    let mut found = Vec::new();
    for finding in Run::read(&out)?.findings {
        let mut export = Command::new(regexam_binary()?);
        export.arg("export").arg(&out).args(["--format", "js", "--id", &finding.id, "--out"]).arg(&scripts);
        let script = String::from_utf8(export.output()?.stdout)?;
        let passes = |options: &[&str]| -> Result<bool> {
            let mut node = Command::new("node");
            node.env("FAULT", fault).args(is_in_a_tier.then_some("--regexp-interpret-all")).args(options);
            Ok(node.arg(script.trim_end()).output()?.status.success())
        };
        if passes(&[])? && !passes(&["--require", SCRIPT])? {
            // A fault changes its id when it gets a smaller case, and is then announced again.
            let announced = said.iter().find(|(line, _)| line.contains(&finding.id));
            let seconds = announced.or(said.last()).map_or(f64::INFINITY, |(_, seconds)| *seconds);
            found.push(Found { seconds, case: finding.case.to_string() });
        }
    }
    Ok(found)
}

/// The two runs go side by side, on one worker each, so that a busy machine slows both alike.
fn cost(options: &Options) -> Result<()> {
    table(&["engine", "cases a second", "without the extensions", "ratios"]);
    for engine in &options.cost {
        let pair = |&seed: &u64| -> Result<[f64; 2]> {
            let folder = TempDir::new()?;
            let start = |name: &str, without: &[&str]| -> Result<_> {
                let out = folder.path().join(name);
                Ok((run(engine, seed, &out)?.args(["--jobs", "1"]).args(without).stderr(Stdio::null()).spawn()?, out))
            };
            let rate = |(mut child, out): (Child, PathBuf)| -> Result<f64> {
                child.wait()?;
                Run::read(&out).map(|run| run.cases as f64 / run.seconds)
            };
            let [with, without] = [start("with", &[])?, start("without", &["--without", EXTENDED])?];
            Ok([rate(with)?, rate(without)?])
        };
        let pairs = options.seeds.iter().map(pair).collect::<Result<Vec<_>>>()?;
        let [with, without] = [0, 1].map(|side| median(pairs.iter().map(|pair| pair[side]).collect()));
        let ratios: Vec<String> = pairs.iter().map(|[with, without]| format!("{:.2}", with / without)).collect();
        println!("| {engine} | {with:.0} | {without:.0} | {} |", ratios.join(", "));
    }
    Ok(())
}
