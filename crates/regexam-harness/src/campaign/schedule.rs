//! Hands batches and their triage out to the workers.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use regexam_engines::{EngineError, Interrupt};
use regexam_oracle::Oracle;

use super::Campaign;
use super::batch::{BatchResult, Knowledge};
use super::pipeline::{Goal, Pipeline, SAMPLED_ONE_IN};
use super::plan::Plan;
use super::triage_queue::TriageQueue;
use crate::run::Counters;
use crate::{Finding, Run, Summary};

pub(super) struct Schedule<'c> {
    campaign: &'c Campaign,
    state: Mutex<State>,
    /// Signalled when there may be a task, and when the last one is done.
    changed: Condvar,
    ended: Condvar,
    interrupt: Interrupt,
    winding_down: AtomicBool,
}

/// A batch is cut short so that its estimated end is at most this long after the end of the run.
const OVERTIME: Duration = Duration::from_secs(3);

struct State {
    pipelines: Vec<Pipeline>,
    counters: Counters,
    tasks_under_way: usize,
    /// The time until the run stops generating, if it has a time limit.
    time_left: Option<Duration>,
    over: bool,
    error: Option<EngineError>,
}

/// Work for the pipeline at this index.
struct Task {
    pipeline: usize,
    work: Work,
}

enum Work {
    Check { nth: u64, plan: Arc<Plan>, knowledge: Arc<Knowledge> },
    Triage { queue: Box<TriageQueue>, batch: Box<BatchResult> },
}

/// A worker's oracles for one target, each started when it is first needed. Triage restarts its engine often. Batches
/// have another, so that it stays warm, and so that the faults of a long-lived process show whatever else is found.
#[derive(Default)]
struct Oracles {
    for_batches: Option<Box<dyn Oracle>>,
    for_triage: Option<Box<dyn Oracle>>,
}

/// Stops the other workers if this one panics, so that the panic is reported and nothing waits.
struct StopOnPanic<'s>(&'s Schedule<'s>);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.interrupt.trigger();
            self.0.lock().over = true;
            self.0.changed.notify_all();
        }
    }
}

