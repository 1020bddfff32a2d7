//! Every small pattern on every short input.

use regexam_record::Call;
use regexam_syntax::Text;

const LEAVES: [&str; 9] = ["a", "b", ".", "", "^", "$", "\\b", "\\B", "\\1"];
const QUANTIFIERS: [&str; 9] = ["*", "+", "?", "*?", "+?", "??", "{2}", "{0,2}", "{1,2}?"];
const BRACKETS: [&str; 5] = ["(", "(?=", "(?!", "(?<=", "(?<!"];
const UNARY: u64 = (QUANTIFIERS.len() + BRACKETS.len()) as u64;

/// The trees of at most some number of nodes, numbered from the smallest, so that any range of them can be built
/// independently.
#[derive(Clone, Debug)]
pub struct Enumeration {
    /// How many trees have exactly each size.
    counts: Vec<u64>,
    input_length: usize,
}

/// How tightly a piece of text binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Alternation,
    Sequence,
    Atom,
}

impl Enumeration {
    /// The largest size allowed. Checking all its trees would take years.
    pub const MAX_SIZE: usize = 10;
    /// The longest inputs.
    pub const MAX_INPUT_LENGTH: usize = 10;

    /// Patterns of up to `size` nodes on inputs of up to `input_length` letters, each capped.
    pub fn new(size: usize, input_length: usize) -> Self {
        let mut counts = vec![0, LEAVES.len() as u64];
        for size in 2..=size.min(Self::MAX_SIZE) {
            let pairs: u64 = (1..size - 1).map(|left| counts[left] * counts[size - 1 - left]).sum();
            counts.push(UNARY * counts[size - 1] + 2 * pairs);
        }
        Self { counts, input_length: input_length.min(Self::MAX_INPUT_LENGTH) }
    }

    /// How many trees there are.
    pub fn trees(&self) -> u64 {
        self.counts.iter().sum()
    }

    /// The largest size whose trees all lie below `index`.
    pub fn size_completed_at(&self, index: u64) -> usize {
        (1..self.counts.len()).take_while(|&size| self.counts[..=size].iter().sum::<u64>() <= index).count()
    }

    /// What is covered once every tree of up to `size` nodes has been checked.
    pub fn describe(&self, size: usize) -> String {
        format!(
            "every pattern of up to {size} nodes, but for swapping a and b, made of the leaves a b . ^ $ \\b \\B \\1 and \
             empty, the quantifiers {}, a capturing group, the four lookarounds, sequence and alternation; \
             with exec, on every string of a and b of up to {} letters",
            QUANTIFIERS.join(" "),
            self.input_length
        )
    }

    /// The pattern of tree `index`. `None` if it only renames an earlier one, or if its `\1` has no
    /// group.
    pub fn pattern(&self, mut index: u64) -> Option<Text> {
        let mut size = 1;
        while index >= *self.counts.get(size)? {
            (index, size) = (index - self.counts[size], size + 1);
        }
        let mut text = String::new();
        self.write(size, index, Binding::Alternation, &mut text);
        let first_letter = text.replace("\\b", "").chars().find(|c| matches!(c, 'a' | 'b'));
        let has_group = text.matches('(').count() > text.matches("(?").count();
        (first_letter != Some('b') && (has_group || !text.contains("\\1"))).then(|| text.as_str().into())
    }

    /// `exec` on each input.
    pub fn calls(&self) -> Vec<Call> {
        let word =
            |length: usize, bits: u32| (0..length).map(|place| u32::from(b'a') + (bits >> place & 1)).collect::<Text>();
        (0..=self.input_length)
            .flat_map(|length| (0..1 << length).map(move |bits| Call::exec(word(length, bits))))
            .collect()
    }

    fn write(&self, size: usize, index: u64, needed: Binding, out: &mut String) {
        let start = out.len();
        if self.write_bare(size, index, out) < needed {
            out.insert_str(start, "(?:");
            out.push(')');
        }
    }

    fn write_bare(&self, size: usize, index: u64, out: &mut String) -> Binding {
        if size == 1 {
            let leaf = LEAVES[index as usize];
            out.push_str(leaf);
            return if matches!(leaf, "a" | "b" | "." | "\\1") { Binding::Atom } else { Binding::Sequence };
        }
        let Some(mut index) = index.checked_sub(UNARY * self.counts[size - 1]) else {
            let (operator, body) = ((index % UNARY) as usize, index / UNARY);
            let Some(bracket) = operator.checked_sub(QUANTIFIERS.len()) else {
                self.write(size - 1, body, Binding::Atom, out);
                out.push_str(QUANTIFIERS[operator]);
                return Binding::Sequence;
            };
            out.push_str(BRACKETS[bracket]);
            self.write(size - 1, body, Binding::Alternation, out);
            out.push(')');
            return if bracket == 0 { Binding::Atom } else { Binding::Sequence };
        };
        let (binding, separator) = if index % 2 == 0 { (Binding::Sequence, "") } else { (Binding::Alternation, "|") };
        index /= 2;
        let mut left = 1;
        while index >= self.counts[left] * self.counts[size - 1 - left] {
            (index, left) = (index - self.counts[left] * self.counts[size - 1 - left], left + 1);
        }
        self.write(left, index % self.counts[left], binding, out);
        out.push_str(separator);
        self.write(size - 1 - left, index / self.counts[left], binding, out);
        binding
    }
}

#[cfg(test)]
mod tests {
    use regexam_syntax::hir::Regex;

    use super::*;

    #[test]
    fn every_small_pattern_is_listed_and_valid() {
        let enumeration = Enumeration::new(4, 2);
        let patterns: Vec<Text> = (0..enumeration.trees()).filter_map(|index| enumeration.pattern(index)).collect();
        assert!(patterns.iter().all(|pattern| Regex::new(pattern, &Text::from("u")).is_ok()));
        for wanted in ["(a|)", "(?:a|b)*?", "(\\1)+", "(?<!(?:^)?)", "a\\b", "(a)\\1", "(?:(?=.))*"] {
            assert!(patterns.contains(&wanted.into()), "{wanted}");
        }
        assert!(!patterns.contains(&"ba".into()));
        assert_eq!(enumeration.pattern(enumeration.trees()), None);
        assert_eq!((enumeration.size_completed_at(8), enumeration.size_completed_at(9)), (0, 1));
        assert_eq!(enumeration.calls().len(), 7);
    }
}
