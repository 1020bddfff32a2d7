//! The PikeVM against the reference, on generated cases.

use regexam_gen::{Choices, Config, Generator};
use regexam_pikevm::{Cache, PikeVm, Unsupported};
use regexam_record::Outcome;
use regexam_semantics::Reference;
use regexam_semantics::methods::{Found, perform};
use regexam_syntax::{Feature, Features};

#[test]
fn with_and_without_the_prefilter() {
    let agreed = agreements(3, 18_000);
    assert!(agreed > 300_000, "{agreed}");
}

#[test]
#[ignore = "slow: run it after a change to the engine"]
fn on_millions_of_cases() {
    let agreed = agreements(4, 250_000);
    println!("{} cases agreed, with and without the prefilter", agreed / 2);
    assert!(agreed > 4_000_000, "{agreed}");
}

/// Panics on a disagreement. Each case counts twice: with the prefilter, and without.
fn agreements(seed: u64, patterns: usize) -> usize {
    let mut config = Config::default();
    config.without = Features::of(&[Feature::Backreference, Feature::Invalid, Feature::HugeCount]);
    let mut generator = Generator::new(&config, Choices::from_seed(seed, 0));
    let (mut reference, mut cache, mut agreed) = (Reference::with_budget(20_000), Cache::default(), 0);
    for _ in 0..patterns {
        let subject = generator.subject();
        let regex = &subject.parsed.as_ref().unwrap().regex;
        let vm = match PikeVm::new(regex) {
            Err(Unsupported::TooLarge) => continue,
            compiled => compiled.unwrap(),
        };
        let machines = [vm.clone(), vm.without_prefilter()];
        for call in generator.calls(&subject) {
            let expected = reference.answer(regex, &call);
            for vm in machines.iter().filter(|_| expected.outcome != Outcome::Undecided) {
                let mut searcher = vm.searcher(&mut cache, &call.input);
                let got = perform(&call, regex.flags(), &mut |search| {
                    let captures =
                        if search.sticky { searcher.find_sticky(search.start) } else { searcher.find(search.start) };
                    Ok(captures.map(|captures| Found::new(captures.to_vec(), regex.names())))
                });
                assert_eq!(got, expected, "/{}/{} {call:?}", subject.pattern, subject.flags);
                agreed += 1;
            }
        }
    }
    agreed
}
