//! Inputs that cross a power of two, made by repeating a part of a short one.

use regexam_record::{Call, Op, Outcome, Repeat};
use regexam_semantics::Reference;
use regexam_syntax::hir::Regex;
use regexam_syntax::text::splits_pair;
use regexam_syntax::{Feature, Flag, Span, Subject, Text};

use crate::Choices;

/// The repeat count of the shortest sample input from which the cost is predicted.
const SAMPLE: usize = 12;
/// The most steps of the reference for each unit, on an input of up to [`MODEST`] units and on a longer one.
const STEPS: u64 = 12;
const STEPS_PAST_MODEST: u64 = 8;
const MODEST: usize = 1 << 16;
/// The longest input for methods that an engine may implement with one `exec` for each position, such as `split`.
const STEPWISE: usize = 1 << 10;
const FILLERS: [&str; 8] = ["-", "z", " ", "\n", "z-", "é", "\u{100}", "😀"];

/// What is long.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    /// The text before the match.
    Far,
    /// The match.
    Loop,
    /// The match, with a group that is set on each round or that holds them all.
    CapturingLoop,
    /// The list of matches.
    Many,
}

/// A long call that is yet to be made.
#[derive(Clone, Copy)]
pub(super) struct Long {
    /// About how many units the repeat has.
    length: usize,
    shape: Shape,
    op: Op,
    /// Whether the pattern must have flag `g`, so that `lastIndex` too is that large.
    is_global: bool,
}

impl Long {
    /// The shapes take turns, and so do the methods. Only an engine that `optimizes` can split a long input in time.
    pub fn of(turn: u64, length: usize, optimizes: bool) -> Self {
        use {Op::*, Shape::*};
        let turn = turn as usize;
        if length <= STEPWISE && turn % 16 == 15 {
            return Self { length, shape: Many, op: [Replace, Match, Split][turn / 16 % 3], is_global: true };
        }
        // Past a million units, loops come first: what engines run out of there is backtracking stack.
        let shapes = if length > 1 << 20 { [CapturingLoop, Loop, Far] } else { [Far, Loop, CapturingLoop] };
        let split = if length <= STEPWISE || (optimizes && length <= MODEST) { Split } else { Exec };
        let op = [Exec, Exec, Exec, Search, Replace, Test, Match, split, Exec, MatchAll, ReplaceAll][turn % 11];
        Self { length, shape: shapes[turn % 3], op, is_global: turn % 4 == 1 || matches!(op, MatchAll | ReplaceAll) }
    }

    /// `plain`, with about `length` more units of input. `None` unless the search takes linear time and crosses them.
    pub fn call(
        self,
        subject: &Subject,
        regex: &Regex,
        plain: &Call,
        choices: &mut Choices,
        reference: &mut Reference,
    ) -> Option<Call> {
        let has = |feature| subject.features.has(feature);
        let Self { length, shape, op, is_global } = self;
        let suits = match shape {
            Shape::Far | Shape::Many => true,
            Shape::Loop => has(Feature::Quantifier),
            // A group that is set on each round takes the most stack.
            Shape::CapturingLoop if length > 1 << 20 => has(Feature::CaptureInLoop),
            Shape::CapturingLoop => has(Feature::Quantifier) && has(Feature::Capture),
        };
        // A short sample never reaches a large count, as in `a{1000}`, so it cannot predict the cost.
        if !suits || (is_global && !has(Feature::FlagG)) || has(Feature::LargeCount) {
            return None;
        }
        let mut call = Call::exec(plain.input.clone());
        let repeat = shape.repeat(&call.input, whole_match(reference, regex, &call)?, choices)?;
        let (start, width) = (repeat.at, repeat.text.len());
        let end = start + repeat.length();
        if shape == Shape::Far
            && op == Op::Exec
            && regex.flags().uses_last_index()
            && (regex.flags().has(Flag::Sticky) || choices.percent(40))
        {
            call.last_index = end;
        }
        call.repeat = Some(repeat.into());
        let found = whole_match(reference, regex, &call)?;
        let has_its_shape = match shape {
            Shape::Far => found.start >= end,
            Shape::Loop | Shape::CapturingLoop => found.start <= start && found.end >= end,
            Shape::Many => found.end < end / 2,
        };
        if !has_its_shape {
            return None;
        }

        call.set_op(op);
        call.replacement = if call.op.replaces() { choices.pick(&["x", "[$&]", "$1", ""]) } else { "" }.into();
        call.two_byte = choices.percent(25) && call.characters().all(|c| c < 0x100);
        let times = length / width;
        let call = call.repeated((times + choices.pick(&[0, 1, 2, 3, 4, 5, times / 16, times / 8])).saturating_sub(2));
        let most_steps = if length > MODEST { STEPS_PAST_MODEST } else { STEPS };
        if steps_for_each_unit(reference, regex, &call)? <= most_steps { Some(call) } else { None }
    }
}

impl Shape {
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
        if is_whole { Some(Repeat::new(input[part.clone()].into(), SAMPLE, part.start)) } else { None }
    }
}

pub(super) fn whole_match(reference: &mut Reference, regex: &Regex, call: &Call) -> Option<Span> {
    if let Outcome::Match(captures) = reference.answer(regex, call).outcome { captures[0] } else { None }
}

/// The steps that each unit of the call's repeat costs, predicted from three short inputs. `None` if the total grows
/// faster than linearly.
pub fn steps_for_each_unit(reference: &mut Reference, regex: &Regex, call: &Call) -> Option<u64> {
    let units = (SAMPLE * call.repeat.as_ref()?.text.len()).max(1) as u64;
    let mut steps = |samples: usize| {
        let is_decided = reference.answer(regex, &call.repeated(samples * SAMPLE)).outcome != Outcome::Undecided;
        if is_decided { Some(reference.steps()) } else { None }
    };
    let [short, middle, long] = [steps(1)?, steps(2)?, steps(3)?];
    let (first, second) = (middle.saturating_sub(short), long.saturating_sub(middle));
    if second <= first + first / 8 { Some(second.div_ceil(units)) } else { None }
}
