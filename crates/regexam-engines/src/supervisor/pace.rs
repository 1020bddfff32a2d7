//! How long an engine may run over one query before a hang is suspected.
//!
//! That time is the query's soft limit. Every hang wastes it, so it is as short as the engine's measured speed permits.

use std::sync::Mutex;
use std::time::Duration;

use crate::{Limits, Policy};

/// What any query is allowed at least, however small.
const SHORTEST: Duration = Duration::from_millis(1);
/// The same for a rewriter, whose time has little to do with the reference's work.
const SHORTEST_FOR_REWRITING: Duration = Duration::from_millis(25);
/// How many times slower than its average an engine may be, for the same work.
const SLACK: f64 = 3.0;
/// The soft limit settles where about one answered query in so many overruns it.
const QUERIES_FOR_EACH_OVERRUN: f64 = 2000.0;
/// The cap on the time for pauses while hangs are expected. Reducing a slow search keeps it just past the
/// soft limit, so each step is a false alarm. Without a cap, each step would take longer than the last.
const LONGEST_AMONG_HANGS: Duration = Duration::from_millis(8);
/// The factor by which one false alarm lengthens the time for pauses.
const STEP: f64 = 1.15;
/// Even on a busy machine, most shells start within this.
const QUICK_START: Duration = Duration::from_millis(150);
/// The weight of the first guess at an engine's speed: it counts as a measurement of this much work.
const GUESSED_WORK: f64 = 10_000.0;
/// The seconds that it takes a fairly slow engine. No guess is faster.
const GUESSED_SECONDS: f64 = 0.001;
/// The work of a small call, in steps of the reference.
const WORK_OF_A_CALL: u32 = 300;
/// A slow engine's time limit is the time of this many small calls, up to `LONGEST_LIMIT`.
const CALLS_IN_THE_LIMIT: u32 = 400;
const LIMIT_UNTIL_MEASURED: Duration = Duration::from_secs(10);
const LONGEST_LIMIT: Duration = Duration::from_secs(120);

/// The shortest time per call that has been measured. It is the minimum because an engine is slow until it warms up.
#[derive(Debug, Default)]
pub(crate) struct Speed(Mutex<Option<Duration>>);

impl Speed {
    pub fn note(&self, calls: usize, time: Duration) {
        let each = time.div_f64(calls.max(1) as f64);
        if let Ok(mut least) = self.0.lock() {
            *least = Some(least.unwrap_or(each).min(each));
        }
    }

    fn for_each_call(&self) -> Option<Duration> {
        *self.0.lock().ok()?
    }

    /// `limits`, with more time for a slow engine unless the user has set the time.
    pub fn fit(&self, limits: Limits) -> Limits {
        let fitted = self.for_each_call().map_or(LIMIT_UNTIL_MEASURED, |time| time * CALLS_IN_THE_LIMIT);
        let time = if limits.is_time_fitted { fitted.min(LONGEST_LIMIT).max(limits.time) } else { limits.time };
        Limits { time, ..limits }
    }
}

pub(super) struct Pace {
    /// The time that is allowed for pauses, such as a garbage collection's.
    pause: Duration,
    /// What any query is allowed at least.
    shortest: Duration,
    /// The seconds that [`GUESSED_WORK`] should take, estimated from the engine's [`Speed`].
    guess: f64,
    seconds: f64,
    work: f64,
}

impl Pace {
    /// An engine that is slow to start, such as a browser, also pauses for longer, and a false alarm costs more.
    pub fn new(start_time: Duration, speed: &Speed) -> Self {
        let shortest = SHORTEST.max(start_time.saturating_sub(QUICK_START) / 20);
        let mut pace = Self { pause: 3 * SHORTEST, shortest, guess: 0.0, seconds: 0.0, work: 0.0 };
        pace.guess_from(speed);
        pace
    }

    pub fn guess_from(&mut self, speed: &Speed) {
        let for_each_step = speed.for_each_call().unwrap_or_default() / WORK_OF_A_CALL;
        self.guess = GUESSED_SECONDS.max(GUESSED_WORK * for_each_step.as_secs_f64());
    }

    /// How long so much work should take.
    pub fn time_for(&self, work: u64) -> Duration {
        Duration::from_secs_f64((work as f64 * (self.guess + self.seconds) / (GUESSED_WORK + self.work)).min(1e6))
    }

    pub fn soft_limit(&self, work: u64, is_rewriting: bool) -> Duration {
        let working = self.time_for(work).mul_f64(SLACK);
        let shortest = if is_rewriting { self.shortest.max(SHORTEST_FOR_REWRITING) } else { self.shortest };
        self.pause.max(shortest) + working
    }

    /// Records that the engine answered `queries` queries, worth `work` in all, in `time`.
    pub fn measure(&mut self, queries: usize, work: u64, time: Duration) {
        self.seconds += time.as_secs_f64();
        self.work += work as f64;
        self.pause = self.pause.div_f64(STEP.powf((queries as f64 / QUERIES_FOR_EACH_OVERRUN).min(10.0))).max(SHORTEST);
    }

    /// Notes that a query overran its soft limit, and was answered all the same.
    pub fn false_alarm(&mut self, policy: Policy) {
        let longest = if policy.expects_hangs() { LONGEST_AMONG_HANGS } else { Duration::from_secs(60) };
        self.pause = self.pause.mul_f64(STEP).min(longest.max(self.pause));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_engine_gets_more_time_unless_the_user_has_set_it() {
        let speed = Speed::default();
        speed.note(1, Duration::from_secs(1));
        speed.note(10, Duration::from_millis(300));
        assert_eq!(speed.fit(Limits::default()).time, Duration::from_secs(12));
        assert_eq!(speed.fit(Limits { is_time_fitted: false, ..Limits::default() }).time, Limits::default().time);
        let pace = Pace::new(Duration::ZERO, &speed);
        assert_eq!(pace.time_for(10 * u64::from(WORK_OF_A_CALL)).as_secs_f64().mul_add(10.0, 0.5) as u32, 3);
        speed.note(100, Duration::from_millis(1));
        assert_eq!(speed.fit(Limits::default()).time, Limits::default().time);
    }

    #[test]
    fn the_soft_limit_follows_the_work_the_speed_and_the_false_alarms() {
        let measured = |milliseconds| {
            let mut pace = Pace::new(Duration::ZERO, &Speed::default());
            pace.measure(20_000, 10_000_000, Duration::from_millis(milliseconds));
            pace
        };
        let (mut fast, slow) = (measured(100), measured(1_000_000));
        assert!(fast.soft_limit(1000, false) < Duration::from_millis(2));
        assert!(fast.soft_limit(10_000_000, false) > Duration::from_millis(200));
        assert!(slow.soft_limit(1000, false) > Duration::from_millis(200));
        (0..99).for_each(|_| fast.false_alarm(Policy::SHORT.until_failure()));
        assert_eq!(fast.soft_limit(0, false), LONGEST_AMONG_HANGS);
        (0..10).for_each(|_| fast.false_alarm(Policy::SHORT));
        assert!(fast.soft_limit(1000, false) > Duration::from_millis(30));
        (0..100).for_each(|_| fast.measure(1000, 0, Duration::ZERO));
        assert_eq!(fast.soft_limit(0, false), SHORTEST);
    }
}
