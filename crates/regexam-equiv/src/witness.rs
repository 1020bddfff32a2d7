//! Builds a context in which a difference between leaves becomes a difference in `exec`.
//!
//! The context advances to where the two regexes differ, and then rejects every leaf but those that they disagree on.
//! Each part of the context has an exact form, and some shorter ones that may be enough. They are tried shortest first,
//! and the reference confirms the result.

use regexam_record::{Answer, Call, Case, Op, Outcome};
use regexam_semantics::{Leaf, Reference};
use regexam_syntax::ast::Direction;
use regexam_syntax::hir::Regex;
use regexam_syntax::text::code_points;
use regexam_syntax::{Span, Text};

use crate::{Difference, Scope, Side};

const AT_START: &str = "(?<![^])";
const AT_END: &str = "(?![^])";

/// The steps of the reference after which no more contexts are tried.
const MAX_STEPS: u64 = 100_000_000;

/// Where two regexes are entered, and have different leaves.
#[derive(Clone, Copy)]
pub(crate) struct Start<'p> {
    pub input: &'p Text,
    pub position: usize,
    pub direction: Direction,
    /// What the groups of the context hold.
    pub outer: &'p [Option<Span>],
}

/// A regex with a hole.
struct Context {
    before: String,
    after: String,
    /// How many groups it opens before the hole: for the regex to refer to, and others.
    outer_groups: u32,
    other_groups: u32,
}

impl Context {
    fn plain(before: &str, after: &str) -> Self {
        Self { before: before.into(), after: after.into(), outer_groups: 0, other_groups: 0 }
    }

    fn shows(
        &self,
        sides: [&Side; 2],
        input: &Text,
        direction: Direction,
        reference: &mut Reference,
    ) -> Option<Difference> {
        let plugged = |side: &Side| {
            let pattern = [
                &Text::from(self.before.as_str())[..],
                &side.text_after(self.outer_groups, self.other_groups),
                &Text::from(self.after.as_str()),
            ]
            .concat();
            Case::new(pattern, side.given_flags.clone(), Call::exec(input.clone()))
        };
        let witness = sides.map(plugged);
        let mut answer = |case: &Case| answer(&Regex::new(&case.pattern, &case.flags).ok()?, &case.call, reference);
        let answers = [answer(&witness[0])?, answer(&witness[1])?];
        results_differ(sides, &answers, self.outer_groups + self.other_groups).then_some(Difference {
            direction,
            witness,
            answers,
        })
    }
}

/// A difference between the two as whole regexes. If their groups differ, any match shows it, so where `scope` allows a
/// context, one such as `(?:…)?` forces a match.
pub(crate) fn as_wholes(
    sides: [&Side; 2],
    input: &Text,
    scope: Scope,
    reference: &mut Reference,
) -> Option<Difference> {
    if scope == Scope::Backward {
        return Context::plain("(?<=", "|)").shows(sides, input, Direction::Backward, reference);
    }
    let bare = Context::plain("", "").shows(sides, input, Direction::Forward, reference);
    let may_force = matches!(scope, Scope::Forward | Scope::Both) && !sides[0].has_the_groups_of(sides[1]);
    if bare.is_none() && may_force {
        return Context::plain("(?:", ")?").shows(sides, input, Direction::Forward, reference);
    }
    bare
}

/// A difference between the two whole regexes under some call that `scope` covers. The calls are on `input`, and one of
/// them may set `lastIndex` to `index`.
pub(crate) fn by_calls(
    sides: [&Side; 2],
    input: &Text,
    index: usize,
    scope: Scope,
    reference: &mut Reference,
) -> Option<Difference> {
    let (exec, every_method) = (Call::exec(input.clone()), scope == Scope::Methods);
    let mut calls = vec![exec.clone()];
    if index > 0 && (every_method || sides.iter().all(|side| side.uses_last_index())) {
        calls.push(exec.clone().at(index));
    }
    if every_method && sides[0].compared.is_some() {
        // The other methods show every group.
        let mut marked = exec;
        (marked.op, marked.replacement) = (Op::Replace, "[$&]".into());
        calls.push(marked);
    } else if every_method {
        let (mut parts, mut matches, mut whole) = (exec.clone(), exec.clone(), exec);
        (parts.op, matches.op, whole.whole) = (Op::Split, Op::Match, true);
        calls.extend([parts, matches, whole]);
    }
    calls.into_iter().find_map(|call| {
        let answers = [answer(sides[0].whole()?, &call, reference)?, answer(sides[1].whole()?, &call, reference)?];
        let differ =
            results_differ(sides, &answers, 0) || (every_method && answers[0].last_index != answers[1].last_index);
        let case = |side: &Side| Case::new(side.pattern.clone(), side.given_flags.clone(), call.clone());
        differ.then(|| Difference { direction: Direction::Forward, witness: sides.map(case), answers })
    })
}

