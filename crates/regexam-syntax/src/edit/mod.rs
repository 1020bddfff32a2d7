//! The pattern editor.
//!
//! | to edit | use |
//! |---|---|
//! | any text, valid or not | a [`Splice`]. An [`Outline`](crate::Outline) offers some for each of its parts |
//! | one node, keeping the groups | [`Node::replacing`](crate::ast::Node::replacing) |
//! | a tree whose groups may come and go | an [`Editor`], which also lists the simpler patterns |
//! | how a character is written | [`spell`] |
//!
//! An edited tree may print as another pattern, or an invalid one, so parse the text again.

mod classes;
mod editor;
mod nodes;
mod parts;
mod spelling;
mod splice;

use std::ops::Range;

pub use editor::Editor;
pub use spelling::{Style, spell};
pub use splice::Splice;

/// The ranges worth deleting from a list: all of them if it is short, else halves, quarters and so
/// on, down to pieces of which there are not too many.
pub fn deletions(length: usize) -> Vec<Range<usize>> {
    if length <= 12 {
        return (0..length).flat_map(|start| (start + 1..=length).map(move |end| start..end)).collect();
    }
    let sizes = std::iter::successors(Some(length), |&size| (size > 1).then(|| size.div_ceil(2)));
    let pieces = |size: usize| {
        // Of very many pieces the first and the last are tried, which is enough to find a threshold.
        let few = move |start: &usize| length / size <= 64 || *start < 8 * size || start + 8 * size >= length;
        (0..length).step_by(size).filter(few).map(move |start| start..(start + size).min(length))
    };
    sizes.flat_map(pieces).collect()
}

/// `items` with those in `range` replaced.
fn spliced<T: Clone>(items: &[T], range: Range<usize>, with: &[T]) -> Vec<T> {
    [&items[..range.start], with, &items[range.end..]].concat()
}

/// `items` after each of its [`deletions`].
fn shortened<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    deletions(items.len()).into_iter().map(|range| spliced(items, range, &[]))
}
