//! What comes of running a case.

use regexam_record::{Answer, Outcome};

use crate::compare::Comparison;
use crate::{Category, Excuse};

/// An engine's answer to one case, and the verdict on it. Only `decide.rs` sets a verdict.
#[derive(Clone, Debug)]
pub struct CaseResult {
    /// The right answer.
    pub expected: Answer,
    /// The engine's answer.
    pub got: Answer,
    /// What else the engine said, such as an error's message.
    pub detail: Option<String>,
    /// The older build's answer, if there is one and it was asked.
    pub got_before: Option<Box<Outcome>>,
    pub(crate) comparison: Comparison,
    /// The excuse that applies. It stays here if an older build overrules it.
    pub(crate) excuse: Option<Excuse>,
    pub(crate) verdict: Verdict,
}

impl CaseResult {
    /// The verdict.
    pub const fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// What is wrong, if anything is held against the engine.
    pub const fn symptom(&self) -> Option<Symptom> {
        self.verdict.symptom()
    }

    /// Whether anything is held against the engine.
    pub const fn is_wrong(&self) -> bool {
        self.symptom().is_some()
    }

    /// Whether the standard leaves the answer in doubt, and an older build gave another. That is no regression.
    pub fn is_a_contested_change(&self) -> bool {
        let has_changed = |before: &Outcome| *before != self.got.outcome && *before != Outcome::Undecided;
        self.verdict == Verdict::Excused(Excuse::Contested) && self.got_before.as_deref().is_some_and(has_changed)
    }

    /// Whether the engine passed a limit of ours, or one of its own on a large case. Either may be chance, so it counts
    /// only if a fresh engine does the same under the full limits.
    pub fn needs_the_full_limits(&self) -> bool {
        (self.verdict == Verdict::Wrong(Symptom::Runaway) && self.got.outcome.is_fatal())
            || matches!(self.excuse, Some(Excuse::StatedLimit | Excuse::TooCostly))
    }
}

/// Whether an answer is held against the engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It is right.
    Right,
    /// It is wrong. Against an older build, it is also a regression.
    Wrong(Symptom),
    /// It is wrong, but the older build was no better.
    WrongBefore(Symptom),
    /// It is not held against the engine, for this reason.
    Excused(Excuse),
}

impl Verdict {
    /// Its name in results.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Right => "pass",
            Self::Wrong(_) | Self::WrongBefore(_) => "wrong",
            Self::Excused(excuse) => excuse.category().name(),
        }
    }

    /// What is wrong, if anything is held against the engine.
    pub const fn symptom(self) -> Option<Symptom> {
        if let Self::Wrong(symptom) = self { Some(symptom) } else { None }
    }

    /// Whether the engine answered or declined. If not, it hung, died, gave up or was not asked.
    pub const fn has_responded(self) -> bool {
        match self {
            Self::Right => true,
            Self::Wrong(symptom) | Self::WrongBefore(symptom) => !symptom.is_fatal(),
            Self::Excused(excuse) => !matches!(excuse.category(), Category::Undecided),
        }
    }

    /// Whether the answer is right by our reading of the standard, or by another that the engine may have.
    pub const fn passes(self) -> bool {
        match self {
            Self::Right => true,
            Self::Wrong(_) | Self::WrongBefore(_) => false,
            Self::Excused(excuse) => excuse.category().passes(),
        }
    }
}

/// In what way an answer is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Symptom {
    /// It accepts an invalid pattern.
    AcceptsInvalid,
    /// It rejects an invalid literal only once that is evaluated.
    LateError,
    /// It rejects a valid one.
    RejectsValid,
    /// It finds no match where there is one.
    MissedMatch,
    /// It finds one where there is none.
    FalseMatch,
    /// It matches other text.
    WrongSpan,
    /// The match is right, and a group is not.
    WrongCapture,
    /// A method returns something else.
    WrongValue,
    /// The captures are right, and the named groups are not.
    WrongNames,
    /// The result is right, and `lastIndex` is not.
    WrongLastIndex,
    /// It hangs, or allocates without end.
    Runaway,
    /// Its time grows so fast with the input that it passes the limit. The standard allows that.
    Slow,
    /// It dies or panics.
    Crash,
    /// It throws something other than a `SyntaxError`.
    Throw,
    /// It gives no answer to a case that the older build got right.
    NoLongerSupported,
}

impl Symptom {
    /// In plain words.
    pub const fn phrase(self) -> &'static str {
        match self {
            Self::AcceptsInvalid => "accepted",
            Self::LateError => "no early error",
            Self::RejectsValid => "rejected",
            Self::MissedMatch => "missed match",
            Self::FalseMatch => "false match",
            Self::WrongSpan => "wrong match",
            Self::WrongCapture => "wrong capture",
            Self::WrongValue => "wrong result",
            Self::WrongNames => "wrong named groups",
            Self::WrongLastIndex => "wrong lastIndex",
            Self::Runaway => "hangs or eats memory",
            Self::Slow => "very slow, though the standard allows that",
            Self::Crash => "crash",
            Self::Throw => "throws",
            Self::NoLongerSupported => "no longer supported",
        }
    }

    /// Whether it lies in what a call returns, which a parser cannot show.
    pub const fn is_in_a_result(self) -> bool {
        use Symptom::*;
        matches!(self, MissedMatch | FalseMatch | WrongSpan | WrongCapture | WrongValue | WrongNames | WrongLastIndex)
    }

    /// Whether the engine gave no answer at all.
    pub const fn is_fatal(self) -> bool {
        matches!(self, Self::Runaway | Self::Slow | Self::Crash)
    }
}
