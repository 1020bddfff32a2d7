//! Our PikeVM against the reference.
#![no_main]

regexam_fuzz::fuzz_target!("pikevm", regexam_fuzz::embedded::PikeVm::default);
