//! An engine whose answers depend on what it has compiled before.

use std::collections::HashMap;
use std::convert::Infallible;

use regexam_record::Case;
use regexam_syntax::{Flag, Text};
use regexam_triage::{Asking, Examined, Mismatch, Oracle, Step, Triage, Trial};

use crate::mock::{Mock, Slip, exec, new_cases};

/// For as long as it lives, it gives a source the flag `m` if the first regex with that source had it.
#[derive(Default)]
struct Caching(HashMap<Text, bool>);

impl Caching {
    fn examine(&mut self, case: &Case) -> Examined {
        let is_multiline = *self.0.entry(case.pattern.clone()).or_insert(case.has_flag(Flag::Multiline));
        let mut engine = Mock::with(&[if is_multiline {
            |pattern, flags, _| Some(Slip::Reads(pattern.into(), flags.replace('m', "") + "m"))
        } else {
            |pattern, flags, _| Some(Slip::Reads(pattern.into(), flags.replace('m', "")))
        }]);
        engine.confirm(case).unwrap()
    }
}

impl Oracle for Caching {
    type Error = Infallible;

    fn ask(&mut self, trials: &[Trial], _: Asking) -> Result<Vec<Vec<Examined>>, Infallible> {
        let answers = |trial: &Trial| (0..trial.calls.len()).map(|call| self.examine(&trial.case(call))).collect();
        Ok(trials.iter().map(answers).collect())
    }

    fn confirm(&mut self, case: &Case) -> Result<Examined, Infallible> {
        self.0.clear();
        case.history.iter().for_each(|earlier| drop(self.examine(earlier)));
        Ok(self.examine(case))
    }
}

#[test]
fn a_cause_that_ran_before_the_known_history_is_guessed() {
    let (mut engine, mut triage, case) = (Caching::default(), Triage::default(), exec("^b", "", "a\nb"));
    engine.examine(&exec("^b", "m", ""));
    let mismatch = Mismatch::among(Trial::of(&case), vec![engine.examine(&case)], 0).unwrap();
    let Some(Step::Unrepeated(mismatch)) = triage.step(&mut engine, &mut vec![mismatch]).unwrap() else {
        panic!("a fresh engine is right on it");
    };
    let step = triage.recall(&mut engine, &mismatch, vec![exec("c", "", "")]).unwrap();
    assert!(matches!(step, Some(Step::NewFault)), "{step:?}");
    let found = new_cases(&triage).remove(0);
    assert!(found.contains("/m.exec(\"\"); /"), "{found}");
}
