//! What a process and its descendants use. V8 and JavaScriptCore reserve terabytes of addresses, so an
//! address-space limit cannot work for them; their resident memory is watched instead.

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use crate::supervisor::CpuTime;

/// The folders in `/proc` of a process's threads.
fn threads(pid: u32) -> Vec<PathBuf> {
    fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten().map(|thread| thread.path()).collect()
}

/// A process and its descendants.
fn family(pid: u32) -> Vec<u32> {
    let children: String =
        threads(pid).iter().filter_map(|thread| fs::read_to_string(thread.join("children")).ok()).collect();
    std::iter::once(pid)
        .chain(children.split_whitespace().filter_map(|child| child.parse().ok()).flat_map(family))
        .collect()
}

pub(super) fn cpu_time(pid: u32) -> CpuTime {
    let of_thread = |thread: PathBuf| {
        let statistics = fs::read_to_string(thread.join("schedstat")).unwrap_or_default();
        let mut times = statistics.split(' ').map(|nanos| Duration::from_nanos(nanos.parse().unwrap_or(0)));
        CpuTime { running: times.next().unwrap_or_default(), waiting: times.next().unwrap_or_default() }
    };
    let all: Vec<CpuTime> = family(pid).into_iter().flat_map(threads).map(of_thread).collect();
    let busiest = all.iter().copied().max_by_key(|thread| thread.running).unwrap_or_default();
    CpuTime { running: all.iter().map(|thread| thread.running).sum(), ..busiest }
}

/// The resident bytes of a process and its descendants. Zero if that cannot be told.
#[cfg(target_os = "linux")]
pub(super) fn resident(pid: u32) -> u64 {
    let own = |pid: u32| {
        let status = fs::read_to_string(format!("/proc/{pid}/status")).ok()?;
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse::<u64>().ok())
    };
    1024 * family(pid).into_iter().filter_map(own).sum::<u64>()
}

/// The resident bytes of the process alone. Zero if that cannot be told.
#[cfg(not(target_os = "linux"))]
pub(super) fn resident(pid: u32) -> u64 {
    let listing = std::process::Command::new("ps").args(["-o", "rss=", "-p", &pid.to_string()]).output();
    listing.ok().and_then(|listing| String::from_utf8_lossy(&listing.stdout).trim().parse::<u64>().ok()).unwrap_or(0)
        * 1024
}
