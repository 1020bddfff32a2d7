//! Sends a batch to an engine's process, and reads the answers under time and memory limits.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use regexam_record::{Outcome, Query};

use super::host::{Child, Host, Profile, Received};
use super::pace::Pace;
use super::watch::{Overrun, ShortLimits, Watch};
use crate::greeting::Greeting;
use crate::wire::Encoding;
use crate::{EngineError, Flake, Interrupt, Limits, Policy, Reply, Transcript, wire};

/// How long an engine may be silent before its time and memory are looked at.
const TICK: Duration = Duration::from_millis(1);
/// A query in a batch may take this many times its soft limit, since giving up on it costs a restart.
const GRACE: u32 = 5;
/// Replaces `GRACE` where a hang is likely: the query is already suspect, or the caller is looking for a hang.
const SHORT_GRACE: u32 = 2;
/// How often an engine that keeps answering is checked for a leak.
const LEAK_CHECK: Duration = Duration::from_millis(250);

pub(super) struct Feeder<H: Host> {
    host: H,
    pub profile: Profile,
    limits: Limits,
    interrupt: Interrupt,
    pub pace: Pace,
    pub flakes: Vec<NotedFlake>,
    /// The process that waits for the next batch.
    idle: Option<H::Child>,
    /// The end of the last batch, which is all there is to show if the idle process dies.
    last_query: Query,
    /// What the latest process was sent before its present batch.
    transcript: Transcript,
    next_id: usize,
    checked_for_leak: Instant,
    /// The time that has gone into starting processes, and into waiting for answers that did not come.
    pub time_lost: Duration,
}

pub(super) struct NotedFlake {
    pub flake: Flake,
    /// The queries that had been sent after the unanswered one. If the engine buffers its answers, one of them may be
    /// what stopped it.
    pub behind: Vec<Query>,
}

/// A query, and the work that the reference did for it.
#[derive(Clone, Copy)]
pub(super) struct Request<'q> {
    pub query: &'q Query,
    pub work: u64,
}

/// The replies to the queries that were answered, and what became of the next one.
pub(super) struct Attempt<'q, C> {
    pub replies: Vec<Vec<Reply>>,
    /// `None` if all were answered, or the last was abandoned.
    pub failure: Option<Failure<'q, C>>,
}

/// A hang or a death. It must end in [`Feeder::accept`] or [`Feeder::note_flake`].
pub(super) struct Failure<'q, C> {
    pub reply: Reply,
    /// The batch, and the place in it of the request that went unanswered.
    batch: &'q [Request<'q>],
    index: usize,
    /// What the process had answered before that batch.
    earlier: Transcript,
    /// A process that has passed only its short limits, and so may yet answer.
    overdue: Option<(C, Awaited<'q>)>,
}

#[derive(Clone, Copy)]
struct Awaited<'q> {
    id: usize,
    query: &'q Query,
}

/// The lines that ask `requests`, numbered from `first_id`.
fn lines(requests: &[Request], first_id: usize, encoding: Encoding) -> Vec<u8> {
    let mut lines = Vec::with_capacity(512 * requests.len());
    for (id, request) in (first_id..).zip(requests) {
        encoding.write_request(&mut lines, id, request.query);
    }
    lines
}

enum Response {
    Answered(Vec<Reply>),
    Failed(Reply),
    /// It was given up on, as the caller expected it to hang.
    Abandoned,
}

pub(super) fn skipped(query: &Query) -> Vec<Reply> {
    vec![Reply::skipped(); wire::answer_count(query)]
}

impl<H: Host> Drop for Feeder<H> {
    fn drop(&mut self) {
        if let Some(child) = self.idle.take() {
            self.finish(child);
        }
    }
}

impl<H: Host> Feeder<H> {
    pub fn new(host: H, idle: Option<H::Child>, profile: Profile, limits: Limits, interrupt: Interrupt) -> Self {
        let (pace, checked_for_leak) = (Pace::new(profile.start_time, &profile.speed), host.now());
        let (flakes, last_query, transcript) = Default::default();
        Self {
            host,
            profile,
            limits,
            interrupt,
            pace,
            flakes,
            idle,
            last_query,
            transcript,
            next_id: 0,
            checked_for_leak,
            time_lost: Duration::ZERO,
        }
    }

