//! The calls that are added around the plain ones.

use regexam_gen::around::Around;
use regexam_gen::{Choices, Config, Generator, Sample};
use regexam_record::{Call, Extension, Extensions};
use regexam_syntax::{Feature, Features};

/// The samples of the first `cases` of a run, in batches.
fn draw(config: &Config, has: Extensions, cases: u64) -> Vec<Sample> {
    const BATCH: u64 = 4096;
    let mut samples = Vec::new();
    for start in (0..cases).step_by(BATCH as usize) {
        let mut generator = Generator::new(config, Choices::from_seed(1, start));
        let (mut around, mut drawn) = (Around::new(config, has, 1, start..start + BATCH), 0);
        while drawn < BATCH as usize {
            let subject = generator.subject();
            let more = around.extend(generator.samples(subject));
            drawn += more.iter().map(|sample| sample.calls.len()).sum::<usize>();
            samples.extend(more);
        }
    }
    samples
}

fn calls(samples: &[Sample]) -> impl Iterator<Item = &Call> {
    samples.iter().flat_map(|sample| &sample.calls)
}

fn repeats_sources(samples: &[Sample]) -> bool {
    let share_a_source = |pair: &&[Sample]| {
        let [one, other] = [&pair[0].subject, &pair[1].subject];
        one.pattern.len() > 8 && one.pattern == other.pattern && one.flags != other.flags
    };
    samples.windows(2).filter(share_a_source).count() > 3
}

#[test]
fn every_kind_and_mark_comes_early_and_the_costly_ones_keep_to_their_share() {
    const CASES: u64 = 100_000;
    let samples = draw(&Config::default(), Extensions::all(), CASES);
    assert_eq!(calls(&samples).flat_map(Extension::needed_for).collect::<Extensions>(), !Extension::Hot);
    assert!(repeats_sources(&samples));
    for mark in [1 << 8, 1 << 15, 1 << 16, 1 << 20] {
        let crosses = |call: &Call| call.repeat.is_some() && (mark - 8..mark * 5 / 4).contains(&call.input_length());
        assert!(calls(&samples).any(crosses), "{mark}");
    }
    assert!(calls(&samples).any(|call| call.run_count() >= 200_000));
    let total = |of: fn(&Call) -> usize| calls(&samples).filter(|call| call.is_costly()).map(of).sum::<usize>() as u64;
    assert!(total(Call::input_length) < 25 * CASES && total(|call| call.run_count() as usize) < 5 * CASES);
}

#[test]
fn nothing_is_drawn_that_the_engine_lacks_or_that_is_left_out() {
    let has = Extension::Whole | Extension::Runs;
    let samples = draw(&Config::default(), has, 30_000);
    assert_eq!(calls(&samples).flat_map(Extension::needed_for).collect::<Extensions>(), has);

    let mut config = Config::default();
    config.without = Features::of(&[Feature::Method, Feature::Literal, Feature::LongInput, Feature::EarlierPattern]);
    let samples = draw(&config, Extensions::all(), 30_000);
    assert_eq!(calls(&samples).flat_map(Extension::needed_for).collect::<Extensions>(), has);
    assert!(!repeats_sources(&samples));
}
