//! What runs have learnt about known faults. It is kept in a file of its own beside them, so that each fault stays one
//! short line that people can review.

use std::path::{Path, PathBuf};

use regexam_diagnosis::Source;
use regexam_record::{Case, Fields, Label, Located, ReadError, Reader, Record};

use super::stored::Stored;
use crate::Status;

/// The fields of a finding that go to the lock file. The first release had `shapes` in place of `forms`.
pub(super) const LEARNT: [&str; 16] = [
    "status",
    "count",
    "version",
    "detail",
    "features",
    "twin",
    "right",
    "behavesAs",
    "alsoFatal",
    "agree",
    "alsoWrong",
    "rewritten",
    "original",
    "format",
    "forms",
    "shapes",
];

/// A lock file: a record for each fault and engine. It belongs to the known fault with the same engine and case.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lock(Vec<Record>);

fn engine_of(record: &Record) -> Option<Label> {
    record.fields.get("engine").ok().flatten()
}

fn is_for(entry: &Record, engine: Option<&Label>, case: &Case) -> bool {
    entry.case == *case && engine_of(entry).as_ref() == engine
}

/// Whether the field `name` of a finding is regexam's. Users have a `status` of their own, such as `wontfix`.
fn is_learnt(fields: &Fields, name: &str) -> bool {
    match name {
        "status" => fields.get::<Status>(name).is_ok(),
        "count" => fields.get::<u64>(name).is_ok(),
        "twin" => fields.get::<Source>(name).is_ok(),
        _ => LEARNT.contains(&name),
    }
}

impl Lock {
    /// `known.jsonl.lock` for `known.jsonl`.
    pub fn path_for(known: &Path) -> PathBuf {
        known.with_added_extension("lock")
    }

    /// The lock file of the file `known`. It is empty if there is none.
    pub fn beside(known: &Path) -> Result<Self, ReadError> {
        let path = Self::path_for(known);
        if path.exists() { Self::read(Reader::open(&path)?) } else { Ok(Self::default()) }
    }

    pub fn read(mut reader: Reader) -> Result<Self, ReadError> {
        let mut entries = Vec::new();
        while let Some(located) = reader.next() {
            let Located { line, record } = located?;
            Stored::read(&record).map_err(|error| reader.error(line, error))?;
            entries.push(record);
        }
        Ok(Self(entries))
    }

    /// `record`, which names at most one engine, with what was learnt about it. Its own fields win.
    pub fn join(&self, mut record: Record) -> Record {
        let engine = engine_of(&record);
        if let Some(entry) = self.0.iter().find(|entry| is_for(entry, engine.as_ref(), &record.case)) {
            for name in entry.fields.names().filter(|name| LEARNT.contains(name)) {
                if !record.fields.has(name) {
                    record.fields.copy(name, &entry.fields);
                }
            }
        }
        record
    }

    /// Takes in what was learnt of `finding`, in place of any older entry, and gives back the rest of its fields.
    pub fn split(&mut self, finding: Record) -> Fields {
        let (mut entry, mut line) = (Fields::default(), finding.fields.clone());
        entry.copy("id", &finding.fields);
        entry.copy("engine", &finding.fields);
        entry.set_case(&finding.case);
        for name in finding.fields.names().filter(|name| is_learnt(&finding.fields, name)) {
            entry.copy(name, &finding.fields);
            line.set_optional(name, None::<()>);
        }
        let entry = Record::from_fields(entry).expect("it has the finding's case");
        match self.0.iter_mut().find(|old| is_for(old, engine_of(&finding).as_ref(), &finding.case)) {
            Some(old) => *old = entry,
            None => self.0.push(entry),
        }
        line
    }

    /// Its text, with only the entries of `faults`, in their order.
    pub fn to_text(&self, faults: &[Record]) -> String {
        let mut left: Vec<&Record> = self.0.iter().collect();
        let mut text = String::new();
        for fault in faults {
            for entry in left.extract_if(.., |entry| is_for(entry, engine_of(fault).as_ref(), &fault.case)) {
                text += &format!("{}\n", entry.fields);
            }
        }
        text
    }
}
