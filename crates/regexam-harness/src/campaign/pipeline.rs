//! One engine's batches, from being handed out to being triaged.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::time::{Duration, Instant};

use regexam_engines::Flake;
use regexam_oracle::{Oracle, Symptom};
use regexam_syntax::Area;
use regexam_triage::Fault;

use super::Campaign;
use super::batch::{BatchResult, Knowledge};
use super::plan::Plan;
use super::triage_queue::{TriageQueue, TriageResults};
use crate::run::Counters;
use crate::{Abilities, Activity, EngineSummary, Finding, Fixed, KnownRecord, OlderBuild, Provenance, Run};

/// The most batches that can be under way in a pipeline, and so the most workers that it can feed.
const MAX_LAG: u64 = 64;
/// How long checking waits for triage before it goes ahead, on an engine that hangs or crashes.
const PATIENCE: Duration = Duration::from_secs(2);
/// A batch with mismatches keeps its requests while it waits. Past so many, checking goes ahead by only one batch each
/// time that its patience runs out.
const MOST_WAITING: usize = 128;
/// How long an engine may take over its first batch before the run's time starts to count.
const LONGEST_START: Duration = Duration::from_secs(12);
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
    waiting: BTreeMap<u64, BatchResult>,
    /// Absent while a worker is using it.
    queue: Option<TriageQueue>,
    /// A copy of the queue's results, which can be read while a worker has it.
    pub results: TriageResults,
    /// What was known before the first batch and after each, latest first, as far back as it is needed.
    knowledge: VecDeque<Arc<Knowledge>>,
    /// The time that workers have spent here.
    pub busy: Duration,
    pub activity: Activity,
    checks_under_way: usize,
    /// The latest batch in which the engine hung or crashed, or seemed to.
    last_fatal_batch: Option<u64>,
    /// When it was opened or last got a batch back, and when a worker last took its queue.
    last_checked: Instant,
    turn_began: Instant,
}

/// A batch to check.
pub(super) struct Check {
    pub nth: u64,
    pub plan: Arc<Plan>,
    pub knowledge: Arc<Knowledge>,
    /// Whether it goes ahead of triage. Its mismatches are then attributed later, with what it should have known.
    pub is_ahead: bool,
}

/// The queue, while one worker has it.
pub(super) struct Turn {
    pub kind: TurnKind,
    pub queue: TriageQueue,
    pub batch: BatchResult,
}

pub(super) enum TurnKind {
    /// The known faults are replayed.
    Open,
    /// The next batch is triaged. This is what it may know.
    Batch(Arc<Knowledge>),
    /// One of the postponed mismatches is.
    Postponed,
}

