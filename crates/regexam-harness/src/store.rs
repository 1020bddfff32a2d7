//! A run's folder. Each file is replaced whole or not at all, so whatever was saved opens.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use regexam_record::{ReadError, Reader};

use crate::{Finding, Status, Summary, Unsettled, accept, read_findings};

const FINDINGS: &str = "findings.jsonl";
const SUMMARY: &str = "summary.json";
const UNTRIAGED: &str = "untriaged.jsonl";
const UNREPEATED: &str = "unrepeated.jsonl";

/// The result of a campaign, or of several merged.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Run {
    /// Its figures.
    pub summary: Summary,
    /// Its findings, new ones first.
    pub findings: Vec<Finding>,
    /// Wrong answers that no finding explains, and that it ended before reducing.
    pub untriaged: Unsettled,
    /// Wrong answers and deaths that did not come again.
    pub unrepeated: Unsettled,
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
    // Resolve a symbolic link, so that its target is replaced and not the link.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let write = || -> io::Result<()> {
        let folder = target.parent().unwrap_or(Path::new("."));
        // A temporary file is private by default, and a report is not.
        let mut draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        draft.write_all(contents.as_bytes())?;
        draft.as_file().sync_data()?;
        fs::metadata(&target).map_or(Ok(()), |old| draft.as_file().set_permissions(old.permissions()))?;
        Ok(draft.persist(&target).map(drop)?)
    };
    write().map_err(|error| failed(path, error))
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
        for (file, Unsettled(records)) in [(UNTRIAGED, &run.untriaged), (UNREPEATED, &run.unrepeated)] {
            if !records.is_empty() {
                write_atomically(
                    &self.0.join(file),
                    &records.iter().map(|record| format!("{record}\n")).collect::<String>(),
                )?;
            }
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
        let summary = Summary::open(folder)?;
        let (findings, mut errors) = read_findings(&folder.join(FINDINGS));
        let [untriaged, unrepeated] = [UNTRIAGED, UNREPEATED].map(|file| {
            let path = folder.join(file);
            let reader = path.exists().then(|| Reader::open(&path).map_err(|error| errors.push(error)).ok()).flatten();
            let records =
                reader.into_iter().flatten().filter_map(|located| located.map_err(|error| errors.push(error)).ok());
            Unsettled(records.map(|located| located.record.fields.into()).collect())
        });
        Ok((Self { summary, findings, untriaged, unrepeated }, errors))
    }

    /// One run from several, or from the shards of one.
    pub fn merge(runs: Vec<Self>) -> Self {
        let mut runs = runs.into_iter();
        let mut merged = runs.next().unwrap_or_default();
        for run in runs {
            merged.summary.merge(&run.summary);
            merged.findings.extend(run.findings);
            merged.untriaged.0.extend(run.untriaged.0);
            merged.unrepeated.0.extend(run.unrepeated.0);
        }
        merged.findings = accept::merge(merged.findings);
        merged
    }

    /// Whether it has no new finding and no problem.
    pub fn is_green(&self) -> bool {
        self.new_findings() == 0 && self.summary.concerns().is_empty()
    }

    /// How many findings are new.
    pub fn new_findings(&self) -> usize {
        self.findings.iter().filter(|finding| finding.status == Status::New).count()
    }
}

impl Summary {
    /// Opens the summary in a run's folder.
    pub fn open(folder: &Path) -> Result<Self, StoreError> {
        let path = folder.join(SUMMARY);
        let summary: Summary = match File::open(&path).and_then(regexam_record::decode).and_then(io::read_to_string) {
            Ok(text) => regexam_record::from_json(&text).map_err(|error| failed(&path, error))?,
            // The run was killed before it first saved a summary.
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
        Ok(summary)
    }
}
