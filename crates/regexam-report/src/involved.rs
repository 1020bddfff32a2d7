//! The features that a case or a finding involves, even if its pattern is invalid.

use std::collections::BTreeSet;

use regexam_harness::Finding;
use regexam_record::{Call, Case};
use regexam_syntax::{Area, Feature, Features};

/// All that `case` uses, with its warm-up and the cases before it.
pub(crate) fn features(case: &Case) -> Features {
    let subject = case.subject();
    let mut all = case.features(&subject);
    if subject.parsed.is_err() {
        all |= Features::suggested_by(&case.pattern, &case.flags);
    }
    let earlier = case.warmup.iter().map(Call::features).chain(case.history.iter().map(features));
    earlier.fold(all, |all, more| all | more)
}

/// The areas of what the fault needs, and of all that is left in its reduced cases.
pub(crate) fn areas(finding: &Finding) -> BTreeSet<Area> {
    let cases = std::iter::once(&finding.case).chain(finding.reduced_cases.iter().map(|reduced| &reduced.case));
    // Legacy mode, which is just the lack of `u` and `v`, counts only if the fault needs it.
    let used = cases.fold(Features::NONE, |all, case| all | features(case)) - Features::of(&[Feature::LegacyMode]);
    (used | finding.features).iter().map(Feature::area).chain([finding.area()]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_invalid_pattern_has_the_features_that_it_spells() {
        use Feature::*;
        for (pattern, flags, has, lacks) in [
            ("(?<=a)*", "", Lookbehind, NamedGroup),
            ("(?<a>)(?<a>)", "", DuplicateName, Quantifier),
            ("(?<a>)(?<b>", "", NamedGroup, DuplicateName),
            ("(?ii:a)", "", Modifiers, Capture),
            (r"\p{Nope}", "u", Property, Quantifier),
            (r"\p{L}(", "", Escape, Property),
            (r"[(?<=]\(?=)", "", Class, Lookaround),
            (r"[[a]$]\b*", "v", WordBoundary, Dot),
            ("é\\", "", NonAscii, Class),
        ] {
            let found = features(&Case::new(pattern, flags, Call::default()));
            assert!(found.has(Invalid) && found.has(has) && !found.has(lacks), "{pattern}: {found}");
        }
    }
}
