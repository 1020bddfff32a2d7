//! Long strings, kept short by saying what repeats in them.

use regexam_syntax::Text;
use serde::{Deserialize, Serialize};

/// The longest period that is looked for, and the fewest units that a run must have to become a repeat.
const LONGEST_PERIOD: usize = 32;
const SHORTEST_RUN: usize = 128;

/// A run of `times` copies of `text`, to be inserted into another string.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Repeat {
    /// What is repeated.
    pub text: Text,
    /// How often.
    pub times: usize,
    /// The index at which the run is inserted. An index past the end means the end.
    #[serde(default)]
    pub at: usize,
}

impl Repeat {
    /// A repeat.
    pub fn new(text: Text, times: usize, at: usize) -> Self {
        Self { text, times, at }
    }

    /// How many units it stands for.
    pub fn length(&self) -> usize {
        self.text.len().saturating_mul(self.times)
    }

    /// `outer`, with the repeat written out in it.
    pub fn within(&self, outer: &[u16]) -> Text {
        self.pieces_within(outer).spelt_out()
    }

    pub(crate) fn pieces_within(&self, outer: &[u16]) -> Pieces {
        let (before, after) = outer.split_at(self.at.min(outer.len()));
        Pieces::without_empty(vec![(before.into(), 1), (self.text.clone(), self.times), (after.into(), 1)])
    }

    /// A long run in `text`, and the rest of the text. Only a few places are probed, so a run that is a small part of
    /// it may be missed.
    pub fn find(text: &[u16]) -> Option<(Self, Text)> {
        let run_from = |probe: usize| {
            let sample = text.get(probe..probe + SHORTEST_RUN / 2)?;
            let period = (1..=LONGEST_PERIOD).find(|&period| sample[period..] == sample[..sample.len() - period])?;
            let start = (0..probe).rfind(|&at| text[at] != text[at + period]).map_or(0, |at| at + 1);
            let end = (probe + period..text.len()).find(|&at| text[at] != text[at - period]).unwrap_or(text.len());
            Some(Self::new(text[start..start + period].into(), (end - start) / period, start))
        };
        let mut runs = [4, 2, 6, 1, 3, 5, 7, 0].into_iter().filter_map(|eighths| run_from(text.len() / 8 * eighths));
        let repeat = runs.find(|repeat| repeat.length() >= SHORTEST_RUN)?;
        let rest = [&text[..repeat.at], &text[repeat.at + repeat.length()..]].concat();
        Some((repeat, rest.into()))
    }
}

/// A string as texts, each with how often it comes. It displays as a JavaScript expression.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pieces(pub Vec<(Text, usize)>);

impl Pieces {
    fn without_empty(mut pieces: Vec<(Text, usize)>) -> Self {
        pieces.retain(|(text, times)| !text.is_empty() && *times > 0);
        Self(pieces)
    }

    /// `text`, with the long runs in it as repeats.
    pub fn of(text: &[u16]) -> Self {
        let Some((repeat, rest)) = Repeat::find(text) else { return Self::without_empty(vec![(text.into(), 1)]) };
        let (before, after) = rest.split_at(repeat.at);
        Self([Self::of(before).0, vec![(repeat.text, repeat.times)], Self::of(after).0].concat())
    }

    /// The length of the string.
    pub fn length(&self) -> usize {
        self.0.iter().fold(0, |sum, (text, times)| text.len().saturating_mul(*times).saturating_add(sum))
    }

    /// The string. Check its [`Pieces::length`] first if the counts come from outside.
    pub fn spelt_out(&self) -> Text {
        let mut units = Vec::with_capacity(self.length());
        for (text, times) in self.0.iter().filter(|(text, times)| !text.is_empty() && *times > 0) {
            let (start, end) = (units.len(), units.len() + text.len() * times);
            units.extend_from_slice(text);
            while units.len() < end {
                units.extend_from_within(start..start + (units.len() - start).min(end - units.len()));
            }
        }
        units.into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_are_found_and_spelt_out_again() {
        let text = Text::from(format!("({}-{})", "ab".repeat(700), "z".repeat(500)).as_str());
        let pieces = Pieces::of(&text);
        assert_eq!(pieces.to_string(), r#""(" + "ab".repeat(700) + "-" + "z".repeat(500) + ")""#);
        assert_eq!((pieces.length(), pieces.spelt_out()), (text.len(), text.clone()));
        let (repeat, rest) = Repeat::find(&text).unwrap();
        assert_eq!(repeat.within(&rest), text);
        assert_eq!(Repeat::find(&Text::from("z".repeat(100).as_str())), None);
    }
}
