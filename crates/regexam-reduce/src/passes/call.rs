//! Edits of the flags and the call.

use std::ops::Range;

use regexam_record::{Call, Case, Op, Origin};
use regexam_syntax::Flag;
use regexam_syntax::edit::deletions;

use crate::order::REPEAT_UNITS;

/// Collects changed copies of one case.
struct Edits<'c> {
    case: &'c Case,
    edited: Vec<Case>,
}

impl<'c> Edits<'c> {
    fn of(case: &'c Case) -> Self {
        Self { case, edited: Vec::new() }
    }

    fn add(&mut self, change: impl FnOnce(&mut Case)) {
        let mut edited = self.case.clone();
        change(&mut edited);
        if edited != *self.case {
            self.edited.push(edited);
        }
    }
}

pub(super) fn flags(case: &Case) -> Vec<Case> {
    use Flag::{Global, Sticky, Unicode, UnicodeSets};
    let mut edits = Edits::of(case);
    for range in deletions(case.flags.len()) {
        edits.add(|case| case.flags = case.flags.spliced(range, &[]));
    }
    for (off, on) in [(UnicodeSets, Unicode), (Unicode, UnicodeSets), (Sticky, Global), (Global, Sticky)] {
        if case.has_flag(off) {
            edits.add(|case| *case = case.with_flag(off, false).with_flag(on, true));
        }
    }
    edits.edited
}

pub(super) fn warmup(case: &Case) -> Vec<Case> {
    let mut edits = Edits::of(case);
    for range in deletions(case.warmup.len()) {
        edits.add(|case| drop(case.warmup.drain(range)));
    }
    edits.add(|case| case.warmup.fill(Default::default()));
    edits.add(|case| case.warmup.fill(case.call.clone()));
    edits.edited
}

pub(super) fn options(case: &Case) -> Vec<Case> {
    let (call, mut edits) = (&case.call, Edits::of(case));
    for option in call.options() {
        edits.add(|case| (option.remove)(&mut case.call));
    }
    // The rest put a simpler option in the place of another.
    edits.add(|case| case.call.origin = call.origin.and(Some(Origin::Literal)));
    if call.callback {
        edits.add(|case| {
            case.call.set_op(Op::Exec);
            case.call.whole = true;
        });
    }
    if call.limit.is_some() {
        for limit in [0, 1, 2] {
            edits.add(|case| case.call.limit = Some(limit));
        }
    }
    // Try a few warm-up calls in place of the runs, since every engine supports a warm-up.
    if call.runs.is_some() && call.origin.is_none() {
        for earlier in [1, 3] {
            edits.add(|case| {
                case.call.runs = None;
                case.warmup = vec![case.call.clone(); earlier];
            });
        }
    }
    if let Some(repeat) = &call.repeat {
        for times in [0, 2, repeat.times].into_iter().filter(|&times| times < REPEAT_UNITS) {
            edits.add(|case| case.call = call.repeated(times).spelt_out().into_owned());
        }
        // Shorten the repeated text but raise its count, since the total length is most likely what matters.
        for range in deletions(repeat.text.len()).into_iter().filter(|range| range.len() < repeat.text.len()) {
            edits.add(|case| {
                let shorter = case.call.repeat.as_mut().expect("it is a copy");
                shorter.text = repeat.text.spliced(range, &[]);
                shorter.times = repeat.length() / shorter.text.len();
            });
        }
    }
    edits.edited
}

/// `call` with `range` deleted from its input. Its repeat stays between the same characters.
fn without(call: &Call, range: Range<usize>) -> Call {
    let mut shorter = call.clone();
    if let Some(repeat) = &mut shorter.repeat {
        repeat.at -= repeat.at.clamp(range.start, range.end) - range.start;
    }
    shorter.input = call.input.spliced(range, &[]);
    shorter
}

pub(super) fn input(case: &Case) -> Vec<Case> {
    let (call, mut edits) = (&case.call, Edits::of(case));
    for range in deletions(call.input.len()) {
        // `lastIndex` either stays with its character, or keeps its value.
        let moved = call.last_index - (call.last_index.clamp(range.start, range.end) - range.start);
        edits.add(|case| case.call = without(call, range.clone()).at(moved));
        if moved != call.last_index {
            edits.add(|case| case.call = without(call, range));
        }
    }
    // Lower `lastIndex` by powers of two, so that a huge value does not take a step for each number.
    let lowered = (0..usize::BITS).map(|bit| 1 << bit).take_while(|&step| step <= call.last_index);
    let lowered = lowered.flat_map(|step| [step, call.last_index - step]);
    for last_index in [0, 1, call.input_length() + 1].into_iter().chain(lowered) {
        edits.add(|case| case.call.last_index = last_index.min(call.last_index));
    }
    edits.edited
}

pub(super) fn method(case: &Case) -> Vec<Case> {
    let (call, mut edits) = (&case.call, Edits::of(case));
    if call.op == Op::Exec {
        return Vec::new();
    }
    for range in deletions(call.replacement.len()) {
        edits.add(|case| case.call.replacement = call.replacement.spliced(range, &[]));
    }
    for at in (1..call.replacement.len().min(12)).filter(|&at| call.replacement[at - 1] == u16::from(b'$')) {
        for letter in b"$&1" {
            edits.add(|case| case.call.replacement = call.replacement.spliced(at..at + 1, &[(*letter).into()]));
        }
    }
    if call.op.replaces() {
        for template in ["a", "$&", "$1"] {
            edits.add(|case| case.call.replacement = template.into());
        }
    }
    for &op in Op::ALL {
        edits.add(|case| {
            case.call.set_op(op);
            case.call.replacement = if op == Op::Replace { "a" } else { "" }.into();
        });
    }
    // The global methods and `split` call `exec` at successive positions, so try a single `exec` at each.
    for start in 0..=call.input.len().min(12) {
        for flag in [Flag::Global, Flag::Sticky] {
            edits.add(|case| {
                *case = case.with_flag(flag, true);
                case.call.set_op(Op::Exec);
                case.call.last_index = start;
            });
        }
    }
    edits.edited
}
