//! Hands batches and their sorting out to the workers.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use regexam_engines::{EngineError, Interrupt, Patience};

use super::Campaign;
use super::batch::{Checked, Prepared};
use super::lane::{Lane, Triage};
use super::plan::Plan;
use super::steering::Steering;
use crate::coverage::Counters;
use crate::ledger::Ledger;
use crate::{Examiner, Finding, Run, Summary};

pub(super) struct Schedule<'c> {
    campaign: &'c Campaign,
    state: Mutex<State>,
    /// Signalled when there may be a task, and when the last one is done.
    changed: Condvar,
    ended: Condvar,
    interrupt: Interrupt,
    winding_down: AtomicBool,
}

struct State {
    lanes: Vec<Lane>,
    counters: Counters,
    tasks_under_way: usize,
    over: bool,
    error: Option<EngineError>,
}

enum Task {
    Check {
        nth: u64,
        plan: Arc<Plan>,
        steering: Arc<Steering>,
    },
    /// Without a batch, the known faults are to be replayed.
    Sort {
        triage: Triage,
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
        let state = State { lanes, counters: Counters::default(), tasks_under_way: 0, over: false, error: None };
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

    fn is_winding_down(&self) -> bool {
        self.winding_down.load(Ordering::Relaxed)
    }

    /// Whether the workers were done within `time`.
    pub fn wait(&self, time: Duration) -> bool {
        self.ended
            .wait_timeout_while(self.lock(), time, |state| !state.over)
            .unwrap_or_else(PoisonError::into_inner)
            .0
            .over
    }

    /// A worker's whole life.
    pub fn work(&self) {
        let _guard = StopOnPanic(self);
        let mut examiners: Vec<Option<Examiner>> = self.campaign.targets.iter().map(|_| None).collect();
        while let Some((index, task)) = self.next_task() {
            let began = Instant::now();
            let done = self.perform(index, task, &mut examiners[index]);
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
                Task::Sort { triage: lane.triage.take()?, checked: lane.checked.remove(&lane.sorted).map(Box::new) },
            ));
        }
        let open = |lane: &Lane| {
            (!self.is_winding_down() || lane.issued == 0)
                && lane.plan.has_batch(lane.issued)
                && lane.next_steering().is_some()
        };
        let (index, lane) =
            lanes.iter_mut().enumerate().filter(|(_, lane)| open(lane)).min_by_key(|(_, lane)| lane.busy)?;
        let task = Task::Check { nth: lane.issued, plan: lane.plan.clone(), steering: lane.next_steering()? };
        lane.issued += 1;
        Some((index, task))
    }

    fn examiner<'e>(&self, index: usize, slot: &'e mut Option<Examiner>) -> Result<&'e mut Examiner, EngineError> {
        let examiner = match slot.take() {
            Some(examiner) => examiner,
            None => {
                let capabilities = self.lock().lanes[index].capabilities;
                self.campaign.targets[index].start_with(capabilities, &self.interrupt)?
            }
        };
        Ok(slot.insert(examiner))
    }

    fn perform(&self, index: usize, task: Task, slot: &mut Option<Examiner>) -> Result<(), EngineError> {
        match task {
            Task::Check { nth, plan, steering } => {
                let examiner = self.examiner(index, slot)?;
                let checked = Prepared::new(examiner, plan.draw(nth, &steering)).check(examiner, Patience::Hasty)?;
                self.lock().lanes[index].checked.insert(nth, checked);
                Ok(())
            }
            Task::Sort { mut triage, mut checked } => {
                let sorted = self
                    .examiner(index, slot)
                    .and_then(|examiner| self.sort(index, examiner, &mut triage, checked.as_deref_mut()));
                let mut state = self.lock();
                state.absorb(index, &mut triage, checked.as_deref_mut(), self.campaign);
                state.lanes[index].advance(triage);
                sorted
            }
        }
    }

    fn sort(
        &self,
        index: usize,
        examiner: &mut Examiner,
        triage: &mut Triage,
        checked: Option<&mut Checked>,
    ) -> Result<(), EngineError> {
        let Some(checked) = checked else {
            let (ledger, fixed) = Ledger::from_known(examiner, &self.campaign.known)?;
            (triage.ledger, self.lock().lanes[index].fixed) = (Some(ledger), fixed);
            return Ok(());
        };
        let found = |ledger: &Ledger| {
            self.lock().lanes[index].findings.clone_from(&ledger.findings);
            if self.campaign.fail_fast {
                self.interrupt.trigger();
            }
            !self.campaign.fail_fast
        };
        triage.sort(examiner, checked, &|| self.is_winding_down(), &found)
    }

    /// Sets aside the batches that were never sorted, and gives the error that ended the run, if one did.
    pub fn finish(&self) -> Option<EngineError> {
        let mut state = self.lock();
        for index in (0..state.lanes.len()).filter(|_| !self.campaign.fail_fast) {
            let Some(mut triage) = state.lanes[index].triage.take() else { continue };
            while let Some((_, mut checked)) = state.lanes[index].checked.pop_first() {
                state.absorb(index, &mut triage, Some(&mut checked), self.campaign);
            }
        }
        state.error.take()
    }

    /// The run so far, under the heading of `summary`.
    pub fn snapshot(&self, mut summary: Summary) -> Run {
        let state = self.lock();
        let mut run = Run::default();
        for (lane, target) in state.lanes.iter().zip(&self.campaign.targets) {
            let mut share = lane.summary.clone();
            share.covered = lane.plan.covered(lane.sorted);
            run.findings.extend(
                lane.findings.iter().map(|finding| Finding { version: share.version.clone(), ..finding.clone() }),
            );
            run.untriaged.extend(lane.untriaged.iter().cloned());
            summary.fixed.extend(lane.fixed.iter().cloned());
            summary.engines.insert(target.name().into(), share);
        }
        let counters = state.counters.clone();
        drop(state);
        summary.coverage = counters.to_coverage(!self.campaign.config.seeds.is_empty());
        Finding::sort(&mut run.findings);
        Run { summary, ..run }
    }
}

impl State {
    /// Counts a batch, with whatever mismatches are left in it set aside.
    fn absorb(&mut self, index: usize, triage: &mut Triage, checked: Option<&mut Checked>, campaign: &Campaign) {
        let lane = &mut self.lanes[index];
        let mut changed = true;
        if let Some(checked) = checked {
            changed = checked.tally.wrong > 0;
            lane.untriaged.extend(triage.set_aside(checked, campaign.targets[index].name()));
            lane.count(checked);
            self.counters.add(&checked.counters);
        }
        if let Some(ledger) = triage.ledger.as_ref().filter(|_| changed) {
            lane.findings.clone_from(&ledger.findings);
        }
    }
}