    /// Sends all of `requests` at once, and reads until one is not answered.
    pub fn attempt<'q>(
        &mut self,
        requests: &'q [Request<'q>],
        policy: Policy,
        expects_hang: &mut dyn FnMut(usize) -> bool,
    ) -> Result<Attempt<'q, H::Child>, EngineError> {
        let (first_id, encoding) = (self.next_id, self.profile.greeting.encoding());
        let sent = lines(requests, first_id, encoding);
        self.next_id += requests.len();
        let before_its_start = self.host.now();
        let mut child = self.send(&sent, requests[0].query)?;
        let (began, mut replies) = (self.host.now(), Vec::with_capacity(requests.len()));
        self.time_lost += began - before_its_start;
        let (streams, limits) = (self.profile.streams, self.profile.speed.fit(self.limits));
        for (index, request) in requests.iter().enumerate() {
            let awaited = Awaited { id: first_id + index, query: request.query };
            let mut watch = self.watch(requests, index, limits, policy);
            let response = self.response(&mut child, awaited, &mut watch, &mut || streams && expects_hang(index))?;
            if !matches!(response, Response::Answered(_)) {
                self.time_lost += self.host.now() - watch.asked;
            }
            match response {
                Response::Answered(answers) => replies.push(answers),
                Response::Failed(reply) => {
                    let (earlier, overdue) = (std::mem::take(&mut self.transcript), Some((child, awaited)));
                    let mut failure = Failure { reply, batch: requests, index, earlier, overdue };
                    if !(policy.is_short() && failure.reply.is_runaway()) {
                        self.end_process(&mut failure);
                    }
                    return Ok(Attempt { replies, failure: Some(failure) });
                }
                Response::Abandoned => {
                    replies.push(skipped(request.query));
                    self.host.retire(child);
                    return Ok(Attempt { replies, failure: None });
                }
            }
            if watch.is_past_soft_limit {
                self.pace.false_alarm(policy);
            }
        }
        self.measure(requests, policy, self.host.now() - began);
        if streams && !self.is_leaking(&child) {
            self.idle = Some(child);
            self.transcript.add(&if encoding == Encoding::Utf16 { sent } else { lines(requests, 0, Encoding::Utf16) });
            self.last_query.clone_from(requests[requests.len() - 1].query);
        } else {
            self.finish(child);
        }
        Ok(Attempt { replies, failure: None })
    }

    fn finish(&self, child: H::Child) {
        if !self.profile.lingers.load(Relaxed) && !child.finish() {
            self.profile.lingers.store(true, Relaxed);
        }
    }

    /// Takes `failure` as it stands.
    pub fn accept(&mut self, mut failure: Failure<H::Child>) -> Reply {
        self.end_process(&mut failure);
        failure.reply
    }

    /// Notes a failure that did not come again, unless the full limits show that the engine was only slow.
    pub fn note_flake(&mut self, mut failure: Failure<H::Child>, policy: Policy) -> Result<(), EngineError> {
        if failure.reply.is_runaway() {
            self.pace.false_alarm(policy);
            // The time limit may have covered the whole batch, so passing it does not show that this query hung.
            if !self.profile.streams {
                return Ok(());
            }
        }
        if let Some((child, awaited)) = &mut failure.overdue {
            let mut watch = Watch::new(self.profile.speed.fit(self.limits), None, self.host.now());
            let response = self.response(child, *awaited, &mut watch, &mut || false)?;
            self.end_process(&mut failure);
            let Response::Failed(reply) = response else { return Ok(()) };
            failure.reply = reply;
        }
        let mut requests: Vec<Query> = failure.batch.iter().map(|request| request.query.clone()).collect();
        let behind = requests.split_off(failure.index + 1);
        let flake = Flake { reply: failure.reply, requests, earlier: failure.earlier };
        self.flakes.push(NotedFlake { flake, behind });
        Ok(())
    }

    /// Notes a death that no request is to blame for, beside the `nearest` one.
    fn note_death(&mut self, cause: &str, nearest: Query) {
        let flake = Flake::new(Reply::crash(cause), vec![nearest]);
        self.flakes.push(NotedFlake { flake, behind: Vec::new() });
    }

    /// What the process that gets the next batch has answered.
    pub fn transcript(&self) -> Transcript {
        if self.idle.is_some() { self.transcript.clone() } else { Transcript::default() }
    }

    /// Makes the next batch go to a new process.
    pub fn restart(&mut self) {
        self.check_idle_process();
        if let Some(child) = self.idle.take() {
            self.host.retire(child);
        }
    }

    /// Notes a flake if the process has died since its last answer.
    pub fn check_idle_process(&mut self) {
        if let Some(mut dead) = self.idle.take_if(|child| child.has_ended()) {
            self.note_death(&dead.cause_of_death(), self.last_query.clone());
        }
    }

    /// Sends `lines`, which start with the query `first`, to the idle process or else to a new one.
    fn send(&mut self, lines: &[u8], first: &Query) -> Result<H::Child, EngineError> {
        self.check_idle_process();
        if self.idle.is_none() {
            self.transcript = Transcript::default();
        }
        let mut child = match self.idle.take().map_or_else(|| self.host.start(lines), Ok) {
            Err(EngineError::CannotStart { cause, .. }) => {
                self.note_death(&cause, first.clone());
                self.host.start(lines)?
            }
            child => child?,
        };
        child.send(lines.into());
        Ok(child)
    }

    /// A browser that died or ate memory is killed, not reused.
    fn end_process(&mut self, failure: &mut Failure<H::Child>) {
        if let Some((child, _)) = failure.overdue.take()
            && *failure.reply.outcome() == Outcome::Timeout
        {
            self.host.retire(child);
        }
    }

    /// The watch over the answer to `batch[index]`.
    fn watch(&self, batch: &[Request], index: usize, mut limits: Limits, policy: Policy) -> Watch {
        let Request { query, mut work } = batch[index];
        // A shell with its requests in its script has yet to start, and may print nothing until it ends. So its first
        // answer gets the time of the whole batch.
        let is_starting = !self.profile.streams && index == 0;
        if is_starting {
            let rest = batch[1..].iter().map(|request| request.work).sum();
            limits.time += 2 * self.profile.restart_cost + self.pace.time_for(rest);
            work += rest;
        }
        let soft = self.pace.soft_limit(work, query.calls.is_empty());
        let is_hang_likely = policy.expects_hangs() || batch.len() == 1;
        let time = if is_hang_likely { SHORT_GRACE * soft } else { self.profile.restart_cost.max(GRACE * soft) };
        let short = if policy.is_short() { Some(ShortLimits::new(query, soft, time)) } else { None };
        let mut watch = Watch::new(limits, short, self.host.now());
        watch.is_starting = is_starting;
        watch
    }

    fn response(
        &self,
        child: &mut H::Child,
        Awaited { id, query }: Awaited,
        watch: &mut Watch,
        expects_hang: &mut dyn FnMut() -> bool,
    ) -> Result<Response, EngineError> {
        let failure = loop {
            match child.receive(TICK) {
                Received::Line(line) if !self.profile.streams && Greeting::has(line) => {
                    watch.restart(self.host.now());
                }
                Received::Line(line) => match self.profile.greeting.encoding().read_response(line, &query.calls) {
                    Some((answered, replies)) if answered == id && replies.len() == wire::answer_count(query) => {
                        return Ok(Response::Answered(replies));
                    }
                    Some((answered, _)) if answered < id => {}
                    Some((answered, _)) if answered > id => break Reply::crash("it skipped its answer"),
                    _ => break Reply::crash("its answer is garbled or short"),
                },
                Received::Closed => break Reply::crash(&child.cause_of_death()),
                Received::Nothing => {}
            }
            self.interrupt.check()?;
            match watch.overrun(child, self.host.now()) {
                Some(Overrun::SoftLimit) if expects_hang() => return Ok(Response::Abandoned),
                Some(Overrun::Time) => break Outcome::Timeout.into(),
                Some(Overrun::Memory) => {
                    break Reply { out_of_memory: true, ..Reply::crash("it passed the memory limit") };
                }
                Some(Overrun::SoftLimit) | None => {}
            }
        };
        Ok(Response::Failed(failure))
    }

    /// Learns the engine's speed from a batch that it answered in `time`.
    fn measure(&mut self, batch: &[Request], policy: Policy, time: Duration) {
        // Only ordinary batches set the pace. The others wait for slow cases or look for them, which would skew it.
        if policy == Policy::SHORT {
            self.pace.measure(batch.len(), batch.iter().map(|request| request.work).sum(), time);
        } else if self.profile.streams && !policy.is_short() {
            self.profile.speed.note(batch.iter().map(|request| wire::answer_count(request.query)).sum(), time);
            self.pace.guess_from(&self.profile.speed);
        }
    }

    /// Whether the engine uses over half its memory limit between batches. No one case is to blame for that, so the
    /// engine is just replaced.
    fn is_leaking(&mut self, child: &H::Child) -> bool {
        if self.host.now() - self.checked_for_leak < LEAK_CHECK {
            return false;
        }
        self.checked_for_leak = self.host.now();
        child.memory() > self.limits.memory / 2
    }
}
