//! What an engine could do when its baseline was taken, so that losing some of it is noticed.

use regexam_record::{Case, Fields, Outcome, Record};
use regexam_syntax::Span;
use serde::{Deserialize, Serialize};

use crate::known::applies_to;
use crate::{Summary, Tally};

/// The field that holds an engine's abilities, in a record of a known-faults file.
const FIELD: &str = "abilities";

/// What an engine could do.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Abilities {
    /// The features that it lacked.
    pub missing: Vec<String>,
    /// The extensions that it had.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub extensions: Vec<String>,
    /// The run's profile and excluded features. Shares of cases are comparable only between runs where these are equal.
    pub aim: String,
    /// What became of its cases.
    pub tally: Tally,
}

impl Abilities {
    pub(crate) fn is_in(record: &Record) -> bool {
        record.fields.get::<Self>(FIELD).is_ok_and(|abilities| abilities.is_some_and(|it| it.tally.cases > 0))
    }

    /// The abilities that `known` records for `engine`. If there are several records, the last one wins.
    pub(crate) fn among(known: &[Record], engine: &str) -> Option<Self> {
        known.iter().rfind(|record| Self::is_in(record) && applies_to(record, engine))?.fields.get(FIELD).ok()?
    }

    pub(crate) fn copy(from: &Record, to: &mut Fields) {
        to.set_optional("version", from.fields.get::<String>("version").ok().flatten());
        to.set_optional(FIELD, from.fields.get::<Self>(FIELD).ok().flatten());
    }

    /// An abilities record for each engine that checked a case. It holds a trivial passing case, so that any reader of
    /// known faults accepts it.
    pub fn records_of(summary: &Summary) -> Vec<Record> {
        let checked =
            summary.engines.iter().filter(|(_, engine)| engine.tally.checked() > 0 && engine.against.is_none());
        let record = |(name, engine): (&String, &crate::EngineSummary)| {
            let mut record = Record::from(Case::default());
            record.fields.set("got", &Outcome::Match(vec![Some(Span::new(0, 0))]));
            record.fields.set("id", &format!("{name}-{FIELD}"));
            record.fields.set("engine", name);
            record.fields.set("version", &engine.version);
            record.fields.set_optional("rewriter", engine.is_rewriter.then_some(true));
            let (missing, extensions) = (engine.missing.clone(), engine.extensions.clone());
            record.fields.set(FIELD, &Self { missing, extensions, aim: summary.aim(), tally: engine.tally });
            record
        };
        checked.map(record).collect()
    }
}
