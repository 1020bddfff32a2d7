//! What a target checks of each input.

use regexam_gen::Sample;
use regexam_harness::fuzz::Rewritten;
use regexam_oracle::Expected;
use regexam_record::{Call, Outcome};
use regexam_semantics::Reference;

/// The reference's steps for one side of a rewrite.
const REWRITE_BUDGET: u32 = 20_000;

/// What a target checks. [`Target`](crate::Target) has a method for each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Check {
    /// The engine's answers.
    Matching,
    /// Our parser, and which patterns the engine accepts.
    Syntax,
    /// The laws, in the reference and in the engine.
    Rewrites,
}

impl Check {
    /// Checks regexam's own part, and gives what the engine is to be asked in place of `sample`, if that differs.
    pub(crate) fn prepare(self, sample: &Sample) -> Option<Vec<Sample>> {
        match self {
            Self::Matching => None,
            Self::Syntax => Some(vec![syntax(sample)]),
            Self::Rewrites => Some(rewrites(sample)),
        }
    }
}

fn syntax(Sample { subject, .. }: &Sample) -> Sample {
    match &subject.parsed {
        Ok(parsed) => assert_eq!(parsed.ast.root.to_text(), subject.pattern, "the printer does not round-trip"),
        Err(error) => assert!(error.render(&subject.pattern, &subject.flags).contains('^'), "an error has no caret"),
    }
    Sample { subject: subject.clone(), calls: vec![Call::default()] }
}

fn rewrites(sample: &Sample) -> Vec<Sample> {
    // With no rewrite the sample itself is run, so that an artifact that was reduced still fails.
    let Some(Rewritten { law, sides }) = Rewritten::of(sample) else { return vec![sample.clone()] };
    let mut reference = Reference::with_budget(REWRITE_BUDGET);
    // A whole result holds the pattern's own source.
    for call in sides[0].calls.iter().filter(|call| !call.whole && call.origin.is_none()) {
        let [before, after] = sides.each_ref().map(|side| Expected::of(&mut reference, &side.subject, call).answer);
        let is_decided = before.outcome != Outcome::Undecided && after.outcome != Outcome::Undecided;
        let [from, to] = sides.each_ref().map(|side| &side.subject.pattern);
        let flags = &sample.subject.flags;
        assert!(!is_decided || before == after, "{law} changes the answer: /{from}/ to /{to}/{flags} on {call:?}");
    }
    [sample.clone()].into_iter().chain(sides).collect()
}
