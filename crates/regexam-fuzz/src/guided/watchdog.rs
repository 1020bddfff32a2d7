//! Gets the process out of an engine that hangs. Nothing can stop a thread, so the program starts again in its own place,
//! and gives that input to the worker. If the hang is a known fault, the fuzzing then goes on from the corpus on disk.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use regexam_harness::fuzz::TIME_LIMIT;

use crate::libfuzzer::{Options, start_again};

/// Holds the input that the program was started again for.
const SUSPECT_VARIABLE: &str = "REGEXAM_SUSPECT";
const TICK: Duration = Duration::from_millis(500);
/// How long the engine may take before that. A hang that eats memory must not reach libFuzzer's limit first.
pub(super) const SUSPICIOUS: Duration = Duration::from_secs(3);

/// How often a run of the engine has begun or ended. It is odd during one.
static EVENTS: AtomicU64 = AtomicU64::new(0);
/// The input that is being run. It is empty for a seed, which would only hang again after a new start.
static INPUT: Mutex<Vec<u8>> = Mutex::new(Vec::new());

/// One run of the engine, which ends when this is dropped.
pub(super) struct Watch;

impl Watch {
    pub fn begin() -> Self {
        EVENTS.fetch_add(1, Relaxed);
        Self
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        EVENTS.fetch_add(1, Relaxed);
    }
}

/// Notes the input that is about to run, if the mutator made it.
pub(super) fn note_input(made: Option<&[u8]>) {
    if let Ok(mut input) = INPUT.lock() {
        input.clear();
        input.extend_from_slice(made.unwrap_or_default());
    }
}

fn noted_input() -> Option<String> {
    let input = INPUT.lock().ok()?;
    (!input.is_empty()).then(|| String::from_utf8_lossy(&input).into())
}

/// The input that this process was started again for.
pub(super) fn suspect() -> Option<String> {
    std::env::var(SUSPECT_VARIABLE).ok()
}

/// It counts its own ticks, so time in which the process was suspended does not count.
pub(super) fn start(options: Options, began: Instant) {
    std::thread::spawn(move || {
        let (mut seen, mut stuck_for) = (0, Duration::ZERO);
        // A user who sets `-timeout` wants libFuzzer to end a hang on a seed.
        while stuck_for < TIME_LIMIT || options.has("timeout") {
            std::thread::sleep(TICK);
            let events = EVENTS.load(Relaxed);
            stuck_for = if events == seen && events % 2 == 1 { stuck_for + TICK } else { Duration::ZERO };
            seen = events;
            if stuck_for == SUSPICIOUS
                && let Some(input) = noted_input()
            {
                eprintln!("regexam: the engine seems to hang. Starting again, to try that input in the worker.");
                let error = start_again(&options.to_go_on(began.elapsed()), (SUSPECT_VARIABLE, &input));
                eprintln!("regexam: warning: cannot start again: {error}");
            }
        }
        let (id, seconds) = (std::process::id(), TIME_LIMIT.as_secs());
        eprintln!("=={id}== ERROR: regexam: the engine gave no answer in {seconds} s. `cargo fuzz tmin` reduces it.");
        // libFuzzer then saves the input.
        std::process::abort();
    });
}
