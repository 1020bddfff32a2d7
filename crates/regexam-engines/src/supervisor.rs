//! Feeds a child engine, and pins each hang, crash or garbled answer on the one call behind it.

use std::io::{self, Write};
use std::process::Command;
use std::time::{Duration, Instant};

use regexam_record::{Outcome, Query};
use regexam_syntax::Text;

use crate::process::{Process, Received};
use crate::shell::Script;
use crate::watch::{Overrun, Watch};
use crate::{EngineError, Interrupt, Limits, Patience, Reply, Runner, wire};

const START_TIME: Duration = Duration::from_secs(10);
/// How long an engine may be silent before its memory is looked at.
const TICK: Duration = Duration::from_millis(5);
/// How often an engine that keeps answering is checked for a leak.
const LEAK_CHECK: Duration = Duration::from_millis(250);

/// How to start a child engine.
#[derive(Clone, Debug)]
pub(crate) struct Launch {
    pub name: String,
    /// The program and its arguments. `{}` stands for the script, which otherwise comes last.
    pub argv: Vec<String>,
    pub script: Option<Script>,
    pub has_paths: bool,
    /// What to do if it cannot start.
    pub advice: String,
}

pub(crate) struct Supervisor {
    launch: Launch,
    limits: Limits,
    interrupt: Interrupt,
    process: Option<Process>,
    version: String,
    next_id: usize,
    checked_for_leak: Instant,
}

/// The replies to the queries that were answered, and what became of the next one.
struct Attempt {
    replies: Vec<Vec<Reply>>,
    failure: Option<Reply>,
}

fn crash(note: &str) -> Reply {
    Reply::from(Outcome::Crash).with_note(note)
}

fn skipped(query: &Query) -> Vec<Reply> {
    vec![Outcome::Undecided.into(); wire::answer_count(query)]
}

impl Supervisor {
    pub fn start(launch: Launch, limits: Limits, interrupt: Interrupt) -> Result<Self, EngineError> {
        let mut supervisor = Self {
            launch,
            limits,
            interrupt,
            process: None,
            version: String::new(),
            next_id: 0,
            checked_for_leak: Instant::now(),
        };
        let process = supervisor.spawn(&[])?;
        supervisor.process = supervisor.reads_requests().then_some(process);
        Ok(supervisor)
    }

    fn reads_requests(&self) -> bool {
        self.launch.script.as_ref().is_none_or(|script| script.reads_requests)
    }

    fn cannot_start(&self, cause: String) -> EngineError {
        EngineError::CannotStart { name: self.launch.name.clone(), cause, advice: self.launch.advice.clone() }
    }

    /// Starts the engine and waits for its greeting. One that cannot read gets `requests` in its script.
    fn spawn(&mut self, requests: &[u8]) -> Result<Process, EngineError> {
        let write_script = |script: &Script| {
            let mut file = tempfile::Builder::new().prefix("regexam-").suffix(script.suffix).tempfile()?;
            file.write_all(script.text(requests).as_bytes()).map(|()| file.into_temp_path())
        };
        let script = self.launch.script.as_ref().map(write_script).transpose();
        let script = script
            .map_err(|error| self.cannot_start(format!("its driver cannot be written to a temporary file: {error}")))?;
        let (program, arguments) = self.launch.argv.split_first().expect("a command has a program");
        let mut command = Command::new(program);
        match &script {
            Some(path) if arguments.iter().any(|argument| argument == "{}") => command.args(
                arguments.iter().map(|argument| if argument == "{}" { path.as_os_str() } else { argument.as_ref() }),
            ),
            _ => command.args(arguments).args(&script),
        };
        let mut process = Process::spawn(&mut command, self.reads_requests()).map_err(|error| {
            self.cannot_start(match error.kind() {
                io::ErrorKind::NotFound => format!("`{program}` was not found"),
                _ => format!("`{program}`: {error}"),
            })
        })?;
        let cause = match self.greeting(&mut process)? {
            Ok(version) => {
                self.version = version;
                return Ok(process);
            }
            Err(cause) => cause,
        };
        let said: Vec<String> =
            process.last_words().lines().map(|line| format!("\n  | {}", Text::from(line))).collect();
        Err(self.cannot_start(cause + &said.concat()))
    }

    /// The engine's version, or why it gave none.
    fn greeting(&self, process: &mut Process) -> Result<Result<String, String>, EngineError> {
        let deadline = Instant::now() + START_TIME.max(self.limits.time);
        while Instant::now() < deadline {
            self.interrupt.check()?;
            match process.receive(10 * TICK) {
                Received::Line(line) => match wire::read_greeting(line) {
                    Some((protocol, version)) if protocol == wire::VERSION as usize => return Ok(Ok(version)),
                    Some((protocol, _)) => {
                        return Ok(Err(format!("it speaks protocol {protocol}, and regexam speaks {}", wire::VERSION)));
                    }
                    None => {}
                },
                Received::Closed => return Ok(Err(process.obituary())),
                Received::Nothing => {}
            }
            if process.memory() > self.limits.memory {
                return Ok(Err("it passed the memory limit".into()));
            }
        }
        Ok(Err("it did not print `regexam:ready` in time".into()))
    }

