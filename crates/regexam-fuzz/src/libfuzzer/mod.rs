//! What a target knows of libFuzzer: its command line, its coverage counters, and the comparisons that it records.

pub(crate) mod comparisons;
pub(crate) mod coverage;
mod options;
mod symbols;

pub(crate) use options::{Options, Role};

/// Ends the process at once. libFuzzer takes an ordinary exit during an input for a crash, and would save that input.
#[allow(unsafe_code, reason = "the standard library has no way to skip the exit handlers")]
pub(crate) fn exit(code: i32) -> ! {
    // SAFETY: `_exit` takes any code, and touches no memory.
    unsafe { libc::_exit(code) }
}

/// Runs this program in place of this process, with `more` arguments and a variable. It returns only if it cannot.
#[cfg(unix)]
#[allow(unsafe_code, reason = "the standard library has no way to stop a timer")]
pub(crate) fn start_again(more: &[String], (name, value): (&str, &str)) -> std::io::Error {
    use std::os::unix::process::CommandExt;

    // SAFETY: `alarm` touches no memory. libFuzzer's timer would go on, and kill a process that has no handler yet.
    unsafe { libc::alarm(0) };
    let mut arguments = std::env::args_os();
    let program = arguments.next().unwrap_or_default();
    std::process::Command::new(program).args(arguments).args(more).env(name, value).exec()
}

#[cfg(not(unix))]
pub(crate) fn start_again(_: &[String], _: (&str, &str)) -> std::io::Error {
    std::io::ErrorKind::Unsupported.into()
}
