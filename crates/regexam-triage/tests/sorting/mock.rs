//! An engine made of the reference, with faults that change the case before it is answered.

use std::convert::Infallible;

use regexam_record::{Answer, Call, Case, Outcome};
use regexam_semantics::Reference;
use regexam_triage::{Asking, Examined, Known, Mismatch, Oracle, Standing, Step, Symptom, Triage, Trial, Verdict};

/// What a fault makes of a case.
pub enum Slip {
    /// It answers as for this pattern and these flags.
    Reads(String, String),
    Gives(Outcome),
    Panics(&'static str),
    Rejects(&'static str),
}

pub type Fault = fn(pattern: &str, flags: &str, input: &str) -> Option<Slip>;

pub struct Mock {
    pub faults: Vec<Fault>,
    /// How many cases it has been asked.
    pub asked: usize,
}

fn right(case: &Case) -> Answer {
    let parsed = case.subject().parsed;
    parsed
        .map_or(Outcome::SyntaxError.into(), |parsed| Reference::with_budget(20_000).answer(&parsed.regex, &case.call))
}

impl Mock {
    pub fn with(faults: &[Fault]) -> Self {
        Self { faults: faults.to_vec(), asked: 0 }
    }

    fn examine(&mut self, case: &Case) -> Examined {
        self.asked += 1;
        let (mut read, mut given, mut detail) = (case.clone(), None, None);
        for fault in &self.faults {
            let [pattern, flags, input] =
                [&read.pattern, &read.flags, &read.call.input].map(|text| String::from_utf16_lossy(text));
            match fault(&pattern, &flags, &input) {
                Some(Slip::Reads(pattern, flags)) => {
                    (read.pattern, read.flags) = (pattern.as_str().into(), flags.as_str().into())
                }
                Some(Slip::Gives(outcome)) => given = Some(outcome),
                Some(Slip::Panics(line)) => {
                    (given, detail) = (Some(Outcome::Crash), Some(format!("panic at {line}: no")))
                }
                Some(Slip::Rejects(why)) => {
                    (given, detail) = (Some(Outcome::SyntaxError), Some(format!("Bad regex: /{pattern}/: {why}")))
                }
                None => {}
            }
        }
        let (expected, got) = (right(case), given.map_or_else(|| right(&read), Answer::from));
        let verdict = match (&expected.outcome, &got.outcome) {
            (Outcome::Undecided | Outcome::Contested, _) | (_, Outcome::Undecided) => Verdict::Undecided,
            (_, Outcome::Unsupported) => Verdict::Unsupported,
            (right, got) if right == got => Verdict::Agrees,
            (_, Outcome::Timeout) => Verdict::Wrong(Symptom::Runaway),
            (_, Outcome::Crash) => Verdict::Wrong(Symptom::Crash),
            (_, Outcome::SyntaxError) => Verdict::Wrong(Symptom::RejectsValid),
            (Outcome::SyntaxError, _) => Verdict::Wrong(Symptom::AcceptsInvalid),
            (Outcome::NoMatch, _) => Verdict::Wrong(Symptom::FalseMatch),
            _ => Verdict::Wrong(Symptom::MissedMatch),
        };
        Examined { expected, got, detail, verdict }
    }

    /// The mismatch of a case that must be wrong.
    #[track_caller]
    pub fn mismatch(&mut self, case: &Case) -> Mismatch {
        Mismatch::among(Trial::of(case), vec![self.examine(case)], 0).unwrap_or_else(|| panic!("{case} is right"))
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
        std::iter::from_fn(|| triage.step(self, &mut mismatches).unwrap()).collect()
    }

    /// A new triage whose known faults are those of `earlier`, after a round trip through JSON. Any news is sorted.
    pub fn knowing(&mut self, earlier: &Triage) -> (Triage, Vec<Standing>) {
        let (mut triage, mut news, mut standings) = (Triage::default(), Vec::new(), Vec::new());
        for (place, fault) in earlier.faults().into_iter().enumerate() {
            let stored = serde_json::to_string(&fault.forms.iter().map(|form| &**form).collect::<Vec<_>>()).unwrap();
            let forms = serde_json::from_str(&stored).unwrap();
            let known =
                Known { case: fault.example.case, original: None, symptom: None, forms, features: Default::default() };
            standings.push(triage.add_known(self, place, &known, &mut news).unwrap());
        }
        self.settle(&mut triage, news);
        (triage, standings)
    }
}

impl Oracle for Mock {
    type Error = Infallible;

    fn ask(&mut self, trials: &[Trial], _: Asking) -> Result<Vec<Vec<Examined>>, Infallible> {
        Ok(trials
            .iter()
            .map(|trial| (0..trial.calls.len()).map(|call| self.examine(&trial.case(call))).collect())
            .collect())
    }

    fn confirm(&mut self, case: &Case) -> Result<Examined, Infallible> {
        Ok(self.examine(case))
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
