//! Starts a child engine, waits for its greeting, and tests our driver in it.

use std::io::{self, Write};
use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use regexam_record::{Outcome, Query, Value};
use regexam_syntax::Text;
use tempfile::TempPath;

use crate::browser::Page;
use crate::greeting::Greeting;
use crate::process::{Channel, Process};
use crate::script::{Input, Script};
use crate::supervisor::{Child, Host, Profile, Received, Speed, Supervisor};
use crate::{EngineError, Interrupt, Limits, Runner, wire};

/// How long an engine may take to start. If it is still using the CPU by then, as a browser can be, it gets up to
/// `BUSY_START_TIME`.
const START_TIME: Duration = Duration::from_secs(10);
const BUSY_START_TIME: Duration = Duration::from_secs(60);
const POLL: Duration = Duration::from_millis(50);
/// The length of the text that the driver's self-test echoes. It is long enough to overflow a small line buffer, or a
/// low limit on the number of arguments.
const ECHOED: usize = 1100;
/// Echoing that text takes about as long as this many calls. That gives a first estimate of the engine's speed.
const CALLS_IN_AN_ECHO: usize = 40;
/// The length of the line that tests whether a shell can read requests.
const LONG_LINE: usize = 100_000;

/// How to start a child engine. Its clones share what is measured, so the self-test runs only once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Launch {
    pub name: String,
    /// The program and its arguments. `{}` stands for the script, which otherwise comes last.
    pub argv: Vec<String>,
    /// Environment variables, each with its value.
    pub variables: Vec<(&'static str, &'static str)>,
    /// A variable that is set to the engine's name, to tell a program that it is the worker.
    pub marker: Option<&'static str>,
    pub script: Option<Script>,
    pub input: Input,
    /// Advice for the user if the engine cannot start.
    pub advice: String,
    /// The input with which the driver has passed its self-test.
    pub tested_input: Arc<OnceLock<Input>>,
    pub speed: Arc<Speed>,
    pub lingers: Arc<AtomicBool>,
}

impl Launch {
    pub fn start(
        self,
        has_paths: bool,
        limits: Limits,
        interrupt: &Interrupt,
    ) -> Result<impl Runner + use<>, EngineError> {
        let mut pool = Pool { launch: self, limits, interrupt: interrupt.clone(), spares: Vec::new() };
        let (process, greeting) = pool.start_first()?;
        let Launch { input, script, speed, lingers, .. } = &pool.launch;
        // A shell must start again, and optimize the driver again.
        let restart_cost = if script.is_some() { 2 * greeting.start_time } else { Duration::ZERO };
        let profile = Profile {
            has_paths,
            streams: input.is_read(),
            restart_cost,
            speed: speed.clone(),
            lingers: lingers.clone(),
            ..greeting
        };
        let first = if profile.streams { Some(process) } else { None };
        Ok(Supervisor::new(pool, first, profile, limits, interrupt.clone()))
    }

    fn cannot_start(&self, cause: String) -> EngineError {
        EngineError::CannotStart { name: self.name.clone(), cause, advice: self.advice.clone() }
    }

    /// Starts the engine. One that cannot read gets `requests` in its script.
    fn spawn(&self, requests: &[u8]) -> Result<Process, EngineError> {
        let (program, arguments) = self.argv.split_first().expect("a command has a program");
        let mut command = Command::new(program);
        // Bun would upload a report of each crash. An adapter may run on it too, so every engine gets this.
        command.env("BUN_ENABLE_CRASH_REPORTING", "0").envs(self.variables.iter().copied());
        command.envs(self.marker.map(|marker| (marker, &self.name)));
        let (script, channel) = self
            .hand_over_driver(&mut command, arguments, requests)
            .map_err(|error| self.cannot_start(format!("its driver cannot be set up in a temporary file: {error}")))?;
        Process::spawn(&mut command, channel, script).map_err(|error| {
            self.cannot_start(match error.kind() {
                io::ErrorKind::NotFound => format!("`{program}` was not found"),
                _ => format!("`{program}`: {error}"),
            })
        })
    }

    /// Gives `command` its arguments, with the driver among them if there is one.
    fn hand_over_driver(
        &self,
        command: &mut Command,
        arguments: &[String],
        requests: &[u8],
    ) -> io::Result<(Option<TempPath>, Channel)> {
        let Some(script) = &self.script else {
            command.args(arguments);
            return Ok((None, Channel::Pipes));
        };
        if let Input::Socket(browser) = self.input {
            let page = Page::new(command.get_program())?;
            page.open_with(browser, &script.text(None, &page.address()?), command.args(arguments))?;
            return Ok((None, Channel::Page(page)));
        }
        let (requests, channel) =
            if self.input.is_read() { (None, Channel::Pipes) } else { (Some(requests), Channel::OutputOnly) };
        let mut file = tempfile::Builder::new().prefix("regexam-").suffix(script.suffix).tempfile()?;
        file.write_all(script.text(requests, "").as_bytes())?;
        let path = file.into_temp_path();
        command.args(arguments.iter().map(|word| if word == "{}" { path.as_os_str() } else { word.as_ref() }));
        if arguments.iter().all(|word| word != "{}") {
            command.arg(&path);
        }
        Ok((Some(path), channel))
    }
}

/// The real processes of one runner.
struct Pool {
    launch: Launch,
    limits: Limits,
    interrupt: Interrupt,
    /// Once an engine has had to be replaced, its next replacement is started ahead of need. Browsers are reused.
    spares: Vec<Process>,
}

impl Host for Pool {
    type Child = Process;

    fn now(&self) -> Instant {
        Instant::now()
    }

