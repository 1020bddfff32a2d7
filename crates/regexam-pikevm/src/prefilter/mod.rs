//! Skips to the next position where a match could start.

mod literal;
mod window;

use crate::bytecode::Program;
use literal::Literal;
use window::Window;

#[derive(Clone, Debug)]
pub(crate) enum Prefilter {
    Literal(Box<Literal>),
    Window(Box<Window>),
}

impl Prefilter {
    /// `None` if a match can be empty, and so can start anywhere.
    pub fn new(program: &Program) -> Option<Self> {
        match Literal::new(program) {
            Some(literal) => Some(Self::Literal(Box::new(literal))),
            None => Window::new(program).map(|window| Self::Window(Box::new(window))),
        }
    }

    /// A position from `start` on, with no match starting before it.
    #[inline]
    pub fn next_candidate(&self, input: &[u16], start: usize) -> Option<usize> {
        let skipped = match self {
            Self::Literal(literal) => literal.find(&input[start..])?,
            Self::Window(window) => window.find(&input[start..])?,
        };
        Some(start + skipped)
    }
}

/// The vectorized searches of `memchr` take bytes. They can hit in the wrong half of a unit, or
/// astride two, so a hit is only a candidate.
fn bytes(units: &[u16]) -> &[u8] {
    bytemuck::cast_slice(units)
}
