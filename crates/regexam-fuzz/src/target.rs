//! A target that takes whatever bytes its caller has.

use std::cell::RefCell;

use regexam_engines::Embedded;
use regexam_harness::fuzz::{Artifacts, Input};

use crate::Engine;
use crate::check::Check;
use crate::libfuzzer::Options;
use crate::session::{Session, describe, serve_if_asked};

/// An engine under a fuzzer that brings its own mutations. Make one, and keep it for all inputs. Under cargo-fuzz,
/// [`fuzz_target!`](crate::fuzz_target) finds far more.
///
/// An input is records, regex literals, or any other bytes, which then steer the generator. Each method panics with a
/// reduced case if its input shows a fault, and saves that as `case-HASH.jsonl` beside the artifact.
pub struct Target {
    session: RefCell<Session>,
    artifacts: Option<Artifacts>,
}

impl Target {
    /// Runs the engine that `make` makes in this process, so that its code gives the coverage.
    /// Known faults apply to it by `name`.
    ///
    /// # Panics
    ///
    /// If the file of known faults cannot be read, or the engine cannot match `/a/`.
    pub fn new<E: Engine + 'static>(name: &str, make: impl Fn() -> E + Send + Sync + 'static) -> Self {
        let (engine, options) = (Embedded::new(name, make), Options::of_this_process());
        serve_if_asked(name, &engine);
        let session = Session::start(name, engine, &options).unwrap_or_else(|error| panic!("{error}"));
        Self { session: session.into(), artifacts: options.artifacts() }
    }

    /// Checks the engine's answers against the reference.
    pub fn matching(&self, bytes: &[u8]) {
        self.check(Check::Matching, bytes);
    }

    /// Checks that our parser does not panic and prints back what it read, and that the engine
    /// accepts just what it accepts.
    pub fn syntax(&self, bytes: &[u8]) {
        self.check(Check::Syntax, bytes);
    }

    /// Checks that a sound law inside a pattern changes no answer, in the reference or in the engine.
    pub fn rewrites(&self, bytes: &[u8]) {
        self.check(Check::Rewrites, bytes);
    }

    fn check(&self, check: Check, bytes: &[u8]) {
        let mut session = self.session.borrow_mut();
        let checked = session.check(check, &[], &Input::read("", bytes).samples);
        let Some(finding) = checked.unwrap_or_else(|error| panic!("{error}")) else { return };
        let (description, line) = (describe(&finding), finding.to_known_line());
        let saved = self.artifacts.as_ref().map(|it| Artifacts::save_findings(&it.path_for(bytes), &[finding]));
        let saved = match saved {
            Some(Ok(path)) => format!("It is saved in {}\n", path.display()),
            Some(Err(error)) => format!("It cannot be saved: {error}\n"),
            None => String::new(),
        };
        panic!("\n\n{description}\nTo step over it, add this line to the known faults:\n{line}\n{saved}");
    }
}
