//! The planted faults: slips of the kinds that real engines have had, in rules, in a VM, in an
//! optimizer, in a parser, on rare characters, past sizes, and in the methods.

use regexam_departures::Departure::*;
use regexam_record::{Op, Outcome, Value};
use regexam_syntax::ast::{
    Anchor, Bounds, ClassItem, Direction, EscapeKind, GroupKind, Literal, Node, Quantifier, SetOperation, Spelling,
};
use regexam_syntax::{ErrorKind, Feature, Flag, Place, Text, parse};

use super::Kind::{Accepts, Loops, Machine, Method, Misreads, Optimizer, Reading, Rejects, Semantics};
use super::{Fault, Kind, machine};

const fn fault(name: &'static str, kind: Kind) -> Fault {
    Fault { name, kind }
}

fn is_dot_star(node: &Node) -> bool {
    matches!(node, Node::Repeat(body, Quantifier { bounds: Bounds::Star, greedy: true }) if **body == Node::Dot)
}

fn word(node: &Node) -> Option<Text> {
    node.descendants().all(|part| matches!(part, Node::Literal(_) | Node::Sequence(_))).then(|| node.to_text())
}

fn replace_in(text: &Text, from: &str, to: &str) -> Text {
    String::from_utf16_lossy(text).replace(from, to).as_str().into()
}

