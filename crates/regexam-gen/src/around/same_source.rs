//! The same source under other flags, which an engine's cache may take for the same regex.

use regexam_record::{Call, Case};
use regexam_syntax::Flag::{self, *};

use crate::{Choices, Sample};

/// The most calls that the second regex gets.
const CALLS: usize = 8;
/// The flags to toggle. `i` and `m`, which change what the compiled pattern does, are listed twice.
const FLAGS: [&[Flag]; 3] =
    [&[IgnoreCase, Multiline, DotAll], &[IgnoreCase, Unicode, UnicodeSets], &[Multiline, Sticky, Global, HasIndices]];

/// `sample` with one flag changed.
pub(super) fn of(sample: &Sample, choices: &mut Choices) -> Sample {
    let flags = choices.pick(&FLAGS);
    let flag = choices.pick(flags);
    let mut case = Case::new(sample.subject.pattern.clone(), sample.subject.flags.clone(), Call::default());
    let is_on = !case.has_flag(flag);
    if matches!(flag, Unicode | UnicodeSets) {
        case = case.with_flag(Unicode, false).with_flag(UnicodeSets, false);
    }
    Sample { subject: case.with_flag(flag, is_on).subject(), calls: sample.calls.iter().take(CALLS).cloned().collect() }
}
