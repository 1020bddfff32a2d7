//! The lab, through regress's UTF-16 API.
#![no_main]

regexam_fuzz::fuzz_target!("lab", || {
    regress::lab::init();
    regexam_fuzz::embedded::Regress
});