pub static FAULTS: &[Fault] = &[
    fault("rules: no capture reset in forced iterations", Semantics(NoResetWhenForced)),
    fault(
        "rules: a loop resets only its first group",
        Loops(|mut repeat| {
            repeat.groups.end = repeat.groups.end.min(repeat.groups.start + 1);
            repeat
        }),
    ),
    fault("rules: an empty forced iteration skips the rest", Semantics(EmptyIterationMeetsMinimum)),
    fault("rules: an empty iteration ends the loop", Semantics(EmptyIterationAllowed)),
    fault("rules: backtracking into a lookaround", Semantics(BacktracksIntoLookaround)),
    fault("rules: a negative lookahead leaks captures", Semantics(NegativeLookaroundLeaks)),
    fault("rules: alternatives reversed in a lookbehind", Semantics(LookbehindReversesAlternatives)),
    fault(
        "rules: lazy is greedy in a lookbehind",
        Misreads(|place| match (place.node, place.direction) {
            (Node::Repeat(body, Quantifier { bounds, greedy: false }), Direction::Backward) => {
                Some(body.repeated(bounds.clone(), true))
            }
            _ => None,
        }),
    ),
    fault("rules: a backreference reads forward in a lookbehind", Semantics(BackreferenceReadsForward)),
    fault("rules: a backreference splits a surrogate pair", Semantics(BackreferenceReadsUnits)),
    fault("rules: a duplicate name reads its first group", Semantics(SharedNameReadsFirstGroup)),
    fault("rules: a lookbehind reads units under u", Semantics(LookbehindReadsUnits)),
    fault("VM: threads dropped by label alone", Machine(machine::Slip::SeenByLabel)),
    fault("VM: the later of two equal threads wins", Machine(machine::Slip::LastThreadWins)),
    fault("VM: at most eight waiting threads", Machine(machine::Slip::ThreadLimit(8))),
    fault(
        "optimizer: a leading .* is anchored, whatever lastIndex is",
        Optimizer(|node, pattern| {
            if let Node::Sequence(terms) = node
                && is_dot_star(&terms[0])
                && pattern.flags.has(Flag::DotAll)
                && pattern.root.children().first() == terms.first()
            {
                terms.insert(0, Node::Anchor(Anchor::Start));
            }
        }),
    ),
    fault(
        "optimizer: x?x becomes x{1,2}",
        Optimizer(|node, _| {
            let Node::Sequence(terms) = node else { return };
            let mergeable = |pair: &[Node]| matches!(&pair[0], Node::Repeat(body, Quantifier { bounds: Bounds::Optional, .. }) if **body == pair[1] && !body.descendants().any(Node::is_capture));
            if let Some(at) = terms.windows(2).position(mergeable)
                && let Node::Repeat(_, quantifier) = &mut terms[at]
            {
                quantifier.bounds = Bounds::Between(1.into(), 2.into());
                terms.remove(at + 1);
            }
        }),
    ),
    fault(
        "optimizer: three or more literal alternatives are sorted",
        Optimizer(|node, _| {
            if let Node::Alternation(alternatives) = node
                && alternatives.len() > 2
                && alternatives.iter().all(|alternative| word(alternative).is_some())
            {
                alternatives.sort_by_key(word);
            }
        }),
    ),
    fault(
        "optimizer: an optional group that starts with ^ is required",
        Optimizer(|node, _| {
            if let Node::Repeat(body, Quantifier { bounds: bounds @ Bounds::Optional, .. }) = node
                && body.to_text().starts_with(&Text::from("(?:^"))
            {
                *bounds = Bounds::Exactly(1.into());
            }
        }),
    ),
    fault(
        "optimizer: a third set operand is dropped",
        Optimizer(|node, _| {
            if let Node::Class(class) = node
                && class.operation == SetOperation::Subtraction
            {
                class.items.truncate(2);
            }
        }),
    ),
    fault(
        "syntax: \\c with a lower-case letter is off by one",
        Optimizer(|node, _| {
            if let Node::Literal(Literal { value, spelling: Spelling::Escape(EscapeKind::ControlLetter, source) }) =
                node
                && source.ends_with(char::is_lowercase)
            {
                *node = Node::Literal(Literal::raw(*value + 1));
            }
        }),
    ),
    fault("syntax: a repeated modifier is accepted", Accepts(|error, _| error == ErrorKind::RepeatedModifier)),
    fault(
        "syntax: \\u{110000} is accepted",
        Accepts(|error, rest| {
            let digits =
                rest.strip_prefix("\\u{").and_then(|rest| u32::from_str_radix(rest.split_once('}')?.0, 16).ok());
            error == ErrorKind::InvalidUnicodeEscape
                && digits.is_some_and(|value| (0x11_0000..0x20_0000).contains(&value))
        }),
    ),
    fault(
        "syntax: a negated property of strings is accepted",
        Accepts(|error, _| error == ErrorKind::NegatedStringProperty),
    ),
    fault(
        "syntax: a name with an escaped surrogate pair is rejected",
        Rejects(
            |node| matches!(node, Node::Group(GroupKind::Capture(Some(name)), _) if name.source.to_string().to_lowercase().contains("\\ud8")),
        ),
    ),
    fault(
        "syntax: a range that ends in \\b is rejected",
        Rejects(|node| {
            let ends_in_backspace = |item: &ClassItem| {
                matches!(
                    item,
                    ClassItem::Range(_, Literal { spelling: Spelling::Escape(EscapeKind::Backspace, _), .. })
                )
            };
            matches!(node, Node::Class(class) if class.items.iter().any(ends_in_backspace))
        }),
    ),
    fault(
        "characters: \\b ignores the long s and the Kelvin sign",
        Misreads(|Place { node, flags, .. }| {
            let is_boundary = matches!(node, Node::Anchor(Anchor::WordBoundary | Anchor::NotWordBoundary));
            (is_boundary && flags.has(Flag::IgnoreCase)).then(|| node.with_flag(Flag::IgnoreCase, false))
        }),
    ),
    fault(
        "characters: U+2029 ends no line",
        Misreads(|Place { node, flags, .. }| {
            let lookaround = match node {
                Node::Anchor(Anchor::Start) if flags.has(Flag::Multiline) => r"(?<![^\n\r\u2028])",
                Node::Anchor(Anchor::End) if flags.has(Flag::Multiline) => r"(?![^\n\r\u2028])",
                _ => return None,
            };
            Some(parse(&Text::from(lookaround), flags).ok()?.root)
        }),
    ),
    fault(
        "characters: U+180E is a space",
        Reading(|unit, subject| {
            if unit == 0x180E && subject.features.has(Feature::SpaceEscape) && !subject.pattern.contains(&unit) {
                0x2003
            } else {
                unit
            }
        }),
    ),
    fault(
        "characters: final sigma has no case",
        Reading(|unit, subject| {
            if unit == 0x3C2 && subject.features.has(Feature::FlagI) && subject.pattern.contains(&0x3A3) {
                0x2603
            } else {
                unit
            }
        }),
    ),
    fault(
        "characters: U+FFFF is outside every negated class",
        Reading(
            |unit, subject| if unit == 0xFFFF && subject.features.has(Feature::NegatedClass) { 0x61 } else { unit },
        ),
    ),
    fault(
        "sizes: counts wrap at 2^8",
        Optimizer(|node, _| {
            if let Node::Repeat(_, Quantifier { bounds: Bounds::Exactly(count), .. }) = node
                && count.value() < 1 << 10
            {
                *count = (count.value() % 256).into();
            }
        }),
    ),
    fault(
        "sizes: maximums wrap at 2^32",
        Optimizer(|node, _| {
            if let Node::Repeat(_, Quantifier { bounds: Bounds::Between(_, max), .. }) = node {
                *max = (max.value() % (1 << 32)).into();
            }
        }),
    ),
    fault(
        "sizes: alternatives past the 128th are dropped",
        Optimizer(|node, _| {
            if let Node::Alternation(alternatives) = node {
                alternatives.truncate(128);
            }
        }),
    ),
    fault(
        "sizes: a lookbehind checks only 16 characters",
        Optimizer(|node, _| {
            if let Node::Group(GroupKind::Look(look), body) = node
                && look.direction == Direction::Backward
                && word(body).is_some()
                && let Node::Sequence(terms) = &mut **body
            {
                terms.drain(..terms.len().saturating_sub(16));
            }
        }),
    ),
    fault(
        "sizes: a two-digit backreference reads one digit",
        Optimizer(|node, _| {
            if let Node::Backref(group @ 10..) = node {
                *group /= 10;
            }
        }),
    ),
    fault(
        "methods: replace takes $10 for $1 and 0",
        Method(|_, call, _, right| {
            let mut call = call.clone();
            call.replacement = replace_in(&call.replacement, "$10", "$010");
            right(&call)
        }),
    ),
    fault(
        "methods: split gives empty strings for undefined",
        Method(|_, call, _, right| {
            let mut answer = right(call);
            if let (Op::Split, Outcome::Value(Value::List(parts))) = (call.op, &mut answer.outcome) {
                parts.iter_mut().filter(|part| **part == Value::Null).for_each(|part| *part = Value::Text(Text::new()));
            }
            answer
        }),
    ),
    fault(
        "methods: a failed sticky test keeps lastIndex",
        Method(|subject, call, _, right| {
            let mut answer = right(call);
            if call.op == Op::Test
                && subject.features.has(Feature::FlagY)
                && answer.outcome == Outcome::Value(Value::Bool(false))
            {
                answer.last_index = Some(call.last_index);
            }
            answer
        }),
    ),
    fault(
        "methods: lastIndex wraps at 2^32",
        Method(|subject, call, _, right| {
            right(&call.clone().at(if subject.features.has(Feature::FlagG) && call.op == Op::Exec {
                call.last_index % (1 << 32)
            } else {
                call.last_index
            }))
        }),
    ),
    fault(
        "paths: later runs on two-byte strings miss lookbehinds",
        Method(|subject, call, run, right| {
            let mut answer = right(call);
            if run >= 2
                && call.two_byte
                && subject.features.has(Feature::Lookbehind)
                && matches!(answer.outcome, Outcome::Match(_))
            {
                answer.outcome = Outcome::NoMatch;
            }
            answer
        }),
    ),
];
