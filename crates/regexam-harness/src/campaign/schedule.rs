//! Hands batches and their sorting out to the workers.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use regexam_engines::{EngineError, Interrupt};
use regexam_triage::Triage;

use super::Campaign;
use super::batch::{Checked, Knowledge, check};
use super::lane::Lane;
use super::plan::Plan;
use super::sorter::Sorter;
use crate::coverage::Counters;
use crate::{Examination, Finding, Run, Summary};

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
    lanes: Vec<Lane>,
    counters: Counters,
    tasks_under_way: usize,
    /// The time until the run stops generating, if it has a time limit.
    time_left: Option<Duration>,
    over: bool,
    error: Option<EngineError>,
}

enum Task {
    Check {
        nth: u64,
        plan: Arc<Plan>,
        knowledge: Arc<Knowledge>,
    },
    /// Without a batch, the known faults are to be replayed.
    Sort {
        sorter: Box<Sorter>,
        checked: Option<Box<Checked>>,
    },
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
    pub fn new(campaign: &'c Campaign, lanes: Vec<Lane>, interrupt: Interrupt) -> Self {
        let state = State {
            lanes,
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

    /// No more batches are handed out. Those under way are finished and sorted.
    pub fn wind_down(&self) {
        self.winding_down.store(true, Ordering::Relaxed);
    }

    pub fn set_time_left(&self, time: Option<Duration>) {
        self.lock().time_left = time;
    }

    fn is_winding_down(&self) -> bool {
        self.winding_down.load(Ordering::Relaxed)
    }

    /// Whether every lane has replayed its known faults.
    pub fn has_replayed(&self) -> bool {
        self.lock().lanes.iter().all(Lane::has_replayed)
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
        let mut examinations: Vec<Option<Examination>> = self.campaign.targets.iter().map(|_| None).collect();
        while let Some((index, task)) = self.next_task() {
            let began = Instant::now();
            let done = self.perform(index, task, &mut examinations[index]);
            let mut state = self.lock();
            state.lanes[index].busy += began.elapsed();
            state.tasks_under_way -= 1;
            if let Err(error) = done {
                self.interrupt.trigger();
                state.error =
                    state.error.take().or(Some(error).filter(|error| !matches!(error, EngineError::Interrupted)));
            }
            self.changed.notify_all();
        }
    }

    fn next_task(&self) -> Option<(usize, Task)> {
        let mut state = self.lock();
        while !state.over {
            if let Some(task) = self.pick(&mut state.lanes) {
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

    /// Sorting comes first, since batches wait for it. Then the lane that has had the least time.
    fn pick(&self, lanes: &mut [Lane]) -> Option<(usize, Task)> {
        if self.interrupt.is_triggered() {
            return None;
        }
        if let Some((index, lane)) = lanes.iter_mut().enumerate().find(|(_, lane)| lane.has_sorting_to_do()) {
            return Some((
                index,
                Task::Sort {
                    sorter: Box::new(lane.sorter.take()?),
                    checked: lane.checked.remove(&lane.sorted).map(Box::new),
                },
            ));
        }
        let open = |lane: &Lane| {
            (!self.is_winding_down() || lane.issued == 0)
                && lane.plan.has_batch(lane.issued)
                && lane.next_knowledge().is_some()
        };
        let (index, lane) =
            lanes.iter_mut().enumerate().filter(|(_, lane)| open(lane)).min_by_key(|(_, lane)| lane.busy)?;
        let task = Task::Check { nth: lane.issued, plan: lane.plan.clone(), knowledge: lane.next_knowledge()? };
        lane.issued += 1;
        Some((index, task))
    }

    fn examination<'e>(
        &self,
        index: usize,
        slot: &'e mut Option<Examination>,
    ) -> Result<&'e mut Examination, EngineError> {
        let examination = match slot.take() {
            Some(examination) => examination,
            None => {
                let (Campaign { targets, against, .. }, probed) = (self.campaign, self.lock().lanes[index].probed);
                Examination::start_again(&targets[index], against.as_ref(), probed, &self.interrupt)?
            }
        };
        Ok(slot.insert(examination))
    }

    fn perform(&self, index: usize, task: Task, slot: &mut Option<Examination>) -> Result<(), EngineError> {
        match task {
            Task::Check { nth, plan, knowledge } => {
                // An exhaustive run reports what it covered by whole batches, so it never cuts one short.
                let time = self.lock().time_left.filter(|_| self.campaign.exhaustive.is_none());
                let time = time.map_or(Duration::MAX, |time| time.saturating_add(OVERTIME));
                let (checked, ended) =
                    check(self.examination(index, slot)?, nth, plan.draw(nth, &knowledge), &knowledge, time)?;
                self.lock().lanes[index].checked.insert(nth, checked);
                ended
            }
            Task::Sort { mut sorter, checked } => {
                let (is_first, mut checked) = (checked.is_none(), checked.unwrap_or_default());
                let found = |triage: &Triage| {
                    self.lock().lanes[index].faults = triage.faults();
                    if self.campaign.fail_fast {
                        self.interrupt.trigger();
                    }
                    !self.campaign.fail_fast
                };
                let sorted = self.examination(index, slot).and_then(|examination| {
                    if is_first {
                        sorter.replay(examination, &self.campaign.known, &mut checked)?;
                    }
                    sorter.sort(examination, &mut checked, &found)
                });
                let mut state = self.lock();
                state.count(index, &mut sorter, &mut checked, self.campaign);
                state.lanes[index].advance(*sorter);
                sorted
            }
        }
    }

    /// Counts the batches that were never sorted, and gives the error that ended the run, if one did.
    pub fn finish(&self) -> Option<EngineError> {
        let mut state = self.lock();
        for index in 0..state.lanes.len() {
            let Some(mut sorter) = state.lanes[index].sorter.take() else { continue };
            while let Some((_, mut checked)) = state.lanes[index].checked.pop_first() {
                state.count(index, &mut sorter, &mut checked, self.campaign);
            }
        }
        state.error.take()
    }

    /// The run so far: `summary`, filled in with each lane's results.
    pub fn snapshot(&self, summary: Summary) -> Run {
        let mut run = Run { summary, ..Run::default() };
        let state = self.lock();
        state
            .lanes
            .iter()
            .zip(&self.campaign.targets)
            .for_each(|(lane, target)| lane.report(target, self.campaign, &mut run));
        let counters = state.counters.clone();
        drop(state);
        run.summary.coverage = counters.to_coverage(!self.campaign.config.seeds.is_empty());
        Finding::sort(&mut run.findings);
        run
    }
}

impl State {
    fn count(&mut self, index: usize, sorter: &mut Sorter, checked: &mut Checked, campaign: &Campaign) {
        self.lanes[index].count(sorter, checked, campaign.targets[index].name());
        self.counters.add(&checked.counters);
    }
}
