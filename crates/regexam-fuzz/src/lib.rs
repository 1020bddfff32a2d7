//! For cargo-fuzz targets. A whole target is [`fuzz_target!`] and an [`Engine`]:
//!
//! ```text
//! #![no_main]
//! regexam_fuzz::fuzz_target!("mine", Mine::default);
//! ```
//!
//! This crate is `regexam::fuzz`. Depend on it alone for a target that builds in half the time: the types here are
//! those of the `regexam` crate.
//!
//! Known faults are stepped over. `REGEXAM_KNOWN` names a file of them in place of the built-in ones, and
//! `REGEXAM_KNOWN=none` steps over nothing.

mod check;
#[doc(hidden)]
pub mod guided;
mod libfuzzer;
mod readers;
mod session;
mod target;

#[doc(hidden)]
pub use readers::readers;
pub use regexam_engines::{Engine, Refusal, Reply, StrEngine, embedded, refuse, search_with, try_search_with};
pub use regexam_record::{Answer, Call, Extension, Only, Op, Origin, Outcome, Query, Repeat, Value};
pub use regexam_semantics::methods::{Found, Search};
pub use regexam_syntax::{Span, Text};
pub use target::Target;

/// Defines a cargo-fuzz target, with its mutator, for the [`Engine`] that `make` makes. Known faults apply to it by
/// `name`. The target's crate must depend on `libfuzzer-sys` 0.4.9 or later.
///
/// A third argument, `Syntax` or `Rewrites`, makes the check that of [`Target::syntax`] or [`Target::rewrites`].
#[macro_export]
macro_rules! fuzz_target {
    ($name:expr, $make:expr $(,)?) => {
        $crate::fuzz_target!($name, $make, Matching);
    };
    ($name:expr, $make:expr, $check:ident $(,)?) => {
        ::libfuzzer_sys::fuzz_target!(
            init: $crate::guided::start($name, $make, $crate::guided::Check::$check, ::libfuzzer_sys::fuzzer_mutate),
            |input: $crate::guided::Bytes<'_>| { $crate::guided::run(input) }
        );
        ::libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
            $crate::guided::mutate(data, size, max_size, seed)
        });
        ::libfuzzer_sys::fuzz_crossover!(|first: &[u8], second: &[u8], out: &mut [u8], seed: u32| {
            $crate::guided::cross(first, second, out, seed)
        });
    };
}

regexam_syntax::hide_comparisons_from_the_fuzzer!();
