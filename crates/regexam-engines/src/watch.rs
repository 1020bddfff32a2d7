//! Decides when an engine has taken too long or too much over one query.
//!
//! Time that it spent waiting for a core is not counted, so a busy machine changes no verdict.

use std::time::{Duration, Instant};

use regexam_record::Query;

use crate::process::{Process, Schedule};
use crate::{Limits, Patience};

/// When hasty: the fraction of the time limit, and the growth within one query, that are suspect.
const HASTE: u32 = 20;
const HASTY_GROWTH: u64 = 24 << 20;
/// When brisk: the fraction of the hasty time that it may spend running.
const BRISKNESS: u32 = 4;

pub(crate) enum Overrun {
    Time,
    Memory,
}

pub(crate) struct Watch<'q> {
    limits: Limits,
    patience: Patience,
    query: &'q Query,
    /// If not, its answers may come all at once, so silence says nothing of this query.
    streams: bool,
    asked: Instant,
    /// Its memory and its schedule when it was first found silent.
    at_first: Option<(u64, Schedule)>,
}

impl<'q> Watch<'q> {
    pub fn new(limits: Limits, patience: Patience, query: &'q Query, streams: bool) -> Self {
        Self { limits, patience, query, streams, asked: Instant::now(), at_first: None }
    }

    /// Compiling a long pattern, or thousands of emoji, rightly takes a while.
    fn hasty_time(&self) -> Duration {
        let pattern = &self.query.pattern;
        let emoji = pattern.windows(6).any(|word| word.iter().copied().eq("_Emoji".encode_utf16()));
        let compiling = Duration::from_millis(pattern.len() as u64 + if emoji { 1000 } else { 0 });
        (self.limits.time / HASTE + compiling).min(self.limits.time)
    }

    pub fn overrun(&mut self, process: &Process) -> Option<Overrun> {
        let (memory, schedule) = (process.memory(), process.schedule());
        let (first_memory, first_schedule) = *self.at_first.get_or_insert((memory, schedule));
        let elapsed = self.asked.elapsed().saturating_sub(schedule.waiting.saturating_sub(first_schedule.waiting));
        let running = schedule.running.saturating_sub(first_schedule.running);
        let (time, growth) = match self.patience {
            Patience::Full => (self.limits.time, u64::MAX),
            _ => (self.hasty_time(), HASTY_GROWTH * (1 + self.query.pattern.len() as u64 / 256)),
        };
        let is_brisk = self.streams && matches!(self.patience, Patience::Brisk | Patience::UntilFatal);
        if memory > self.limits.memory || memory.saturating_sub(first_memory) > growth {
            Some(Overrun::Memory)
        } else {
            (elapsed > time || (is_brisk && running > time / BRISKNESS)).then_some(Overrun::Time)
        }
    }
}
