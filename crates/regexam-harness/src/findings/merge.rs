//! Merges the findings that are one fault: those of several runs, and those of an engine's tiers.

use regexam_engines::Description;
use regexam_triage::{SameFault, Size};

use crate::{Finding, Status};

/// Merges the findings of several runs or shards. A new finding is never merged into a known fault: only its own run
/// had the evidence to decide that.
pub(crate) fn merge(findings: Vec<Finding>) -> Vec<Finding> {
    merge_on_each_engine(findings, |kept, finding| {
        kept.same_fault(finding) != SameFault::No || kept.departs_as(finding)
    })
}

/// Merges an engine's findings with the same id, and its new findings that `are_one` accepts. The smallest case stays.
pub(super) fn merge_on_each_engine(
    mut findings: Vec<Finding>,
    are_one: fn(&Finding, &Finding) -> bool,
) -> Vec<Finding> {
    findings.sort_by_cached_key(|finding| (Size::of(&finding.case), finding.id.clone()));
    fold(findings, |kept, finding| {
        kept.engine == finding.engine
            && (kept.id == finding.id || (kept.status == Status::New && are_one(kept, finding)))
    })
}

/// Merges the duplicates of a fault that several tiers of an engine share. `node` is preferred to `node@interpreter`.
pub(super) fn merge_tiers(mut findings: Vec<Finding>) -> Vec<Finding> {
    findings.sort_by_key(|finding| Description::of(&finding.engine).tier.is_some());
    fold(findings, |kept, finding| {
        let fail_alike = kept.also_wrong.contains(&finding.engine) && finding.also_wrong.contains(&kept.engine);
        if !fail_alike || Description::of(&kept.engine).base != Description::of(&finding.engine).base {
            return false;
        }
        match finding.status {
            Status::Known => kept.id == finding.id,
            Status::New => {
                kept.same_fault(finding).max(finding.same_fault(kept)) != SameFault::No || kept.departs_as(finding)
            }
        }
    })
}

/// Adds each finding to the first before it that has its status and that `are_one` accepts.
fn fold(findings: Vec<Finding>, are_one: impl Fn(&Finding, &Finding) -> bool) -> Vec<Finding> {
    let mut merged: Vec<Finding> = Vec::new();
    for finding in findings {
        match merged.iter_mut().find(|kept| kept.status == finding.status && are_one(kept, &finding)) {
            Some(kept) => {
                kept.count += finding.count;
                kept.add_reduced_cases(&finding.reduced_cases);
            }
            None => merged.push(finding),
        }
    }
    Finding::sort(&mut merged);
    merged
}
