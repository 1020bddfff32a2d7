//! A JavaScript regex engine that runs in time linear in the input. It has all of ECMAScript 2025
//! but backreferences: lookarounds with captures, counts, modifiers, `v` classes with strings.
//!
//! Only `PikeVm` and the types that it takes are stable.
//!
//! ```
//! use regexam_pikevm::{Cache, PikeVm};
//! use regexam_syntax::{Span, Text, hir::Regex};
//!
//! let regex = Regex::new(&Text::from(r"(?<=(\w+)=)\d+"), &[])?;
//! let vm = PikeVm::new(&regex)?;
//! let mut cache = Cache::default();
//! let input = Text::from("width=80");
//! let mut searcher = vm.searcher(&mut cache, &input);
//! assert_eq!(searcher.find(0), Some(&[Some(Span::new(6, 8)), Some(Span::new(0, 5))][..]));
//! assert_eq!(searcher.find_sticky(0), None);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`model`] is the same machine as the paper states it, a step at a time.

mod bytecode;
mod compile;
pub mod model;
mod prefilter;
mod search;
mod viable;
mod vm;

use regexam_syntax::hir::Regex;

use bytecode::Program;
use compile::Style;
use prefilter::Prefilter;
pub use search::{Cache, Searcher};

/// The most instructions in a program. Counts are unrolled, so nested ones multiply.
pub const MAX_INSTRUCTIONS: usize = 1 << 20;

/// The most capture slots that a program's threads may need at once: two for each group, in a
/// thread for each instruction that reads a character.
pub const MAX_THREAD_SLOTS: usize = 1 << 23;

/// Why a valid regex cannot be compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unsupported {
    /// No linear algorithm is known for backreferences.
    #[error("the pattern has a backreference")]
    Backreference,
    /// It is past [`MAX_INSTRUCTIONS`] or [`MAX_THREAD_SLOTS`].
    #[error("the program would pass the limit of {MAX_INSTRUCTIONS} instructions or {MAX_THREAD_SLOTS} capture slots")]
    TooLarge,
}

/// A compiled regex. It is immutable, and can be shared between threads that each have a [`Cache`].
#[derive(Clone, Debug)]
pub struct PikeVm {
    program: Program,
    prefilter: Option<Prefilter>,
}

impl PikeVm {
    /// Compiles `regex`. The flags `d`, `g` and `y` play no part: they are the caller's.
    pub fn new(regex: &Regex) -> Result<Self, Unsupported> {
        let program = compile::compile(regex, Style::Lean)?;
        Ok(Self { prefilter: Prefilter::new(&program), program })
    }

    /// The same regex, searched without skipping ahead to where a match could start.
    #[must_use]
    pub fn without_prefilter(self) -> Self {
        Self { prefilter: None, ..self }
    }

    /// The number of instructions. A search takes at most two steps for each, for each position.
    pub fn size(&self) -> usize {
        self.program.code.len()
    }

    /// Prepares to search `input`, as often as needed. Lookarounds are tabulated here, once.
    pub fn searcher<'s>(&'s self, cache: &'s mut Cache, input: &'s [u16]) -> Searcher<'s> {
        Searcher::new(&self.program, self.prefilter.as_ref(), cache, input)
    }
}
