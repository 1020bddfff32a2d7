//! The `regexam` command.

fn main() -> std::process::ExitCode {
    return_large_blocks();
    regexam::Cli::default().main()
}

/// Left alone, glibc raises this threshold to the largest block that was ever freed. Each thread then
/// keeps the memory of its rarest case, and a long run grows for as long as it lasts.
#[allow(unsafe_code, reason = "the allocator has no safe interface")]
fn return_large_blocks() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: these calls only set numbers in the allocator, and no other thread has started.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 << 20);
    }
}