    /// Sends all of `queries` at once, and reads until one is not answered.
    fn attempt(&mut self, queries: &[Query], patience: Patience) -> Result<Attempt, EngineError> {
        let first_id = self.next_id;
        self.next_id += queries.len();
        let mut requests = Vec::with_capacity(512 * queries.len());
        queries.iter().zip(first_id..).for_each(|(query, id)| wire::write_request(&mut requests, id, query));
        let mut process = match self.process.take() {
            Some(process) => process,
            None => self.spawn(&requests).or_else(|_| self.spawn(&requests))?,
        };
        process.send(requests);
        let mut replies = Vec::with_capacity(queries.len());
        for (query, id) in queries.iter().zip(first_id..) {
            match self.response(&mut process, id, query, patience)? {
                Ok(answers) => replies.push(answers),
                Err(failure) => return Ok(Attempt { replies, failure: Some(failure) }),
            }
        }
        if self.reads_requests() && !self.is_leaking(&process) {
            self.process = Some(process);
        }
        Ok(Attempt { replies, failure: None })
    }

    /// Memory that piles up over many queries is no one's fault. The engine is just replaced.
    fn is_leaking(&mut self, process: &Process) -> bool {
        if self.checked_for_leak.elapsed() < LEAK_CHECK {
            return false;
        }
        self.checked_for_leak = Instant::now();
        process.memory() > self.limits.memory / 2
    }

    /// The replies to request `id`, or what to answer in their place.
    fn response(
        &self,
        process: &mut Process,
        id: usize,
        query: &Query,
        patience: Patience,
    ) -> Result<Result<Vec<Reply>, Reply>, EngineError> {
        let mut watch = Watch::new(self.limits, patience, query, self.reads_requests());
        loop {
            match process.receive(TICK) {
                Received::Line(line) => match wire::read_response(line) {
                    Some((answered, replies)) if answered == id && replies.len() == wire::answer_count(query) => {
                        return Ok(Ok(replies));
                    }
                    Some((answered, _)) if answered < id => {}
                    Some((answered, _)) if answered > id => return Ok(Err(crash("it skipped its answer"))),
                    _ => return Ok(Err(crash("its answer is garbled or short"))),
                },
                Received::Closed => {
                    let obituary = process.obituary();
                    let last_words = process.last_words();
                    let last_line = last_words.lines().last().map(|line| format!(": {line}"));
                    return Ok(Err(crash(&(obituary + &last_line.unwrap_or_default()))));
                }
                Received::Nothing => {}
            }
            self.interrupt.check()?;
            match watch.overrun(process) {
                Some(Overrun::Time) => return Ok(Err(Outcome::Timeout.into())),
                Some(Overrun::Memory) => {
                    return Ok(Err(Reply { out_of_memory: true, ..crash("it passed the memory limit") }));
                }
                None => {}
            }
        }
    }

    /// The last reply to `query`, run by itself, or the failure.
    fn alone(&mut self, query: &Query, patience: Patience) -> Result<Result<Reply, Reply>, EngineError> {
        let Attempt { mut replies, failure } = self.attempt(std::slice::from_ref(query), patience)?;
        Ok(failure.map_or_else(|| Ok(replies.swap_remove(0).pop().expect("a query has an answer")), Err))
    }

    /// The replies to a query that went unanswered, from running its calls one at a time.
    fn pin(&mut self, query: &Query, patience: Patience) -> Result<Vec<Reply>, EngineError> {
        if query.calls.len() <= 1 {
            return Ok(vec![self.alone(query, patience)?.unwrap_or_else(|failure| failure)]);
        }
        let mut replies = skipped(query);
        for (index, reply) in replies.iter_mut().enumerate() {
            let single = query.case(index).to_query();
            *reply = match self.alone(&single, patience)? {
                Err(_) if patience == Patience::Full => {
                    self.alone(&single, patience)?.unwrap_or_else(|failure| failure)
                }
                Ok(reply) | Err(reply) => reply,
            };
            if patience != Patience::Full && reply.outcome().is_fatal() {
                break;
            }
        }
        // If no call fails alone, perhaps one does after the calls before it.
        if !replies.iter().any(|reply| reply.outcome().is_fatal()) && self.alone(query, patience)?.is_err() {
            for length in 2..=query.calls.len() {
                let start = Query::new(query.pattern.clone(), query.flags.clone(), query.calls[..length].to_vec());
                if let Err(failure) = self.alone(&start, patience)? {
                    replies[length - 1] = failure;
                    break;
                }
            }
        }
        Ok(replies)
    }
}

impl Runner for Supervisor {
    fn version(&self) -> &str {
        &self.version
    }

    fn has_paths(&self) -> bool {
        self.launch.has_paths
    }

    fn run(&mut self, queries: &[Query], patience: Patience) -> Result<Vec<Vec<Reply>>, EngineError> {
        let mut replies = Vec::with_capacity(queries.len());
        let mut window = queries.len();
        while replies.len() < queries.len() {
            let rest = &queries[replies.len()..];
            let attempt = self.attempt(&rest[..window.min(rest.len())], patience)?;
            replies.extend(attempt.replies);
            let Some(failure) = attempt.failure else { continue };
            let suspect = &queries[replies.len()];
            if patience == Patience::Brisk && self.reads_requests() {
                replies.push(skipped(suspect));
                continue;
            }
            let trusted = patience == Patience::UntilFatal && suspect.calls.len() == 1 && self.reads_requests();
            let pinned = if trusted { vec![failure] } else { self.pin(suspect, patience)? };
            let guilty = pinned.iter().any(|reply| reply.outcome().is_fatal());
            replies.push(pinned);
            if !guilty {
                // An engine that buffers its output takes earlier answers down with it.
                window = window.div_ceil(4);
            } else if patience == Patience::UntilFatal {
                replies.extend(queries[replies.len()..].iter().map(skipped));
            }
        }
        Ok(replies)
    }

    fn restart(&mut self) {
        self.process = None;
    }
}
