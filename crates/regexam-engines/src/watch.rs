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
/// Memory is costly to look at, so it is seen to at one check in so many.
const MEMORY_CHECK: u32 = 4;

pub(crate) enum Overrun {
    /// It has run past its allowance. This is said once.
    Allowance,
    Time,
    Memory,
}

/// Limits that are tighter than the user's, and so give only a suspicion.
#[derive(Clone, Copy)]
pub(crate) struct Haste {
    /// How long it should need at most.
    pub allowance: Duration,
    /// How many times that it may run.
    pub grace: u32,
    pub pattern_length: usize,
}

pub(crate) struct Watch {
    limits: Limits,
    haste: Option<Haste>,
    asked: Instant,
    checks: u32,
    /// Its schedule and its memory when they were first looked at.
    first_schedule: Option<Schedule>,
    first_memory: Option<u64>,
    pub is_past_allowance: bool,
}

impl Watch {
    pub fn new(limits: Limits, haste: Option<Haste>) -> Self {
        Self {
            limits,
            haste,
            asked: Instant::now(),
            checks: 0,
            first_schedule: None,
            first_memory: None,
            is_past_allowance: false,
        }
    }

    pub fn overrun(&mut self, process: &Process) -> Option<Overrun> {
        self.checks += 1;
        if self.checks.is_multiple_of(MEMORY_CHECK) {
            let memory = process.memory();
            let growth = memory.saturating_sub(*self.first_memory.get_or_insert(memory));
            let has_grown = |haste: Haste| growth > GROWTH * (1 + haste.pattern_length as u64 / 256);
            if memory > self.limits.memory || self.haste.is_some_and(has_grown) {
                return Some(Overrun::Memory);
            }
        }
        let schedule = process.schedule();
        let first = *self.first_schedule.get_or_insert(schedule);
        let elapsed = self.asked.elapsed().saturating_sub(schedule.waiting.saturating_sub(first.waiting));
        // The system adds up running time only every few milliseconds, so it can seem to jump ahead.
        let running = schedule.running.saturating_sub(first.running).min(elapsed);
        let is_past = |time: Duration| running > time || elapsed > time + self.limits.time / IDLE_FRACTION;
        if self.haste.is_some_and(|haste| !self.is_past_allowance && is_past(haste.allowance)) {
            self.is_past_allowance = true;
            return Some(Overrun::Allowance);
        }
        let is_late =
            elapsed > self.limits.time || self.haste.is_some_and(|haste| is_past(haste.allowance * haste.grace));
        is_late.then_some(Overrun::Time)
    }
}
