//! Cross-checks the decision against the bounded search. They share only the parser and the alphabet.

use regexam_gen::{Choices, Config, Generator};
use regexam_syntax::ast::{Bounds, Direction, GroupKind, Look, Node, Quantifier};
use regexam_syntax::{Feature, Features, Subject, Text, hir};

use crate::laws::rewrite_by;
use crate::{Cover, Difference, Obstacle, Options, Scope, Side, Verdict, decide, search};

const EFFORT: u64 = 30_000;
const STEPS: u64 = 100_000;

/// The tally of a cross-check.
#[derive(Debug, Default)]
pub struct Agreement {
    /// The pairs that were decided to be equivalent.
    pub equivalent: u64,
    /// Those that were decided to differ.
    pub different: u64,
    /// The different pairs that the search did not tell apart.
    pub missed_by_search: u64,
    /// The pairs without a verdict.
    pub unknown: u64,
    /// The unknown pairs whose difference the reference did not confirm, as when it backtracks for too long.
    pub unconfirmed: u64,
    /// Each pair on which the decision was shown to be wrong, in words.
    pub disagreements: Vec<String>,
}

impl Agreement {
    /// Decides a pair, and checks the verdict against the search.
    pub fn check(&mut self, sides: [&Side; 2], scope: Scope) {
        self.hold(sides, scope, decide(sides[0], sides[1], &Options { scope, steps: STEPS, ..Options::default() }));
    }

    /// Checks `verdict` on a pair against the search.
    pub fn hold(&mut self, sides: [&Side; 2], scope: Scope, verdict: Verdict) {
        let searched = || search::search(sides, scope, EFFORT);
        let objection = match verdict {
            Verdict::Equivalent(cover) => {
                self.equivalent += 1;
                let found =
                    if cover == Cover::Methods { search::search(sides, Scope::Methods, EFFORT) } else { searched() };
                let is_partial = cover == Cover::ContextsWithoutBackreferences;
                let difference = found.difference.filter(|difference| !(is_partial && has_backreference(difference)));
                let leaves =
                    found.unobservable.filter(|_| !is_partial).map(|input| format!("leaves differ on {input:?}"));
                difference.map(|difference| format!("refuted by {}", difference.witness[0])).or(leaves)
            }
            Verdict::Different(_) => {
                self.different += 1;
                self.missed_by_search += u64::from(searched().difference.is_none());
                None
            }
            Verdict::Unknown(obstacle) => {
                self.unknown += 1;
                self.unconfirmed += u64::from(obstacle == Obstacle::Unconfirmed);
                None
            }
        };
        let [a, b] = sides.map(|side| format!("/{}/{}", side.pattern, side.given_flags));
        self.disagreements.extend(objection.map(|objection| format!("{a} and {b}, {scope:?}: {objection}")));
    }

    /// Checks `pairs` generated patterns, each against a near mutant or a rewrite, cycling through the scopes.
    pub fn check_generated(&mut self, seed: u64, pairs: usize) {
        let scopes = [Scope::Both, Scope::Observational, Scope::Forward, Scope::Methods, Scope::Backward];
        for (pair, scope) in generated(seed).take(pairs).zip(scopes.into_iter().cycle()) {
            self.check(pair.each_ref(), scope);
        }
    }
}

fn has_backreference(difference: &Difference) -> bool {
    let parsed = difference.witness[0].subject().parsed;
    parsed.is_ok_and(|parsed| parsed.regex.nodes().iter().any(|node| matches!(node, hir::Node::Backref(_))))
}

