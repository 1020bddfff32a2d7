//! An engine with faults planted in it. None of this is in a shipped engine. The generator aims at the classic
//! departures, and knows nothing of the other faults.

mod faults;
mod machine;
mod overlay;
pub mod reach;

use std::borrow::Cow;

use regexam_departures::Departure;
use regexam_engines::{Engine, Reply, refuse};
use regexam_record::{Answer, Call, Outcome, Query};
use regexam_semantics::Reference;
use regexam_semantics::methods::Search;
use regexam_syntax::ast::{Node, Pattern};
use regexam_syntax::hir::{self, Regex, Repeat};
use regexam_syntax::{ErrorKind, Parsed, Place, Subject, Text};

pub use faults::FAULTS;
pub use overlay::Overlay;

/// The steps that the backtracker may take for one call.
const STEPS: u32 = 10_000;

pub struct Fault {
    pub name: &'static str,
    kind: Kind,
}

/// Where in an engine a fault sits.
enum Kind {
    /// In the rules of a backtracker.
    Semantics(Departure),
    /// In the steps of a PikeVM.
    Machine(machine::Slip),
    /// In a pass over the pattern, which changes nodes.
    Optimizer(fn(&mut Node, &Pattern)),
    /// In a transpiler, which changes nodes from the leaves up, given where they stood. Its output is parsed again,
    /// and may be invalid.
    Transpiler(fn(&mut Node, Place)),
    /// In what some nodes are taken for, given where they stand. The result must not be misread in its turn.
    Misreads(fn(Place) -> Option<Node>),
    /// In how a loop is compiled.
    Loops(fn(Repeat) -> Repeat),
    /// In the parser, which lets one error through.
    Accepts(fn(ErrorKind, &str) -> bool),
    /// In the parser, which rejects some valid nodes.
    Rejects(fn(&Node) -> bool),
    /// In how the input is read: it sees these units in place of others.
    Reading(fn(u16, &Subject) -> u16),
    /// In a shortcut that some searches take.
    FastPath(FastPath),
    /// In a method, which changes the call or the answer.
    Method(fn(&Subject, &Call, usize, RightAnswer<'_>) -> Answer),
}

/// Answers a call as the standard has it.
type RightAnswer<'a> = &'a mut dyn FnMut(&Call) -> Answer;

/// Does one search of a call, with a matcher that has no fault.
type FastPath = fn(&mut reach::Matcher, Search) -> reach::Finding;

pub struct Planted {
    faults: Vec<&'static Fault>,
    departures: Vec<Departure>,
    machine_slips: Vec<machine::Slip>,
    reference: Reference,
}

impl Planted {
    /// An engine with these faults. With none, it runs the backtracker with all its rules intact.
    pub fn new(faults: impl IntoIterator<Item = &'static Fault>) -> Self {
        let faults: Vec<_> = faults.into_iter().collect();
        let (mut departures, mut machine_slips) = (Vec::new(), Vec::new());
        for fault in &faults {
            match fault.kind {
                Kind::Semantics(slip) => departures.push(slip),
                Kind::Machine(slip) => machine_slips.push(slip),
                _ => {}
            }
        }
        Self { faults, departures, machine_slips, reference: Reference::with_budget(200_000) }
    }

    /// Passes call number `run` through each of `faults` that sits around the matcher, and then to the matcher.
    fn answer(&mut self, faults: &[&Fault], subject: &Subject, regex: &Regex, call: &Call, run: usize) -> Answer {
        let Some((fault, rest)) = faults.split_first() else { return self.search(subject, regex, call) };
        let mut inner = |call: &Call| self.answer(rest, subject, regex, call, run);
        match fault.kind {
            Kind::Method(method) => method(subject, call, run, &mut inner),
            Kind::Reading(read) if call.op == regexam_record::Op::Exec => {
                let mut misread = call.clone();
                misread.input = call.input.iter().map(|&unit| read(unit, subject)).collect::<Vec<_>>().into();
                inner(&misread)
            }
            _ => inner(call),
        }
    }

    /// Runs the matcher. With several faults, the answer is the backtracker's if that is wrong, else the VM's if that
    /// is wrong, else that of the first fast path that is wrong, else the reference's.
    fn search(&mut self, subject: &Subject, regex: &Regex, call: &Call) -> Answer {
        let by_rules = || regexam_departures::answer(regex, call, &self.departures, &mut { STEPS });
        let by_machine = || machine::answer(subject, regex, call, &self.machine_slips);
        match self.faults[..] {
            [] | [Fault { kind: Kind::Semantics(_), .. }] => by_rules(),
            [Fault { kind: Kind::Machine(_), .. }] => by_machine(),
            [&Fault { kind: Kind::FastPath(path), .. }] => reach::answer(path, &mut self.reference, regex, call),
            _ => {
                let right = self.reference.answer(regex, call);
                let is_wrong = |answer: &Answer| answer.outcome != Outcome::Undecided && *answer != right;
                if !self.departures.is_empty()
                    && let answer = by_rules()
                    && is_wrong(&answer)
                {
                    return answer;
                }
                if !self.machine_slips.is_empty()
                    && let answer = by_machine()
                    && is_wrong(&answer)
                {
                    return answer;
                }
                for fault in &self.faults {
                    if let Kind::FastPath(path) = fault.kind
                        && let answer = reach::answer(path, &mut self.reference, regex, call)
                        && is_wrong(&answer)
                    {
                        return answer;
                    }
                }
                right
            }
        }
    }
}

/// The pattern as an engine with `faults` compiles it.
fn compile(parsed: &Parsed, faults: &[&Fault]) -> Regex {
    let mut pattern = Cow::Borrowed(&parsed.ast);
    for fault in faults {
        let Kind::Misreads(misread) = fault.kind else { continue };
        let next = |it: &Pattern| it.places().find_map(|place| Some(it.replacing(place.node, &misread(place)?)));
        while let Some(edited) = next(&pattern) {
            pattern = Cow::Owned(edited);
        }
    }
    let mut regex = Regex::lower(&pattern).unwrap_or_else(|_| parsed.regex.clone());
    for fault in faults {
        let Kind::Loops(change) = fault.kind else { continue };
        for id in regex.ids() {
            if let hir::Node::Repeat(repeat) = regex[id] {
                regex = regex.with(id, hir::Node::Repeat(change(repeat)));
            }
        }
    }
    regex
}

impl Engine for Planted {
    fn version(&self) -> String {
        match self.faults[..] {
            [] => "clean".into(),
            [fault] => fault.name.into(),
            _ => format!("{} faults", self.faults.len()),
        }
    }

    fn run(&mut self, query: &Query) -> Vec<Reply> {
        let faults = self.faults.clone();
        let mut subject = Subject::new(query.pattern.clone(), query.flags.clone());
        for fault in &faults {
            match (&fault.kind, &subject.parsed) {
                (Kind::Accepts(accepts), Err(error))
                    if accepts(
                        error.kind,
                        &Text::from(query.pattern.get(error.span.start..).unwrap_or_default()).to_string(),
                    ) =>
                {
                    return refuse(query, Outcome::NoMatch);
                }
                (Kind::Rejects(rejects), Ok(parsed)) if parsed.ast.root.descendants().any(rejects) => {
                    return refuse(query, Outcome::SyntaxError);
                }
                (Kind::Optimizer(optimize), Ok(parsed)) => {
                    let mut root = parsed.ast.root.clone();
                    root.visit_mut(&mut |node| optimize(node, &parsed.ast));
                    subject = Some(Subject::new(root.to_text(), query.flags.clone()))
                        .filter(|changed| changed.parsed.is_ok())
                        .unwrap_or(subject);
                }
                (Kind::Transpiler(change), Ok(parsed)) => {
                    if let Some(output) = reach::transpile(&parsed.ast, *change) {
                        subject = Subject::new(output, query.flags.clone());
                    }
                }
                _ => {}
            }
        }
        let Ok(parsed) = &subject.parsed else { return refuse(query, Outcome::SyntaxError) };
        let regex = compile(parsed, &faults);
        let answer = |(run, call)| self.answer(&faults, &subject, &regex, call, run);
        query.calls.iter().enumerate().map(answer).map(Reply::from).collect()
    }

    fn has_paths(&self) -> bool {
        true
    }
}
