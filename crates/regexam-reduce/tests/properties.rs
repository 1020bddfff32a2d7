//! The reducer's promises, on generated cases and toy predicates.

use std::collections::BTreeSet;
use std::convert::Infallible;

use regexam_gen::{Choices, Config, Generator};
use regexam_record::{Call, Case, Op, Outcome};
use regexam_reduce::{PASSES, Predicate, Size, Trial, edits, reduce};
use regexam_semantics::Reference;
use regexam_syntax::{Feature, Subject, Text};

#[derive(Clone, Copy)]
struct Toy(fn(&Subject, &Call) -> bool);

impl Toy {
    fn fails(self, case: &Case) -> bool {
        self.0(&case.subject(), &case.call)
    }

    fn reduce(mut self, case: Case) -> Case {
        let Ok(reduced) = reduce(case, &mut self);
        reduced
    }
}

impl Predicate for Toy {
    type Error = Infallible;

    fn first_failing(&mut self, trials: Vec<Trial>) -> Result<Option<Case>, Infallible> {
        let first = |trial: &Trial| Some(trial.case(trial.calls.iter().position(|call| self.0(&trial.subject, call))?));
        Ok(trials.iter().find_map(first))
    }
}

fn leaves_a_group_unset(subject: &Subject, call: &Call) -> bool {
    let Ok(parsed) = &subject.parsed else { return false };
    let outcome = Reference::with_budget(2000).answer(&parsed.regex, call).outcome;
    matches!(outcome, Outcome::Match(spans) if spans.contains(&None))
}

const TOYS: [Toy; 5] = [
    Toy(leaves_a_group_unset),
    Toy(|subject, _| subject.features.has(Feature::Lookbehind) && subject.features.has(Feature::Lazy)),
    Toy(|subject, _| subject.error() == Some(regexam_syntax::ErrorKind::NothingToRepeat)),
    Toy(|subject, call| subject.features.has(Feature::Range) && call.input.iter().any(|&unit| unit > 0xFF)),
    Toy(|_, call| call.op == Op::Replace && call.replacement.has(b'$')),
];

fn generated(seed: u64) -> impl Iterator<Item = Case> {
    let config = Config::default();
    (0..).flat_map(move |stream| {
        let mut generator = Generator::new(&config, Choices::from_seed(seed, stream));
        let subject = generator.subject();
        generator.calls(&subject).pop().map(|call| Case::new(subject.pattern, subject.flags, call))
    })
}

#[test]
fn the_result_still_fails_is_minimal_and_reduces_to_itself() {
    for (seed, toy) in (0..).zip(TOYS) {
        for case in generated(seed).filter(|case| case.pattern.len() < 200 && toy.fails(case)).take(8) {
            let reduced = toy.reduce(case.clone());
            assert!(toy.fails(&reduced) && Size::of(&reduced) <= Size::of(&case), "{case} became {reduced}");
            let smaller =
                edits(&reduced).into_iter().find(|edit| Size::of(edit) < Size::of(&reduced) && toy.fails(edit));
            assert_eq!(smaller, None, "{case} stopped at {reduced}");
            assert_eq!(toy.reduce(reduced.clone()), reduced);
        }
    }
}

#[test]
fn different_cases_end_the_same() {
    let ends = [("x(?:(y)|z)+", "xz"), (r"(\d)?[k-m]{2}", "kk"), ("(?<n>é)|ü", "ü")]
        .map(|(pattern, input)| TOYS[0].reduce(Case::new(pattern, "i", Call::exec(input))).to_string());
    assert_eq!(ends, [r#"/|()/.exec("")"#; 3]);
}

#[test]
fn a_lookbehind_that_only_sets_the_order_of_its_parts_is_dropped() {
    let is_stopped_by_a_backreference = Toy(|subject, call| {
        let matches = |subject: &Subject| {
            let answer = |parsed: &regexam_syntax::Parsed| Reference::with_budget(2000).answer(&parsed.regex, call);
            subject.parsed.as_ref().ok().map(|parsed| answer(parsed).outcome != Outcome::NoMatch)
        };
        let without = Subject::new(subject.pattern.to_string().replace(r"\1", "").as_str().into(), Text::new());
        subject.features.has(Feature::Backreference) && [subject, &without].map(matches) == [Some(false), Some(true)]
    });
    let reduced = is_stopped_by_a_backreference.reduce(Case::new(r"(?<=\1(a))", "", Call::exec("a")));
    assert_eq!(reduced.to_string(), r#"/(a)\1/.exec("a")"#);
}

#[test]
fn a_threshold_is_found_exactly() {
    let toy = Toy(|_, call| call.input.len() > 256);
    assert_eq!(toy.reduce(Case::new("b+", "", Call::exec("xy".repeat(700).as_str()))).call.input.len(), 257);
}

#[test]
fn every_pass_makes_some_case_smaller() {
    let mut idle: BTreeSet<&str> = PASSES.iter().map(|pass| pass.name).collect();
    let mut whole = Case::default();
    whole.call.whole = true;
    let mut warmed = Case::default();
    warmed.warmup.push(Call::default());
    for case in generated(9).take(300).filter(|case| case.pattern.len() < 40).chain([whole, warmed]) {
        for pass in PASSES {
            let proposed = pass.edits(&case, &case.subject(), 0).unwrap_or_default();
            if idle.contains(pass.name) && proposed.iter().any(|edit| Size::of(edit) < Size::of(&case)) {
                idle.remove(pass.name);
            }
        }
    }
    assert_eq!(idle, BTreeSet::new());
}

#[test]
fn a_huge_last_index_comes_down_to_its_threshold() {
    let mut call = Call::default();
    call.last_index = u32::MAX as usize;
    let reduced = Toy(|_, call| call.last_index >= 70_000).reduce(Case::new(Text::from("a"), Text::from("g"), call));
    assert_eq!(reduced.call.last_index, 70_000);
}

#[test]
fn parts_that_must_stay_equal_shrink_together() {
    let repeats_a_group = Toy(|subject, _| {
        let pattern = subject.pattern.to_string();
        let is_doubled = pattern.split_once(")?").is_some_and(|(first, second)| format!("{first})") == second);
        is_doubled && pattern.contains('|') && subject.parsed.is_ok()
    });
    let case = Case::new(Text::from(r"(?:\x20|x+y)?(?:\x20|x+y)"), Text::from(""), Call::default());
    assert_eq!(repeats_a_group.reduce(case).pattern.to_string(), "(|)?(|)");
}
