//! The addresses of libFuzzer's data. They are weak symbols, so each is null in a program that lacks it. Only 64-bit
//! Linux has them here: elsewhere all code counts as coverage, and comparisons reach only libFuzzer's own mutations.
#![allow(unsafe_code, reason = "stable Rust can name a weak symbol only in assembly")]

#[repr(C)]
#[derive(Clone, Copy)]
pub(super) struct Symbols {
    /// The bounds of the section that has a counter for each edge of the program.
    pub counters_start: *mut u8,
    pub counters_end: *mut u8,
    /// `fuzzer::TPC`, which begins with the tables of recent comparisons.
    pub trace: *const u8,
}

#[cfg(all(fuzzing, target_os = "linux", target_pointer_width = "64"))]
std::arch::global_asm!(
    ".weak __start___sancov_cntrs, __stop___sancov_cntrs, _ZN6fuzzer3TPCE",
    ".pushsection .data.rel.ro",
    ".balign 8",
    ".globl REGEXAM_LIBFUZZER_SYMBOLS",
    "REGEXAM_LIBFUZZER_SYMBOLS: .quad __start___sancov_cntrs, __stop___sancov_cntrs, _ZN6fuzzer3TPCE",
    ".popsection",
);

#[cfg(all(fuzzing, target_os = "linux", target_pointer_width = "64"))]
pub(super) fn symbols() -> Symbols {
    unsafe extern "C" {
        safe static REGEXAM_LIBFUZZER_SYMBOLS: Symbols;
    }
    REGEXAM_LIBFUZZER_SYMBOLS
}

#[cfg(not(all(fuzzing, target_os = "linux", target_pointer_width = "64")))]
pub(super) const fn symbols() -> Symbols {
    Symbols { counters_start: std::ptr::null_mut(), counters_end: std::ptr::null_mut(), trace: std::ptr::null() }
}
