//! What [`fuzz_target!`](crate::fuzz_target) calls. libFuzzer calls all of it on one thread.

mod minimize;
mod stop;
mod watchdog;

use std::cell::{Cell, RefCell};
use std::fmt;
use std::rc::Rc;

use arbitrary::{Arbitrary, Unstructured};
use regexam_engines::Embedded;
use regexam_gen::{Hints, Sample};
use regexam_harness::fuzz::{Input, Source, write};
use regexam_record::{Extension, Query};

pub use crate::check::Check;
use crate::libfuzzer::{Options, Role, comparisons, coverage};
use crate::session::{Session, serve_if_asked};
use crate::{Engine, Reply};
use stop::Stop;

/// libFuzzer asks for a cross half of the time. This percentage of those are crosses, and the others mutations.
const CROSSES: usize = 12;
/// How many samples in a row may be too long for `-max_len`.
const TOO_LONG: usize = 100;
/// How many bytes libFuzzer's own mutation may add to a pattern or an input.
const GROWTH: usize = 12;

/// `libfuzzer_sys::fuzzer_mutate`. Only the target's own crate links libFuzzer.
type MutateBytes = fn(&mut [u8], usize, usize) -> usize;

thread_local! {
    static GUIDED: RefCell<Option<Guided>> = const { RefCell::new(None) };
    static MUTATE_BYTES: Cell<MutateBytes> = Cell::new(|_, size, _| size);
}

struct Guided {
    session: Session,
    check: Check,
    stop: Stop,
    /// It starts at the first mutation, which brings the seed.
    source: Option<Source>,
    /// The latest input that the mutator made. libFuzzer runs it next, and mostly mutates it again.
    latest: Option<(Vec<u8>, Rc<Sample>)>,
}

/// A fuzzer's input. `cargo fuzz fmt` prints it as the cases that it stands for.
pub struct Bytes<'b>(&'b [u8]);

impl<'b> Arbitrary<'b> for Bytes<'b> {
    fn arbitrary(bytes: &mut Unstructured<'b>) -> arbitrary::Result<Self> {
        bytes.bytes(bytes.len()).map(Self)
    }
}

impl fmt::Debug for Bytes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Input { samples, errors, .. } = Input::read("the input", self.0);
        let queries = samples.into_iter().map(|sample| Query::on(&sample.subject, sample.calls));
        let cases = queries.flat_map(|query| (0..query.calls.len()).map(move |index| query.case(index).to_string()));
        f.write_str(&cases.chain(errors.iter().map(ToString::to_string)).collect::<Vec<_>>().join("\n"))
    }
}

/// An engine whose runs are watched, and are all that the fuzzer learns from.
struct Observed<E>(E);

impl<E: Engine> Engine for Observed<E> {
    fn version(&self) -> String {
        self.0.version()
    }

    fn run(&mut self, query: &Query) -> Vec<Reply> {
        let _watch = watchdog::Watch::begin();
        coverage::resume();
        let replies = self.0.run(query);
        comparisons::save();
        coverage::pause();
        replies
    }

    fn has_paths(&self) -> bool {
        self.0.has_paths()
    }

    fn extensions(&self) -> &'static [Extension] {
        self.0.extensions()
    }
}

/// Called once, before libFuzzer starts.
pub fn start<E: Engine + 'static>(
    name: &str,
    make: impl Fn() -> E + Send + Sync + 'static,
    check: Check,
    mutate_bytes: MutateBytes,
) {
    let make = std::sync::Arc::new(make);
    let make_again = make.clone();
    serve_if_asked(name, &Embedded::new(name, move || make_again()));
    let options = Options::of_this_process();
    let role = options.role();
    if role == Role::Idle {
        return;
    }
    let mut session = Session::start(name, Embedded::new(name, move || Observed(make())), &options)
        .unwrap_or_else(|error| stop::cannot_go_on(&error));
    let stop = Stop::new(name, &options);
    if let Role::Minimize(file) = role {
        minimize::minimize(&mut session, &file, &stop);
    }
    if !options.has("timeout") {
        watchdog::start();
    }
    MUTATE_BYTES.set(mutate_bytes);
    GUIDED.set(Some(Guided { session, check, stop, source: None, latest: None }));
}

