//! A backtracking tree, condensed for display: a chain of nodes becomes one box, and large subtrees are summarized.

use std::fmt::Write;

use anstyle::Style;
use regexam_semantics::{Node, Subtree};

use crate::terminal::{BAD, FAINT, GOOD};
use crate::words::plural;

/// The most boxes that are drawn off the marked paths, and the deepest that they go.
const BOXES: usize = 60;
const DEPTH: usize = 10;
/// When a marked path is deeper than `DEPTH`, its middle is left out and this many forks are drawn at its end.
const TAIL: usize = 4;
/// The most nodes that a box lists.
const RUN: usize = 10;

/// The nodes to point out, by their index.
#[derive(Default)]
pub(super) struct Marks {
    pub winner: Option<usize>,
    /// The engine's name and the leaf that it answered with.
    pub engine: Option<(String, usize)>,
    /// The choice at which the engine left the winning path.
    pub parting: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Role {
    Winning,
    Engine,
    Other,
    Folded,
}

/// A run of nodes, down to a leaf or a fork.
pub(super) struct Drawing {
    pub lines: Vec<String>,
    pub remark: Option<String>,
    pub role: Role,
    pub children: Vec<Drawing>,
}

impl Marks {
    fn role(&self, tree: Subtree) -> Role {
        if self.winner.is_some_and(|index| tree.contains(index)) {
            Role::Winning
        } else if self.engine.as_ref().is_some_and(|(_, index)| tree.contains(*index)) {
            Role::Engine
        } else {
            Role::Other
        }
    }

    fn remark(&self, tree: Subtree) -> Option<String> {
        let engine = self.engine.as_ref();
        match Some(tree.index()) {
            index if index == self.winner => Some("the right answer".into()),
            index if index == self.parting => Some(format!("{} goes the other way", engine?.0)),
            index => engine.filter(|(_, leaf)| index == Some(*leaf)).map(|(name, _)| format!("{name}'s answer")),
        }
    }

    /// The forks from `tree` down its marked path, as far as the next mark.
    fn forks_ahead<'t>(&self, tree: Subtree<'t>) -> Vec<Subtree<'t>> {
        let marked = |tree: &Subtree<'t>| {
            if self.remark(*tree).is_some() {
                None
            } else {
                tree.children().find(|&child| self.role(child) != Role::Other)
            }
        };
        std::iter::successors(Some(tree), marked).filter(|tree| tree.children().count() == 2).collect()
    }
}

impl Drawing {
    pub fn new(tree: Subtree, marks: &Marks) -> Self {
        Self::fold(tree, marks, 0, &mut { BOXES })
    }

    fn fold(mut tree: Subtree, marks: &Marks, mut depth: usize, boxes: &mut usize) -> Self {
        let role = marks.role(tree);
        let has_fork =
            || tree.nodes().iter().any(|node| matches!(node, Node::Choice | Node::Look(_) | Node::LookFail(_)));
        if tree.node() == Node::Pruned || (role == Role::Other && (*boxes == 0 || depth > DEPTH) && has_fork()) {
            return Self::summed_up(tree);
        }
        *boxes = boxes.saturating_sub(1);
        let mut lines = Vec::new();
        if role != Role::Other && depth == DEPTH {
            let forks = marks.forks_ahead(tree);
            if let Some(skipped @ 2..) = forks.len().checked_sub(TAIL) {
                lines.push(format!("… {} on this path", plural(skipped as u64, "more fork")));
                tree = forks[skipped];
            }
        }
        let mut run = vec![tree];
        while let (Some(only), 1, false) =
            (tree.children().next(), tree.children().count(), matches!(tree.node(), Node::LookFail(_)))
        {
            tree = only;
            run.push(tree);
        }
        // Leave out resets that clear no group.
        run.retain(|step| !matches!(step.node(), Node::Reset(groups) if groups.numbers().is_empty()));
        for (place, step) in run.iter().enumerate() {
            match place {
                _ if run.len() <= RUN || place < RUN / 2 || place + RUN / 2 > run.len() => lines.push(label(*step)),
                _ if place == RUN / 2 => lines.push(format!("… {} more", run.len() - RUN + 1)),
                _ => {}
            }
        }
        if marks.parting == Some(tree.index()) {
            depth = depth.min(DEPTH - TAIL);
        }
        let mut children: Vec<Self> = tree.children().map(|child| Self::fold(child, marks, depth + 1, boxes)).collect();
        if let (Node::Look(_) | Node::LookFail(_), Some(inside)) = (tree.node(), children.first_mut()) {
            inside.lines[0].insert_str(0, "inside: ");
        }
        Self { lines, remark: marks.remark(tree), role, children }
    }

    fn summed_up(tree: Subtree) -> Self {
        let nodes = tree.nodes();
        let line = match nodes.iter().filter(|node| **node == Node::Match).count() {
            _ if nodes.contains(&Node::Pruned) => "… not explored".into(),
            0 => format!("… {}, no Match", plural(nodes.len() as u64, "node")),
            matches => format!("… {}, {matches} Match", plural(nodes.len() as u64, "node")),
        };
        Self { lines: vec![line], remark: None, role: Role::Folded, children: Vec::new() }
    }

    /// `first` goes before its own line, and `rest` before those below it.
    pub fn write_text(&self, out: &mut String, first: &str, rest: &str) {
        let (style, mark) = match self.role {
            Role::Winning => (GOOD.bold(), "* "),
            Role::Engine => (BAD, "! "),
            Role::Other => (Style::new(), "  "),
            Role::Folded => (FAINT, "  "),
        };
        let remark = self.remark.as_ref().map(|remark| format!("  <- {remark}")).unwrap_or_default();
        _ = writeln!(
            out,
            "{style}{mark}{style:#}{FAINT}{first}{FAINT:#}{style}{}{remark}{style:#}",
            self.lines.join(" > ")
        );
        for (place, child) in self.children.iter().enumerate() {
            let [branch, stem] =
                if place + 1 == self.children.len() { ["└─ ", "   "] } else { ["├─ ", "│  "] };
            child.write_text(out, &format!("{rest}{branch}"), &format!("{rest}{stem}"));
        }
    }
}

fn label(tree: Subtree) -> String {
    match tree.node() {
        Node::Choice | Node::Match | Node::Mismatch => format!("{} at {}", tree.node(), tree.position()),
        Node::Read(0x20) => "Read space".into(),
        node => node.to_string(),
    }
}
