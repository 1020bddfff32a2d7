//! Keeping a file of known faults up to date.

use regexam_record::{Fields, Record};

use crate::ledger::Ledger;
use crate::{Finding, Fixed, Run, Status};

/// A known fault without an `engine` applies to every engine.
pub(crate) fn applies_to(record: &Record, engine: &str) -> bool {
    record.fields.get::<String>("engine").ok().flatten().is_none_or(|named| named == engine)
}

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

/// Brings `known` up to date with `run`. Every field that the user added is kept. A fixed fault is
/// dropped, unless it has such a field: then it stays, marked `fixedIn`, where it excuses nothing.
pub fn update_known(known: &[Record], run: &Run) -> KnownUpdate {
    let mut update = KnownUpdate::default();
    let mut unlisted: Vec<&Finding> = run.findings.iter().collect();
    for record in known {
        let stored = Finding::from_record(record).ok().flatten();
        let is_same = |finding: &&Finding| {
            applies_to(record, &finding.engine)
                && (finding.case == record.case
                    || stored
                        .as_ref()
                        .is_some_and(|stored| stored.id == finding.id || stored.cause.subsumes(&finding.cause)))
        };
        let seen: Vec<&Finding> = unlisted.extract_if(.., |finding| is_same(finding)).collect();
        let fixed = run
            .summary
            .fixed
            .iter()
            .find(|fixed| applies_to(record, &fixed.engine) && **fixed == Fixed::of(record, &fixed.engine));
        let mut fields = record.fields.clone();
        match (seen.first(), fixed) {
            (Some(first), _) => {
                let mut merged = Finding { status: Status::Known, ..(*first).clone() };
                // The stored case stays while it still fails, so the file does not churn.
                if let (Some(stored), None) = (stored, fixed) {
                    merged = Finding { status: Status::Known, version: merged.version, ..stored };
                }
                merged.adopt(&record.fields);
                seen.iter().for_each(|finding| merged.add_shapes(finding.shapes.iter().cloned()));
                fields = merged.to_fields();
                fields.set_optional("fixedIn", None::<()>);
            }
            (None, Some(fixed)) if fields.get::<String>("engine").is_ok_and(|engine| engine.is_some()) => {
                update.fixed.push(fixed.clone());
                if !has_own_fields(record) {
                    continue;
                }
                if fields.get::<String>("fixedIn").is_ok_and(|version| version.is_none()) {
                    fields
                        .set_optional("fixedIn", run.summary.engines.get(&fixed.engine).map(|engine| &engine.version));
                }
            }
            (None, _) => {}
        }
        update.records.push(fields);
    }
    update.added = unlisted.into_iter().map(|finding| Finding { status: Status::Known, ..finding.clone() }).collect();
    update.records.extend(update.added.iter().map(Finding::to_fields));
    update
}

fn has_own_fields(record: &Record) -> bool {
    const OURS: &str = "id title status count engine version pattern flags input lastIndex op replacement twoByte warmup expect \
        groups got gotGroups expectLastIndex gotLastIndex detail symptom features agree alsoWrong command rewriter rewritten original shapes format";
    record.fields.names().any(|name| OURS.split_whitespace().all(|ours| ours != name))
}

/// One list from the findings of several runs or shards.
pub(crate) fn merge(mut findings: Vec<Finding>) -> Vec<Finding> {
    // Known ones go first, so that they take in the new ones, and then the smallest.
    findings.sort_by_cached_key(|finding| {
        let size = finding.case.pattern.len() + finding.case.call.input.len();
        (finding.engine.clone(), finding.status == Status::New, size, finding.id.clone(), finding.case.to_string())
    });
    let mut merged = Vec::new();
    for of_engine in findings.chunk_by(|a, b| a.engine == b.engine) {
        let mut ledger = Ledger::default();
        for finding in of_engine {
            match ledger.findings.iter_mut().find(|other| other.id == finding.id) {
                Some(same) => {
                    same.count += finding.count;
                    same.add_shapes(finding.shapes.iter().cloned());
                }
                None if finding.status == Status::Known => ledger.findings.push(finding.clone()),
                None => _ = ledger.add(finding.clone()),
            }
        }
        merged.append(&mut ledger.findings);
    }
    Finding::sort(&mut merged);
    merged
}
