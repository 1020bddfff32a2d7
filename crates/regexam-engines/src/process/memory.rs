//! Resident memory. V8 and JavaScriptCore reserve terabytes of addresses, so an address-space limit
//! cannot work for them; what they really use is watched instead.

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
