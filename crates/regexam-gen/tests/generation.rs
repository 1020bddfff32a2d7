//! Seeded properties of the generator, and of the parser and printer on what it makes.

use regexam_gen::{Choices, Config, Generator, Profile};
use regexam_record::{Call, CallOption, Case, Outcome};
use regexam_semantics::Reference;
use regexam_syntax::{Feature, Features, Subject};

/// The features that no single plain call has. `around.rs` tests those that are generated.
fn around() -> Features {
    let of_earlier_calls = Features::of(&[Feature::LaterRun, Feature::EarlierPattern]);
    let extended = CallOption::all().filter(|option| option.extension.is_some());
    extended.fold(of_earlier_calls, |all, option| all | option.tag.features().most_specific())
}

fn draw(config: &Config, count: usize) -> Vec<(Subject, Vec<Call>)> {
    let mut generator = Generator::new(config, Choices::from_seed(1, 0));
    let one = |_| {
        let subject = generator.subject();
        let calls = generator.calls(&subject);
        (subject, calls)
    };
    (0..count).map(one).collect()
}

#[test]
fn every_valid_pattern_prints_back_as_written_and_every_error_lies_within_it() {
    for (subject, _) in draw(&Config::default(), 30_000) {
        match &subject.parsed {
            Ok(parsed) => assert_eq!(parsed.ast.root.to_text(), subject.pattern),
            Err(error) => assert!(
                if error.kind.is_in_flags() { &subject.flags } else { &subject.pattern }
                    .get(error.span.range())
                    .is_some()
            ),
        }
    }
}

#[test]
fn every_rule_and_feature_is_reached() {
    let mut config = Config::default();
    config.seeds = vec![Case::new("(a|b)+c", "", Call::exec("abc"))];
    let (mut generator, mut seen) = (Generator::new(&config, Choices::from_seed(1, 0)), around());
    for _ in 0..120_000 {
        let subject = generator.subject();
        seen = generator.calls(&subject).iter().fold(seen | subject.features, |seen, call| seen | call.features());
    }
    assert_eq!(generator.grammar_counts().iter(true).filter(|(_, count)| *count == 0).collect::<Vec<_>>(), []);
    assert_eq!(Feature::ALL.iter().copied().collect::<Features>() - seen, Features::NONE);
}

#[test]
fn any_feature_can_be_left_out() {
    for &feature in Feature::ALL {
        let mut config = Config::default();
        config.without = Features::of(&[feature]);
        for (subject, calls) in draw(&config, 300) {
            assert!(
                !calls.iter().any(|call| (subject.features | call.features()).has(feature)),
                "{feature:?} in {:?}",
                subject.pattern
            );
        }
    }
}

#[test]
fn derived_inputs_match_far_more_often_than_guessed_ones() {
    let matching = |profile| {
        let mut config = Config::default();
        (config.profile, config.without) =
            (profile, Features::of(&[Feature::Method, Feature::Invalid, Feature::LastIndex]));
        let (mut reference, mut matched, mut all) = (Reference::with_budget(5000), 0, 0);
        for (subject, calls) in draw(&config, 3000) {
            for call in calls {
                let outcome = reference.answer(&subject.parsed.as_ref().unwrap().regex, &call).outcome;
                matched +=
                    usize::from(matches!(&outcome, Outcome::Match(spans) if !spans[0].unwrap().range().is_empty()));
                all += 1;
            }
        }
        matched as f64 / f64::from(all)
    };
    assert!(matching(Profile::All) > 2.0 * matching(Profile::Uniform));
}

#[test]
fn seeds_are_mutated_and_their_inputs_used() {
    let mut config = Config::default();
    config.seeds = vec![Case::new("(?:needle|x)+thread", "", Call::exec("haystack"))];
    let drawn = draw(&config, 400);
    let mutants: std::collections::BTreeSet<String> = drawn
        .iter()
        .filter(|(_, calls)| calls[0].input == "haystack".into())
        .map(|(subject, _)| subject.pattern.to_string())
        .collect();
    assert!(mutants.iter().filter(|pattern| pattern.contains("needle") || pattern.contains("thread")).count() > 60);
}

#[test]
fn any_bytes_give_a_case() {
    let (config, mut noise) = (Config::default(), Choices::from_seed(2, 0));
    for length in (0..200).cycle().take(3000) {
        let bytes: Vec<u8> = (0..length).map(|_| noise.below(256) as u8).collect();
        let mut generator = Generator::new(&config, Choices::from_bytes(&bytes));
        let subject = generator.subject();
        assert!(!generator.calls(&subject).is_empty());
    }
}
