//! Boolean formulas, as reduced ordered binary decision diagrams. Equal formulas are the same [`Formula`].
//!
//! The BDD crates either fix the variables in advance or cannot be stopped half-way. A decision must add variables as
//! it goes, and stop when its budget runs out.

use rustc_hash::FxHashMap;

use super::budget::{Budget, Within};
use super::table::Table;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Formula(u32);

impl Formula {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn is_constant(self) -> bool {
        self.0 < 2
    }
}

impl From<bool> for Formula {
    fn from(truth: bool) -> Self {
        Self(truth.into())
    }
}

/// A test of one variable. Only variables of higher numbers are tested below it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Test {
    pub variable: u32,
    pub then: Formula,
    pub otherwise: Formula,
}

pub(super) struct Formulas {
    tests: Table<Test>,
    chosen: FxHashMap<[Formula; 3], Formula>,
}

impl Formulas {
    pub fn new() -> Self {
        let mut tests = Table::new();
        for constant in [Formula::FALSE, Formula::TRUE] {
            tests.number(Test { variable: u32::MAX, then: constant, otherwise: constant });
        }
        Self { tests, chosen: FxHashMap::default() }
    }

    pub fn variable(&mut self, variable: u32) -> Formula {
        Formula(self.tests.number(Test { variable, then: Formula::TRUE, otherwise: Formula::FALSE }))
    }

    /// The test at the root of `formula`. A constant tests the variable `u32::MAX`, so that it sorts last.
    pub fn top(&self, formula: Formula) -> Test {
        self.tests[formula.0]
    }

    /// `formula` with `variable` fixed to `truth`. The formula must not test any lower variable.
    pub fn given(&self, formula: Formula, variable: u32, truth: bool) -> Formula {
        match self.top(formula) {
            top if top.variable != variable => formula,
            top if truth => top.then,
            top => top.otherwise,
        }
    }

    /// `condition ? then : otherwise`
    pub fn choose(
        &mut self,
        condition: Formula,
        then: Formula,
        otherwise: Formula,
        budget: &mut Budget,
    ) -> Within<Formula> {
        match (condition, then, otherwise) {
            (Formula::TRUE, ..) => return Ok(then),
            (Formula::FALSE, ..) => return Ok(otherwise),
            (_, Formula::TRUE, Formula::FALSE) => return Ok(condition),
            _ if then == otherwise => return Ok(then),
            _ => {}
        }
        let parts = [condition, then, otherwise];
        if let Some(&chosen) = self.chosen.get(&parts) {
            return Ok(chosen);
        }
        budget.descend()?;
        let variable = parts.iter().fold(u32::MAX, |lowest, &part| lowest.min(self.top(part).variable));
        let mut branch = |truth| {
            let [condition, then, otherwise] = parts.map(|part| self.given(part, variable, truth));
            self.choose(condition, then, otherwise, budget)
        };
        let (then, otherwise) = (branch(true)?, branch(false)?);
        let chosen =
            if then == otherwise { then } else { Formula(self.tests.number(Test { variable, then, otherwise })) };
        self.chosen.insert(parts, chosen);
        budget.ascend();
        Ok(chosen)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_the_same_just_when_their_truth_tables_are() {
        let (mut formulas, budget) = (Formulas::new(), &mut Budget::new(u64::MAX));
        let mut by_table = FxHashMap::from_iter([(0u8, Formula::FALSE), (0xFF, Formula::TRUE)]);
        by_table.extend([0xF0, 0xCC, 0xAA].into_iter().zip((0..3).map(|variable| formulas.variable(variable))));
        for _ in 0..3 {
            let known: Vec<(u8, Formula)> = by_table.clone().into_iter().collect();
            for &(a, condition) in known.iter().take(24) {
                for (&(b, then), &(c, otherwise)) in known.iter().flat_map(|b| known.iter().map(move |c| (b, c))) {
                    let chosen = formulas.choose(condition, then, otherwise, budget).unwrap();
                    assert_eq!(*by_table.entry(a & b | !a & c).or_insert(chosen), chosen);
                }
            }
        }
        assert_eq!(by_table.values().collect::<rustc_hash::FxHashSet<_>>().len(), 256);
    }
}
