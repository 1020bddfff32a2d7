//! Syntax that an engine has ahead of the standard.

use regexam_oracle::{Excuse, Symptom, Target, Verdict};
use regexam_semantics::Reference;
use regexam_syntax::{Reading, Subject};

use crate::mock::{exec, start, target};

/// An engine that reads `\A` under flag `u` as `meaning`.
fn reading_it_as(meaning: &'static str) -> Target {
    target(Reading::OURS, move |query, call| {
        let pattern = query.pattern.to_string();
        let subject = Subject::new(pattern.replace(r"\A", meaning).as_str().into(), query.flags.clone());
        let regex = subject.parsed.ok().filter(|_| pattern.contains(r"\A"))?.regex;
        Some(Reference::default().answer(&regex, call).into())
    })
}

fn verdict(target: &Target, pattern: &str) -> Verdict {
    start(target).replay_case(&exec(pattern, "u", "a")).unwrap().result.verdict()
}

#[test]
fn only_an_engine_that_has_the_proposal_may_accept_it() {
    let mut proposing = reading_it_as("(?<![^])");
    assert_eq!(verdict(&proposing, r"\Aa"), Verdict::Excused(Excuse::Proposal));
    assert_eq!(verdict(&reading_it_as("A"), r"\Aa"), Verdict::Wrong(Symptom::AcceptsInvalid));

    proposing.against = Some(target(Reading::OURS, |_, _| None).into());
    assert_eq!(verdict(&proposing, r"\Aa"), Verdict::Excused(Excuse::Proposal));
}

#[test]
fn a_proposal_excuses_nothing_that_it_leaves_invalid() {
    let lenient = reading_it_as("(?:(?<![^]))");
    assert_eq!(verdict(&lenient, r"\Aa"), Verdict::Excused(Excuse::Proposal));
    assert_eq!(verdict(&lenient, r"\A*"), Verdict::Wrong(Symptom::AcceptsInvalid));
}
