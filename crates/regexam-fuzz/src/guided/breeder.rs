//! Makes the next input: a child of one that libFuzzer has kept, or the next that `run` would try.
//!
//! libFuzzer shares out turns, but one pattern can cost an engine a thousand times as much as another. So this shares out
//! time, and a seed does not repeat a run exactly.

use std::collections::HashMap;
use std::rc::Rc;
use std::time::{Duration, Instant};

use regexam_gen::{Choices, Hints, Mutator, Sample};
use regexam_harness::campaign::Stream;
use regexam_harness::fuzz::Input;

/// The share of the time for inputs that owe nothing to the corpus. Coverage cannot lead to code that an engine lacks,
/// so what it forgot is found only by drawing widely.
const FRESH_SHARE: f64 = 0.35;
/// An instrumented engine spends most of its time on compiling the few large regexes. So a fresh one with more nodes and
/// ranges than this is tried as much more rarely as it is larger, down to one in `RAREST`.
const SMALL_REGEX: usize = 60;
const RAREST: usize = 8;
/// The percentage of children that come from the latest child and not from the parent, so that changes add up.
const GRANDCHILDREN: usize = 35;
/// libFuzzer asks for a cross half of the time. This percentage of those are crosses, and the others mutations.
const CROSSES: usize = 10;
/// How many mutations may fail to apply before a fresh sample is taken instead.
const ATTEMPTS: usize = 8;
/// libFuzzer does not say when it drops an input, so all parents are forgotten once there are so many.
const MOST_PARENTS: usize = 20_000;

/// A mean of times that follows the latest ones. It is geometric, so that one slow input does not decide it.
#[derive(Clone, Copy, Default)]
struct TypicalTime {
    mean_logarithm: f64,
    count: u32,
}

impl TypicalTime {
    const MEMORY: u32 = 1000;

    fn add(&mut self, time: Duration) {
        self.count = Self::MEMORY.min(self.count + 1);
        self.mean_logarithm += (time.as_secs_f64().max(1e-9).ln() - self.mean_logarithm) / f64::from(self.count);
    }

    /// The percentage of its turns that a parent gets if its children take this time, and most take the `usual` one.
    fn percent_of_turns(self, usual: Self) -> usize {
        if self.count == 0 { 100 } else { (100.0 * (usual.mean_logarithm - self.mean_logarithm).exp()).ceil() as usize }
    }
}

/// An input of the corpus.
struct Parent {
    samples: Vec<Rc<Sample>>,
    time_of_children: TypicalTime,
}

/// The latest input that was made.
struct Child {
    sample: Rc<Sample>,
    is_fresh: bool,
    began: Instant,
}

pub(super) struct Breeder {
    fresh: Stream,
    mutator: Mutator,
    hints: Hints,
    parents: Vec<Parent>,
    indices: HashMap<Vec<u8>, usize>,
    /// The index of the parent whose turn it is, and its latest descendant.
    current: Option<usize>,
    descendant: Option<Rc<Sample>>,
    latest: Option<Child>,
    usual_time: TypicalTime,
    /// The seconds that fresh inputs have had beyond their share.
    fresh_excess: f64,
}

impl Breeder {
    pub fn new(fresh: Stream, seed: u64, hints: Hints) -> Self {
        Self {
            // The batches of `fresh` take the low streams of the seed, and its sweep the high ones.
            mutator: Mutator::new(fresh.config().clone(), Choices::from_seed(seed, u64::MAX / 2)),
            fresh,
            hints,
            parents: Vec::new(),
            indices: HashMap::new(),
            current: None,
            descendant: None,
            latest: None,
            usual_time: TypicalTime::default(),
            fresh_excess: 0.0,
        }
    }

