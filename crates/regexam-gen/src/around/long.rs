//! Inputs that cross a power of two, made by repeating a part of a short one.

use regexam_record::{Call, Op, Outcome, Repeat};
use regexam_semantics::Reference;
use regexam_syntax::hir::Regex;
use regexam_syntax::text::splits_pair;
use regexam_syntax::{Flag, Span, Text};

use crate::{Choices, Feature, Subject};

/// How often the repeat comes in the shortest of the inputs from which the cost is foreseen.
const SAMPLE: usize = 12;
/// The most steps of the reference for each unit, on an input of up to [`MODEST`] units and on a longer one.
const STEPS: [u64; 2] = [12, 8];
const MODEST: usize = 1 << 16;
/// The longest input for what an engine may do by one call of `exec` for each position.
const STEPWISE: usize = 1 << 8;
const FILLERS: [&str; 8] = ["-", "z", " ", "\n", "z-", "é", "\u{100}", "😀"];

/// What is long.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// The way to the match.
    Far,
    /// The match.
    Loop,
    /// The match, with a group that is set on each round or that holds them all.
    CapturingLoop,
    /// The list of matches.
    Many,
}

impl Shape {
    /// The shapes take turns.
    pub fn of(turn: u64, mark: usize) -> Self {
        match turn % 16 {
            15 if mark <= STEPWISE => Self::Many,
            turn => [Self::Far, Self::Loop, Self::CapturingLoop][turn as usize % 3],
        }
    }

    /// `plain`, with about `mark` units more in its input, if the pattern takes linear time on that and goes all the way.
    pub fn call(
        self,
        subject: &Subject,
        regex: &Regex,
        plain: &Call,
        mark: usize,
        choices: &mut Choices,
        reference: &mut Reference,
    ) -> Option<Call> {
        let has = |feature| subject.features.has(feature);
        let suits = match self {
            Self::Far => true,
            Self::Loop => has(Feature::Quantifier),
            Self::CapturingLoop => has(Feature::Quantifier) && has(Feature::Capture),
            Self::Many => has(Feature::FlagG),
        };
        // A large count is met only later, so a short input says nothing of the cost.
        (suits && !has(Feature::LargeCount)).then_some(())?;
        let mut call = Call::exec(plain.input.clone());
        let repeat = self.repeat(&call.input, whole_match(reference, regex, &call)?, choices)?;
        let (start, width) = (repeat.at, repeat.text.len());
        let end = start + repeat.length();
        if self == Self::Far
            && regex.flags().uses_last_index()
            && (regex.flags().has(Flag::Sticky) || choices.percent(40))
        {
            call.last_index = end;
        }
        call.repeat = Some(repeat.into());
        let found = whole_match(reference, regex, &call)?;
        match self {
            Self::Far => found.start >= end,
            Self::Loop | Self::CapturingLoop => found.start <= start && found.end >= end,
            Self::Many => found.end < end / 2,
        }
        .then_some(())?;

        call.set_op(self.op(mark, choices));
        call.replacement = if call.op.replaces() { choices.pick(&["x", "[$&]", "$1", ""]) } else { "" }.into();
        // The global methods may find a match in each round of the repeat.
        if mark > STEPWISE && regex.flags().has(Flag::Global) && matches!(call.op, Op::Match | Op::Replace) {
            call.set_op(Op::Exec);
        }
        call.two_byte = choices.percent(25) && call.characters().all(|c| c < 0x100);
        let times = mark / width;
        let call = call.repeated(times + choices.pick(&[0, 1, 2, 3, 4, 5, times / 16, times / 8]) - 2);
        (steps_for_each_unit(reference, regex, &call)? <= STEPS[usize::from(mark > MODEST)]).then_some(call)
    }

    fn repeat(self, input: &Text, found: Span, choices: &mut Choices) -> Option<Repeat> {
        let part = match self {
            Self::Far => return Some(Repeat::new(choices.pick(&FILLERS).into(), SAMPLE, 0)),
            Self::Many => 0..input.len(),
            Self::Loop | Self::CapturingLoop => {
                let start = found.start + choices.below(found.range().len());
                start..(start + choices.pick(&[1, 1, 1, 2, 3])).min(found.end)
            }
        };
        let is_whole = !part.is_empty() && !splits_pair(input, part.start) && !splits_pair(input, part.end);
        is_whole.then(|| Repeat::new(input[part.clone()].into(), SAMPLE, part.start))
    }

    fn op(self, mark: usize, choices: &mut Choices) -> Op {
        use Op::*;
        match self {
            Self::Many => choices.pick(&[Replace, Replace, Match, Split]),
            _ if choices.percent(70) => Exec,
            _ => choices.pick(&[Test, Search, Match, Replace, if mark <= STEPWISE { Split } else { Exec }]),
        }
    }
}

fn whole_match(reference: &mut Reference, regex: &Regex, call: &Call) -> Option<Span> {
    if let Outcome::Match(captures) = reference.answer(regex, call).outcome { captures[0] } else { None }
}

/// The steps that each unit of the call's repeat costs, foreseen from three short inputs. `None` if that grows.
pub fn steps_for_each_unit(reference: &mut Reference, regex: &Regex, call: &Call) -> Option<u64> {
    let units = (SAMPLE * call.repeat.as_ref()?.text.len()).max(1) as u64;
    let mut steps = |samples: usize| {
        let is_decided = reference.answer(regex, &call.repeated(samples * SAMPLE)).outcome != Outcome::Undecided;
        is_decided.then(|| reference.steps())
    };
    let [short, middle, long] = [steps(1)?, steps(2)?, steps(3)?];
    let (first, second) = (middle.saturating_sub(short), long.saturating_sub(middle));
    (second <= first + first / 8).then(|| second.div_ceil(units))
}
