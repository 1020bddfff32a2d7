//! Checks one batch: judges it, runs it, compares the answers, and attributes mismatches to the faults found so far.

use std::time::{Duration, Instant};

use regexam_engines::{EngineError, Flake, Interrupt, Policy};
use regexam_record::{Case, Query};
use regexam_syntax::{Area, Feature, Features, Subject};
use regexam_triage::{Asking, Credit, Mismatch, Oracle, Templates};

use super::Campaign;
use super::plan::{Drawn, Plan};
use super::steering::Steering;
use crate::coverage::Counters;
use crate::examination::Overdue;
use crate::judged::Judged;
use crate::{Examination, Examined, Examiner, Tally, Verdict};

/// Against an older build, one batch in so many is also run on that in full, to see what was fixed.
const SAMPLED_ONE_IN: u64 = 24;

/// One in this many expected hangs is not abandoned, since it may turn out to be a different fault.
const EXAMINED_ONE_IN: usize = 16;

/// What a batch may know of the batches before it.
#[derive(Default)]
pub(super) struct Knowledge {
    pub faults: Templates,
    /// The faults of the older build that this one lacks.
    pub fixes: Templates,
    pub steering: Steering,
    /// Wrong answers that did not reproduce, and that the older build has got right so far. Such a fault may need a
    /// long-running process. So while there are any, the older build runs every batch, and retries these cases on the
    /// sampled batches.
    pub doubts: Vec<Case>,
}

/// What came of a batch.
#[derive(Default)]
pub(super) struct Checked {
    pub tally: Tally,
    pub counters: Counters,
    /// The cases that used each [`Area`].
    pub areas: [u64; Area::ALL.len()],
    pub engine_time: Duration,
    /// The wrong answers that a form explains.
    pub credits: Vec<Credit>,
    /// For each abandoned pattern that fits a form known to hang, the index of that form.
    pub abandoned: Vec<usize>,
    /// The wrong answers that no form explains. The `origin` of each is the number of its first wrong case in the
    /// batch.
    pub mismatches: Vec<Mismatch>,
    /// The batch's requests, kept only if there are mismatches, which may need them as history.
    pub queries: Vec<Query>,
    pub incidents: Vec<Flake>,
    /// How many cases the older build was given in full, and the fixes among them that are not listed yet.
    pub sampled: u64,
    pub fixes: Vec<Mismatch>,
    /// The doubts that the older build has now got wrong too.
    pub shared_doubts: Vec<Case>,
}

/// The queries of a campaign on its first engine, less those that are too heavy for the reference. It lets
/// a benchmark give an engine alone what a campaign would.
pub fn prepare(campaign: &Campaign) -> Result<Vec<Query>, EngineError> {
    let mut examiner = campaign.targets[0].start(&Interrupt::default())?;
    let plan = Plan::new(campaign, examiner.capabilities().missing, examiner.capabilities().extensions);
    let batches = (0..).take_while(|&nth| plan.has_batch(nth));
    Ok(batches
        .flat_map(|nth| judge(&mut examiner, plan.draw(nth, &Knowledge::default()), Duration::MAX).0.queries)
        .collect())
}

/// Judges as much of a batch as the engine should answer in `time`. A slow engine can need minutes for all of it.
fn judge(examiner: &mut Examiner, drawn: Drawn, time: Duration) -> (Judged, Checked) {
    let (mut judged, mut checked) = (Judged::default(), Checked::default());
    (checked.tally.steered, checked.counters.grammar) = (drawn.steered, drawn.grammar);
    examiner.reference.take_rule_counts();
    let mut too_heavy = 0;
    for trial in drawn.trials {
        too_heavy += judged.add(examiner, trial).into_iter().filter(|is_kept| !is_kept).count() as u64;
        if examiner.runner.time_for(judged.all_work) > time {
            break;
        }
    }
    (0..drawn.steered + too_heavy).for_each(|_| checked.tally.count(Verdict::Undecided));
    checked.counters.rules = examiner.reference.take_rule_counts();
    judged.subjects.iter().zip(&judged.queries).for_each(|(subject, query)| checked.note_features(subject, query));
    (judged, checked)
}

