//! What is added to findings once a run is over, because it costs too much to keep up during one.

use regexam_diagnosis::Diagnosis;
use regexam_engines::{Catalog, Description, EngineError, Family, Interrupt, Limits, Policy};
use regexam_oracle::{CaseResult, Oracle, Target, TestCase, Verdict};
use regexam_record::{Case, Query};
use regexam_syntax::Subject;
use regexam_triage::Trial;

use super::merge::{merge_on_each_engine, merge_tiers};
use crate::{Finding, Provenance, Run};

/// What the engine does on `case` in place of the standard, if some simple account fits.
pub fn diagnose(oracle: &mut dyn Oracle, case: &Case) -> Result<Option<Diagnosis>, EngineError> {
    regexam_diagnosis::diagnose(case, &mut |query: &Query| {
        let subject = Subject::new(query.pattern.clone(), query.flags.clone());
        let trial = Trial { subject, warmup: Vec::new(), calls: query.calls.clone() };
        let answer = |result: CaseResult| match result.verdict() {
            Verdict::Excused(_) => None,
            _ => Some(result.got),
        };
        Ok(oracle.ask(&[trial], Policy::SHORT)?.into_iter().flatten().map(answer).collect())
    })
}

/// Adds the details that need the finding's own engine: a rewriter's output, or an engine's diagnosis.
pub(crate) fn complete(oracle: &mut dyn Oracle, finding: &mut Finding) -> Result<(), EngineError> {
    if let Some(rewriter) = oracle.rewriter() {
        finding.rewritten = rewriter.rewrite(&finding.case)?;
    } else if !finding.is_diagnosed && !finding.symptom.is_fatal() && !finding.case.needs_a_new_process() {
        finding.behaves_as = diagnose(oracle, &finding.case)?;
    }
    Ok(())
}

/// Notes whether this engine sides with the reference on another's finding.
fn take_side(oracle: &mut dyn Oracle, finding: &mut Finding) -> Result<(), EngineError> {
    let engine = oracle.engine().clone();
    // Ageing takes a slow engine minutes, and only the finding's own engine is likely to age alike.
    let is_spared = finding.case.aged_by > 0 && Description::of(&finding.engine).base != engine.description.base;
    if engine.is_rewriter || engine.description.family == Family::Reference || is_spared {
        return Ok(());
    }
    match oracle.run(&[&TestCase::of(&finding.case)], Policy::SHORT)?[0].verdict() {
        Verdict::Right => finding.agree.push(engine.name),
        // Under the short limits a hang is only suspected, so it counts only if the finding is a hang or crash too.
        Verdict::Wrong(symptom) if finding.symptom.is_fatal() || !symptom.is_fatal() => {
            finding.also_wrong.push(engine.name);
        }
        _ => {}
    }
    Ok(())
}

/// Completes each finding on its own engine, and runs its case on the other engines and the PikeVM. New findings that
/// break the same rule are then merged.
pub(crate) fn complete_all(targets: &[Target], run: &mut Run) {
    if run.findings.is_empty() {
        return;
    }
    let mut targets = targets.to_vec();
    if let Ok(pikevm) = Catalog::default().launcher("pikevm")
        && targets.iter().all(|target| target.name() != pikevm.name())
    {
        targets.push(Target::engine(pikevm, Limits::default()));
    }
    for target in targets {
        // An engine that no longer starts adds nothing, and the findings stand without it.
        let Ok(mut oracle) = target.start_alone(&Interrupt::default()) else { continue };
        for finding in &mut run.findings {
            let add = if finding.engine == target.name() { complete } else { take_side };
            if add(&mut *oracle, finding).is_err() {
                break;
            }
        }
        if let Some(engine) = run.summary.engines.get_mut(target.name()) {
            for flake in oracle.take_flakes() {
                engine.tally.deaths += 1;
                run.flaky.add_death(&flake, &Provenance::of(&*oracle));
            }
        }
    }
    run.findings = merge_tiers(merge_on_each_engine(std::mem::take(&mut run.findings), Finding::departs_as));
}
