//! Edits of the flags and the call.

use regexam_record::{Case, Op};
use regexam_syntax::Flag;

use super::text::deletions;

pub(super) fn edits(case: &Case) -> Vec<Case> {
    let mut edits = Vec::new();
    let mut edit = |change: &dyn Fn(&mut Case)| {
        let mut edited = case.clone();
        change(&mut edited);
        if edited != *case {
            edits.push(edited);
        }
    };
    for range in deletions(case.flags.len()) {
        edit(&|case| case.flags = case.flags.spliced(range.clone(), &[]));
    }
    // Changing mode is no smaller, but shows whether the mode matters.
    for (off, on) in [(Flag::UnicodeSets, Flag::Unicode), (Flag::Unicode, Flag::UnicodeSets)] {
        edit(&|case| *case = case.with_flag(off, false).with_flag(on, true));
    }
    for (off, on) in
        [(Flag::Sticky, Flag::Global), (Flag::Global, Flag::Sticky)].into_iter().filter(|&(off, _)| case.has_flag(off))
    {
        edit(&|case| *case = case.with_flag(off, false).with_flag(on, true));
    }

    for range in deletions(case.warmup.len()) {
        edit(&|case| drop(case.warmup.drain(range.clone())));
    }
    edit(&|case| case.warmup.fill(Default::default()));
    edit(&|case| case.warmup.fill(case.call.clone()));
    edit(&|case| case.call.two_byte = false);

    let call = &case.call;
    for range in deletions(call.input.len()) {
        let moved = call.last_index - (call.last_index.clamp(range.start, range.end) - range.start);
        for last_index in [moved, call.last_index] {
            edit(&|case| {
                (case.call.input, case.call.last_index) = (call.input.spliced(range.clone(), &[]), last_index)
            });
            if moved == call.last_index {
                break;
            }
        }
    }
    for last_index in [0, 1, call.last_index.saturating_sub(1), call.input.len() + 1]
        .into_iter()
        .filter(|&index| index < call.last_index)
    {
        edit(&|case| case.call.last_index = last_index);
    }

    for range in deletions(call.replacement.len()) {
        edit(&|case| case.call.replacement = call.replacement.spliced(range.clone(), &[]));
    }
    for at in (1..call.replacement.len().min(12)).filter(|&at| call.replacement[at - 1] == u16::from(b'$')) {
        for letter in b"$&1" {
            edit(&|case| case.call.replacement = call.replacement.spliced(at..at + 1, &[(*letter).into()]));
        }
    }
    if call.op == Op::Replace {
        ["a", "$&", "$1"].into_iter().for_each(|template| edit(&|case| case.call.replacement = template.into()));
    }
    if call.op != Op::Exec {
        for &op in Op::ALL {
            edit(&|case| (case.call.op, case.call.replacement) = (op, if op == Op::Replace { "a" } else { "" }.into()));
        }
        // The global methods and `split` are `exec` from one position after another.
        for start in 0..=call.input.len().min(12) {
            for flag in [Flag::Global, Flag::Sticky] {
                edit(&|case| {
                    *case = case.with_flag(flag, true);
                    (case.call.op, case.call.replacement, case.call.last_index) = (Op::Exec, Default::default(), start);
                });
            }
        }
    }
    edits
}
