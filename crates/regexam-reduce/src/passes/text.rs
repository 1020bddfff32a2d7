//! Edits of plain text, which work on invalid patterns too.

use regexam_record::Case;
use regexam_syntax::edit::deletions;
use regexam_syntax::{Subject, Text};

pub(super) fn with_pattern(case: &Case, pattern: Text) -> Case {
    let mut case = case.clone();
    case.pattern = pattern;
    case
}

pub(super) fn without_stretches(case: &Case) -> Vec<Case> {
    let pattern = &case.pattern;
    deletions(pattern.len()).into_iter().map(|range| with_pattern(case, pattern.spliced(range, &[]))).collect()
}

/// An invalid pattern has no tree to edit, so this keeps the text around its error, or replaces the rest.
pub(super) fn around_error(case: &Case, subject: &Subject) -> Vec<Case> {
    let (pattern, mut patterns) = (&case.pattern, Vec::<Text>::new());
    if let Err(error) = &subject.parsed {
        let around =
            |margin: usize| error.span.start.saturating_sub(margin)..(error.span.end + margin).min(pattern.len());
        for part in (0..6).filter_map(|margin| pattern.get(around(margin))) {
            patterns.extend(
                [("", ""), ("[", "]"), ("(", ")"), ("a", "")]
                    .map(|(open, close)| [&Text::from(open)[..], part, &Text::from(close)].concat().into()),
            );
        }
    }
    if pattern.len() <= 40 && subject.parsed.is_err() {
        for start in 0..pattern.len() {
            for end in start + 1..=(start + 10).min(pattern.len()) {
                patterns.extend([&[][..], &[0x61], &[0x30], &[0x2A]].map(|with| pattern.spliced(start..end, with)));
            }
            // Delete an opening and a closing bracket together.
            let closers = (start + 1..pattern.len())
                .filter(|&end| [0x29, 0x5D].contains(&pattern[end]) && [0x28, 0x5B].contains(&pattern[start]));
            patterns.extend(closers.map(|end| pattern.spliced(end..end + 1, &[]).spliced(start..start + 1, &[])));
        }
    }
    patterns.into_iter().map(|pattern| with_pattern(case, pattern)).collect()
}
