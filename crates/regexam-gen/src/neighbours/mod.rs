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
        let mut told = Told::default();
        for &slip in slips {
            let Some(neighbour) = slip.neighbour(parsed, choices) else { continue };
            match self.find(&parsed.regex, &neighbour, tries, inputs, choices) {
                Some(input) if told.inputs.contains(&input) => {}
                Some(input) => told.inputs.push(input),
                None => told.hidden.push(slip),
            }
        }
        told
    }

    fn find(
        &mut self,
        regex: &Regex,
        neighbour: &Neighbour,
        tries: usize,
        inputs: &mut Inputs,
        choices: &mut Choices,
    ) -> Option<Text> {
        let candidates = (0..tries).map(|nth| Call::exec(inputs.aimed(neighbour.aim, nth, choices)));
        candidates.into_iter().find(|call| self.differ(regex, neighbour, call) != Some(false)).map(|call| call.input)
    }

    /// Whether the two answer differently. `None` if that is too costly to say.
    fn differ(&mut self, regex: &Regex, neighbour: &Neighbour, call: &Call) -> Option<bool> {
        let decided = |outcome: Outcome| Some(outcome).filter(|outcome| *outcome != Outcome::Undecided);
        let right = decided(self.0.answer(regex, call).outcome)?;
        let wrong = match neighbour.behaviour {
            Behaviour::Pattern(ref other) => self.0.answer(other, call),
            Behaviour::Departure(departure) => regexam_departures::answer(regex, call, &[departure], &mut { BUDGET }),
        };
        Some(right != decided(wrong.outcome)?)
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
