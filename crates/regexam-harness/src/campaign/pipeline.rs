//! One engine's batches, from being handed out to being triaged.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use regexam_engines::Flake;
use regexam_oracle::{Oracle, Symptom};
use regexam_syntax::Area;

use super::Campaign;
use super::batch::{BatchResult, Knowledge};
use super::plan::Plan;
use super::triage_queue::{TriageQueue, TriageResults};
use crate::{Abilities, EngineSummary, Finding, Fixed, OlderBuild, Provenance, Run};

/// The most batches that can be under way in a pipeline, and so the most workers that it can feed.
const MAX_LAG: u64 = 64;
/// Against an older build, fixes are sought in one batch in so many.
pub(super) const SAMPLED_ONE_IN: u64 = 24;

/// What a pipeline looks for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    Faults,
    /// The faults of the older build that the new one lacks. They are found by putting each in the other's place.
    Fixes,
}

pub(super) struct Pipeline {
    /// The index of its engine among the campaign's targets.
    pub target: usize,
    pub goal: Goal,
    pub plan: Arc<Plan>,
    source: Provenance,
    summary: EngineSummary,
    /// How many batches have been handed out, and how many have been triaged.
    pub issued: u64,
    triaged: u64,
    /// The engine's deaths outside this pipeline's batches, as during the probes. They are counted with the next.
    pub flakes: Vec<Flake>,
    /// Batches that wait for their turn to be triaged.
    pub waiting: BTreeMap<u64, BatchResult>,
    /// Absent while a worker is using it.
    pub queue: Option<TriageQueue>,
    /// A copy of the queue's results, which can be read while a worker has it.
    pub results: TriageResults,
    /// What was known before the first batch and after each, latest first, as far back as it is needed.
    knowledge: VecDeque<Arc<Knowledge>>,
    /// The time that workers have spent here.
    pub busy: Duration,
}

impl Pipeline {
    /// The pipelines for one target, whose `oracle` has just been probed.
    pub fn all_for(campaign: &Campaign, target: usize, oracle: &mut dyn Oracle) -> Vec<Self> {
        let mut pipelines = vec![Self::new(campaign, target, Goal::Faults, oracle)];
        if oracle.older_build().is_some() {
            pipelines.push(Self::new(campaign, target, Goal::Fixes, oracle));
        }
        pipelines
    }

    fn new(campaign: &Campaign, target: usize, goal: Goal, oracle: &mut dyn Oracle) -> Self {
        let (plan, source) = (Plan::new(campaign, oracle), Provenance::of(oracle));
        Self {
            target,
            goal,
            plan: Arc::new(if goal == Goal::Fixes { plan.sampled(SAMPLED_ONE_IN) } else { plan }),
            queue: Some(TriageQueue::new(source.clone())),
            source,
            summary: empty_summary(campaign, oracle),
            issued: 0,
            triaged: 0,
            flakes: oracle.take_flakes(),
            waiting: BTreeMap::new(),
            results: TriageResults::default(),
            knowledge: VecDeque::new(),
            busy: Duration::ZERO,
        }
    }

    /// What the next batch may know, once the batches that it depends on have been triaged.
    pub fn next_knowledge(&self) -> Option<Arc<Knowledge>> {
        let needed = self.issued - (self.issued.div_ceil(4)).min(MAX_LAG);
        self.knowledge.get(self.triaged.checked_sub(needed)? as usize).cloned()
    }

    /// Whether the known faults have been replayed.
    pub fn is_open(&self) -> bool {
        !self.knowledge.is_empty()
    }

    /// The queue and its next batch, if it is free and it is that batch's turn. An empty one opens the queue.
    pub fn next_to_triage(&mut self) -> Option<(TriageQueue, BatchResult)> {
        self.queue.as_ref()?;
        let batch = if self.is_open() { self.waiting.remove(&self.triaged)? } else { BatchResult::default() };
        Some((self.queue.take()?, batch))
    }

    /// Takes the queue back from a worker that has replayed the known faults or triaged a batch.
    pub fn advance(&mut self, queue: TriageQueue) {
        if self.is_open() {
            self.triaged += 1;
        }
        self.knowledge.push_front(Arc::new(queue.knowledge()));
        self.knowledge.truncate(MAX_LAG as usize + 1);
        self.queue = Some(queue);
    }

    /// Counts a batch, and records whatever is left in it.
    pub fn count(&mut self, queue: &mut TriageQueue, batch: &mut BatchResult) {
        batch.flakes.append(&mut self.flakes);
        queue.close(batch);
        self.summary.tally.add(&batch.tally);
        self.summary.seconds += batch.engine_time.as_secs_f64();
        for (area, cases) in Area::ALL.iter().zip(batch.areas) {
            *self.summary.areas.entry(area.name().into()).or_default() += cases;
        }
        self.results = queue.results.clone();
    }

    /// Adds this pipeline's findings and figures to `run`. Those of faults must come before those of fixes.
    pub fn report(&self, campaign: &Campaign, run: &mut Run) {
        let name = campaign.targets[self.target].name();
        let TriageResults { faults, fixed, unchecked, changed, untriaged, flaky } = &self.results;
        if self.goal == Goal::Fixes {
            for fix in Finding::all_of(faults, &self.source, &[]) {
                let title = fix.title.replace(Symptom::NoLongerSupported.phrase(), "unsupported");
                run.summary.fixed.push(Fixed { title, case: fix.case.to_string(), engine: fix.engine, id: fix.id });
            }
            if let Some(old) = run.summary.engines.get_mut(name).and_then(|engine| engine.against.as_mut()) {
                let tally = &self.summary.tally;
                (old.sampled, old.deaths, old.flaky) = (tally.cases, tally.deaths, tally.flaky);
            }
            return;
        }
        run.findings.extend(Finding::all_of(faults, &self.source, &campaign.known));
        run.summary.fixed.extend_from_slice(fixed);
        run.summary.unchecked.extend_from_slice(unchecked);
        run.summary.changed.extend_from_slice(changed);
        run.untriaged.0.extend_from_slice(&untriaged.0);
        run.flaky.0.extend_from_slice(&flaky.0);
        let summary = EngineSummary { covered: self.plan.covered(self.triaged), ..self.summary.clone() };
        run.summary.engines.insert(name.into(), summary);
    }
}

/// An engine's summary before its first case.
fn empty_summary(campaign: &Campaign, oracle: &dyn Oracle) -> EngineSummary {
    let engine = oracle.engine();
    let has = engine.capabilities;
    let Abilities { missing, extensions, unicode_tables, .. } = has.into();
    let mut summary = EngineSummary {
        version: engine.version.clone(),
        missing,
        extensions,
        unicode: has.properties.or(has.case_folding).map(|version| version.to_string()),
        unicode_tables,
        is_rewriter: engine.is_rewriter,
        starts_for_each_batch: engine.starts_for_each_batch,
        ..EngineSummary::default()
    };
    if let Some(old) = oracle.older_build() {
        let (command, version) = (old.command.clone(), old.version.clone());
        summary.against = Some(OlderBuild { command, version, ..OlderBuild::default() });
        summary.baseline = Some(old.capabilities.into());
    } else {
        let mut own = campaign.known.iter().rev().filter(|record| record.applies_to(&engine.name));
        summary.baseline = own.find_map(|record| record.abilities.clone());
    }
    summary
}
