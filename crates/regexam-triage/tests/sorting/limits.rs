//! An engine that exceeds the short limits on smaller cases than the full ones.

use regexam_record::{Case, Outcome};
use regexam_syntax::{Feature, Subject};
use regexam_triage::Triage;

use crate::mock::{Fault, Mock, Slip, exec, new_cases, reply, target};

/// It times out on a first count of `LEAST` or more.
const fn slow_from<const LEAST: u32>() -> Fault {
    |pattern, _, _| {
        let count: u32 = pattern.split_once('{')?.1.split_once('}')?.0.parse().ok()?;
        let is_a_count = Subject::new(pattern.into(), "".into()).features.has(Feature::Quantifier);
        (is_a_count && count >= LEAST).then_some(Slip::Gives(Outcome::Timeout))
    }
}

#[test]
fn a_reduced_case_that_is_too_quick_for_the_full_limits_gets_larger_counts() {
    // Only a confirmation has the full limits, and it is the first case of its process.
    let mut mock = Mock::of(&target(|| {
        let mut fault = slow_from::<27>();
        move |case: &Case| reply(&[std::mem::replace(&mut fault, slow_from::<18>())], case)
    }));
    let mut triage = Triage::default();
    mock.sort(&mut triage, &[exec("^x(?:y|z){128}$", "m", "xy")]);
    assert_eq!(new_cases(&triage), [r#"/a{36}/.exec("")"#]);
}
