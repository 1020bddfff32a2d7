//! Starts a child engine, waits for its greeting, and tests our driver in it.

use std::io::{self, Write};
use std::process::Command;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use regexam_record::{Extensions, Outcome, Query, Value};
use regexam_syntax::Text;
use tempfile::TempPath;

use crate::browser::Page;
use crate::pace::Speed;
use crate::process::{Channel, Process, Received};
use crate::script::{Input, Script};
use crate::{EngineError, Interrupt, Limits, wire};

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

/// How to start a child engine.
#[derive(Clone, Debug)]
pub(crate) struct Launch {
    pub name: String,
    /// The program and its arguments. `{}` stands for the script, which otherwise comes last.
    pub argv: Vec<String>,
    /// A variable that is set to the engine's name, to tell a program that it is the worker.
    pub marker: Option<&'static str>,
    pub script: Option<Script>,
    pub has_paths: bool,
    /// Advice for the user if the engine cannot start.
    pub advice: String,
    pub measured: Arc<Measured>,
}

/// Measurements of an engine. Every clone of its [`Launch`] shares them, so the self-test runs only once.
#[derive(Debug, Default)]
pub(crate) struct Measured {
    /// How the driver gets its requests, once it has passed its test.
    input: OnceLock<Input>,
    pub speed: Speed,
}

/// An engine that has greeted.
pub(crate) struct Ready {
    pub process: Process,
    pub version: String,
    pub extensions: Extensions,
    /// How long it took to greet.
    pub start_time: Duration,
}

impl Launch {
    /// Whether the engine reads requests while it runs. If not, each batch is written into a script for a new process.
    pub fn reads_requests(&self) -> bool {
        self.script.as_ref().is_none_or(|script| script.input.is_read())
    }

    fn cannot_start(&self, cause: String) -> EngineError {
        EngineError::CannotStart { name: self.name.clone(), cause, advice: self.advice.clone() }
    }

    fn with_input(&self, input: Input) -> Self {
        Self { script: self.script.clone().map(|script| Script { input, ..script }), ..self.clone() }
    }

    /// Starts the engine. The first time, it also tests the driver, and settles whether an unknown shell can stream.
    pub fn start(&mut self, limits: Limits, interrupt: &Interrupt) -> Result<Ready, EngineError> {
        let tested = self.measured.input.get().copied();
        let untested = self.script.as_ref().filter(|script| script.echoes && tested.is_none());
        let Some(mut input) = untested.map(|script| script.input) else {
            tested.into_iter().for_each(|input| *self = self.with_input(input));
            return self.greet(self.spawn(&[])?, limits, interrupt);
        };
        let began = Instant::now();
        let mut ready = self.test_driver(None, limits, interrupt)?;
        if input == Input::Unknown {
            // A shell that reads but does not flush would never answer, so allow only a few times the first test's
            // time.
            let time = Duration::from_secs(1) + 4 * began.elapsed();
            (input, ready) = match self.with_input(Input::Stream).test_driver(Some(time), limits, interrupt) {
                Ok(streaming) => (Input::Stream, streaming),
                Err(EngineError::Interrupted) => return Err(EngineError::Interrupted),
                Err(_) => (Input::Script, ready),
            };
        }
        *self = self.with_input(input);
        _ = self.measured.input.set(input);
        Ok(ready)
    }

    /// Starts the engine, and has the driver send a long text back. No regex is involved, so a shell that cuts lines or
    /// mangles text is refused here, and is not blamed for wrong answers later.
    fn test_driver(&self, time: Option<Duration>, limits: Limits, interrupt: &Interrupt) -> Result<Ready, EngineError> {
        let text: Text = [0x61, 0x22, 0x5C, 0x0A, 0xE9, 0x2028, 0x4E2D].into_iter().cycle().take(ECHOED).collect();
        // Zeros before the id make the line long, at little cost to a shell that reads it.
        let mut request = vec![b'0'; if self.reads_requests() { LONG_LINE } else { 0 }];
        wire::write_request(&mut request, 0, &Query::new(text.clone(), Text::new(), Vec::new()));
        let mut ready = self.greet_within(self.spawn(&request)?, time, limits, interrupt)?;
        let asked = Instant::now();
        ready.process.send(request);
        let echo = Outcome::Value(Value::Text(text));
        let task = format!("send back a text of {ECHOED} characters");
        self.wait_for(&mut ready.process, &task, time, limits, interrupt, |line| {
            let is_whole = wire::read_response(line).is_some_and(|(_, replies)| replies == [echo.clone().into()]);
            Some(is_whole.then_some(()).ok_or(format!("regexam's driver cannot {task} in this shell")))
        })?;
        self.measured.speed.note(CALLS_IN_AN_ECHO, asked.elapsed());
        Ok(ready)
    }

