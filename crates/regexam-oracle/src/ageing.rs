//! Runs batches in an engine's usual process, or in one that has been aged.
//!
//! Some faults show only once a process has run many regexes: V8, for one, then stops optimizing them. Running filler
//! regexes brings a new process to that state. It takes a second or so, so the aged process is kept.

use std::time::Duration;

use regexam_engines::{EngineError, Flake, Forecast, Interrupt, Policy, Reply, Runner};
use regexam_record::{Query, filler};

use crate::{Batch, IfOverdue, Overdue, Target};

/// The cost of a filler, in steps of the reference.
const FILLER_WORK: u64 = 3000;
/// A generated case can age an engine as much as this many fillers do.
const FILLERS_FOR_EACH_CASE: u64 = 4;
const CASES_FOR_EACH_PATTERN: u64 = 8;
/// Past either of these, a process gets only about as many fillers as the engine has had patterns.
const AMPLE_AGE: u32 = 1 << 16;
const AMPLE_TIME: Duration = Duration::from_secs(5);

pub(crate) struct Processes {
    target: Target,
    interrupt: Interrupt,
    pub usual: Box<dyn Runner>,
    aged: Aged,
    is_aged_in_use: bool,
    /// The flakes of aged processes.
    flakes: Vec<Flake>,
}

enum Aged {
    None,
    /// So many fillers are to go before the next batch, in the same request, since some shells live for only one.
    Due(u32),
    /// It may be resumed until it has run so many more patterns, and so is twice as old as was asked.
    Running(Box<dyn Runner>, usize),
}

impl Processes {
    pub fn new(target: &Target, usual: Box<dyn Runner>, interrupt: &Interrupt) -> Self {
        let (target, interrupt) = (target.clone(), interrupt.clone());
        Self { target, interrupt, usual, aged: Aged::None, is_aged_in_use: false, flakes: Vec::new() }
    }

    pub fn restart(&mut self, age: u32) {
        self.is_aged_in_use = age > 0;
        if age > 0 { self.aged = Aged::Due(age) } else { self.usual.restart() }
    }

    pub fn resume_aged(&mut self) -> bool {
        self.is_aged_in_use = !matches!(self.aged, Aged::None | Aged::Running(_, 0));
        self.is_aged_in_use
    }

    pub fn age_after(&self, cases: u64) -> u32 {
        let fillers = cases.saturating_mul(FILLERS_FOR_EACH_CASE).min((filler::MOST / 2).into());
        let mut age = (fillers as u32).next_power_of_two();
        let is_ample = |age: u32| age > AMPLE_AGE || self.usual.time_for(FILLER_WORK * u64::from(age)) > AMPLE_TIME;
        while u64::from(age / 2) > cases / CASES_FOR_EACH_PATTERN && is_ample(age) {
            age /= 2;
        }
        age
    }

    pub fn take_flakes(&mut self) -> Vec<Flake> {
        let mut flakes = self.usual.take_flakes();
        flakes.append(&mut self.flakes);
        flakes
    }

    pub fn run(
        &mut self,
        batch: &Batch,
        policy: Policy,
        if_overdue: IfOverdue,
    ) -> Result<Vec<Vec<Reply>>, EngineError> {
        if self.is_aged_in_use {
            match std::mem::replace(&mut self.aged, Aged::None) {
                Aged::Due(age) => {
                    return self.run_aged(self.target.runner(&self.interrupt)?, age, age as usize, &batch.queries);
                }
                Aged::Running(runner, left) => return self.run_aged(runner, 0, left, &batch.queries),
                Aged::None => {}
            }
        }
        let expects_hang = &mut |at| if_overdue(at) == Overdue::GiveUp;
        self.usual.run_foreseen(&batch.queries, Forecast { work: &batch.work, expects_hang }, policy)
    }

    /// The limits are always the full ones, since a false alarm would restart the process.
    fn run_aged(
        &mut self,
        mut runner: Box<dyn Runner>,
        fillers: u32,
        patterns_left: usize,
        queries: &[Query],
    ) -> Result<Vec<Vec<Reply>>, EngineError> {
        let only = runner.restrictions();
        let all: Vec<Query> = (0..fillers).map(|n| only.fit(filler::query(n))).chain(queries.to_vec()).collect();
        let mut replies = runner.run(&all, Policy::FULL)?;
        let flakes = runner.take_flakes();
        let has_survived = flakes.is_empty() && !replies.iter().flatten().any(|reply| reply.outcome().is_fatal());
        if has_survived && !runner.starts_for_each_batch() {
            self.aged = Aged::Running(runner, patterns_left.saturating_sub(queries.len()));
        }
        self.flakes.extend(flakes);
        Ok(replies.split_off(fillers as usize))
    }
}
