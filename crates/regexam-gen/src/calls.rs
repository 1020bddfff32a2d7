//! The calls to make on a pattern: which inputs, which methods, and from which `lastIndex`.

use regexam_record::{Call, Op};
use regexam_semantics::{Reference, Start};
use regexam_syntax::hir::Regex;
use regexam_syntax::text::code_points;
use regexam_syntax::{Flag, Text};

use crate::swarm::Swarm;
use crate::{Choices, Feature, Features, Inputs, Profile, Subject};

/// The inputs drawn for one pattern. Repeats are dropped.
const INPUTS: usize = 14;
/// Those for a large pattern, on which each costs every engine as much as dozens of others.
const INPUTS_IF_LARGE: usize = 4;
const LARGE_NODES: usize = 120;
/// The steps spent on counting the leaves of one candidate input.
pub(crate) const LEAF_BUDGET: u32 = 150;

const SUBSTITUTIONS: &[&str] = &[
    "x",
    "$&",
    "$1",
    "$2",
    "$$",
    "$`",
    "$'",
    "$",
    "$0",
    "$00",
    "$01",
    "$02",
    "$10",
    "$11",
    "$3",
    "$9",
    "$99",
    "$100",
    "$<",
    "$<>",
    "$<a>",
    "$<z>",
    "$<toString>",
    "$_",
    "$+",
    "\\1",
    "0",
    ">",
    "\u{100}",
];

pub(crate) struct CallMaker<'c, 'b> {
    pub swarm: &'c Swarm,
    pub choices: &'c mut Choices<'b>,
    pub reference: &'c mut Reference,
}

impl CallMaker<'_, '_> {
    pub fn calls(&mut self, subject: &Subject, regex: &Regex, given: Option<&Text>) -> Vec<Call> {
        let mut inputs = Inputs::new(regex, &self.swarm.alphabet);
        let has_choices = subject.features.has_any(Features::of(&[Feature::Quantifier, Feature::Alternation]));
        let mut calls: Vec<Call> = Vec::with_capacity(INPUTS + 4);
        calls.extend(given.cloned().map(Call::exec));
        let is_large = regex.nodes().len() > LARGE_NODES
            || subject.features.has_any(Features::of(&[Feature::LargeCount, Feature::DeepNesting]));
        for index in 0..if is_large { INPUTS_IF_LARGE } else { INPUTS } {
            let input = match index {
                _ if self.swarm.profile == Profile::Uniform => self.guessed(&subject.pattern),
                0 if has_choices => self.most_ambiguous(regex, &mut inputs),
                _ => inputs.next(self.choices),
            };
            let call = self.call(regex, input);
            if !calls.contains(&call) {
                calls.push(call);
            }
        }
        // One short input is tried from every position, and from past its end.
        if regex.flags().uses_last_index()
            && let Some(call) = calls.iter().find(|call| (2..6).contains(&call.input.len())).cloned()
        {
            let others = (0..call.input.len() + 2).filter(|&index| index != call.last_index);
            calls.extend(others.map(|index| call.clone().at(index)));
        }
        calls
    }

    /// What a fuzzer without the tree can do: a short string of the pattern's own characters.
    fn guessed(&mut self, pattern: &Text) -> Text {
        let own: Vec<u32> = code_points(pattern).chain(self.swarm.alphabet.iter().copied().take(2)).collect();
        (0..self.choices.below(7)).map(|_| self.choices.pick(&own)).collect()
    }

    /// Only an input with several different leaves can expose a wrong priority or a stale capture.
    fn most_ambiguous(&mut self, regex: &Regex, inputs: &mut Inputs) -> Text {
        let mut input = inputs.next(self.choices);
        for _ in 0..2 {
            let (mut first, mut ambiguous) = (None, false);
            // Running out of budget just leaves the leaves found so far.
            _ = self.reference.each_leaf(regex, &input, Start::at(0), |leaf| {
                ambiguous = first.as_ref().is_some_and(|first| *first != leaf);
                first.get_or_insert(leaf);
                ambiguous
            });
            if ambiguous {
                break;
            }
            input = inputs.next(self.choices);
        }
        input
    }

    fn call(&mut self, regex: &Regex, input: Text) -> Call {
        let mut call = Call::exec(input);
        if self.choices.percent(if regex.flags().uses_last_index() { 45 } else { 3 }) {
            call.last_index = self.choices.below(call.input.len() + 2);
            if self.choices.percent(2) {
                call.last_index += u32::MAX as usize;
            }
        }
        call.two_byte = self.choices.percent(10) && call.input.iter().all(|&unit| unit < 0x100);
        if self.swarm.wanted.has(Feature::Method) && self.choices.percent(80) {
            use Op::*;
            call.op =
                self.choices.pick(&[Test, Search, Match, MatchAll, Split, Replace, Replace, Replace, Split, Match]);
            if call.op == MatchAll && !regex.flags().has(Flag::Global) && self.choices.percent(90) {
                call.op = Test;
            }
            if call.op == Replace {
                call.replacement = self.replacement(regex);
            }
        }
        call
    }

    fn replacement(&mut self, regex: &Regex) -> Text {
        let mut template = Text::new();
        for _ in 0..self.choices.pick(&[1, 1, 2, 3, 0]) {
            match self.choices.pick_from(regex.names().iter()) {
                Some(named) if self.choices.percent(40) => template.push_str(&format!("$<{}>", named.name)),
                _ if self.choices.percent(15) => template.push_str(&format!("${}", regex.group_count())),
                _ => template.push_str(self.choices.pick(SUBSTITUTIONS)),
            }
        }
        template
    }
}
