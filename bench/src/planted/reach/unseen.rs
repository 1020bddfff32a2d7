//! The half that the generator is measured on. Whoever tunes the generator must not read on.

use regexam_record::{Answer, Call, Op, Outcome, Value};
use regexam_semantics::methods::Search;
use regexam_syntax::ast::{
    Class, ClassEscape, ClassEscapeKind, ClassItem, Direction, EscapeKind, Literal, Node, SetOperation, Spelling,
};
use regexam_syntax::hir::{self, CharTest, Regex, Repeat};
use regexam_syntax::unicode::{CaseFolding, LINE_TERMINATORS, is_word_char};
use regexam_syntax::{Flag, Place, Subject, Text, parse};

use super::super::Kind::{FastPath, Method, Transpiler};
use super::super::{Fault, RightAnswer};
use super::{
    Finding, Matcher, bare_match, change_late_operands, fault, is_one_byte, is_surrogate, literal, terms, unit,
};

pub const FAULTS: &[Fault] = &[
    fault("lone-surrogates-fuse", Transpiler(lone_surrogates_fuse)),
    fault("hex-escape-reads-on", Transpiler(hex_escape_reads_on)),
    fault("late-conjunct-loses-negation", Transpiler(late_conjunct_loses_negation)),
    fault("signed-mask-drops-block", FastPath(signed_mask_drops_block)),
    fault("unrolled-loop-drops-remainder", FastPath(unrolled_loop_drops_remainder)),
    fault("retired-prefilter-drops-candidate", FastPath(retired_prefilter_drops_candidate)),
    fault("literal-set-prefers-earliest-end", FastPath(literal_set_prefers_earliest_end)),
    fault("reverse-suffix-stops-at-first", FastPath(reverse_suffix_stops_at_first)),
    fault("cache-flush-forgets-state", FastPath(cache_flush_forgets_state)),
    fault("backreference-compares-low-bytes", FastPath(backreference_compares_low_bytes)),
    fault("backward-read-pairs-any-surrogates", Transpiler(backward_read_pairs_any_surrogates)),
    fault("two-byte-replace-halves-tail", Method(two_byte_replace_halves_tail)),
];

/// The printer writes every surrogate as `\uXXXX`, so under `u` a lone lead and a lone trail after it become a pair.
fn lone_surrogates_fuse(node: &mut Node, place: Place) {
    if let Node::Literal(Literal { value, spelling }) = node
        && is_surrogate(*value)
        && place.flags.mode().is_unicode()
    {
        *spelling = Spelling::Escape(EscapeKind::Unicode, format!("\\u{value:04x}").into());
    }
}

/// The lexer takes a hexadecimal digit that follows `\xHH` into the escape, as C's does.
fn hex_escape_reads_on(node: &mut Node, _: Place) {
    let Node::Sequence(terms) = node else { return };
    terms.dedup_by(|second, first| {
        if let Node::Literal(Literal { value, spelling: Spelling::Escape(EscapeKind::Hex, _) }) = *first
            && let Node::Literal(Literal { value: next, spelling: Spelling::Raw }) = *second
            && let Some(digit) = char::from_u32(next).and_then(|next| next.to_digit(16))
        {
            let value = value * 16 + digit;
            let spelling = Spelling::Escape(EscapeKind::Unicode, format!("\\u{value:04x}").into());
            *first = Node::Literal(Literal { value, spelling });
            return true;
        }
        false
    });
}

/// The loop over the third and later operands of `&&` looks up an escape's set, and forgets that `\D` or `\P` negates.
fn late_conjunct_loses_negation(node: &mut Node, _: Place) {
    let Node::Class(class) = node else { return };
    change_late_operands(class, SetOperation::Intersection, |operand| {
        if let ClassItem::Escape(escape) = operand {
            escape.negated = false;
        }
    });
}

/// A scan for a leading Latin-1 set tests its signed mask of 32 lanes with `> 0`, so a hit in the last hides the block.
fn signed_mask_drops_block(matcher: &mut Matcher, search: Search) -> Finding {
    let (regex, input) = (matcher.regex, matcher.input);
    let forced = |id| match regex[id] {
        hir::Node::Repeat(Repeat { body, min: 1.., .. }) => body,
        _ => id,
    };
    if matcher.scans(search, 32)
        && let Some(&first) = terms(regex, regex.root()).first()
        && let hir::Node::Char(CharTest::Set(set)) = &regex[forced(first)]
        && set.ranges().last().is_some_and(|range| range.last <= 0xFF)
    {
        let last_lane = |at: usize| input.get(search.start + ((at - search.start) | 31));
        let is_hidden = |at| last_lane(at).is_some_and(|&unit| set.contains(unit.into()));
        return matcher.find_among(matcher.starts(search).filter(|&at| !is_hidden(at)));
    }
    matcher.find(search)
}

