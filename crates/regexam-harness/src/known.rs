//! The known faults of one engine: replayed before a run, and turned into findings after it.

use regexam_engines::{EngineError, without_tier};
use regexam_record::Record;
use regexam_triage::{Fault, Known, Mismatch, Oracle, Standing, Triage, Trial};

use crate::finding::{stored_features, stored_forms};
use crate::{Abilities, Examination, Finding, Fixed, Target};

/// Whether a known fault was recorded for `engine`. One without an `engine` is every engine's.
fn is_of(record: &Record, engine: &str) -> bool {
    record.fields.get::<String>("engine").ok().flatten().is_none_or(|named| named == engine)
}

/// Whether a known fault applies to `engine`. It covers every tier of its own engine, except those listed in `agree`.
pub fn applies_to(record: &Record, engine: &str) -> bool {
    let was_right =
        || record.fields.get::<Vec<String>>("agree").ok().flatten().is_some_and(|it| it.contains(&engine.into()));
    let named = record.fields.get::<String>("engine").ok().flatten();
    is_of(record, engine) || named.is_some_and(|named| without_tier(&named) == without_tier(engine) && !was_right())
}

/// The records of faults that apply to `engine`, each with its place among `known`.
pub(crate) fn faults_of<'k>(known: &'k [Record], engine: &str) -> impl Iterator<Item = (usize, &'k Record)> {
    known.iter().enumerate().filter(move |(_, record)| applies_to(record, engine) && !Abilities::is_in(record))
}

/// An engine's known faults, as far as it still has them.
#[derive(Default)]
pub(crate) struct Baseline {
    pub triage: Triage,
    /// Wrong answers on cases that the records say were right, or wrong in another way.
    pub news: Vec<Mismatch>,
    pub fixed: Vec<Fixed>,
    /// The known faults whose replay got no verdict. They excuse nothing.
    pub unchecked: Vec<Fixed>,
}

impl Baseline {
    /// Against an older build, no known fault excuses anything, so there is no baseline.
    pub fn replay(examination: &mut Examination, known: &[Record]) -> Result<Self, EngineError> {
        let (mut baseline, engine) = (Self::default(), examination.examiner.name().to_owned());
        if examination.against.is_some() {
            return Ok(baseline);
        }
        let mut seen: Vec<&Record> = Vec::new();
        for (place, record) in faults_of(known, &engine) {
            // The same file may be named twice, or hold a copy of the built-in faults.
            if seen.iter().any(|other| other.case == record.case && Fixed::of(other, "") == Fixed::of(record, "")) {
                continue;
            }
            seen.push(record);
            let mut fault = Known {
                case: record.case.clone(),
                original: record
                    .fields
                    .get("original")
                    .ok()
                    .flatten()
                    .and_then(|fields| Some(Record::from_fields(fields).ok()?.case)),
                symptom: record.fields.get("symptom").ok().flatten(),
                forms: stored_forms(record),
                features: stored_features(&record.fields).unwrap_or_default(),
            };
            if fault.symptom.is_none() {
                // A record without a symptom is the user's own, and may fail only on a later run or under `d`.
                fault.case = examination.examiner.replay_case(&record.case)?.case;
            }
            // A fault that was fixed and has come back is a regression.
            if record.fields.names().any(|name| name == "fixedIn") {
                let trial = Trial::of(&fault.case);
                let examined = examination.confirm(&fault.case)?;
                match Mismatch::among(trial, vec![examined], 0) {
                    Some(mismatch) => baseline.news.push(mismatch.into_news()),
                    None => baseline.fixed.extend(is_of(record, &engine).then(|| Fixed::of(record, &engine))),
                }
                continue;
            }
            match baseline.triage.add_known(examination, place, &fault, &mut baseline.news)? {
                // A fault of another tier may never have been in this one, so do not report it as fixed.
                _ if !is_of(record, &engine) => {}
                Standing::Fixed => baseline.fixed.push(Fixed::of(record, &engine)),
                Standing::Unchecked => baseline.unchecked.push(Fixed::of(record, &engine)),
                Standing::Present | Standing::Changed => {}
            }
        }
        Ok(baseline)
    }
}

/// The findings for `faults`. No new one gets the id of another, or of a known fault.
pub(crate) fn findings(faults: &[Fault], target: &Target, version: &str, known: &[Record]) -> Vec<Finding> {
    let mut taken: Vec<String> = known.iter().filter_map(|record| crate::finding::text(&record.fields, "id")).collect();
    let finding = |fault: &Fault| {
        let mut finding = Finding::of(fault, target, version, fault.known.map(|place| &known[place]));
        if fault.known.is_none() {
            let mut ids =
                std::iter::once(finding.id.clone()).chain((2..).map(|number| format!("{}-{number}", finding.id)));
            finding.id = ids.find(|id| !taken.contains(id)).expect("numbers do not run out");
        }
        taken.push(finding.id.clone());
        finding
    };
    faults.iter().map(finding).collect()
}
