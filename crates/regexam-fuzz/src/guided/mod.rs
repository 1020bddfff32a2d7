//! What [`fuzz_target!`](crate::fuzz_target) calls. libFuzzer calls all of it on one thread.

mod breeder;
mod minimize;
mod stop;
mod watchdog;

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::fmt;
use std::mem::ManuallyDrop;
use std::rc::Rc;
use std::time::Instant;

use arbitrary::{Arbitrary, Unstructured};
use regexam_engines::Embedded;
use regexam_gen::{Hints, Sample};
use regexam_harness::fuzz::{Input, NoVerdict, write};
use regexam_record::{Extension, Query};

pub use crate::check::Check;
use crate::libfuzzer::{Options, Role, comparisons, coverage};
use crate::session::{Session, serve_if_asked, users_known_faults};
use crate::{Engine, Reply};
use breeder::Breeder;
use stop::Stop;

/// How many of the latest samples are kept, in case a wrong answer needs them as its history.
const REMEMBERED: usize = 32;
/// More allocations than the supervisor keeps for most inputs.
const BALLAST: usize = 256;
/// How many samples in a row may be too long for `-max_len`.
const TOO_LONG: usize = 20;
/// How many bytes libFuzzer's own mutation may add to a pattern or an input.
const GROWTH: usize = 12;

/// `libfuzzer_sys::fuzzer_mutate`. Only the target's own crate links libFuzzer.
type MutateBytes = fn(&mut [u8], usize, usize) -> usize;

thread_local! {
    /// It is never dropped: at exit, the engine's own thread-local state may be gone already.
    static GUIDED: RefCell<Option<ManuallyDrop<Guided>>> = const { RefCell::new(None) };
    static MUTATE_BYTES: Cell<MutateBytes> = Cell::new(|_, size, _| size);
}

struct Guided {
    session: Session,
    check: Check,
    stop: Stop,
    /// It starts at the first mutation, which brings the seed.
    breeder: Option<Breeder>,
    /// The latest input that the mutator made. libFuzzer runs it next, and it need not be parsed.
    latest: Option<(Vec<u8>, Rc<Sample>)>,
    /// Those before it. Only the mutator adds to them: if an input keeps memory, libFuzzer looks for leaks, which is slow.
    earlier: VecDeque<Rc<Sample>>,
    /// libFuzzer takes more allocations than frees for a sign of a leak. The worker's supervisor keeps memory, so an
    /// input that needed the worker frees these.
    ballast: Vec<Rc<()>>,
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
        f.write_str(&cases.chain(errors).collect::<Vec<_>>().join("\n"))
    }
}

/// An engine whose runs are watched, and are all that the fuzzer learns from.
struct Observed<E>(E);

#[deny(clippy::missing_trait_methods, reason = "a default would hide what the engine says")]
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

    fn only(&self) -> Vec<crate::Only> {
        self.0.only()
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
    let (options, began) = (Options::of_this_process(), Instant::now());
    let role = options.role();
    if role == Role::Idle {
        // libFuzzer hides what its child processes say, and `cmin` would go on to keep nothing.
        users_known_faults().unwrap_or_else(|error| stop::cannot_go_on(&error));
        return;
    }
    let mut session = Session::start(name, Embedded::new(name, move || Observed(make())), &options)
        .unwrap_or_else(|error| stop::cannot_go_on(&error));
    let stop = Stop::new(name, &options);
    if let Role::Minimize(file) = role {
        minimize::minimize(&mut session, &file, &stop);
    }
    if let Some(suspect) = watchdog::suspect() {
        try_suspect(&mut session, suspect.as_bytes(), &stop);
    }
    watchdog::start(options, began);
    MUTATE_BYTES.set(mutate_bytes);
    GUIDED.set(Some(ManuallyDrop::new(Guided {
        session,
        check,
        stop,
        breeder: None,
        latest: None,
        earlier: VecDeque::new(),
        ballast: Vec::new(),
    })));
}

