//! Changes the calls on a pattern.

use regexam_record::{Call, Op};
use regexam_syntax::Text;
use regexam_syntax::hir::Regex;
use regexam_syntax::text::code_points;

use super::{Hints, some_size};
use crate::{Choices, Inputs};

/// How many variants of its calls a pattern gets at once. They share the cost of compiling it.
const VARIANTS: usize = 6;
/// How many of its old calls a changed pattern keeps, and how many new ones it gets.
const KEPT: usize = 2;
const NEW: usize = 4;
/// Characters that few patterns match, of each width in UTF-8 and UTF-16.
const FILLERS: &[u32] = &[0x20, 0x7E, 0x7E, 0x30, 0x7A, 0xE9, 0x2603, 0x1F600];

pub(super) struct CallEditor<'e> {
    inputs: Inputs<'e>,
    regex: &'e Regex,
    choices: &'e mut Choices<'static>,
    hints: Hints,
}

impl<'e> CallEditor<'e> {
    pub fn new(regex: &'e Regex, alphabet: &'e [u32], choices: &'e mut Choices<'static>, hints: Hints) -> Self {
        Self { inputs: Inputs::new(regex, alphabet), regex, choices, hints }
    }

    /// Variants of the `old` calls. Now and then there is only one call, so that the fuzzer can keep a smaller input.
    pub fn edit(&mut self, old: &[Call]) -> Vec<Call> {
        if old.len() > 1 && self.choices.percent(15) {
            return vec![self.pick(old)];
        }
        let variant = |_| {
            let mut call = self.pick(old);
            self.change(&mut call);
            call
        };
        distinct((0..VARIANTS).map(variant))
    }

    /// Calls for a pattern that has changed: some of the `old` ones, and some that follow its new paths.
    pub fn renew(&mut self, old: &[Call]) -> Vec<Call> {
        let mut calls: Vec<Call> = (0..KEPT).map(|_| self.pick(old)).collect();
        for _ in 0..NEW {
            let mut call = Call::exec(self.inputs.next(self.choices));
            if self.choices.percent(25) {
                self.change(&mut call);
            }
            calls.push(call);
        }
        distinct(calls.into_iter())
    }

    /// One of `calls`, without what makes it costly.
    fn pick(&mut self, calls: &[Call]) -> Call {
        let mut call = calls[self.choices.below(calls.len())].clone();
        (call.repeat, call.runs) = (None, None);
        call
    }

    fn change(&mut self, call: &mut Call) {
        let length = call.input.len();
        match self.choices.below(100) {
            0..25 => call.input = self.inputs.edited(&call.input, self.choices),
            25..35 => call.input = self.inputs.next(self.choices),
            35..55 => call.input = call.input.spliced(0..0, &self.padding(&call.input)),
            55..63 => call.input = call.input.spliced(length..length, &self.padding(&call.input)),
            63..73 => call.input = self.pumped(&call.input),
            73..79 => {
                let at = self.choices.pick(&[0, length]);
                call.input = call.input.spliced(at..at, &self.inputs.next(self.choices));
            }
            79..83 => call.input = call.input.spliced(self.stretch(length), &[]),
            83..90 => call.input = self.use_comparison(&call.input),
            90..92 => call.input = self.hints.mutate_text(&call.input),
            92..97 if self.regex.flags().uses_last_index() => call.last_index = self.choices.below(length + 2),
            92..97 => call.two_byte = !call.two_byte && call.input.iter().all(|&unit| unit < 0x100),
            _ => call.set_op(self.choices.pick(Op::ALL)),
        }
    }

    /// Text to search through: one character many times, or the start of `input` many times, as false starts.
    fn padding(&mut self, input: &Text) -> Text {
        let unit: Text = match self.choices.below(4) {
            0 => code_points(input).take(1 + self.choices.below(3)).collect(),
            _ => [self.choices.pick(FILLERS)].into_iter().collect(),
        };
        unit.repeat(1 + some_size(self.choices)).into()
    }

    /// `input` with a short stretch of it repeated, which drives a loop.
    fn pumped(&mut self, input: &Text) -> Text {
        let start = self.choices.below(input.len());
        let stretch = start..input.len().min(start + 1 + self.choices.below(3));
        input.spliced(stretch.clone(), &input[stretch].repeat(2 + some_size(self.choices)))
    }

    fn stretch(&mut self, length: usize) -> std::ops::Range<usize> {
        let start = self.choices.below(length);
        start..start + self.choices.below(length - start + 1)
    }

    /// Changes a character into what the engine has compared it with.
    fn use_comparison(&mut self, input: &Text) -> Text {
        let mut characters: Vec<u32> = code_points(input).collect();
        if let Some([old, new]) = self.hints.substitution(|value| characters.contains(&value), self.choices)
            && let Some(at) = self.choices.pick_from((0..characters.len()).filter(|&at| characters[at] == old))
        {
            characters[at] = new;
        }
        characters.into_iter().collect()
    }
}

fn distinct(calls: impl Iterator<Item = Call>) -> Vec<Call> {
    let mut distinct = Vec::new();
    for call in calls {
        if !distinct.contains(&call) {
            distinct.push(call);
        }
    }
    distinct
}
