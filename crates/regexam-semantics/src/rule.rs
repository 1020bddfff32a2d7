//! The names of the rules, and how often each was used.

use regexam_syntax::ast::Direction;

macro_rules! rules {
    ($($rule:ident)+) => {
        /// A rule of the paper's figure "Inductive tree semantics", by its name there.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[expect(missing_docs, reason = "the paper's figure is the documentation")]
        pub enum Rule { $($rule),+ }

        impl Rule {
            /// All 21, in the figure's order.
            pub const ALL: [Self; 21] = [$(Self::$rule),+];

            /// Its name in the figure, and in `summary.json`.
            pub const fn name(self) -> &'static str {
                [$(stringify!($rule)),+][self as usize]
            }
        }
    };
}

rules! {
    Match
    Close
    Check
    CheckFail
    Read
    ReadFail
    Disj
    SeqForward
    SeqBackward
    Epsilon
    Group
    Anchor
    AnchorFail
    Backref
    BackrefFail
    Forced
    Done
    Greedy
    Lazy
    Lookaround
    LookaroundFail
}

impl Rule {
    /// Whether it can apply when reading in `direction`.
    pub const fn applies(self, direction: Direction) -> bool {
        !matches!((self, direction), (Self::SeqForward, Direction::Backward) | (Self::SeqBackward, Direction::Forward))
    }
}

/// How often each rule was applied, in each direction.
#[derive(Clone, Debug, Default)]
pub struct RuleCounts([[u64; 2]; Rule::ALL.len()]);

impl RuleCounts {
    /// How often `rule` was applied in `direction`.
    pub fn get(&self, rule: Rule, direction: Direction) -> u64 {
        self.0[rule as usize][direction as usize]
    }

    pub(crate) fn count(&mut self, rule: Rule, direction: Direction) {
        self.0[rule as usize][direction as usize] += 1;
    }
}

impl std::ops::AddAssign<&Self> for RuleCounts {
    fn add_assign(&mut self, other: &Self) {
        self.0.as_flattened_mut().iter_mut().zip(other.0.as_flattened()).for_each(|(mine, theirs)| *mine += theirs);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stored_names_are_those_that_were_released() {
        assert_eq!(
            Rule::ALL.map(Rule::name).join(" "),
            "Match Close Check CheckFail Read ReadFail Disj SeqForward SeqBackward Epsilon Group Anchor AnchorFail \
             Backref BackrefFail Forced Done Greedy Lazy Lookaround LookaroundFail"
        );
    }
}
