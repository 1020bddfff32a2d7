//! An engine that exceeds the hasty limits on smaller cases than the full ones.

use std::convert::Infallible;

use regexam_record::{Case, Outcome};
use regexam_syntax::{Feature, Subject};
use regexam_triage::{Asking, Examined, Oracle, Triage, Trial};

use crate::mock::{Mock, Slip, exec, new_cases};

/// It times out on a first count of `LEAST` or more.
fn slow_from<const LEAST: u32>() -> Mock {
    Mock::with(&[|pattern, _, _| {
        let count: u32 = pattern.split_once('{')?.1.split_once('}')?.0.parse().ok()?;
        let is_a_count = Subject::new(pattern.into(), "".into()).features.has(Feature::Quantifier);
        (is_a_count && count >= LEAST).then_some(Slip::Gives(Outcome::Timeout))
    }])
}

struct Exponential;

impl Oracle for Exponential {
    type Error = Infallible;

    fn ask(&mut self, trials: &[Trial], asking: Asking) -> Result<Vec<Vec<Examined>>, Infallible> {
        slow_from::<18>().ask(trials, asking)
    }

    fn confirm(&mut self, case: &Case) -> Result<Examined, Infallible> {
        slow_from::<27>().confirm(case)
    }
}

#[test]
fn a_reduced_case_that_is_too_quick_for_the_full_limits_gets_larger_counts() {
    let (mut triage, start) = (Triage::default(), exec("^x(?:y|z){128}$", "m", "xy"));
    triage.step(&mut Exponential, &mut vec![slow_from::<27>().mismatch(&start)]).unwrap();
    assert_eq!(new_cases(&triage), [r#"/a{36}/.exec("")"#]);
}