/// A greedy loop that ends the pattern is unrolled by 8 from 16 iterations on, and its remainder handles at most 6.
fn unrolled_loop_drops_remainder(matcher: &mut Matcher, search: Search) -> Finding {
    let (regex, input) = (matcher.regex, matcher.input);
    let Some(found) = matcher.find(search)? else { return Ok(None) };
    if let Some(whole) = found.captures[0].filter(|whole| whole.range().len() >= 16)
        && let Some(&last) = terms(regex, regex.root()).last()
        && let hir::Node::Repeat(repeat @ Repeat { max: None, greedy: true, .. }) = regex[last]
        && matches!(regex[repeat.body], hir::Node::Char(_))
        && let forced_only = regex.with(last, hir::Node::Repeat(Repeat { max: Some(repeat.min), ..repeat }))
        && let Some(shortest) = matcher.find_with(&forced_only, input, [whole.start])?.and_then(|it| it.captures[0])
        && let optional = regex.flags().mode().characters(&input[shortest.end..whole.end]).len() as u64
        && let count = repeat.min + optional
        && (optional > 0 && count >= 16 && count % 8 == 7)
    {
        let one_short = regex.with(last, hir::Node::Repeat(Repeat { max: Some(count - 1), ..repeat }));
        return matcher.find_with(&one_short, input, [whole.start]);
    }
    Ok(Some(found))
}

/// A prefilter is retired after 8 false candidates, and the plain search takes over one past the candidate in hand.
fn retired_prefilter_drops_candidate(matcher: &mut Matcher, search: Search) -> Finding {
    let Some(prefix) = matcher.prefix(search, 32) else { return matcher.find(search) };
    let (input, mut candidates) = (matcher.input, 0);
    matcher.find_among(matcher.starts(search).filter(|&at| input.get(at) == prefix.first()).filter(|_| {
        candidates += 1;
        candidates != 9
    }))
}

/// The automaton for a set of literals in a long input reports the one that ends first, not the leftmost.
fn literal_set_prefers_earliest_end(matcher: &mut Matcher, search: Search) -> Finding {
    let Some(words) = matcher.literal_set(search, 32) else { return matcher.find(search) };
    Ok(matcher.starts(search).find_map(|end| {
        let read = &matcher.input[search.start..end];
        let longest = words.iter().filter(|word| read.ends_with(word)).map(Vec::len).max()?;
        Some(bare_match(end - longest, longest))
    }))
}

/// Whether a finite automaton can run `regex` with no look at what is around it.
fn is_regular(regex: &Regex) -> bool {
    !regex.nodes().iter().any(|node| matches!(node, hir::Node::Backref(_) | hir::Node::Look(..) | hir::Node::Anchor(_)))
}

/// With a literal suffix and no prefix, a long search reads back from the suffix, and never extends the match forward.
fn reverse_suffix_stops_at_first(matcher: &mut Matcher, search: Search) -> Finding {
    let (regex, input) = (matcher.regex, matcher.input);
    let found = matcher.find(search)?;
    if matcher.scans(search, 32)
        && let Some(whole) = found.as_ref().and_then(|found| found.captures[0])
        && is_regular(regex)
        && matcher.prefix(search, 32).is_none()
    {
        let mut suffix: Vec<u16> = terms(regex, regex.root()).iter().rev().map_while(|&id| unit(regex, id)).collect();
        suffix.reverse();
        for end in (whole.start..whole.end).filter(|&end| suffix.len() >= 2 && input[..end].ends_with(&suffix)) {
            if let Some(shorter) = matcher.find_with(regex, &input[..end], [whole.start])? {
                return Ok(Some(shorter));
            }
        }
    }
    Ok(found)
}

