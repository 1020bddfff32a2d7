//! For cargo-fuzz targets. Each takes a fuzzer's input, and panics with a reduced case if it shows
//! a fault. The case is also saved as a record, `case-HASH.jsonl`, beside the artifact.
//!
//! Known faults are stepped over. `REGEXAM_KNOWN` names a file of them in place of the built-in
//! ones, and `REGEXAM_KNOWN=none` steps over nothing. If one of them is a hang or a crash, the
//! program starts itself again as a supervised worker, where each case is tried first.

mod saved;

use std::cell::RefCell;

use regexam_engines::{Embedded, Launcher, WORKER_VARIABLE, wire};
use regexam_gen::Sample;
use regexam_harness::fuzz::{Fuzzer, decode};
use regexam_harness::{Finding, KnownRecord};
use regexam_oracle::Expected;
use regexam_record::{Call, Outcome, Reader};
use regexam_semantics::Reference;

use crate::Engine;
use saved::Artifacts;

/// The first report on the share of cases that gave no coverage comes after so many, and then at
/// each doubling.
const FIRST_REPORT: u64 = 1 << 14;

/// The arguments that make this program reach [`Target::new`] again when it is started as a worker.
fn worker_arguments() -> Vec<String> {
    if !cfg!(fuzzing) {
        return std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into()).collect();
    }
    // The supervisor deals with the worker's hangs and deaths, so libFuzzer must not.
    let off = [
        "timeout",
        "rss_limit_mb",
        "handle_segv",
        "handle_bus",
        "handle_abrt",
        "handle_ill",
        "handle_fpe",
        "verbosity",
    ];
    off.iter().map(|option| format!("-{option}=0")).chain(["-exact_artifact_path=/dev/null".into()]).collect()
}

/// An engine under a fuzzer. Make one, and keep it for all inputs.
pub struct Target {
    fuzzer: RefCell<Fuzzer>,
    artifacts: Option<Artifacts>,
}

