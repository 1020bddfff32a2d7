//! One step of `cargo fuzz tmin`. libFuzzer would mutate at random until anything smaller fails, and so slide to
//! another fault. The reducer keeps to the fault that it started from.

use std::path::Path;

use regexam_harness::fuzz::Artifact;
use regexam_record::Query;
use regexam_triage::Size;

use super::stop::{Stop, cannot_go_on};
use crate::libfuzzer::exit;
use crate::session::Session;

/// Fails with a smaller artifact, or passes if `file` is as small as it gets. libFuzzer repeats this until it passes.
pub(super) fn minimize(session: &mut Session, file: &Path, stop: &Stop) -> ! {
    let samples = Artifact::open(file).unwrap_or_else(|error| cannot_go_on(&error)).samples;
    for sample in &samples {
        session.fuzzer.run_in_the_worker(sample).unwrap_or_else(|error| cannot_go_on(&error));
    }
    let mut cases: Vec<_> =
        samples.iter().map(|sample| Query::on(&sample.subject, sample.calls.clone()).to_case()).collect();
    let whole = cases.pop().map(|mut last| {
        last.history = cases;
        last
    });
    match session.fuzzer.next_finding(&Vec::from_iter(&samples)) {
        Ok(Some(finding)) if whole.is_some_and(|whole| Size::of(&finding.case) < Size::of(&whole)) => {
            stop.on_finding(finding)
        }
        Ok(_) => {}
        Err(error) => eprintln!("regexam: {error}"),
    }
    exit(0)
}
