//! Performs the schedule's tasks, on engines of its own.

use std::time::{Duration, Instant};

use regexam_engines::{EngineError, Interrupt};
use regexam_oracle::Oracle;

use super::Supply;
use super::batch::BatchResult;
use super::pipeline::{Check, Goal, Pipeline, Turn, TurnKind};
use super::schedule::{Role, Schedule, Task, Work};
use super::triage_queue::Listener;

/// A batch is checked in parts that should take this long at most, so that a slow engine's count keeps moving.
const LONGEST_PART: Duration = Duration::from_secs(2);
/// The last part may end this long after the time limit.
const OVERTIME: Duration = Duration::from_millis(500);

pub(super) struct Worker<'s> {
    schedule: &'s Schedule<'s>,
    /// For each target.
    oracles: Vec<Oracles>,
}

/// A worker's oracles for one target, each started when it is first needed. Triage restarts its engine often. Batches
/// have another, so that it stays warm, and so that the faults of a long-lived process show whatever else is found.
#[derive(Default)]
struct Oracles {
    for_batches: Option<Box<dyn Oracle>>,
    for_triage: Option<Box<dyn Oracle>>,
}

#[derive(Clone, Copy)]
enum Purpose {
    Batches,
    Triage,
}

/// Stops the other workers if this one panics, so that the panic is reported and nothing waits.
impl Drop for Worker<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.schedule.abandon();
        }
    }
}

impl<'s> Worker<'s> {
    /// Performs tasks until there are none left.
    pub fn work(schedule: &'s Schedule<'s>, role: Role) {
        let oracles = schedule.campaign.targets.iter().map(|_| Oracles::default()).collect();
        let mut worker = Self { schedule, oracles };
        while let Some(Task { pipeline, work }) = schedule.next_task(role) {
            let began = Instant::now();
            let done = match work {
                Work::Check(check) => worker.check(pipeline, check),
                Work::Triage(turn) => worker.triage(pipeline, *turn),
            };
            schedule.end_task(pipeline, began.elapsed(), done);
        }
    }

    /// Whatever happens, the pipeline gets the batch.
    fn check(&mut self, index: usize, check: Check) -> Result<(), EngineError> {
        let (schedule, mut batch) = (self.schedule, BatchResult::default());
        let next_part = |checked: u64| {
            let mut state = schedule.lock();
            state.pipelines[index].activity.checked += checked;
            // The other runs report what they covered by whole batches, so they never cut one short.
            match state.time_left.filter(|_| matches!(schedule.campaign.supply, Supply::Random)) {
                Some(Duration::ZERO) if checked > 0 => None,
                Some(left) => Some(LONGEST_PART.min(left + OVERTIME)),
                None => Some(LONGEST_PART),
            }
        };
        let checked = self.on_an_oracle(index, Purpose::Batches, &mut batch, |oracle, batch| {
            batch.check(oracle, check.plan.draw(check.nth, &check.knowledge), &check.knowledge, &next_part)?;
            if !check.is_ahead {
                let began = Instant::now();
                batch.attribute(oracle, &check.knowledge)?;
                batch.time.attributing += began.elapsed().as_secs_f64();
            }
            Ok(())
        });
        schedule.lock().pipelines[index].add_checked(check.nth, batch);
        checked
    }

    /// Whatever happens, the pipeline gets its queue back.
    fn triage(&mut self, index: usize, mut turn: Turn) -> Result<(), EngineError> {
        let schedule = self.schedule;
        let listener = Listener {
            on_fault: &|faults| {
                let pipeline = &mut schedule.lock().pipelines[index];
                pipeline.results.faults = faults;
                let stops = schedule.campaign.fail_fast && pipeline.goal == Goal::Faults;
                if stops {
                    schedule.interrupt();
                }
                !stops
            },
            on_mismatch: &|mismatch| schedule.lock().pipelines[index].activity.reducing = Some(mismatch.first_case()),
        };
        // Where there is nothing to ask, no second engine is started.
        let purpose = if turn.has_questions(&schedule.campaign.known) { Purpose::Triage } else { Purpose::Batches };
        let Turn { kind, queue, batch } = &mut turn;
        let mut triaged = Err(EngineError::Interrupted);
        if !schedule.reducing.is_triggered() {
            triaged = self.on_an_oracle(index, purpose, batch, |oracle, batch| match kind {
                TurnKind::Open => queue.open(oracle, schedule.campaign, batch, &listener),
                TurnKind::Batch(knowledge) => {
                    batch.attribute(oracle, knowledge)?;
                    queue.investigate(oracle, batch, &listener)
                }
                TurnKind::Postponed => queue.resume(oracle, batch, &listener),
            });
        }
        if matches!(triaged, Err(EngineError::Interrupted)) && !schedule.checking.is_triggered() {
            triaged = self.on_an_oracle(index, Purpose::Batches, batch, |oracle, batch| queue.attribute(oracle, batch));
        }
        schedule.lock().end_turn(index, turn);
        triaged
    }

    /// Does `work` on this worker's oracle for a pipeline, and adds to `batch` the deaths that did not come again.
    fn on_an_oracle(
        &mut self,
        pipeline: usize,
        purpose: Purpose,
        batch: &mut BatchResult,
        work: impl FnOnce(&mut dyn Oracle, &mut BatchResult) -> Result<(), EngineError>,
    ) -> Result<(), EngineError> {
        let schedule = self.schedule;
        let Pipeline { target, goal, .. } = schedule.lock().pipelines[pipeline];
        let (oracle, interrupt): (_, &Interrupt) = match purpose {
            Purpose::Batches => (&mut self.oracles[target].for_batches, &schedule.checking),
            Purpose::Triage => (&mut self.oracles[target].for_triage, &schedule.reducing),
        };
        let oracle = match oracle {
            Some(oracle) => oracle,
            unstarted => unstarted.insert(schedule.campaign.targets[target].start(interrupt)?),
        };
        if goal == Goal::Fixes {
            oracle.swap_builds();
        }
        let done = work(&mut **oracle, batch);
        batch.flakes.extend(oracle.take_flakes());
        if goal == Goal::Fixes {
            oracle.swap_builds();
            let flakes = oracle.take_flakes();
            schedule.lock().pipelines[pipeline - 1].flakes.extend(flakes);
        }
        done
    }
}
