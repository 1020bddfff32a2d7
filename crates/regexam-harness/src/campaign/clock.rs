//! When a run with a time limit stops each kind of work. It ends within five seconds of that limit.

use std::time::{Duration, Instant};

/// However long its start takes, a run checks cases for this long.
const LEAST_TIME: Duration = Duration::from_secs(1);
/// A long run stops checking this much before its limit, so that a late find has more time to be reduced.
const MOST_MARGIN: Duration = Duration::from_millis(4500);
const SHORT_RUN: Duration = Duration::from_secs(30);
/// How long past the limit each kind of work may go on.
const REDUCING: Duration = Duration::from_millis(2200);
const ATTRIBUTING: Duration = Duration::from_millis(3000);
const COMPLETING: Duration = Duration::from_millis(4600);
/// How long work may go on after the caller has asked the run to stop.
const AFTER_A_STOP: Duration = Duration::from_secs(1);

/// What a run may still do. Each stage allows less than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    Checking,
    /// It begins no batch, and triages those that it has.
    Reducing,
    /// It only puts wrong answers down to the faults that it has found.
    Attributing,
    Over,
}

pub(super) struct Clock {
    time: Option<Duration>,
    limit: Option<Instant>,
    stopped: Option<Instant>,
}

impl Clock {
    pub fn new(began: Instant, time: Option<Duration>) -> Self {
        Self { time, limit: time.and_then(|time| began.checked_add(time)), stopped: None }
    }

    /// Notes that the run has yet to check a case. A slow start must not use up a short run.
    pub fn note_still_starting(&mut self, now: Instant) {
        if let (Some(limit), Some(time)) = (&mut self.limit, self.time) {
            *limit = (*limit).max(now + time.min(LEAST_TIME));
        }
    }

    /// Notes that the caller has asked the run to stop.
    pub fn stop(&mut self, now: Instant) {
        self.stopped.get_or_insert(now);
    }

    pub const fn was_stopped(&self) -> bool {
        self.stopped.is_some()
    }

    /// How long it may go on checking.
    pub fn time_left(&self, now: Instant) -> Option<Duration> {
        if self.was_stopped() {
            return Some(Duration::ZERO);
        }
        let margin = MOST_MARGIN.min(self.time?.saturating_sub(SHORT_RUN) / 10);
        Some(self.limit?.saturating_duration_since(now + margin))
    }

    pub fn stage(&self, now: Instant) -> Stage {
        let overtime = self.limit.and_then(|limit| now.checked_duration_since(limit));
        if overtime > Some(ATTRIBUTING) || self.stopped.is_some_and(|stopped| now > stopped + AFTER_A_STOP) {
            Stage::Over
        } else if overtime > Some(REDUCING) {
            Stage::Attributing
        } else if self.time_left(now) == Some(Duration::ZERO) {
            Stage::Reducing
        } else {
            Stage::Checking
        }
    }

    /// When the search for twins, and for other engines' answers, must end.
    pub fn end(&self) -> Option<Instant> {
        self.limit?.checked_add(COMPLETING)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stages_follow_the_limit_unless_the_start_is_slow() {
        let began = Instant::now();
        let at = |seconds: f64| began + Duration::from_secs_f64(seconds);
        let mut clock = Clock::new(began, Some(Duration::from_secs(10)));
        clock.note_still_starting(at(4.0));
        let stages = [9.9, 10.1, 12.5, 13.1].map(|seconds| clock.stage(at(seconds)));
        assert_eq!(stages, [Stage::Checking, Stage::Reducing, Stage::Attributing, Stage::Over]);
        assert!(clock.end().unwrap() < at(15.0));
        clock.note_still_starting(at(20.0));
        assert_eq!(clock.time_left(at(20.0)), Some(LEAST_TIME));
    }

    #[test]
    fn a_long_run_stops_checking_a_little_early() {
        let (began, time) = (Instant::now(), Duration::from_secs(600));
        assert_eq!(Clock::new(began, Some(time)).time_left(began), Some(time - MOST_MARGIN));
    }

    #[test]
    fn a_run_without_a_limit_ends_only_when_it_is_stopped() {
        let now = Instant::now();
        let mut clock = Clock::new(now, None);
        assert_eq!((clock.stage(now + Duration::from_secs(9999)), clock.end()), (Stage::Checking, None));
        clock.stop(now);
        assert_eq!([now, now + 2 * AFTER_A_STOP].map(|it| clock.stage(it)), [Stage::Reducing, Stage::Over]);
    }
}
