//! Decides when an engine has taken too much time or memory over one query.
//!
//! Time that it spent waiting for a core is not counted, so a busy machine changes no verdict.

use std::time::{Duration, Instant};

use regexam_record::{Call, Query};

use super::host::{Child, CpuTime};
use crate::Limits;

/// Under short limits, an engine that uses no CPU gets the time limit divided by this as extra time. It may be waiting
/// for a process whose CPU time we cannot see.
const IDLE_FRACTION: u32 = 20;
/// Under short limits, the bytes by which memory may grow within one query, for each 256 units of the pattern.
const GROWTH: u64 = 24 << 20;
/// Further bytes for each unit of input, which can push a backtracking entry, and for each run, which leaves garbage.
const GROWTH_FOR_EACH: u64 = 256;
/// How often memory is checked while the engine is silent. Reading `/proc` is too slow to do on every tick.
const MEMORY_CHECK: Duration = Duration::from_millis(5);

pub(super) enum Overrun {
    /// This is reported only once.
    SoftLimit,
    Time,
    Memory,
}

/// Limits that are tighter than the user's, and so give only a suspicion.
#[derive(Clone, Copy)]
pub(super) struct ShortLimits {
    /// The longest that the query should take. Past it, the caller may abandon the query.
    soft: Duration,
    /// When a hang is suspected.
    time: Duration,
    /// How many bytes the engine's memory may grow by.
    growth: u64,
}

impl ShortLimits {
    pub fn new(query: &Query, soft: Duration, time: Duration) -> Self {
        let of_call = |call: &Call| (call.input_length() as u64 + u64::from(call.run_count())) * GROWTH_FOR_EACH;
        let of_pattern = GROWTH * (1 + query.pattern.len() as u64 / 256);
        Self { soft, time, growth: of_pattern + query.calls.iter().map(of_call).max().unwrap_or(0) }
    }
}

pub(super) struct Watch {
    limits: Limits,
    short: Option<ShortLimits>,
    pub asked: Instant,
    next_memory_check: Duration,
    /// The engine's CPU time and memory when they were first looked at.
    first_cpu_time: Option<CpuTime>,
    first_memory: Option<u64>,
    /// An engine that is still starting may grow and take its time, so the short limits wait for [`Watch::restart`].
    pub is_starting: bool,
    pub is_past_soft_limit: bool,
}

impl Watch {
    pub fn new(limits: Limits, short: Option<ShortLimits>, now: Instant) -> Self {
        Self {
            limits,
            short,
            asked: now,
            next_memory_check: MEMORY_CHECK,
            first_cpu_time: None,
            first_memory: None,
            is_starting: false,
            is_past_soft_limit: false,
        }
    }

    pub fn restart(&mut self, now: Instant) {
        *self = Self::new(self.limits, self.short, now);
    }

    pub fn overrun(&mut self, child: &impl Child, now: Instant) -> Option<Overrun> {
        let silence = now - self.asked;
        let short = if self.is_starting { None } else { self.short };
        if silence >= self.next_memory_check {
            self.next_memory_check = silence + MEMORY_CHECK;
            let memory = child.memory();
            let growth = memory.saturating_sub(*self.first_memory.get_or_insert(memory));
            if memory > self.limits.memory || short.is_some_and(|short| growth > short.growth) {
                return Some(Overrun::Memory);
            }
        }
        let next_limit = short.map(|short| if self.is_past_soft_limit { short.time } else { short.soft });
        let idle_time = self.limits.time / IDLE_FRACTION;
        let next_look = match self.first_cpu_time {
            Some(_) => next_limit.unwrap_or(Duration::MAX).min(self.limits.time),
            // Most queries are answered within half their soft limit, so put off the first read of `/proc` until then.
            None => next_limit.unwrap_or_default().min(idle_time) / 2,
        };
        if silence < next_look {
            return None;
        }
        let cpu_time = child.cpu_time();
        let first = *self.first_cpu_time.get_or_insert(cpu_time);
        let elapsed = silence.saturating_sub(cpu_time.waiting.saturating_sub(first.waiting));
        // The system adds up running time only every few milliseconds, so it can seem to jump ahead.
        let running = cpu_time.running.saturating_sub(first.running).min(elapsed);
        let is_past_next_limit = next_limit.is_some_and(|limit| running > limit || elapsed > limit + idle_time);
        if is_past_next_limit && !self.is_past_soft_limit {
            self.is_past_soft_limit = true;
            return Some(Overrun::SoftLimit);
        }
        if is_past_next_limit || elapsed > self.limits.time { Some(Overrun::Time) } else { None }
    }
}
