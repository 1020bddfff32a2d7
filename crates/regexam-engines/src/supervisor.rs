//! Feeds a child engine, and pins each hang, crash or garbled answer on the one call behind it.

use std::time::{Duration, Instant};

use regexam_record::{Call, Extensions, Outcome, Query};

use crate::launch::{Launch, Ready};
use crate::pace::Pace;
use crate::process::{Process, Received};
use crate::watch::{Haste, Overrun, Watch};
use crate::{EngineError, Flake, Forecast, Interrupt, Limits, Policy, Reply, Runner, wire};

/// How long an engine may be silent before its time and memory are looked at.
const TICK: Duration = Duration::from_millis(1);
/// A query in a batch may take this many times its allowance, since giving up on it costs a restart.
const GRACE: u32 = 5;
/// Replaces `GRACE` where a hang is likely: the query is already suspect, or the caller is looking for a hang.
const SHORT_GRACE: u32 = 2;
/// How often an engine that keeps answering is checked for a leak.
const LEAK_CHECK: Duration = Duration::from_millis(250);

pub(crate) struct Supervisor {
    launch: Launch,
    limits: Limits,
    interrupt: Interrupt,
    process: Option<Process>,
    /// Once an engine has had to be replaced, its next replacement is started ahead of need. Browsers are reused.
    spares: Vec<Process>,
    /// What giving up on a query costs. A shell must start again, and optimize the driver again.
    restart_cost: Duration,
    version: String,
    extensions: Extensions,
    next_id: usize,
    checked_for_leak: Instant,
    pace: Pace,
    incidents: Vec<Flake>,
}

/// A query, and the work that the reference did for it.
#[derive(Clone, Copy)]
struct Request<'q> {
    query: &'q Query,
    work: u64,
}

/// The replies to the queries that were answered, and what became of the next one.
struct Attempt {
    replies: Vec<Vec<Reply>>,
    /// `None` if all were answered, or the last was abandoned.
    failure: Option<Failure>,
}

struct Failure {
    reply: Reply,
    /// The engine, which may yet answer the request with this id.
    process: Process,
    id: usize,
}

/// How an engine responded to a request.
enum Response {
    Answered(Vec<Reply>),
    Failed(Reply),
    /// It was given up on, as the caller expected it to hang.
    Abandoned,
}

fn crash(note: &str) -> Reply {
    Reply::from(Outcome::Crash).with_note(note)
}

fn skipped(query: &Query) -> Vec<Reply> {
    vec![Outcome::Undecided.into(); wire::answer_count(query)]
}

/// The exit status, and the most useful part of the last output: a panic's place and message, or else the last line.
fn cause_of_death(process: &mut Process) -> String {
    let obituary = process.obituary();
    let words = process.last_words();
    let said = match words.rfind("panicked at ") {
        Some(at) => Some(words[at..].lines().take(2).collect::<Vec<_>>().join(" ")),
        None => words.lines().last().map(String::from),
    };
    said.map_or(obituary.clone(), |said| format!("{obituary}: {said}"))
}

impl Supervisor {
    pub fn start(mut launch: Launch, limits: Limits, interrupt: Interrupt) -> Result<Self, EngineError> {
        let Ready { process, version, extensions, start_time } = launch.start(limits, &interrupt)?;
        let mut pace = Pace::after_start(start_time);
        pace.guess_from(&launch.measured.speed);
        Ok(Self {
            process: launch.reads_requests().then_some(process),
            restart_cost: if launch.script.is_some() { 2 * start_time } else { Duration::ZERO },
            launch,
            limits,
            interrupt,
            spares: Vec::new(),
            version,
            extensions,
            next_id: 0,
            checked_for_leak: Instant::now(),
            pace,
            incidents: Vec::new(),
        })
    }

    fn fitted_limits(&self) -> Limits {
        self.launch.measured.speed.fit(self.limits)
    }

