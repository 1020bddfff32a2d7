//! What an engine could do at some time, so that losing any of it is noticed.

use std::collections::BTreeMap;

use regexam_engines::Capabilities;
use serde::{Deserialize, Serialize};

use crate::conclusion::{STEADY, has_come_to_decline};
use crate::{Problem, Tally};

/// What an engine could do.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Abilities {
    /// The features that it lacked.
    pub missing: Vec<String>,
    /// The extensions that it had.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub extensions: Vec<String>,
    /// The part of the job that it did, in the words of `regexam:only`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub only: Vec<String>,
    /// The version of each of its Unicode tables.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub unicode_tables: BTreeMap<String, String>,
    /// The run's profile and excluded features. Shares of cases are comparable only between runs where these are equal.
    pub aim: String,
    /// What became of its cases.
    pub tally: Tally,
}

impl From<Capabilities> for Abilities {
    fn from(has: Capabilities) -> Self {
        Self {
            missing: has.missing.iter().map(|feature| feature.name().into()).collect(),
            extensions: has.extensions.iter().map(|extension| extension.name().into()).collect(),
            only: has.only.words(),
            unicode_tables: has
                .unicode_versions()
                .map(|(table, version)| (table.into(), version.to_string()))
                .collect(),
            ..Self::default()
        }
    }
}

impl Abilities {
    /// Whether `before` would serve as well as these to hold later runs against.
    pub(crate) fn are_much_as(&self, before: &Self) -> bool {
        let has_the_same = (&self.missing, &self.extensions, &self.only, &self.unicode_tables)
            == (&before.missing, &before.extensions, &before.only, &before.unicode_tables);
        let is_flakier =
            self.tally.problems(&before.tally).iter().any(|it| matches!(it, Problem::Deaths(_) | Problem::Flaky(_)));
        let declines_otherwise = has_come_to_decline(&self.tally, before, &self.aim)
            || has_come_to_decline(&before.tally, self, &before.aim);
        let is_first_steady = before.tally.cases < STEADY && self.tally.cases >= STEADY;
        has_the_same && !is_flakier && !declines_otherwise && !is_first_steady
    }

    /// What the engine had `before`, and now lacks.
    pub fn lost_since(&self, before: &Self) -> Vec<String> {
        let features = self.missing.iter().filter(|name| !before.missing.contains(name));
        let extensions = before.extensions.iter().filter(|name| !self.extensions.contains(name));
        let mut lost: Vec<String> = features.chain(extensions).cloned().collect();
        lost.extend(self.only.iter().filter(|word| !before.only.contains(word)).map(|it| format!("all but `{it}`")));
        // A version past all that we know is written `>18.0`.
        let number = |version: &str| version.parse().unwrap_or(f64::INFINITY);
        for (table, version) in &before.unicode_tables {
            if let Some(now) = self.unicode_tables.get(table)
                && number(now) < number(version)
            {
                lost.push(format!("{table} of Unicode {version} (now {now})"));
            }
        }
        lost
    }
}

#[cfg(test)]
mod tests {
    use regexam_engines::UnicodeVersion;

    use super::*;

    #[test]
    fn an_older_unicode_is_a_loss_and_a_later_one_is_not() {
        let with = |version| {
            let mut has = Capabilities::COMPLETE;
            has.properties = Some(version);
            Abilities::from(has)
        };
        let [nine, ten, newer] = [UnicodeVersion(90), UnicodeVersion(100), UnicodeVersion::NEWER].map(with);
        assert_eq!(nine.lost_since(&ten), ["properties of Unicode 10.0 (now 9.0)"]);
        assert_eq!(
            (ten.lost_since(&newer).len(), newer.lost_since(&ten).len(), ten.lost_since(&nine).len()),
            (1, 0, 0)
        );
    }
}
