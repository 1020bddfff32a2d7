//! What the reference expects, and how an answer compares with it.

use regexam_record::{Answer, Call, Lexed, Origin, Outcome, Record};
use regexam_semantics::Reference;
use regexam_syntax::hir::Regex;
use regexam_syntax::{ErrorKind, Feature, Subject};

use crate::split_pair::is_quick_from_every_start;
use crate::{Symptom, Verdict};

/// A pattern of up to this many nodes should compile quickly in any engine, so a hang on it is a finding.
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
    /// A search of up to this many reference steps should be quick in any engine, so a hang on it is a finding.
    pub(crate) const QUICK_STEPS: u64 = 200_000;
    /// The extra step budget for each unit of a long input's repeat.
    pub(crate) const STEPS_FOR_EACH_UNIT: u64 = 24;

    /// Asks the reference.
    pub fn judge(reference: &mut Reference, subject: &Subject, call: &Call) -> Self {
        let lexed = (call.origin == Some(Origin::Literal)).then(|| Lexed::of(&subject.pattern, &subject.flags));
        match &subject.parsed {
            _ if lexed == Some(Lexed::Unclosed) => Self { answer: Outcome::SyntaxError.into(), quick: true },
            Ok(parsed) => {
                let answer = reference.answer(&parsed.regex, call);
                let quick = answer.outcome != Outcome::Undecided
                    && reference.steps() <= Self::QUICK_STEPS + u64::from(Self::budget_for_repeat(call))
                    && parsed.regex.nodes().len() <= QUICK_NODES
                    && (answer.outcome != Outcome::Contested
                        || is_quick_from_every_start(
                            &parsed.regex,
                            &call.spelt_out(),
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

    /// What the repeat of a call adds to any budget.
    pub(crate) fn budget_for_repeat(call: &Call) -> u32 {
        let units = call.repeat.as_ref().map_or(0, |repeat| repeat.length() as u64);
        units.saturating_mul(Self::STEPS_FOR_EACH_UNIT).min(Reference::DEFAULT_BUDGET.into()) as u32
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
            (SyntaxError, LateSyntaxError) => Symptom::LateError,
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

/// Whether both sides report a value, and the values differ.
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
