//! The known faults of the embedded engines, built in.

use regexam_harness::{KnownFile, KnownRecord};

/// Each file, and its lock file.
const FILES: [[&str; 2]; 3] = [
    [include_str!("../known/boa.jsonl"), include_str!("../known/boa.jsonl.lock")],
    [include_str!("../known/regress.jsonl"), include_str!("../known/regress.jsonl.lock")],
    [include_str!("../known/quickjs.jsonl"), include_str!("../known/quickjs.jsonl.lock")],
];

pub(crate) fn built_in() -> Vec<KnownRecord> {
    let read = |[faults, lock]: [&str; 2]| KnownFile::parse("built in", faults, lock).expect("they are tested");
    FILES.into_iter().flat_map(|texts| read(texts).records()).collect()
}
