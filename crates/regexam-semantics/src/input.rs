//! The input, and the paper's three questions about it: characters, anchors and backreferences.

use regexam_syntax::Span;
use regexam_syntax::ast::{self, Direction};
use regexam_syntax::hir::{Anchor, CharTest};
use regexam_syntax::text::{char_after, char_before, width};
use regexam_syntax::unicode::{CaseFolding, LINE_TERMINATORS, is_word_char};

/// The input. The paper's zipper is a position in it. Positions count code units, and characters are code points if
/// `unicode`.
#[derive(Clone, Copy)]
pub(crate) struct Input<'i> {
    pub units: &'i [u16],
    pub unicode: bool,
}

impl Input<'_> {
    /// The next character in `direction`, and the position past it.
    #[inline]
    fn read(self, at: u32, direction: Direction) -> Option<(u32, u32)> {
        match direction {
            Direction::Forward => char_after(self.units, at as usize, self.unicode).map(|c| (c, at + width(c) as u32)),
            Direction::Backward => {
                char_before(self.units, at as usize, self.unicode).map(|c| (c, at - width(c) as u32))
            }
        }
    }

    /// The paper's `advance`: the next character and the position past it, if it passes `test`.
    #[inline]
    pub fn advance(self, test: &CharTest, at: u32, direction: Direction) -> Option<(u32, u32)> {
        self.read(at, direction).filter(|&(c, _)| test.matches(c))
    }

    /// The paper's `check_anchor`.
    pub fn satisfies(self, anchor: Anchor, at: u32) -> bool {
        let [before, after] = [Direction::Backward, Direction::Forward].map(|side| self.read(at, side).map(|(c, _)| c));
        let ends_line = |side: Option<u32>| side.is_none_or(|c| anchor.multiline && LINE_TERMINATORS.contains(&c));
        let is_word = |side: Option<u32>| side.is_some_and(|c| is_word_char(c, anchor.folding));
        match anchor.kind {
            ast::Anchor::Start => ends_line(before),
            ast::Anchor::End => ends_line(after),
            ast::Anchor::WordBoundary => is_word(before) != is_word(after),
            ast::Anchor::NotWordBoundary => is_word(before) == is_word(after),
        }
    }

    /// Matches a backreference to `captured` at `at`. `Ok` has the position after it, and `Err` that of the mismatch.
    pub fn read_again(
        self,
        captured: Span,
        folding: CaseFolding,
        mut at: u32,
        direction: Direction,
    ) -> Result<u32, u32> {
        let text = Input { units: &self.units[captured.range()], ..self };
        let mut in_text = if direction == Direction::Forward { 0 } else { text.units.len() as u32 };
        while let Some((wanted, past_wanted)) = text.read(in_text, direction) {
            let same = |&(c, _): &(u32, u32)| c == wanted || folding.canonicalize(c) == folding.canonicalize(wanted);
            (_, at) = self.read(at, direction).filter(same).ok_or(at)?;
            in_text = past_wanted;
        }
        Ok(at)
    }
}
