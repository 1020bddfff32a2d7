//! A child process whose output can never block or flood us, and which never outlives us.

mod group;
mod usage;

use std::io::{self, Read, Write};
use std::process::{self, Command, Stdio};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use tempfile::TempPath;

use crate::browser::Page;
use crate::crash::last_words;
use crate::supervisor::{Child, CpuTime, Received};
use crate::wire::{self, TAG};
use group::Group;
use usage::Usage;

/// The longest line that is kept: room for the largest result that the reference gives.
const MAX_LINE: usize = 160 << 20;
/// How much of what else the child prints is remembered: room for a sanitizer's report of a deep stack.
const NOISE_KEPT: usize = 1 << 16;
/// How much of that an error message quotes.
const NOISE_QUOTED: usize = 600;
/// While more answers than this are pending, the reader sleeps briefly between reads so that they arrive in bulk.
/// Waking two threads for each answer would cost a fast engine a tenth of its time.
const MANY_PENDING: usize = 24;
const PILING_UP: Duration = Duration::from_micros(250);
/// How long a process may take to exit after the end of its input.
const EXIT_TIME: Duration = Duration::from_secs(1);

/// How requests and answers travel.
pub(crate) enum Channel {
    /// On standard input and output.
    Pipes,
    /// The requests are in its script.
    OutputOnly,
    /// Through a page in a browser.
    Page(Page),
}

pub(crate) struct Process {
    child: process::Child,
    /// `None` once it is killed.
    group: Option<Group>,
    usage: Usage,
    /// `None` for a child that reads no requests.
    input: Option<Sender<Vec<u8>>>,
    lines: Receiver<Vec<u8>>,
    /// Whole lines that have arrived, and how far they have been read.
    arrived: Vec<u8>,
    read: usize,
    /// The pieces so far of a line that comes in several.
    pieces: Vec<u8>,
    noise: Noise,
    /// How many requests have no answer yet.
    pending: Arc<AtomicUsize>,
    /// The baseline that is subtracted from the memory use: an idle browser alone takes about the default limit. `None`
    /// while a browser is starting, and then no memory is counted.
    uncounted: Option<u64>,
    /// The driver's temporary file, kept until a greeting shows that the shell has read it.
    script: Option<TempPath>,
    /// Dropped after the process is killed, so that a browser is dead before its profile is deleted.
    channel: Channel,
}

/// The tail of the child's other output.
#[derive(Clone, Default)]
struct Noise(Arc<Mutex<Vec<u8>>>);

impl Noise {
    fn add(&self, bytes: &[u8]) {
        // Skip the long blank lines that a driver prints to flush its output. They would push out any error message.
        let bytes = if bytes.len() > NOISE_QUOTED / 10 && bytes.trim_ascii().is_empty() { &[] } else { bytes };
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        kept.extend_from_slice(&bytes[bytes.len().saturating_sub(NOISE_KEPT)..]);
        // Trim seldom, since some engines print something for every case.
        if kept.len() > 2 * NOISE_KEPT {
            let excess = kept.len() - NOISE_KEPT;
            kept.drain(..excess);
        }
    }

    /// The last `length` bytes.
    fn tail(&self, length: usize) -> String {
        let kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        String::from_utf8_lossy(&kept[kept.len().saturating_sub(length)..]).trim().into()
    }

    fn collect_from(&self, mut stream: impl Read + Send + 'static) -> JoinHandle<()> {
        let noise = self.clone();
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(length @ 1..) = stream.read(&mut buffer) {
                noise.add(&buffer[..length]);
            }
        })
    }
}

