//! `cargo fuzz run -s none tiny` finds the engine's fault.
#![no_main]

regexam_fuzz::fuzz_target!("tiny", || tiny_engine::Tiny::FAULTY);
