//! How much time hangs and crashes may take.

/// A time limit, a retry and a stop rule, for one batch of queries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Policy {
    is_short: bool,
    pub(crate) retries: bool,
    pub(crate) stops_at_failure: bool,
}

impl Policy {
    /// The user's limits. Every call is answered, and a hang or a crash counts only if it repeats.
    pub const FULL: Self = Self { is_short: false, retries: true, stops_at_failure: false };

    /// Limits fitted to the work and the engine's speed, so a hang is only a suspicion. A hang or a crash skips the
    /// rest of its query.
    pub const SHORT: Self = Self { is_short: true, ..Self::FULL };

    /// Believes a hang at once, for cases that have hung before or are likely to. The calls of a longer query are still
    /// run one by one to find which hangs, unless the batch is to stop there: then each of them gets the hang.
    #[must_use]
    pub const fn without_retry(self) -> Self {
        Self { retries: false, ..self }
    }

    /// Skips the rest of the batch after the first hang or crash.
    #[must_use]
    pub const fn until_failure(self) -> Self {
        Self { stops_at_failure: true, ..self }
    }

    /// Whether the limits are those of [`Policy::SHORT`].
    pub const fn is_short(self) -> bool {
        self.is_short
    }

    /// Whether the caller is looking for hangs, with limits that make them cheap.
    pub(crate) const fn expects_hangs(self) -> bool {
        self.is_short && (!self.retries || self.stops_at_failure)
    }
}
