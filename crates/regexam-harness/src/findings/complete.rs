//! What is added to findings once a run is over, because it costs too much to keep up during one.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Instant;

use regexam_engines::{Catalog, Description, EngineError, Family, Interrupt, Limits, Policy};
use regexam_oracle::{Oracle, Symptom, Target, TestCase, Verdict};
use regexam_record::Outcome;
use regexam_triage::find_twin;

use super::merge::{merge_tiers, relate};
use crate::{Finding, Provenance, Run};

/// Adds the details that need the finding's own engine: a rewriter's output, or a twin.
pub(crate) fn complete(oracle: &mut dyn Oracle, finding: &mut Finding) -> Result<(), EngineError> {
    if let Some(rewriter) = oracle.rewriter() {
        finding.rewritten = rewriter.rewrite(&finding.case)?;
    } else if !finding.has_sought_twin {
        finding.twin = find_twin(oracle, &finding.case, finding.symptom.is_fatal())?;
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
    let result = oracle.run(&[&TestCase::of(&finding.case)], Policy::SHORT)?.swap_remove(0);
    let is_about_validity = matches!(finding.symptom, Symptom::AcceptsInvalid | Symptom::RejectsValid);
    match result.verdict() {
        // Only one of the two has Annex B, or this is a parser and the fault lies past parsing.
        _ if result.expected.outcome != finding.expected.outcome => {}
        _ if result.got.outcome == Outcome::Valid && !is_about_validity => {}
        Verdict::Right => finding.agree.push(engine.name),
        // Under the short limits a hang is only suspected, so it counts only if the finding is a hang or crash too.
        Verdict::Wrong(symptom) if finding.symptom.is_fatal() || !symptom.is_fatal() => {
            finding.also_wrong.push(engine.name);
        }
        _ => {}
    }
    Ok(())
}

/// Completes each finding on its own engine, and runs its case on the other engines and the PikeVM. What is not done
/// by the `deadline` is left out.
pub(crate) fn complete_all(targets: &[Target], run: &mut Run, deadline: Option<Instant>) {
    if run.findings.is_empty() {
        return;
    }
    let (interrupt, (done, wait)) = (&Interrupt::default(), mpsc::channel::<()>());
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let time = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
            if time.is_some_and(|time| wait.recv_timeout(time) == Err(RecvTimeoutError::Timeout)) {
                interrupt.trigger();
            }
        });
        ask_each_engine(targets, run, interrupt);
        drop(done);
    });
    run.findings = merge_tiers(std::mem::take(&mut run.findings));
    relate(&mut run.findings);
}

fn ask_each_engine(targets: &[Target], run: &mut Run, interrupt: &Interrupt) {
    let mut targets = targets.to_vec();
    if let Ok(pikevm) = Catalog::default().launcher("pikevm")
        && targets.iter().all(|target| target.name() != pikevm.name())
    {
        targets.push(Target::engine(pikevm, Limits::default()));
    }
    for target in targets {
        // An engine that no longer starts adds nothing, and the findings stand without it.
        let Ok(mut oracle) = target.start_alone(interrupt) else { continue };
        // A property of strings can take seconds, so it must not use up the others' time.
        let mut findings: Vec<&mut Finding> = run.findings.iter_mut().collect();
        findings.sort_by_cached_key(|it| it.case.subject().parsed.map_or(0, |parsed| parsed.regex.nodes().len()));
        for finding in findings {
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
}
