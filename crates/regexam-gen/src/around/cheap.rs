//! The extension calls that cost no more than a few plain calls.

use std::num::NonZeroU32;

use regexam_record::{Call, Lexed, Op, Origin, Repeat};
use regexam_syntax::unicode::LINE_TERMINATORS;
use regexam_syntax::{Feature, Flag, Subject, Text};

use crate::Choices;

/// Limits for `split`: small ones near the usual number of parts, and ones at the edges of ToUint32.
const LIMITS: [i64; 14] = [0, 1, 1, 2, 2, 2, 3, 3, 4, 5, -1, 1 << 31, 1 << 32, (1 << 32) + 1];
/// What a callback returns. That is not a template, so `$&` and the like must come through unexpanded.
const REPLACEMENTS: [&str; 6] = ["x", "", "$&", "$1", "$$", "\u{100}"];
/// Non-ASCII inputs for `RegExp.escape`: white space, line terminators, their lookalikes, and each kind of surrogate.
const ESCAPED: [u32; 28] = [
    0x85, 0xA0, 0xE9, 0xFF, 0x100, 0x1680, 0x180E, 0x2000, 0x2005, 0x200A, 0x200B, 0x2028, 0x2029, 0x202F, 0x205F,
    0x2060, 0x3000, 0x4E2D, 0xD7FF, 0xD800, 0xDBFF, 0xDC00, 0xDFFF, 0xE000, 0xFEFF, 0x10000, 0x10020, 0x1F600,
];

/// A few calls, or more often none. Each kind is likelier on the patterns that give it something to get wrong.
pub(super) fn calls(subject: &Subject, plain: &[Call], choices: &mut Choices) -> Vec<Call> {
    let mut calls = Vec::new();
    let mut add = |percent: usize, change: &dyn Fn(&mut Call, &mut Choices)| {
        if choices.percent(percent) {
            let mut call = plain[choices.below(plain.len())].clone();
            change(&mut call, choices);
            calls.push(call);
        }
    };
    // The chance, in percent, of a call through source text. Patterns with a slash are rare, so they always get one.
    let ends_line = subject.pattern.iter().any(|&unit| LINE_TERMINATORS.contains(&unit.into()));
    let as_text = if subject.pattern.has(b'/') {
        100
    } else if ends_line || subject.pattern.is_empty() {
        18
    } else {
        2
    };
    let lexed = Lexed::of(&subject.pattern, &subject.flags);
    if lexed != Lexed::Other {
        add(as_text, &|call, _| call.origin = Some(Origin::Literal));
    }
    let Ok(parsed) = &subject.parsed else { return calls };
    let (flags, has) = (parsed.regex.flags(), |feature| subject.features.has(feature));
    let global = flags.has(Flag::Global);
    let by_groups = 1 + usize::from(has(Feature::Capture)) + 4 * usize::from(has(Feature::NamedGroup));

    add(as_text, &|call, _| call.origin = Some(Origin::Source));
    add(4 * by_groups + if global { 8 } else { 0 }, &|call, choices| {
        let ops = if global { [Op::MatchAll, Op::MatchAll] } else { [Op::Exec, Op::Match] };
        call.set_op(choices.pick(&[Op::Exec, Op::Match, Op::Split, ops[0], ops[1], ops[0]]));
        call.whole = true;
    });
    add(by_groups * if global { 4 } else { 1 }, &|call, choices| {
        call.set_op(if global && choices.percent(30) { Op::ReplaceAll } else { Op::Replace });
        (call.callback, call.replacement) = (true, choices.pick(&REPLACEMENTS).into());
    });
    add(if global { 6 } else { 1 }, &|call, choices| {
        if !call.op.replaces() {
            call.replacement = choices.pick(&REPLACEMENTS).into();
        }
        call.set_op(Op::ReplaceAll);
    });
    add(if has(Feature::Capture) { 6 } else { 3 }, &|call, choices| {
        call.set_op(Op::Split);
        call.limit = Some(choices.pick(&LIMITS));
    });
    // A literal must give a fresh object each time, and SpiderMonkey compiles a regex after ten runs.
    add(if flags.uses_last_index() { 3 } else { 1 }, &|call, choices| {
        call.runs = NonZeroU32::new(choices.pick(&[2, 12]));
        call.origin = (lexed == Lexed::Literal && choices.percent(60)).then_some(Origin::Literal);
    });
    add(2, &|call, choices| {
        let length = if choices.percent(15) { 16 + choices.below(120) } else { choices.below(9) };
        *call = Call::exec(to_escape(length, choices));
        call.op = Op::Escape;
    });
    calls
}

/// `RegExp.escape` on about `length` units. An engine may hold so long a string as a rope.
pub(super) fn long_escape(length: usize, choices: &mut Choices) -> Call {
    let (mut call, text) = (Call::exec(to_escape(choices.below(3), choices)), to_escape(1 + choices.below(2), choices));
    let (times, at) = (length / text.len(), choices.pick(&[0, call.input.len()]));
    (call.op, call.repeat) = (Op::Escape, Some(Repeat::new(text, times, at).into()));
    call
}

/// Half of the texts are all ASCII, since one other character changes how an engine holds them.
fn to_escape(length: usize, choices: &mut Choices) -> Text {
    let ascii = choices.pick(&[100, 50]);
    (0..length)
        .map(|_| if choices.percent(ascii) { choices.below(0x80) as u32 } else { choices.pick(&ESCAPED) })
        .collect()
}
