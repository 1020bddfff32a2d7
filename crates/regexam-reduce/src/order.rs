//! Which of two cases is the smaller.

use regexam_gen::{Features, Subject};
use regexam_record::{Call, Case, Op};

/// A case's place in the order: by weight, and then much as in a dictionary, so that ties always end
/// the same way. Each feature weighs as much as a character and a half, so that `a` beats `.`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Size {
    pub(crate) weight: usize,
    last_index: usize,
    op: Op,
    text: Vec<u32>,
}

impl Size {
    /// The size of `case`.
    pub fn of(case: &Case) -> Self {
        Self::of_call(&Subject::of(case), &case.warmup, &case.call)
    }

    pub(crate) fn of_call(subject: &Subject, warmup: &[Call], call: &Call) -> Self {
        let length = |call: &Call| call.input.len() + call.replacement.len();
        let features = subject.features | Features::of_call(call);
        let units = subject.pattern.len() + length(call) + warmup.iter().map(|call| 3 + length(call)).sum::<usize>();
        // Lower-case letters come first.
        let rank =
            |&unit: &u16| if (0x61..0x7B).contains(&unit) { u32::from(unit - 0x61) } else { u32::from(unit) + 26 };
        let texts = [&subject.pattern, &subject.flags, &call.input, &call.replacement];
        Self {
            weight: 2 * units + subject.flags.len() + 3 * features.len(),
            last_index: call.last_index,
            op: call.op,
            text: texts.into_iter().flat_map(|text| text.iter().map(rank)).collect(),
        }
    }
}
