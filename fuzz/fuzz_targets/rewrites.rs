//! The paper's laws inside patterns: neither the reference nor the PikeVM may change its answer.
#![no_main]

use regexam::embedded::PikeVm;
use regexam::fuzz::Target;

thread_local!(static TARGET: Target = Target::new("pikevm", PikeVm::default));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET.with(|target| target.rewrites(bytes)));