impl Process {
    pub fn spawn(command: &mut Command, channel: Channel, script: Option<TempPath>) -> io::Result<Self> {
        let stdin = if matches!(channel, Channel::Pipes) { Stdio::piped() } else { Stdio::null() };
        let (mut child, group) = Group::spawn(command.stdin(stdin).stdout(Stdio::piped()).stderr(Stdio::piped()))?;
        let (stdout, stderr) = child.stdout.take().zip(child.stderr.take()).expect("both are piped");
        let (noise, pending) = (Noise::default(), Arc::new(AtomicUsize::new(0)));
        noise.collect_from(stderr);
        let (input, lines, uncounted) = match &channel {
            Channel::Page(page) => {
                let printing = noise.collect_from(stdout);
                let (requests, answers) = page.connect(move || printing.is_finished())?;
                (Some(write_behind(requests)), read_ahead(answers, &noise, &pending), None)
            }
            _ => (child.stdin.take().map(write_behind), read_ahead(stdout, &noise, &pending), Some(0)),
        };
        let (arrived, pieces, group, usage) = (Vec::new(), Vec::new(), Some(group), Usage::of(child.id()));
        Ok(Self {
            child,
            group,
            usage,
            input,
            lines,
            arrived,
            read: 0,
            pieces,
            noise,
            pending,
            uncounted,
            script,
            channel,
        })
    }

    pub fn is_browser(&self) -> bool {
        matches!(self.channel, Channel::Page(_))
    }

    /// Notes that it has finished starting.
    pub fn note_ready(&mut self) {
        self.script = None;
        // A browser goes on loading parts of itself for a while, so add half to its baseline.
        self.uncounted.get_or_insert_with(|| self.usage.resident() * 3 / 2);
    }

    /// How it ended, once its output has closed.
    pub fn exit_status(&mut self) -> String {
        let deadline = Instant::now() + Duration::from_millis(200);
        loop {
            match self.child.try_wait() {
                // Also wait for the reader threads, which drop their clones of `noise` once they have all the output.
                Ok(Some(status)) if Arc::strong_count(&self.noise.0) == 1 || Instant::now() >= deadline => {
                    return format!("it ended with {status}");
                }
                _ if Instant::now() >= deadline => return "it closed its output".into(),
                _ => thread::sleep(Duration::from_millis(1)),
            }
        }
    }

    /// The last of what it printed outside the protocol.
    pub fn last_output(&self) -> String {
        self.noise.tail(NOISE_QUOTED)
    }

    /// Waits until some lines are unread.
    fn fill(&mut self, wait: Duration) -> Result<(), RecvTimeoutError> {
        if self.read == self.arrived.len() {
            (self.arrived, self.read) = (self.lines.recv_timeout(wait)?, 0);
        }
        Ok(())
    }
}

impl Child for Process {
    fn send(&mut self, requests: Vec<u8>) {
        self.pending.store(memchr::memchr_iter(b'\n', &requests).count(), Relaxed);
        if let Some(input) = &self.input {
            _ = input.send(requests);
        }
    }

    fn receive(&mut self, wait: Duration) -> Received<'_> {
        match self.fill(wait) {
            Ok(()) => {}
            Err(RecvTimeoutError::Timeout) => return Received::Nothing,
            Err(RecvTimeoutError::Disconnected) => return Received::Closed,
        }
        let rest = &self.arrived[self.read..];
        let line = &rest[..memchr::memchr(b'\n', rest).map_or(rest.len(), |end| end + 1)];
        self.read += line.len();
        let (Channel::OutputOnly, Some(piece)) = (&self.channel, wire::read_piece(line)) else {
            return Received::Line(line);
        };
        if piece.is_first {
            self.pieces.clear();
        }
        if self.pieces.len() < MAX_LINE {
            self.pieces.extend_from_slice(piece.text);
        }
        if piece.is_last { Received::Line(&self.pieces) } else { Received::Nothing }
    }

    fn has_ended(&mut self) -> bool {
        self.fill(Duration::ZERO) == Err(RecvTimeoutError::Disconnected)
    }

    fn cause_of_death(&mut self) -> String {
        let status = self.exit_status();
        let said = last_words(&self.noise.tail(NOISE_KEPT));
        if said.is_empty() { status } else { format!("{status}: {said}") }
    }

    fn memory(&self) -> u64 {
        self.uncounted.map_or(0, |uncounted| self.usage.resident().saturating_sub(uncounted))
    }

    fn cpu_time(&self) -> CpuTime {
        self.usage.cpu_time()
    }

    fn finish(mut self) -> bool {
        // That closes its input.
        self.input = None;
        let deadline = Instant::now() + EXIT_TIME;
        while matches!(self.child.try_wait(), Ok(None)) {
            if self.is_browser() || Instant::now() > deadline {
                return false;
            }
            thread::sleep(Duration::from_millis(1));
        }
        true
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        self.group = None;
        _ = self.child.wait();
    }
}

