//! The known faults of the embedded engines, built in.

use regexam_harness::KnownRecord;
use regexam_record::Reader;

const FILES: [&str; 3] = [
    include_str!("../known/boa.jsonl"),
    include_str!("../known/regress.jsonl"),
    include_str!("../known/quickjs.jsonl"),
];

pub(crate) fn built_in() -> Vec<KnownRecord> {
    const TESTED: &str = "the built-in faults are tested";
    let records = FILES.into_iter().flat_map(|file| Reader::new("built in", file.as_bytes()).expect(TESTED));
    records.map(|located| KnownRecord::read(located.expect(TESTED).record).expect(TESTED)).collect()
}
