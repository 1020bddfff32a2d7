//! Verdicts: how an engine's answer compares with the right one.

use regexam_record::Answer;
use regexam_syntax::Subject;

/// An answer, and the verdict on it.
#[derive(Clone, Debug)]
pub struct Examined {
    /// The right answer.
    pub expected: Answer,
    /// The engine's answer.
    pub got: Answer,
    /// What else the engine said, such as an error's message.
    pub detail: Option<String>,
    /// How the two compare.
    pub verdict: Verdict,
}

/// How an engine's answer compares with the right one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It is right.
    Agrees,
    /// It is wrong.
    Wrong(Symptom),
    /// It is wrong, but the baseline build (`--against`) was no better.
    WrongBefore(Symptom),
    /// The engine lacks a feature of the case.
    Unsupported,
    /// The reference could not say, or the case is too heavy to blame a hang on the engine.
    Undecided,
    /// The standard is in dispute.
    Contested,
    /// It differs, but the engine has another version of Unicode, which explains it.
    Skew,
}

impl Verdict {
    /// Its name in results.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Agrees => "pass",
            Self::Wrong(_) | Self::WrongBefore(_) => "wrong",
            Self::Unsupported => "unsupported",
            Self::Undecided => "undecided",
            Self::Contested => "contested",
            Self::Skew => "skew",
        }
    }

    /// What is wrong, if anything is held against the engine.
    pub const fn symptom(self) -> Option<Symptom> {
        if let Self::Wrong(symptom) = self { Some(symptom) } else { None }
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
    /// It declines a case that the baseline build got right.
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

    /// Whether the engine gave no answer at all.
    pub const fn is_fatal(self) -> bool {
        matches!(self, Self::Runaway | Self::Slow | Self::Crash)
    }
}

/// The kind of failure, which reduction keeps. It is coarser than [`Symptom`], because one fault in
/// matching shows as a missed match, a wrong capture and so on, depending on what surrounds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Failure {
    Accepts,
    Rejects,
    Misanswers,
    Hangs,
    Crashes,
    Throws,
    Declines,
}

impl Failure {
    pub fn of(symptom: Symptom, subject: &Subject) -> Self {
        match symptom {
            // The guard is needed because a valid pattern can still be invalid as a literal.
            Symptom::AcceptsInvalid | Symptom::LateError if subject.parsed.is_err() => Self::Accepts,
            // To hang on an invalid pattern, the engine must first have accepted it.
            Symptom::Runaway | Symptom::Slow if subject.parsed.is_err() => Self::Accepts,
            Symptom::Runaway | Symptom::Slow => Self::Hangs,
            Symptom::RejectsValid => Self::Rejects,
            Symptom::Crash => Self::Crashes,
            Symptom::Throw => Self::Throws,
            Symptom::NoLongerSupported => Self::Declines,
            _ => Self::Misanswers,
        }
    }

    pub fn shown_by(examined: &Examined, subject: &Subject) -> Option<Self> {
        examined.verdict.symptom().map(|symptom| Self::of(symptom, subject))
    }

    pub const fn is_fatal(self) -> bool {
        matches!(self, Self::Hangs | Self::Crashes)
    }
}
