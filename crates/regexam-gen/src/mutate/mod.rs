//! Small changes to a sample, for a fuzzer that keeps what reached new code. Each keeps most of what made its parent
//! worth keeping: either the pattern stays and the calls change, or one part of the pattern changes.

mod calls;
mod pattern;

use regexam_record::Call;
use regexam_syntax::text::code_points;
use regexam_syntax::{Outline, Subject};

use crate::calls::CallMaker;
use crate::grammar::GrammarCounts;
use crate::neighbours::Teller;
use crate::swarm::Swarm;
use crate::{Choices, Config, Sample};
use calls::CallEditor;
use pattern::PatternEditor;

/// How many swarms are kept, so that most patterns find one of their own mode.
const SWARMS: usize = 8;
/// The percentage of mutations before which one of them is drawn anew.
const NEW_SWARM: usize = 10;
/// The percentage of mutations that keep the pattern.
const SAME_PATTERN: usize = 35;
/// The percentage of new patterns that get the generator's full set of aimed calls, which costs far more than the rest.
const AIMED_CALLS: usize = 15;
/// No pattern grows past so many units, and no input past so many.
const LONGEST_PATTERN: usize = 400;
const LONGEST_INPUT: usize = 300;
/// Nor does it grow past so many nodes and ranges of characters. Dozens of Unicode properties take an engine seconds.
const LARGEST_REGEX: usize = 3000;

/// What the fuzzer can add to a mutation.
#[derive(Clone, Copy)]
pub struct Hints {
    /// Pairs of numbers that the engine has just compared.
    pub comparisons: fn() -> Vec<[u32; 2]>,
    /// The fuzzer's own mutation, which knows nothing of regexes and brings in its dictionary.
    pub mutate_bytes: fn(&mut Vec<u8>),
}

impl Hints {
    /// Some value that `is_present`, and one at or next to what the engine compared it with.
    fn substitution(&self, is_present: impl Fn(u32) -> bool, choices: &mut Choices) -> Option<[u32; 2]> {
        let both_ways = (self.comparisons)().into_iter().flat_map(|[left, right]| [[left, right], [right, left]]);
        let usable: Vec<_> = both_ways.filter(|&[old, new]| old != new && is_present(old)).collect();
        let [old, new] = choices.pick_from(usable.into_iter())?;
        Some([old, choices.pick(&[new, new, new, new.saturating_sub(1), new.saturating_add(1)]).min(char::MAX.into())])
    }

    fn mutate_text(&self, text: &[u16]) -> regexam_syntax::Text {
        let mut bytes = String::from_utf16_lossy(text).into_bytes();
        (self.mutate_bytes)(&mut bytes);
        (*String::from_utf8_lossy(&bytes)).into()
    }
}

/// Changes samples.
pub struct Mutator {
    config: Config,
    choices: Choices<'static>,
    swarms: Vec<Swarm>,
    counts: GrammarCounts,
    teller: Teller,
}

impl Mutator {
    /// A mutator that makes nothing that `config` rules out.
    pub fn new(config: Config, mut choices: Choices<'static>) -> Self {
        let swarms = (0..SWARMS).map(|_| Swarm::draw(&config, &mut choices)).collect();
        Self { config, choices, swarms, counts: GrammarCounts::default(), teller: Teller::default() }
    }

