//! A child process whose output can never block or flood us, and which never outlives us.

mod group;
mod usage;

use std::io::{self, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use tempfile::TempPath;

use crate::browser::Page;
use crate::wire::{self, TAG};
use group::Group;
pub(crate) use usage::Schedule;

/// The longest line that is kept: room for the largest result that the reference gives.
const MAX_LINE: usize = 160 << 20;
/// How much of what else the child prints is remembered, for error messages.
const NOISE_KEPT: usize = 600;
/// While more answers than this are pending, the reader sleeps briefly between reads so that they arrive in bulk.
/// Waking two threads for each answer would cost a fast engine a tenth of its time.
const MANY_PENDING: usize = 24;
const PILING_UP: Duration = Duration::from_micros(250);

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
    child: Child,
    group: Group,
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

pub(crate) enum Received<'p> {
    /// A line of the protocol, from its tag on.
    Line(&'p [u8]),
    Nothing,
    Closed,
}

/// The tail of the child's other output.
#[derive(Clone, Default)]
struct Noise(Arc<Mutex<Vec<u8>>>);

impl Noise {
    fn add(&self, bytes: &[u8]) {
        // Skip the long blank lines that a driver prints to flush its output. They would push out any error message.
        let bytes = if bytes.len() > NOISE_KEPT / 10 && bytes.trim_ascii().is_empty() { &[] } else { bytes };
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        kept.extend_from_slice(&bytes[bytes.len().saturating_sub(NOISE_KEPT)..]);
        let excess = kept.len().saturating_sub(NOISE_KEPT);
        kept.drain(..excess);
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
        let group = Group::around(command);
        let stdin = if matches!(channel, Channel::Pipes) { Stdio::piped() } else { Stdio::null() };
        let mut child = command.stdin(stdin).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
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
        let (arrived, pieces) = (Vec::new(), Vec::new());
        Ok(Self { child, group, input, lines, arrived, read: 0, pieces, noise, pending, uncounted, script, channel })
    }

    /// Queues `requests` for the child. A failed write is ignored: `receive` reports a dead child as `Closed`.
    pub fn send(&self, requests: Vec<u8>) {
        self.pending.store(memchr::memchr_iter(b'\n', &requests).count(), Relaxed);
        _ = self.input.as_ref().map(|input| input.send(requests));
    }

    pub fn receive(&mut self, wait: Duration) -> Received<'_> {
        if self.read == self.arrived.len() {
            match self.lines.recv_timeout(wait) {
                Ok(lines) => (self.arrived, self.read) = (lines, 0),
                Err(RecvTimeoutError::Timeout) => return Received::Nothing,
                Err(RecvTimeoutError::Disconnected) => return Received::Closed,
            }
        }
        let rest = &self.arrived[self.read..];
        let line = &rest[..memchr::memchr(b'\n', rest).map_or(rest.len(), |end| end + 1)];
        self.read += line.len();
        let Some(piece) = wire::read_piece(line).filter(|_| matches!(self.channel, Channel::OutputOnly)) else {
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

    /// The resident memory of the child and its descendants, in bytes.
    pub fn memory(&self) -> u64 {
        self.uncounted.map_or(0, |uncounted| usage::resident(self.child.id()).saturating_sub(uncounted))
    }

    pub fn is_browser(&self) -> bool {
        matches!(self.channel, Channel::Page(_))
    }

    /// Tells a browser to replace its worker, which is quicker than a restart. Any other engine is killed: `None`.
    pub fn renewed(self) -> Option<Self> {
        self.is_browser().then(|| {
            self.send(b"renew\n".to_vec());
            self
        })
    }

    /// Notes that it has finished starting.
    pub fn note_ready(&mut self) {
        self.script = None;
        // A browser goes on loading parts of itself for a while, so add half to its baseline.
        self.uncounted.get_or_insert_with(|| usage::resident(self.child.id()) * 3 / 2);
    }

    pub fn schedule(&self) -> Schedule {
        usage::schedule(self.child.id())
    }

    /// How it ended, once its output has closed.
    pub fn obituary(&mut self) -> String {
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
    pub fn last_words(&self) -> String {
        String::from_utf8_lossy(&self.noise.0.lock().unwrap_or_else(PoisonError::into_inner)).trim().into()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        self.group.kill();
        _ = self.child.wait();
    }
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
            let start = tag.find(&line).filter(|_| line.len() <= MAX_LINE);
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
