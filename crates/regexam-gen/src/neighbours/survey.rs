//! Measures how many of its neighbours a pattern's inputs tell it from.

use std::collections::BTreeMap;

use regexam_record::Call;
use regexam_syntax::text::code_points;
use regexam_syntax::{Features, Subject};

use super::{Frame, Slip, Teller};
use crate::sample::is_large;
use crate::{Choices, Config, Generator, Inputs, Sample};

/// How many inputs, aimed and unaimed, are tried to decide whether a neighbour can be told apart at all.
const LONG_SEARCH: usize = 60;
/// The inputs of the unaimed baseline. That is more than a pattern and its frame get together, on average.
const UNAIMED: usize = 14;

/// Counts over many patterns.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Survey {
    /// How many inputs there were.
    pub inputs: ByMethod,
    /// The counts for each family of slips, by its description.
    pub families: BTreeMap<&'static str, Kills>,
}

/// Counts of neighbours.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Kills {
    /// All that were looked at.
    pub neighbours: u64,
    /// Those that any search here told apart, with or without a frame. The rest may well be equivalent.
    pub distinct: u64,
    /// Those that a pattern's own inputs told apart.
    pub told: ByMethod,
}

/// A count for each way to make inputs.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ByMethod {
    /// Paths and near misses that are aimed at nothing.
    pub unaimed: u64,
    /// The generator's inputs for the bare pattern.
    pub aimed: u64,
    /// The generator's inputs for the pattern and its frame.
    pub framed: u64,
}

impl ByMethod {
    fn add(&mut self, [unaimed, aimed, framed]: [u64; 3]) {
        *self = Self { unaimed: self.unaimed + unaimed, aimed: self.aimed + aimed, framed: self.framed + framed };
    }
}

impl Survey {
    /// The family that holds every slip.
    pub const ALL: &str = "all";

    /// Surveys every neighbour of the first `patterns` that `config` gives. Large patterns are left out.
    pub fn of(config: &Config, seed: u64, patterns: usize) -> Self {
        let (mut survey, mut generator) = (Self::default(), Generator::new(config, Choices::from_seed(seed, 0)));
        for nth in 0..patterns {
            let subject = generator.subject();
            let samples = generator.samples(subject);
            survey.add(&samples, nth as u64);
        }
        survey
    }

    fn add(&mut self, samples: &[Sample], seed: u64) {
        let subject = &samples[0].subject;
        let Ok(parsed) = &subject.parsed else { return };
        if is_large(subject) {
            return;
        }
        let met = samples.iter().flat_map(|sample| &sample.calls).flat_map(|call| code_points(&call.input));
        let alphabet: Vec<u32> = met.chain(['a'.into()]).collect();
        let (mut teller, mut choices) = (Teller::default(), Choices::from_seed(seed, 1));
        let mut paths = Inputs::new(&parsed.regex, &alphabet);
        let mut unaimed: Vec<Call> = (0..UNAIMED).map(|_| Call::exec(paths.next(&mut choices))).collect();
        unaimed.sort();
        unaimed.dedup();
        let in_all = samples.iter().map(|sample| sample.calls.len()).sum();
        self.inputs.add([unaimed.len(), samples[0].calls.len(), in_all].map(|count| count as u64));
        let frames: Vec<Subject> =
            Frame::ALL.iter().filter_map(|frame| frame.around(subject, parsed, Features::NONE)).collect();
        for (slip, stream) in Slip::all(subject, parsed).into_iter().zip(2..) {
            // Some slips make a random choice, such as the edge of a set. One seed gives each method the same neighbour.
            let neighbour = |subject: &Subject| {
                slip.neighbour(subject.parsed.as_ref().ok()?, &mut Choices::from_seed(seed, stream))
            };
            if neighbour(subject).is_none() {
                continue;
            }
            let mut kill = |subject: &Subject, calls: &[Call]| {
                let Some((parsed, neighbour)) = subject.parsed.as_ref().ok().zip(neighbour(subject)) else {
                    return false;
                };
                calls.iter().any(|call| teller.differ(&parsed.regex, &neighbour, call) == Some(true))
            };
            let (by_unaimed, by_aimed) = (kill(subject, &unaimed), kill(subject, &samples[0].calls));
            let by_framed =
                by_aimed || (Frame::carries(slip) && samples[1..].iter().any(|it| kill(&it.subject, &it.calls)));
            let long_search = |subject: &Subject| {
                let Some((parsed, neighbour)) = subject.parsed.as_ref().ok().zip(neighbour(subject)) else {
                    return false;
                };
                let mut paths = Inputs::new(&parsed.regex, &alphabet);
                let aims = [neighbour.aim, None].into_iter().cycle().take(LONG_SEARCH).enumerate();
                let calls: Vec<_> =
                    aims.map(|(nth, aim)| Call::exec(paths.aimed(aim, nth / 2, &mut choices))).collect();
                kill(subject, &calls)
            };
            let searched = [subject].into_iter().chain(if Frame::carries(slip) { &frames[..] } else { &[] });
            let is_distinct = by_unaimed || by_framed || searched.into_iter().any(long_search);
            for family in [slip.family(), Self::ALL] {
                let kills = self.families.entry(family).or_default();
                kills.neighbours += 1;
                kills.distinct += u64::from(is_distinct);
                kills.told.add([by_unaimed, by_aimed, by_framed].map(u64::from));
            }
        }
    }
}
