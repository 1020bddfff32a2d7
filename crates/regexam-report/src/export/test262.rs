//! Findings as a test that test262's linter accepts.

use std::fmt::Write;

use regexam_harness::Finding;
use regexam_record::javascript::{ascii, quoted};
use regexam_syntax::{Feature, Features};

use super::reproducer::{Dialect, Reproducer, helpers};
use super::standard::section_at_stake;
use crate::involved;
use crate::words::visible;

/// The first line of a test.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Copyright {
    /// The year.
    pub year: u32,
    /// Who contributes the test.
    pub holder: String,
}

/// The names in test262's `features.txt`, by which engines opt out of tests.
const FEATURES: [(Feature, &str); 13] = [
    (Feature::FlagD, "regexp-match-indices"),
    (Feature::FlagS, "regexp-dotall"),
    (Feature::FlagV, "regexp-v-flag"),
    (Feature::Lookbehind, "regexp-lookbehind"),
    (Feature::NamedGroup, "regexp-named-groups"),
    (Feature::NamedSubstitution, "regexp-named-groups"),
    // Every match has the property `groups`, which came with named groups.
    (Feature::WholeResult, "regexp-named-groups"),
    (Feature::DuplicateName, "regexp-duplicate-named-groups"),
    (Feature::Modifiers, "regexp-modifiers"),
    (Feature::Property, "regexp-unicode-property-escapes"),
    (Feature::MatchAll, "String.prototype.matchAll"),
    (Feature::ReplaceAll, "String.prototype.replaceAll"),
    (Feature::RegExpEscape, "RegExp.escape"),
];

/// U+180E was white space until Unicode 6.3, so test262 has a feature for it.
const MONGOLIAN_VOWEL_SEPARATOR: u16 = 0x180E;

fn feature_names(reproducers: &[Reproducer]) -> Vec<&'static str> {
    let cases = reproducers.iter().map(|reproducer| &reproducer.case);
    let used = cases.clone().fold(Features::NONE, |all, case| all | involved::features(case));
    let mut names: Vec<&str> = FEATURES.iter().filter(|(feature, _)| used.has(*feature)).map(|it| it.1).collect();
    names.dedup();
    let mut texts = cases.flat_map(|case| [&case.pattern, &case.call.input]);
    if texts.any(|text| text.contains(&MONGOLIAN_VOWEL_SEPARATOR)) {
        names.push("u180e");
    }
    names
}

/// Escapes the delimiters of test262's front matter, which its linter recognizes even inside strings and comments.
fn without_marks(text: &str) -> String {
    text.replace("---*/", "--\\u002d*/").replace("/*---", "/*\\u002d--")
}

pub(super) fn test(findings: &[&Finding], Copyright { year, holder }: &Copyright) -> String {
    let holder = without_marks(&visible(holder.trim().trim_end_matches('.')));
    let (section, description) = match findings {
        [only] => (section_at_stake(only).anchor, only.title.clone()),
        _ => ("sec-regexp-regular-expression-objects", "Departures from the standard that regexam found".into()),
    };
    // The description is YAML inside a comment, and must end neither.
    let description = ascii(&quoted(&description)).replace('/', "\\u002f");
    let mut head = format!(
        "// Copyright (C) {year} {holder}. All rights reserved.\n\
         // This code is governed by the BSD license found in the LICENSE file.\n\n\
         /*---\nesid: {section}\ndescription: {description}\n"
    );
    let reproducers: Vec<_> = findings.iter().map(|finding| Reproducer::of(finding, Dialect::Standard)).collect();
    if let names @ [_, ..] = &feature_names(&reproducers)[..] {
        _ = writeln!(head, "features: [{}]", names.join(", "));
    }
    let mut body = helpers(findings);
    for Reproducer { case, comments, lines } in &reproducers {
        _ = write!(body, "\n{comments}");
        if involved::features(case).has(Feature::AnnexB) {
            body += "// The syntax is Annex B's, so this belongs under test/annexB.\n";
        }
        _ = writeln!(body, "{}", lines.join("\n"));
    }
    format!("{head}---*/\n{}", without_marks(&body))
}