impl Turn {
    pub fn has_questions(&self, known: &[KnownRecord]) -> bool {
        match self.kind {
            TurnKind::Open => !known.is_empty(),
            TurnKind::Batch(_) => !self.batch.mismatches.is_empty(),
            TurnKind::Postponed => true,
        }
    }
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
            activity: Activity::default(),
            checks_under_way: 0,
            last_fatal_batch: None,
            last_checked: Instant::now(),
            turn_began: Instant::now(),
        }
    }

    /// What batch `nth` may know, once the batches that it depends on have been triaged.
    fn knowledge_for(&self, nth: u64) -> Option<Arc<Knowledge>> {
        let needed = nth - nth.div_ceil(4).min(MAX_LAG);
        self.knowledge.get(self.triaged.checked_sub(needed)? as usize).cloned()
    }

    /// Whether the known faults have been replayed.
    fn is_open(&self) -> bool {
        !self.knowledge.is_empty()
    }

    pub fn is_starting(&self) -> bool {
        let awaits_an_answer = self.goal == Goal::Faults && self.activity.checked == 0 && self.has_a_batch(0);
        !self.is_open() || (awaits_an_answer && self.last_checked.elapsed() < LONGEST_START)
    }

    fn has_a_batch(&self, nth: u64) -> bool {
        self.results.plainest_wrong == 0 && self.plan.has_batch(nth)
    }

    fn has_room(&self) -> bool {
        self.waiting.values().filter(|batch| !batch.mismatches.is_empty()).count() < MOST_WAITING
    }

    /// Whether triage may yet tell a batch to skip cases. If not, waiting for it would change nothing that is checked.
    fn may_learn_to_skip(&self) -> bool {
        let is_fatal = |fault: &Fault| fault.has_fatal_cases || fault.example.result.got.outcome.is_fatal();
        self.last_fatal_batch.is_some_and(|nth| nth >= self.triaged) || self.results.faults.iter().any(is_fatal)
    }

    fn is_out_of_patience(&self) -> bool {
        let is_triage_slow = self.queue.is_none() && self.turn_began.elapsed() > PATIENCE;
        (self.checks_under_way == 0 && self.last_checked.elapsed() > PATIENCE) || (is_triage_slow && self.has_room())
    }

    fn may_go_ahead_of_triage(&self) -> bool {
        self.is_out_of_patience() || (!self.may_learn_to_skip() && self.has_room())
    }

    /// Whether nothing is being checked, and that has gone on for too long.
    pub fn is_held_up(&self) -> bool {
        self.checks_under_way == 0 && self.is_out_of_patience()
    }

    pub fn has_a_check(&self) -> bool {
        self.is_open()
            && self.has_a_batch(self.issued)
            && (self.knowledge_for(self.issued).is_some() || self.may_go_ahead_of_triage())
    }

    /// Hands out the next batch. See [`Self::has_a_check`].
    pub fn next_check(&mut self) -> Check {
        let (nth, due) = (self.issued, self.knowledge_for(self.issued));
        self.issued += 1;
        self.checks_under_way += 1;
        let is_ahead = due.is_none();
        Check { nth, plan: self.plan.clone(), knowledge: due.unwrap_or_else(|| self.knowledge[0].clone()), is_ahead }
    }

    pub fn add_checked(&mut self, nth: u64, batch: BatchResult) {
        if batch.mismatches.iter().flat_map(|it| &it.wrong).any(|wrong| wrong.result.got.outcome.is_fatal()) {
            self.last_fatal_batch = self.last_fatal_batch.max(Some(nth));
        }
        self.waiting.insert(nth, batch);
        self.checks_under_way -= 1;
        self.last_checked = Instant::now();
    }

    /// Hands out the queue, if it is free and has work. What was postponed waits until no batch does.
    pub fn next_turn(&mut self, may_reduce: bool) -> Option<Turn> {
        let has_postponed = self.queue.as_ref()?.has_postponed();
        let (kind, batch) = if !self.is_open() {
            (TurnKind::Open, BatchResult::default())
        } else if let Some(batch) = self.waiting.remove(&self.triaged) {
            (TurnKind::Batch(self.knowledge_for(self.triaged).expect("the batches before it are triaged")), batch)
        } else if has_postponed && may_reduce {
            (TurnKind::Postponed, BatchResult::default())
        } else {
            return None;
        };
        self.turn_began = Instant::now();
        Some(Turn { kind, queue: self.queue.take()?, batch })
    }

    /// Takes the queue back.
    pub fn end_turn(&mut self, Turn { kind, mut queue, batch }: Turn, counters: &mut Counters) {
        self.count(&mut queue, batch, counters);
        self.summary.time.triage += self.turn_began.elapsed().as_secs_f64();
        self.activity.reducing = None;
        match kind {
            TurnKind::Open => self.last_checked = Instant::now(),
            TurnKind::Batch(_) => self.triaged += 1,
            TurnKind::Postponed => {}
        }
        if !matches!(kind, TurnKind::Postponed) {
            self.knowledge.push_front(Arc::new(queue.knowledge()));
            self.knowledge.truncate(MAX_LAG as usize + 1);
        }
        self.queue = Some(queue);
    }

    /// Counts the batches that were never triaged, and the mismatches that are still postponed.
    pub fn finish(&mut self, counters: &mut Counters) {
        let Some(mut queue) = self.queue.take() else { return };
        let postponed = BatchResult { mismatches: queue.take_postponed(), ..BatchResult::default() };
        for batch in [postponed].into_iter().chain(std::mem::take(&mut self.waiting).into_values()) {
            self.count(&mut queue, batch, counters);
        }
    }

    /// Counts a batch, and records whatever is left in it.
    fn count(&mut self, queue: &mut TriageQueue, mut batch: BatchResult, counters: &mut Counters) {
        batch.flakes.append(&mut self.flakes);
        queue.close(&mut batch);
        self.summary.tally.add(&batch.tally);
        batch.cleared.iter().for_each(|&verdict| self.summary.tally.recount(verdict));
        self.summary.seconds += batch.engine_time.as_secs_f64();
        self.summary.time.add(&batch.time);
        for (area, cases) in Area::ALL.iter().zip(batch.areas) {
            *self.summary.areas.entry(area.name().into()).or_default() += cases;
        }
        if let Some(old) = &mut self.summary.against {
            old.contested_changes.add(batch.contested_changes);
        }
        if self.goal == Goal::Faults {
            counters.add(&batch.counters);
        }
        self.results = queue.results.clone();
    }

    /// Adds this pipeline's findings and figures to `run`. Those of faults must come before those of fixes.
    pub fn report(&self, campaign: &Campaign, run: &mut Run) {
        let name = campaign.targets[self.target].name();
        let TriageResults { faults, fixed, unchecked, changed, untriaged, flaky, plainest_wrong } = &self.results;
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
        let (covered, plainest_wrong) = (self.plan.covered(self.triaged), *plainest_wrong);
        run.summary.engines.insert(name.into(), EngineSummary { covered, plainest_wrong, ..self.summary.clone() });
        run.activity.insert(name.into(), self.activity.clone());
    }
}