/// Gives the worker an input that seemed to hang. It returns if that is a known fault, or only slow.
fn try_suspect(session: &mut Session, input: &[u8], stop: &Stop) {
    let began = Instant::now();
    for sample in Input::read("", input).samples {
        session.fuzzer.run_in_the_worker(&sample).unwrap_or_else(|error| stop::cannot_go_on(&error));
    }
    if session.fuzzer.counts.wrong == 0
        && session.fuzzer.counts.unchecked == 0
        && began.elapsed() < watchdog::SUSPICIOUS / 10
    {
        stop.on_no_verdict(&NoVerdict::Answer("the engine hung once, and not again".into()), input);
    }
    match session.fuzzer.next_finding(&[]) {
        Ok(None) => {}
        Ok(Some(finding)) => stop.on_finding(finding),
        Err(error) => stop.on_no_verdict(&error, input),
    }
}

fn with_guided<T>(work: impl FnOnce(&mut Guided) -> T) -> T {
    GUIDED.with_borrow_mut(|guided| work(guided.as_mut().expect("libFuzzer runs no input in a process of this role")))
}

/// Checks one input, and ends the process if it shows a new fault.
pub fn run(Bytes(bytes): Bytes) {
    coverage::forget();
    let check = with_guided(|guided| {
        let before = guided.session.fuzzer.counts;
        let made = guided.latest(bytes);
        watchdog::note_input(made.as_ref().map(|_| bytes));
        let checked = match made {
            Some(sample) => {
                let earlier: Vec<&Sample> = guided.earlier.iter().map(|earlier| &**earlier).collect();
                guided.session.check(guided.check, &earlier, std::slice::from_ref(&sample))
            }
            None => {
                let Input { samples, errors, .. } = Input::read("the input", bytes);
                guided.stop.on_broken_records(&errors);
                guided.session.check(guided.check, &[], &samples)
            }
        };
        let after = guided.session.fuzzer.counts;
        if after.in_the_worker > before.in_the_worker || after.wrong > before.wrong {
            guided.ballast.clear();
        }
        match checked {
            Ok(None) => {
                guided.stop.on_unchecked(after.unchecked - before.unchecked, after.cases - before.cases);
                guided.check
            }
            Ok(Some(finding)) => {
                // A seed may hold more faults, and libFuzzer does not run it again.
                while let Ok(Some(other)) = guided.session.fuzzer.next_finding(&[]) {
                    guided.stop.report(other);
                }
                guided.stop.on_finding(finding)
            }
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
    let parent = data[..size].to_vec();
    with_guided(|guided| guided.write_child(&parent, None, &mut data[..max_size], seed))
}

/// Writes a child of `first` to `out`, perhaps with a part of `second`, and gives its size.
pub fn cross(first: &[u8], second: &[u8], out: &mut [u8], seed: u32) -> usize {
    with_guided(|guided| guided.write_child(first, Some(second), out, seed))
}

impl Guided {
    fn latest(&self, bytes: &[u8]) -> Option<Rc<Sample>> {
        self.latest.as_ref().filter(|(latest, _)| latest == bytes).map(|(_, sample)| sample.clone())
    }

    fn write_child(&mut self, parent: &[u8], donor: Option<&[u8]>, out: &mut [u8], seed: u32) -> usize {
        let is_from_the_corpus = self.latest(parent).is_none();
        let (seed, hints) = (seed.into(), Hints { comparisons: comparisons::saved, mutate_bytes });
        let breeder = self.breeder.get_or_insert_with(|| Breeder::new(self.session.fuzzer.stream(seed), seed, hints));
        breeder.finish_child();
        if is_from_the_corpus {
            breeder.offer(parent);
        }
        self.ballast.resize_with(BALLAST, Rc::default);
        self.earlier.extend(self.latest.take().map(|(_, sample)| sample));
        self.earlier.drain(..self.earlier.len().saturating_sub(REMEMBERED));
        for _ in 0..TOO_LONG {
            let mut child = breeder.next(donor);
            let (bytes, calls) = write(&child, out.len());
            if calls < child.calls.len() {
                Rc::make_mut(&mut child).calls.truncate(calls);
            }
            if calls > 0 {
                out[..bytes.len()].copy_from_slice(&bytes);
                return self.latest.insert((bytes, child)).0.len();
            }
        }
        // `-max_len` is too short for a record, so plain bytes must steer the generator.
        let size = parent.len().min(out.len());
        out[..size].copy_from_slice(&parent[..size]);
        MUTATE_BYTES.get()(out, size, out.len())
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