/// A lazy automaton's cache is full at 24 different units, and after a flush it goes on from its start state.
fn cache_flush_forgets_state(matcher: &mut Matcher, search: Search) -> Finding {
    let (regex, input) = (matcher.regex, matcher.input);
    let mut found = matcher.find(search)?;
    let has_loop = || regex.nodes().iter().any(|node| matches!(node, hir::Node::Repeat(_)));
    if !(matcher.scans(search, 25) && is_regular(regex) && has_loop()) {
        return Ok(found);
    }
    let mut cached = Vec::new();
    for (at, &unit) in input.iter().enumerate().skip(search.start) {
        let Some(whole) = found.as_ref().and_then(|found| found.captures[0]).filter(|whole| at < whole.end) else {
            break;
        };
        if cached.contains(&unit) {
            continue;
        }
        if cached.len() == 24 {
            cached.clear();
            if whole.start < at {
                found = matcher.find_among(at..=input.len())?;
            }
        }
        cached.push(unit);
    }
    Ok(found)
}

/// A case-sensitive backreference loads bytes from a two-byte string, so it takes units with one low byte for equal.
fn backreference_compares_low_bytes(matcher: &mut Matcher, search: Search) -> Finding {
    let regex = matcher.regex;
    let mut foldings = regex.nodes().iter().filter_map(|node| match node {
        hir::Node::Backref(backref) => Some(backref.folding),
        _ => None,
    });
    let exact = CaseFolding::of(regex.flags().with(Flag::IgnoreCase, false));
    if foldings.next() != Some(exact) || foldings.any(|folding| folding != exact) || is_one_byte(matcher.call) {
        return matcher.find(search);
    }
    // Two units become one only if nothing but a backreference can tell them apart.
    let are_alike = |a: u32, b: u32| {
        regex.nodes().iter().all(|node| match node {
            hir::Node::Char(test) => test.matches(a) == test.matches(b),
            hir::Node::Anchor(anchor) => {
                let kind = |c| (is_word_char(c, anchor.folding), LINE_TERMINATORS.contains(&c));
                kind(a) == kind(b)
            }
            _ => true,
        })
    };
    let mut first_with_low_byte = [None; 256];
    let mut merged = matcher.input.to_vec();
    for unit in merged.iter_mut().filter(|unit| !is_surrogate((**unit).into())) {
        let first = *first_with_low_byte[usize::from(*unit & 0xFF)].get_or_insert(*unit);
        if first != *unit && are_alike(first.into(), (*unit).into()) {
            *unit = first;
        }
    }
    matcher.find_with(regex, &merged, matcher.starts(search))
}

/// Reading backward under `u`, a test that passes astral characters takes any two surrogates for a pair.
fn backward_read_pairs_any_surrogates(node: &mut Node, place: Place) {
    let is_small = |item: &ClassItem| match item {
        ClassItem::Literal(last) | ClassItem::Range(_, last) => last.value < 0xD800,
        _ => false,
    };
    let passes_astral = match node {
        Node::Dot => true,
        Node::Escape(ClassEscape { kind, negated }) => *negated && !matches!(kind, ClassEscapeKind::Property(_)),
        Node::Class(Class { negated, items, .. }) => *negated && items.iter().all(is_small),
        _ => false,
    };
    if passes_astral && place.direction == Direction::Backward && place.flags.mode().is_unicode() {
        let mut source = Text::from(r"(?:\p{Cs}{2}|");
        source.push_units(&node.to_text());
        source.push_str(r"(?<!\p{Cs}{2}))");
        if let Ok(pattern) = parse(&source, place.flags) {
            *node = pattern.root;
        }
    }
}

/// A global `replace` of a literal by plain text copies the end of a two-byte string by its length in bytes, so half.
fn two_byte_replace_halves_tail(subject: &Subject, call: &Call, _: usize, right: RightAnswer<'_>) -> Answer {
    let mut answer = right(call);
    if call.op == Op::Replace
        && !call.replacement.has(b'$')
        && let Ok(parsed) = &subject.parsed
        && parsed.ast.flags.has(Flag::Global)
        && !parsed.ast.flags.has(Flag::Sticky)
        && let call = call.spelt_out()
        && !is_one_byte(&call)
        && let Some(word) = literal(&parsed.regex, parsed.regex.root())
        && let Outcome::Value(Value::Text(result)) = &mut answer.outcome
    {
        let mut tail = &call.input[..];
        while let Some(at) = tail.windows(word.len()).position(|window| window == word) {
            tail = &tail[at + word.len()..];
        }
        if tail.len() < call.input.len() {
            *result = result[..result.len().saturating_sub(tail.len() / 2)].into();
        }
    }
    answer
}
