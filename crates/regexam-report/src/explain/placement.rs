//! Where an engine's answer lies in the tree.

use regexam_oracle::Symptom;
use regexam_record::{Answer, Outcome};
use regexam_semantics::{Leaf, Start, Subtree, Tree};
use regexam_syntax::Span;

use super::drawing::Marks;
use super::{Exec, match_start};
use crate::words::{capture, describe};

/// Says where `got` lies, and marks its leaf if `tree`, which is from `start`, has it.
pub(super) fn place(
    exec: &mut Exec,
    tree: &Tree,
    start: usize,
    engine: &str,
    got: &Answer,
    marks: &mut Marks,
) -> String {
    let gives = format!("{engine} gives: {}.", describe(got, &exec.expected, &exec.case.call.input));
    let reason = match (&exec.expected.outcome, &got.outcome) {
        (Outcome::Contested, _) => "The standard is in dispute here, so any answer passes.".into(),
        (Outcome::Undecided, _) => "The reference passed its budget, so this cannot be judged.".into(),
        (right, outcome) if right == outcome => match Symptom::between(&exec.expected, got) {
            None => "That is right.".into(),
            Some(_) => "The match is right: the fault is in what exec makes of it.".into(),
        },
        (_, Outcome::NoMatch) => "That is no leaf at all: it gave up before the first leaf.".into(),
        (_, Outcome::Match(captures)) => match &captures[..] {
            [Some(whole), groups @ ..] => place_match(exec, tree, start, engine, *whole, groups, marks),
            _ => "That is no leaf at all: it has no span.".into(),
        },
        (_, Outcome::Valid | Outcome::Value(_)) => "That has no span, and so no place in the tree.".into(),
        _ => "That is no answer, so it has no place in the tree.".into(),
    };
    format!("{gives} {reason}")
}

fn place_match(
    exec: &mut Exec,
    tree: &Tree,
    start: usize,
    engine: &str,
    whole: Span,
    groups: &[Option<Span>],
    marks: &mut Marks,
) -> String {
    if !exec.can_start_at(whole.start) {
        return format!(
            "That is no leaf at all: no match can start at {}, which is inside a surrogate pair or past the end.",
            whole.start
        );
    }
    let leaf = Leaf { position: whole.end, groups: groups.to_vec() };
    let (mut earlier, mut is_leaf) = (0, false);
    let walked = exec.reference.each_leaf(&exec.regex, &exec.case.call.input, Start::at(whole.start), |other| {
        is_leaf = other == leaf;
        earlier += usize::from(!is_leaf);
        is_leaf
    });
    let right_start = match_start(&exec.expected);
    if is_leaf && right_start != Some(whole.start) {
        return match right_start.filter(|&right| right < whole.start) {
            Some(right) => format!(
                "That is a leaf of the tree from {}, but the tree from {right} has one, and comes first.",
                whole.start
            ),
            None => format!(
                "That is a leaf of the tree from {}, but lastIndex and the flags rule that start out.",
                whole.start
            ),
        };
    }
    if is_leaf {
        let found = tree
            .leaves()
            .into_iter()
            .find(|(_, other)| whole.start == start && *other == leaf)
            .map(|(node, _)| node.index());
        let parting = found.zip(marks.winner).map(|(found, winner)| parting(tree.root(), found, winner));
        (marks.engine, marks.parting) = (found.map(|index| (engine.into(), index)), parting.map(Subtree::index));
        let place = parting.map(|choice| {
            format!(" At the marked choice, at position {}, it took the second branch.", choice.position())
        });
        return format!("That is a lower-priority leaf, number {} in order.{}", earlier + 1, place.unwrap_or_default());
    }
    let certainty = if walked.is_ok() { "No leaf" } else { "No leaf within the budget" };
    match &exec.expected.outcome {
        Outcome::Match(right) if right.first() == Some(&Some(whole)) => {
            let input = &exec.case.call.input;
            let wrong = right[1..]
                .iter()
                .zip(groups)
                .position(|(right, got)| right != got)
                .map(|index| format!("${} should be {}", index + 1, capture(input, right[index + 1])));
            let wrong = wrong.unwrap_or_else(|| format!("there should be {} groups", right.len() - 1));
            format!("That is the right span with wrong captures: {wrong}. {certainty} has its captures.")
        }
        _ => format!(
            "That is no leaf at all. {certainty} of the tree from {} ends at {} with those captures.",
            whole.start, whole.end
        ),
    }
}

/// The lowest node that has both leaves below it.
fn parting(mut tree: Subtree<'_>, one: usize, other: usize) -> Subtree<'_> {
    while let Some(child) = tree.children().find(|child| child.contains(one) && child.contains(other)) {
        tree = child;
    }
    tree
}
