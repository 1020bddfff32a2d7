//! What is added to findings once a run is over, because it costs too much to keep up during one.

use std::sync::Arc;

use regexam_diagnosis::{Diagnosis, diagnose};
use regexam_engines::{Capabilities, Catalog, EngineError, Interrupt, Limits, Policy, without_tier};
use regexam_record::{Case, Query};
use regexam_syntax::Subject;
use regexam_triage::{ReducedCase, Trial};

use crate::accept::fold;
use crate::judged::Judged;
use crate::{Examined, Examiner, Finding, SameFault, Status, Target, Verdict};

impl Examiner {
    /// Adds the details that need the finding's own engine: a rewriter's output, or an engine's diagnosis.
    pub(crate) fn complete(&mut self, finding: &mut Finding) -> Result<(), EngineError> {
        finding.rewritten = self.rewrite(&finding.case)?;
        // A stored finding has been diagnosed already, and a rewriter's output needs no diagnosis.
        if finding.fields.names().all(|name| name != "forms") && !finding.symptom.is_fatal() && !finding.is_rewriter {
            finding.behaves_as = self.diagnose(&finding.case)?;
        }
        Ok(())
    }

    /// What the engine does on `case` in place of the standard, if some simple account fits.
    pub fn diagnose(&mut self, case: &Case) -> Result<Option<Diagnosis>, EngineError> {
        diagnose(case, &mut |query: &Query| {
            let subject = Subject::new(query.pattern.clone(), query.flags.clone());
            let mut judged = Judged::default();
            let kept = judged.add(self, Trial { subject, warmup: Vec::new(), calls: query.calls.clone() });
            let mut answers = self.answer(&mut judged, Policy::SHORT, &mut |_, _| false)?.into_iter().flatten();
            let usable = |examined: Examined| {
                matches!(examined.verdict, Verdict::Agrees | Verdict::Wrong(_)).then_some(examined.got)
            };
            Ok(kept.into_iter().map(|is_kept| is_kept.then(|| answers.next().and_then(usable))?).collect())
        })
    }

    /// Notes whether this engine sides with the reference on another's finding.
    fn take_side(&mut self, finding: &mut Finding) -> Result<(), EngineError> {
        match self.run_case(&finding.case, Policy::SHORT)?.verdict {
            Verdict::Agrees => finding.agree.push(self.name().into()),
            // Under hasty limits a hang is only suspected, so it counts only if the finding is a hang or crash too.
            Verdict::Wrong(symptom) if finding.symptom.is_fatal() || !symptom.is_fatal() => {
                finding.also_wrong.push(self.name().into())
            }
            _ => {}
        }
        Ok(())
    }
}

/// Completes each finding on its own engine, and runs its case on the other engines and the PikeVM. New findings that
/// break the same rule are then merged.
pub(crate) fn finish(probed: &[(&Target, Capabilities)], findings: &mut Vec<Finding>) {
    if findings.is_empty() {
        return;
    }
    let pikevm = Catalog::default().launcher("pikevm").map(|launcher| Target::engine(launcher, Limits::default()));
    let extra = pikevm.ok().filter(|pikevm| probed.iter().all(|(target, _)| target.name() != pikevm.name()));
    let interrupt = &Interrupt::default();
    let own = probed.iter().map(|&(target, has)| (target, target.start_with(has, interrupt)));
    for (target, started) in own.chain(extra.iter().map(|target| (target, target.start(interrupt)))) {
        // An engine that no longer starts adds nothing, and the findings stand without it.
        let Ok(mut examiner) = started else { continue };
        let takes_sides = !target.is_rewriter && target.name() != "reference";
        _ = findings.iter_mut().try_for_each(|finding| match finding.engine == target.name() {
            true => examiner.complete(finding),
            false if takes_sides => examiner.take_side(finding),
            false => Ok(()),
        });
    }
    *findings = fold_tiers(fold(std::mem::take(findings), Finding::departs_as));
}

/// Merges the duplicates of a fault that several tiers of an engine share. `node` is preferred to `node@interpreter`.
fn fold_tiers(mut findings: Vec<Finding>) -> Vec<Finding> {
    findings.sort_by_key(|finding| without_tier(&finding.engine) != finding.engine);
    let mut folded: Vec<Finding> = Vec::new();
    for finding in findings {
        let is_same = |kept: &&mut Finding| {
            let is_kin = || {
                kept.same_fault(&finding).max(finding.same_fault(kept)) != SameFault::No || kept.departs_as(&finding)
            };
            (without_tier(&kept.engine), kept.status) == (without_tier(&finding.engine), finding.status)
                && kept.also_wrong.contains(&finding.engine)
                && finding.also_wrong.contains(&kept.engine)
                && if finding.status == Status::Known { kept.id == finding.id } else { is_kin() }
        };
        match folded.iter_mut().find(is_same) {
            Some(kept) => {
                kept.count += finding.count;
                let is_new = |form: &&Arc<ReducedCase>| kept.forms.iter().all(|own| own.case != form.case);
                kept.forms.extend(finding.forms.iter().filter(is_new).cloned().collect::<Vec<_>>());
            }
            None => folded.push(finding),
        }
    }
    Finding::sort(&mut folded);
    folded
}
