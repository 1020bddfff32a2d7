//! What the cargo-fuzz targets share: cases from a fuzzer's bytes, checked on an engine in this
//! process, so that the coverage comes from the engine itself.

use std::sync::LazyLock;

use regexam_engines::{Embedded, EngineError, InProcess, Interrupt, Launcher, Limits, Policy, Runner};
use regexam_gen::{Choices, Config, Generator, Sample, combinations};
use regexam_oracle::{Oracle, Symptom, Target, is_quick_in_any_order};
use regexam_record::{Call, Case, Outcome, Query};
use regexam_syntax::{Subject, Text};
use regexam_triage::{Mismatch, Step, Trial};

use crate::findings::{Baseline, complete};
use crate::{Finding, KnownRecord, Provenance, Status};

/// From this first byte on, the rest of the input is the pattern's own text.
const RAW_TEXT: u8 = 0xF0;
/// If the first byte is from this up to `RAW_TEXT`, the next bytes pick a pattern of the sweep.
const SWEPT: u8 = 0xD0;

/// The patterns and the calls that a fuzzer's input stands for: at least one. Every target reads inputs this way,
/// so `regexam reduce` can read any artifact.
pub fn decode(bytes: &[u8]) -> (Vec<Sample>, Generator<'_>) {
    static CONFIG: LazyLock<Config> = LazyLock::new(Config::default);
    let (&first, rest) = bytes.split_first().unwrap_or((&0, &[]));
    let seed = bytes.iter().fold(0u64, |hash, &byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
    let mut generator = Generator::new(&CONFIG, Choices::from_bytes(rest));
    if (SWEPT..RAW_TEXT).contains(&first)
        && let Some(swept) =
            combinations::at(&CONFIG, seed, Choices::from_bytes(rest).below(combinations::count()) as u32)
    {
        return (vec![swept], generator);
    }
    let subject = match first.checked_sub(RAW_TEXT) {
        Some(flags) => {
            let flags = ["", "u", "v", "i", "iu", "iv"][usize::from(flags) % 6];
            Subject::new(Text::from(&*String::from_utf8_lossy(&rest[..rest.len().min(64)])), flags.into())
        }
        None => generator.subject(),
    };
    // The pattern may have used up the bytes, which would make all inputs alike. So seed the inputs from a hash.
    *generator.choices() = Choices::from_seed(seed, 0);
    (generator.samples(subject), generator)
}

/// The cases of an artifact, each with the calls before it as its warm-up, those of its rewrite too.
pub fn cases_of_artifact(bytes: &[u8]) -> Vec<Case> {
    let (samples, mut generator) = decode(bytes);
    let rewrite = regexam_equiv::laws::rewrite(&samples[0].subject, generator.choices());
    let mut queries: Vec<_> = samples.into_iter().map(|Sample { subject, calls }| Query::on(&subject, calls)).collect();
    if let Some(rewrite) = rewrite {
        let calls = generator.calls(&rewrite.before);
        queries.extend([Query::on(&rewrite.before, calls.clone()), Query::on(&rewrite.after, calls)]);
    }
    queries.iter().flat_map(|query| (0..query.calls.len()).map(|index| query.case(index))).collect()
}

/// An engine under a fuzzer.
///
/// Nothing can stop a hang in the fuzzer's own process. So an engine that is known to hang or crash is
/// judged in a supervised worker, and then run here too, for the coverage, on what it survived there.
pub struct Fuzzer {
    oracle: Box<dyn Oracle>,
    known: Vec<KnownRecord>,
    baseline: Baseline,
    /// The engine in this process, if it is judged in a worker.
    for_coverage: Option<InProcess>,
    /// The templates that crash. They never run in this process: a wild read that the worker survived could kill the
    /// fuzzer.
    crashes: Vec<usize>,
    /// How many cases there were.
    pub cases: u64,
    /// How many of them were judged in the worker, but gave no coverage.
    pub worker_only: u64,
}

/// Why a fuzzer's input got no verdict.
#[derive(Debug, thiserror::Error)]
pub enum NoVerdict {
    /// The engine misbehaved, but not in a way that makes a finding.
    #[error("{0}")]
    Answer(String),
    /// Its worker can no longer be started.
    #[error(transparent)]
    Engine(#[from] EngineError),
}

impl Fuzzer {
    /// `worker` starts `engine` in another process, if that is needed.
    pub fn new(engine: Embedded, worker: Launcher, known: Vec<KnownRecord>) -> Result<Self, EngineError> {
        let needs_a_worker = known.iter().any(|record| record.is_a_fault_of(worker.name()) && record.is_fatal());
        let (launcher, for_coverage) =
            if needs_a_worker { (worker, Some(engine.instantiate())) } else { (engine.in_process().into(), None) };
        let mut oracle = Target::engine(launcher, Limits::default()).start(&Interrupt::default())?;
        let baseline = Baseline::replay(&mut *oracle, &known)?;
        let crashes = baseline.triage.templates().with_symptom(Symptom::Crash);
        Ok(Self { oracle, known, baseline, for_coverage, crashes, cases: 0, worker_only: 0 })
    }

    /// Checks `calls` on `subject`. A fault that is not known comes back reduced.
    pub fn check(&mut self, subject: &Subject, calls: Vec<Call>) -> Result<Option<Finding>, NoVerdict> {
        let mut trial = Trial { subject: subject.clone(), warmup: Vec::new(), calls };
        if self.for_coverage.is_none() {
            // Drop calls that could be slow. An engine that misses a match searches the rest of the tree, and nothing
            // can stop it in this process.
            trial.calls.retain(|call| is_quick_in_any_order(subject, call));
        }
        let oracle = &mut *self.oracle;
        let results = oracle.ask(std::slice::from_ref(&trial), Policy::SHORT)?.swap_remove(0);
        self.cases += results.len() as u64;
        if let Some(engine) = &mut self.for_coverage {
            let mut safe = Trial { calls: Vec::new(), ..trial.clone() };
            for (call, result) in trial.calls.iter().zip(&results) {
                if result.verdict().has_responded() {
                    safe.calls.push(call.clone());
                }
            }
            self.baseline.triage.templates().keep_outside(&self.crashes, &mut safe);
            let judged = results.iter().filter(|result| result.expected.outcome != Outcome::Undecided).count();
            self.worker_only += (judged - safe.calls.len()) as u64;
            if !safe.calls.is_empty() {
                engine.run(&[Query::on(subject, safe.calls)], Policy::FULL)?;
            }
        }
        let Baseline { triage, mismatches, .. } = &mut self.baseline;
        mismatches.extend(Mismatch::among(trial, results, 0));
        while let Some(step) = triage.step(oracle, mismatches)? {
            let mut finding = match step {
                Step::OldFault | Step::Cleared(_) => continue,
                Step::NewFault => {
                    let findings = Finding::all_of(&triage.faults(), &Provenance::of(oracle), &self.known);
                    findings.into_iter().rfind(|finding| finding.status == Status::New).expect("it was just added")
                }
                Step::Flaky(mismatch) => return Err(no_finding("was wrong once, and not again", &mismatch)),
                Step::Unreduced(mismatch) => return Err(no_finding("is wrong, but could not be reduced", &mismatch)),
            };
            complete(oracle, &mut finding)?;
            return Ok(Some(finding));
        }
        match oracle.take_flakes().pop() {
            Some(flake) => Err(NoVerdict::Answer(format!(
                "the engine died or hung, and then answered the same case: {}",
                flake.reply.note().unwrap_or("it gave no answer in time")
            ))),
            None => Ok(None),
        }
    }
}

fn no_finding(what: &str, mismatch: &Mismatch) -> NoVerdict {
    NoVerdict::Answer(format!("the engine {what}: {}", mismatch.as_seen(&mismatch.wrong[0])))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_reach_the_sweep_and_the_frames() {
        let patterns = |bytes: &[u8]| decode(bytes).0.into_iter().map(|it| it.subject.pattern).collect::<Vec<_>>();
        let swept = combinations::at(&Config::default(), 0, 0x1234).unwrap();
        assert_eq!(patterns(&[SWEPT, 0, 0x12, 0x34]), [swept.subject.pattern]);
        let texts = (2..9).flat_map(|max| patterns(&[&[RAW_TEXT], format!("x{{1,{max}}}?").as_bytes()].concat()));
        assert!(texts.into_iter().any(|pattern| pattern.starts_with(&Text::from("^"))));
    }
}
