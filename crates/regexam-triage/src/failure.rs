//! The kinds of failure that triage tells apart.

use regexam_oracle::{CaseResult, Symptom};
use regexam_syntax::Subject;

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

    pub fn shown_by(result: &CaseResult, subject: &Subject) -> Option<Self> {
        result.symptom().map(|symptom| Self::of(symptom, subject))
    }

    pub const fn is_fatal(self) -> bool {
        matches!(self, Self::Hangs | Self::Crashes)
    }
}
