//! The limit on a decision's work. It counts steps, not time, so a verdict is the same on every machine.

/// The budget ran out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exhausted;

pub(super) type Within<T> = Result<T, Exhausted>;

/// The steps that are left. A step stores at most one entry in one table, so they bound memory too.
pub(super) struct Budget {
    pub steps: u64,
    depth: u32,
}

impl Budget {
    /// The deepest recursion, and a stack that holds it in any build.
    const MAX_DEPTH: u32 = 50_000;
    pub const STACK: usize = 128 << 20;

    pub fn new(steps: u64) -> Self {
        Self { steps, depth: 0 }
    }

    pub fn spend(&mut self, steps: usize) -> Within<()> {
        let left = self.steps.checked_sub(steps as u64);
        self.steps = left.unwrap_or(0);
        left.map(drop).ok_or(Exhausted)
    }

    /// Spends a step and enters one level of recursion. [`Budget::ascend`] leaves that level.
    pub fn descend(&mut self) -> Within<()> {
        self.depth += 1;
        if self.depth > Self::MAX_DEPTH { Err(Exhausted) } else { self.spend(1) }
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }
}