    fn replacement(&mut self, requests: &[u8]) -> Result<Process, EngineError> {
        let starting = self.spares.pop().map_or_else(|| self.launch.spawn(requests), Ok)?;
        // A shell that holds back all its output greets only when it is done.
        if !self.launch.reads_requests() {
            return Ok(starting);
        }
        let ready = self.launch.greet(starting, self.limits, &self.interrupt)?;
        if !ready.process.is_browser() {
            self.spares.extend(self.launch.spawn(&[]));
        }
        Ok(ready.process)
    }

    fn retire(&mut self, process: Process) {
        self.spares.extend(process.renewed());
    }

    /// Retires the engine that failed, and gives its reply. A browser that died or ate memory is not reused.
    fn close(&mut self, Failure { reply, process, .. }: Failure) -> Reply {
        if *reply.outcome() == Outcome::Timeout {
            self.retire(process);
        }
        reply
    }

    /// Sends all of `requests` at once, and reads until one is not answered.
    fn attempt(
        &mut self,
        requests: &[Request],
        policy: Policy,
        expects_hang: &mut dyn FnMut(usize) -> bool,
    ) -> Result<Attempt, EngineError> {
        let first_id = self.next_id;
        self.next_id += requests.len();
        let mut lines = Vec::with_capacity(512 * requests.len());
        requests.iter().zip(first_id..).for_each(|(request, id)| wire::write_request(&mut lines, id, request.query));
        let mut process = match self.process.take() {
            Some(process) => process,
            None => self.replacement(&lines).or_else(|_| self.replacement(&lines))?,
        };
        process.send(lines);
        let (began, mut replies) = (Instant::now(), Vec::with_capacity(requests.len()));
        let all_work = requests.iter().map(|request| request.work).sum();
        let (streams, limits) = (self.launch.reads_requests(), self.fitted_limits());
        for (index, &Request { query, work }) in requests.iter().enumerate() {
            // A shell with its requests in its script may print nothing until it ends, so the first answer gets the
            // time of the whole batch.
            let is_for_all = !streams && index == 0;
            let (start, more_work) = if is_for_all { (self.restart_cost, all_work - work) } else { Default::default() };
            let allowance = self.pace.allowance(work + more_work, query.calls.is_empty());
            let limits = Limits { time: limits.time + 2 * start + self.pace.time_for(more_work), ..limits };
            let is_hang_likely = policy != Policy::SHORT || requests.len() == 1;
            let worth_waiting = self.restart_cost.div_duration_f64(allowance) as u32;
            let grace = if is_hang_likely { SHORT_GRACE } else { GRACE.max(worth_waiting) };
            let haste = Haste { allowance, grace, growth: Haste::growth(query) };
            let watch = Watch::new(limits, policy.is_short().then_some(haste));
            let mut watch = if is_for_all { watch.until_started() } else { watch };
            let id = first_id + index;
            match self.response(&mut process, id, query, &mut watch, &mut || streams && expects_hang(index))? {
                Response::Answered(answers) => replies.push(answers),
                Response::Failed(reply) => {
                    return Ok(Attempt { replies, failure: Some(Failure { reply, process, id }) });
                }
                Response::Abandoned => {
                    replies.push(skipped(query));
                    self.retire(process);
                    return Ok(Attempt { replies, failure: None });
                }
            }
            if watch.is_past_allowance {
                self.pace.false_alarm(policy);
            }
        }
        // Only ordinary batches set the pace. The other modes wait for slow cases or look for them, which would skew
        // the average.
        if policy == Policy::SHORT {
            self.pace.measure(requests.len(), all_work, began.elapsed());
        } else if streams && !policy.is_short() {
            let calls = requests.iter().map(|request| wire::answer_count(request.query)).sum();
            self.launch.measured.speed.note(calls, began.elapsed());
            self.pace.guess_from(&self.launch.measured.speed);
        }
        if streams && !self.is_leaking(&process) {
            self.process = Some(process);
        }
        Ok(Attempt { replies, failure: None })
    }

