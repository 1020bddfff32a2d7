//! All that the supervisor knows of processes and of the time, so that tests can fake both.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::Speed;
use crate::EngineError;
use crate::greeting::Greeting;

/// Starts an engine's processes, and tells the time.
pub(crate) trait Host {
    type Child: Child;

    fn now(&self) -> Instant;

    /// A process that has run no regex yet. One that cannot read gets `requests` in its script.
    fn start(&mut self, requests: &[u8]) -> Result<Self::Child, EngineError>;

    /// Takes back a process that is idle or hung. Dropping one kills it.
    fn retire(&mut self, child: Self::Child);
}

/// A running engine.
pub(crate) trait Child {
    /// Queues `requests`. A failed write is ignored: `receive` reports a dead child as `Closed`.
    fn send(&mut self, requests: Vec<u8>);

    fn receive(&mut self, wait: Duration) -> Received<'_>;

    /// Whether `receive` would give `Closed`.
    fn has_ended(&mut self) -> bool;

    /// How it ended, once its output has closed.
    fn cause_of_death(&mut self) -> String;

    /// The resident memory of the child and its descendants, in bytes.
    fn memory(&self) -> u64;

    fn cpu_time(&self) -> CpuTime;

    /// Ends a process that has answered all, and lets it exit by itself, which is when it writes its coverage data.
    /// Says whether it did.
    fn finish(self) -> bool;
}

pub(crate) enum Received<'c> {
    /// A line of the protocol, from its tag on.
    Line(&'c [u8]),
    Nothing,
    Closed,
}

/// The scheduler's times for a process and its descendants.
#[derive(Clone, Copy, Default)]
pub(crate) struct CpuTime {
    /// Summed over all threads, since the regex need not run on the main thread.
    pub running: Duration,
    /// How long the busiest thread has waited for a core. Only Linux tells that.
    pub waiting: Duration,
}

/// What the first start of an engine has shown.
#[derive(Default)]
pub(crate) struct Profile {
    pub greeting: Greeting,
    pub has_paths: bool,
    /// Whether it reads requests as they come. If not, each batch is written into a script for a new process.
    pub streams: bool,
    pub start_time: Duration,
    /// What giving up on a query costs.
    pub restart_cost: Duration,
    pub speed: Arc<Speed>,
    /// Whether some process of the engine has outlived its input. Then none is waited for again.
    pub lingers: Arc<AtomicBool>,
}
