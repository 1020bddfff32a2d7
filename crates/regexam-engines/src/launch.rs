//! Starts a child engine, and waits for its greeting.

use std::io::{self, Write};
use std::process::Command;
use std::time::{Duration, Instant};

use regexam_record::Extensions;
use regexam_syntax::Text;
use tempfile::TempPath;

use crate::process::{Process, Received};
use crate::shell::Script;
use crate::{EngineError, Interrupt, Limits, wire};

const START_TIME: Duration = Duration::from_secs(10);
const POLL: Duration = Duration::from_millis(50);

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
    /// What to do if it cannot start.
    pub advice: String,
}

/// An engine that has not greeted yet.
pub(crate) struct Starting {
    process: Process,
    /// It may not have read this yet.
    _script: Option<TempPath>,
}

/// An engine that has greeted.
pub(crate) struct Ready {
    pub process: Process,
    pub version: String,
    pub extensions: Extensions,
}

impl Launch {
    /// If not, each batch is written into the script of a process of its own.
    pub fn reads_requests(&self) -> bool {
        self.script.as_ref().is_none_or(|script| script.reads_requests)
    }

    fn cannot_start(&self, cause: String) -> EngineError {
        EngineError::CannotStart { name: self.name.clone(), cause, advice: self.advice.clone() }
    }

    /// Starts the engine. One that cannot read gets `requests` in its script.
    pub fn spawn(&self, requests: &[u8]) -> Result<Starting, EngineError> {
        let write_script = |script: &Script| {
            let mut file = tempfile::Builder::new().prefix("regexam-").suffix(script.suffix).tempfile()?;
            file.write_all(script.text(requests).as_bytes()).map(|()| file.into_temp_path())
        };
        let script = self.script.as_ref().map(write_script).transpose();
        let script = script
            .map_err(|error| self.cannot_start(format!("its driver cannot be written to a temporary file: {error}")))?;
        let (program, arguments) = self.argv.split_first().expect("a command has a program");
        let mut command = Command::new(program);
        match &script {
            Some(path) if arguments.iter().any(|argument| argument == "{}") => command.args(
                arguments.iter().map(|argument| if argument == "{}" { path.as_os_str() } else { argument.as_ref() }),
            ),
            _ => command.args(arguments).args(&script),
        };
        command.envs(self.marker.map(|marker| (marker, &self.name)));
        let process = Process::spawn(&mut command, self.reads_requests()).map_err(|error| {
            self.cannot_start(match error.kind() {
                io::ErrorKind::NotFound => format!("`{program}` was not found"),
                _ => format!("`{program}`: {error}"),
            })
        })?;
        Ok(Starting { process, _script: script })
    }

    /// Waits for its greeting.
    pub fn greet(&self, starting: Starting, limits: Limits, interrupt: &Interrupt) -> Result<Ready, EngineError> {
        let Starting { mut process, _script } = starting;
        let deadline = Instant::now() + START_TIME.max(limits.time);
        let mut extensions = Extensions::new();
        let cause = loop {
            interrupt.check()?;
            match process.receive(POLL) {
                Received::Line(line) => match wire::read_greeting(line) {
                    Some((protocol, version)) if protocol == wire::VERSION as usize => {
                        return Ok(Ready { process, version, extensions });
                    }
                    Some((protocol, _)) => {
                        break format!("it speaks protocol {protocol}, and regexam speaks {}", wire::VERSION);
                    }
                    None => extensions.extend(wire::read_extensions(line)),
                },
                Received::Closed => break process.obituary(),
                Received::Nothing => {}
            }
            if process.memory() > limits.memory {
                break "it passed the memory limit".into();
            }
            if Instant::now() > deadline {
                break "it did not print `regexam:ready` in time".into();
            }
        };
        let said: Vec<String> =
            process.last_words().lines().map(|line| format!("\n  | {}", Text::from(line))).collect();
        Err(self.cannot_start(cause + &said.concat()))
    }
}
