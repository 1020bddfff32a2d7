//! Other inputs for an edited pattern, on which a fault may still show.

use regexam_gen::{Choices, Inputs};
use regexam_record::Call;
use regexam_syntax::text::code_points;
use regexam_syntax::{Subject, Text};

/// About how many short strings are tried, and how many paths through the pattern.
const STRINGS: usize = 16;
const PATHS: usize = 5;

/// `call` first, and then the same call on short strings of its own and the pattern's characters, and
/// on a few paths through the pattern. A costly call is tried only as it stands.
pub fn calls_to_try(subject: &Subject, call: &Call) -> Vec<Call> {
    if call.is_costly() {
        return vec![call.clone()];
    }
    let input = &call.input;
    let mut alphabet: Vec<u32> = Vec::new();
    for c in code_points(input).chain(subject.literal_values()).chain([0x61]) {
        if !alphabet.contains(&c) && alphabet.len() < 3 {
            alphabet.push(c);
        }
    }
    let mut inputs = vec![Text::new()];
    for shorter in 0..STRINGS / alphabet.len() {
        let longer = alphabet.iter().map(|&c| code_points(&inputs[shorter]).chain([c]).collect::<Text>());
        inputs.extend(longer.filter(|longer| longer.len() <= input.len() + 2).collect::<Vec<_>>());
        if shorter + 1 == inputs.len() {
            break;
        }
    }
    inputs.extend((0..input.len().min(8)).map(|at| input.spliced(at..at + 1, &[])));
    if let Ok(parsed) = &subject.parsed {
        let (mut paths, mut choices) = (Inputs::new(&parsed.regex, &alphabet), Choices::from_seed(0, 0));
        inputs.extend((0..PATHS).map(|_| paths.next(&mut choices)).filter(|path| path.len() <= input.len() + 8));
    }
    inputs.sort();
    inputs.dedup();
    inputs.retain(|other| other != input);
    let with_input = |input: Text| {
        let mut call = call.clone();
        call.input = input;
        call
    };
    std::iter::once(call.clone()).chain(inputs.into_iter().map(with_input)).collect()
}
