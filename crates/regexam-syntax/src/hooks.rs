//! Keeps regexam's own comparisons from a fuzzer.

/// cargo-fuzz makes every crate report each comparison to libFuzzer. Those of the generator and the reference would take
/// most of the time, and crowd out the engine's. This defines the hooks as local functions that do nothing, so the
/// assembler binds the calls of the crate's object file to them. cargo-fuzz makes one such file for each crate.
#[doc(hidden)]
#[macro_export]
macro_rules! hide_comparisons_from_the_fuzzer {
    () => {
        #[cfg(all(fuzzing, target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
        #[allow(unsafe_code, reason = "only assembly can define a symbol that is local to an object file")]
        mod comparison_hooks {
            std::arch::global_asm!(
                // Link-time optimization joins the object files.
                ".ifndef __sanitizer_cov_trace_switch",
                ".pushsection .text",
                ".irp hook, cmp1, cmp2, cmp4, cmp8, const_cmp1, const_cmp2, const_cmp4, const_cmp8, switch, pc_indir",
                r"__sanitizer_cov_trace_\hook:",
                ".endr",
                "ret",
                ".popsection",
                ".endif",
            );
        }
    };
}
