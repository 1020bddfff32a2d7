//! Merges the findings that are one fault: those of several runs, and those of an engine's tiers.

use regexam_engines::Description;
use regexam_triage::Size;

use crate::{Finding, Status};

/// Merges the findings of several runs or shards. What one run lists apart stays apart, and a new finding is never
/// merged into a known fault: only their own run had the evidence to decide that.
pub(crate) fn merge(runs: Vec<Vec<Finding>>) -> Vec<Finding> {
    let numbered =
        runs.into_iter().enumerate().flat_map(|(run, findings)| findings.into_iter().map(move |it| (run, it)));
    let mut findings: Vec<(usize, Finding)> = numbered.collect();
    findings.sort_by_cached_key(|(_, finding)| (Size::of(&finding.case), finding.id.clone()));
    let mut merged = fold(findings, |kept, finding| kept.engine == finding.engine);
    // The ids of different faults may clash, if each was the first of its template in a run.
    for index in (0..merged.len()).rev() {
        let (stem, mut number) = (merged[index].id.clone(), 1);
        while merged[index].status == Status::New && merged.iter().filter(|it| it.id == merged[index].id).count() > 1 {
            number += 1;
            merged[index].id = format!("{stem}-{number}");
        }
    }
    relate(&mut merged);
    merged
}

/// Merges the duplicates of a fault that several tiers of an engine share. `node` is preferred to `node@interpreter`.
pub(super) fn merge_tiers(mut findings: Vec<Finding>) -> Vec<Finding> {
    findings.sort_by_key(|finding| Description::of(&finding.engine).tier.is_some());
    fold(findings.into_iter().map(|finding| (finding.engine.clone(), finding)).collect(), |kept, finding| {
        let fail_alike = kept.also_wrong.contains(&finding.engine) && finding.also_wrong.contains(&kept.engine);
        fail_alike && Description::of(&kept.engine).base == Description::of(&finding.engine).base
    })
}

/// Points each new finding to the smallest other one that may be its fault.
pub(super) fn relate(findings: &mut [Finding]) {
    let mut new: Vec<&mut Finding> = findings.iter_mut().filter(|finding| finding.status == Status::New).collect();
    new.sort_by_cached_key(|finding| Size::of(&finding.case));
    for index in 0..new.len() {
        let may_be_its_fault = |smaller: &&&mut Finding| {
            let pair = smaller.leading().zip(new[index].leading());
            smaller.engine == new[index].engine && pair.is_some_and(|(smaller, own)| smaller.may_be_the_fault_of(own))
        };
        new[index].related = new[..index].iter().find(may_be_its_fault).map(|smaller| smaller.id.clone());
    }
}

/// Adds each finding to the first before it that is the same fault, that `may_merge` allows, and that has none from the
/// same source yet.
fn fold<S: PartialEq>(findings: Vec<(S, Finding)>, may_merge: fn(&Finding, &Finding) -> bool) -> Vec<Finding> {
    let mut merged: Vec<(Vec<S>, Finding)> = Vec::new();
    for (source, finding) in findings {
        let takes_it = |(sources, kept): &&mut (Vec<S>, Finding)| {
            !sources.contains(&source) && may_merge(kept, &finding) && are_one(kept, &finding)
        };
        match merged.iter_mut().find(takes_it) {
            Some((sources, kept)) => {
                sources.push(source);
                kept.count += finding.count;
                kept.add_reduced_cases(&finding.reduced_cases);
            }
            None => merged.push((vec![source], finding)),
        }
    }
    let mut merged: Vec<Finding> = merged.into_iter().map(|(_, finding)| finding).collect();
    Finding::sort(&mut merged);
    merged
}

fn are_one(kept: &Finding, finding: &Finding) -> bool {
    match (kept.status, finding.status) {
        (Status::Known, Status::Known) => kept.id == finding.id,
        (Status::New, Status::New) if kept.reduced_cases.is_empty() => kept.id == finding.id,
        (Status::New, Status::New) => {
            kept.reduced_cases.iter().any(|reduced| reduced.case == finding.case) || kept.same_fault(finding).is_some()
        }
        _ => false,
    }
}
