//! The interface through which the harness runs any engine, with its limits and errors.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use regexam_record::{Extensions, Query, Restrictions};

use crate::{Policy, Reply, Transcript};

/// Runs batches of queries on an engine, and survives whatever the engine does.
pub trait Runner {
    /// The engine's version.
    fn version(&self) -> &str;

    /// See [`crate::Engine::has_paths`].
    fn has_paths(&self) -> bool;

    /// See [`crate::Engine::extensions`].
    fn extensions(&self) -> Extensions {
        Extensions::new()
    }

    /// See [`crate::Engine::only`].
    fn restrictions(&self) -> Restrictions {
        Restrictions::NONE
    }

    /// Whether it must start again for each batch, since it cannot read requests as they come.
    fn starts_for_each_batch(&self) -> bool {
        false
    }

    /// An estimate of the engine's time for this much [`Forecast::work`]. Zero if that is not known.
    fn time_for(&self, _work: u64) -> Duration {
        Duration::ZERO
    }

    /// The time so far that has gone into hangs, crashes and starting the engine again.
    fn time_lost(&self) -> Duration {
        Duration::ZERO
    }

    /// A reply for each call of each query. Calls that `policy` lets it skip are `Undecided`.
    fn run(&mut self, queries: &[Query], policy: Policy) -> Result<Vec<Vec<Reply>>, EngineError>;

    /// As [`Runner::run`], but short time limits come from the caller's estimates of the work.
    fn run_foreseen(
        &mut self,
        queries: &[Query],
        _forecast: Forecast,
        policy: Policy,
    ) -> Result<Vec<Vec<Reply>>, EngineError> {
        self.run(queries, policy)
    }

    /// Makes the next batch run on an engine that has seen nothing yet.
    fn restart(&mut self);

    /// What the process that gets the next batch has answered, if that is known.
    fn transcript(&self) -> Transcript {
        Transcript::default()
    }

    /// The flakes since this was last called.
    fn take_flakes(&mut self) -> Vec<Flake> {
        Vec::new()
    }
}

/// The caller's estimates for a batch of queries.
pub struct Forecast<'f> {
    /// The work of each query, in steps of the reference.
    pub work: &'f [u64],
    /// Called with the index of a query that overruns its soft limit. If it says that a hang was expected, the query is
    /// abandoned at once, and its calls are `Undecided`.
    pub expects_hang: &'f mut dyn FnMut(usize) -> bool,
}

/// A death or a hang that did not come again when the engine was asked the same.
#[derive(Clone, Debug)]
pub struct Flake {
    /// What happened.
    pub reply: Reply,
    /// The requests of its batch that led up to it. The last is the one that went unanswered, or
    /// the last that was answered if the engine died between batches. There is always one.
    pub requests: Vec<Query>,
    /// What the same process had answered before that batch, as far as that is known.
    pub earlier: Transcript,
}

impl Flake {
    pub(crate) fn new(reply: Reply, requests: Vec<Query>) -> Self {
        Self { reply, requests, earlier: Transcript::default() }
    }
}

/// What one query may take.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Wall time.
    pub time: Duration,
    /// Whether an engine that is measured to be slow gets more time than that.
    pub is_time_fitted: bool,
    /// Resident memory of the engine's processes, in bytes.
    pub memory: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { time: Duration::from_secs(2), is_time_fitted: true, memory: 1 << 30 }
    }
}

/// A switch that makes every runner that shares it give up its batch.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Throws the switch.
    pub fn trigger(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether it has been thrown.
    pub fn is_triggered(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub(crate) fn check(&self) -> Result<(), EngineError> {
        if self.is_triggered() { Err(EngineError::Interrupted) } else { Ok(()) }
    }
}

/// Why no answers came.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum EngineError {
    /// What was typed names no engine.
    #[error("{0}")]
    Unknown(String),
    /// The engine is missing, or does not get as far as answering.
    #[error("engine `{name}` cannot start: {cause}\n{advice}")]
    CannotStart {
        /// The engine.
        name: String,
        /// What happened.
        cause: String,
        /// What to do.
        advice: String,
    },
    /// The [`Interrupt`] was triggered.
    #[error("interrupted")]
    Interrupted,
}
