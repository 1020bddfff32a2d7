//! Why the right answer is right, and where an engine's answer lies.

mod around;
mod characters;
mod drawing;
mod grammar;
mod graphics;
mod placement;
mod reasons;
mod steps;
mod syntax_errors;

use std::fmt::Write;

use regexam_harness::Finding;
use regexam_record::{Answer, Call, Case, Op, Outcome};
use regexam_semantics::{Reference, Start, Undecided};
use regexam_syntax::hir::Regex;
use regexam_syntax::text::splits_pair;

use crate::words::{abridged, describe};
use drawing::{Drawing, Marks};
pub use reasons::{reasons, sentences};
pub use steps::pikevm_steps;

/// The steps for one tree, and the nodes after which branches past the first leaf are left out.
const BUDGET: u32 = 3_000_000;
const PRUNE_AFTER: usize = 50_000;

/// Why a case has no tree to draw.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum NoTree {
    /// The pattern is invalid, or past a limit. This holds the error with its caret.
    #[error("{0}")]
    Rejected(String),
    /// The tree is too large, even up to its first leaf.
    #[error("the tree is too large to draw: {0}")]
    TooLarge(#[from] Undecided),
    /// The position asked for is none in the input.
    #[error("no match can start at {0}: it is past the input's end or inside a surrogate pair")]
    BadStart(usize),
    /// The PikeVM cannot run the pattern.
    #[error("the PikeVM cannot run this: {0}")]
    NoBytecode(#[from] regexam_pikevm::Unsupported),
}

/// A case's backtracking tree, folded to fit a page.
pub struct Explanation {
    heading: String,
    verdict: String,
    start: usize,
    drawing: Drawing,
    placement: Option<String>,
}

/// A valid case as `exec`, with the reference's answer.
struct Exec {
    case: Case,
    regex: Regex,
    expected: Answer,
    reference: Reference,
}

pub(crate) fn match_start(answer: &Answer) -> Option<usize> {
    if let Outcome::Match(captures) = &answer.outcome { Some((*captures.first()?)?.start) } else { None }
}

/// The `exec` that `call` is built on.
pub fn as_exec(call: &Call) -> Call {
    let mut exec = call.clone();
    exec.set_op(Op::Exec);
    exec.whole = false;
    exec
}

/// `case`, as its tree is headed.
fn heading(case: &Case) -> String {
    let mut case = case.clone();
    case.call = as_exec(&case.call);
    abridged(&case.to_string())
}

impl Exec {
    fn new(case: &Case) -> Result<Self, NoTree> {
        let regex =
            case.subject().parsed.map_err(|error| NoTree::Rejected(error.render(&case.pattern, &case.flags)))?.regex;
        let mut case = case.clone();
        case.call = as_exec(&case.call).spelt_out().into_owned();
        let mut reference = Reference::with_budget(BUDGET);
        Ok(Self { expected: reference.answer(&regex, &case.call), case, regex, reference })
    }

    fn can_start_at(&self, position: usize) -> bool {
        let input = &self.case.call.input;
        position <= input.len() && !(self.regex.flags().mode().is_unicode() && splits_pair(input, position))
    }

    /// Where the right match starts or the engine's does, whichever is earlier; else where the search does.
    fn start(&self, asked: Option<usize>, got: Option<&Answer>) -> Result<usize, NoTree> {
        if let Some(asked) = asked {
            return if self.can_start_at(asked) { Ok(asked) } else { Err(NoTree::BadStart(asked)) };
        }
        let search = if self.regex.flags().uses_last_index() { self.case.call.last_index } else { 0 };
        let matches = [match_start(&self.expected), got.and_then(match_start)]
            .into_iter()
            .flatten()
            .filter(|&at| self.can_start_at(at));
        Ok(matches
            .min()
            .or((0..=search.min(self.case.call.input.len())).rfind(|&at| self.can_start_at(at)))
            .unwrap_or(0))
    }
}

impl Explanation {
    /// Explains `exec` on `case`, with the answer of `engine` placed in the tree if one is given.
    /// The tree is the one from `start`, or else from where the answers start.
    pub fn new(case: &Case, engine: Option<(&str, &Answer)>, start: Option<usize>) -> Result<Self, NoTree> {
        let mut exec = Exec::new(case)?;
        let start = exec.start(start, engine.map(|(_, got)| got))?;
        let tree = exec.reference.pruned_tree(&exec.regex, &exec.case.call.input, Start::at(start), PRUNE_AFTER)?;
        let mut marks = Marks { winner: tree.first_leaf().map(|node| node.index()), ..Marks::default() };
        let placement = engine.map(|(name, got)| placement::place(&mut exec, &tree, start, name, got, &mut marks));
        Ok(Self {
            heading: heading(case),
            verdict: format!(
                "The standard gives: {}.",
                describe(&exec.expected, &exec.expected, &exec.case.call.input)
            ),
            drawing: Drawing::new(tree.root(), &marks),
            start,
            placement,
        })
    }

    pub(crate) fn of_finding(finding: &Finding) -> Option<Self> {
        let call = &finding.case.call;
        // The tree has no bearing on these, or is as long as the input.
        if call.op == Op::Escape || call.repeat.is_some() {
            return None;
        }
        let engine = if as_exec(call) == *call { Some((finding.engine.as_str(), &finding.got)) } else { None };
        Self::new(&finding.case, engine, None).ok()
    }

    /// Where the engine's answer lies, in words.
    pub fn placement(&self) -> Option<&str> {
        self.placement.as_deref()
    }

    /// For a terminal.
    pub fn to_text(&self) -> String {
        let mut text = format!(
            "{}\n{}\n\nThe tree from position {}, preferred branches first:\n\n",
            self.heading, self.verdict, self.start
        );
        self.drawing.write_text(&mut text, "", "");
        text += "\n* is the way to the right answer. Open and Close bound a capture, Reset clears those of a loop, and \
                 Progress\nchecks that an iteration is not empty.\n";
        if let Some(placement) = &self.placement {
            _ = writeln!(text, "\n{placement}");
        }
        text
    }
}
