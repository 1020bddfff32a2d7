//! A build that is held against an older one.

use regexam_engines::Reply;
use regexam_oracle::{Excuse, Symptom, Target, Verdict};
use regexam_record::{Case, Outcome};
use regexam_syntax::Reading;

use crate::mock::{exec, start, target, unicode};

fn verdict(mut new: Target, old: Target, case: &Case) -> Verdict {
    new.against = Some(old.into());
    start(&new).replay_case(case).unwrap().result.verdict()
}

fn sound(reading: Reading) -> Target {
    target(reading, |_, _| None)
}

#[test]
fn an_older_unicode_is_a_regression_and_a_later_one_is_not() {
    // U+A7CE is a letter since Unicode 17.
    let case = exec(r"\p{L}", "u", "\u{A7CE}");
    let [v15, v16, v17] = [151, 160, 170].map(|version| move || sound(unicode(version)));
    assert_eq!(verdict(v16(), v17(), &case), Verdict::Wrong(Symptom::MissedMatch));
    assert_eq!(verdict(v16(), v15(), &case), Verdict::Excused(Excuse::UnicodeVersion));
    assert_eq!(verdict(v17(), v16(), &case), Verdict::Right);
}

#[test]
fn to_give_no_answer_where_the_older_build_was_right_is_a_regression() {
    let case = exec("x+y", "", "xy");
    let answering = |reply: Reply| {
        let pattern = case.pattern.clone();
        target(Reading::OURS, move |query, _| (query.pattern == pattern).then(|| reply.clone()))
    };
    for outcome in [Outcome::Undecided, Outcome::Unsupported] {
        let mute = || answering(outcome.clone().into());
        assert_eq!(verdict(mute(), sound(Reading::OURS), &case), Verdict::Wrong(Symptom::NoLongerSupported));
        assert!(matches!(verdict(mute(), mute(), &case), Verdict::Excused(_)), "{outcome:?}");
    }
}
