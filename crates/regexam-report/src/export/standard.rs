//! The section of ECMA-262 that a finding departs from.

use regexam_harness::Finding;
use regexam_oracle::Symptom;
use regexam_record::Section;
use regexam_syntax::Feature::{self, *};

use crate::explain::reasons;

/// The last resort: the first feature that is essential to the fault decides.
static BY_FEATURE: [(Feature, Section); 20] = [
    (Replace, Section::REPLACE),
    (Split, Section::SPLIT),
    (MatchAll, Section::new("RegExp.prototype [ %Symbol.matchAll% ]", "sec-regexp-prototype-%symbol.matchall%")),
    (Match, Section::new("RegExp.prototype [ %Symbol.match% ]", "sec-regexp.prototype-%symbol.match%")),
    (Search, Section::new("RegExp.prototype [ %Symbol.search% ]", "sec-regexp.prototype-%symbol.search%")),
    (Test, Section::new("RegExp.prototype.test", "sec-regexp.prototype.test")),
    (Backreference, Section::BACKREFERENCE),
    (Modifiers, Section::MODIFIERS),
    (AnnexB, Section::ANNEX_B),
    (ClassStrings, Section::ATOM),
    (ClassEscape, Section::CHAR_SET),
    (Intersection, Section::CHAR_SET),
    (Subtraction, Section::CHAR_SET),
    (NestedClass, Section::CHAR_SET),
    (FlagI, Section::CANONICALIZE),
    (Surrogates, Section::EXEC),
    (Quantifier, Section::REPEAT),
    (Lookaround, Section::ASSERTION),
    (Anchor, Section::ASSERTION),
    (Class, Section::CHAR_SET),
];

/// The section of the rule that the engine breaks, else of the reason for the right answer, else a guess.
pub(super) fn section_at_stake(finding: &Finding) -> Section {
    let by_departure = finding.behaves_as.as_ref().and_then(|diagnosis| Some(diagnosis.departure()?.section()));
    by_departure
        .or_else(|| reasons(&finding.case, Some(&finding.got)).iter().find_map(|reason| reason.section))
        .unwrap_or_else(|| by_feature(finding))
}

fn by_feature(finding: &Finding) -> Section {
    let essential = finding.features;
    if matches!(finding.symptom, Symptom::WrongNames | Symptom::WrongLastIndex) && !essential.has(Method) {
        return Section::EXEC;
    }
    BY_FEATURE.iter().find(|(feature, _)| essential.has(*feature)).map_or(Section::EXEC, |&(_, section)| section)
}
