//! The other readings of a pattern that an engine may rightly have: by its own version of Unicode, and by the letter of
//! the standard where the major engines depart from it. Only the very answer that such a reading gives is excused.

use std::cell::RefCell;

use regexam_engines::Capabilities;
use regexam_record::{Answer, Call, Outcome};
use regexam_semantics::Reference;
use regexam_syntax::ast::Pattern;
use regexam_syntax::hir::Regex;
use regexam_syntax::unicode::Tables;
use regexam_syntax::{Feature, Mode, Reading, Subject};

use super::Attempt;
use crate::Expected;
use crate::compare::{Comparison, compare};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    OtherUnicode,
    ByTheLetter,
}

/// The other readings of one engine.
pub(crate) struct Readings {
    /// The tables that it may match by, besides ours.
    tables: Vec<Tables>,
    /// A cache of the last pattern: its wrong answers come together, and lowering costs more than matching.
    latest: RefCell<Option<Lowered>>,
}

/// A pattern in each reading that could change its meaning. A regex is `None` if it is too large.
struct Lowered {
    pattern: Pattern,
    regexes: Vec<(Kind, Option<Regex>)>,
}

impl Readings {
    pub fn new(has: Capabilities) -> Self {
        let probed = has.tables();
        // The case tables that the probe saw may not be the only ones: a rewriter uses its own only
        // where it removes flag `i`, and SpiderMonkey has another for backreferences.
        let mut tables = vec![probed, Tables { folding: probed.properties, uppercase: probed.properties, ..probed }];
        tables.dedup();
        tables.retain(|&tables| tables != Tables::OURS);
        Self { tables, latest: RefCell::default() }
    }

    /// Whether `subject` could have another reading. It is asked of every case, so it reads only features.
    pub fn could_differ(&self, subject: &Subject) -> bool {
        let has = |feature| subject.features.has(feature);
        let has_property = has(Feature::Property) || has(Feature::StringProperty);
        (has_property && has(Feature::FlagI) && has(Feature::FlagV))
            || (!self.tables.is_empty() && (has_property || has(Feature::FlagI)))
    }

    fn lower(&self, subject: &Subject, pattern: &Pattern) -> Lowered {
        let mut regexes = Vec::new();
        for &tables in &self.tables {
            regexes.push((Kind::OtherUnicode, Regex::lower_as(pattern, Reading { tables, by_the_letter: false }).ok()));
        }
        if has_lone_category_under_iv(subject, pattern) {
            for &tables in [Tables::OURS].iter().chain(&self.tables) {
                let regex = Regex::lower_as(pattern, Reading { tables, by_the_letter: true });
                regexes.push((Kind::ByTheLetter, regex.ok()));
            }
        }
        Lowered { pattern: pattern.clone(), regexes }
    }
}

impl Attempt<'_> {
    /// Whether an answer that is wrong by our reading is right by one of this kind.
    pub(super) fn is_right_by(&self, kind: Kind) -> bool {
        let Some(reply) = self.reply else { return false };
        let is_the_reply = |answer: &Answer| {
            compare(answer, &reply.clone().resolve(&self.call.input, answer).into()) == Comparison::Same
        };
        self.other_answers(kind).iter().any(is_the_reply)
    }

    /// Whether the engine may be right, or rightly slow, by a reading that the reference cannot afford.
    pub(super) fn has_a_reading_too_costly_to_follow(&self) -> bool {
        let mut answers = [Kind::OtherUnicode, Kind::ByTheLetter].into_iter().flat_map(|kind| self.other_answers(kind));
        answers.any(|answer| answer.outcome == Outcome::Undecided)
    }

    /// For a wrong answer: the answers by the readings of this kind, where they are not ours.
    fn other_answers(&self, kind: Kind) -> Vec<Answer> {
        let (Ok(parsed), Some(_), Some(_)) = (&self.subject.parsed, self.reply, self.symptom()) else {
            return Vec::new();
        };
        let mut latest = self.readings.latest.borrow_mut();
        latest.take_if(|latest| latest.pattern != parsed.ast);
        let lowered = latest.get_or_insert_with(|| self.readings.lower(self.subject, &parsed.ast));

        let is_short = self.expected.is_quick && self.call.input.len() < Expected::QUICK_STEPS as usize / 100;
        let budget = if is_short { Expected::QUICK_STEPS } else { Reference::DEFAULT_BUDGET };
        let mut reference = Reference::with_budget(budget);
        let mut answers = Vec::new();
        for (_, regex) in lowered.regexes.iter().filter(|(own, _)| *own == kind) {
            let answer = match regex {
                Some(regex) => reference.answer(regex, self.call),
                None => Outcome::Undecided.into(),
            };
            // A record may state its own expectation. A reading that changes nothing is no excuse for missing that.
            if answer != reference.answer(&parsed.regex, self.call) {
                answers.push(answer);
            }
        }
        answers
    }
}

fn has_lone_category_under_iv(subject: &Subject, pattern: &Pattern) -> bool {
    pattern.flags.mode() == Mode::UnicodeSets
        && subject.features.has(Feature::FlagI)
        && pattern.root.properties().iter().any(|property| property.is_lone_category())
}

/// The answer by the letter of the standard, if a lone category under `iv` makes it differ from the reference's.
pub fn answer_by_the_letter(subject: &Subject, call: &Call) -> Option<Answer> {
    let parsed = subject.parsed.as_ref().ok().filter(|parsed| has_lone_category_under_iv(subject, &parsed.ast))?;
    let regex = Regex::lower_as(&parsed.ast, Reading { by_the_letter: true, ..Reading::OURS }).ok()?;
    let mut reference = Reference::default();
    let answer = reference.answer(&regex, call);
    (answer.outcome != Outcome::Undecided && answer != reference.answer(&parsed.regex, call)).then_some(answer)
}
