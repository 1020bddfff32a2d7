//! Edits that turn characters into placeholders, in the pattern and the input at once.

use regexam_record::Case;
use regexam_syntax::ast::{EscapeKind, Literal, Spelling};
use regexam_syntax::text::{is_lead, is_trail};
use regexam_syntax::unicode::CaseFolding;
use regexam_syntax::{Subject, Text};

use super::text::with_pattern;

/// What characters are renamed to, plainest first. So any other character in a reduced case matters to the fault.
const PLACEHOLDERS: [u32; 15] =
    [0x61, 0x62, 0x63, 0x41, 0x42, 0x30, 0x2D, 0x20, 0x0A, 0xE9, 0xC9, 0x100, 0x1F600, 0xD83D, 0xDE00];

/// `value`, spelt as `literal` is if that spelling can express it, and otherwise raw.
pub(super) fn respelled(literal: &Literal, value: u32) -> Literal {
    let (kind, source) = match literal.spelling {
        Spelling::Identity => return Literal { value, spelling: Spelling::Identity },
        Spelling::Escape(EscapeKind::Hex, _) if value < 0x100 => (EscapeKind::Hex, format!("\\x{value:02x}")),
        Spelling::Escape(EscapeKind::Octal, _) if value < 0x100 => (EscapeKind::Octal, format!("\\{value:o}")),
        Spelling::Escape(EscapeKind::Braced, _) => (EscapeKind::Braced, format!("\\u{{{value:x}}}")),
        Spelling::Escape(EscapeKind::ControlLetter, _) if value == 0x0A => (EscapeKind::ControlLetter, "\\cj".into()),
        Spelling::Escape(kind @ (EscapeKind::Unicode | EscapeKind::SurrogatePair), _) => {
            (kind, Text::from_iter([value]).iter().map(|unit| format!("\\u{unit:04x}")).collect())
        }
        _ => return Literal::raw(value),
    };
    Literal { value, spelling: Spelling::Escape(kind, source.into()) }
}

pub(super) fn edits(case: &Case, subject: &Subject) -> Vec<Case> {
    let Ok(parsed) = &subject.parsed else { return Vec::new() };
    let renamed = |rename: &dyn Fn(u32) -> u32| {
        let mut root = parsed.ast.root.clone();
        root.visit_literals_mut(&mut |literal| {
            if rename(literal.value) != literal.value {
                *literal = respelled(literal, rename(literal.value));
            }
        });
        let mut case = with_pattern(case, root.to_text());
        case.call.rename(rename);
        case
    };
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
            edits.push(renamed(&|c| if c == from { to } else { c }));
            if chars.contains(&to) {
                edits.push(renamed(&|c| {
                    if c == from {
                        to
                    } else if c == to {
                        from
                    } else {
                        c
                    }
                }));
            }
        }
        let is_partner = |c: u32| CaseFolding::Simple.partners(from).any(|partner| partner == c);
        if chars.iter().any(|&c| is_partner(c)) || CaseFolding::Simple.partners(from).next().is_some() && from >= 0x80 {
            for [one, other] in [[0x61, 0x41], [0x41, 0x61], [0x62, 0x42], [0xE9, 0xC9]] {
                edits.push(renamed(&|c| {
                    if c == from {
                        one
                    } else if is_partner(c) {
                        other
                    } else {
                        c
                    }
                }));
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
    for to in [0x61, 0x62, 0x2D].into_iter().filter(|_| case.call.repeat.is_some()) {
        let mut edited = case.clone();
        edited.call.repeat.iter_mut().for_each(|repeat| repeat.text = vec![to].into());
        edits.push(edited);
    }
    edits
}
