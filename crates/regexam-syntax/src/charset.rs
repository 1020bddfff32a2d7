//! Sets of characters.

/// An inclusive range of characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CharRange {
    /// The lowest.
    pub first: u32,
    /// The highest.
    pub last: u32,
}

impl CharRange {
    /// The range from `first` to `last`, both included.
    pub const fn new(first: u32, last: u32) -> Self {
        Self { first, last }
    }

    /// Whether it holds `c`.
    pub const fn contains(self, c: u32) -> bool {
        self.first <= c && c <= self.last
    }
}

impl From<u32> for CharRange {
    fn from(c: u32) -> Self {
        Self::new(c, c)
    }
}

impl From<std::ops::RangeInclusive<u32>> for CharRange {
    fn from(range: std::ops::RangeInclusive<u32>) -> Self {
        Self::new(*range.start(), *range.end())
    }
}

/// A set of code points, surrogates included.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CharSet {
    /// Sorted, and neither overlapping nor touching.
    ranges: Vec<CharRange>,
    /// A bit for each ASCII member, which spares most look-ups the binary search.
    ascii: [u64; 2],
}

impl CharSet {
    /// The set of these ranges, in any order.
    pub fn new(mut ranges: Vec<CharRange>) -> Self {
        ranges.sort();
        ranges.dedup_by(|next, kept| {
            let joins = next.first <= kept.last + 1;
            if joins {
                kept.last = kept.last.max(next.last);
            }
            joins
        });
        let ascii = ranges
            .iter()
            .take_while(|range| range.first < 128)
            .fold(0, |bits, range| bits | u128::MAX << range.first & u128::MAX >> (127 - range.last.min(127)));
        Self { ranges, ascii: [ascii as u64, (ascii >> 64) as u64] }
    }

    /// Its ranges: sorted, and neither overlapping nor touching.
    pub fn ranges(&self) -> &[CharRange] {
        &self.ranges
    }

    /// Its members, ascending.
    pub fn chars(&self) -> impl Iterator<Item = u32> + '_ {
        self.ranges.iter().flat_map(|range| range.first..=range.last)
    }

    /// Whether it holds `c`.
    #[inline]
    pub fn contains(&self, c: u32) -> bool {
        if c < 128 {
            return self.ascii[c as usize / 64] >> (c % 64) & 1 != 0;
        }
        let index = self.ranges.partition_point(|range| range.last < c);
        self.ranges.get(index).is_some_and(|range| range.first <= c)
    }

    /// Every code point that it lacks.
    #[must_use]
    pub fn complement(&self) -> Self {
        let mut ranges = Vec::with_capacity(self.ranges.len() + 1);
        let mut next = 0;
        for range in &self.ranges {
            if range.first > next {
                ranges.push(CharRange::new(next, range.first - 1));
            }
            next = range.last + 1;
        }
        if next <= char::MAX.into() {
            ranges.push(CharRange::new(next, char::MAX.into()));
        }
        Self { ranges, ascii: self.ascii.map(|bits| !bits) }
    }

    /// What is in either.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        Self::new([self.ranges(), other.ranges()].concat())
    }

    /// What is in both.
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        self.difference(&other.complement())
    }

    /// What is in this one and not in `other`.
    #[must_use]
    pub fn difference(&self, other: &Self) -> Self {
        self.complement().union(other).complement()
    }
}

impl<R: Into<CharRange>> FromIterator<R> for CharSet {
    fn from_iter<I: IntoIterator<Item = R>>(ranges: I) -> Self {
        Self::new(ranges.into_iter().map(Into::into).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operations_agree_with_membership() {
        let left = CharSet::from_iter([120..=130, 0..=3, 4..=4, 60..=70, 62..=64]);
        let right = CharSet::from_iter([3..=63, 127..=128, 135..=0x10FFFF]);
        assert_eq!(left.ranges().len(), 3);
        for c in (0..140).chain([0x10FFFF]) {
            let in_left = matches!(c, 0..=4 | 60..=70 | 120..=130);
            let in_right = matches!(c, 3..=63 | 127..=128 | 135..);
            assert_eq!(left.complement().contains(c), !in_left, "{c}");
            assert_eq!(left.union(&right).contains(c), in_left || in_right, "{c}");
            assert_eq!(left.intersection(&right).contains(c), in_left && in_right, "{c}");
            assert_eq!(left.difference(&right).contains(c), in_left && !in_right, "{c}");
        }
    }
}
