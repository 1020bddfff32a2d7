//! Engines made of the reference, with other tables and with planted faults.

use regexam_engines::{Embedded, Engine, Interrupt, Limits, Reply, refuse};
use regexam_oracle::{Oracle, Target};
use regexam_record::{Call, Case, Outcome, Query};
use regexam_semantics::Reference;
use regexam_syntax::hir::Regex;
use regexam_syntax::unicode::{Tables, UnicodeVersion};
use regexam_syntax::{Flags, Reading, parse};

/// Gives the reply to a call in place of the right one, or `None` to leave it.
type Fault = Box<dyn Fn(&Query, &Call) -> Option<Reply>>;

struct Mock {
    reading: Reading,
    fault: Fault,
}

impl Engine for Mock {
    fn version(&self) -> String {
        "mock".into()
    }

    fn extensions(&self) -> &'static [regexam_record::Extension] {
        &[regexam_record::Extension::Whole]
    }

    fn run(&mut self, query: &Query) -> Vec<Reply> {
        let pattern = Flags::parse(&query.flags).and_then(|flags| parse(&query.pattern, flags));
        let regex = pattern.and_then(|pattern| Regex::lower_as(&pattern, self.reading));
        let right = |call| match &regex {
            Ok(regex) => Reference::default().answer(regex, call).into(),
            Err(_) => refuse(query, Outcome::SyntaxError).remove(0),
        };
        query.calls.iter().map(|call| (self.fault)(query, call).unwrap_or_else(|| right(call))).collect()
    }
}

pub fn unicode(tenths: u8) -> Reading {
    by(Tables::all(UnicodeVersion(tenths)))
}

pub fn by(tables: Tables) -> Reading {
    Reading { tables, ..Reading::OURS }
}

/// An engine that reads patterns in the way given, and has no fault.
pub fn engine(reading: Reading) -> Box<dyn Oracle> {
    faulty(reading, |_, _| None)
}

pub fn faulty(
    reading: Reading,
    fault: impl Fn(&Query, &Call) -> Option<Reply> + Clone + Send + Sync + 'static,
) -> Box<dyn Oracle> {
    start(&target(reading, fault))
}

pub fn target(
    reading: Reading,
    fault: impl Fn(&Query, &Call) -> Option<Reply> + Clone + Send + Sync + 'static,
) -> Target {
    let engine = Embedded::new("mock", move || Mock { reading, fault: Box::new(fault.clone()) });
    Target::engine(engine.in_process().into(), Limits::default())
}

pub fn start(target: &Target) -> Box<dyn Oracle> {
    target.start(&Interrupt::default()).unwrap()
}

/// The verdict on `reply` to `case`, from an engine that is right about every other pattern.
pub fn verdict_on(reading: Reading, case: &Case, reply: impl Into<Reply>) -> &'static str {
    let (pattern, reply) = (case.pattern.clone(), reply.into());
    let mut oracle = faulty(reading, move |query, _| (query.pattern == pattern).then(|| reply.clone()));
    verdict(&mut oracle, case)
}

pub fn verdict(oracle: &mut Box<dyn Oracle>, case: &Case) -> &'static str {
    oracle.replay_case(case).unwrap().result.verdict().name()
}

pub fn exec(pattern: &str, flags: &str, input: &str) -> Case {
    Case::new(pattern, flags, Call::exec(input))
}