    /// Charges the time since the latest input was begun to where it came from.
    pub fn finish_child(&mut self) {
        let Some(Child { sample, is_fresh, began }) = self.latest.take() else { return };
        let time = began.elapsed();
        // One reduction of a known fault must not starve either side for long.
        self.fresh_excess += time.as_secs_f64().min(0.1) * if is_fresh { 1.0 - FRESH_SHARE } else { -FRESH_SHARE };
        if let Some(current) = self.current.filter(|_| !is_fresh) {
            self.usual_time.add(time);
            self.parents[current].time_of_children.add(time);
            self.descendant = Some(sample);
        }
    }

    /// Gives the turn to the input that libFuzzer has picked from its corpus. If that is slow, the turn may stay where it
    /// is.
    pub fn offer(&mut self, input: &[u8]) {
        if self.parents.len() >= MOST_PARENTS {
            (self.parents, self.indices, self.current) = Default::default();
        }
        let index = self.index_of(input);
        let Parent { samples, time_of_children } = &self.parents[index];
        if !samples.is_empty() && self.mutator.choices().percent(time_of_children.percent_of_turns(self.usual_time)) {
            self.current = Some(index);
        }
        self.descendant = None;
    }

    fn index_of(&mut self, input: &[u8]) -> usize {
        if let Some(&index) = self.indices.get(input) {
            return index;
        }
        let samples = Input::read("", input).samples.into_iter().map(Rc::new).collect();
        self.parents.push(Parent { samples, time_of_children: TypicalTime::default() });
        self.indices.insert(input.into(), self.parents.len() - 1);
        self.parents.len() - 1
    }

    fn sample_of(&mut self, index: usize) -> Option<Rc<Sample>> {
        self.mutator.choices().pick_from(self.parents[index].samples.iter()).cloned()
    }

    /// The next sample, perhaps with a part of the input `donor`.
    pub fn next(&mut self, donor: Option<&[u8]>) -> Rc<Sample> {
        let began = Instant::now();
        let child = if self.fresh_excess < 0.0 { None } else { self.child(donor) };
        let child = child.and_then(|child| child.fitted_to(&self.fresh.config().only));
        let is_fresh = child.is_none();
        let sample = Rc::new(child.unwrap_or_else(|| self.fresh_sample()));
        self.latest = Some(Child { sample: sample.clone(), is_fresh, began });
        sample
    }

    fn fresh_sample(&mut self) -> Sample {
        loop {
            let sample = self.fresh.next().expect("the generator has no end");
            let size = sample.subject.parsed.as_ref().map_or(0, |parsed| parsed.regex.size());
            if size <= SMALL_REGEX || self.mutator.choices().below(size.min(RAREST * SMALL_REGEX)) < SMALL_REGEX {
                return sample;
            }
        }
    }

    fn child(&mut self, donor: Option<&[u8]>) -> Option<Sample> {
        let parent = match self.descendant.clone() {
            Some(descendant) if self.mutator.choices().percent(GRANDCHILDREN) => descendant,
            _ => self.sample_of(self.current?)?,
        };
        if let Some(donor) = donor.filter(|_| self.mutator.choices().percent(CROSSES)) {
            let index = self.index_of(donor);
            let crossed = self.sample_of(index).and_then(|donor| self.mutator.cross(&parent, &donor, self.hints));
            if crossed.is_some() {
                return crossed;
            }
        }
        (0..ATTEMPTS).find_map(|_| self.mutator.mutate(&parent, self.hints))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parent_whose_children_are_ten_times_slower_gets_a_tenth_of_its_turns() {
        let typical = |micros: &[u64]| {
            let mut typical = TypicalTime::default();
            micros.iter().for_each(|&time| typical.add(Duration::from_micros(time)));
            typical
        };
        let usual = typical(&[50, 200]);
        assert_eq!(typical(&[1001]).percent_of_turns(usual), 10);
        assert_eq!(typical(&[]).percent_of_turns(usual), 100);
        assert!(typical(&[20]).percent_of_turns(usual) >= 100);
        assert_eq!(typical(&[10_000_000]).percent_of_turns(usual), 1);
    }
}
