//! How long an engine may run over one query before a hang is suspected.
//!
//! A hang costs whatever this allows, so it is kept as short as the engine's measured speed permits.

use std::time::Duration;

use crate::Patience;

/// What any query is allowed at least, however small.
const SHORTEST: Duration = Duration::from_millis(1);
/// The same for a rewriter, whose time has little to do with the reference's work.
const SHORTEST_FOR_REWRITING: Duration = Duration::from_millis(25);
/// How many times slower than its average an engine may be, for the same work.
const SLACK: f64 = 3.0;
/// The allowance settles where about one answered query in so many overruns it.
const QUERIES_FOR_EACH_OVERRUN: f64 = 2000.0;
/// Reducing a search that is only slow keeps it just past the allowance. If that raised the allowance without end,
/// each step would take longer than the last.
const LONGEST_AMONG_HANGS: Duration = Duration::from_millis(8);
const STEP: f64 = 1.15;

pub(crate) struct Pace {
    /// The allowance for pauses, such as a garbage collection's.
    pause: Duration,
    seconds: f64,
    work: f64,
}

impl Default for Pace {
    /// Until it has been measured, it errs on the slow side.
    fn default() -> Self {
        Self { pause: 3 * SHORTEST, seconds: 0.001, work: 10_000.0 }
    }
}

impl Pace {
    pub fn allowance(&self, work: u64, is_rewriting: bool) -> Duration {
        let working = Duration::from_secs_f64((SLACK * work as f64 * self.seconds / self.work).min(1e6));
        self.pause.max(if is_rewriting { SHORTEST_FOR_REWRITING } else { SHORTEST }) + working
    }

    /// Notes that the engine answered so many queries, with so much work in them, in this time.
    pub fn measure(&mut self, queries: usize, work: u64, time: Duration) {
        self.seconds += time.as_secs_f64();
        self.work += work as f64;
        self.pause = self.pause.div_f64(STEP.powf((queries as f64 / QUERIES_FOR_EACH_OVERRUN).min(10.0))).max(SHORTEST);
    }

    /// Notes that a query overran its allowance, and was answered all the same.
    pub fn false_alarm(&mut self, patience: Patience) {
        let longest = if patience.expects_hangs() { LONGEST_AMONG_HANGS } else { Duration::from_secs(60) };
        self.pause = self.pause.mul_f64(STEP).min(longest.max(self.pause));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_allowance_follows_the_work_the_speed_and_the_false_alarms() {
        let measured = |milliseconds| {
            let mut pace = Pace::default();
            pace.measure(20_000, 10_000_000, Duration::from_millis(milliseconds));
            pace
        };
        let (mut fast, slow) = (measured(100), measured(1_000_000));
        assert!(fast.allowance(1000, false) < Duration::from_millis(2));
        assert!(fast.allowance(10_000_000, false) > Duration::from_millis(200));
        assert!(slow.allowance(1000, false) > Duration::from_millis(200));
        (0..99).for_each(|_| fast.false_alarm(Patience::UntilFatal));
        assert_eq!(fast.allowance(0, false), LONGEST_AMONG_HANGS);
        (0..10).for_each(|_| fast.false_alarm(Patience::Hasty));
        assert!(fast.allowance(1000, false) > Duration::from_millis(30));
        (0..100).for_each(|_| fast.measure(1000, 0, Duration::ZERO));
        assert_eq!(fast.allowance(0, false), SHORTEST);
    }
}
