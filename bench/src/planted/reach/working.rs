//! The half that the generator may be tuned on.

use regexam_record::{Answer, Call, Op, Outcome, Value};
use regexam_semantics::methods::{Found, Search};
use regexam_syntax::ast::{Anchor, Bounds, Class, ClassItem, EscapeKind, Literal, Node, SetOperation, Spelling};
use regexam_syntax::hir::{self, CharTest, NodeId, Regex};
use regexam_syntax::text::{char_before, width};
use regexam_syntax::{Place, Span, Subject, Text};

use super::super::Kind::{FastPath, Method, Transpiler};
use super::super::{Fault, RightAnswer};
use super::{Finding, Matcher, bare_match, change_late_operands, fault, is_one_byte, literal, terms};

pub const FAULTS: &[Fault] = &[
    fault("nul-runs-into-digit", Transpiler(nul_runs_into_digit)),
    fault("greedy-and-lazy-loops-merge", Transpiler(greedy_and_lazy_loops_merge)),
    fault("late-subtrahend-loses-strings", Transpiler(late_subtrahend_loses_strings)),
    fault("prefix-straddles-blocks", FastPath(prefix_straddles_blocks)),
    fault("scan-tail-stops-short", FastPath(scan_tail_stops_short)),
    fault("false-candidate-skips-overlap", FastPath(false_candidate_skips_overlap)),
    fault("literal-set-prefers-longest", FastPath(literal_set_prefers_longest)),
    fault("end-anchor-counts-sets-as-units", FastPath(end_anchor_counts_sets_as_units)),
    fault("far-start-cuts-lookbehind", FastPath(far_start_cuts_lookbehind)),
    fault("wide-literal-narrowed", FastPath(wide_literal_narrowed)),
    fault("latin1-steps-as-pair", FastPath(latin1_steps_as_pair)),
    fault("long-split-drops-last-empty", Method(long_split_drops_last_empty)),
];

/// The printer writes U+0000 as `\0` outside classes, even before a digit.
fn nul_runs_into_digit(node: &mut Node, _: Place) {
    if let Node::Literal(Literal { value: 0, spelling }) = node {
        *spelling = Spelling::Escape(EscapeKind::Nul, r"\0".into());
    }
}

/// A peephole adds up two adjacent loops over one character test, and keeps the first one's greed though they differ.
fn greedy_and_lazy_loops_merge(node: &mut Node, _: Place) {
    let Node::Sequence(terms) = node else { return };
    terms.dedup_by(|second, first| {
        let (Node::Repeat(body, kept), Node::Repeat(other, dropped)) = (first, second) else { return false };
        if !(body.is_character_test() && body == other && kept.greedy != dropped.greedy) {
            return false;
        }
        let min = kept.bounds.min().saturating_add(dropped.bounds.min()).into();
        kept.bounds = match kept.bounds.max().zip(dropped.bounds.max()) {
            Some((max, more)) => Bounds::Between(min, max.saturating_add(more).into()),
            None => Bounds::AtLeast(min),
        };
        true
    });
}

/// The loop over the third and later operands of `--` takes away the single characters of a `\q{…}`, not its strings.
fn late_subtrahend_loses_strings(node: &mut Node, _: Place) {
    let Node::Class(class) = node else { return };
    change_late_operands(class, SetOperation::Subtraction, |operand| {
        if let ClassItem::Strings(strings) = operand {
            strings.retain(|string| string.len() == 1);
            if strings.is_empty() {
                let nothing = Class { negated: false, operation: SetOperation::Union, items: vec![] };
                *operand = ClassItem::Nested(nothing);
            }
        }
    });
}

/// A scan for a prefix's first two units shifts one mask of 16 lanes onto the other, with no carry between blocks.
fn prefix_straddles_blocks(matcher: &mut Matcher, search: Search) -> Finding {
    if matcher.prefix(search, 32).is_none_or(|prefix| prefix.len() < 2) {
        return matcher.find(search);
    }
    matcher.find_among(matcher.starts(search).filter(|at| (at - search.start) % 16 != 15))
}

/// The scalar loop after the last block of 32 has `<` for `<=`, and misses a prefix that ends the input.
fn scan_tail_stops_short(matcher: &mut Matcher, search: Search) -> Finding {
    let Some(prefix) = matcher.prefix(search, 32) else { return matcher.find(search) };
    let length = matcher.input.len();
    let tail = length - (length - search.start) % 32;
    matcher.find_among(matcher.starts(search).filter(|&at| at < tail || at + prefix.len() < length))
}

/// After a false candidate, the prefilter for long inputs resumes past the whole prefix, which may overlap itself.
fn false_candidate_skips_overlap(matcher: &mut Matcher, search: Search) -> Finding {
    let Some(prefix) = matcher.prefix(search, 32) else { return matcher.find(search) };
    let (input, mut resume) = (matcher.input, search.start);
    matcher.find_among(matcher.starts(search).filter(|&at| {
        let is_candidate = at >= resume && input[at..].starts_with(&prefix);
        if is_candidate {
            resume = at + prefix.len();
        }
        is_candidate
    }))
}

