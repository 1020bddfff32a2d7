//! Brings a file of known faults up to date with a run.

use regexam_record::Fields;
use regexam_triage::SameFault;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::known::{FixedIn, WithAbilities};
use super::stored::{Provenance, Stored};
use crate::{Finding, Fixed, KnownRecord, Run, Status};

/// A file of known faults after an update.
#[derive(Debug, Default)]
pub struct KnownUpdate {
    /// The records to write: the old ones in their order, then the added ones.
    pub records: Vec<Fields>,
    /// The findings that were added.
    pub added: Vec<Finding>,
    /// The faults that the run found fixed.
    pub fixed: Vec<Fixed>,
}

/// The stored case before reduction, which stays as it was written.
#[derive(Default, Serialize, Deserialize)]
struct Original {
    original: Option<Box<RawValue>>,
}

/// Brings `known` up to date with `run`: its faults, and what each engine could do. Every field that the
/// user added is kept. A fixed fault is dropped, unless it has such a field: then it stays, marked
/// `fixedIn`, where it excuses nothing.
pub fn update_known(known: &[KnownRecord], run: &Run) -> KnownUpdate {
    let mut update = KnownUpdate::default();
    let mut abilities = KnownRecord::abilities_in(&run.summary);
    let stored: Vec<Option<Finding>> = known.iter().map(|it| Finding::from_record(&it.record).ok().flatten()).collect();
    let mut seen: Vec<Vec<&Finding>> = vec![Vec::new(); known.len()];
    for finding in &run.findings {
        match place_of(finding, known, &stored) {
            Some(place) => seen[place].push(finding),
            None => update.added.push(Finding { status: Status::Known, ..finding.clone() }),
        }
    }
    for ((record, stored), seen) in known.iter().zip(stored).zip(seen) {
        let mut fields = record.fields().clone();
        if record.abilities.is_some() {
            for newer in abilities.extract_if(.., |newer| newer.engine() == record.engine()) {
                fields.write(&Provenance {
                    version: newer.stored.provenance.version,
                    ..record.stored.provenance.clone()
                });
                fields.write(&WithAbilities { abilities: newer.abilities });
            }
        } else if !seen.is_empty() {
            fields = merged(record, stored, &seen).to_fields();
            fields.write(&FixedIn::<String>::default());
            fields.write(&record.fields().read_well_formed::<Original>());
        } else if let Some(fixed) = found_fixed(record, run) {
            update.fixed.push(fixed.clone());
            if !record.was_fixed {
                if !Stored::has_users_fields(&record.record) {
                    continue;
                }
                let version = run.summary.engines.get(&fixed.engine).map(|engine| engine.version.clone());
                fields.write(&FixedIn { fixed_in: version });
            }
        }
        update.records.push(fields);
    }
    update.records.extend(update.added.iter().map(Finding::to_fields));
    update.records.extend(abilities.into_iter().map(|known| known.record.fields));
    update
}

/// A record without an engine is every engine's, so one run cannot show it fixed.
fn found_fixed<'r>(record: &KnownRecord, run: &'r Run) -> Option<&'r Fixed> {
    record.engine()?;
    run.summary
        .fixed
        .iter()
        .find(|fixed| record.applies_to(&fixed.engine) && **fixed == record.as_listed(&fixed.engine))
}

/// The record that `finding` belongs to: by its id, else by its case, else by firm evidence.
fn place_of(finding: &Finding, known: &[KnownRecord], stored: &[Option<Finding>]) -> Option<usize> {
    let places = || (0..known.len()).filter(|&at| known[at].is_a_fault_of(&finding.engine));
    let has_its_id = |&at: &usize| known[at].id() == Some(&finding.id);
    let has_its_case = |&at: &usize| {
        finding
            .reduced_cases
            .iter()
            .map(|reduced| &reduced.case)
            .chain([&finding.case])
            .any(|case| *case == known[at].record.case)
    };
    let is_the_same =
        |&at: &usize| stored[at].as_ref().is_some_and(|stored| stored.same_fault(finding) == SameFault::Firm);
    places().find(has_its_id).or_else(|| places().find(has_its_case)).or_else(|| places().find(is_the_same))
}

/// A stored fault, with what the run saw of it.
fn merged(record: &KnownRecord, stored: Option<Finding>, seen: &[&Finding]) -> Finding {
    let latest = seen[0];
    let is_current = |stored: &Finding| match latest.status {
        Status::Known => latest.case == stored.case,
        // A new finding with the stored case means that the case now fails in another way. One with another case leaves
        // the stored fault valid, unless that was marked as fixed.
        Status::New => latest.case != stored.case && !record.was_fixed,
    };
    // Keep the stored case and count while they are still valid, so that the file does not churn.
    let mut merged = match stored.filter(is_current) {
        Some(stored) if latest.status == Status::New => Finding { version: latest.version.clone(), ..stored },
        Some(stored) => {
            Finding { count: stored.count, agree: stored.agree, also_wrong: stored.also_wrong, ..latest.clone() }
        }
        None => latest.clone(),
    };
    if let Some(id) = record.id() {
        merged.id = id.into();
    }
    merged.status = Status::Known;
    merged.fields = record.fields().clone();
    for finding in seen {
        merged.add_reduced_cases(&finding.reduced_cases);
    }
    merged
}
