//! Makes the engine's code the only coverage. cargo-fuzz instruments every crate, and the reference would otherwise
//! supply endless novelty. So the counters are saved after each run of the engine, and put back when the input is done.
#![allow(unsafe_code, reason = "the counters are libFuzzer's memory")]

use std::cell::RefCell;

use super::symbols::symbols;

thread_local! {
    /// The counters after the engine's runs on this input. Empty before the first.
    static SAVED: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Where the counters start, and how many there are. All code changes them, so no reference may point at them.
fn counters() -> Option<(*mut u8, usize)> {
    let symbols = symbols();
    let length = symbols.counters_end.addr() - symbols.counters_start.addr();
    (length > 0).then_some((symbols.counters_start, length))
}

/// Begins an input.
pub(crate) fn forget() {
    SAVED.with_borrow_mut(Vec::clear);
}

/// Before a run of the engine: sets the counters to what its runs on this input have made of them.
pub(crate) fn resume() {
    let Some((start, length)) = counters() else { return };
    SAVED.with_borrow(|saved| {
        // SAFETY: the section is writable and has `length` bytes, as `saved` has unless it is empty.
        unsafe { if saved.is_empty() { start.write_bytes(0, length) } else { start.copy_from(saved.as_ptr(), length) } }
    });
}

/// After a run of the engine.
pub(crate) fn pause() {
    let Some((start, length)) = counters() else { return };
    SAVED.with_borrow_mut(|saved| {
        saved.clear();
        saved.reserve(length);
        // SAFETY: the section has `length` bytes, and they fill the room that was just reserved.
        unsafe {
            start.copy_to(saved.as_mut_ptr(), length);
            saved.set_len(length);
        }
    });
}

/// Ends an input. Whatever runs after this counts too.
pub(crate) fn keep_only_the_engines() {
    // How often an edge was taken mostly tells how many calls there were, and would make the corpus four times as large.
    SAVED.with_borrow_mut(|saved| saved.iter_mut().for_each(|count| *count = (*count).min(1)));
    resume();
}
