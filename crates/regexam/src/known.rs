//! The known faults of the embedded engines, built in.

use regexam_record::{Reader, Record};

const FILES: [&str; 3] = [
    include_str!("../known/boa.jsonl"),
    include_str!("../known/regress.jsonl"),
    include_str!("../known/quickjs.jsonl"),
];

pub(crate) fn built_in() -> Vec<Record> {
    let records =
        FILES.into_iter().flat_map(|file| Reader::new("built in", file.as_bytes()).expect("a string can be read"));
    records.map(|located| located.expect("the built-in faults are tested").record).collect()
}
