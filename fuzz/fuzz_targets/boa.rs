//! Boa against the reference.
#![no_main]

use regexam::embedded::Boa;
use regexam::fuzz::Target;

thread_local!(static TARGET: Target = Target::new("boa", Boa::default));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET.with(|target| target.matching(bytes)));
