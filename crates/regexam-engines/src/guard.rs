//! Runs an engine in this process, and turns its panics into answers.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::{Arc, Once};

use regexam_record::{Extensions, Outcome, Query, Restrictions};

use crate::gate::Gate;
use crate::{Engine, EngineError, Flake, Interrupt, Policy, Reply, Runner};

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
    only: Restrictions,
    interrupt: Interrupt,
    flakes: Vec<Flake>,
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
        let only = Restrictions::of(&engine.only()).unwrap_or_else(|why| panic!("in the engine's `Only`, {why}"));
        Self { version: engine.version(), only, make, engine, interrupt, flakes: Vec::new() }
    }

    /// The replies, or what to say of the crash.
    fn attempt(&mut self, query: &Query) -> Result<Vec<Reply>, String> {
        GUARDING.set(true);
        let replies = panic::catch_unwind(AssertUnwindSafe(|| self.engine.run(query)));
        GUARDING.set(false);
        let note = match replies {
            Ok(replies) if replies.len() == query.calls.len() => return Ok(replies),
            Ok(replies) => format!("it gave {} replies to {} calls", replies.len(), query.calls.len()),
            Err(_) => LAST_PANIC.take(),
        };
        self.restart();
        Err(note)
    }

    pub(crate) fn answer(&mut self, query: &Query) -> Vec<Reply> {
        self.attempt(query).unwrap_or_else(|note| {
            let alone = (0..query.calls.len()).map(|index| self.attempt(&query.case(index).to_query()));
            let mut replies: Vec<Reply> =
                alone.flat_map(|replies| replies.unwrap_or_else(|note| vec![Reply::crash(&note)])).collect();
            // The panic needs the whole sequence of calls, or earlier queries too, so blame the last call.
            if !replies.iter().any(is_crash) {
                replies.pop();
                replies.push(Reply::crash(&note));
            }
            replies
        })
    }

    /// A panic that does not come again is a flake. It stays among the replies too, since earlier queries may be its
    /// cause, and then the caller can make a finding of it.
    fn answer_all(&mut self, queries: &[Query]) -> Result<Vec<Vec<Reply>>, EngineError> {
        let mut all = Vec::with_capacity(queries.len());
        for (index, query) in queries.iter().enumerate() {
            self.interrupt.check()?;
            let replies = self.answer(query);
            if let Some(crash) = replies.iter().find(|reply| is_crash(reply))
                && self.attempt(query).is_ok_and(|again| !again.iter().any(is_crash))
            {
                self.flakes.push(Flake::new(crash.clone(), queries[..=index].to_vec()));
            }
            all.push(replies);
        }
        Ok(all)
    }
}

fn is_crash(reply: &Reply) -> bool {
    *reply.outcome() == Outcome::Crash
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

    fn restrictions(&self) -> Restrictions {
        self.only
    }

    fn run(&mut self, queries: &[Query], _: Policy) -> Result<Vec<Vec<Reply>>, EngineError> {
        Gate::of(self).run(queries, |sent, _| self.answer_all(sent))
    }

    fn restart(&mut self) {
        self.engine = (self.make)();
    }

    fn take_flakes(&mut self) -> Vec<Flake> {
        std::mem::take(&mut self.flakes)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use regexam_record::Call;

    use super::*;
    use crate::refuse;

    /// An engine that panics on the first so many queries that have two calls.
    struct Panicking(Arc<AtomicUsize>, usize);

    impl Engine for Panicking {
        fn version(&self) -> String {
            String::new()
        }

        fn run(&mut self, query: &Query) -> Vec<Reply> {
            assert!(query.calls.len() < 2 || self.0.fetch_add(1, Ordering::Relaxed) >= self.1);
            refuse(query, Outcome::NoMatch)
        }
    }

    #[test]
    fn a_panic_is_always_a_reply_and_a_flake_too_if_it_does_not_repeat() {
        for (panics, flake_lengths) in [(1, &[2][..]), (usize::MAX, &[])] {
            let runs = Arc::new(AtomicUsize::new(0));
            let mut runner = InProcess::new(move || Panicking(runs.clone(), panics));
            let queries = [1, 2].map(|calls| Query::new("a".into(), "".into(), vec![Call::exec("b"); calls]));
            let replies = runner.run(&queries, Policy::FULL).unwrap().concat();
            let outcomes: Vec<_> = replies.iter().map(Reply::outcome).collect();
            assert_eq!(outcomes, [&Outcome::NoMatch, &Outcome::NoMatch, &Outcome::Crash]);
            assert_eq!(Vec::from_iter(runner.take_flakes().iter().map(|flake| flake.requests.len())), flake_lengths);
        }
    }
}
