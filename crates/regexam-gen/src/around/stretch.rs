//! Inputs of 16 to 500 units, made from a short one that matches. Optimized engines take other paths on these: vector
//! loops and their tails, prefilters, searches from the end, lazy automata and unrolled loops.

use regexam_record::{Call, Op, Outcome};
use regexam_semantics::Reference;
use regexam_syntax::hir::Regex;
use regexam_syntax::text::{code_points, splits_pair};
use regexam_syntax::{Feature, Features, Flag, Span, Subject, Text};

use super::long::whole_match;
use crate::Choices;

/// How many calls are made from one match. They share the cost of finding it.
const VARIANTS: usize = 3;
const SHORTEST: usize = 16;
const LONGEST: usize = 500;
/// The longest input that is stretched.
const LONGEST_WITNESS: usize = 40;
/// Characters that few patterns match, of each width in UTF-8 and UTF-16.
const FILLERS: [u32; 10] = [0x7E, 0x7E, 0x20, 0x2D, 0x7A, 0x30, 0x0A, 0xE9, 0x2603, 0x1F600];
const WIDE: [u32; 4] = [0xE9, 0x2603, 0x1F600, 0x1F600];
/// The features of sets that hold those.
const WIDE_SETS: Features = Features::of(&[Feature::Dot, Feature::NegatedClass, Feature::NegatedEscape]);
/// The steps that each unit may cost the reference.
const STEPS_FOR_EACH_UNIT: u32 = 24;

/// Calls with longer inputs. There are none if the call that was drawn does not match.
pub(super) fn calls(
    subject: &Subject,
    regex: &Regex,
    plain: &[Call],
    choices: &mut Choices,
    reference: &mut Reference,
) -> Vec<Call> {
    // A longer match gives a prefilter more to go by.
    let [one, other] = [(); 2].map(|()| &plain[choices.below(plain.len())]);
    let base = if one.input.len() < other.input.len() { other } else { one };
    if base.input.len() > LONGEST_WITNESS {
        return Vec::new();
    }
    let mut witness = Call::exec(base.input.clone());
    // Lengths that are counted in the wrong unit show only if the match has a wider character.
    if subject.features.has_any(WIDE_SETS) && choices.percent(30) {
        let (old, new) = (choices.pick_from(base.input.iter().map(|&unit| u32::from(unit))), choices.pick(&WIDE));
        witness.rename(|c| if Some(c) == old { new } else { c });
    }
    let Some(found) = whole_match(reference, regex, &witness) else { return Vec::new() };
    let mut stretcher = Stretcher { subject, regex, plain, witness: &witness.input, found, choices, reference };
    (0..VARIANTS).filter_map(|_| stretcher.call(base)).collect()
}

struct Stretcher<'s, 'b> {
    subject: &'s Subject,
    regex: &'s Regex,
    plain: &'s [Call],
    /// An input, and where the pattern matches it.
    witness: &'s Text,
    found: Span,
    choices: &'s mut Choices<'b>,
    reference: &'s mut Reference,
}

impl Stretcher<'_, '_> {
    fn call(&mut self, base: &Call) -> Option<Call> {
        let (flags, has_a_loop) = (self.regex.flags(), self.subject.features.has(Feature::Quantifier));
        let is_pumped = has_a_loop && self.choices.percent(40);
        let middle = if is_pumped { self.pumped()? } else { self.witness.clone() };
        let mut call = Call::default();
        let is_anchored = self.subject.features.has(Feature::StartAnchor) && !flags.has(Flag::Multiline);
        if !self.choices.percent(if is_pumped || is_anchored { 70 } else { 10 }) {
            let offset = self.length();
            let starts_there = flags.has(Flag::Sticky) || (flags.has(Flag::Global) && self.choices.percent(50));
            call.input = self.padding(offset, !starts_there)?;
            if starts_there {
                let before = if flags.has(Flag::Sticky) { 0 } else { self.choices.pick(&[0, 0, 1, 2, 9]) };
                call.last_index = (call.input.len() + self.found.start).saturating_sub(before);
            }
        }
        call.input.push_units(&middle);
        // What follows decides whether the match lies in a whole block or in the tail.
        let missing = SHORTEST.saturating_sub(call.input.len());
        let following = match self.choices.below(if self.subject.features.has(Feature::EndAnchor) { 8 } else { 4 }) {
            0 => self.choices.below(4),
            1 | 2 => self.choices.below(70),
            _ => 0,
        };
        if following.max(missing) > 0 {
            call.input.push_units(&self.padding(following.max(missing), false)?);
        }
        if self.choices.percent(if flags.has(Flag::Global) { 30 } else { 8 }) {
            call.input.push_units(self.witness);
        }
        self.choose_method(&mut call, base);
        call.two_byte = self.choices.percent(15) && call.input.iter().all(|&unit| unit < 0x100);
        (call.input.len() <= LONGEST && (!has_a_loop || self.is_quick(&call))).then_some(call)
    }

    /// Every length up to two blocks of 64 is as likely as the next, and longer ones are rare.
    fn length(&mut self) -> usize {
        let most = self.choices.pick(&[40, 40, 72, 72, 72, 136, 136, 272, 440]);
        8 + self.choices.below(most - 8)
    }

    /// The witness, with a part of its match many times over.
    fn pumped(&mut self) -> Option<Text> {
        let start = self.found.start + self.choices.below(self.found.range().len());
        let end = (start + self.choices.pick(&[1, 1, 1, 2, 2, 3, 4])).min(self.found.end);
        if start == end || splits_pair(self.witness, start) || splits_pair(self.witness, end) {
            return None;
        }
        let times = self.length() / (end - start);
        Some(self.witness.spliced(start..start, &self.witness[start..end].repeat(times)))
    }

