//! `regress` against the reference.
#![no_main]

regexam_fuzz::fuzz_target!("regress", regexam_fuzz::embedded::Regress::default);
