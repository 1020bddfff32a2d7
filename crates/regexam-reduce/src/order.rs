//! Which of two cases is the smaller.

use regexam_record::{Call, Case, Op};
use regexam_syntax::Subject;

/// A repeat in the input weighs as much as this many units, and running hot as much as a few calls of warm-up.
pub(crate) const REPEAT_UNITS: usize = 64;
const HOT_UNITS: usize = 24;

/// The order of cases: by weight, and then lexicographic, so that ties always break the same way. Each feature weighs
/// as much as a character and a half, so that `a` is smaller than `.`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Size {
    pub(crate) weight: usize,
    repeats: usize,
    runs: u32,
    last_index: usize,
    op: Op,
    limit: Option<u64>,
    text: Vec<u32>,
}

impl Size {
    /// The size of `case`.
    pub fn of(case: &Case) -> Self {
        Self::of_call(&case.subject(), &case.warmup, &case.call)
    }

    pub(crate) fn of_call(subject: &Subject, warmup: &[Call], call: &Call) -> Self {
        let length = |call: &Call| {
            let repeat = call.repeat.as_ref().map_or(0, |repeat| REPEAT_UNITS + repeat.text.len());
            call.input.len() + call.replacement.len() + repeat + call.runs.map_or(0, |_| HOT_UNITS)
        };
        let features = subject.features | call.features();
        let units = subject.pattern.len() + length(call) + warmup.iter().map(|call| 3 + length(call)).sum::<usize>();
        // Lower-case letters come first.
        let rank =
            |&unit: &u16| if (0x61..0x7B).contains(&unit) { u32::from(unit - 0x61) } else { u32::from(unit) + 26 };
        let repeated = call.repeat.as_ref().map(|repeat| &repeat.text);
        let texts = [&subject.pattern, &subject.flags, &call.input, &call.replacement].into_iter().chain(repeated);
        Self {
            weight: 2 * units + subject.flags.len() + 3 * features.len(),
            repeats: call.repeat.as_ref().map_or(0, |repeat| repeat.times),
            runs: call.run_count(),
            last_index: call.last_index,
            op: call.op,
            limit: call.limit.map(i64::unsigned_abs),
            text: texts.flat_map(|text| text.iter().map(rank)).collect(),
        }
    }
}
