//! What a process uses. V8 and JavaScriptCore reserve terabytes of addresses, so an address-space
//! limit cannot work for them; their resident memory is watched instead.

use std::time::Duration;

/// How the main thread of a process has spent its time. Both are zero where there is no `/proc`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Schedule {
    pub running: Duration,
    /// Ready to run, while a busy machine ran something else.
    pub waiting: Duration,
}

pub(super) fn schedule(pid: u32) -> Schedule {
    let statistics = std::fs::read_to_string(format!("/proc/{pid}/schedstat")).unwrap_or_default();
    let mut times = statistics.split(' ').map(|nanos| Duration::from_nanos(nanos.parse().unwrap_or(0)));
    Schedule { running: times.next().unwrap_or_default(), waiting: times.next().unwrap_or_default() }
}

/// The resident bytes of a process and its descendants. Zero if that cannot be told.
#[cfg(target_os = "linux")]
pub(super) fn resident(pid: u32) -> u64 {
    use std::fs;

    let status = fs::read_to_string(format!("/proc/{pid}/status")).unwrap_or_default();
    let own =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse::<u64>().ok());
    let threads = fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten();
    let children: String =
        threads.filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok()).collect();
    own.unwrap_or(0) * 1024
        + children.split_whitespace().filter_map(|child| child.parse().ok()).map(resident).sum::<u64>()
}

/// The resident bytes of a process. Zero if that cannot be told.
#[cfg(not(target_os = "linux"))]
pub(super) fn resident(pid: u32) -> u64 {
    let listing = std::process::Command::new("ps").args(["-o", "rss=", "-p", &pid.to_string()]).output();
    listing.ok().and_then(|listing| String::from_utf8_lossy(&listing.stdout).trim().parse::<u64>().ok()).unwrap_or(0)
        * 1024
}
