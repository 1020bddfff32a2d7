//! How long an engine may run over one query before a hang is suspected.
//!
//! A hang costs whatever this allows, so it is kept as short as the engine's measured speed permits.

use std::time::Duration;

/// What any query is allowed at first, however small.
const SHORTEST: Duration = Duration::from_millis(3);
/// How many times slower than its average an engine may be, for the same work.
const SLACK: f64 = 25.0;
/// The same for a rewriter, whose time has little to do with the reference's work.
const SHORTEST_FOR_REWRITING: Duration = Duration::from_millis(50);

pub(crate) struct Pace {
    /// The allowance for pauses, such as a garbage collection's.
    pause: Duration,
    seconds: f64,
    work: f64,
}

impl Default for Pace {
    /// Until it has been measured, a unit of work takes a microsecond.
    fn default() -> Self {
        Self { pause: SHORTEST, seconds: 0.001, work: 1000.0 }
    }
}

impl Pace {
    pub fn allowance(&self, work: u64, is_rewriting: bool) -> Duration {
        self.pause.max(if is_rewriting { SHORTEST_FOR_REWRITING } else { SHORTEST })
            + Duration::from_secs_f64((SLACK * work as f64 * self.seconds / self.work).min(1e6))
    }

    /// Notes that the engine did `work` in this time.
    pub fn measure(&mut self, work: u64, time: Duration) {
        self.seconds += time.as_secs_f64();
        self.work += work as f64;
    }

    /// A suspected hang was only a pause. Each such alarm costs a restart, so allow more.
    pub fn false_alarm(&mut self) {
        self.pause = (self.pause * 3 / 2).min(Duration::from_secs(60));
    }

    /// A suspected hang came again.
    pub fn true_alarm(&mut self) {
        self.pause = (self.pause * 15 / 16).max(SHORTEST);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_allowance_follows_the_work_the_speed_and_the_false_alarms() {
        let measured = |milliseconds| {
            let mut pace = Pace::default();
            pace.measure(10_000_000, Duration::from_millis(milliseconds));
            pace
        };
        let (mut fast, slow) = (measured(100), measured(100_000));
        assert!(fast.allowance(1000, false) < Duration::from_millis(4));
        assert!(fast.allowance(1_000_000, false) > Duration::from_millis(200));
        assert!(slow.allowance(1000, false) > Duration::from_millis(200));
        (0..6).for_each(|_| fast.false_alarm());
        assert!(fast.allowance(1000, false) > Duration::from_millis(30));
        (0..100).for_each(|_| fast.true_alarm());
        assert_eq!(fast.allowance(0, false), SHORTEST);
    }
}
