//! Where known faults come from: files, runs, and the built-in ones of the embedded engines.

use std::path::{Path, PathBuf};

use crate::{BrokenFile, KnownFile, KnownRecord, StoreError, Summary};

const FINDINGS: &str = "findings.jsonl";

/// Each file, and its lock file.
const BUILT_IN: [[&str; 2]; 4] = [
    [include_str!("../../known/boa.jsonl"), include_str!("../../known/boa.jsonl.lock")],
    [include_str!("../../known/regress.jsonl"), include_str!("../../known/regress.jsonl.lock")],
    [include_str!("../../known/regress-str.jsonl"), include_str!("../../known/regress-str.jsonl.lock")],
    [include_str!("../../known/quickjs.jsonl"), include_str!("../../known/quickjs.jsonl.lock")],
];

/// A source of known faults that cannot be read.
#[derive(Debug, thiserror::Error)]
pub enum BrokenSource {
    /// The faults.
    #[error(transparent)]
    File(#[from] BrokenFile),
    /// The summary beside a run's findings.
    #[error(transparent)]
    Summary(#[from] StoreError),
}

fn built_in() -> Vec<KnownRecord> {
    let read = |[faults, lock]: [&str; 2]| KnownFile::parse("built in", faults, lock).expect("they are tested");
    BUILT_IN.into_iter().flat_map(|texts| read(texts).records()).collect()
}

/// A run's folder stands for its findings.
pub fn findings_file(path: &Path) -> PathBuf {
    if path.is_dir() { path.join(FINDINGS) } else { path.into() }
}

/// The known faults of each source: a file, a run's folder, `none` or `builtin`. The default is `builtin`.
pub fn known_faults(sources: &[PathBuf]) -> Result<Vec<KnownRecord>, BrokenSource> {
    let mut known = if sources.is_empty() { built_in() } else { Vec::new() };
    for source in sources {
        match source.to_str() {
            Some("none") => {}
            Some("builtin") => known.extend(built_in()),
            _ => {
                let file = findings_file(source);
                known.extend(KnownFile::open(&file)?.records());
                // Beside a run's findings, its summary says what each engine could do.
                if let Some(folder) = file.parent().filter(|_| file.ends_with(FINDINGS)) {
                    known.extend(KnownRecord::abilities_in(&Summary::open(folder)?));
                }
            }
        }
    }
    Ok(known)
}