/// Pairs of different texts without backreferences, of which many are equivalent and many nearly so.
pub fn generated(seed: u64) -> impl Iterator<Item = [Side; 2]> {
    use Feature::*;
    let mut config = Config::default();
    config.without = Features::of(&[Backreference, Invalid, LargeCount, DeepNesting, StringProperty]);
    (0..).filter_map(move |stream| {
        let mut generator = Generator::new(&config, Choices::from_seed(seed, stream));
        let subject = Some(generator.subject()).filter(|subject| subject.pattern.len() <= 60)?;
        let choices = generator.choices();
        let rewrite = if choices.percent(50) { rewrite_by(&subject, choices, |_, _| true) } else { None };
        let (before, mut after) = rewrite.map_or((subject.clone(), subject), |it| (it.before, it.after));
        while after.pattern == before.pattern && after.flags == before.flags || choices.percent(25) {
            after = mutant(&after, choices)?;
        }
        let [a, b] =
            [before, after].map(|it| Side::new(&it.pattern, &it.flags).ok().filter(|side| side.outer_groups == 0));
        Some([a?, b?])
    })
}

fn mutant(subject: &Subject, choices: &mut Choices) -> Option<Subject> {
    if choices.percent(12) {
        let letter = choices.pick(b"uuuvimsyg");
        let others = subject.flags.iter().map(|&it| u32::from(it)).filter(|&it| it != u32::from(letter));
        let mut flags: Text = others.collect();
        if !subject.flags.has(letter) {
            flags.push(letter.into());
        }
        return Some(Subject::new(subject.pattern.clone(), flags));
    }
    let pattern = &subject.parsed.as_ref().ok()?.ast;
    let node = choices.pick_place(pattern, 70).node;
    Some(Subject::new(pattern.root.replacing(node, &similar(node, choices)).to_text(), subject.flags.clone()))
}

/// A node that means the same as `node`, or nearly.
fn similar(node: &Node, choices: &mut Choices) -> Node {
    let repeat = |body: &Node, min: u64, max: Option<u64>, greedy| {
        let bounds = max.map_or(Bounds::AtLeast(min.into()), |max| Bounds::Between(min.into(), max.max(min).into()));
        body.repeated(bounds, greedy)
    };
    let look =
        Look { direction: choices.pick(&[Direction::Forward, Direction::Backward]), negated: choices.percent(30) };
    match (node.clone(), choices.below(8)) {
        (Node::Repeat(body, Quantifier { bounds, greedy }), way @ 0..6) => {
            let (min, max) = (bounds.min(), bounds.max());
            let fewer = repeat(&body, min.saturating_sub(1), max.map(|max| max.saturating_sub(1)), greedy);
            match way {
                0 => repeat(&body, min, max, !greedy),
                1 => repeat(&body, min + 1, max, greedy),
                2 => repeat(&body, min, max.map_or(Some(min + 3), |max| Some(max + 1)), greedy),
                3 => Node::Sequence(vec![*body, fewer]),
                4 => Node::Sequence(vec![fewer, *body]),
                _ => fewer,
            }
        }
        (Node::Sequence(mut parts) | Node::Alternation(mut parts), way @ 0..5) if !parts.is_empty() => {
            let [one, other] = [(); 2].map(|()| choices.below(parts.len()));
            match way {
                0 | 1 => parts.swap(one, other),
                2 | 3 => parts.insert(other, parts[one].clone()),
                _ => parts[one] = Node::Empty,
            }
            if matches!(node, Node::Sequence(_)) { Node::Sequence(parts) } else { Node::Alternation(parts) }
        }
        (Node::Group(GroupKind::Look(_), body), 0..3) => Node::Group(GroupKind::Look(look), body),
        // Move the quantifier out of the group: `(a*)` becomes `(a)*`.
        (Node::Group(kind, body), 0..4) if matches!(*body, Node::Repeat(..)) => {
            let Node::Repeat(body, quantifier) = *body else { return node.clone() };
            Node::Repeat(Node::Group(kind, body).into(), quantifier)
        }
        (node, way) => {
            let assertion = node.without_captures().in_group(GroupKind::Look(look));
            match way {
                0 | 1 => Node::Alternation(vec![node.clone(), node.without_captures()]),
                2 => Node::Alternation(vec![node, Node::Empty]),
                3 => Node::Sequence(vec![assertion, node]),
                4 => Node::Sequence(vec![node, assertion]),
                _ => {
                    repeat(&node, choices.below(2) as u64, choices.pick(&[Some(1), Some(1), None]), choices.percent(70))
                }
            }
        }
    }
}
