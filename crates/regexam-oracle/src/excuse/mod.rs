//! Step 2 of a verdict: the reasons for which an answer that is not the reference's is not held against an engine.
//!
//! To add one, give it a variant, in the order in which it should be tried, and a row in [`Excuse::rule`].

mod contested;
mod es5;
mod missing_feature;
mod proposal;
mod readings;
mod stated_limit;
mod too_costly;
mod unicode_version;

use enumset::{EnumSet, EnumSetType};
use regexam_engines::{Capabilities, Reply};
use regexam_record::{Answer, Call, Outcome};
use regexam_syntax::Subject;

use crate::compare::Comparison;
use crate::{Expected, Symptom};
pub(crate) use es5::is_es5;
pub(crate) use readings::Readings;
pub use readings::answer_by_the_letter;
pub use too_costly::is_quick_in_any_order;

/// A reason not to hold an answer against an engine. The first that applies is the one.
#[derive(Debug, EnumSetType)]
#[expect(missing_docs, reason = "`Excuse::rule` describes each")]
pub enum Excuse {
    Skipped,
    Declined,
    StatedLimit,
    MissingFeature,
    Proposal,
    UnicodeVersion,
    Contested,
    Es5,
    TooCostly,
    GaveUp,
}

/// What an excused case counts as, in results and summaries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    /// The engine does not do what the case needs.
    Unsupported,
    /// Nothing is known of the case.
    Undecided,
    /// The answer is right by another reading or edition of the standard.
    Contested,
    /// The answer is right by another version of Unicode.
    Skew,
}

impl Category {
    /// Its name in results.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Unsupported => "unsupported",
            Self::Undecided => "undecided",
            Self::Contested => "contested",
            Self::Skew => "skew",
        }
    }

    /// Whether the engine gave an answer that it may give.
    pub const fn passes(self) -> bool {
        matches!(self, Self::Contested | Self::Skew)
    }
}

struct Rule {
    name: &'static str,
    category: Category,
    reason: &'static str,
    applies: fn(&Attempt) -> bool,
}

impl Excuse {
    const fn rule(self) -> Rule {
        use Category::*;
        match self {
            Self::Skipped => Rule {
                name: "skipped",
                category: Undecided,
                reason: "it was skipped, so as not to hang or kill the engine again",
                applies: |attempt| attempt.is_skipped,
            },
            Self::Declined => Rule {
                name: "declined",
                category: Unsupported,
                reason: "the engine does not support it",
                applies: |attempt| attempt.got.outcome == Outcome::Unsupported,
            },
            Self::StatedLimit => Rule {
                name: "stated-limit",
                category: Unsupported,
                reason: "it is past a limit that the engine states",
                applies: stated_limit::applies,
            },
            Self::MissingFeature => Rule {
                name: "missing-feature",
                category: Unsupported,
                reason: "the engine lacks a feature that it needs",
                applies: missing_feature::applies,
            },
            Self::Proposal => Rule {
                name: "proposal",
                category: Contested,
                reason: "the engine has a proposal that makes the pattern valid",
                applies: proposal::applies,
            },
            Self::UnicodeVersion => Rule {
                name: "unicode-version",
                category: Skew,
                reason: "another version of Unicode explains it",
                applies: unicode_version::applies,
            },
            Self::Contested => Rule {
                name: "contested",
                category: Contested,
                reason: "the standard is in dispute on it",
                applies: contested::applies,
            },
            Self::Es5 => Rule {
                name: "es5",
                category: Contested,
                reason: "the engine follows ES5, which differs on it",
                applies: es5::applies,
            },
            Self::TooCostly => Rule {
                name: "too-costly",
                category: Undecided,
                reason: "it is too costly to judge",
                applies: too_costly::applies,
            },
            Self::GaveUp => Rule {
                name: "gave-up",
                category: Undecided,
                reason: "the engine gave up on it",
                applies: |attempt| attempt.comparison == Comparison::NoAnswer,
            },
        }
    }

    pub(crate) fn find(attempt: &Attempt) -> Option<Self> {
        // A right answer needs no excuse. A rejection, though, can be right by chance, and then shows nothing.
        if attempt.comparison == Comparison::Same && attempt.got.outcome != Outcome::SyntaxError {
            return None;
        }
        Self::all().find(|excuse| (excuse.rule().applies)(attempt))
    }

    /// How many there are.
    pub const COUNT: usize = EnumSet::<Self>::variant_count() as usize;

    /// Every excuse, in order.
    pub fn all() -> impl Iterator<Item = Self> {
        EnumSet::all().iter()
    }

    /// Its name in results and summaries.
    pub const fn name(self) -> &'static str {
        self.rule().name
    }

    /// What a case with this excuse counts as.
    pub const fn category(self) -> Category {
        self.rule().category
    }

    /// A clause that says it of a case.
    pub const fn reason(self) -> &'static str {
        self.rule().reason
    }
}

/// An engine's attempt at one case: all that an excuse may look at.
pub(crate) struct Attempt<'a> {
    pub subject: &'a Subject,
    /// The call, with any repeat written out.
    pub call: &'a Call,
    /// Whether the call has a long repeat, or many runs.
    pub is_costly: bool,
    pub expected: &'a Expected,
    pub got: &'a Answer,
    /// The reply as it came, if [`Readings::could_differ`].
    pub reply: Option<&'a Reply>,
    /// What else the engine said.
    pub note: Option<&'a str>,
    pub is_skipped: bool,
    pub comparison: Comparison,
    pub engine: &'a Capabilities,
    pub readings: &'a Readings,
}

impl Attempt<'_> {
    fn symptom(&self) -> Option<Symptom> {
        if let Comparison::Different(symptom) = self.comparison { Some(symptom) } else { None }
    }

    /// Whether the engine answered, and not as the reference does.
    fn is_another_answer(&self) -> bool {
        self.symptom().is_some_and(|symptom| !symptom.is_fatal())
    }
}