fn answer(regex: &Regex, call: &Call, reference: &mut Reference) -> Option<Answer> {
    Some(reference.answer(regex, call)).filter(|answer| answer.outcome.word().is_none())
}

/// Whether the answers differ in what is compared. The first groups of a match are its context's, if it has one.
fn results_differ(sides: [&Side; 2], answers: &[Answer; 2], context_groups: u32) -> bool {
    let compared = |index: usize| match &answers[index] {
        Answer { outcome: Outcome::Match(captures), .. } if sides[index].compared.is_some() => {
            let (others, own) = captures.split_at(captures.len().min(1 + context_groups as usize));
            (Outcome::Match([others, &sides[index].compared_among(own.to_vec())].concat()), None)
        }
        Answer { outcome, groups, .. } => (outcome.clone(), groups.clone()),
    };
    compared(0) != compared(1)
}

/// A context for two regexes that differ once only the leaves with these `ends` are accepted.
pub(crate) fn by_ends(
    sides: [&Side; 2],
    start: Start,
    ends: &[usize],
    reference: &mut Reference,
) -> Option<Difference> {
    let leaves: Vec<Leaf> = ends.iter().map(|&position| Leaf { position, groups: Vec::new() }).collect();
    in_context(sides, start, &leaves.iter().collect::<Vec<_>>(), reference, &mut 0)
}

/// A context for two regexes that have these `leaves`.
pub(crate) fn by_leaves(
    sides: [&Side; 2],
    start: Start,
    leaves: &[Vec<Leaf>; 2],
    reference: &mut Reference,
    spent: &mut u64,
) -> Option<Difference> {
    let [first, second] = leaves.each_ref().map(|leaves| distinguishable(leaves, start.input));
    let index = (0..first.len().max(second.len())).find(|&index| first.get(index) != second.get(index))?;
    let disputed: Vec<&Leaf> = [first.get(index), second.get(index)].into_iter().flatten().copied().collect();
    if sides[0].compared.is_some() {
        // A backreference in the context could read another capture in each.
        return by_ends(sides, start, &Vec::from_iter(disputed.iter().map(|leaf| leaf.position)), reference);
    }
    in_context(sides, start, &disputed, reference, spent)
}

fn in_context(
    sides: [&Side; 2],
    start: Start,
    disputed: &[&Leaf],
    reference: &mut Reference,
    spent: &mut u64,
) -> Option<Difference> {
    let builder = Builder { start, unicode: sides.iter().all(|side| side.flags.mode().is_unicode()) };
    let mut contexts = builder.contexts(disputed);
    // Try first the contexts that add no other group, since that would renumber the regexes' own backreferences.
    let refers = sides
        .iter()
        .any(|side| side.root.descendants().any(|node| matches!(node, regexam_syntax::ast::Node::Backref(_))));
    contexts.sort_by_key(|context| (refers && context.other_groups > 0, context.before.len() + context.after.len()));
    *spent += 300 * contexts.len() as u64;
    let mut steps = 0;
    for context in contexts {
        let difference = context.shows(sides, start.input, start.direction, reference);
        // Parsing a unit of the context costs about as much as a few steps.
        steps += 2 * reference.steps() + 16 * (context.before.len() + context.after.len()) as u64;
        if difference.is_some() || steps > MAX_STEPS {
            return difference;
        }
    }
    None
}

/// `leaves` without the duplicates. A continuation sees only the position and the captured texts.
fn distinguishable<'l>(leaves: &'l [Leaf], input: &[u16]) -> Vec<&'l Leaf> {
    let seen_as = |leaf: &Leaf| {
        (
            leaf.position,
            leaf.groups.iter().map(|span| span.map_or(&[][..], |span| &input[span.range()])).collect::<Vec<_>>(),
        )
    };
    let mut seen = rustc_hash::FxHashSet::default();
    leaves.iter().filter(|leaf| seen.insert(seen_as(leaf))).collect()
}

struct Builder<'b> {
    start: Start<'b>,
    unicode: bool,
}

