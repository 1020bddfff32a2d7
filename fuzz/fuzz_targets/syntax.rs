//! Our parser: no panic, a round trip, and the same verdict as `regress`.
#![no_main]

regexam_fuzz::fuzz_target!("regress", regexam_fuzz::embedded::Regress::default, Syntax);
