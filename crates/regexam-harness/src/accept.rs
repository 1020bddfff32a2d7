//! Keeping a file of known faults up to date, and merging the findings of several runs.

use regexam_record::{Fields, Record};
use regexam_triage::{SameFault, Size};

use crate::finding::text;
use crate::known::applies_to;
use crate::{Abilities, Finding, Fixed, Run, Status};

/// A file of known faults after an update.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct KnownUpdate {
    /// The records to write: the old ones in their order, then the added ones.
    pub records: Vec<Fields>,
    /// The findings that were added.
    pub added: Vec<Finding>,
    /// The faults that the run found fixed.
    pub fixed: Vec<Fixed>,
}

/// Brings `known` up to date with `run`: its faults, and what each engine could do. Every field that the
/// user added is kept. A fixed fault is dropped, unless it has such a field: then it stays, marked
/// `fixedIn`, where it excuses nothing.
pub fn update_known(known: &[Record], run: &Run) -> KnownUpdate {
    let mut update = KnownUpdate::default();
    let mut abilities = Abilities::records_of(&run.summary);
    let stored: Vec<Option<Finding>> = known.iter().map(|record| Finding::from_record(record).ok().flatten()).collect();
    let mut seen: Vec<Vec<&Finding>> = vec![Vec::new(); known.len()];
    for finding in &run.findings {
        match place_of(finding, known, &stored) {
            Some(place) => seen[place].push(finding),
            None => update.added.push(Finding { status: Status::Known, ..finding.clone() }),
        }
    }
    for ((record, stored), seen) in known.iter().zip(stored).zip(seen) {
        let mut fields = record.fields.clone();
        let is_it = |fixed: &&Fixed| applies_to(record, &fixed.engine) && **fixed == Fixed::of(record, &fixed.engine);
        if Abilities::is_in(record) {
            for newer in abilities
                .extract_if(.., |newer| text(&newer.fields, "engine") == text(&fields, "engine"))
                .collect::<Vec<_>>()
            {
                Abilities::copy(&newer, &mut fields);
            }
        } else if !seen.is_empty() {
            fields = merged(record, stored, &seen).to_fields();
            fields.set_optional("fixedIn", None::<()>);
        } else if let Some(fixed) = run.summary.fixed.iter().find(is_it).filter(|_| text(&fields, "engine").is_some()) {
            update.fixed.push(fixed.clone());
            if !has_own_fields(record) {
                continue;
            }
            if text(&fields, "fixedIn").is_none() {
                fields.set_optional("fixedIn", run.summary.engines.get(&fixed.engine).map(|engine| &engine.version));
            }
        }
        update.records.push(fields);
    }
    update.records.extend(update.added.iter().map(Finding::to_fields));
    update.records.extend(abilities.into_iter().map(|record| record.fields));
    update
}

/// The record that `finding` belongs to: by its id, else by its case, else by firm evidence.
fn place_of(finding: &Finding, known: &[Record], stored: &[Option<Finding>]) -> Option<usize> {
    let places =
        || (0..known.len()).filter(|&at| applies_to(&known[at], &finding.engine) && !Abilities::is_in(&known[at]));
    let is_kin = |&at: &usize| stored[at].as_ref().is_some_and(|stored| stored.same_fault(finding) == SameFault::Firm);
    let has_its_case = |&at: &usize| {
        finding.forms.iter().map(|form| &form.case).chain([&finding.case]).any(|case| *case == known[at].case)
    };
    let has_its_id = |&at: &usize| text(&known[at].fields, "id").as_ref() == Some(&finding.id);
    places().find(has_its_id).or_else(|| places().find(has_its_case)).or_else(|| places().find(is_kin))
}

/// A stored fault, with what the run saw of it.
fn merged(record: &Record, stored: Option<Finding>, seen: &[&Finding]) -> Finding {
    let latest = seen[0];
    let is_current = |stored: &Finding| match latest.status {
        Status::Known => latest.case == stored.case,
        // A new finding with the stored case means that the case now fails in another way. One with another case leaves
        // the stored fault valid, unless that was marked as fixed.
        Status::New => latest.case != stored.case && text(&record.fields, "fixedIn").is_none(),
    };
    // Keep the stored case and count while they are still valid, so that the file does not churn.
    let mut merged = match stored.filter(is_current) {
        Some(stored) if latest.status == Status::New => Finding { version: latest.version.clone(), ..stored },
        Some(stored) => {
            Finding { count: stored.count, agree: stored.agree, also_wrong: stored.also_wrong, ..latest.clone() }
        }
        None => latest.clone(),
    };
    merged.id = text(&record.fields, "id").unwrap_or(merged.id);
    (merged.status, merged.fields) = (Status::Known, record.fields.clone());
    seen.iter().for_each(|finding| merged.add_forms(&finding.forms));
    merged
}

fn has_own_fields(record: &Record) -> bool {
    const OURS: &str = "id title status count engine version expect groups got gotGroups expectLastIndex gotLastIndex detail \
        symptom features right behavesAs agree alsoWrong command rewriter rewritten original shapes forms format";
    record.fields.names().any(|name| OURS.split_whitespace().all(|ours| ours != name) && !record.is_field_of_case(name))
}

/// Merges the findings of several runs or shards. A new finding is never merged into a known fault: only its own run
/// had the evidence to decide that.
pub(crate) fn merge(findings: Vec<Finding>) -> Vec<Finding> {
    fold(findings, |kept, finding| kept.same_fault(finding) != SameFault::No || kept.departs_as(finding))
}

/// Merges duplicates: an engine's findings with the same id, and its new findings that `are_one` accepts. The smallest
/// case is kept.
pub(crate) fn fold(mut findings: Vec<Finding>, are_one: impl Fn(&Finding, &Finding) -> bool) -> Vec<Finding> {
    findings.sort_by_cached_key(|finding| (Size::of(&finding.case), finding.id.clone()));
    let mut merged: Vec<Finding> = Vec::new();
    for finding in findings {
        let is_same = |other: &&mut Finding| {
            (&other.engine, other.status) == (&finding.engine, finding.status)
                && (other.id == finding.id || (other.status == Status::New && are_one(other, &finding)))
        };
        match merged.iter_mut().find(is_same) {
            Some(same) => {
                same.count += finding.count;
                same.add_forms(&finding.forms);
            }
            None => merged.push(finding),
        }
    }
    Finding::sort(&mut merged);
    merged
}