impl Builder<'_> {
    /// A pattern for exactly the input from `start` to `end`.
    fn literal(&self, start: usize, end: usize) -> String {
        let units = &self.start.input[start..end];
        let escaped = |c: u32| match char::from_u32(c) {
            Some(c) if "^$\\.*+?()[]{}|/".contains(c) => format!("\\{c}"),
            Some('\n') => "\\n".into(),
            _ => Text::from_iter([c]).to_string(),
        };
        code_points(units).map(escaped).collect()
    }

    /// A pattern that moves over the input from `start` to `end`, whatever the flags.
    fn skip(&self, start: usize, end: usize) -> String {
        let units = &self.start.input[start..end];
        let count = if self.unicode { code_points(units).count() } else { units.len() };
        if count <= 3 || units.len() != code_points(units).count() {
            self.literal(start, end)
        } else {
            format!("[^]{{{count}}}")
        }
    }

    /// Ways to arrive at `position` from the start of the input.
    fn arrivals(&self, position: usize) -> Vec<String> {
        let before = self.literal(0, position);
        vec![String::new(), before.clone(), format!("^{before}"), format!("{AT_START}{}", self.skip(0, position))]
    }

    /// Ways to require, of a leaf, that it ends at `position`.
    fn endings(&self, position: usize) -> Vec<String> {
        if self.start.direction == Direction::Backward {
            return self.arrivals(position);
        }
        let length = self.start.input.len();
        let rest = self.literal(position, length);
        vec![
            String::new(),
            "$".into(),
            rest.clone(),
            format!("{rest}$"),
            format!("{}{AT_END}", self.skip(position, length)),
        ]
    }

    /// An assertion that `body` matches exactly the input in `span`. It holds at any position.
    fn somewhere(&self, body: &str, span: Span) -> String {
        let rest = self.skip(span.end, self.start.input.len());
        format!("(?<={AT_START}(?={}{body}{rest}{AT_END})[^]*)", self.skip(0, span.start))
    }

    /// Ways to require that a leaf's groups, numbered from `first`, hold what those of `leaf` do.
    fn capture_tests(&self, leaf: &Leaf, first: u32) -> Vec<String> {
        let references = (first..)
            .zip(&leaf.groups)
            .map(|(number, span)| (format!("(?:\\{number})"), span.unwrap_or(Span::new(0, 0))));
        let exact: Vec<String> = references.map(|(reference, span)| self.somewhere(&reference, span)).collect();
        let simple = (first..)
            .take(leaf.groups.len().min(3))
            .flat_map(|number| [format!("\\{number}"), format!("(?!\\{number})")]);
        [String::new(), exact.concat()].into_iter().chain(simple).chain(exact.iter().take(3).cloned()).collect()
    }

    /// Ways to accept one of the disputed leaves, or both, and no leaf before them.
    fn filters(&self, disputed: &[&Leaf], first_group: u32) -> Vec<String> {
        let join = |test: &str, ending: &str| {
            if self.start.direction == Direction::Forward { [test, ending].concat() } else { [ending, test].concat() }
        };
        let each: Vec<Vec<String>> = disputed
            .iter()
            .map(|leaf| {
                let endings = self.endings(leaf.position);
                let tests = self.capture_tests(leaf, first_group);
                tests.iter().flat_map(|test| endings.iter().map(|ending| join(test, ending))).collect()
            })
            .collect();
        let mut filters = each.concat();
        if let [one, other] = &each[..] {
            // Use a lookahead, so that the match still ends where the leaf did.
            let opening = if self.start.direction == Direction::Forward { "(?=" } else { "(?:" };
            filters.extend(one.iter().zip(other).map(|(one, other)| format!("{opening}{one}|{other})")));
        }
        filters.sort();
        filters.dedup();
        filters
    }

    fn contexts(&self, disputed: &[&Leaf]) -> Vec<Context> {
        let outer = self.start.outer.iter().map(|span| span.unwrap_or(Span::new(0, 0)));
        let captured = |span: Span| format!("({})", self.literal(span.start, span.end));
        let mut setups = vec![outer.clone().map(|span| self.somewhere(&captured(span), span)).collect::<String>()];
        if !self.start.outer.is_empty() {
            setups.push(outer.clone().map(captured).collect());
            setups.push(outer.map(|span| format!("(?={})", captured(span))).collect());
        }
        let outer_groups = self.start.outer.len() as u32;
        let mut contexts = Vec::new();
        for lead in setups.iter().flat_map(|setup| {
            self.arrivals(self.start.position).into_iter().map(move |arrival| format!("{setup}{arrival}"))
        }) {
            let mut add = |before: String, after: &str, other_groups| {
                contexts.push(Context { before, after: after.into(), outer_groups, other_groups })
            };
            for filter in self.filters(disputed, outer_groups + 1) {
                match self.start.direction {
                    Direction::Forward if lead.is_empty() && filter.is_empty() => add(String::new(), "", 0),
                    Direction::Forward => add(format!("{lead}(?:"), &format!("){filter}"), 0),
                    Direction::Backward => add(format!("{lead}(?<={filter}(?:"), "))", 0),
                }
            }
            // The result does not show where a lookbehind ended, so also try capturing its text.
            if self.start.direction == Direction::Backward {
                for filter in self.filters(disputed, outer_groups + 2) {
                    add(format!("{lead}(?<={filter}("), "))", 1);
                }
            }
        }
        contexts
    }
}
