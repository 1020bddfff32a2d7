//! The `regexam` command.

fn main() -> std::process::ExitCode {
    return_large_blocks();
    regexam::Cli::default().main()
}

/// Pins glibc's thresholds for returning memory to the system. By default they rise to the largest block ever freed, so
/// each thread keeps the memory of its largest case, and a long run keeps growing.
#[allow(unsafe_code, reason = "the allocator has no safe interface")]
fn return_large_blocks() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: these calls only set numbers in the allocator, and no other thread has started.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 4 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 16 << 20);
    }
}
