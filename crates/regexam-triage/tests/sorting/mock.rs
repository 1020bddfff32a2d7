//! An engine made of the reference, with faults that change the case before it is answered.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use regexam_engines::{Embedded, Engine, Interrupt, Limits, Reply};
use regexam_oracle::{Oracle, Target};
use regexam_record::{Call, Case, Outcome, Query};
use regexam_semantics::Reference;
use regexam_triage::{Known, Mismatch, Standing, Step, Triage, Trial};

/// What a fault makes of a case.
pub enum Slip {
    /// It answers as for this pattern and these flags.
    Reads(String, String),
    Gives(Outcome),
    Panics(&'static str),
    Rejects(&'static str),
}

pub type Fault = fn(pattern: &str, flags: &str, input: &str) -> Option<Slip>;

/// The reply of an engine with `faults`.
pub fn reply(faults: &[Fault], case: &Case) -> Reply {
    let (mut read, mut given) = (case.clone(), None);
    for fault in faults {
        let [pattern, flags, input] =
            [&read.pattern, &read.flags, &read.call.input].map(|text| String::from_utf16_lossy(text));
        match fault(&pattern, &flags, &input) {
            Some(Slip::Reads(pattern, flags)) => {
                (read.pattern, read.flags) = (pattern.as_str().into(), flags.as_str().into())
            }
            Some(Slip::Gives(outcome)) => given = Some(outcome.into()),
            Some(Slip::Panics(line)) => {
                given = Some(Reply::from(Outcome::Crash).with_note(&format!("panic at {line}: no")))
            }
            Some(Slip::Rejects(why)) => {
                given = Some(Reply::from(Outcome::SyntaxError).with_note(&format!("Bad regex: /{pattern}/: {why}")))
            }
            None => {}
        }
    }
    given.unwrap_or_else(|| match read.subject().parsed {
        Ok(parsed) => Reference::with_budget(20_000).answer(&parsed.regex, &read.call).into(),
        Err(_) => Outcome::SyntaxError.into(),
    })
}

/// An engine that answers each call by a function. A restart makes the function anew.
struct Answering<F>(F);

impl<F: FnMut(&Case) -> Reply> Engine for Answering<F> {
    fn version(&self) -> String {
        "mock".into()
    }

    fn run(&mut self, query: &Query) -> Vec<Reply> {
        (0..query.calls.len()).map(|call| self.0(&query.case(call))).collect()
    }
}

pub fn target<F: FnMut(&Case) -> Reply + 'static>(make: impl Fn() -> F + Send + Sync + 'static) -> Target {
    Target::engine(Embedded::new("mock", move || Answering(make())).in_process().into(), Limits::default())
}

pub struct Mock {
    pub oracle: Box<dyn Oracle>,
    /// How many cases it has been asked.
    pub asked: Arc<AtomicUsize>,
}

impl Mock {
    pub fn with(faults: &[Fault]) -> Self {
        let (faults, asked) = (faults.to_vec(), Arc::new(AtomicUsize::new(0)));
        let counter = asked.clone();
        let target = target(move || {
            let (faults, counter) = (faults.clone(), counter.clone());
            move |case: &Case| {
                counter.fetch_add(1, Ordering::Relaxed);
                reply(&faults, case)
            }
        });
        Self { asked, ..Self::of(&target) }
    }

    pub fn of(target: &Target) -> Self {
        Self { oracle: target.start(&Interrupt::default()).unwrap(), asked: Arc::default() }
    }

    /// The mismatch of a case that must be wrong.
    #[track_caller]
    pub fn mismatch(&mut self, case: &Case) -> Mismatch {
        let result = self.oracle.ask_one(case).unwrap();
        Mismatch::among(Trial::of(case), vec![result], 0).unwrap_or_else(|| panic!("{case} is right"))
    }

    /// Sorts cases that must all be wrong, one after another, and gives what came of each step.
    #[track_caller]
    pub fn sort(&mut self, triage: &mut Triage, cases: &[Case]) -> Vec<Step> {
        let mut steps = Vec::new();
        for case in cases {
            let mismatch = self.mismatch(case);
            steps.extend(self.settle(triage, vec![mismatch]));
        }
        steps
    }

    pub fn settle(&mut self, triage: &mut Triage, mut mismatches: Vec<Mismatch>) -> Vec<Step> {
        std::iter::from_fn(|| triage.step(&mut *self.oracle, &mut mismatches).unwrap()).collect()
    }

    /// A new triage whose known faults are those of `earlier`, after a round trip through JSON. Any news is sorted.
    pub fn knowing(&mut self, earlier: &Triage) -> (Triage, Vec<Standing>) {
        let (mut triage, mut news, mut standings) = (Triage::default(), Vec::new(), Vec::new());
        for (place, fault) in earlier.faults().into_iter().enumerate() {
            let stored =
                serde_json::to_string(&fault.reduced_cases.iter().map(|reduced| &**reduced).collect::<Vec<_>>())
                    .unwrap();
            let known = Known {
                case: fault.example.case,
                reduced_cases: serde_json::from_str(&stored).unwrap(),
                ..Known::default()
            };
            standings.push(triage.add_known(&mut *self.oracle, place, &known, &mut news).unwrap());
        }
        self.settle(&mut triage, news);
        (triage, standings)
    }
}

pub fn exec(pattern: &str, flags: &str, input: &str) -> Case {
    Case::new(pattern, flags, Call::exec(input))
}

/// The cases of the faults that are not known.
pub fn new_cases(triage: &Triage) -> Vec<String> {
    let new = triage.faults().into_iter().filter(|fault| fault.known.is_none());
    new.map(|fault| fault.example.case.to_string()).collect()
}

/// The slip of an engine that reads `to` wherever the pattern has `from`.
pub fn misreads(pattern: &str, flags: &str, from: &str, to: &str) -> Option<Slip> {
    pattern.contains(from).then(|| Slip::Reads(pattern.replace(from, to), flags.into()))
}