fn with_guided<T>(work: impl FnOnce(&mut Guided) -> T) -> T {
    GUIDED.with_borrow_mut(|guided| work(guided.as_mut().expect("libFuzzer runs no input in a process of this role")))
}

/// Checks one input, and ends the process if it shows a new fault.
pub fn run(Bytes(bytes): Bytes) {
    coverage::forget();
    let check = with_guided(|guided| {
        let checked = match guided.latest(bytes) {
            Some(sample) => guided.session.check(guided.check, std::slice::from_ref(&sample)),
            None => {
                let Input { samples, errors, .. } = Input::read("the input", bytes);
                guided.stop.on_broken_records(&errors);
                guided.session.check(guided.check, &samples)
            }
        };
        match checked {
            Ok(None) => guided.check,
            Ok(Some(finding)) => guided.stop.on_finding(finding),
            Err(error) => guided.stop.on_no_verdict(&error, bytes),
        }
    });
    // The other checks are of regexam's own code too.
    if check == Check::Matching {
        coverage::keep_only_the_engines();
    }
}

/// Replaces the input in `data` with a child of it, and gives the new size.
pub fn mutate(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    with_guided(|guided| {
        let parent = guided.parent(&data[..size], seed);
        guided.write_child(parent.as_deref(), None, &mut data[..max_size], seed)
    })
}

/// Writes a child of `first` to `out`, perhaps with a part of `second`, and gives its size.
pub fn cross(first: &[u8], second: &[u8], out: &mut [u8], seed: u32) -> usize {
    with_guided(|guided| {
        let parent = guided.parent(first, seed);
        let is_a_cross = guided.source(seed).choices().percent(CROSSES);
        let donor = if is_a_cross { guided.parent(second, seed) } else { None };
        guided.write_child(parent.as_deref(), donor.as_deref(), out, seed)
    })
}

impl Guided {
    fn latest(&self, bytes: &[u8]) -> Option<Rc<Sample>> {
        self.latest.as_ref().filter(|(latest, _)| latest == bytes).map(|(_, sample)| sample.clone())
    }

    fn source(&mut self, seed: u32) -> &mut Source {
        self.source.get_or_insert_with(|| self.session.fuzzer.source(seed.into()))
    }

    /// The sample of an input, or any one of a seed that has several.
    fn parent(&mut self, bytes: &[u8], seed: u32) -> Option<Rc<Sample>> {
        self.latest(bytes).or_else(|| {
            let mut samples = Input::read("", bytes).samples;
            let index = self.source(seed).choices().below(samples.len());
            (!samples.is_empty()).then(|| samples.swap_remove(index).into())
        })
    }

    fn write_child(&mut self, parent: Option<&Sample>, donor: Option<&Sample>, out: &mut [u8], seed: u32) -> usize {
        let hints = Hints { comparisons: comparisons::saved, mutate_bytes };
        for _ in 0..TOO_LONG {
            let mut child = self.source(seed).next(parent, donor, hints);
            let bytes = write(&mut child, out.len());
            if !bytes.is_empty() {
                out[..bytes.len()].copy_from_slice(&bytes);
                return self.latest.insert((bytes, child.into())).0.len();
            }
        }
        stop::cannot_go_on(&format!("no record fits in {} bytes: leave out -max_len, or raise it", out.len()))
    }
}

fn mutate_bytes(bytes: &mut Vec<u8>) {
    let size = bytes.len();
    bytes.resize(size + GROWTH, 0);
    let size = MUTATE_BYTES.get()(bytes, size, size + GROWTH);
    bytes.truncate(size);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_input_is_shown_as_javascript() {
        let records = br#"{"pattern":"a+","flags":"i","input":"A"}
{"pattern":"a+","flags":"i","input":"b","op":"test"}"#;
        assert_eq!(format!("{:#?}", Bytes(records)), "/a+/i.exec(\"A\")\n/a+/i.test(\"b\")");
    }
}
