//! Stops an engine that hangs. libFuzzer's own limit is twenty minutes for a whole input, and a short one would also cut
//! off the reduction of a finding.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use regexam_harness::fuzz::TIME_LIMIT;

const LIMIT_SECONDS: u64 = TIME_LIMIT.as_secs();

/// How often a run of the engine has begun or ended. It is odd during one.
static EVENTS: AtomicU64 = AtomicU64::new(0);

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

/// It counts its own ticks and reads no clock, so time in which the process was suspended does not count.
pub(super) fn start() {
    std::thread::spawn(|| {
        let (mut seen, mut ticks) = (0, 0);
        while ticks < LIMIT_SECONDS {
            std::thread::sleep(Duration::from_secs(1));
            let events = EVENTS.load(Relaxed);
            ticks = if events == seen && events % 2 == 1 { ticks + 1 } else { 0 };
            seen = events;
        }
        let id = std::process::id();
        eprintln!(
            "=={id}== ERROR: regexam: the engine gave no answer in {LIMIT_SECONDS} s. `cargo fuzz tmin` reduces it."
        );
        // libFuzzer then saves the input.
        std::process::abort();
    });
}
