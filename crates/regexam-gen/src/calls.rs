//! The calls to make on a pattern: which inputs, which methods, and from which `lastIndex`.

use regexam_record::{Call, Op};
use regexam_syntax::hir::Regex;
use regexam_syntax::text::code_points;
use regexam_syntax::{Feature, Flag, Parsed, Subject, Text};

use crate::neighbours::{Slip, Teller, Told};
use crate::sample::is_large;
use crate::swarm::Swarm;
use crate::{Choices, Inputs, Profile};

/// How many inputs are drawn for one pattern. Duplicates are dropped.
struct Quota {
    /// Inputs that are each aimed at one slip: a small mistake that an engine might make.
    aimed: usize,
    /// Unaimed inputs, for the mistakes that no slip describes.
    unaimed: usize,
}

const QUOTA: Quota = Quota { aimed: 20, unaimed: 5 };
const QUOTA_IF_LARGE: Quota = Quota { aimed: 3, unaimed: 2 };

/// How many guessed inputs [`Profile::Uniform`] draws in place of a quota.
const GUESSES: usize = 14;
const GUESSES_IF_LARGE: usize = 4;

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
    pub teller: &'c mut Teller,
}

impl CallMaker<'_, '_> {
    /// The calls for `subject`, and the slips for which no revealing input was found.
    pub fn calls(&mut self, subject: &Subject, parsed: &Parsed, given: Option<&Text>) -> (Vec<Call>, Vec<Slip>) {
        let (regex, mut inputs) = (&parsed.regex, Inputs::new(&parsed.regex, &self.swarm.alphabet));
        let mut quota = if is_large(subject) { QUOTA_IF_LARGE } else { QUOTA };
        let is_guessing = self.swarm.profile == Profile::Uniform;
        let mut told = Told::default();
        if is_guessing {
            quota.unaimed = if is_large(subject) { GUESSES_IF_LARGE } else { GUESSES };
        } else {
            let slips = Slip::some(subject, parsed, quota.aimed, self.choices);
            told = self.teller.tell(parsed, &slips, 1, &mut inputs, self.choices);
        }
        let mut calls: Vec<Call> = Vec::with_capacity(QUOTA.aimed + QUOTA.unaimed + 4);
        calls.extend(given.cloned().map(Call::exec));
        calls.extend(told.inputs.into_iter().map(|input| self.call(regex, input)));
        for _ in 0..quota.unaimed {
            let input = if is_guessing { self.guessed(&subject.pattern) } else { inputs.next(self.choices) };
            let call = self.call(regex, input);
            let call = self.moved(regex, call);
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
        (calls, told.hidden)
    }

    /// The baseline input, as a fuzzer that does not parse would make it: a short string of the pattern's characters.
    fn guessed(&mut self, pattern: &Text) -> Text {
        let own: Vec<u32> = code_points(pattern).chain(self.swarm.alphabet.iter().copied().take(2)).collect();
        (0..self.choices.below(7)).map(|_| self.choices.pick(&own)).collect()
    }

    /// `call`, perhaps from another `lastIndex`.
    fn moved(&mut self, regex: &Regex, mut call: Call) -> Call {
        if self.choices.percent(if regex.flags().uses_last_index() { 45 } else { 3 }) {
            call.last_index = self.choices.below(call.input.len() + 2);
            if self.choices.percent(4) {
                call.last_index += u32::MAX as usize;
            }
        }
        call
    }

    fn call(&mut self, regex: &Regex, input: Text) -> Call {
        let mut call = Call::exec(input);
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
