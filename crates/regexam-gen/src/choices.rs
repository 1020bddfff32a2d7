//! The source of every decision: a seed, or a fuzzer's bytes.

use arbitrary::Unstructured;
use regexam_syntax::Place;
use regexam_syntax::ast::Pattern;

/// A stream of decisions. Zero is always the plainest, so short fuzzer inputs give small cases.
pub struct Choices<'b>(Source<'b>);

enum Source<'b> {
    /// SplitMix64, written out so that a seed means the same in every build.
    Seeded(u64),
    Bytes(Unstructured<'b>),
}

fn mix(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let z = (*state ^ (*state >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}

impl<'b> Choices<'b> {
    /// One of the independent streams of `seed`.
    pub fn from_seed(mut seed: u64, mut stream: u64) -> Self {
        Self(Source::Seeded(mix(&mut seed).rotate_left(17) ^ mix(&mut stream)))
    }

    /// Decisions read from a fuzzer's input.
    pub fn from_bytes(bytes: &'b [u8]) -> Self {
        Self(Source::Bytes(Unstructured::new(bytes)))
    }

    /// A number below `bound`, or zero if there is none.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        match &mut self.0 {
            Source::Seeded(state) => ((u128::from(mix(state)) * bound as u128) >> 64) as usize,
            Source::Bytes(bytes) => bytes.int_in_range(0..=bound.saturating_sub(1) as u64).unwrap_or(0) as usize,
        }
    }

    /// True `percent` times in a hundred.
    #[inline]
    pub fn percent(&mut self, percent: usize) -> bool {
        self.below(100) + percent >= 100
    }

    /// One of `items`, which must not be empty.
    #[inline]
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// One of `items`, if there are any.
    pub fn pick_from<T>(&mut self, mut items: impl Iterator<Item = T> + Clone) -> Option<T> {
        let index = self.below(items.clone().count());
        items.nth(index)
    }

    /// A node of `pattern`. The walk from the root goes a level deeper `percent` times in a hundred.
    pub fn pick_place<'p>(&mut self, pattern: &'p Pattern, percent: usize) -> Place<'p> {
        let mut place = pattern.root_place();
        while !place.node.children().is_empty() && self.percent(percent) {
            place = place.children().nth(self.below(place.node.children().len())).unwrap_or(place);
        }
        place
    }
}
