//! Where a fuzzer's next input comes from: a mutation of one that it has kept, or the cases that `run` would try.

use regexam_gen::{Choices, Hints, Mutator, Sample};

use crate::campaign::Stream;

/// The percentage of inputs that owe nothing to their parent. Coverage cannot lead to code that an engine lacks, so
/// what it forgot is found only by drawing widely.
const FRESH: usize = 25;
/// How many mutations may fail to apply before a fresh sample is taken instead.
const ATTEMPTS: usize = 8;

/// The supply of samples for one engine.
pub struct Source {
    fresh: Stream,
    mutator: Mutator,
}

impl Source {
    pub(super) fn new(fresh: Stream, seed: u64) -> Self {
        Self { mutator: Mutator::new(fresh.config().clone(), Choices::from_seed(seed, u64::MAX / 2)), fresh }
    }

    /// Its source of decisions, for a caller that has some to make.
    pub fn choices(&mut self) -> &mut Choices<'static> {
        self.mutator.choices()
    }

    /// The sample to try after `parent`, perhaps with a part of `donor`.
    pub fn next(&mut self, parent: Option<&Sample>, donor: Option<&Sample>, hints: Hints) -> Sample {
        let is_fresh = self.choices().percent({static K: std::sync::LazyLock<usize> = std::sync::LazyLock::new(|| std::env::var("FRESH").map_or(FRESH, |v| v.parse().unwrap())); *K});
        let Some(parent) = parent.filter(|_| !is_fresh) else { return self.fresh.next() };
        let crossed = donor.and_then(|donor| self.mutator.cross(parent, donor, hints));
        let child = crossed.or_else(|| (0..ATTEMPTS).find_map(|_| self.mutator.mutate(parent, hints)));
        child.unwrap_or_else(|| self.fresh.next())
    }
}
