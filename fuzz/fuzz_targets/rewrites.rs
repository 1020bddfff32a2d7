//! The paper's laws inside patterns: neither the reference nor the PikeVM may change its answer.
#![no_main]

regexam_fuzz::fuzz_target!("pikevm", regexam_fuzz::embedded::PikeVm::default, Rewrites);
