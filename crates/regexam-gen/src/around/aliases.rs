//! Inputs with characters that an engine may take for others, if it cuts off bits or reads a string at the wrong width.

use regexam_record::Call;
use regexam_syntax::hir::Regex;
use regexam_syntax::text::code_points;
use regexam_syntax::{Feature, Subject, Text};

use crate::Choices;

const LONGEST: usize = 40;
const LONE_SURROGATES: [u32; 6] = [0xD83D, 0xDE00, 0xD800, 0xDC00, 0xDBFF, 0xDFFF];
/// A surrogate pair as Latin-1: its bytes in either order, and its high bytes alone.
const PAIRS_AS_LATIN_1: [&[u16]; 3] = [&[0x61, 0xD8, 0x62, 0xDC], &[0xD8, 0x61, 0xDC, 0x62], &[0xD8, 0xDC]];

/// A call or two, or more often none. Each kind is likelier on the patterns that give it something to get wrong.
pub(super) fn calls(subject: &Subject, regex: &Regex, plain: &[Call], choices: &mut Choices) -> Vec<Call> {
    let has = |feature| subject.features.has(feature);
    let (reads_pairs, mut calls) = (has(Feature::UnicodeMode), Vec::new());
    let reads_backward = has(Feature::Lookbehind) || has(Feature::Backreference);
    let mut add = |percent: usize, change: &dyn Fn(&mut Call, &mut Choices)| {
        if choices.percent(percent) {
            let mut call = plain[choices.below(plain.len())].clone();
            if call.input.len() <= LONGEST {
                change(&mut call, choices);
                call.two_byte = false;
                calls.push(call);
            }
        }
    };
    add(if has(Feature::NonLatin1) { 25 } else { 10 }, &with_the_same_low_bits);
    add(if reads_pairs && reads_backward { 60 } else { 4 }, &with_a_lone_surrogate);
    add(if reads_pairs { 15 } else { 2 }, &|call, choices| {
        let (at, bytes) = (choices.below(call.input.len() + 1), choices.pick(&PAIRS_AS_LATIN_1));
        if call.input.iter().any(|&unit| unit > 0xFF) {
            call.input = as_bytes(&call.input);
        }
        call.input = call.input.spliced(at..at, bytes);
        if regex.flags().uses_last_index() {
            call.last_index = at + choices.below(bytes.len());
        }
    });
    calls
}

fn as_bytes(text: &Text) -> Text {
    text.iter().flat_map(|unit| unit.to_le_bytes()).map(u32::from).collect()
}

/// Changes one character into another that has the same low bits.
fn with_the_same_low_bits(call: &mut Call, choices: &mut Choices) {
    let mut characters: Vec<u32> = code_points(&call.input).collect();
    let at = choices.below(characters.len());
    if let Some(c) = characters.get_mut(at) {
        let high_byte = 1 + choices.below(0xD7) as u32;
        let aliases = [*c & 0xFF, *c & 0xFFFF, *c ^ 0x80, *c ^ 0x100, *c ^ high_byte << 8, *c ^ 0x1_0000];
        *c = choices.pick_from(aliases.into_iter().filter(|&it| it != *c && it <= char::MAX.into())).unwrap_or(*c);
    }
    call.input = characters.into_iter().collect();
}

/// Changes one character wherever it stands, so that a backreference to it still matches.
fn with_a_lone_surrogate(call: &mut Call, choices: &mut Choices) {
    let characters: Vec<u32> = code_points(&call.input).collect();
    let (old, new) = (choices.pick_from(characters.into_iter()), choices.pick(&LONE_SURROGATES));
    call.rename(|c| if Some(c) == old { new } else { c });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_alias_comes() {
        let subject = Subject::new(r"(.)\1".into(), "uy".into());
        let (regex, mut choices) = (&subject.parsed.as_ref().unwrap().regex, Choices::from_seed(1, 0));
        let all: Vec<Call> =
            (0..2000).flat_map(|_| calls(&subject, regex, &[Call::exec("aa")], &mut choices)).collect();
        let has = |input: &[u16], last_index| all.contains(&Call::exec(Text::from(input)).at(last_index));
        assert!(has(&[0x61, 0x161], 0) && has(&[0xDC00, 0xDC00], 0) && has(&[0x61, 0xD8, 0x62, 0xDC, 0x61, 0x61], 2));
    }
}
