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
        all |= by_spelling(&case.pattern, all);
    }
    let earlier = case.warmup.iter().map(Call::features).chain(case.history.iter().map(features));
    earlier.fold(all, |all, more| all | more)
}

/// The areas of what the fault needs, and of all that is left in its reduced cases.
pub(crate) fn areas(finding: &Finding) -> BTreeSet<Area> {
    let cases = std::iter::once(&finding.case).chain(finding.forms.iter().map(|form| &form.case));
    // Legacy mode, which is just the lack of `u` and `v`, counts only if the fault needs it.
    let used = cases.fold(Features::NONE, |all, case| all | features(case)) - Features::of(&[Feature::LegacyMode]);
    (used | finding.features).iter().map(Feature::area).chain([finding.area()]).collect()
}

/// What an invalid pattern seems to use. It has no syntax tree, so this goes by its punctuation.
fn by_spelling(pattern: &[u16], flags: Features) -> Features {
    let mut found = Call::exec(pattern).features() - Features::of(&[Feature::LongInput]);
    let pattern = String::from_utf16_lossy(pattern);
    let (mut rest, mut class_depth, mut names) = (pattern.as_bytes(), 0, BTreeSet::new());
    while !rest.is_empty() {
        let (feature, length) = match rest {
            [b'\\', b'p' | b'P', ..] if flags.has(Feature::UnicodeMode) => (Some(Feature::Property), 2),
            [b'\\', b'd' | b'D' | b's' | b'S' | b'w' | b'W', ..] => (Some(Feature::ClassEscape), 2),
            [b'\\', b'b' | b'B', ..] if class_depth == 0 => (Some(Feature::WordBoundary), 2),
            [b'\\', b'k', ..] if class_depth == 0 => (Some(Feature::NamedBackreference), 2),
            [b'\\', b'1'..=b'9', ..] if class_depth == 0 => (Some(Feature::Backreference), 2),
            [b'\\', ..] => (Some(Feature::Escape), 2),
            [b'[', ..] if class_depth == 0 || flags.has(Feature::FlagV) => {
                class_depth += 1;
                (Some(Feature::Class), 1)
            }
            [byte, ..] if class_depth > 0 => {
                class_depth -= usize::from(*byte == b']');
                (None, 1)
            }
            [b'(', b'?', b'<', b'=' | b'!', ..] => (Some(Feature::Lookbehind), 4),
            [b'(', b'?', b'<', after @ ..] => {
                let name = after.split(|byte| b">()".contains(byte)).next();
                (Some(if names.insert(name) { Feature::NamedGroup } else { Feature::DuplicateName }), 3)
            }
            [b'(', b'?', b'=' | b'!', ..] => (Some(Feature::Lookahead), 3),
            [b'(', b'?', b'-' | b'a'..=b'z' | b'A'..=b'Z', ..] => (Some(Feature::Modifiers), 3),
            [b'(', b'?', ..] => (None, 2),
            [b'(', ..] => (Some(Feature::Capture), 1),
            [b'|', ..] => (Some(Feature::Alternation), 1),
            [b'*' | b'+' | b'?', ..] | [b'{', b'0'..=b'9', ..] => (Some(Feature::Quantifier), 1),
            [b'^' | b'$', ..] => (Some(Feature::Anchor), 1),
            [b'.', ..] => (Some(Feature::Dot), 1),
            _ => (None, 1),
        };
        feature.into_iter().for_each(|feature| found.add(feature));
        rest = rest.get(length..).unwrap_or_default();
    }
    found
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
