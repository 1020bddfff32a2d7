//! The editor's simpler patterns, as cases.

use regexam_record::Case;
use regexam_syntax::ast::{GroupKind, Node};
use regexam_syntax::edit::Editor;
use regexam_syntax::text::code_points;
use regexam_syntax::{Flag, Subject};

use super::text::with_pattern;

/// The edits at the node that comes `index`th in the pattern, or `None` past the last.
pub(super) fn edits_at(case: &Case, subject: &Subject, index: usize) -> Option<Vec<Case>> {
    let pattern = &subject.parsed.as_ref().ok()?.ast;
    let editor = Editor::new(pattern);
    let node = editor.root.descendants().nth(index)?;
    let mut chars: Vec<u32> = code_points(&case.call.input).take(3).collect();
    chars.dedup();
    let mut edits: Vec<Case> = editor.simpler_at(node, &chars).into_iter().map(|it| with_pattern(case, it)).collect();
    // Trade a modifier group for the flags that it sets.
    if let Node::Group(GroupKind::Modifiers(modifiers), body) = node {
        let mut edit = with_pattern(case, editor.replace(node, body));
        for flag in [Flag::IgnoreCase, Flag::Multiline, Flag::DotAll] {
            edit = edit.with_flag(flag, modifiers.apply(pattern.flags).has(flag));
        }
        edits.push(edit);
    }
    Some(edits)
}

/// The edits that change several nodes at once.
pub(super) fn edits_throughout(case: &Case, subject: &Subject) -> Vec<Case> {
    let Ok(parsed) = &subject.parsed else { return Vec::new() };
    Editor::new(&parsed.ast).simpler_throughout().into_iter().map(|pattern| with_pattern(case, pattern)).collect()
}
