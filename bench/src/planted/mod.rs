//! An engine with faults planted in it. None of this is in a shipped engine, and the generator
//! knows nothing of it.

mod backtracker;
mod faults;
mod machine;

use regexam_engines::{Engine, Reply, refuse};
use regexam_record::{Answer, Call, Outcome, Query};
use regexam_semantics::Reference;
use regexam_semantics::methods::{Found, Search, perform};
use regexam_syntax::ast::{Node, Pattern};
use regexam_syntax::hir::Regex;
use regexam_syntax::text::splits_pair;
use regexam_syntax::{ErrorKind, Subject, Text};

pub use faults::FAULTS;

pub struct Fault {
    pub name: &'static str,
    kind: Kind,
}

/// Where in an engine a fault sits.
enum Kind {
    /// In the rules of a backtracker.
    Semantics(backtracker::Slip),
    /// In the steps of a PikeVM.
    Machine(machine::Slip),
    /// In a pass over the pattern, which changes nodes.
    Optimizer(fn(&mut Node, &Pattern)),
    /// In the parser, which lets one error through.
    Accepts(fn(ErrorKind, &str) -> bool),
    /// In the parser, which rejects some valid nodes.
    Rejects(fn(&Node) -> bool),
    /// In how the input is read: it sees these units in place of others.
    Reading(fn(u16, &Subject) -> u16),
    /// In a method, which changes the call or the answer.
    Method(fn(&Subject, &Call, usize, RightAnswer<'_>) -> Answer),
}

/// Answers a call as the standard has it.
type RightAnswer<'a> = &'a mut dyn FnMut(&Call) -> Answer;

pub struct Planted {
    faults: Vec<&'static Fault>,
    rule_slips: Vec<backtracker::Slip>,
    machine_slips: Vec<machine::Slip>,
    reference: Reference,
}

impl Planted {
    /// An engine with these faults. With none, it runs the backtracker with all its rules intact.
    pub fn new(faults: impl IntoIterator<Item = &'static Fault>) -> Self {
        let faults: Vec<_> = faults.into_iter().collect();
        let (mut rule_slips, mut machine_slips) = (Vec::new(), Vec::new());
        for fault in &faults {
            match fault.kind {
                Kind::Semantics(slip) => rule_slips.push(slip),
                Kind::Machine(slip) => machine_slips.push(slip),
                _ => {}
            }
        }
        Self { faults, rule_slips, machine_slips, reference: Reference::with_budget(200_000) }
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
    /// is wrong, else the reference's.
    fn search(&mut self, subject: &Subject, regex: &Regex, call: &Call) -> Answer {
        let by_rules = || by_position(regex, call, |at| backtracker::attempt(regex, &call.input, at, &self.rule_slips));
        let by_machine =
            || by_position(regex, call, |at| machine::attempt(subject, regex, &call.input, at, &self.machine_slips));
        match self.faults[..] {
            [] | [Fault { kind: Kind::Semantics(_), .. }] => by_rules(),
            [Fault { kind: Kind::Machine(_), .. }] => by_machine(),
            _ => {
                let right = self.reference.answer(regex, call);
                let is_wrong = |answer: &Answer| answer.outcome != Outcome::Undecided && *answer != right;
                let wrong = (!self.rule_slips.is_empty()).then(by_rules).filter(is_wrong);
                wrong.or_else(|| (!self.machine_slips.is_empty()).then(by_machine).filter(is_wrong)).unwrap_or(right)
            }
        }
    }
}

/// Answers `call` from a matcher that tries one position.
fn by_position(
    regex: &Regex,
    call: &Call,
    mut attempt: impl FnMut(usize) -> Result<Option<regexam_record::Captures>, Outcome>,
) -> Answer {
    perform(call, regex.flags(), &mut |Search { start, sticky, .. }| {
        let last = if sticky { start } else { call.input.len() };
        let mut starts =
            (start..=last).filter(|&at| !(regex.flags().mode().is_unicode() && splits_pair(&call.input, at)));
        let captures = starts.find_map(|at| attempt(at).transpose()).transpose()?;
        Ok(captures.map(|captures| Found::new(captures, regex.names())))
    })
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
                _ => {}
            }
        }
        let Ok(parsed) = &subject.parsed else { return refuse(query, Outcome::SyntaxError) };
        let answer = |(run, call)| self.answer(&faults, &subject, &parsed.regex, call, run);
        query.calls.iter().enumerate().map(answer).map(Reply::from).collect()
    }

    fn has_paths(&self) -> bool {
        true
    }
}
