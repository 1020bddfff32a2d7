//! The oracle for one engine.

use std::time::Duration;

use regexam_engines::{EngineError, Flake, Policy, Reply, Transcript};

use crate::ageing::Processes;
use crate::decide::Judge;
use crate::{Batch, CaseResult, EngineInfo, IfOverdue, Oracle};

pub(crate) struct EngineOracle {
    pub info: EngineInfo,
    pub judge: Judge,
    pub processes: Processes,
}

/// The replies to the calls that follow a warm-up. If the engine did not survive that, the next call was not run as
/// written: a crash is then that call's too, and a hang, which a costly warm-up may excuse, leaves it without an answer.
fn after_warmup(mut replies: Vec<Reply>, warmup: usize) -> Vec<Reply> {
    let failure = replies.drain(..warmup).find(|reply| reply.outcome().is_fatal());
    if let (Some(failure), Some(next)) = (failure, replies.first_mut()) {
        *next = if failure.is_runaway() { Reply::skipped() } else { failure };
    }
    replies
}

impl Oracle for EngineOracle {
    fn engine(&self) -> &EngineInfo {
        &self.info
    }

    fn check(
        &mut self,
        batch: &Batch,
        policy: Policy,
        if_overdue: IfOverdue,
    ) -> Result<Vec<Vec<CaseResult>>, EngineError> {
        let mut results = Vec::with_capacity(batch.queries.len());
        for (at, replies) in self.processes.run(batch, policy, if_overdue)?.into_iter().enumerate() {
            let (warmup, calls) = batch.calls(at);
            let answered = calls.iter().zip(&batch.expected[at]).zip(after_warmup(replies, warmup.len()));
            let result = |((call, expected), reply)| self.judge.result(&batch.subjects[at], call, expected, reply);
            results.push(answered.map(result).collect());
        }
        Ok(results)
    }

    fn restart(&mut self, age: u32) {
        self.processes.restart(age);
    }

    fn resume_aged(&mut self) -> bool {
        self.processes.resume_aged()
    }

    fn age_after(&self, cases: u64) -> u32 {
        self.processes.age_after(cases)
    }

    fn transcript(&self) -> Transcript {
        self.processes.usual.transcript()
    }

    fn take_flakes(&mut self) -> Vec<Flake> {
        self.processes.take_flakes()
    }

    fn time_for(&self, work: u64) -> Duration {
        self.processes.usual.time_for(work)
    }

    fn time_lost(&self) -> Duration {
        self.processes.usual.time_lost()
    }
}
