//! What is asked of two regexes, and how much it may cost.

use regexam_syntax::ast::Direction;

/// In which contexts the two must agree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// Everywhere.
    #[default]
    Both,
    /// Outside lookbehinds.
    Forward,
    /// Inside lookbehinds.
    Backward,
    /// As whole regexes, under `exec`.
    Observational,
    /// As whole regexes, under every method.
    Methods,
}

impl Scope {
    /// The directions in which a context may read them.
    pub(crate) fn directions(self) -> &'static [Direction] {
        match self {
            Self::Both => &[Direction::Forward, Direction::Backward],
            Self::Forward => &[Direction::Forward],
            Self::Backward => &[Direction::Backward],
            Self::Observational | Self::Methods => &[],
        }
    }
}

impl From<Direction> for Scope {
    fn from(direction: Direction) -> Self {
        if direction == Direction::Forward { Self::Forward } else { Self::Backward }
    }
}

/// How to compare.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Where the two must agree.
    pub scope: Scope,
    /// About how many steps of the reference a search may spend. The default takes about a second.
    pub effort: u64,
    /// How many steps the decision may take.
    pub steps: u64,
    /// How many steps of the reference one answer on the decision's witness may take.
    pub witness_steps: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self { scope: Scope::Both, effort: 60_000_000, steps: 12_000_000, witness_steps: 20_000_000 }
    }
}