    /// Its source of decisions, for a caller that has some to make.
    pub fn choices(&mut self) -> &mut Choices<'static> {
        &mut self.choices
    }

    /// `parent` after one change. `None` if the change that was drawn does not apply to it.
    pub fn mutate(&mut self, parent: &Sample, hints: Hints) -> Option<Sample> {
        self.with_editors(parent, hints, |editors| {
            if parent.subject.parsed.is_ok() && editors.choices.percent(SAME_PATTERN) {
                let calls = editors.calls(&parent.subject).edit(&parent.calls);
                return Some(Sample { subject: parent.subject.clone(), calls });
            }
            let subject = editors.pattern(&parent.subject).edit()?;
            editors.with_calls(subject, &parent.calls)
        })
    }

    /// `parent` with a part of the pattern of `donor`, and with calls from both.
    pub fn cross(&mut self, parent: &Sample, donor: &Sample, hints: Hints) -> Option<Sample> {
        self.with_editors(parent, hints, |editors| {
            let subject = editors.pattern(&parent.subject).graft(&donor.subject)?;
            editors.with_calls(subject, &[&parent.calls[..], &donor.calls[..]].concat())
        })
    }

    fn with_editors(
        &mut self,
        parent: &Sample,
        hints: Hints,
        edit: impl FnOnce(&mut Editors) -> Option<Sample>,
    ) -> Option<Sample> {
        let index = self.pick_swarm(&parent.subject);
        let Self { config, choices, swarms, counts, teller } = self;
        let swarm = &mut swarms[index];
        // What is added mostly uses the parent's characters, since only those can meet what is there.
        let alphabet = alphabet_of(parent, choices.pick(&swarm.alphabet), choices);
        let own_alphabet = std::mem::replace(&mut swarm.alphabet, alphabet);
        let edited = edit(&mut Editors { swarm, choices, counts, teller, hints });
        swarm.alphabet = own_alphabet;

        let mut sample = edited.filter(|sample| !sample.subject.features.has_any(config.without))?;
        sample.calls.retain(|call| call.input_length() <= LONGEST_INPUT && !call.features().has_any(config.without));
        (!sample.calls.is_empty()).then_some(sample)
    }

    /// The index of a swarm, if possible one that writes in the mode of `subject`.
    fn pick_swarm(&mut self, subject: &Subject) -> usize {
        let start = self.choices.below(SWARMS);
        if self.choices.percent(NEW_SWARM) {
            self.swarms[start] = Swarm::draw(&self.config, &mut self.choices);
        }
        let Ok(parsed) = &subject.parsed else { return start };
        let mut indices = (start..start + SWARMS).map(|index| index % SWARMS);
        indices.find(|&index| self.swarms[index].mode.mode() == parsed.ast.flags.mode()).unwrap_or(start)
    }
}

/// A few characters of `sample`, and one `other`.
fn alphabet_of(sample: &Sample, other: u32, choices: &mut Choices) -> Vec<u32> {
    let outline = Outline::new(&sample.subject.pattern, &sample.subject.flags);
    let mut own: Vec<u32> = outline.parts.iter().filter(|part| part.is_character()).map(|part| part.value).collect();
    own.extend(code_points(&sample.calls[choices.below(sample.calls.len())].input).take(2));
    own.retain(|&c| c <= char::MAX.into());
    let mut alphabet = vec![other];
    if !own.is_empty() {
        alphabet.extend((0..3).map(|_| choices.pick(&own)));
    }
    alphabet
}

/// What one mutation works with.
struct Editors<'e> {
    swarm: &'e Swarm,
    choices: &'e mut Choices<'static>,
    counts: &'e mut GrammarCounts,
    teller: &'e mut Teller,
    hints: Hints,
}

impl Editors<'_> {
    fn pattern<'s>(&'s mut self, subject: &'s Subject) -> PatternEditor<'s> {
        PatternEditor { subject, swarm: self.swarm, choices: self.choices, counts: self.counts, hints: self.hints }
    }

    fn calls<'s>(&'s mut self, subject: &'s Subject) -> CallEditor<'s> {
        let regex = &subject.parsed.as_ref().expect("only a valid pattern has inputs").regex;
        CallEditor::new(regex, &self.swarm.alphabet, self.choices, self.hints)
    }

    /// A changed pattern, with some of the `old` calls and some that are made for it.
    fn with_calls(&mut self, subject: Subject, old: &[Call]) -> Option<Sample> {
        let calls = match &subject.parsed {
            _ if subject.pattern.len() > LONGEST_PATTERN => return None,
            Ok(parsed) if parsed.regex.size() > LARGEST_REGEX => return None,
            Err(_) => vec![Call::default()],
            Ok(parsed) if self.choices.percent(AIMED_CALLS) => {
                let mut maker = CallMaker { swarm: self.swarm, choices: self.choices, teller: self.teller };
                maker.calls(&subject, parsed, None).0
            }
            Ok(_) => self.calls(&subject).renew(old),
        };
        Some(Sample { subject, calls })
    }
}

/// A count, a length or an offset. Engines change strategy at any small number, and near powers of two.
fn some_size(choices: &mut Choices) -> usize {
    match choices.below(10) {
        0..3 => choices.below(6),
        3..6 => choices.below(18),
        6..9 => choices.below(42),
        _ => choices.pick(&[32, 64, 64, 128]) + choices.below(9) - 2,
    }
}

#[cfg(test)]
mod tests;
