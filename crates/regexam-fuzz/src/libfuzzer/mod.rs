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
