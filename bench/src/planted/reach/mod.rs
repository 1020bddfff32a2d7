//! Faults in the fast paths of optimized engines, and in transpilers. They are model-written, without sight of the
//! generator, and none is taken from a shipped engine.
//!
//! There are four families: tokens and operands side by side, long inputs, characters that alias, and one method on
//! one kind of string. Each is dealt alternately into two halves. The generator may be tuned on [`WORKING`].
//! [`UNSEEN`] is only for measuring it, so whoever tunes it must read neither `unseen.rs` nor its witnesses, which are
//! the last twelve lines of `witnesses.jsonl`.

mod unseen;
mod working;

use regexam_record::{Answer, Call, Outcome};
use regexam_semantics::methods::{Found, Search, perform};
use regexam_semantics::{Reference, Start};
use regexam_syntax::ast::{self, Class, ClassItem, Pattern};
use regexam_syntax::hir::{CharTest, Node, NodeId, Regex};
use regexam_syntax::text::{is_lead, is_trail, splits_pair};
use regexam_syntax::{Place, Span, Text};

use super::{FastPath, Fault, Kind};

pub static WORKING: &[Fault] = working::FAULTS;
pub static UNSEEN: &[Fault] = unseen::FAULTS;

const fn fault(name: &'static str, kind: Kind) -> Fault {
    Fault { name, kind }
}

/// What a search gives, or the outcome that ends the call.
pub(super) type Finding = Result<Option<Found>, Outcome>;

/// A matcher with no fault, for one call. All its attempts share the reference's budget.
pub(super) struct Matcher<'m> {
    regex: &'m Regex,
    call: &'m Call,
    input: &'m [u16],
    reference: &'m mut Reference,
    steps_left: u64,
}

impl Matcher<'_> {
    /// The right result of `search`.
    fn find(&mut self, search: Search) -> Finding {
        self.find_among(self.starts(search))
    }

    /// The match at the first of `starts` that has one.
    fn find_among(&mut self, starts: impl IntoIterator<Item = usize>) -> Finding {
        self.find_with(self.regex, self.input, starts)
    }

    /// The same, for any regex and input.
    fn find_with(&mut self, regex: &Regex, input: &[u16], starts: impl IntoIterator<Item = usize>) -> Finding {
        let unicode = regex.flags().mode().is_unicode();
        for start in starts.into_iter().filter(|&start| !(unicode && splits_pair(input, start))) {
            let leaf = self.reference.first_leaf(regex, input, Start::at(start)).map_err(|_| Outcome::Undecided)?;
            self.steps_left = self.steps_left.checked_sub(self.reference.steps()).ok_or(Outcome::Undecided)?;
            if let Some(leaf) = leaf {
                let captures = [Some(Span::new(start, leaf.position))].into_iter().chain(leaf.groups).collect();
                return Ok(Some(Found::new(captures, regex.names())));
            }
        }
        Ok(None)
    }

    /// The positions that `search` may try.
    fn starts(&self, search: Search) -> std::ops::RangeInclusive<usize> {
        search.start..=if search.sticky { search.start } else { self.input.len() }
    }

    /// Whether `search` has at least `units` to scan.
    fn scans(&self, search: Search, units: usize) -> bool {
        !search.sticky && self.input.len() - search.start >= units
    }

    /// The literal that every match starts with, if there is one and `search` has at least `units` to scan for it.
    fn prefix(&self, search: Search, units: usize) -> Option<Vec<u16>> {
        let prefix = || terms(self.regex, self.regex.root()).iter().map_while(|&id| unit(self.regex, id)).collect();
        self.scans(search, units).then(prefix).filter(|prefix: &Vec<u16>| !prefix.is_empty())
    }

    /// The alternatives, if the pattern is only a choice of literals and `search` has at least `units` to scan.
    fn literal_set(&self, search: Search, units: usize) -> Option<Vec<Vec<u16>>> {
        let regex = self.regex;
        let is_set = regex.group_count() == 0 && matches!(regex[regex.root()], Node::Disjunction(..));
        if !(is_set && self.scans(search, units)) {
            return None;
        }
        regex.alternatives(regex.root()).map(|id| literal(regex, id)).collect()
    }

    fn is_unicode(&self) -> bool {
        self.regex.flags().mode().is_unicode()
    }
}

/// What `call` gives when each of its searches goes through `path`.
pub(super) fn answer(path: FastPath, reference: &mut Reference, regex: &Regex, call: &Call) -> Answer {
    let call = &*call.spelt_out();
    let mut matcher = Matcher { regex, call, input: &call.input, steps_left: reference.budget().into(), reference };
    perform(call, regex.flags(), &mut |search| path(&mut matcher, search))
}

