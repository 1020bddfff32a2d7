use regexam_record::Op;
use regexam_syntax::{Feature, Features, Text};

use super::*;
use crate::Generator;

const NO_HINTS: Hints = Hints { comparisons: Vec::new, mutate_bytes: |bytes| bytes.push(0xFF) };

fn sample(pattern: &str, flags: &str, input: &str) -> Sample {
    Sample { subject: Subject::new(pattern.into(), flags.into()), calls: vec![Call::exec(input)] }
}

fn children(parent: &Sample, hints: Hints, count: usize) -> Vec<Sample> {
    let mut mutator = Mutator::new(Config::default(), Choices::from_seed(1, 0));
    (0..count).filter_map(|_| mutator.mutate(parent, hints)).collect()
}

#[test]
fn most_children_are_valid_and_keep_most_of_their_parent() {
    let children = children(&sample("(?<=xy)(a|bc)+?[d-f]", "u", "xybcd"), NO_HINTS, 2000);
    let valid = children.iter().filter(|child| child.subject.parsed.is_ok()).count();
    let parts_kept = |child: &&Sample| {
        let pattern = child.subject.pattern.to_string();
        ["(?<=xy)", "(a|bc)", "[d-f]"].into_iter().filter(|part| pattern.contains(part)).count()
    };
    let alike = children.iter().filter(|child| parts_kept(child) >= 2).count();
    assert!(children.len() > 1600 && valid > 1400 && alike > 1400, "{} {valid} {alike}", children.len());
}

#[test]
fn every_small_count_and_offset_is_one_step_away() {
    let children = children(&sample("(?:a|b)+?", "", "ab"), NO_HINTS, 20_000);
    for size in 1..40 {
        let has_count = |child: &Sample| child.subject.pattern.to_string().starts_with(&format!("(?:a|b){{{size}"));
        let has_offset = |call: &Call| call.input.len() == size + 2 && call.input.ends_with(&[0x61, 0x62]);
        assert!(children.iter().any(has_count), "count {size}");
        assert!(children.iter().flat_map(|child| &child.calls).any(has_offset), "offset {size}");
    }
}

#[test]
fn what_the_engine_compared_turns_up_in_the_pattern_and_in_the_input() {
    let hints = Hints { comparisons: || vec![[0x61, 0x4E2D], [777, 3]], ..NO_HINTS };
    let children = children(&sample("a{3}", "", "aaa"), hints, 2000);
    let patterns: Vec<String> = children.iter().map(|child| child.subject.pattern.to_string()).collect();
    assert!(patterns.contains(&"中{3}".into()) && patterns.contains(&"a{777}".into()));
    assert!(children.iter().flat_map(|child| &child.calls).any(|call| call.input == Text::from("a中a")));
}

#[test]
fn a_cross_has_parts_of_both() {
    let (parent, donor) = (sample("(x)+", "", "x"), sample("[y-z]", "", "y"));
    let mut mutator = Mutator::new(Config::default(), Choices::from_seed(2, 0));
    let crosses = (0..50).filter_map(|_| mutator.cross(&parent, &donor, NO_HINTS));
    let patterns: Vec<String> = crosses.map(|child| child.subject.pattern.to_string()).collect();
    assert!(patterns.iter().all(|pattern| pattern.contains("[y-z]")));
    assert!(patterns.contains(&"([y-z])+".into()) && patterns.contains(&"(x)+[y-z]".into()));
}

#[test]
fn long_chains_stay_small_and_keep_clear_of_what_is_ruled_out() {
    let without = Features::of(&[Feature::Lookbehind, Feature::FlagV, Feature::Method]);
    let config = Config { without, ..Config::default() };
    let mut generator = Generator::new(&config, Choices::from_seed(3, 0));
    let mut mutator = Mutator::new(config.clone(), Choices::from_seed(3, 1));
    for _ in 0..300 {
        let subject = generator.subject();
        let mut parent = generator.samples(subject).swap_remove(0);
        let longest = LONGEST_PATTERN.max(parent.subject.pattern.len());
        for _ in 0..30 {
            let Some(child) = mutator.mutate(&parent, NO_HINTS) else { continue };
            assert!(!child.subject.features.has_any(without) && child.subject.pattern.len() <= longest);
            assert!(child.calls.iter().all(|call| call.op == Op::Exec && call.input.len() <= LONGEST_INPUT));
            parent = child;
        }
    }
}
