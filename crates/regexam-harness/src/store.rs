//! A run's folder. Each file is replaced whole or not at all, so whatever was saved opens.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use regexam_record::{Fields, ReadError};

use crate::{Finding, Status, Summary, known, read_findings};

const FINDINGS: &str = "findings.jsonl";
const SUMMARY: &str = "summary.json";
const UNTRIAGED: &str = "untriaged.jsonl";

/// The result of a campaign, or of several merged.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Run {
    /// Its figures.
    pub summary: Summary,
    /// Its findings, new ones first.
    pub findings: Vec<Finding>,
    /// Wrong answers that no finding explains, and that it ended before reducing.
    pub untriaged: Vec<Fields>,
}

/// A folder that cannot be written or read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StoreError {
    /// It holds an earlier run.
    #[error("{} already holds a run: choose another --out, or remove it", .0.display())]
    Occupied(PathBuf),
    /// A file cannot be written or read.
    #[error("{}: {cause}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// Why.
        cause: String,
    },
}

fn failed(path: &Path, cause: impl ToString) -> StoreError {
    StoreError::File { path: path.into(), cause: cause.to_string() }
}

/// Replaces a file in one step. If that fails, the old one is untouched.
pub fn write_atomically(path: &Path, contents: &str) -> Result<(), StoreError> {
    // A link keeps pointing where it did.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let mut draft = target.clone().into_os_string();
    draft.push(format!(".{}.tmp", std::process::id()));
    let write = || -> io::Result<()> {
        let mut file = File::create(&draft)?;
        file.write_all(contents.as_bytes())?;
        file.sync_data()?;
        fs::metadata(&target).map_or(Ok(()), |old| file.set_permissions(old.permissions()))?;
        fs::rename(&draft, &target)
    };
    write().map_err(|error| {
        _ = fs::remove_file(&draft);
        failed(path, error)
    })
}

/// A folder that one run has claimed.
#[derive(Debug)]
pub struct Store(PathBuf);

impl Store {
    /// Claims `folder`, creating it if need be. One that holds a run is refused.
    pub fn claim(folder: &Path) -> Result<Self, StoreError> {
        fs::create_dir_all(folder).map_err(|error| failed(folder, error))?;
        if folder.join(SUMMARY).exists() {
            return Err(StoreError::Occupied(folder.into()));
        }
        match File::create_new(folder.join(FINDINGS)) {
            Ok(_) => Ok(Self(folder.into())),
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Err(StoreError::Occupied(folder.into())),
            Err(error) => Err(failed(&folder.join(FINDINGS), error)),
        }
    }

    /// The folder.
    pub fn folder(&self) -> &Path {
        &self.0
    }

    /// Saves `run` as it stands.
    pub fn save(&self, run: &Run) -> Result<(), StoreError> {
        let findings: String = run.findings.iter().map(|finding| format!("{}\n", finding.to_fields())).collect();
        write_atomically(&self.0.join(FINDINGS), &findings)?;
        if !run.untriaged.is_empty() {
            write_atomically(
                &self.0.join(UNTRIAGED),
                &run.untriaged.iter().map(|record| format!("{record}\n")).collect::<String>(),
            )?;
        }
        let summary = serde_json::to_string_pretty(&run.summary).expect("a summary has string keys");
        write_atomically(&self.0.join(SUMMARY), &(summary + "\n"))
    }
}

impl Run {
    /// Opens a run's folder. Broken findings are returned beside the rest.
    pub fn open(folder: &Path) -> Result<(Self, Vec<ReadError>), StoreError> {
        if !folder.join(FINDINGS).is_file() {
            return Err(failed(folder, format!("not a run's folder: it has no {FINDINGS}")));
        }
        let path = folder.join(SUMMARY);
        let summary: Summary = match File::open(&path).and_then(regexam_record::decode) {
            Ok(text) => serde_json::from_reader(text).map_err(|error| failed(&path, error))?,
            // It was killed before its first save.
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                Summary { format: Summary::FORMAT, ..Summary::default() }
            }
            Err(error) => return Err(failed(&path, error)),
        };
        if summary.format != Summary::FORMAT {
            return Err(failed(
                &path,
                format!("its format is {}, and this regexam reads {}", summary.format, Summary::FORMAT),
            ));
        }
        let (findings, errors) = read_findings(&folder.join(FINDINGS));
        Ok((Self { summary, findings, untriaged: Vec::new() }, errors))
    }

    /// One run from several, or from the shards of one.
    pub fn merge(runs: Vec<Self>) -> Self {
        let mut runs = runs.into_iter();
        let mut merged = runs.next().unwrap_or_default();
        for run in runs {
            merged.summary.merge(&run.summary);
            merged.findings.extend(run.findings);
        }
        merged.findings = known::merge(merged.findings);
        merged
    }

    /// How many findings are new.
    pub fn new_findings(&self) -> usize {
        self.findings.iter().filter(|finding| finding.status == Status::New).count()
    }
}
