//! Decides when an engine has taken too long or too much over one query.
//!
//! Time that it spent waiting for a core is not counted, so a busy machine changes no verdict.

use std::time::{Duration, Instant};

use crate::Limits;
use crate::process::{Process, Schedule};

/// In haste, the fraction of the time limit for which an engine may be silent without running: it may
/// be waiting for a child of its own, whose running is not seen.
const IDLE_FRACTION: u32 = 20;
/// In haste, how far its memory may grow within one query, for each 256 units of the pattern.
const GROWTH: u64 = 24 << 20;

pub(crate) enum Overrun {
    Time,
    Memory,
}

/// Limits that are tighter than the user's, and so give only a suspicion.
#[derive(Clone, Copy)]
pub(crate) struct Haste {
    /// How long it may run.
    pub allowance: Duration,
    pub pattern_length: usize,
}

pub(crate) struct Watch {
    limits: Limits,
    haste: Option<Haste>,
    asked: Instant,
    /// Its memory and its schedule when it was first found silent.
    at_first: Option<(u64, Schedule)>,
}

impl Watch {
    pub fn new(limits: Limits, haste: Option<Haste>) -> Self {
        Self { limits, haste, asked: Instant::now(), at_first: None }
    }

    pub fn overrun(&mut self, process: &Process) -> Option<Overrun> {
        let (memory, schedule) = (process.memory(), process.schedule());
        let (first_memory, first_schedule) = *self.at_first.get_or_insert((memory, schedule));
        let elapsed = self.asked.elapsed().saturating_sub(schedule.waiting.saturating_sub(first_schedule.waiting));
        let running = schedule.running.saturating_sub(first_schedule.running);
        let has_grown =
            |haste: Haste| memory.saturating_sub(first_memory) > GROWTH * (1 + haste.pattern_length as u64 / 256);
        let is_late =
            |haste: Haste| running > haste.allowance || elapsed > haste.allowance + self.limits.time / IDLE_FRACTION;
        if memory > self.limits.memory || self.haste.is_some_and(has_grown) {
            Some(Overrun::Memory)
        } else {
            (elapsed > self.limits.time || self.haste.is_some_and(is_late)).then_some(Overrun::Time)
        }
    }
}
