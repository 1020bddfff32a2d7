//! The sweep of combinations is covered in time, and holds what it claims.

use std::collections::HashSet;
use std::ops::Range;

use regexam_gen::{Config, Profile, Sample, combinations};
use regexam_record::Outcome;
use regexam_semantics::Reference;
use regexam_syntax::{Feature, Features};

fn due(config: &Config, seed: u64, cases: Range<u64>) -> Vec<Sample> {
    combinations::due(config, seed, cases).collect()
}

fn literal(Sample { subject, .. }: &Sample) -> String {
    format!("{}/{}", String::from_utf16_lossy(&subject.pattern), subject.flags.to_string().replace('d', ""))
}

#[test]
fn the_whole_space_is_swept_once_and_holds_each_kind_of_combination() {
    let (config, mut reference) = (Config::default(), Reference::with_budget(5000));
    let (mut seen, mut patterns, mut cases, mut valid, mut matched) = (HashSet::new(), 0, 0, 0, 0);
    for start in (0..combinations::SPREAD).step_by(2500) {
        let batch = due(&config, 1, start..start + 2500);
        let calls: usize = batch.iter().map(|combination| combination.calls.len()).sum();
        assert!(calls < 2500 * 2 / 3, "the sweep must leave room in a batch");
        (patterns, cases) = (patterns + batch.len(), cases + calls);
        seen.extend(batch.iter().map(literal));
        for Sample { subject, calls } in &batch {
            assert!(!subject.pattern.contains(&('§' as u16)), "a hole is left in {}", subject.pattern);
            let Ok(parsed) = &subject.parsed else {
                assert_eq!(calls.len(), 1);
                continue;
            };
            let mut outcomes = calls.iter().map(|call| reference.answer(&parsed.regex, call).outcome);
            valid += 1;
            matched += usize::from(outcomes.any(|outcome| matches!(outcome, Outcome::Match(_))));
        }
    }
    println!("{patterns} patterns, {} distinct, {valid} valid, {matched} matched, {cases} cases", seen.len());
    assert_eq!(patterns, combinations::count());
    assert!(patterns <= 90_000 && cases <= 300_000);
    assert!(seen.len() * 100 > patterns * 95 && matched * 100 > valid * 85);
    assert!(due(&config, 1, combinations::SPREAD..u64::MAX).is_empty());
    for c in 0..128u8 {
        for spelt in [char::from(c).to_string(), format!(r"\x{c:02x}"), format!(r"\u{c:04X}"), format!(r"\{c:o}")] {
            for place in ["§/", "[!-§]/u", "(?<a§>a)/", "(?<§>a)/v", r"[\q{§}]/v", r"[\w--§]/v"] {
                assert!(seen.contains(&place.replace('§', &spelt)), "{spelt} in {place}");
            }
        }
    }
    let samples = r"(?-i:(?<=(b\W{1,2}?b))$)/iu (?:c|((?<n>a)))|(?:(?<n>b)|c)/ ^[^\q{ab|a}&&\P{Lu}]/iv
        ^\p{RGI_Emoji}$/iv a{4294967296,4294967295}/ a{4294967295,4294967296}/ [\u{10ffff}-\u{110000}]/u";
    samples.split_whitespace().for_each(|sample| assert!(seen.contains(sample), "{sample}"));
}

#[test]
fn the_order_depends_on_the_seed_and_not_on_the_batches() {
    let literals = |seed, cases| due(&Config::default(), seed, cases).iter().map(literal).collect::<Vec<_>>();
    assert_eq!([literals(1, 0..256), literals(1, 256..5000)].concat(), literals(1, 0..5000));
    assert_ne!(literals(1, 0..256), literals(2, 0..256));
}

#[test]
fn profiles_and_excluded_features_are_respected() {
    let mut config = Config::default();
    for &feature in Feature::ALL {
        config.without = Features::of(&[feature]);
        for Sample { subject, calls } in due(&config, 1, 0..5000) {
            assert!(calls.iter().all(|call| !(subject.features | call.features()).has(feature)));
        }
    }
    for (profile, is_swept) in [(Profile::Syntax, true), (Profile::Sizes, true), (Profile::Uniform, false)] {
        config.profile = profile;
        assert_eq!(!due(&config, 1, 0..5000).is_empty(), is_swept);
    }
}
