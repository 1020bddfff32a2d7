//! Standard output and standard error, either of which may close at any time.

use std::fmt::Display;
use std::io::{self, Write};

use anstream::{AutoStream, ColorChoice};
use regexam_harness::{Concern, Conclusion};
use regexam_report::terminal::{BAD, STRONG, defused};

/// Standard output. A reader that has left, as `head` does, is no error.
pub(super) struct Output {
    stream: io::BufWriter<io::Stdout>,
    coloured: bool,
    failure: Option<io::Error>,
}

impl Default for Output {
    fn default() -> Self {
        let coloured = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
        Self { stream: io::BufWriter::new(io::stdout()), coloured, failure: None }
    }
}

impl Output {
    /// Writes `text` as it is.
    pub fn raw(&mut self, text: &str) {
        if self.failure.is_none() {
            self.failure = self.stream.write_all(text.as_bytes()).err();
        }
    }

    /// Writes `text`, with its colours only on a terminal that wants them.
    pub fn styled(&mut self, text: &str) {
        let text = defused(text);
        if self.coloured { self.raw(&text) } else { self.raw(&anstream::adapter::strip_str(&text).to_string()) }
    }

    pub fn line(&mut self, text: impl Display) {
        self.styled(&format!("{text}\n"));
    }

    /// Sends what has been written, and says whether there is any point in writing more.
    pub fn flush(&mut self) -> bool {
        self.failure = self.failure.take().or_else(|| self.stream.flush().err());
        self.failure.is_none()
    }

    pub const fn is_open(&self) -> bool {
        self.failure.is_none()
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.flush();
        self.failure.filter(|error| error.kind() != io::ErrorKind::BrokenPipe).map_or(Ok(()), Err)
    }
}

/// A line on standard error.
pub(super) fn say(message: impl Display) {
    _ = writeln!(anstream::stderr(), "{}", defused(&message.to_string()));
}

pub(super) fn warn(message: impl Display) {
    say(format_args!("{STRONG}warning:{STRONG:#} {message}"));
}

/// Tells of the problems of a command that keeps no run.
pub(super) fn concerns(concerns: &[Concern]) {
    for concern in concerns {
        say(format_args!("{BAD}{}{BAD:#}", regexam_report::concern_without_a_folder(concern)));
    }
}

pub(super) fn error(message: impl Display) -> Conclusion {
    say(format_args!("{BAD}error:{BAD:#} {message}"));
    Conclusion::Inconclusive
}