impl<'c> Schedule<'c> {
    pub fn new(campaign: &'c Campaign, pipelines: Vec<Pipeline>, interrupt: Interrupt) -> Self {
        let state = State {
            pipelines,
            counters: Counters::default(),
            tasks_under_way: 0,
            time_left: campaign.time,
            over: false,
            error: None,
        };
        Self {
            campaign,
            state: Mutex::new(state),
            changed: Condvar::new(),
            ended: Condvar::new(),
            interrupt,
            winding_down: AtomicBool::new(false),
        }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// No more batches are handed out. Those under way are finished and triaged.
    pub fn wind_down(&self) {
        self.winding_down.store(true, Ordering::Relaxed);
    }

    pub fn set_time_left(&self, time: Option<Duration>) {
        self.lock().time_left = time;
    }

    fn is_winding_down(&self) -> bool {
        self.winding_down.load(Ordering::Relaxed)
    }

    /// Whether every pipeline has replayed its known faults.
    pub fn has_replayed(&self) -> bool {
        self.lock().pipelines.iter().all(Pipeline::is_open)
    }

    /// Whether the workers were done within `time`.
    pub fn wait(&self, time: Duration) -> bool {
        self.ended
            .wait_timeout_while(self.lock(), time, |state| !state.over)
            .unwrap_or_else(PoisonError::into_inner)
            .0
            .over
    }

    /// A worker's main loop: performs tasks until there are none left.
    pub fn work(&self) {
        let _guard = StopOnPanic(self);
        let mut oracles: Vec<Oracles> = self.campaign.targets.iter().map(|_| Oracles::default()).collect();
        while let Some(task) = self.next_task() {
            let (pipeline, began) = (task.pipeline, Instant::now());
            let done = self.perform(task, &mut oracles);
            let mut state = self.lock();
            state.pipelines[pipeline].busy += began.elapsed();
            state.tasks_under_way -= 1;
            if let Err(error) = done {
                self.interrupt.trigger();
                if state.error.is_none() && !matches!(error, EngineError::Interrupted) {
                    state.error = Some(error);
                }
            }
            self.changed.notify_all();
        }
    }

    fn next_task(&self) -> Option<Task> {
        let mut state = self.lock();
        while !state.over {
            if let Some(task) = self.pick(&mut state.pipelines) {
                state.tasks_under_way += 1;
                return Some(task);
            }
            if state.tasks_under_way == 0 {
                state.over = true;
                self.changed.notify_all();
                self.ended.notify_all();
            } else {
                state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            }
        }
        None
    }

    /// Triage comes first, since batches wait for it. Then the pipeline that has had the least time.
    fn pick(&self, pipelines: &mut [Pipeline]) -> Option<Task> {
        if self.interrupt.is_triggered() {
            return None;
        }
        for (index, pipeline) in pipelines.iter_mut().enumerate() {
            if let Some((queue, batch)) = pipeline.next_to_triage() {
                return Some(Task { pipeline: index, work: Work::Triage { queue: queue.into(), batch: batch.into() } });
            }
        }
        let has_a_batch = |&index: &usize| {
            let Pipeline { issued, goal, plan, .. } = &pipelines[index];
            // A search for fixes follows its search for faults, and does not get ahead of it.
            let is_due = *goal == Goal::Faults || issued * SAMPLED_ONE_IN < pipelines[index - 1].issued;
            let is_in_time = !self.is_winding_down() || *issued == 0;
            is_due && is_in_time && plan.has_batch(*issued) && pipelines[index].next_knowledge().is_some()
        };
        let index = (0..pipelines.len()).filter(has_a_batch).min_by_key(|&index| pipelines[index].busy)?;
        let pipeline = &mut pipelines[index];
        let work =
            Work::Check { nth: pipeline.issued, plan: pipeline.plan.clone(), knowledge: pipeline.next_knowledge()? };
        pipeline.issued += 1;
        Some(Task { pipeline: index, work })
    }

    /// Whatever happens, the pipeline gets back all that the task took from it.
    fn perform(&self, task: Task, oracles: &mut [Oracles]) -> Result<(), EngineError> {
        let index = task.pipeline;
        let Oracles { for_batches, for_triage } = &mut oracles[self.lock().pipelines[index].target];
        match task.work {
            Work::Check { nth, plan, knowledge } => {
                // An exhaustive run reports what it covered by whole batches, so it never cuts one short.
                let time = self.lock().time_left.filter(|_| matches!(self.campaign.supply, super::Supply::Random));
                let time = time.map_or(Duration::MAX, |time| time.saturating_add(OVERTIME));
                let mut batch = BatchResult::default();
                let checked = self.on_its_oracle(index, for_batches, &mut batch, |oracle, batch| {
                    batch.check(oracle, plan.draw(nth, &knowledge), &knowledge, time)
                });
                self.lock().pipelines[index].waiting.insert(nth, batch);
                checked
            }
            Work::Triage { mut queue, mut batch } => {
                let found = |faults| {
                    let pipeline = &mut self.lock().pipelines[index];
                    pipeline.results.faults = faults;
                    let stops = self.campaign.fail_fast && pipeline.goal == Goal::Faults;
                    if stops {
                        self.interrupt.trigger();
                    }
                    !stops
                };
                let is_open = self.lock().pipelines[index].is_open();
                // Where there is nothing to ask, no second engine is started.
                let has_questions = !batch.mismatches.is_empty() || (!is_open && !self.campaign.known.is_empty());
                let oracle = if has_questions { for_triage } else { for_batches };
                let triaged = self.on_its_oracle(index, oracle, &mut batch, |oracle, batch| {
                    if !is_open {
                        queue.open(oracle, &self.campaign.known, batch)?;
                    }
                    queue.investigate(oracle, batch, &found)
                });
                let mut state = self.lock();
                state.count(index, &mut queue, &mut batch);
                state.pipelines[index].advance(*queue);
                triaged
            }
        }
    }

    /// Does `work` on this worker's oracle for a pipeline, and adds to `batch` the deaths that did not come again.
    fn on_its_oracle(
        &self,
        pipeline: usize,
        oracle: &mut Option<Box<dyn Oracle>>,
        batch: &mut BatchResult,
        work: impl FnOnce(&mut dyn Oracle, &mut BatchResult) -> Result<(), EngineError>,
    ) -> Result<(), EngineError> {
        let Pipeline { target, goal, .. } = self.lock().pipelines[pipeline];
        let oracle = match oracle {
            Some(oracle) => oracle,
            unstarted => unstarted.insert(self.campaign.targets[target].start(&self.interrupt)?),
        };
        if goal == Goal::Fixes {
            oracle.swap_builds();
        }
        let done = work(&mut **oracle, batch);
        batch.flakes.extend(oracle.take_flakes());
        if goal == Goal::Fixes {
            oracle.swap_builds();
            self.lock().pipelines[pipeline - 1].flakes.extend(oracle.take_flakes());
        }
        done
    }

    /// Counts the batches that were never triaged, and gives the error that ended the run, if one did.
    pub fn finish(&self) -> Option<EngineError> {
        let mut state = self.lock();
        for index in 0..state.pipelines.len() {
            let Some(mut queue) = state.pipelines[index].queue.take() else { continue };
            let waiting = std::mem::take(&mut state.pipelines[index].waiting);
            for mut batch in waiting.into_values().chain([BatchResult::default()]) {
                state.count(index, &mut queue, &mut batch);
            }
        }
        state.error.take()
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
    fn count(&mut self, index: usize, queue: &mut TriageQueue, batch: &mut BatchResult) {
        self.pipelines[index].count(queue, batch);
        if self.pipelines[index].goal == Goal::Faults {
            self.counters.add(&batch.counters);
        }
    }
}
