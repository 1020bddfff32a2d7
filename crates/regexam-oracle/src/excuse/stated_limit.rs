//! The engine says that the case is past a limit of its own, and the case is large in the respect that it names. The
//! same words on a small case are a wrong rejection, or an endless recursion.

use regexam_engines::StatedLimit;
use regexam_record::{Call, Outcome};
use regexam_semantics::Reference;
use regexam_syntax::Subject;
use regexam_syntax::ast::{self, Pattern};
use regexam_syntax::hir::{CharTest, Node, Regex};

use super::Attempt;
use crate::compare::Comparison;

/// A case is tiny if its pattern, its input and the reference's steps are each within this. Any
/// engine has the stack for that.
const TINY: u32 = 500;

/// A way in which a pattern can be large.
struct Respect {
    /// Parts of the words by which messages name it.
    stems: &'static [&'static str],
    measure: fn(&Subject) -> u64,
    /// The least that counts as large. The low ones are just under MuJS's limits, the lowest that we know.
    large: u64,
}

const RESPECTS: [Respect; 7] = [
    Respect { stems: &["captur", "group", "parenthes"], measure: |it| of_tree(it, group_count), large: 9 },
    Respect { stems: &["nest", "deep", "depth", "imbricat"], measure: |it| of_tree(it, depth), large: 16 },
    Respect { stems: &["quantif", "repe", "numer", "number", "copies"], measure: |it| of_tree(it, count), large: 100 },
    Respect { stems: &["class", "range"], measure: |it| of_regex(it, ranges), large: 16 },
    Respect { stems: &["name"], measure: |it| of_tree(it, name_length), large: 32 },
    Respect { stems: &["digit"], measure: digits, large: 100 },
    Respect { stems: &[], measure: |it| of_regex(it, unrolled_size).max(it.pattern.len() as u64), large: 100 },
];

pub(super) fn applies(attempt: &Attempt) -> bool {
    let Some(note) = attempt.note else { return false };
    match StatedLimit::of(&attempt.got.outcome, note) {
        None => false,
        // An engine weighs the cost only after parsing, so it has not rejected an invalid pattern for being invalid.
        Some(StatedLimit::Cost) => true,
        Some(_) if attempt.comparison == Comparison::Same => false,
        Some(StatedLimit::Size) => is_large(attempt.subject, &StatedLimit::reason(note)),
        Some(StatedLimit::Exhaustion) => !is_tiny(attempt.subject, attempt.call),
    }
}

/// Whether the pattern is large in a respect that `reason` names, or in any if it names none.
fn is_large(subject: &Subject, reason: &str) -> bool {
    let is_named = |respect: &Respect| respect.stems.iter().any(|stem| reason.contains(stem));
    let names_none = !RESPECTS.iter().any(is_named);
    let mut respects = RESPECTS.iter().filter(|respect| names_none || is_named(respect));
    respects.any(|respect| (respect.measure)(subject) >= respect.large)
}

fn is_tiny(subject: &Subject, call: &Call) -> bool {
    let is_cheap = |regex| Reference::with_budget(TINY).answer(regex, call).outcome != Outcome::Undecided;
    subject.pattern.len().max(call.input.len()) <= TINY as usize
        && subject.parsed.iter().all(|parsed| unrolled_size(&parsed.regex) <= TINY.into() && is_cheap(&parsed.regex))
}

/// A pattern that we cannot parse is measured by its length, which bounds most measures.
fn of_tree(subject: &Subject, measure: fn(&Pattern) -> u64) -> u64 {
    subject.parsed.as_ref().map_or(subject.pattern.len() as u64, |parsed| measure(&parsed.ast))
}

fn of_regex(subject: &Subject, measure: fn(&Regex) -> u64) -> u64 {
    subject.parsed.as_ref().map_or(subject.pattern.len() as u64, |parsed| measure(&parsed.regex))
}

fn group_count(pattern: &Pattern) -> u64 {
    pattern.root.descendants().filter(|node| matches!(node, ast::Node::Group(..))).count() as u64
}

/// How deep groups and classes nest.
fn depth(pattern: &Pattern) -> u64 {
    fn of_class(class: &ast::Class) -> u64 {
        let inner = |item: &ast::ClassItem| if let ast::ClassItem::Nested(class) = item { of_class(class) } else { 0 };
        1 + class.items.iter().map(inner).max().unwrap_or(0)
    }
    fn of_node(node: &ast::Node) -> u64 {
        let inside = node.children().iter().map(of_node).max().unwrap_or(0);
        match node {
            ast::Node::Class(class) => of_class(class),
            ast::Node::Group(..) => 1 + inside,
            _ => inside,
        }
    }
    of_node(&pattern.root)
}

/// The most times that quantifiers repeat anything: nested counts multiply.
fn count(pattern: &Pattern) -> u64 {
    fn of_node(node: &ast::Node) -> u64 {
        let inside = node.children().iter().map(of_node).max().unwrap_or(1);
        let ast::Node::Repeat(_, ast::Quantifier { bounds, .. }) = node else { return inside };
        inside.saturating_mul(bounds.max().unwrap_or(bounds.min()).max(1))
    }
    let quantifiers = pattern.root.descendants().filter(|node| matches!(node, ast::Node::Repeat(..)));
    of_node(&pattern.root).max(quantifiers.count() as u64)
}

fn name_length(pattern: &Pattern) -> u64 {
    pattern.names.iter().map(|named| named.name.len()).max().unwrap_or(0).max(pattern.names.len()) as u64
}

/// The longest run of digits, decimal or hexadecimal.
fn digits(subject: &Subject) -> u64 {
    let runs = subject.pattern.split(|&unit| !u8::try_from(unit).is_ok_and(|byte| byte.is_ascii_hexdigit()));
    runs.map(<[u16]>::len).max().unwrap_or(0) as u64
}

/// The ranges of characters in its largest set, or the number of its sets.
fn ranges(regex: &Regex) -> u64 {
    let (mut sets, mut most_ranges) = (0, 0);
    for node in regex.nodes() {
        if let Node::Char(CharTest::Set(set)) = node {
            sets += 1;
            most_ranges = most_ranges.max(set.ranges().len());
        }
    }
    most_ranges.max(sets) as u64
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
