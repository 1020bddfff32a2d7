//! `regress` against the reference.
#![no_main]

use regexam::embedded::Regress;
use regexam::fuzz::Target;

thread_local!(static TARGET: Target = Target::new("regress", Regress::default));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET.with(|target| target.matching(bytes)));