/// Checks the `nth` batch of a lane, or what fits in `time`. If the engine is lost half-way, what was seen comes with
/// the error.
pub(super) fn check(
    examination: &mut Examination,
    nth: u64,
    mut drawn: Drawn,
    knowledge: &Knowledge,
    time: Duration,
) -> Result<(Checked, Result<(), EngineError>), EngineError> {
    let (examiner, began) = (&mut examination.examiner, Instant::now());
    let rewrites = examiner.target.is_rewriter.then(|| examiner.audit_all(&mut drawn.trials)).transpose()?;
    let auditing = began.elapsed();
    let (mut judged, mut checked) = judge(examiner, drawn, time);
    checked.tally.rewrites = rewrites.unwrap_or_default();
    let (began, given_up) = (Instant::now(), examination.given_up);
    let answers =
        examination.answer(&mut judged, Policy::SHORT, &mut |overdue| checked.abandons(overdue, knowledge))?;
    checked.engine_time = auditing + began.elapsed();
    checked.tally.steered += examination.given_up - given_up;
    let mut ordinal = 0;
    for (at, answers) in answers.into_iter().enumerate() {
        answers.iter().for_each(|examined| checked.tally.count(examined.verdict));
        let (before, first_wrong) = (ordinal, answers.iter().position(is_wrong));
        ordinal += answers.len() as u64;
        checked
            .mismatches
            .extend(first_wrong.and_then(|call| Mismatch::among(judged.trial(at), answers, before + call as u64 + 1)));
    }
    let mut rest = || {
        knowledge.faults.attribute(examination, &mut checked.mismatches, &mut |credit| checked.credits.push(credit))?;
        if let Some(old) = examination.against.as_mut().filter(|_| nth.is_multiple_of(SAMPLED_ONE_IN)) {
            for doubt in &knowledge.doubts {
                let verdict = old.run_case(doubt, Policy::SHORT)?.verdict;
                checked.shared_doubts.extend(verdict.symptom().filter(|it| !it.is_fatal()).map(|_| doubt.clone()));
            }
        }
        if examination.against.is_some() && (nth.is_multiple_of(SAMPLED_ONE_IN) || !knowledge.doubts.is_empty()) {
            let trials: Vec<_> = (0..judged.queries.len()).map(|at| judged.trial(at)).collect();
            checked.sampled = ordinal;
            examination.reversed(|reversed| {
                let answers = reversed.ask(&trials, Asking::Plainly)?;
                checked.fixes.extend(
                    trials.into_iter().zip(answers).filter_map(|(trial, answers)| Mismatch::among(trial, answers, 0)),
                );
                knowledge.fixes.attribute(reversed, &mut checked.fixes, &mut |_| {})
            })?;
        }
        Ok(())
    };
    let ended = rest();
    checked.incidents = examination.take_flakes();
    if !checked.mismatches.is_empty() {
        checked.queries = judged.queries;
    }
    Ok((checked, ended))
}

fn is_wrong(examined: &Examined) -> bool {
    examined.verdict.symptom().is_some()
}

impl Checked {
    /// Whether to give up on an overdue pattern: it fits a form that hangs, or the older build is just as slow.
    fn abandons(&mut self, Overdue { judged, at, against }: Overdue, knowledge: &Knowledge) -> bool {
        if at.is_multiple_of(EXAMINED_ONE_IN) || !judged.subjects[at].features.has(Feature::Quantifier) {
            return false;
        }
        let form = knowledge.steering.hanging_form(&knowledge.faults, judged.trial(at));
        let abandons = form.is_some() || against.is_some_and(|old| old.overruns(judged, at));
        self.abandoned.extend(form);
        self.tally.steered += if abandons { judged.queries[at].calls.len() as u64 } else { 0 };
        abandons
    }

    /// The requests that ran before the one that holds case number `ordinal`.
    pub fn history(&self, ordinal: u64) -> &[Query] {
        let ends = self.queries.iter().scan(0, |cases, query| {
            *cases += query.calls.len() as u64;
            Some(*cases)
        });
        &self.queries[..ends.take_while(|&end| end < ordinal).count()]
    }

    fn note_features(&mut self, subject: &Subject, query: &Query) {
        let areas =
            |features: Features| features.iter().fold(0u32, |areas, feature| areas | 1 << feature.area() as u32);
        let own = areas(subject.features);
        let mut seen = None;
        for call in &query.calls {
            let of_call = call.features();
            if seen != Some(of_call) {
                self.counters.meet(subject.features | of_call);
                seen = Some(of_call);
            }
            let used = own | areas(of_call);
            self.areas.iter_mut().enumerate().for_each(|(area, cases)| *cases += u64::from(used >> area & 1));
        }
    }
}
