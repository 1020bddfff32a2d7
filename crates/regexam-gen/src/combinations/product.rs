//! Patterns as a product of short lists, so that any one of them can be built from its index.

use regexam_syntax::Subject;

use super::probes::Probes;
use crate::Profile;

const HOLE: char = '§';

/// Every way to take one item from each layer. Each item fills the first hole left by those before it: the layers
/// `(§)§`, `a b` and `* +` give `(a)*`, `(b)*`, `(a)+` and `(b)+`.
pub(super) struct Product {
    /// The aimed profile that also sweeps it.
    pub profile: Profile,
    pub probes: Probes,
    /// Together they spell `pattern/flags`.
    pub layers: Vec<Vec<String>>,
}

impl Product {
    pub fn len(&self) -> usize {
        self.layers.iter().map(Vec::len).product()
    }

    /// If `indices` is allowed, a pattern with a parenthesis gets `d`, which shows where each group matched.
    pub fn subject(&self, mut index: usize, indices: bool) -> Subject {
        let mut literal = String::from(HOLE);
        for layer in &self.layers {
            literal = literal.replacen(HOLE, &layer[index % layer.len()], 1);
            index /= layer.len();
        }
        let (pattern, flags) = literal.rsplit_once('/').expect("a layer gives the flags");
        let d = if indices && pattern.contains('(') { "d" } else { "" };
        Subject::new(pattern.into(), format!("{d}{flags}").as_str().into())
    }
}

/// The items of a list that has white space between them. `∅` is the empty one.
pub(super) fn list(items: &str) -> Vec<String> {
    items.split_whitespace().map(|item| item.replace('∅', "")).collect()
}
