//! What the reference expects of a call.

use regexam_record::{Answer, Call, Case, Lexed, Op, Origin, Outcome, Record, Restrictions, Value};
use regexam_semantics::{Reference, Start};
use regexam_syntax::Subject;
use regexam_syntax::hir::Regex;

use crate::{CaseResult, Category};

/// A pattern of up to this many nodes should compile quickly in any engine, so a hang on it is a finding.
const QUICK_NODES: usize = 50_000;

/// The right answer to a call.
#[derive(Clone, Debug)]
pub struct Expected {
    /// The answer.
    pub answer: Answer,
    /// Whether it took so little work that a hang or a crash is a finding.
    pub(crate) is_quick: bool,
    /// The reference's steps.
    pub(crate) steps: u64,
}

impl Expected {
    /// A search of up to this many reference steps should be quick in any engine, so a hang on it is a finding.
    pub(crate) const QUICK_STEPS: u32 = 200_000;
    /// The extra step budget for each unit of a long input's repeat.
    pub(crate) const STEPS_FOR_EACH_UNIT: u64 = 24;

    /// Asks the reference.
    pub fn of(reference: &mut Reference, subject: &Subject, call: &Call) -> Self {
        let without_a_search = |outcome: Outcome, is_quick| Self { answer: outcome.into(), is_quick, steps: 0 };
        if call.origin == Some(Origin::Literal) && Lexed::of(&subject.pattern, &subject.flags) == Lexed::Unclosed {
            return without_a_search(Outcome::SyntaxError, true);
        }
        let regex = match &subject.parsed {
            Ok(parsed) => &parsed.regex,
            Err(error) if error.kind.is_limit() => return without_a_search(Outcome::Undecided, false),
            Err(_) => return without_a_search(Outcome::SyntaxError, subject.pattern.len() <= QUICK_NODES),
        };
        let answer = reference.answer(regex, call);
        let steps = reference.steps();
        let is_quick = match answer.outcome {
            _ if regex.nodes().len() > QUICK_NODES => false,
            _ if steps > u64::from(Self::QUICK_STEPS + Self::budget_for_repeat(call)) => false,
            Outcome::Undecided => false,
            Outcome::Contested => is_quick_around_a_pair(regex, &call.spelt_out(), reference.budget()),
            _ => true,
        };
        Self { answer, is_quick, steps }
    }

    /// What the repeat of a call adds to any budget.
    pub(crate) fn budget_for_repeat(call: &Call) -> u32 {
        let units = call.repeat.as_ref().map_or(0, |repeat| repeat.length() as u64);
        units.saturating_mul(Self::STEPS_FOR_EACH_UNIT).min(Reference::DEFAULT_BUDGET.into()) as u32
    }
}

/// The reference stops at once if `lastIndex` is inside a surrogate pair, since the standard is in dispute. An engine
/// goes on: from the start of the pair, from inside it, or from its end. This says whether all three are quick.
fn is_quick_around_a_pair(regex: &Regex, call: &Call, budget: u32) -> bool {
    let mut reference = Reference::with_budget(budget.min(Expected::QUICK_STEPS));
    let inside = call.last_index;
    let Ok(leaf) = reference.first_leaf(regex, &call.input, Start::at(inside)) else { return false };
    // A search that fails inside the pair goes on from its end, and `matchAll` goes on after a match.
    let after_match = leaf.map(|leaf| leaf.position).filter(|_| call.op == Op::MatchAll);
    let mut starts = [inside - 1, inside + 1].into_iter().chain(after_match);
    starts.all(|start| reference.answer(regex, &call.clone().at(start)).outcome != Outcome::Undecided)
}

/// A case with its right answer.
#[derive(Clone, Debug)]
pub struct TestCase {
    /// The case.
    pub case: Case,
    /// Its pattern, parsed.
    pub subject: Subject,
    /// Its right answer.
    pub expected: Expected,
    /// The outcome that was a regression, if the case is a stored one. No excuse holds for that outcome.
    pub regressed_to: Option<Outcome>,
}

impl TestCase {
    /// Asks the reference, with its full budget.
    pub fn of(case: &Case) -> Self {
        Self::asking(&mut Reference::default(), case)
    }

    /// Asks the reference, and leaves the case undecided unless it [is quick](Self::is_quick).
    pub fn if_quick(case: &Case) -> Self {
        Self::asking(&mut Reference::with_budget(Expected::QUICK_STEPS), case)
    }

    fn asking(reference: &mut Reference, case: &Case) -> Self {
        let subject = case.subject();
        let expected = Expected::of(reference, &subject, &case.call);
        Self { case: case.clone(), subject, expected, regressed_to: None }
    }

    /// Whether it takes so little work that a hang on it is a finding.
    pub const fn is_quick(&self) -> bool {
        self.expected.is_quick
    }

    /// As much of it as an engine that does `only` this can be asked, if that differs: `test` in place of `exec`.
    pub fn narrowed_to(&self, only: &Restrictions) -> Option<Self> {
        if !only.test || self.case.call.op != Op::Exec || self.case.call.whole {
            return None;
        }
        let mut test = self.clone();
        test.case.warmup.iter_mut().chain([&mut test.case.call]).for_each(|call| only.fit_call(call));
        let answer = &mut test.expected.answer;
        if let Some(has_matched) = answer.outcome.has_matched() {
            (answer.outcome, answer.groups) = (Outcome::Value(Value::Bool(has_matched)), None);
        }
        Some(test)
    }

    pub(crate) fn has_regressed_as_before(&self, result: &CaseResult) -> bool {
        match &self.regressed_to {
            // Earlier releases stored this for any refusal, such as that of a stated limit.
            Some(Outcome::Unsupported) => result.excuse.is_some_and(|it| it.category() == Category::Unsupported),
            stored => stored.as_ref() == Some(&result.got.outcome),
        }
    }

    /// Expects what `record` states, with the reference supplying what it leaves out.
    pub fn stated_in(record: &Record) -> Self {
        let mut test = Self::of(&record.case);
        let answer = &mut test.expected.answer;
        if let Some(stated) = &record.expect
            && *stated != answer.outcome
            && *stated != Outcome::Unsupported
            && (*stated != Outcome::Valid || answer.outcome == Outcome::SyntaxError)
            && !stated.is_fatal()
        {
            *answer = stated.clone().into();
        }
        if record.groups.is_some() && matches!(answer.outcome, Outcome::Match(_)) {
            answer.groups.clone_from(&record.groups);
        }
        test
    }
}
