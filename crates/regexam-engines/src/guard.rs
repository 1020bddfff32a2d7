//! Runs an engine in this process, and turns its panics into answers.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::{Arc, Once};

use regexam_record::{Extensions, Outcome, Query};

use crate::{Engine, EngineError, Interrupt, Policy, Reply, Runner};

pub(crate) type MakeEngine = Arc<dyn Fn() -> Box<dyn Engine> + Send + Sync>;

thread_local! {
    static GUARDING: Cell<bool> = const { Cell::new(false) };
    static LAST_PANIC: RefCell<String> = const { RefCell::new(String::new()) };
}

/// A runner without a child process. A panic costs one case, but nothing can stop a hang.
pub struct InProcess {
    make: MakeEngine,
    engine: Box<dyn Engine>,
    version: String,
    interrupt: Interrupt,
}

impl InProcess {
    /// Runs the engine that `make` makes. It makes another after a panic.
    pub fn new<E: Engine + 'static>(make: impl Fn() -> E + Send + Sync + 'static) -> Self {
        Self::from_shared(Arc::new(move || Box::new(make())), Interrupt::default())
    }

    pub(crate) fn from_shared(make: MakeEngine, interrupt: Interrupt) -> Self {
        static HOOK: Once = Once::new();
        HOOK.call_once(|| {
            let previous = panic::take_hook();
            panic::set_hook(Box::new(
                move |info| if GUARDING.get() { LAST_PANIC.set(describe(info)) } else { previous(info) },
            ));
        });
        let engine = make();
        Self { version: engine.version(), make, engine, interrupt }
    }

    fn attempt(&mut self, query: &Query) -> Result<Vec<Reply>, Reply> {
        GUARDING.set(true);
        let replies = panic::catch_unwind(AssertUnwindSafe(|| self.engine.run(query)));
        GUARDING.set(false);
        let note = match replies {
            Ok(replies) if replies.len() == query.calls.len() => return Ok(replies),
            Ok(replies) => format!("it gave {} replies to {} calls", replies.len(), query.calls.len()),
            Err(_) => LAST_PANIC.take(),
        };
        self.restart();
        Err(Reply::from(Outcome::Crash).with_note(&note))
    }

    pub(crate) fn answer(&mut self, query: &Query) -> Vec<Reply> {
        self.attempt(query).unwrap_or_else(|crash| {
            let alone = (0..query.calls.len()).map(|index| self.attempt(&query.case(index).to_query()));
            let mut replies: Vec<Reply> =
                alone.flat_map(|replies| replies.unwrap_or_else(|crash| vec![crash])).collect();
            // The panic needs the whole sequence of calls, so blame the last one.
            if replies.iter().all(|reply| *reply.outcome() != Outcome::Crash) {
                replies.pop();
                replies.push(crash);
            }
            replies
        })
    }
}

/// A panic's message and location. The path starts at the crate's folder, so that it is the same on every machine.
fn describe(info: &PanicHookInfo) -> String {
    let place = info.location().map(|location| {
        let file = location.file().replace('\\', "/");
        let krate = file.rfind("/src/").and_then(|src| file[..src].rfind('/')).map_or(0, |slash| slash + 1);
        format!(" at {}:{}", &file[krate..], location.line())
    });
    format!("panic{}: {}", place.unwrap_or_default(), info.payload_as_str().unwrap_or("(no message)"))
}

impl Runner for InProcess {
    fn version(&self) -> &str {
        &self.version
    }

    fn has_paths(&self) -> bool {
        self.engine.has_paths()
    }

    fn extensions(&self) -> Extensions {
        self.engine.extensions().iter().copied().collect()
    }

    fn run(&mut self, queries: &[Query], _: Policy) -> Result<Vec<Vec<Reply>>, EngineError> {
        queries.iter().map(|query| self.interrupt.check().map(|()| self.answer(query))).collect()
    }

    fn restart(&mut self) {
        self.engine = (self.make)();
    }
}
