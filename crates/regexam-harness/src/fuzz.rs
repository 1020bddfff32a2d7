//! What the cargo-fuzz targets share: cases from a fuzzer's bytes, checked on an engine in this
//! process, so that the coverage comes from the engine itself.

use std::sync::LazyLock;

use regexam_engines::{Embedded, EngineError, Interrupt, Limits, Patience};
use regexam_gen::{Choices, Config, Generator, Subject};
use regexam_record::{Call, Case, Query, Record};
use regexam_syntax::Text;

use crate::cause::Sighting;
use crate::ledger::{Ledger, Mismatch, Sorted};
use crate::{Examiner, Finding, Symptom, Target};

/// From this first byte on, the rest of the input is the pattern's own text.
const RAW_TEXT: u8 = 0xF0;

/// The pattern and the calls that a fuzzer's input stands for. Every target reads inputs this way,
/// so `regexam reduce` can read any artifact.
pub fn decode(bytes: &[u8]) -> (Subject, Vec<Call>, Generator<'_>) {
    static CONFIG: LazyLock<Config> = LazyLock::new(Config::default);
    let (&first, rest) = bytes.split_first().unwrap_or((&0, &[]));
    let mut generator = Generator::new(&CONFIG, Choices::from_bytes(rest));
    let subject = match first.checked_sub(RAW_TEXT) {
        Some(flags) => {
            let flags = ["", "u", "v", "i", "iu", "iv"][usize::from(flags) % 6];
            Subject::new(Text::from(&*String::from_utf8_lossy(&rest[..rest.len().min(64)])), flags.into())
        }
        None => generator.subject(),
    };
    // Once the bytes run out every input would be the same, so the inputs come from the pattern.
    let seed = bytes.iter().fold(0u64, |hash, &byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
    *generator.choices() = Choices::from_seed(seed, 0);
    let calls = generator.calls(&subject);
    (subject, calls, generator)
}

/// The cases of an artifact, each with the calls before it as its warm-up, those of its rewrite too.
pub fn cases_of_artifact(bytes: &[u8]) -> Vec<Case> {
    let (subject, calls, mut generator) = decode(bytes);
    let rewrite = regexam_equiv::laws::rewrite(&subject, generator.choices());
    let mut queries = vec![subject.query(calls)];
    if let Some(rewrite) = rewrite {
        let calls = generator.calls(&rewrite.before);
        queries.extend([rewrite.before.query(calls.clone()), rewrite.after.query(calls)]);
    }
    queries.iter().flat_map(|query| (0..query.calls.len()).map(|index| query.case(index))).collect()
}

/// An engine under a fuzzer.
pub struct Fuzzer {
    examiner: Examiner,
    ledger: Ledger,
}

impl Fuzzer {
    /// Runs `engine` in this process. The `known` faults are taken on trust, since a known hang
    /// cannot be replayed here, and every case that one of them could explain is stepped over.
    pub fn new(engine: Embedded, known: &[Record]) -> Result<Self, EngineError> {
        let examiner = Target::engine(engine.in_process().into(), Limits::default()).start(&Interrupt::default())?;
        Ok(Self { ledger: Ledger { wary: true, ..Ledger::on_trust(examiner.name(), known) }, examiner })
    }

    /// Checks `calls` on `subject`. A fault that is not known comes back reduced.
    pub fn check(&mut self, subject: &Subject, calls: Vec<Call>) -> Result<Option<Finding>, EngineError> {
        let mut query: Query = subject.query(calls);
        query.calls.retain(|call| {
            // An engine that misses a match goes on through the rest of the tree, and cannot be stopped.
            !self.ledger.expects_the_worst(&Sighting::of_call(subject, call))
                && self.examiner.is_quick_in_any_order(subject, call)
        });
        let expected = self.examiner.judge_quickly(subject, &mut query);
        if expected.is_empty() {
            return Ok(None);
        }
        let replies = self.examiner.runner.run(std::slice::from_ref(&query), Patience::Full)?.swap_remove(0);
        for ((index, reply), expected) in replies.into_iter().enumerate().zip(expected) {
            let Some(symptom) = self.examiner.examine(subject, &query, index, expected, reply)?.verdict.symptom()
            else {
                continue;
            };
            // Fuzzers build with debug assertions, which turn some known wrong answers into panics.
            let sighting = Sighting::of_call(subject, &query.calls[index]);
            if symptom == Symptom::Crash
                && self.ledger.findings.iter().any(|known| self.ledger.recognize(known.symptom, &sighting).is_some())
            {
                continue;
            }
            let mismatch =
                Mismatch { case: query.case(index), symptom, earlier: query.calls[..index].to_vec(), ordinal: 0 };
            if let Sorted::New(place) = self.ledger.sort(&mut self.examiner, subject, &mismatch, false)? {
                return Ok(Some(self.ledger.findings.remove(place)));
            }
        }
        Ok(None)
    }
}