    /// Whether the engine uses over half its memory limit between batches. No one case is to blame for that, so the
    /// engine is just replaced.
    fn is_leaking(&mut self, process: &Process) -> bool {
        if self.checked_for_leak.elapsed() < LEAK_CHECK {
            return false;
        }
        self.checked_for_leak = Instant::now();
        process.memory() > self.limits.memory / 2
    }

    /// Waits for the response to request `id`.
    fn response(
        &self,
        process: &mut Process,
        id: usize,
        query: &Query,
        watch: &mut Watch,
        expects_hang: &mut dyn FnMut() -> bool,
    ) -> Result<Response, EngineError> {
        let failure = loop {
            match process.receive(TICK) {
                Received::Line(line) if !self.launch.reads_requests() && wire::is_of_a_greeting(line) => {
                    watch.note_started()
                }
                Received::Line(line) => match wire::read_response(line) {
                    Some((answered, replies)) if answered == id && replies.len() == wire::answer_count(query) => {
                        return Ok(Response::Answered(replies));
                    }
                    Some((answered, _)) if answered < id => {}
                    Some((answered, _)) if answered > id => break crash("it skipped its answer"),
                    _ => break crash("its answer is garbled or short"),
                },
                Received::Closed => break crash(&cause_of_death(process)),
                Received::Nothing => {}
            }
            self.interrupt.check()?;
            match watch.overrun(process) {
                Some(Overrun::Allowance) if expects_hang() => return Ok(Response::Abandoned),
                Some(Overrun::Time) => break Outcome::Timeout.into(),
                Some(Overrun::Memory) => break Reply { out_of_memory: true, ..crash("it passed the memory limit") },
                Some(Overrun::Allowance) | None => {}
            }
        };
        Ok(Response::Failed(failure))
    }

    /// The last reply to `request`, run by itself, or the failure.
    fn alone(&mut self, request: Request, policy: Policy) -> Result<Result<Reply, Reply>, EngineError> {
        let Attempt { mut replies, failure } = self.attempt(&[request], policy, &mut |_| false)?;
        Ok(failure
            .map_or_else(|| Ok(replies.swap_remove(0).pop().expect("a query has an answer")), |it| Err(self.close(it))))
    }

    /// The replies to a query that went unanswered, from running its calls one at a time.
    fn pin(&mut self, request: Request, policy: Policy) -> Result<Vec<Reply>, EngineError> {
        let query = request.query;
        if query.calls.len() <= 1 {
            return Ok(vec![self.alone(request, policy)?.unwrap_or_else(|failure| failure)]);
        }
        let mut replies = skipped(query);
        for (index, reply) in replies.iter_mut().enumerate() {
            let single = Request { query: &query.case(index).to_query(), ..request };
            *reply = match self.alone(single, policy)? {
                Err(_) if policy == Policy::FULL => self.alone(single, policy)?.unwrap_or_else(|failure| failure),
                Ok(reply) | Err(reply) => reply,
            };
            if policy.is_short() && reply.outcome().is_fatal() {
                break;
            }
        }
        // If no call fails alone, perhaps one does after the calls before it.
        if !replies.iter().any(|reply| reply.outcome().is_fatal()) && self.alone(request, policy)?.is_err() {
            for length in 2..=query.calls.len() {
                let start = Query::new(query.pattern.clone(), query.flags.clone(), query.calls[..length].to_vec());
                if let Err(failure) = self.alone(Request { query: &start, ..request }, policy)? {
                    replies[length - 1] = failure;
                    break;
                }
            }
        }
        Ok(replies)
    }