/// The source of `pattern` after `change` has had each node, children first. `None` if nothing changed.
pub(super) fn transpile(pattern: &Pattern, change: fn(&mut ast::Node, Place)) -> Option<Text> {
    fn visit(node: &mut ast::Node, place: Place, change: fn(&mut ast::Node, Place)) {
        for (child, place) in node.children_mut().iter_mut().zip(place.children()) {
            visit(child, place, change);
        }
        change(node, place);
    }
    let mut root = pattern.root.clone();
    visit(&mut root, pattern.root_place(), change);
    (root != pattern.root).then(|| root.to_text())
}

/// Changes the third and later operands of `operation`, in `class` and in the classes nested in it.
fn change_late_operands(class: &mut Class, operation: ast::SetOperation, change: fn(&mut ClassItem)) {
    for (index, item) in class.items.iter_mut().enumerate() {
        if let ClassItem::Nested(nested) = item {
            change_late_operands(nested, operation, change);
        }
        if index >= 2 && class.operation == operation {
            change(item);
        }
    }
}

/// The nodes that every match of `id` passes through in order, with sequences and groups opened up.
fn terms(regex: &Regex, id: NodeId) -> Vec<NodeId> {
    let mut found = Vec::new();
    let mut pending = vec![id];
    while let Some(id) = pending.pop() {
        match regex[id] {
            Node::Sequence(first, rest) => pending.extend([rest, first]),
            Node::Group(_, body) => pending.push(body),
            Node::Empty => {}
            _ => found.push(id),
        }
    }
    found
}

/// The one unit that `id` matches, unless that is a surrogate.
fn unit(regex: &Regex, id: NodeId) -> Option<u16> {
    match regex[id] {
        Node::Char(CharTest::One(c)) if !is_surrogate(c) => c.try_into().ok(),
        _ => None,
    }
}

/// The one string that `id` matches, unless that is empty.
fn literal(regex: &Regex, id: NodeId) -> Option<Vec<u16>> {
    let units: Vec<u16> = terms(regex, id).into_iter().map(|id| unit(regex, id)).collect::<Option<_>>()?;
    (!units.is_empty()).then_some(units)
}

fn is_surrogate(c: u32) -> bool {
    is_lead(c) || is_trail(c)
}

/// Whether an engine holds the call's input with one byte to a unit.
fn is_one_byte(call: &Call) -> bool {
    !call.two_byte && call.input.iter().all(|&unit| unit <= 0xFF)
}

/// A match of a pattern that has no groups.
fn bare_match(start: usize, length: usize) -> Found {
    Found::new(vec![Some(Span::new(start, start + length))], &[])
}

#[cfg(test)]
mod tests {
    use regexam_engines::{Engine, Reply};
    use regexam_record::{Case, Op, Reader};

    use super::super::Planted;
    use super::*;

    fn right(case: &Case) -> Vec<Reply> {
        let regex = Regex::new(&case.pattern, &case.flags).unwrap();
        vec![Reference::default().answer(&regex, &case.call).into()]
    }

    fn plain_cases() -> Vec<Case> {
        let long = format!("one two 12, {}three", "- ".repeat(50));
        let patterns = [
            ("two", ""),
            (r"(\w+) (?<second>\w+)", "g"),
            (r"\d+", "g"),
            ("one|two|three", "g"),
            (r"(?<=o)n|(e)\1", "gu"),
            (r"[\w--\d--_]+$", "v"),
            ("O.e", "iy"),
            ("four", ""),
        ];
        let mut cases = Vec::new();
        for (pattern, flags) in patterns {
            for input in ["", "one two 12", &long] {
                for op in [Op::Exec, Op::Match, Op::Split, Op::Replace] {
                    let mut call = Call::exec(input);
                    call.set_op(op);
                    cases.push(Case::new(pattern, flags, call));
                }
            }
        }
        cases
    }

    #[test]
    fn each_fault_shows_on_its_witness_and_not_on_plain_cases() {
        let reader = Reader::new("witnesses.jsonl", &include_bytes!("witnesses.jsonl")[..]).unwrap();
        let witnesses: Vec<Case> = reader.map(|located| located.unwrap().record.case).collect();
        assert_eq!((WORKING.len(), UNSEEN.len(), witnesses.len()), (12, 12, 24));
        let (lines, plain_cases) = (include_str!("witnesses.jsonl").lines(), plain_cases());
        for ((fault, witness), line) in WORKING.iter().chain(UNSEEN).zip(&witnesses).zip(lines) {
            let (name, query, mut engine) = (fault.name, witness.to_query(), Planted::new([fault]));
            assert!(line.starts_with(&format!(r#"{{"id": "{name}","#)), "{name}: the witnesses are out of order");
            assert!(Planted::new([]).run(&query) == right(witness), "{name}: the clean engine is wrong");
            let replies = engine.run(&query);
            assert!(replies != right(witness) && *replies[0].outcome() != Outcome::Undecided, "{name} does not show");
            assert!(Planted::new([fault, fault]).run(&query) != right(witness), "{name} shows only when alone");
            for case in &plain_cases {
                assert_eq!(engine.run(&case.to_query()), right(case), "{name} on {case:?}");
            }
        }
    }
}
