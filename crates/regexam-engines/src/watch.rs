//! Decides when an engine has taken too long or too much over one query.
//!
//! Time that it spent waiting for a core is not counted, so a busy machine changes no verdict.

use std::time::{Duration, Instant};

use regexam_record::{Call, Query};

use crate::Limits;
use crate::process::{Process, Schedule};

/// Under hasty limits, an engine that uses no CPU gets the time limit divided by this as extra time. It may be waiting
/// for a process whose CPU time we cannot see.
const IDLE_FRACTION: u32 = 20;
/// Under hasty limits, the bytes by which memory may grow within one query, for each 256 units of the pattern.
const GROWTH: u64 = 24 << 20;
/// Further bytes for each unit of input, which can push a backtracking entry, and for each run, which leaves garbage.
const GROWTH_FOR_EACH: u64 = 256;
/// How often memory is checked while the engine is silent. Reading `/proc` is too slow to do on every tick.
const MEMORY_CHECK: Duration = Duration::from_millis(5);

pub(crate) enum Overrun {
    /// The query has passed its allowance. This is reported only once.
    Allowance,
    Time,
    Memory,
}

/// Limits that are tighter than the user's, and so give only a suspicion.
#[derive(Clone, Copy)]
pub(crate) struct Haste {
    /// The longest that the query should take.
    pub allowance: Duration,
    /// A hang is suspected after this many times the allowance.
    pub grace: u32,
    /// How many bytes its memory may grow by.
    pub growth: u64,
}

impl Haste {
    /// The growth that `query` can account for.
    pub fn growth(query: &Query) -> u64 {
        let of_call = |call: &Call| (call.input_length() as u64 + u64::from(call.run_count())) * GROWTH_FOR_EACH;
        GROWTH * (1 + query.pattern.len() as u64 / 256) + query.calls.iter().map(of_call).max().unwrap_or(0)
    }
}

pub(crate) struct Watch {
    limits: Limits,
    haste: Option<Haste>,
    put_off: Option<Haste>,
    asked: Instant,
    next_memory_check: Duration,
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
            put_off: None,
            asked: Instant::now(),
            next_memory_check: MEMORY_CHECK,
            first_schedule: None,
            first_memory: None,
            is_past_allowance: false,
        }
    }

    /// The same watch for an engine that is still starting, and so may grow and take its time: haste is put off.
    pub fn until_started(self) -> Self {
        Self { haste: None, put_off: self.haste, ..self }
    }

    /// Starts the clock again, with any haste that was put off.
    pub fn note_started(&mut self) {
        *self = Self::new(self.limits, self.haste.or(self.put_off));
    }

    pub fn overrun(&mut self, process: &Process) -> Option<Overrun> {
        let silence = self.asked.elapsed();
        if silence >= self.next_memory_check {
            self.next_memory_check = silence + MEMORY_CHECK;
            let memory = process.memory();
            let growth = memory.saturating_sub(*self.first_memory.get_or_insert(memory));
            let has_grown = |haste: Haste| growth > haste.growth;
            if memory > self.limits.memory || self.haste.is_some_and(has_grown) {
                return Some(Overrun::Memory);
            }
        }
        let next_limit = self.haste.map(|haste| haste.allowance * if self.is_past_allowance { haste.grace } else { 1 });
        let next_look = match self.first_schedule {
            Some(_) => next_limit.unwrap_or(Duration::MAX).min(self.limits.time),
            // Most queries are answered within half their allowance, so put off the first read of `/proc` until then.
            None => next_limit.unwrap_or_default().min(self.limits.time / IDLE_FRACTION) / 2,
        };
        if silence < next_look {
            return None;
        }
        let schedule = process.schedule();
        let first = *self.first_schedule.get_or_insert(schedule);
        let elapsed = silence.saturating_sub(schedule.waiting.saturating_sub(first.waiting));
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
