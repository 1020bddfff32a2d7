//! Tries a law on its instances. It is told nothing of what the paper says, nor of its counter-examples.

use regexam_gen::Choices;
use regexam_syntax::Text;
use regexam_syntax::ast::Direction;

use super::{Binding, Condition, Law};
use crate::search::MAX_LENGTH;
use crate::{Cover, Difference, Options, Side, Verdict, compare};

/// The steps that one instance may take: of the search, and of the decision.
const EFFORT: u64 = 120_000;
const STEPS: u64 = 4_000_000;

/// What became of a law in one direction.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Standing {
    /// No instance was refuted.
    Stands {
        /// How many different instances were tried.
        instances: usize,
        /// How many of them were decided, for every input and context.
        proved: usize,
        /// Each of the others was tried on every input of up to at least this length.
        length: usize,
    },
    /// The smallest refuted instance that was found.
    Refuted(Box<Difference>),
}

/// Tries up to `instances` instances of `law`, the smallest first.
pub fn try_out(law: &Law, direction: Direction, instances: usize) -> Standing {
    let mut choices = Choices::from_seed(0, 0);
    let mut pairs: Vec<[Text; 2]> = (0..instances).map(|_| law.instance(&draw(law, &mut choices))).collect();
    pairs.sort_by_key(|[left, right]| (left.len() + right.len(), left.clone()));
    pairs.dedup();
    let options = Options { scope: direction.into(), effort: EFFORT, steps: STEPS, ..Options::default() };
    let (mut instances, mut proved, mut length) = (0, 0, MAX_LENGTH);
    for pair in pairs {
        let [Ok(left), Ok(right)] = pair.map(|pattern| Side::new(&pattern, &[])) else { continue };
        let comparison = compare(&left, &right, &options);
        match comparison.verdict {
            Verdict::Different(difference) => return Standing::Refuted(difference),
            Verdict::Equivalent(Cover::Contexts) => proved += 1,
            _ => length = length.min(comparison.bound.length),
        }
        instances += 1;
    }
    Standing::Stands { instances, proved, length }
}

fn draw(law: &Law, choices: &mut Choices) -> Binding {
    // Only `r` gets a group, so that reordering `s` and `t` renumbers no group.
    let captures = law.condition != Condition::NoGroups && choices.percent(40);
    let first = atom(choices, false);
    let first = if captures { format!("({first})") } else { first };
    let regexes = [first, atom(choices, captures), atom(choices, captures)].map(|text| text.as_str().into());
    Binding {
        regexes,
        forced: [(); 3].map(|()| choices.pick(&[1, 1, 1, 2, 0])),
        optional: [(); 2].map(|()| choices.pick(&[Some(1), Some(1), Some(2), None])),
    }
}

/// One short word, or a choice of two.
fn atom(choices: &mut Choices, may_refer: bool) -> String {
    let pieces: &[&str] = if may_refer {
        &["a", "b", "\\1"]
    } else {
        &["a", "b", "a", "b", "a", "b", "a", "b", ".", "a?", "b*", "$", "(?!a)"]
    };
    let alternatives = choices.pick(&[2, 2, 2, 1]);
    let mut word = || (0..choices.pick(&[1, 1, 2, 2, 3, 0])).map(|_| choices.pick(pieces)).collect::<String>();
    match (0..alternatives).map(|_| word()).collect::<Vec<_>>().join("|") {
        letter if letter == "a" || letter == "b" => letter,
        words => format!("(?:{words})"),
    }
}
