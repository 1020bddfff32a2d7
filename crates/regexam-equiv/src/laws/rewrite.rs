//! Applies sound laws inside a pattern, to reach an engine's optimizer by another route.

use regexam_gen::Choices;
use regexam_syntax::ast::{Direction, GroupKind, Literal, Node};
use regexam_syntax::{Flag, Place, Subject, Text};

use super::{Binding, Condition, LAWS, Law};

/// Two patterns that must give the same result on every input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rewrite {
    /// The law that leads from one to the other.
    pub law: &'static Law,
    /// The pattern with the law's left side in it.
    pub before: Subject,
    /// The pattern with its right side in the same place.
    pub after: Subject,
}

/// Takes a node of `subject` as the `r` of a law that is sound in that place, and puts each side of
/// the law where the node was. `None` if the pattern is invalid or no law fits.
pub fn rewrite(subject: &Subject, choices: &mut Choices) -> Option<Rewrite> {
    let sound = |law: &Law, direction| law.holds(direction);
    rewrite_by(subject, choices, sound)
}

pub(crate) fn rewrite_by(
    subject: &Subject,
    choices: &mut Choices,
    usable: impl Fn(&Law, Direction) -> bool,
) -> Option<Rewrite> {
    let pattern = &subject.parsed.as_ref().ok()?.ast;
    let Place { node, flags, direction } = choices.pick_place(pattern, 70);
    let has_groups = |node: &Node| node.descendants().any(Node::is_capture);
    let law = choices.pick_from(LAWS.iter().filter(|law| {
        usable(law, direction)
            && match law.condition {
                Condition::Always => true,
                Condition::NoGroups => !has_groups(node),
                Condition::NotMultiline => !flags.has(Flag::Multiline),
            }
    }))?;
    let others: Vec<&Node> = pattern.root.descendants().take(64).filter(|other| !has_groups(other)).collect();
    let mut other = || choices.pick_from(others.iter().copied()).unwrap_or(&Node::Dot);
    let regexes = [node, other(), other()].map(atom);
    let binding = Binding {
        forced: [(); 3].map(|()| choices.below(3) as u32),
        optional: [(); 2].map(|()| choices.pick(&[Some(1), Some(2), None])),
        regexes,
    };
    let [before, after] = law.instance(&binding).map(|side| {
        // A law about an anchor has no `r`, so it goes in front of the node.
        let text =
            if law.left.contains('r') { grouped(&side) } else { grouped(&[&grouped(&side)[..], &atom(node)].concat()) };
        Subject::new(pattern.root.to_text_with(node, &text), subject.flags.clone())
    });
    (before.parsed.is_ok() && after.parsed.is_ok()).then_some(Rewrite { law, before, after })
}

fn grouped(text: &[u16]) -> Text {
    Text::from("(?:)").spliced(3..3, text)
}

/// The text of `node`, such that it can take a quantifier and fuses with no neighbour.
fn atom(node: &Node) -> Text {
    match node {
        Node::Dot | Node::Class(_) | Node::Escape(_) | Node::Group(GroupKind::Plain | GroupKind::Capture(_), _) => {
            node.to_text()
        }
        Node::Literal(literal) if *literal == Literal::raw(literal.value) && (0x61..0x7B).contains(&literal.value) => {
            node.to_text()
        }
        _ => grouped(&node.to_text()),
    }
}

#[cfg(test)]
mod tests {
    use regexam_gen::{Config, Generator, Profile};
    use regexam_record::Outcome;
    use regexam_semantics::Reference;

    use super::*;

    /// How many generated cases a rewrite by the `usable` laws changes the answer of.
    fn changed_answers(usable: fn(&Law, Direction) -> bool) -> usize {
        let mut config = Config::default();
        config.profile = Profile::Rewrites;
        let mut generator = Generator::new(&config, Choices::from_seed(7, 0));
        let (mut reference, mut changed, mut compared) = (Reference::with_budget(5000), 0, 0);
        for _ in 0..20_000 {
            let subject = generator.subject();
            let Some(rewrite) = rewrite_by(&subject, generator.choices(), usable) else { continue };
            for call in generator.calls(&rewrite.before) {
                let answers = [&rewrite.before, &rewrite.after]
                    .map(|side| reference.answer(&side.parsed.as_ref().unwrap().regex, &call));
                if answers.iter().all(|answer| answer.outcome != Outcome::Undecided) {
                    changed += usize::from(answers[0] != answers[1]);
                    compared += 1;
                }
            }
        }
        assert!(compared > 50_000, "{compared}");
        changed
    }

    /// The paper's four theorems on contexts, taken together.
    #[test]
    fn a_law_keeps_every_answer_in_any_context_of_its_direction() {
        assert_eq!(changed_answers(|law, direction| law.holds(direction)), 0);
    }

    #[test]
    fn in_the_other_direction_it_does_not() {
        assert_ne!(changed_answers(|law, direction| !law.holds(direction) && law.holds != super::super::NEITHER), 0);
    }
}
