//! The calls that put a hypothesis to the test.

use std::collections::BTreeSet;

use regexam_gen::{Choices, Inputs};
use regexam_record::{Call, Case, Op};
use regexam_syntax::hir::{Node, Regex};
use regexam_syntax::text::code_points;
use regexam_syntax::unicode::CaseFolding;
use regexam_syntax::{CharSet, Flag, Text};

/// One character of each kind that a flag or a built-in set treats specially.
const LANDMARKS: [u32; 18] = [
    0x61, 0x41, 0x7A, 0x30, 0x5F, 0x20, 0x2D, 0, 0x0A, 0x0D, 0x2028, 0xE9, 0x17F, 0x212A, 0x3A3, 0xD83D, 0xDE00,
    0x1F600,
];
/// The most characters that are taken from the case, and how many of them are tried in pairs.
const OWN_CHARS: usize = 20;
const PAIRED_CHARS: usize = 5;
/// The most ranges that are sampled where two regexes' sets differ.
const SAMPLED_RANGES: usize = 12;

/// Makes calls like that of one case.
pub(crate) struct Probes<'c> {
    case: &'c Case,
    /// The characters of the input and of the pattern, with their case partners.
    alphabet: Vec<u32>,
    choices: Choices<'static>,
    asked: BTreeSet<Call>,
}

impl<'c> Probes<'c> {
    pub fn new(case: &'c Case) -> Self {
        let own = code_points(&case.call.input).chain(code_points(&case.pattern)).chain([LANDMARKS[0]]);
        let mut seen = BTreeSet::new();
        let related = own.flat_map(|c| [c].into_iter().chain(CaseFolding::Simple.partners(c)));
        let alphabet = related.filter(|&c| seen.insert(c)).take(OWN_CHARS).collect();
        Self { case, alphabet, choices: Choices::from_seed(0, 0), asked: BTreeSet::from([case.call.clone()]) }
    }

    /// Short strings, and the case's input with a character changed, or some added.
    pub fn near_the_case(&mut self) -> Vec<Call> {
        let paired = &self.alphabet[..self.alphabet.len().min(PAIRED_CHARS)];
        let mut inputs = vec![Text::new(), self.case.call.input.clone(), self.case.call.input.repeat(2).into()];
        inputs.extend(paired.iter().flat_map(|&a| paired.iter().map(move |&b| Text::from_iter([a, b]))));
        // Only a longer run tells `a?` from `a*`.
        inputs.extend(paired.iter().flat_map(|&c| [3, 4, 6].map(|length| self.run_of(c, length))).flatten());
        inputs.extend(self.alphabet.iter().chain(&LANDMARKS).flat_map(|&c| self.inputs_with(c)));
        self.calls(inputs)
    }

    /// `count` paths through `regex`, and near misses.
    pub fn through(&mut self, regex: &Regex, count: usize) -> Vec<Call> {
        let mut paths = Inputs::new(regex, &self.alphabet);
        let inputs = (0..count).map(|_| paths.next(&mut self.choices)).collect();
        self.calls(inputs)
    }

    /// Inputs with characters that only one of the two regexes can read.
    pub fn between(&mut self, one: &Regex, other: &Regex) -> Vec<Call> {
        let (one, other) = (readable(one), readable(other));
        let mut inputs = Vec::new();
        for only in [one.difference(&other), other.difference(&one)] {
            let sampled = only.ranges().iter().step_by(only.ranges().len().div_ceil(SAMPLED_RANGES).max(1));
            inputs.extend(sampled.flat_map(|range| [range.first, range.last]).flat_map(|c| self.inputs_with(c)));
        }
        self.calls(inputs)
    }

    /// Records `call` as asked, and returns whether it was new.
    pub fn is_new(&mut self, call: &Call) -> bool {
        self.asked.insert(call.clone())
    }

    /// A run of `c`: alone, and before, within and after the case's input.
    fn run_of(&self, c: u32, length: usize) -> [Text; 4] {
        let (input, run) = (&self.case.call.input, std::iter::repeat_n(c, length).collect::<Text>());
        let (middle, end) = (input.len() / 2, input.len());
        [0..end, 0..0, middle..middle, end..end].map(|range| input.spliced(range, &run))
    }

    /// `c` alone, at each end of the case's input, and in place of each end.
    fn inputs_with(&self, c: u32) -> [Text; 5] {
        let (input, c) = (&self.case.call.input, Text::from_iter([c]));
        let end = input.len();
        [0..end, 0..0, end..end, 0..end.min(1), end.saturating_sub(1)..end].map(|range| input.spliced(range, &c))
    }

    fn calls(&mut self, inputs: Vec<Text>) -> Vec<Call> {
        let mut calls = Vec::new();
        for input in inputs {
            let mut call = self.case.call.clone();
            if self.case.has_flag(Flag::Global) || self.case.has_flag(Flag::Sticky) {
                let anywhere = self.choices.below(input.len() + 1);
                call.last_index = self.choices.pick(&[0, 0, anywhere, input.len(), call.last_index]);
            }
            // Other methods show less of a match than `exec` does, so make some of the probes `exec`.
            if self.choices.percent(40) {
                (call.op, call.replacement) = (Op::Exec, Text::new());
            }
            call.input = input;
            calls.push(call);
        }
        calls
    }
}

fn readable(regex: &Regex) -> CharSet {
    let mut ranges = Vec::new();
    for node in regex.nodes() {
        if let Node::Char(test) = node {
            ranges.extend(test.to_set().ranges());
        }
    }
    CharSet::new(ranges)
}
