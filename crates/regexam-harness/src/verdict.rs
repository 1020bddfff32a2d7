//! What the reference expects, and how an answer compares with it.

use regexam_gen::{Feature, Subject};
use regexam_record::{Answer, Call, Outcome, Record};
use regexam_semantics::Reference;
use regexam_syntax::hir::Regex;
use regexam_syntax::{ErrorKind, ast};

use crate::split_pair::is_quick_from_every_start;

/// The nodes within which no engine has an excuse to hang while it compiles.
const QUICK_NODES: usize = 50_000;

/// The right answer to a call, and how firm it is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expected {
    /// The answer.
    pub answer: Answer,
    /// Whether it took so little work that a hang or a crash is a finding.
    pub quick: bool,
}

impl Expected {
    /// The steps within which no engine has an excuse to hang.
    pub(crate) const QUICK_STEPS: u64 = 200_000;
    /// Asks the reference.
    pub fn judge(reference: &mut Reference, subject: &Subject, call: &Call) -> Self {
        match &subject.parsed {
            Ok(parsed) => {
                let answer = reference.answer(&parsed.regex, call);
                let quick = answer.outcome != Outcome::Undecided
                    && reference.steps() <= Self::QUICK_STEPS
                    && parsed.regex.nodes().len() <= QUICK_NODES
                    && (answer.outcome != Outcome::Contested
                        || is_quick_from_every_start(
                            &parsed.regex,
                            call,
                            reference.budget().min(Self::QUICK_STEPS as u32),
                        ));
                Self { answer, quick }
            }
            Err(error) if error.kind.is_limit() => Self { answer: Outcome::Undecided.into(), quick: false },
            Err(_) => Self { answer: Outcome::SyntaxError.into(), quick: subject.pattern.len() <= QUICK_NODES },
        }
    }

    /// The budget for a generated case. A property of strings is thousands of alternatives wide.
    pub(crate) fn campaign_budget(regex: &Regex) -> u32 {
        (20_000 + 6 * regex.nodes().len() as u64).min(Self::QUICK_STEPS) as u32
    }

    /// What `record` states, with the reference supplying what it leaves out.
    #[must_use]
    pub fn as_stated_in(mut self, record: &Record) -> Self {
        let stated = record.expect.as_ref().filter(|outcome| !outcome.is_fatal() && **outcome != Outcome::Unsupported);
        if let Some(outcome) = stated.filter(|outcome| **outcome != self.answer.outcome) {
            self.answer = outcome.clone().into();
        }
        if record.groups.is_some() && matches!(self.answer.outcome, Outcome::Match(_)) {
            self.answer.groups.clone_from(&record.groups);
        }
        self
    }

    /// The verdict on `got`, before anything is known of the engine that gave it. `runaway` says
    /// that a fatal outcome was a hang or the memory limit.
    pub fn compare(&self, subject: &Subject, got: &Answer, runaway: bool) -> Verdict {
        use Outcome::*;
        let expected = &self.answer;
        let symptom = match (&expected.outcome, &got.outcome) {
            (_, Unsupported) => return Verdict::Unsupported,
            (Undecided, _) | (_, Undecided) => return Verdict::Undecided,
            _ if (runaway || got.outcome.is_fatal()) && !self.quick => return Verdict::Undecided,
            _ if runaway => Symptom::Runaway,
            (_, Timeout | Crash) => Symptom::Crash,
            (Contested, _) => return Verdict::Contested,
            (right, got_outcome) if right == got_outcome => {
                if differ(&expected.groups, &got.groups) {
                    Symptom::WrongNames
                } else if differ(&expected.last_index, &got.last_index) {
                    Symptom::WrongLastIndex
                } else {
                    return Verdict::Agrees;
                }
            }
            (_, SyntaxError) if has_disputed_property(subject) => return Verdict::Contested,
            (_, SyntaxError) => Symptom::RejectsValid,
            (_, Throw) => Symptom::Throw,
            (SyntaxError, _) => Symptom::AcceptsInvalid,
            (NoMatch, _) => Symptom::FalseMatch,
            (Match(_), NoMatch) => Symptom::MissedMatch,
            (Match(right), Match(got)) if right.first() == got.first() => Symptom::WrongCapture,
            (Match(_), _) => Symptom::WrongSpan,
            _ => Symptom::WrongValue,
        };
        Verdict::Wrong(symptom)
    }
}

/// What either side leaves unsaid is not compared.
fn differ<T: PartialEq>(right: &Option<T>, got: &Option<T>) -> bool {
    matches!((right, got), (Some(right), Some(got)) if right != got)
}

fn has_disputed_property(subject: &Subject) -> bool {
    subject
        .parsed
        .as_ref()
        .is_ok_and(|parsed| parsed.ast.root.properties().iter().any(|property| property.is_disputed()))
}

/// The feature that an engine needs before it can see why `subject` is invalid.
pub(crate) fn needed_to_reject(subject: &Subject) -> Option<Feature> {
    use ErrorKind::*;
    Some(match subject.error()? {
        InvalidPropertyEscape | UnknownProperty | StringPropertyNeedsV => Feature::Property,
        UnknownGroupName | InvalidNamedReference => Feature::NamedGroup,
        _ => return None,
    })
}

/// The characters that `subject` spells out.
pub(crate) fn literal_values(subject: &Subject) -> Vec<u32> {
    let literals = subject.parsed.iter().flat_map(|parsed| parsed.ast.root.literals());
    literals.map(|literal: &ast::Literal| literal.value).collect()
}

/// How one answer stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It is right.
    Agrees,
    /// It is wrong.
    Wrong(Symptom),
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
            Self::Wrong(_) => "wrong",
            Self::Unsupported => "unsupported",
            Self::Undecided => "undecided",
            Self::Contested => "contested",
            Self::Skew => "skew",
        }
    }

    /// What is wrong, if anything is.
    pub const fn symptom(self) -> Option<Symptom> {
        if let Self::Wrong(symptom) = self { Some(symptom) } else { None }
    }
}

/// In what way an answer is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Symptom {
    /// It accepts an invalid pattern.
    AcceptsInvalid,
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
    /// It dies or panics.
    Crash,
    /// It throws something other than a `SyntaxError`.
    Throw,
}

impl Symptom {
    /// In plain words.
    pub const fn phrase(self) -> &'static str {
        match self {
            Self::AcceptsInvalid => "accepted",
            Self::RejectsValid => "rejected",
            Self::MissedMatch => "missed match",
            Self::FalseMatch => "false match",
            Self::WrongSpan => "wrong match",
            Self::WrongCapture => "wrong capture",
            Self::WrongValue => "wrong result",
            Self::WrongNames => "wrong named groups",
            Self::WrongLastIndex => "wrong lastIndex",
            Self::Runaway => "hangs or eats memory",
            Self::Crash => "crash",
            Self::Throw => "throws",
        }
    }

    /// The kind of failure, which reduction keeps. One fault in matching shows as any of five
    /// symptoms, depending on what surrounds it, so those are one kind.
    pub(crate) const fn kind(self) -> Self {
        match self {
            Self::MissedMatch | Self::FalseMatch | Self::WrongSpan | Self::WrongCapture => Self::WrongValue,
            other => other,
        }
    }

    pub(crate) const fn is_fatal(self) -> bool {
        matches!(self, Self::Runaway | Self::Crash)
    }
}