/// An engine's summary before its first case.
fn empty_summary(campaign: &Campaign, oracle: &dyn Oracle) -> EngineSummary {
    let engine = oracle.engine();
    let has = engine.capabilities;
    let Abilities { missing, extensions, only, unicode_tables, .. } = has.into();
    let mut summary = EngineSummary {
        version: engine.version.clone(),
        missing,
        extensions,
        only,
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

#[cfg(test)]
mod tests {
    use regexam_engines::{Catalog, Interrupt, Limits};
    use regexam_oracle::Target;

    use super::*;

    /// A pipeline whose first batch had a hang and is being triaged, and whose next must wait for that.
    fn waiting_for_triage() -> (Pipeline, Turn) {
        let reference = Catalog::default().embedded("reference").unwrap().clone();
        let campaign = Campaign::new(vec![Target::engine(reference.in_process().into(), Limits::default())]);
        let mut oracle = campaign.targets[0].start(&Interrupt::default()).unwrap();
        let mut pipeline = Pipeline::new(&campaign, 0, Goal::Faults, &mut *oracle);
        let opening = pipeline.next_turn(true).unwrap();
        pipeline.end_turn(opening, &mut Counters::default());
        while pipeline.knowledge_for(pipeline.issued).is_some() {
            let check = pipeline.next_check();
            assert!(!check.is_ahead);
            pipeline.add_checked(check.nth, BatchResult::default());
        }
        let turn = pipeline.next_turn(true).unwrap();
        pipeline.last_fatal_batch = Some(0);
        // So that a busy machine cannot use up its patience.
        [pipeline.turn_began, pipeline.last_checked] = [Instant::now() + 1000 * PATIENCE; 2];
        (pipeline, turn)
    }

    #[test]
    fn checking_goes_ahead_only_of_slow_triage() {
        let (mut pipeline, turn) = waiting_for_triage();
        assert!(!pipeline.has_a_check() && !pipeline.is_held_up());
        pipeline.turn_began = Instant::now() - 2 * PATIENCE;
        for _ in 0..10 {
            assert!(pipeline.has_a_check() && pipeline.is_held_up());
            let check = pipeline.next_check();
            assert!(check.is_ahead && !pipeline.is_held_up());
            pipeline.add_checked(check.nth, BatchResult::default());
        }
        // Each of those batches then gets what it should have known.
        pipeline.end_turn(turn, &mut Counters::default());
        while let Some(turn) = pipeline.next_turn(true) {
            assert!(matches!(turn.kind, TurnKind::Batch(_)));
            pipeline.end_turn(turn, &mut Counters::default());
        }
        assert_eq!(pipeline.triaged, pipeline.issued);
    }

    #[test]
    fn without_a_hang_or_a_crash_no_worker_waits_for_triage() {
        let (mut pipeline, _turn) = waiting_for_triage();
        pipeline.last_fatal_batch = None;
        assert!(pipeline.has_a_check() && !pipeline.is_held_up());
        assert!(pipeline.next_check().is_ahead);
    }

    #[test]
    fn many_quick_turns_do_not_stop_the_count_either() {
        let (mut pipeline, _turn) = waiting_for_triage();
        pipeline.last_checked = Instant::now() - 2 * PATIENCE;
        assert!(pipeline.has_a_check() && pipeline.is_held_up());
    }
}