    /// Starts the engine. One that cannot read gets `requests` in its script.
    pub fn spawn(&self, requests: &[u8]) -> Result<Process, EngineError> {
        let (program, arguments) = self.argv.split_first().expect("a command has a program");
        let mut command = Command::new(program);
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
        if let Input::Socket(browser) = script.input {
            let page = Page::new()?;
            page.open_with(browser, &script.text(&[], &page.address()?), command.args(arguments))?;
            return Ok((None, Channel::Page(page)));
        }
        let mut file = tempfile::Builder::new().prefix("regexam-").suffix(script.suffix).tempfile()?;
        file.write_all(script.text(requests, "").as_bytes())?;
        let path = file.into_temp_path();
        command.args(arguments.iter().map(|word| if word == "{}" { path.as_os_str() } else { word.as_ref() }));
        command.args(arguments.iter().all(|word| word != "{}").then_some(&path));
        Ok((Some(path), if self.reads_requests() { Channel::Pipes } else { Channel::OutputOnly }))
    }

    /// Waits for its greeting.
    pub fn greet(&self, starting: Process, limits: Limits, interrupt: &Interrupt) -> Result<Ready, EngineError> {
        self.greet_within(starting, None, limits, interrupt)
    }

    fn greet_within(
        &self,
        mut process: Process,
        time: Option<Duration>,
        limits: Limits,
        interrupt: &Interrupt,
    ) -> Result<Ready, EngineError> {
        let (began, mut extensions) = (Instant::now(), Extensions::new());
        let version = self.wait_for(&mut process, "print `regexam:ready`", time, limits, interrupt, |line| {
            extensions.extend(wire::read_extensions(line));
            let (protocol, version) = wire::read_greeting(line)?;
            let refusal = || format!("it speaks protocol {protocol}, and regexam speaks {}", wire::VERSION);
            Some((protocol == wire::VERSION as usize).then_some(version).ok_or_else(refusal))
        })?;
        process.note_ready();
        Ok(Ready { process, version, extensions, start_time: began.elapsed() })
    }

    /// Reads lines until `read` returns a result, for at most `time` if that is given. `task` is for error messages.
    fn wait_for<T>(
        &self,
        process: &mut Process,
        task: &str,
        time: Option<Duration>,
        limits: Limits,
        interrupt: &Interrupt,
        mut read: impl FnMut(&[u8]) -> Option<Result<T, String>>,
    ) -> Result<T, EngineError> {
        let began = Instant::now();
        let cause = loop {
            interrupt.check()?;
            match process.receive(POLL) {
                Received::Line(line) => match read(line) {
                    Some(Ok(awaited)) => return Ok(awaited),
                    Some(Err(cause)) => break cause,
                    None => {}
                },
                Received::Closed => break format!("{} before it could {task}", process.obituary()),
                Received::Nothing => {}
            }
            if process.memory() > limits.memory {
                break "it passed the memory limit".into();
            }
            let waited = began.elapsed();
            let is_busy = || time.is_none() && waited < BUSY_START_TIME && process.schedule().running > waited / 5;
            if waited > time.unwrap_or(START_TIME.max(limits.time)) && !is_busy() {
                break format!("it did not {task} in time. A longer --timeout allows a slower start");
            }
        };
        let said: Vec<String> =
            process.last_words().lines().map(|line| format!("\n  | {}", Text::from(line))).collect();
        Err(self.cannot_start(cause + &said.concat()))
    }
}