/// The vector search for a set of literals verifies the longest first, whatever their order in the pattern.
fn literal_set_prefers_longest(matcher: &mut Matcher, search: Search) -> Finding {
    let Some(words) = matcher.literal_set(search, 32) else { return matcher.find(search) };
    Ok(matcher.starts(search).find_map(|at| {
        let longest = words.iter().filter(|word| matcher.input[at..].starts_with(word)).map(Vec::len).max()?;
        Some(bare_match(at, longest))
    }))
}

/// A search for `…$` in a long input starts the longest match before the end, but counts a set as one unit under `u`.
fn end_anchor_counts_sets_as_units(matcher: &mut Matcher, search: Search) -> Finding {
    let regex = matcher.regex;
    if matcher.is_unicode()
        && matcher.scans(search, 32)
        && let Some(&last) = terms(regex, regex.root()).last()
        && let hir::Node::Anchor(hir::Anchor { kind: Anchor::End, multiline: false, .. }) = regex[last]
        && let Some(longest) = longest_match(regex)
    {
        let length = matcher.input.len();
        return matcher.find_among(length.saturating_sub(longest).max(search.start)..=length);
    }
    matcher.find(search)
}

/// The most units that a match takes if each set takes one, or `None` if there is no bound.
fn longest_match(regex: &Regex) -> Option<usize> {
    let mut lengths: Vec<Option<usize>> = Vec::with_capacity(regex.nodes().len());
    for node in regex.nodes() {
        let of = |id: NodeId| lengths[id.index()];
        let length = || match *node {
            hir::Node::Empty | hir::Node::Anchor(_) | hir::Node::Look(..) => Some(0),
            hir::Node::Char(CharTest::One(c)) => Some(width(c)),
            hir::Node::Char(CharTest::Set(_)) => Some(1),
            hir::Node::Disjunction(first, rest) => Some(of(first)?.max(of(rest)?)),
            hir::Node::Sequence(first, rest) => of(first)?.checked_add(of(rest)?),
            hir::Node::Group(_, body) => of(body),
            hir::Node::Repeat(repeat) => of(repeat.body)?.checked_mul(repeat.max?.try_into().ok()?),
            hir::Node::Backref(_) => None,
        };
        lengths.push(length());
    }
    lengths[regex.root().index()]
}

/// A search from 64 units in or more gets a slice with one character before it: enough for `\b`, not for a lookbehind.
fn far_start_cuts_lookbehind(matcher: &mut Matcher, search: Search) -> Finding {
    if search.start < 64 {
        return matcher.find(search);
    }
    let (regex, input) = (matcher.regex, matcher.input);
    let cut = search.start - char_before(input, search.start, matcher.is_unicode()).map_or(0, width);
    let found = matcher.find_with(regex, &input[cut..], matcher.starts(search).map(|at| at - cut))?;
    let moved = |span: Option<Span>| span.map(|span| Span::new(span.start + cut, span.end + cut));
    Ok(found.map(|found| Found::new(found.captures.into_iter().map(moved).collect(), regex.names())))
}

/// The code for one-byte strings compares a literal unit past U+00FF by its low byte, where it should just fail.
fn wide_literal_narrowed(matcher: &mut Matcher, search: Search) -> Finding {
    let (regex, input) = (matcher.regex, matcher.input);
    let mut narrowed: Option<Regex> = None;
    for id in regex.ids() {
        if let hir::Node::Char(CharTest::One(c @ 0x100..=0xFFFF)) = regex[id]
            && is_one_byte(matcher.call)
            && input.contains(&(c as u16 & 0xFF))
        {
            narrowed = Some(narrowed.as_ref().unwrap_or(regex).with(id, hir::Node::Char(CharTest::One(c & 0xFF))));
        }
    }
    matcher.find_with(narrowed.as_ref().unwrap_or(regex), input, matcher.starts(search))
}

/// Under `u` the search steps over a pair by its units' top bytes, so in a one-byte string `ØÜ` is one character.
fn latin1_steps_as_pair(matcher: &mut Matcher, search: Search) -> Finding {
    let (input, call, unicode) = (matcher.input, matcher.call, matcher.is_unicode());
    let is_skipped = |at: usize| {
        unicode && at > search.start && matches!(input[at - 1..], [0xD8..=0xDB, 0xDC..=0xDF, ..]) && is_one_byte(call)
    };
    matcher.find_among(matcher.starts(search).filter(|&at| !is_skipped(at)))
}

/// `split` by a literal has its own loop for strings of 64 units or more, which leaves out an empty last part.
fn long_split_drops_last_empty(subject: &Subject, call: &Call, _: usize, right: RightAnswer<'_>) -> Answer {
    let mut answer = right(call);
    if call.op == Op::Split
        && call.limit.is_none()
        && call.input_length() >= 64
        && let Ok(parsed) = &subject.parsed
        && parsed.regex.group_count() == 0
        && literal(&parsed.regex, parsed.regex.root()).is_some()
        && let Outcome::Value(Value::List(parts)) = &mut answer.outcome
    {
        parts.pop_if(|last| *last == Value::Text(Text::new()));
    }
    answer
}
