//! Tells a limit that an engine states from an endless recursion that ends in the same error.

use regexam_engines::StatedLimit;
use regexam_record::{Call, Outcome};
use regexam_semantics::Reference;
use regexam_syntax::hir::{Node, Regex};
use regexam_syntax::{Feature, Subject};

/// A case is tiny if its pattern, its input and the reference's steps are each within this. Any
/// engine has the stack for that.
const TINY: u32 = 500;
/// A pattern of up to this size, with its counts unrolled, is too small for any engine's size limit. It is so low
/// because MuJS stops at ten groups.
const MINUTE: usize = 12;

/// Whether the outcome `got`, with the message `note`, states a limit that the case could have reached.
pub(crate) fn is_reached(subject: &Subject, call: &Call, got: &Outcome, note: Option<&str>, is_right: bool) -> bool {
    StatedLimit::of(got, note).is_some_and(|limit| match limit {
        // An engine weighs the cost only after parsing, so it has not rejected an invalid pattern for being invalid.
        StatedLimit::Cost => true,
        _ if is_right => false,
        StatedLimit::Size => !is_minute(subject),
        StatedLimit::Exhaustion => !is_tiny(subject, call),
    })
}

/// Whether the pattern is within `MINUTE`. A pattern with `\p` never is: a property may stand for thousands of strings.
fn is_minute(subject: &Subject) -> bool {
    subject.pattern.len() <= MINUTE
        && !subject.features.has(Feature::Property)
        && subject.parsed.iter().all(|parsed| unrolled_size(&parsed.regex) <= MINUTE as u64)
}

fn is_tiny(subject: &Subject, call: &Call) -> bool {
    subject.pattern.len().max(call.input.len()) <= TINY as usize
        && subject.parsed.iter().all(|parsed| {
            unrolled_size(&parsed.regex) <= TINY.into()
                && Reference::with_budget(TINY).answer(&parsed.regex, call).outcome != Outcome::Undecided
        })
}

/// The nodes of `regex` once each count is written out, which is how some engines compile it.
fn unrolled_size(regex: &Regex) -> u64 {
    let mut sizes: Vec<u64> = Vec::with_capacity(regex.nodes().len());
    for node in regex.nodes() {
        let inside = match *node {
            Node::Disjunction(first, rest) | Node::Sequence(first, rest) => {
                sizes[first.index()].saturating_add(sizes[rest.index()])
            }
            Node::Group(_, body) | Node::Look(_, body) => sizes[body.index()],
            Node::Repeat(repeat) => sizes[repeat.body.index()].saturating_mul(repeat.max.unwrap_or(repeat.min).max(1)),
            _ => 0,
        };
        sizes.push(inside.saturating_add(1));
    }
    sizes[regex.root().index()]
}