impl Target {
    /// Runs the engine that `make` makes in this process, so that its code gives the coverage.
    /// Known faults apply to it by `name`.
    ///
    /// # Panics
    ///
    /// If the file of known faults cannot be read, or the engine cannot match `/a/`.
    pub fn new<E: Engine + 'static>(name: &str, make: impl Fn() -> E + Send + Sync + 'static) -> Self {
        let engine = Embedded::new(name, make);
        if let Some(wanted) = std::env::var_os(WORKER_VARIABLE) {
            // This process is a worker, and serves only the engine that it was started for. Any other gets no known
            // faults, so that it starts no worker of its own.
            if wanted == name {
                // A sanitizer reserves far more addresses than any limit allows.
                let served = regexam_engines::serve(engine.instantiate(), u64::MAX);
                std::process::exit(served.is_err().into());
            }
            return Self::of(engine, name, Vec::new());
        }
        let sources: Vec<_> =
            std::env::var_os("REGEXAM_KNOWN").filter(|source| !source.is_empty()).into_iter().map(Into::into).collect();
        let known = crate::cli::known_faults(&sources).unwrap_or_else(|error| panic!("REGEXAM_KNOWN: {error}"));
        Self::of(engine, name, known)
    }

    fn of(engine: Embedded, name: &str, known: Vec<KnownRecord>) -> Self {
        let fuzzer = Fuzzer::new(engine, Launcher::own_program(name, worker_arguments()), known);
        let artifacts = Artifacts::among(std::env::args_os().map(|argument| argument.to_string_lossy().into()));
        Self { fuzzer: fuzzer.unwrap_or_else(|error| panic!("{error}")).into(), artifacts }
    }

    /// Checks the engine's answers against the reference.
    pub fn matching(&self, bytes: &[u8]) {
        self.check(bytes, decode(bytes).0);
    }

    /// Checks that our parser does not panic and prints back what it read, and that the engine
    /// accepts just what it accepts.
    pub fn syntax(&self, bytes: &[u8]) {
        let subject = decode(bytes).0.swap_remove(0).subject;
        match &subject.parsed {
            Ok(parsed) => assert_eq!(parsed.ast.root.to_text(), subject.pattern, "the printer does not round-trip"),
            Err(error) => {
                assert!(error.render(&subject.pattern, &subject.flags).contains('^'), "an error has no caret")
            }
        }
        self.check(bytes, vec![Sample { subject, calls: vec![Call::default()] }]);
    }

    /// Checks that a sound law inside a pattern changes no answer, in the reference or in the engine.
    pub fn rewrites(&self, bytes: &[u8]) {
        let (samples, mut generator) = decode(bytes);
        let subject = &samples[0].subject;
        let Some(rewrite) = regexam_equiv::laws::rewrite(subject, generator.choices()) else { return };
        let (calls, mut reference) = (generator.calls(&rewrite.before), Reference::with_budget(20_000));
        for call in &calls {
            let [before, after] =
                [&rewrite.before, &rewrite.after].map(|side| Expected::of(&mut reference, side, call).answer);
            let decided = before.outcome != Outcome::Undecided && after.outcome != Outcome::Undecided;
            let (law, from, to) = (rewrite.law.name, &rewrite.before.pattern, &rewrite.after.pattern);
            assert!(
                !decided || before == after,
                "{law} changes the answer: /{from}/ to /{to}/{} on {call:?}",
                subject.flags
            );
        }
        self.check(
            bytes,
            [rewrite.before, rewrite.after].map(|subject| Sample { subject, calls: calls.clone() }).into(),
        );
    }

    fn check(&self, bytes: &[u8], samples: Vec<Sample>) {
        let saved = self.artifacts.as_ref().and_then(|artifacts| Some((artifacts, artifacts.save(bytes, &samples)?)));
        let mut fuzzer = self.fuzzer.borrow_mut();
        let before = fuzzer.cases;
        let check = |Sample { subject, calls }| fuzzer.check(&subject, calls).unwrap_or_else(|error| panic!("{error}"));
        let found = samples.into_iter().find_map(check);
        if fuzzer.worker_only > 0
            && fuzzer.cases >= FIRST_REPORT
            && before.leading_zeros() > fuzzer.cases.leading_zeros()
        {
            let share = 100.0 * fuzzer.worker_only as f64 / fuzzer.cases as f64;
            eprintln!(
                "regexam: {} cases, of which {share:.2}% were checked in the worker alone, without coverage",
                fuzzer.cases
            );
        }
        if let Some(finding) = found {
            let report = regexam_report::terminal::finding(&finding);
            let kept = saved.filter(|(artifacts, saved)| artifacts.narrow(saved, finding.to_fields()).is_ok());
            panic!(
                "\n\n{}\nTo step over it, add this line to the known faults:\n{}\n{}",
                anstream::adapter::strip_str(&report),
                finding.to_known_line(),
                kept.map(|(_, saved)| format!("It is saved in {}\n", saved.path.display())).unwrap_or_default()
            );
        }
        saved.into_iter().for_each(|(_, saved)| saved.discard());
    }
}

/// Gives `bytes` to regexam's own readers of records and of the protocol, which must refuse them or
/// read what they can write back. Returns how much they read.
#[doc(hidden)]
pub fn readers(bytes: &[u8]) -> usize {
    let mut read = 0;
    for located in Reader::new("input", bytes).into_iter().flatten().flatten() {
        let line = located.record.fields.to_string();
        let again = Reader::new("again", line.as_bytes())
            .expect("it is UTF-8")
            .next()
            .expect("it is there")
            .expect("it was just read");
        assert_eq!(
            (again.record.case, again.record.expect),
            (located.record.case.clone(), located.record.expect.clone())
        );
        if let Ok(Some(finding)) = Finding::from_record(&located.record) {
            assert!(regexam_report::terminal::finding(&finding).contains(&finding.id));
        }
        read += 1;
    }
    let mut line = Vec::new();
    if let Some((id, query)) = wire::read_request(bytes) {
        wire::write_request(&mut line, id, &query);
        assert_eq!(wire::read_request(&line), Some((id, query)));
        read += 1;
    } else if let Some((id, replies)) = wire::read_response(bytes) {
        wire::write_response(&mut line, id, &replies);
        assert_eq!(wire::read_response(&line).map(|(id, again)| (id, again.len())), Some((id, replies.len())));
        replies.into_iter().for_each(|reply| drop(reply.resolve(&[0x61], &Outcome::NoMatch.into())));
        read += 1;
    }
    read
}
