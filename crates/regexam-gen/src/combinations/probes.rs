//! The few inputs that a swept pattern is given.

use regexam_record::Call;
use regexam_syntax::unicode::Property;
use regexam_syntax::{Parsed, Subject, Text};

use crate::neighbours::{Slip, Teller};
use crate::{Choices, Inputs};

#[derive(Clone, Copy)]
pub(super) enum Probes {
    /// Two derived inputs, of the pattern's own characters.
    Few,
    /// The inputs of `Few`, and the pattern's own text, since Annex B reads much of that literally.
    Spelling,
    /// Up to six derived inputs, which prefer these characters.
    Derived(&'static str),
    Fixed(&'static [&'static str]),
    /// Some strings of a property of strings, whole and cut short.
    Strings(&'static Property),
}

impl Probes {
    /// The calls for `subject`. An invalid pattern gets none.
    pub fn calls(self, subject: &Subject, choices: &mut Choices) -> Vec<Call> {
        let Ok(parsed) = &subject.parsed else { return Vec::new() };
        let mut calls = match self {
            Self::Few | Self::Spelling => {
                let alphabet = [subject.literal_values(), vec!['a'.into()]].concat();
                derived(subject, parsed, &alphabet, 2, choices)
            }
            Self::Derived(alphabet) => {
                derived(subject, parsed, &alphabet.chars().map(u32::from).collect::<Vec<_>>(), 6, choices)
            }
            Self::Fixed(inputs) => inputs.iter().copied().map(Call::exec).collect(),
            Self::Strings(property) => strings(property),
        };
        if matches!(self, Self::Spelling) {
            calls.push(Call::exec(subject.pattern.clone()));
        }
        calls.sort();
        calls.dedup();
        calls
    }
}

/// Up to `count` calls: those that tell the pattern from its neighbours, and then some that are aimed at nothing.
fn derived(subject: &Subject, parsed: &Parsed, alphabet: &[u32], count: usize, choices: &mut Choices) -> Vec<Call> {
    let mut inputs = Inputs::new(&parsed.regex, alphabet);
    let slips = Slip::some(subject, parsed, 2 * count, choices);
    let mut told = Teller::default().tell(parsed, &slips, 2, &mut inputs, choices).inputs;
    told.truncate(count - 1);
    let (path, another) = (inputs.path(choices), inputs.next(choices));
    told.into_iter().chain([path, another]).take(count).map(Call::exec).collect()
}

/// The shortest string, the longest, and the longest that extends another: each whole, and cut short at either end.
fn strings(property: &Property) -> Vec<Call> {
    let mut strings: Vec<&[u32]> = property.strings().iter().map(|string| &string[..]).collect();
    strings.sort();
    let extending = strings.windows(2).filter(|pair| pair[1].starts_with(pair[0])).max_by_key(|pair| pair[1].len());
    let ends = [strings.iter().min_by_key(|string| string.len()), strings.iter().max_by_key(|string| string.len())];
    let chosen = ends.into_iter().flatten().chain(extending.unwrap_or_default());
    let cuts = chosen.flat_map(|&string| [string, &string[1..], &string[..string.len() - 1]]);
    cuts.map(|string| Call::exec(string.iter().copied().collect::<Text>())).collect()
}
