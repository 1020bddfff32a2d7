//! Measures how many of its neighbours a pattern's inputs tell it from.

use regexam_record::Call;
use regexam_syntax::text::code_points;

use super::{Frame, Slip, Teller};
use crate::{Choices, Config, Features, Generator, Inputs, Sample, Subject};

/// The inputs, aimed and not, that decide whether a neighbour can be told apart at all.
const LONG_SEARCH: usize = 60;
/// As many unaimed inputs as a pattern and its frame ever get together, or more.
const UNAIMED: usize = 14;

/// Counts of neighbours, over many patterns.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Survey {
    /// All that were looked at.
    pub neighbours: u64,
    /// Those that any search here told apart, with or without a frame. The rest may well be equivalent.
    pub distinct: u64,
    /// What inputs that are derived from the pattern, but aimed at nothing, achieve.
    pub unaimed: Kills,
    /// What the generator's inputs for the bare pattern achieve.
    pub aimed: Kills,
    /// The same with those for its frame.
    pub framed: Kills,
}

/// What some inputs achieve.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Kills {
    /// How many inputs there were.
    pub inputs: u64,
    /// How many neighbours they told apart.
    pub neighbours: u64,
}

impl Survey {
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
        let Some(parsed) = subject.parsed.as_ref().ok().filter(|_| !subject.is_large()) else { return };
        let met = samples.iter().flat_map(|sample| &sample.calls).flat_map(|call| code_points(&call.input));
        let alphabet: Vec<u32> = met.chain(['a'.into()]).collect();
        let (mut teller, mut choices) = (Teller::default(), Choices::from_seed(seed, 1));
        let mut paths = Inputs::new(&parsed.regex, &alphabet);
        let mut unaimed: Vec<Call> = (0..UNAIMED).map(|_| Call::exec(paths.next(&mut choices))).collect();
        unaimed.sort();
        unaimed.dedup();
        self.unaimed.inputs += unaimed.len() as u64;
        self.aimed.inputs += samples[0].calls.len() as u64;
        self.framed.inputs += samples.iter().map(|sample| sample.calls.len() as u64).sum::<u64>();
        let frames: Vec<Subject> =
            Frame::ALL.iter().filter_map(|frame| frame.around(subject, parsed, Features::NONE)).collect();
        for (slip, stream) in Slip::all(subject, parsed).into_iter().zip(2..) {
            // Some slips leave a detail to chance, and it must fall the same way each time.
            let neighbour = |subject: &Subject| {
                slip.neighbour(subject.parsed.as_ref().ok()?, &mut Choices::from_seed(seed, stream))
            };
            if neighbour(subject).is_none() {
                continue;
            }
            let mut kill = |subject: &Subject, calls: &[Call]| {
                let Some((parsed, neighbour)) = subject.parsed.as_ref().ok().zip(neighbour(subject)) else { return false };
                calls.iter().any(|call| teller.differ(&parsed.regex, &neighbour, call) == Some(true))
            };
            let (by_unaimed, by_aimed) = (kill(subject, &unaimed), kill(subject, &samples[0].calls));
            let by_framed =
                by_aimed || (Frame::carries(slip) && samples[1..].iter().any(|it| kill(&it.subject, &it.calls)));
            let long_search = |subject: &Subject| {
                let Some((parsed, neighbour)) = subject.parsed.as_ref().ok().zip(neighbour(subject)) else { return false };
                let mut paths = Inputs::new(&parsed.regex, &alphabet);
                let aims = [neighbour.aim, None].into_iter().cycle().take(LONG_SEARCH).enumerate();
                let calls: Vec<_> = aims.map(|(nth, aim)| Call::exec(paths.aimed(aim, nth / 2, &mut choices))).collect();
                kill(subject, &calls)
            };
            let searched = [subject].into_iter().chain(frames.iter().filter(|_| Frame::carries(slip)));
            self.neighbours += 1;
            self.distinct += u64::from(by_unaimed || by_framed || searched.into_iter().any(long_search));
            self.unaimed.neighbours += u64::from(by_unaimed);
            self.aimed.neighbours += u64::from(by_aimed);
            self.framed.neighbours += u64::from(by_framed);
        }
    }
}
