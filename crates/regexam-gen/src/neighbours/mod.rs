//! Inputs that tell a pattern from its neighbours.
//!
//! An engine with a [`Slip`] behaves like a slightly different pattern, a [`Neighbour`]. So inputs are aimed at
//! where the two differ, and those on which their answers do differ are kept.

mod frame;
mod leaf;
mod slip;
mod survey;

use regexam_departures::Departure;
use regexam_record::{Call, Outcome};
use regexam_semantics::Reference;
use regexam_syntax::hir::Regex;
use regexam_syntax::{Parsed, Text};

use crate::inputs::Aim;
use crate::{Choices, Inputs};
pub(crate) use frame::Frame;
pub(crate) use slip::Slip;
pub use survey::{ByMethod, Kills, Survey};

/// The steps that one answer may take. An input that needs more is kept without checking that it tells the two apart.
const BUDGET: u32 = 400;

/// What an engine with a slip does.
pub(crate) struct Neighbour {
    behaviour: Behaviour,
    /// Where in the original pattern the difference lies, if it lies in one place.
    aim: Option<Aim>,
}

enum Behaviour {
    /// It matches another pattern rightly.
    Pattern(Regex),
    /// It matches the same pattern by other rules.
    Departure(Departure),
}

/// Searches for inputs on which a pattern and its neighbour give different answers.
pub(crate) struct Teller(Reference);

/// The result of searching for inputs that reveal slips.
#[derive(Default)]
pub(crate) struct Told {
    pub inputs: Vec<Text>,
    /// The slips that no input was found for.
    pub hidden: Vec<Slip>,
}

/// An input that has been tried on a pattern.
struct Asked {
    call: Call,
    right: Option<Outcome>,
}

impl Default for Teller {
    fn default() -> Self {
        Self(Reference::with_budget(BUDGET))
    }
}

impl Teller {
    /// An input that reveals each of `slips`, where one is found within `tries` attempts. The first attempt finds most.
    pub fn tell(
        &mut self,
        parsed: &Parsed,
        slips: &[Slip],
        tries: usize,
        inputs: &mut Inputs,
        choices: &mut Choices,
    ) -> Told {
        let (mut told, mut asked) = (Told::default(), Vec::with_capacity(slips.len()));
        for &slip in slips {
            let Some(neighbour) = slip.neighbour(parsed, choices) else { continue };
            let tells = |nth| {
                let call = Call::exec(inputs.aimed(neighbour.aim, nth, choices));
                // Most slips of a small pattern lead to the same few inputs.
                let at = asked.iter().position(|it: &Asked| it.call.input == call.input).unwrap_or_else(|| {
                    asked.push(Asked { right: self.decided(&parsed.regex, &call), call });
                    asked.len() - 1
                });
                let Asked { call, right } = &asked[at];
                let is_the_same = |right| self.of_neighbour(&parsed.regex, &neighbour, call).as_ref() == Some(right);
                (!right.as_ref().is_some_and(is_the_same)).then_some(at)
            };
            match (0..tries).find_map(tells).map(|at| &asked[at].call.input) {
                Some(input) if told.inputs.contains(input) => {}
                Some(input) => told.inputs.push(input.clone()),
                None => told.hidden.push(slip),
            }
        }
        told
    }

    /// The right outcome, unless that is too costly to find.
    fn decided(&mut self, regex: &Regex, call: &Call) -> Option<Outcome> {
        Some(self.0.answer(regex, call).outcome).filter(|outcome| *outcome != Outcome::Undecided)
    }

    fn of_neighbour(&mut self, regex: &Regex, neighbour: &Neighbour, call: &Call) -> Option<Outcome> {
        match neighbour.behaviour {
            Behaviour::Pattern(ref other) => self.decided(other, call),
            Behaviour::Departure(departure) => {
                let answer = regexam_departures::answer(regex, call, &[departure], &mut { BUDGET });
                Some(answer.outcome).filter(|outcome| *outcome != Outcome::Undecided)
            }
        }
    }

    /// Whether the two answer differently. `None` if that is too costly to say.
    fn differ(&mut self, regex: &Regex, neighbour: &Neighbour, call: &Call) -> Option<bool> {
        Some(self.decided(regex, call)? != self.of_neighbour(regex, neighbour, call)?)
    }
}

#[cfg(test)]
mod tests {
    use regexam_syntax::Subject;

    use super::*;
    use crate::{Config, Generator, Sample};

    /// Whether some sample of `pattern` has a call that `wrong`, edited in the same way, answers differently.
    fn is_told(literal: &str, [right, wrong]: [&str; 2], seed: u64) -> bool {
        let (pattern, flags) = literal.rsplit_once('/').unwrap();
        let (config, mut reference) = (Config::default(), Reference::default());
        let mut generator = Generator::new(&config, Choices::from_seed(seed, 0));
        generator.samples(Subject::new(pattern.into(), flags.into())).iter().any(|Sample { subject, calls }| {
            let edited = String::from_utf16_lossy(&subject.pattern).replace(right, wrong);
            let [one, other] = [&subject.pattern, &edited.as_str().into()].map(|it| Regex::new(it, &subject.flags));
            let (one, other) = (one.unwrap(), other.unwrap());
            calls.iter().any(|call| reference.answer(&one, call) != reference.answer(&other, call))
        })
    }

    #[test]
    fn a_slip_at_one_node_is_told_by_at_least_three_seeds_in_ten() {
        for (literal, edit) in [
            ("xa{6,7}?b/", ["{6,7}", "{6,}"]),
            ("(?:xy){11,40}/", ["40", "39"]),
            ("(?<=^x{9})y/", ["9", "10"]),
            // Only an anchor after it shows its maximum.
            ("x{2,5}?/", ["5", "4"]),
            // Only a capture shows which loop took what.
            ("x*[x]*/", ["x*", "x*?"]),
            (r"[\w--[k-q]--\d]z/v", [r"--\d", ""]),
            (r"(?i:xy\u0434)/", [r"\u0434", r"(?-i:\u0434)"]),
            ("xyz|xyzw/", ["xyz|xyzw", "xyzw|xyz"]),
        ] {
            let seeds = (0..40).filter(|&seed| is_told(literal, edit, seed)).count();
            assert!(seeds >= 12, "{seeds} of 40 seeds tell {literal} from {edit:?}");
        }
    }
}
