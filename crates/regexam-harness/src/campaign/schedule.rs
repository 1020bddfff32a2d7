//! Decides which worker does what next.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use regexam_engines::{EngineError, Interrupt};

use super::Campaign;
use super::clock::Stage;
use super::pipeline::{Check, Goal, Pipeline, SAMPLED_ONE_IN, Turn};
use crate::run::Counters;
use crate::{Finding, Run, Summary};

/// How often a worker without a task looks whether a pipeline has waited too long.
const POLL: Duration = Duration::from_millis(100);

pub(super) struct Schedule<'c> {
    pub campaign: &'c Campaign,
    state: Mutex<State>,
    /// Signalled when there may be a task, and when the last one is done.
    changed: Condvar,
    ended: Condvar,
    /// These stop the engines of batches, and those of triage.
    pub checking: Interrupt,
    pub reducing: Interrupt,
}

pub(super) struct State {
    pub pipelines: Vec<Pipeline>,
    counters: Counters,
    tasks_under_way: usize,
    /// The time until the run stops generating, if it has a time limit.
    pub time_left: Option<Duration>,
    over: bool,
    error: Option<EngineError>,
}

/// Which tasks a worker takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Any,
    /// It checks the batches of the target with this index, and only while all other workers are held up.
    Spare(usize),
}

/// Work for the pipeline at this index.
pub(super) struct Task {
    pub pipeline: usize,
    pub work: Work,
}

pub(super) enum Work {
    Check(Check),
    Triage(Box<Turn>),
}

impl<'c> Schedule<'c> {
    pub fn new(campaign: &'c Campaign, pipelines: Vec<Pipeline>) -> Self {
        let (counters, time_left) = (Counters::default(), campaign.time);
        let state = Mutex::new(State { pipelines, counters, tasks_under_way: 0, time_left, over: false, error: None });
        let (changed, ended, checking, reducing) = Default::default();
        Self { campaign, state, changed, ended, checking, reducing }
    }

    pub fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn set_time(&self, stage: Stage, time_left: Option<Duration>) {
        self.lock().time_left = time_left;
        match stage {
            Stage::Checking | Stage::Reducing => {}
            Stage::Attributing => self.reducing.trigger(),
            Stage::Over => self.interrupt(),
        }
    }

    /// Makes every task give up, and hands out no more.
    pub fn interrupt(&self) {
        self.checking.trigger();
        self.reducing.trigger();
    }

    /// Ends the run without waiting for the tasks that are under way.
    pub fn abandon(&self) {
        self.interrupt();
        self.lock().over = true;
        self.changed.notify_all();
        self.ended.notify_all();
    }

    /// Whether some engine is still replaying its known faults, or has yet to answer its first batch.
    pub fn is_starting(&self) -> bool {
        self.lock().pipelines.iter().any(Pipeline::is_starting)
    }

    /// Whether the workers were done within `time`.
    pub fn wait(&self, time: Duration) -> bool {
        let waited = self.ended.wait_timeout_while(self.lock(), time, |state| !state.over);
        waited.unwrap_or_else(PoisonError::into_inner).0.over
    }

    /// Waits for a task. `None` once the run is over.
    pub fn next_task(&self, role: Role) -> Option<Task> {
        let mut state = self.lock();
        while !state.over {
            if let Some(task) = self.pick(&mut state, role) {
                state.tasks_under_way += 1;
                return Some(task);
            }
            if role == Role::Any && state.tasks_under_way == 0 {
                state.over = true;
                self.changed.notify_all();
                self.ended.notify_all();
            } else {
                let signal = if role == Role::Any { &self.changed } else { &self.ended };
                state = signal.wait_timeout(state, POLL).unwrap_or_else(PoisonError::into_inner).0;
            }
        }
        None
    }

    /// Triage comes first, since batches wait for it. Then the pipeline that has had the least time.
    fn pick(&self, state: &mut State, role: Role) -> Option<Task> {
        if self.checking.is_triggered() {
            return None;
        }
        let pipelines = &mut state.pipelines;
        for (index, pipeline) in pipelines.iter_mut().enumerate().filter(|_| role == Role::Any) {
            if let Some(turn) = pipeline.next_turn(!self.reducing.is_triggered()) {
                return Some(Task { pipeline: index, work: Work::Triage(turn.into()) });
            }
        }
        let has_a_batch = |&index: &usize| {
            let pipeline = &pipelines[index];
            // A search for fixes follows its search for faults, and does not get ahead of it.
            let is_due =
                pipeline.goal == Goal::Faults || pipeline.issued * SAMPLED_ONE_IN < pipelines[index - 1].issued;
            let is_in_time = state.time_left != Some(Duration::ZERO) || pipeline.issued == 0;
            let is_its_own = match role {
                Role::Any => true,
                Role::Spare(target) => {
                    state.tasks_under_way >= self.campaign.jobs.get()
                        && (pipeline.target, pipeline.goal) == (target, Goal::Faults)
                        && pipeline.is_held_up()
                }
            };
            is_due && is_in_time && is_its_own && pipeline.has_a_check()
        };
        let index = (0..pipelines.len()).filter(has_a_batch).min_by_key(|&index| pipelines[index].busy)?;
        Some(Task { pipeline: index, work: Work::Check(pipelines[index].next_check()) })
    }

    pub fn end_task(&self, pipeline: usize, time: Duration, done: Result<(), EngineError>) {
        let mut state = self.lock();
        state.pipelines[pipeline].busy += time;
        state.tasks_under_way -= 1;
        if let Some(error) = done.err().filter(|error| !matches!(error, EngineError::Interrupted)) {
            self.interrupt();
            state.error.get_or_insert(error);
        }
        self.changed.notify_all();
    }

    /// Counts all that was never triaged, and gives the error that ended the run, if one did.
    pub fn finish(&self) -> Option<EngineError> {
        let State { pipelines, counters, error, .. } = &mut *self.lock();
        pipelines.iter_mut().for_each(|pipeline| pipeline.finish(counters));
        error.take()
    }

    /// The run so far: `summary`, filled in with each pipeline's results.
    pub fn snapshot(&self, summary: Summary) -> Run {
        let mut run = Run { summary, ..Run::default() };
        let state = self.lock();
        for pipeline in &state.pipelines {
            pipeline.report(self.campaign, &mut run);
        }
        let counters = state.counters.clone();
        drop(state);
        run.summary.coverage = counters.to_coverage(!self.campaign.config.seeds.is_empty());
        Finding::sort(&mut run.findings);
        run
    }
}

impl State {
    pub fn end_turn(&mut self, pipeline: usize, turn: Turn) {
        self.pipelines[pipeline].end_turn(turn, &mut self.counters);
    }
}
