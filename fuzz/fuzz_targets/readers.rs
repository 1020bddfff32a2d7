//! Our readers of record files and of the line protocol: no panic, and a round trip.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    regexam_fuzz::readers(bytes);
});
