//! A file of known faults, together with its lock file.

use std::path::Path;

use regexam_record::{Located, ReadError, Reader, Record};

use super::lock::Lock;
use crate::{KnownRecord, Provenance, StoreError, write_atomically};

/// A file of known faults, with what was learnt about them.
#[derive(Clone, Debug, Default)]
pub struct KnownFile {
    /// The records as they are written.
    pub(super) lines: Vec<Record>,
    pub(super) lock: Lock,
}

/// Every error in a file of known faults. A baseline with a hole in it would call old faults new, so one fails it all.
#[derive(Debug, thiserror::Error)]
#[error("{}", shown(.0))]
pub struct BrokenFile(Vec<String>);

fn shown(errors: &[String]) -> String {
    const SHOWN: usize = 20;
    let more = errors.len().checked_sub(SHOWN).filter(|&more| more > 0).map(|more| format!("and {more} more"));
    errors.iter().take(SHOWN).cloned().chain(more).collect::<Vec<_>>().join("\n")
}

fn broken_lock(error: ReadError) -> BrokenFile {
    BrokenFile(vec![format!("{error}\nRestore the lock file, or delete it: the next `accept` writes it again.")])
}

impl KnownFile {
    /// Reads the file at `path`, and its lock file if it has one.
    pub fn open(path: &Path) -> Result<Self, BrokenFile> {
        let reader = Reader::open(path).map_err(|error| BrokenFile(vec![error.to_string()]))?;
        Self::read(reader, Lock::beside(path).map_err(broken_lock)?)
    }

    /// Reads the text of a file and of its lock file.
    pub fn parse(name: &str, faults: &str, lock: &str) -> Result<Self, BrokenFile> {
        let lock = Reader::new(name, lock.as_bytes()).and_then(Lock::read).map_err(broken_lock)?;
        Self::read(Reader::new(name, faults.as_bytes()).map_err(|error| BrokenFile(vec![error.to_string()]))?, lock)
    }

    fn read(mut reader: Reader, lock: Lock) -> Result<Self, BrokenFile> {
        let (mut file, mut errors) = (Self { lines: Vec::new(), lock }, Vec::new());
        while let Some(located) = reader.next() {
            let checked = located.and_then(|Located { line, record }| {
                let each = Provenance::for_each_engine(&record).into_iter();
                let error = each.map(|it| KnownRecord::read(file.lock.join(it))).find_map(Result::err);
                error.map_or(Ok(record), |error| Err(reader.error(line, error)))
            });
            match checked {
                Ok(record) => file.lines.push(record),
                Err(error) => errors.push(error.to_string()),
            }
        }
        if errors.is_empty() { Ok(file) } else { Err(BrokenFile(errors)) }
    }

    /// Its records, one for each engine of each line.
    pub fn records(&self) -> Vec<KnownRecord> {
        self.lines.iter().flat_map(|line| self.records_of(line)).collect()
    }

    pub(super) fn records_of(&self, line: &Record) -> Vec<KnownRecord> {
        let read = |record| KnownRecord::read(self.lock.join(record)).expect("it was checked when it was read");
        Provenance::for_each_engine(line).into_iter().map(read).collect()
    }

    /// How many faults it lists.
    pub fn fault_count(&self) -> usize {
        self.lines.iter().filter(|line| !line.fields.has("abilities")).count()
    }

    /// The text of the file, and that of its lock file.
    pub fn to_texts(&self) -> [String; 2] {
        let faults: Vec<Record> = self.lines.iter().flat_map(Provenance::for_each_engine).collect();
        [self.lines.iter().map(|line| format!("{}\n", line.fields)).collect(), self.lock.to_text(&faults)]
    }

    /// Writes both files. The lock file goes first: a fault that is missing from it is only learnt again.
    pub fn save(&self, path: &Path) -> Result<(), StoreError> {
        let ([faults, lock], lock_path) = (self.to_texts(), Lock::path_for(path));
        if !lock.is_empty() || lock_path.exists() {
            write_atomically(&lock_path, &lock)?;
        }
        write_atomically(path, &faults)
    }
}
