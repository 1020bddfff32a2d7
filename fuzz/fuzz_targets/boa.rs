//! Boa against the reference.
#![no_main]

regexam_fuzz::fuzz_target!("boa", regexam_fuzz::embedded::Boa::default);
