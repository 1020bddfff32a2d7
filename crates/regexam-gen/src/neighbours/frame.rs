//! Anchors, captures and a backreference around a pattern, for the slips that do not show without them.

use regexam_syntax::ast::{Anchor, GroupKind, Node, Pattern};
use regexam_syntax::edit::Editor;
use regexam_syntax::{Feature, Features, Flag, Parsed, Subject};

use super::Slip;
use crate::Choices;

#[derive(Clone, Copy)]
pub(crate) struct Frame {
    /// Adds `^…$`, which forces a loop on to its bound, and later alternatives to be tried.
    anchors: bool,
    /// Wraps each loop and alternation in a group, which shows what it matched.
    captures: bool,
    /// Appends a backreference, so that the match depends on a group: the group of this number, or else the last.
    reference: Option<u32>,
}

impl Frame {
    pub const ALL: [Self; 4] = [
        Self { anchors: true, captures: true, reference: None },
        Self { anchors: true, captures: false, reference: None },
        Self { anchors: false, captures: true, reference: None },
        Self { anchors: true, captures: true, reference: Some(1) },
    ];

    pub fn draw(choices: &mut Choices) -> Self {
        let frame = choices.pick(&Self::ALL);
        Self { reference: frame.reference.map(|first| first + choices.below(3) as u32), ..frame }
    }

    /// The framed pattern. `None` if framing changes nothing, or the result has a feature in `without`.
    pub fn around(self, subject: &Subject, parsed: &Parsed, without: Features) -> Option<Subject> {
        let mut flags = parsed.ast.flags;
        let mut root = if self.captures { self.with_captures(&parsed.ast) } else { parsed.ast.root.clone() };
        if self.captures {
            flags = flags.with(Flag::HasIndices, !without.has(Feature::FlagD));
        }
        if self.anchors {
            root = Node::Sequence(vec![Node::Anchor(Anchor::Start), root, Node::Anchor(Anchor::End)]);
        }
        let pattern = Some(root.to_text()).filter(|pattern| *pattern != subject.pattern)?;
        Some(Subject::new(pattern, flags.to_string().as_str().into())).filter(|it| !it.features.has_any(without))
    }

    fn with_captures(self, pattern: &Pattern) -> Node {
        let mut editor = Editor::new(pattern);
        let groups = pattern.group_count + capture_parts(&mut editor.root);
        match self.reference {
            Some(group) if groups > 0 => Node::Sequence(vec![editor.finish(), Node::Backref(group.min(groups))]),
            _ => editor.finish(),
        }
    }

    /// Whether the slip can be tried again in a frame. A frame adds anchors and sequences, which renumbers those nodes.
    pub fn carries(slip: Slip) -> bool {
        use super::slip::Edit::{DropCondition, ExactCase, OtherDirection, OtherMultiline};
        !matches!(slip, Slip::Node { edit: DropCondition | ExactCase | OtherDirection | OtherMultiline, .. })
    }
}

/// Wraps each loop and alternation below `node` in a group, and says how many. One that is directly inside a capture
/// needs none, since its text is already visible.
fn capture_parts(node: &mut Node) -> u32 {
    let (is_capture, mut added) = (node.is_capture(), 0);
    for child in node.children_mut() {
        added += capture_parts(child);
        if !is_capture && matches!(child, Node::Repeat(..) | Node::Alternation(_)) {
            *child = Node::Group(GroupKind::Capture(None), Box::new(std::mem::replace(child, Node::Empty)));
            added += 1;
        }
    }
    added
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_keeps_each_reference_on_its_group() {
        let subject = Subject::new(r"a*(b|c)(?=(d)+)\1\2|e".into(), "i".into());
        let framed = |without| Frame::ALL[0].around(&subject, subject.parsed.as_ref().unwrap(), without);
        let Subject { pattern, flags, .. } = framed(Features::NONE).unwrap();
        assert_eq!((pattern, flags), (r"^(?:(a*)(b|c)(?=((d)+))\2\4|e)$".into(), "di".into()));
        assert!(framed(Features::of(&[Feature::Anchor])).is_none());
    }
}
