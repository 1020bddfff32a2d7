//! Long inputs and hot calls, where each question is costly.

use std::convert::Infallible;
use std::num::NonZeroU32;

use regexam_record::{Call, Case};
use regexam_reduce::{Predicate, Trial, reduce};

/// Fails on the calls that `fails` picks, and adds up what it is asked.
struct Toy {
    fails: fn(&Call) -> bool,
    units: usize,
}

impl Predicate for Toy {
    type Error = Infallible;

    fn first_failing(&mut self, trials: Vec<Trial>) -> Result<Option<Case>, Infallible> {
        let cases: Vec<Case> =
            trials.iter().flat_map(|trial| (0..trial.calls.len()).map(|at| trial.case(at))).collect();
        self.units += cases.iter().map(|case| case.call.input_length() * case.call.run_count() as usize).sum::<usize>();
        Ok(cases.into_iter().find(|case| (self.fails)(&case.call)))
    }
}

#[test]
fn a_long_input_is_folded_and_cut_to_its_threshold() {
    let input = format!("({})", "xy".repeat(500_000));
    let mut toy = Toy { fails: |call| call.input_length() > 70_000, units: 0 };
    let Ok(reduced) = reduce(Case::new("a+|b", "i", Call::exec(input.as_str())), &mut toy);
    assert_eq!(reduced.to_string(), r#"new RegExp("", "").exec("a".repeat(70001))"#);
    assert!(toy.units < 20 * input.len(), "{}", toy.units);
}

#[test]
fn runs_come_down_to_a_power_of_two() {
    let mut call = Call::exec("abc");
    call.runs = NonZeroU32::new(200_000);
    let Ok(reduced) = reduce(Case::new("a", "", call), &mut Toy { fails: |call| call.run_count() > 1000, units: 0 });
    assert_eq!((reduced.call.run_count(), reduced.call.input.len()), (1024, 0));
}
