//! The paper's rewrites, sound and unsound, as data.
//!
//! In a template, `r`, `s` and `t` are regexes, and `{x,y}` is a count: `m`, `n` and `k` are numbers
//! of forced iterations, `D` and `E` numbers of optional ones, which may be infinite, and letters
//! side by side add up.

mod rewrite;
mod table;

use regexam_syntax::Text;
use regexam_syntax::ast::Direction;

pub(crate) use rewrite::rewrite_by;
pub use rewrite::{Rewrite, rewrite};
pub use table::{Standing, try_out};

/// A rewrite, and where the paper says that it holds.
#[derive(Debug)]
#[non_exhaustive]
pub struct Law {
    /// What it is called.
    pub name: &'static str,
    /// What is rewritten.
    pub left: &'static str,
    /// What it becomes.
    pub right: &'static str,
    /// The side condition under which it holds.
    pub condition: Condition,
    holds: [bool; 2],
}

/// A side condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Condition {
    /// No condition.
    Always,
    /// `r` defines no group.
    NoGroups,
    /// Flag `m` is off.
    NotMultiline,
}

const BOTH: [bool; 2] = [true, true];
const FORWARD: [bool; 2] = [true, false];
const BACKWARD: [bool; 2] = [false, true];
const NEITHER: [bool; 2] = [false, false];

const fn law(
    name: &'static str,
    left: &'static str,
    right: &'static str,
    condition: Condition,
    holds: [bool; 2],
) -> Law {
    Law { name, left, right, condition, holds }
}

/// Every law. The seven that merge quantifiers are the cells of the paper's table that apply.
pub static LAWS: &[Law] = {
    use Condition::*;
    &[
        law("associativity of |", "r|(?:s|t)", "(?:r|s)|t", Always, BOTH),
        law("associativity of sequence", "r(?:st)", "(?:rs)t", Always, BOTH),
        law("left distributivity", "r(?:s|t)", "rs|rt", NoGroups, BACKWARD),
        law("right distributivity", "(?:s|t)r", "sr|tr", NoGroups, FORWARD),
        law("^ as a lookbehind", "^", "(?<![^])", NotMultiline, BOTH),
        law("$ as a lookahead", "$", "(?![^])", NotMultiline, BOTH),
        law("\\b as lookarounds", "\\b", "(?<!\\w)(?=\\w)|(?<=\\w)(?!\\w)", Always, BOTH),
        law("\\B as lookarounds", "\\B", "(?:(?<=\\w)|(?!\\w))(?:(?<!\\w)|(?=\\w))", Always, BOTH),
        law("greediness of forced", "r{m,m}", "r{m,m}?", Always, BOTH),
        law("merge forced, forced", "r{m,m}r{n,n}", "r{mn,mn}", NoGroups, BOTH),
        law("merge forced, greedy", "r{m,m}r{0,E}", "r{m,mE}", NoGroups, FORWARD),
        law("merge forced, lazy", "r{m,m}r{0,E}?", "r{m,mE}?", NoGroups, FORWARD),
        law("merge greedy, forced", "r{0,D}r{n,n}", "r{n,nD}", NoGroups, BACKWARD),
        law("merge greedy, greedy", "r{0,D}r{0,E}", "r{0,DE}", NoGroups, BOTH),
        law("merge lazy, forced", "r{0,D}?r{n,n}", "r{n,nD}?", NoGroups, BACKWARD),
        law("merge lazy, lazy", "r{0,D}?r{0,E}?", "r{0,DE}?", NoGroups, NEITHER),
        law("the chain", "r{k,k}?r{m,mD}r{0,E}", "r{km,kmDE}", NoGroups, FORWARD),
        law("lookaheads commute", "(?=r)(?=s)", "(?=s)(?=r)", Always, NEITHER),
    ]
};

/// A value for each letter of a template.
#[derive(Clone, Debug)]
struct Binding {
    /// `r`, `s` and `t`, each an atom.
    regexes: [Text; 3],
    /// `m`, `n` and `k`.
    forced: [u32; 3],
    /// `D` and `E`.
    optional: [Option<u32>; 2],
}

impl Law {
    /// Whether the paper proves it for contexts that read in `direction`. If not, it is false there.
    pub const fn holds(&self, direction: Direction) -> bool {
        self.holds[direction as usize]
    }

    fn instance(&self, binding: &Binding) -> [Text; 2] {
        [self.left, self.right].map(|template| binding.fill(template))
    }
}

impl Binding {
    fn fill(&self, mut template: &str) -> Text {
        let mut text = Text::new();
        while let Some(c) = template.chars().next() {
            template = &template[1..];
            match (c, "rst".find(c), template.split_once('}')) {
                (_, Some(index), _) => text.push_units(&self.regexes[index]),
                ('{', _, Some((counts, rest))) => {
                    let counts: Vec<String> = counts
                        .split(',')
                        .map(|sum| self.sum(sum).map(|count| count.to_string()).unwrap_or_default())
                        .collect();
                    text.push_str(&match [counts[0].as_str(), &counts[1]] {
                        ["0", ""] => "*".into(),
                        ["1", ""] => "+".into(),
                        ["0", "1"] => "?".into(),
                        [min, max] if min == max => format!("{{{min}}}"),
                        [min, max] => format!("{{{min},{max}}}"),
                    });
                    template = rest;
                }
                _ => text.push(c.into()),
            }
        }
        text
    }

    /// `None` is infinity.
    fn sum(&self, letters: &str) -> Option<u32> {
        let value = |letter| match ("mnk".find(letter), "DE".find(letter)) {
            (Some(index), _) => Some(self.forced[index]),
            (_, Some(index)) => self.optional[index],
            _ => Some(0),
        };
        letters.chars().map(value).sum()
    }
}
