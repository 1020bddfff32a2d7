//! The edit of a pattern's text.

use std::ops::Range;

use crate::Text;

/// New text for a stretch of a pattern.
#[derive(Clone)]
pub struct Splice {
    /// What is replaced.
    pub span: Range<usize>,
    /// What replaces it.
    pub text: Text,
}

impl Splice {
    /// `text` in the place of `span`.
    pub fn new(span: &Range<usize>, text: impl Into<Text>) -> Self {
        Self { span: span.clone(), text: text.into() }
    }

    /// `pattern` after this splice.
    pub fn apply(&self, pattern: &Text) -> Text {
        pattern.spliced(self.span.clone(), &self.text)
    }

    /// `pattern` after all the splices, but for any that overlaps an earlier one.
    pub fn apply_all<'s>(splices: impl IntoIterator<Item = &'s Self>, pattern: &Text) -> Text {
        let mut splices: Vec<&Self> = splices.into_iter().collect();
        splices.sort_by_key(|splice| splice.span.start);
        let (mut edited, mut done) = (Text::new(), 0);
        for splice in splices {
            if let Some(between) = pattern.get(done..splice.span.start) {
                edited.push_units(between);
                edited.push_units(&splice.text);
                done = splice.span.end;
            }
        }
        edited.push_units(&pattern[done..]);
        edited
    }
}
