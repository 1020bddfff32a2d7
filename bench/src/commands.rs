//! The `regexam` binary beside this one, timed and watched from outside.

use std::io::Write;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use regexam_gen::{Choices, Config, Generator};
use regexam_record::{Query, Record};

use crate::{median, regexam_binary};

fn start(arguments: &[&str], output: impl Into<Stdio>) -> Result<Child> {
    Ok(Command::new(regexam_binary()?).args(arguments).stdout(output).stderr(Stdio::null()).spawn()?)
}

/// A figure of `/proc/PID/status`, in MB.
fn megabytes(child: &Child, field: &str) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).ok()?;
    Some(
        status.lines().find_map(|line| line.strip_prefix(field))?.split_whitespace().next()?.parse::<f64>().ok()?
            / 1024.0,
    )
}

/// What a command printed, how long it took, and its peak memory.
pub struct Watched {
    pub output: Vec<u8>,
    pub seconds: f64,
    pub megabytes: f64,
}

/// Runs a `regexam` command and measures it. Any exit code but 0 or 1 is an error.
pub fn watch(arguments: &[&str]) -> Result<Watched> {
    let output = tempfile::NamedTempFile::new()?;
    let (began, mut child, mut peak) = (Instant::now(), start(arguments, output.reopen()?)?, 0.0);
    loop {
        peak = megabytes(&child, "VmHWM:").unwrap_or(peak);
        if let Some(status) = child.try_wait()? {
            ensure!(matches!(status.code(), Some(0 | 1)), "regexam {arguments:?} ended with {status}");
            let seconds = began.elapsed().as_secs_f64();
            return Ok(Watched { output: std::fs::read(output)?, seconds, megabytes: peak });
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

fn records(count: usize) -> Result<tempfile::NamedTempFile> {
    let (config, mut file) = (Config::default(), tempfile::NamedTempFile::new()?);
    let mut generator = Generator::new(&config, Choices::from_seed(1, 0));
    let draw = || {
        let subject = generator.subject();
        Some(Query::on(&subject, generator.calls(&subject)).case(0)).filter(|case| {
            case.pattern.len() < 30
                && case.call.input.len() < 10
                && !subject.features.has(regexam_syntax::Feature::HugeCount)
        })
    };
    let lines: String = std::iter::repeat_with(draw)
        .flatten()
        .take(10_000)
        .map(|case| format!("{}\n", Record::from(case).fields))
        .collect();
    (0..count / 10_000).try_for_each(|_| file.write_all(lines.as_bytes()))?;
    Ok(file)
}

pub fn measure() -> Result<()> {
    let seconds = |arguments: &[&str], times: usize| {
        Ok::<_, anyhow::Error>(median((0..times).map(|_| Ok(watch(arguments)?.seconds)).collect::<Result<_>>()?))
    };
    println!("| command | takes |\n|---|--:|");
    println!(
        "| `exec`, on the reference, the PikeVM and Boa | {:.0} ms |",
        1e3 * seconds(&["exec", r"/(?<a>\p{L}+)-\d/iu", "ab-1"], 11)?
    );
    let check = |count| watch(&["check", "--json", &records(count)?.path().to_string_lossy()]);
    let (few, many) = (check(30_000)?, check(300_000)?);
    println!(
        "| `check`, 300,000 records ÷ 30,000 | {:.1}× the time, {:.2}× the memory ({:.0} MB) |",
        many.seconds / few.seconds,
        many.megabytes / few.megabytes,
        many.megabytes
    );
    Ok(())
}

pub fn memory(minutes: u64, arguments: &[String]) -> Result<()> {
    let (folder, time) = (tempfile::tempdir()?, format!("{minutes}m"));
    let out = ["--out", &*folder.path().to_string_lossy()].map(String::from);
    let arguments = if arguments.iter().any(|argument| argument == "--out") {
        arguments.to_vec()
    } else {
        [arguments, &out].concat()
    };
    let mut child = start(
        &[&["run", "--time", &time][..], &arguments.iter().map(String::as_str).collect::<Vec<_>>()].concat(),
        Stdio::null(),
    )?;
    let (began, mut early_peak, mut peak, mut last) = (Instant::now(), 0.0, 0.0, 0.0);
    while child.try_wait()?.is_none() {
        peak = megabytes(&child, "VmHWM:").unwrap_or(peak);
        if began.elapsed() <= Duration::from_secs(120) {
            early_peak = peak;
        }
        if began.elapsed() < Duration::from_secs(60 * minutes) {
            last = megabytes(&child, "VmRSS:").unwrap_or(last);
        }
        std::thread::sleep(Duration::from_millis(500));
    }
    println!("| peak at 2 minutes | resident at {minutes} minutes | peak at the end |\n|--:|--:|--:|");
    println!(
        "| {early_peak:.0} MB | {last:.0} MB ({:.2}×) | {peak:.0} MB ({:.2}×) |",
        last / early_peak,
        peak / early_peak
    );
    Ok(())
}

/// A run of 30 seconds on each engine by each build, one after the other. They keep their built-in known faults.
pub fn compare_builds(binaries: &[std::path::PathBuf], engines: &[String]) -> Result<()> {
    crate::table(&["engine", "build", "cases", "findings"]);
    for engine in engines {
        for binary in binaries {
            let folder = tempfile::tempdir()?;
            Command::new(binary)
                .args(["run", "--seed", "1", "--engine", engine, "--out"])
                .arg(folder.path())
                .output()?;
            let (run, _) = regexam_harness::Run::open(folder.path())?;
            let cases: u64 = run.summary.engines.values().map(|engine| engine.tally.cases).sum();
            println!("| {engine} | {} | {cases} | {} |", binary.display(), run.findings.len());
        }
    }
    Ok(())
}
