//! How much `equiv` decides and how fast, and whether the search ever contradicts the decision.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};
use regexam_equiv::crosscheck::Agreement;
use regexam_gen::Choices;
use serde::Deserialize;

use crate::commands::{Watched, watch};
use crate::{median, regexam_binary, table};

const REWRITERS: [&str; 2] = ["regexp-tree", "eslint-plugin-regexp"];

/// Pairs that are made to be expensive: long witnesses, huge counts, and states that double with each letter.
const HARD: [[&str; 2]; 7] = [
    [r"/^[a-z]{1,63}(?:\.[a-z]{1,63}){0,126}$/", r"/^[a-z]{1,63}(?:\.[a-z]{1,63}){0,125}$/"],
    [r#"/^(?:[^"\\]|\\.){0,4096}$/"#, r#"/^(?:[^"\\]|\\.)*$/"#],
    ["/a{0,4000000000}/", "/a*/"],
    ["/(?:a?){100000}/", "/a{0,100000}/"],
    ["/[ab]*a[ab]{40}c[ab]{40}a[ab]*$/", "/(?:a|b)*a(?:a|b){40}c(?:a|b){40}a(?:a|b)*$/"],
    [r"/(?:(\w+)|(\d)|(-+)|(\s))*(.{1,40})(?<=(.+))/", r"/(?:(\w\w*)|(\d)|(--*)|(\s))*(..{0,39})(?<=(.+))/"],
    [r"/\p{RGI_Emoji}+/v", r"/\p{RGI_Emoji}\p{RGI_Emoji}*/v"],
];

#[derive(clap::Args)]
pub struct Options {
    /// Regexes from real programs, one /literal/ on each line
    regexes: PathBuf,
    /// How many rewrites to take from each rewriter, at random
    #[arg(long, default_value_t = 100)]
    each: usize,
}

/// What `equiv --json` and `audit --json` print.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Said {
    a: String,
    b: Option<String>,
    verdict: String,
    covers: String,
    reason: String,
}

fn rewrites(options: &Options, rewriter: &str) -> Result<Vec<[String; 2]>> {
    let mut audit = Command::new(regexam_binary()?);
    let output = audit.args(["audit", "--json", "--rewriter", rewriter, "--regexes"]).arg(&options.regexes).output()?;
    // A lone surrogate cannot be passed as an argument, and cannot be read into a string.
    let said = output.stdout.split(|&byte| byte == b'\n').filter_map(|line| serde_json::from_slice::<Said>(line).ok());
    let mut pairs: Vec<_> = said.filter(|it| it.verdict != "invalid").filter_map(|it| Some([it.a, it.b?])).collect();
    ensure!(pairs.len() >= options.each, "{} rewrites by {rewriter}: {}", pairs.len(), output.stderr.escape_ascii());
    let mut choices = Choices::from_seed(1, 0);
    Ok((0..options.each).map(|_| pairs.swap_remove(choices.below(pairs.len()))).collect())
}

pub fn measure(options: &Options) -> Result<()> {
    let real = REWRITERS.iter().map(|rewriter| rewrites(options, rewriter)).collect::<Result<Vec<_>>>()?.concat();
    let hard = HARD.map(|pair| pair.map(String::from));
    table(&[
        "pairs",
        "equivalent",
        "in part",
        "different",
        "backreference",
        "other unknown",
        "median",
        "worst",
        "memory",
    ]);
    for (name, pairs) in [("real", &real[..]), ("hard", &hard)] {
        row(&format!("{} {name}, in any context", pairs.len()), pairs, "--direction=both")?;
        row(&format!("{} {name}, `--observational`", pairs.len()), pairs, "--observational")?;
    }
    Ok(())
}

fn row(name: &str, pairs: &[[String; 2]], scope: &str) -> Result<()> {
    let (mut counts, mut seconds, mut peak) = (BTreeMap::<&str, usize>::new(), Vec::new(), 0.0f64);
    for [a, b] in pairs {
        let Watched { output, seconds: took, megabytes } = watch(&["equiv", "--json", scope, a, b])?;
        let said: Said = serde_json::from_slice(&output)?;
        let column = match (&*said.verdict, &*said.covers, &*said.reason) {
            ("equivalent", "contexts" | "methods", _) => "equivalent",
            ("equivalent", ..) => "in part",
            ("different", ..) => "different",
            (.., "backreference") => "backreference",
            _ => "other",
        };
        *counts.entry(column).or_default() += 1;
        seconds.push(took);
        peak = peak.max(megabytes);
    }
    let columns = ["equivalent", "in part", "different", "backreference", "other"];
    let counts = columns.map(|column| counts.get(column).unwrap_or(&0).to_string()).join(" | ");
    let worst = seconds.iter().copied().fold(0.0, f64::max);
    println!("| {name} | {counts} | {:.0} ms | {worst:.1} s | {peak:.0} MB |", 1e3 * median(seconds));
    Ok(())
}

pub fn agreement(seed: u64, pairs: usize) -> Result<()> {
    let mut agreement = Agreement::default();
    agreement.check_generated(seed, pairs);
    let Agreement { equivalent, different, missed_by_search, unknown, unconfirmed, disagreements } = agreement;
    table(&[
        "pairs",
        "equivalent",
        "different",
        "of those, missed by the search",
        "unknown",
        "of those, unconfirmed",
        "disagreements",
    ]);
    println!(
        "| {pairs} | {equivalent} | {different} | {missed_by_search} | {unknown} | {unconfirmed} | {} |",
        disagreements.len()
    );
    ensure!(disagreements.is_empty(), "{}", disagreements.join("\n"));
    Ok(())
}
