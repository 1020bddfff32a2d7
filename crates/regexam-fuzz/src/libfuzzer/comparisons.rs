//! The operands of the engine's latest comparisons. libFuzzer keeps them in two small tables, which regexam's own code
//! overwrites at once, so they are copied after each run of the engine.
#![allow(unsafe_code, reason = "the tables are libFuzzer's memory")]

use std::cell::Cell;

use super::symbols::symbols;

/// The start of `fuzzer::TracePC`. If its layout changed, the mutator would only get useless numbers.
#[repr(C)]
#[derive(Clone, Copy)]
struct Tables {
    of_u32: [[u32; 2]; 32],
    of_u64: [[u64; 2]; 32],
}

thread_local! {
    static SAVED: Cell<Tables> = const { Cell::new(Tables { of_u32: [[0; 2]; 32], of_u64: [[0; 2]; 32] }) };
}

pub(crate) fn save() {
    let trace = symbols().trace;
    if !trace.is_null() {
        // SAFETY: the object is many kilobytes long, and any bytes are valid integers.
        SAVED.set(unsafe { trace.cast::<Tables>().read_unaligned() });
    }
}

/// The pairs that are small enough to be characters or counts.
pub(crate) fn saved() -> Vec<[u32; 2]> {
    let Tables { of_u32, of_u64 } = SAVED.get();
    let pairs = of_u32.into_iter().map(|pair| pair.map(u64::from)).chain(of_u64);
    let small = pairs.filter(|pair| pair.iter().all(|&operand| operand <= char::MAX.into()));
    small.map(|pair| pair.map(|operand| operand as u32)).collect()
}
