//! Judges a wrong answer again, by the other readings that an engine may rightly have: its own
//! version of Unicode, and the letter of the standard where the major engines depart from it.
//!
//! Only the very answer that such a reading gives is excused.

use regexam_engines::{Capabilities, Reply};
use regexam_record::{Answer, Call, Outcome};
use regexam_semantics::Reference;
use regexam_syntax::ast::Pattern;
use regexam_syntax::hir::Regex;
use regexam_syntax::unicode::Tables;
use regexam_syntax::{Feature, Mode, Reading, Subject};

use crate::{Expected, Verdict};

/// The other readings of one engine.
pub(crate) struct Readings {
    /// The tables that it may match by, besides ours.
    tables: Vec<Tables>,
    reference: Reference,
    /// A cache of the last pattern: its wrong answers come together, and lowering costs more than matching.
    latest: Option<Lowered>,
}

/// A pattern in each reading that could change its meaning.
struct Lowered {
    pattern: Pattern,
    variants: Vec<Variant>,
}

struct Variant {
    /// `None` if it is too large.
    regex: Option<Regex>,
    /// The verdict on an answer that only this reading gives.
    verdict: Verdict,
}

impl Readings {
    pub fn new(has: Capabilities) -> Self {
        let probed = has.tables();
        // The case tables that the probe saw may not be the only ones: a rewriter uses its own only
        // where it removes flag `i`, and SpiderMonkey has another for backreferences.
        let mut tables = vec![probed, Tables { folding: probed.properties, uppercase: probed.properties, ..probed }];
        tables.dedup();
        tables.retain(|&tables| tables != Tables::OURS);
        Self { tables, reference: Reference::default(), latest: None }
    }

    /// Whether `subject` could have another reading. It is asked of every case, so it reads only features.
    pub fn could_differ(&self, subject: &Subject) -> bool {
        let has = |feature| subject.features.has(feature);
        let has_property = has(Feature::Property) || has(Feature::StringProperty);
        (has_property && has(Feature::FlagI) && has(Feature::FlagV))
            || (!self.tables.is_empty() && (has_property || has(Feature::FlagI)))
    }

    /// The verdict that excuses `reply`, which is wrong by our own reading. `quick` is [`Expected::quick`].
    pub fn excuse(&mut self, subject: &Subject, call: &Call, reply: &Reply, quick: bool) -> Option<Verdict> {
        let parsed = subject.parsed.as_ref().ok()?;
        self.latest.take_if(|latest| latest.pattern != parsed.ast);
        let lowered = self.latest.get_or_insert_with(|| Lowered::new(subject, &parsed.ast, &self.tables));
        let is_short = quick && call.input.len() < Expected::QUICK_STEPS as usize / 100;
        self.reference.set_budget(if is_short { Expected::QUICK_STEPS as u32 } else { Reference::DEFAULT_BUDGET });
        let mut verdict = None;
        for variant in &lowered.variants {
            let answer = match &variant.regex {
                Some(regex) => self.reference.answer(regex, call),
                None => Outcome::Undecided.into(),
            };
            let got = reply.clone().resolve(&call.input, &answer);
            let theirs = Expected { answer, quick };
            // A record may state its own expectation. A reading that changes nothing is no excuse for missing that.
            let mut differs = || self.reference.answer(&parsed.regex, call) != theirs.answer;
            match theirs.compare(subject, &got, false) {
                Verdict::Agrees if differs() => return Some(variant.verdict),
                // The engine may be right, or rightly slow, by a reading that is too costly to follow.
                Verdict::Undecided if differs() => verdict = Some(Verdict::Undecided),
                _ => {}
            }
        }
        verdict
    }
}

impl Lowered {
    fn new(subject: &Subject, pattern: &Pattern, others: &[Tables]) -> Self {
        let mut variants = Vec::new();
        let mut add = |tables, by_the_letter, verdict| {
            variants.push(Variant { regex: Regex::lower_as(pattern, Reading { tables, by_the_letter }).ok(), verdict })
        };
        others.iter().for_each(|&tables| add(tables, false, Verdict::Skew));
        if has_lone_category_under_iv(subject, pattern) {
            [Tables::OURS].iter().chain(others).for_each(|&tables| add(tables, true, Verdict::Contested));
        }
        Self { pattern: pattern.clone(), variants }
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
