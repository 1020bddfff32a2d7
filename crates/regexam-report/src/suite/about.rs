//! A sentence on what a case tests, and the section of the standard that decides it.

use regexam_departures::Departure;
use regexam_oracle::TestCase;
use regexam_record::{Op, Outcome, Restrictions, Section};
use regexam_syntax::{Area, Feature, Features};

use crate::explain::reasons;

/// The most features that a sentence names.
const MOST_FEATURES: usize = 4;
/// The steps for trying one departure.
const STEPS: u32 = 10_000;

/// The section that a case is filed under: that of the first of these features that it has.
const SECTIONS: &[(Feature, Section)] = &[
    (Feature::Replace, Section::REPLACE),
    (Feature::Split, Section::SPLIT),
    (Feature::Method, Section::EXEC),
    (Feature::AnnexB, Section::ANNEX_B),
    (Feature::Modifiers, Section::MODIFIERS),
    (Feature::Backreference, Section::BACKREFERENCE),
    (Feature::Lookaround, Section::ASSERTION),
    (Feature::Quantifier, Section::REPEAT),
    (Feature::Anchor, Section::ASSERTION),
    (Feature::Alternation, Section::ALTERNATIVES),
    (Feature::FlagI, Section::CANONICALIZE),
    (Feature::Class, Section::CHAR_SET),
    (Feature::ClassEscape, Section::CHAR_SET),
    (Feature::Escape, Section::CHARACTER_VALUE),
    (Feature::LastIndex, Section::EXEC),
];

pub(super) struct About {
    pub sentence: String,
    pub section: Section,
}

pub(super) fn about(test: &TestCase, only: &Restrictions) -> About {
    let TestCase { case, subject, expected, .. } = test;
    let parsed = match &subject.parsed {
        Ok(parsed) => parsed,
        Err(error) => {
            let section = reasons(case, None).iter().find_map(|reason| reason.section).unwrap_or(Section::PATTERNS);
            return About { sentence: format!("Must be rejected: {}.", error.kind), section };
        }
    };
    if only.rejects(subject) {
        return About { sentence: "Must be rejected: only Annex B allows it.".into(), section: Section::ANNEX_B };
    }
    if only.syntax {
        let sentence = format!("Must be accepted: {}.", in_words(subject.features));
        return About { sentence, section: Section::PATTERNS };
    }
    let is_broken_by = |departure: &&Departure| {
        let answer = regexam_departures::answer(&parsed.regex, &case.call, &[**departure], &mut { STEPS });
        answer.outcome.word().is_none() && answer.outcome != expected.answer.outcome
    };
    // The last is the most particular.
    if let Some(departure) = Departure::ALL.iter().filter(|_| case.call.op == Op::Exec).rfind(is_broken_by) {
        return About { sentence: format!("Fails if {departure}."), section: departure.section() };
    }
    let features = case.features(subject);
    let section = SECTIONS.iter().find(|(feature, _)| features.has(*feature)).map_or(Section::ATOM, |it| it.1);
    let result = match expected.answer.outcome {
        Outcome::NoMatch => "Must not match",
        Outcome::Match(_) => "Must match",
        _ => "Must give this result",
    };
    About { sentence: format!("{result}: {}.", in_words(features)), section }
}

/// The constructs first, and then the characters and the flags.
fn in_words(features: Features) -> String {
    let unremarkable = Features::of(&[Feature::LegacyMode, Feature::Punctuation]);
    let mut named: Vec<Feature> = (features.most_specific() - unremarkable).iter().collect();
    named.sort_by_key(|feature| (feature.area() != Area::Methods, feature.area() == Area::Characters));
    let phrases: Vec<String> = named.iter().take(MOST_FEATURES).map(|it| it.phrase().into()).collect();
    if phrases.is_empty() { "plain text".into() } else { phrases.join(", ") }
}
