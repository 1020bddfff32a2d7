//! A run's folder. Each file is replaced whole or not at all, so whatever was saved opens.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;
use regexam_record::{ReadError, Reader};

use crate::{Leftovers, Run, Summary, read_findings};

const FINDINGS: &str = "findings.jsonl";
const SUMMARY: &str = "summary.json";
const UNTRIAGED: &str = "untriaged.jsonl";
const FLAKY: &str = "unrepeated.jsonl";

/// A folder that cannot be written or read.
#[derive(Debug, thiserror::Error)]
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
    let dangling = || fs::read_link(path).map_or_else(|_| path.into(), |target| path.with_file_name(target));
    let target = fs::canonicalize(path).unwrap_or_else(|_| dangling());
    let write = || -> io::Result<()> {
        // On Linux the draft has no name until it is whole, so not even SIGKILL leaves it behind.
        let mut draft = AtomicWriteFile::open(&target)?;
        draft.write_all(contents.as_bytes())?;
        draft.commit()
    };
    write().map_err(|error| failed(path, error))
}

/// Waits until no other regexam is updating `path`, and keeps the others out until the result is dropped. The file
/// itself is replaced and so cannot hold a lock, and a lock file would be litter, so this locks its folder.
pub fn lock_beside(path: &Path) -> io::Result<File> {
    let target = std::path::absolute(fs::canonicalize(path).unwrap_or_else(|_| path.into()))?;
    let holder = if cfg!(windows) {
        // Windows cannot lock a folder, so one file stands in for all of them.
        File::options().append(true).create(true).read(true).open(std::env::temp_dir().join("regexam-accept.lock"))?
    } else {
        File::open(target.parent().unwrap_or(&target))?
    };
    holder.lock()?;
    Ok(holder)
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
        for (file, Leftovers(records)) in [(UNTRIAGED, &run.untriaged), (FLAKY, &run.flaky)] {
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
        let untriaged = read_leftovers(&folder.join(UNTRIAGED), &mut errors);
        let flaky = read_leftovers(&folder.join(FLAKY), &mut errors);
        Ok((Self { summary, findings, untriaged, flaky, ..Self::default() }, errors))
    }
}

fn read_leftovers(path: &Path, errors: &mut Vec<ReadError>) -> Leftovers {
    let mut leftovers = Leftovers::default();
    if path.exists() {
        for located in Reader::open(path).map_err(|error| errors.push(error)).into_iter().flatten().collect::<Vec<_>>()
        {
            match located {
                Ok(located) => leftovers.0.push(located.record.fields.into()),
                Err(error) => errors.push(error),
            }
        }
    }
    leftovers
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
