//! What a process and its descendants use. V8 and JavaScriptCore reserve terabytes of addresses, so an
//! address-space limit cannot work for them; their resident memory is watched instead.
//!
//! Whatever cannot be told, as for a process that has ended, counts as zero.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(any(test, not(target_os = "linux")))]
mod portable;

#[cfg(target_os = "linux")]
pub(super) use linux::Usage;
#[cfg(not(target_os = "linux"))]
pub(super) use portable::Usage;

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::io::Read;
    use std::process::{Command, Stdio};
    use std::time::Duration;

    use super::*;

    #[test]
    fn both_ways_count_what_a_grandchild_uses() {
        // The grandchild takes 20 MB and at least 100 ms of a core, and then waits for the end of its input.
        let grandchild = "a=$(head -c 20000000 /dev/zero | tr '\\0' a)
            until read ran rest </proc/$$/schedstat; [ $ran -gt 100000000 ]; do :; done; echo; read line";
        let mut shell = Command::new("sh");
        shell.args(["-c", "sh -c \"$0\"; exit", grandchild]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = shell.spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let (exact, portable) = (linux::Usage::of(child.id()), portable::Usage::of(child.id()));
        for (bytes, time) in [(exact.resident(), exact.cpu_time()), (portable.resident(), portable.cpu_time())] {
            assert!((20_000_000..200_000_000).contains(&bytes), "{bytes}");
            assert!(time.running > Duration::from_millis(50), "{:?}", time.running);
        }
        child.wait().unwrap();
        assert_eq!([exact.resident(), portable.resident()], [0, 0]);
    }
}