    /// Classifies a failure that did not reproduce: how the engine died or hung, or `None` if it was only slow.
    fn settle(&mut self, failure: &mut Failure, query: &Query, policy: Policy) -> Result<Option<Reply>, EngineError> {
        if !failure.reply.is_runaway() {
            return Ok(Some(failure.reply.clone()));
        }
        self.pace.false_alarm(policy);
        Ok(match policy {
            // The time limit may have covered the whole batch, so passing it does not show that this query hung.
            _ if !self.launch.reads_requests() => None,
            _ if !policy.is_short() => Some(failure.reply.clone()),
            _ => match self.response(
                &mut failure.process,
                failure.id,
                query,
                &mut Watch::new(self.fitted_limits(), None),
                &mut || false,
            )? {
                Response::Failed(reply) => Some(reply),
                _ => None,
            },
        })
    }
}

impl Runner for Supervisor {
    fn version(&self) -> &str {
        &self.version
    }

    fn has_paths(&self) -> bool {
        self.launch.has_paths
    }

    fn extensions(&self) -> Extensions {
        self.extensions
    }

    fn starts_for_each_batch(&self) -> bool {
        !self.launch.reads_requests()
    }

    fn time_for(&self, work: u64) -> Duration {
        self.pace.time_for(work)
    }

    fn run(&mut self, queries: &[Query], policy: Policy) -> Result<Vec<Vec<Reply>>, EngineError> {
        let of_call = |call: &Call| call.input_length() + call.run_count() as usize - 1;
        let length = |query: &Query| query.pattern.len() + query.calls.iter().map(of_call).sum::<usize>();
        let work: Vec<u64> = queries.iter().map(|query| 300 * (1 + length(query) as u64)).collect();
        self.run_foreseen(queries, Forecast { work: &work, expects_hang: &mut |_| false }, policy)
    }

    fn run_foreseen(
        &mut self,
        queries: &[Query],
        Forecast { work, expects_hang }: Forecast,
        policy: Policy,
    ) -> Result<Vec<Vec<Reply>>, EngineError> {
        let requests: Vec<Request> = queries.iter().zip(work).map(|(query, &work)| Request { query, work }).collect();
        let (mut replies, mut incidents) = (Vec::with_capacity(queries.len()), Vec::new());
        let mut window = queries.len();
        while replies.len() < queries.len() {
            let first = replies.len();
            let attempt = self.attempt(&requests[first..queries.len().min(first + window)], policy, &mut |index| {
                expects_hang(first + index)
            })?;
            replies.extend(attempt.replies);
            let Some(mut failure) = attempt.failure else { continue };
            let suspect = replies.len();
            if policy == Policy::FULL.until_failure() && self.launch.reads_requests() && failure.reply.is_runaway() {
                replies.push(vec![self.close(failure); wire::answer_count(&queries[suspect])]);
                replies.extend(queries[replies.len()..].iter().map(skipped));
                break;
            }
            if !policy.retries
                && self.launch.reads_requests()
                && queries[suspect].calls.len() == 1
                && failure.reply.is_runaway()
            {
                replies.push(vec![self.close(failure)]);
                continue;
            }
            let pinned = self.pin(requests[suspect], policy)?;
            let guilty = pinned.iter().find(|reply| reply.outcome().is_fatal()).cloned();
            replies.push(pinned);
            // An engine that buffers its output loses earlier answers when it dies, so an innocent query may have gone
            // unanswered. Once the real culprit is found, drop the incidents with the same failure.
            if let Some(guilty) = guilty {
                incidents.retain(|incident: &Flake| incident.reply != guilty);
                if policy == Policy::SHORT.until_failure() {
                    replies.extend(queries[replies.len()..].iter().map(skipped));
                }
            } else {
                window = window.div_ceil(4);
                let reply = self.settle(&mut failure, &queries[suspect], policy)?;
                incidents.extend(reply.map(|reply| Flake { reply, requests: queries[first..=suspect].to_vec() }));
            }
            self.close(failure);
        }
        self.incidents.append(&mut incidents);
        Ok(replies)
    }

    fn restart(&mut self) {
        if let Some(process) = self.process.take() {
            self.retire(process);
        }
    }

    fn take_flakes(&mut self) -> Vec<Flake> {
        std::mem::take(&mut self.incidents)
    }
}