/// The start of what `command` prints. `None` if it cannot be run, or is not done within `time`.
pub(crate) fn output_within(command: &mut Command, time: Duration) -> Option<String> {
    let (mut child, _group) =
        Group::spawn(command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null())).ok()?;
    let (mut stdout, (sender, output)) = (child.stdout.take()?.take(1 << 16), mpsc::channel());
    thread::spawn(move || {
        let mut bytes = Vec::new();
        _ = stdout.read_to_end(&mut bytes);
        sender.send(String::from_utf8_lossy(&bytes).into_owned())
    });
    let output = output.recv_timeout(time).ok();
    _ = child.kill();
    _ = child.wait();
    output
}

/// Writes on a thread of its own, so that a child that stops reading cannot block us.
fn write_behind(mut stream: impl Write + Send + 'static) -> Sender<Vec<u8>> {
    let (input, batches) = mpsc::channel::<Vec<u8>>();
    thread::spawn(move || batches.iter().try_for_each(|batch| stream.write_all(&batch)));
    input
}

fn read_ahead(stream: impl Read + Send + 'static, noise: &Noise, pending: &Arc<AtomicUsize>) -> Receiver<Vec<u8>> {
    let ((sender, lines), noise, pending) = (mpsc::sync_channel(256), noise.clone(), pending.clone());
    thread::spawn(move || forward_lines(stream, &sender, &noise, &pending));
    lines
}

/// Passes on the lines that hold the tag, and drops the rest as it goes.
fn forward_lines(mut stdout: impl Read, sender: &SyncSender<Vec<u8>>, noise: &Noise, pending: &AtomicUsize) {
    let tag = memchr::memmem::Finder::new(TAG);
    let mut buffer = vec![0; 1 << 16];
    // The unfinished line: from its tag on, or else just enough to complete a tag.
    let mut line = Vec::new();
    while let Ok(length @ 1..) = stdout.read(&mut buffer) {
        let mut finished = Vec::new();
        for piece in buffer[..length].split_inclusive(|&byte| byte == b'\n') {
            let ends = piece.ends_with(b"\n");
            if ends && line.is_empty() && piece.starts_with(TAG) {
                finished.extend_from_slice(piece);
                continue;
            }
            line.extend_from_slice(piece);
            let start = if line.len() <= MAX_LINE { tag.find(&line) } else { None };
            let dropped = start.unwrap_or(if ends { line.len() } else { line.len().saturating_sub(TAG.len()) });
            noise.add(&line[..dropped]);
            line.drain(..dropped);
            if ends {
                finished.append(&mut line);
            }
        }
        let answers = memchr::memchr_iter(b'\n', &finished).count();
        let before = pending.fetch_update(Relaxed, Relaxed, |pending| Some(pending.saturating_sub(answers)));
        if answers > 0 && sender.send(finished).is_err() {
            return;
        }
        if length < buffer.len() / 4 && before.is_ok_and(|before| before > answers + MANY_PENDING) {
            thread::sleep(PILING_UP);
        }
    }
    noise.add(&line);
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_command_that_never_ends_is_given_up_on() {
        let run = |script, time| output_within(Command::new("sh").args(["-c", script]), time);
        assert_eq!(run("echo 1.0", Duration::from_secs(600)).unwrap(), "1.0\n");
        assert_eq!(run("echo 1.0; sleep 600", Duration::from_millis(10)), None);
    }
}