    /// About `length` units. If the search is `to_cross` them, this is `None` unless it gets past a short sample.
    fn padding(&mut self, length: usize, to_cross: bool) -> Option<Text> {
        let filler = Text::from_iter([self.choices.pick(&FILLERS)]);
        let mut near_miss = if self.choices.percent(55) { self.near_miss() } else { Text::new() };
        if to_cross && !near_miss.is_empty() && !self.is_crossed(&[&near_miss, &near_miss]) {
            near_miss.push_units(&filler);
            if !self.is_crossed(&[&near_miss, &near_miss]) {
                near_miss = Text::new();
            }
        }
        if to_cross && (near_miss.is_empty() || self.choices.percent(50)) && !self.is_crossed(&[&filler, &filler]) {
            return None;
        }
        // It is built backward, since a false start right before the match is the one that may overlap it.
        let (density, mut pieces, mut units) = (self.choices.pick(&[100, 50, 10]), Vec::new(), 0);
        while units < length {
            let is_near = !near_miss.is_empty() && self.choices.percent(if units == 0 { 70 } else { density });
            pieces.push(if is_near { &near_miss[..] } else { &filler[..] });
            units += pieces[pieces.len() - 1].len();
        }
        pieces.reverse();
        Some(pieces.concat().into())
    }

    /// Text that a prefilter may take for a match: a part of one, one with a character changed, or another input.
    fn near_miss(&mut self) -> Text {
        let mut own: Vec<u32> = code_points(&self.witness[self.found.range()]).collect();
        let at = self.choices.below(own.len());
        match self.choices.below(6) {
            _ if own.is_empty() => {}
            0 => _ = own.pop(),
            1 | 2 => own.truncate(at + 1),
            3 => _ = own.drain(..at),
            4 => own[at] = self.choices.pick(&FILLERS),
            _ => own = code_points(&self.plain[self.choices.below(self.plain.len())].input).take(8).collect(),
        }
        own.into_iter().collect()
    }

    /// Whether a search finds nothing in `pieces` if the witness follows them.
    fn is_crossed(&mut self, pieces: &[&Text; 2]) -> bool {
        let call = Call::exec(Text::from([&pieces[0][..], pieces[1], self.witness].concat()));
        whole_match(self.reference, self.regex, &call).is_none_or(|found| found.start > pieces[0].len())
    }

    fn choose_method(&mut self, call: &mut Call, base: &Call) {
        if base.op != Op::Exec {
            (call.op, call.replacement) = (base.op, base.replacement.clone());
        } else if self.choices.percent(15) {
            call.op = self.choices.pick(Op::ALL);
            if call.op == Op::MatchAll && !self.regex.flags().has(Flag::Global) {
                call.op = Op::Split;
            } else if call.op == Op::Replace {
                call.replacement = self.choices.pick(&["x", "[$&]", "$1", ""]).into();
            }
        }
    }

    /// A loop that starts again at each position takes quadratic time, which would buy nothing.
    fn is_quick(&mut self, call: &Call) -> bool {
        self.reference.set_budget(STEPS_FOR_EACH_UNIT * call.input.len() as u32);
        let is_decided = self.reference.answer(self.regex, call).outcome != Outcome::Undecided;
        self.reference.set_budget(super::TRIAL_BUDGET);
        is_decided
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stretched(pattern: &str, flags: &str, input: &str) -> Vec<(Call, Option<Span>)> {
        let subject = Subject::new(pattern.into(), flags.into());
        let (regex, plain) = (&subject.parsed.as_ref().unwrap().regex, [Call::exec(input)]);
        let (mut choices, mut reference) = (Choices::from_seed(1, 0), Reference::default());
        let all: Vec<Call> =
            (0..400).flat_map(|_| calls(&subject, regex, &plain, &mut choices, &mut reference)).collect();
        assert!(all.iter().all(|call| (SHORTEST..=LONGEST).contains(&call.input.len())));
        let mut with_its_match = |call: Call| (call.clone(), whole_match(&mut reference, regex, &call));
        all.into_iter().filter(|call| call.op == Op::Exec).map(&mut with_its_match).collect()
    }

    #[test]
    fn a_match_comes_at_every_offset_and_behind_false_starts() {
        let all = stretched("abc", "", "abc");
        assert!((16..72).all(|offset| all.iter().any(|(_, found)| found.unwrap().start == offset)));
        assert!(all.iter().any(|(call, _)| call.input.to_string().contains("ababab")));
        assert!(all.iter().any(|(call, found)| found.unwrap().end == call.input.len()));
    }

    #[test]
    fn a_loop_is_pumped_and_a_sticky_search_starts_far_in() {
        assert!(stretched("^(?:ab)+$", "", "ab").iter().any(|(_, found)| found.is_some_and(|it| it.end > 100)));
        assert!(stretched("(?<=a)b", "g", "ab").iter().any(|(call, found)| call.last_index == found.unwrap().start));
        assert!(stretched("b", "y", "b").iter().any(|(call, found)| call.last_index > 64 && found.is_some()));
    }

    #[test]
    fn a_quadratic_search_is_left_out() {
        let steps = |call: &Call| {
            let mut reference = Reference::default();
            reference.answer(&Regex::new(&"a*b".encode_utf16().collect::<Vec<_>>(), &[]).unwrap(), call);
            reference.steps() / call.input.len() as u64
        };
        assert!(stretched("a*b", "", "aab").iter().all(|(call, _)| steps(call) <= STEPS_FOR_EACH_UNIT.into()));
    }
}