    fn start(&mut self, requests: &[u8]) -> Result<Process, EngineError> {
        // A shell that holds back all its output greets only when it is done.
        if !self.launch.input.is_read() {
            return self.launch.spawn(requests);
        }
        let is_reused = self.spares.last().is_some_and(Process::is_browser);
        let mut process = self.spares.pop().map_or_else(|| self.launch.spawn(&[]), Ok)?;
        match self.greet(&mut process, None) {
            // The browser has not died. It is still held up by the hang that it was retired for.
            Err(EngineError::CannotStart { .. }) if is_reused && !process.has_ended() => return self.start(requests),
            greeting => greeting?,
        };
        if !process.is_browser() {
            self.spares.extend(self.launch.spawn(&[]));
        }
        Ok(process)
    }

    /// A browser replaces its worker, which is quicker than a restart. Any other engine is killed.
    fn retire(&mut self, mut process: Process) {
        if process.is_browser() {
            process.send(b"renew\n".to_vec());
            self.spares.push(process);
        }
    }
}

impl Pool {
    /// Starts the engine. If its driver is untested, this tests it, and settles whether an unknown shell can stream.
    fn start_first(&mut self) -> Result<(Process, Profile), EngineError> {
        let tested = self.launch.tested_input.get().copied();
        if tested.is_some() || !self.launch.script.as_ref().is_some_and(|script| script.echoes) {
            self.launch.input = tested.unwrap_or(self.launch.input);
            let mut process = self.launch.spawn(&[])?;
            let greeting = self.greet(&mut process, None)?;
            return Ok((process, greeting));
        }
        let began = Instant::now();
        let mut started = self.test_driver(None)?;
        if self.launch.input == Input::Unknown {
            self.launch.input = Input::Stream;
            // A shell that reads but does not flush would never answer, so allow only a few times the first test's
            // time.
            match self.test_driver(Some(Duration::from_secs(1) + 4 * began.elapsed())) {
                Err(EngineError::CannotStart { .. }) => self.launch.input = Input::Script,
                streaming => started = streaming?,
            }
        }
        _ = self.launch.tested_input.set(self.launch.input);
        Ok(started)
    }

    /// Starts the engine, and has the driver send a long text back. No regex is involved, so a shell that cuts lines or
    /// mangles text is refused here, and is not blamed for wrong answers later.
    fn test_driver(&self, time: Option<Duration>) -> Result<(Process, Profile), EngineError> {
        let text: Text = [0x61, 0x22, 0x5C, 0x0A, 0xE9, 0x2028, 0x4E2D].into_iter().cycle().take(ECHOED).collect();
        // Zeros before the id make the line long, at little cost to a shell that reads it.
        let mut request = vec![b'0'; if self.launch.input.is_read() { LONG_LINE } else { 0 }];
        wire::write_request(&mut request, 0, &Query::new(text.clone(), Text::new(), Vec::new()));
        let mut process = self.launch.spawn(&request)?;
        let greeting = self.greet(&mut process, time)?;
        let asked = Instant::now();
        process.send(request);
        let task = format!("send back a text of {ECHOED} characters");
        let response = self.wait_for(&mut process, &task, time, |line| Some(wire::read_response(line)))?;
        if response.is_none_or(|(_, replies)| replies != [Outcome::Value(Value::Text(text)).into()]) {
            return Err(self.refusal(&process, format!("regexam's driver cannot {task} in this shell")));
        }
        self.launch.speed.note(CALLS_IN_AN_ECHO, asked.elapsed());
        Ok((process, greeting))
    }

    /// Waits for the greeting, and gives the part of the profile that it shows.
    fn greet(&self, process: &mut Process, time: Option<Duration>) -> Result<Profile, EngineError> {
        let (began, mut greeting) = (Instant::now(), Greeting::default());
        let read = self.wait_for(process, "print `regexam:ready`", time, |line| match greeting.read(line) {
            Ok(false) => None,
            ended => Some(ended),
        })?;
        read.map_err(|cause| self.refusal(process, cause))?;
        process.note_ready();
        Ok(Profile { greeting, start_time: began.elapsed(), ..Profile::default() })
    }

    /// Reads lines until `read` returns something, for at most `time` if that is given. `task` is for error messages.
    fn wait_for<T>(
        &self,
        process: &mut Process,
        task: &str,
        time: Option<Duration>,
        mut read: impl FnMut(&[u8]) -> Option<T>,
    ) -> Result<T, EngineError> {
        let began = Instant::now();
        let cause = loop {
            self.interrupt.check()?;
            match process.receive(POLL) {
                Received::Line(line) => {
                    if let Some(awaited) = read(line) {
                        return Ok(awaited);
                    }
                }
                Received::Closed => break format!("{} before it could {task}", process.exit_status()),
                Received::Nothing => {}
            }
            if process.memory() > self.limits.memory {
                break "it passed the memory limit".into();
            }
            let waited = began.elapsed();
            let is_busy = || time.is_none() && waited < BUSY_START_TIME && process.cpu_time().running > waited / 5;
            if waited > time.unwrap_or(START_TIME.max(self.limits.time)) && !is_busy() {
                break format!("it did not {task} in time. A longer --timeout allows a slower start");
            }
        };
        Err(self.refusal(process, cause))
    }

    /// The error for a process that started and is of no use, with what it printed.
    fn refusal(&self, process: &Process, cause: String) -> EngineError {
        let said: String = process.last_output().lines().map(|line| format!("\n  | {}", Text::from(line))).collect();
        self.launch.cannot_start(cause + &said)
    }
}
