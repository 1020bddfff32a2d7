//! Edits that turn characters into placeholders, in the pattern and the input at once.

use regexam_record::Case;
use regexam_syntax::Subject;
use regexam_syntax::text::{is_lead, is_trail};
use regexam_syntax::unicode::CaseFolding;

use super::text::with_pattern;

/// What characters are renamed to, plainest first. So any other character in a reduced case matters to the fault.
const PLACEHOLDERS: [u32; 15] =
    [0x61, 0x62, 0x63, 0x41, 0x42, 0x30, 0x2D, 0x20, 0x0A, 0xE9, 0xC9, 0x100, 0x1F600, 0xD83D, 0xDE00];

pub(super) fn edits(case: &Case, subject: &Subject) -> Vec<Case> {
    let Ok(parsed) = &subject.parsed else { return Vec::new() };
    let renamed = |rename: &dyn Fn(u32) -> u32| {
        let mut case = with_pattern(case, parsed.ast.root.renamed(rename).to_text());
        case.call.rename(rename);
        case
    };
    let mapped =
        |pairs: &[(u32, u32)]| renamed(&|c| pairs.iter().find(|(from, _)| *from == c).map_or(c, |pair| pair.1));
    let mut chars: Vec<u32> = subject.literal_values().into_iter().chain(case.call.characters()).collect();
    chars.sort_unstable();
    chars.dedup();

    let mut edits = vec![renamed(&|_| 0x61)];
    edits.push(renamed(&|c| match c {
        0x10000.. => 0x1F600,
        _ if is_lead(c) => 0xD83D,
        _ if is_trail(c) => 0xDE00,
        _ => c,
    }));
    // Try at most six characters. The others get their turn as renaming merges these.
    let is_settled = |c: &&u32| chars.len() > 6 && PLACEHOLDERS.contains(c);
    for &from in chars.iter().filter(|c| !is_settled(c)).take(6) {
        let targets = PLACEHOLDERS.into_iter().take_while(|&to| to != from).filter(|&to| to < 0x80 || from >= 0x80);
        for to in targets {
            edits.push(mapped(&[(from, to)]));
            if chars.contains(&to) {
                edits.push(mapped(&[(from, to), (to, from)]));
            }
        }
        let partners: Vec<u32> = CaseFolding::Simple.partners(from).collect();
        if partners.iter().any(|partner| from >= 0x80 || chars.contains(partner)) {
            for [one, other] in [[0x61, 0x41], [0x41, 0x61], [0x62, 0x42], [0xE9, 0xC9]] {
                let pairs = partners.iter().map(|&partner| (partner, other)).chain([(from, one)]);
                edits.push(mapped(&Vec::from_iter(pairs)));
            }
        }
    }
    // Characters of the input alone, one at a time.
    for (at, &unit) in case.call.input.iter().enumerate().take(10) {
        for to in [0x61, 0x62, 0x2D].into_iter().take_while(|&to| to != unit) {
            let mut edited = case.clone();
            edited.call.input = case.call.input.spliced(at..at + 1, &[to]);
            edits.push(edited);
        }
    }
    for to in ["a", "b", "-"] {
        let mut edited = case.clone();
        let Some(repeat) = &mut edited.call.repeat else { break };
        repeat.text = to.into();
        edits.push(edited);
    }
    edits
}
