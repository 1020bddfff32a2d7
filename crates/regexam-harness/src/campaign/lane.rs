//! One engine's part of a campaign.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use regexam_engines::{Capabilities, EngineError};
use regexam_gen::{Area, Feature, Features};
use regexam_record::{Fields, Record};

use super::Campaign;
use super::batch::Checked;
use super::plan::Plan;
use super::second_looks::SecondLooks;
use super::steering::Steering;
use crate::ledger::{Ledger, Sorted};
use crate::{EngineSummary, Examiner, Finding, Fixed};

/// The most batches that can be under way in a lane, and so the most workers that it can feed.
const MAX_LAG: u64 = 64;

pub(super) struct Lane {
    pub plan: Arc<Plan>,
    pub capabilities: Capabilities,
    pub summary: EngineSummary,
    /// How many batches have been handed out, and how many have been sorted.
    pub issued: u64,
    pub sorted: u64,
    /// Batches that wait for their turn to be sorted.
    pub checked: BTreeMap<u64, Checked>,
    /// Absent while a worker is using it.
    pub triage: Option<Triage>,
    /// The steering before the first batch and after each, as far back as it is still needed.
    steerings: VecDeque<Arc<Steering>>,
    /// The time that workers have spent here.
    pub busy: Duration,
    pub findings: Vec<Finding>,
    pub fixed: Vec<Fixed>,
    pub untriaged: Vec<Fields>,
}

/// The state of sorting, which one worker at a time takes away.
pub(super) struct Triage {
    /// Absent until the known faults have been replayed.
    pub ledger: Option<Ledger>,
    looks: SecondLooks,
    /// The cases of the batches before this one.
    cases: u64,
}

impl Lane {
    pub fn new(campaign: &Campaign, examiner: &Examiner) -> Self {
        let capabilities = examiner.capabilities();
        let mut unwanted = capabilities.missing;
        if examiner.target.is_rewriter {
            // The reference runs the rewrites, so these would tell nothing about the rewriter.
            unwanted |= Features::of(&[Feature::Invalid, Feature::Method, Feature::TwoByte, Feature::FlagD]);
            // These probe an engine's thresholds, and cost an optimizer seconds each.
            unwanted |= Features::of(&[Feature::ManyGroups, Feature::ManyAlternatives, Feature::DeepNesting]);
        }
        let summary = EngineSummary {
            version: examiner.version().into(),
            missing: capabilities.missing.iter().map(|feature| feature.name().into()).collect(),
            unicode: capabilities
                .properties
                .or(capabilities.case_folding)
                .filter(|_| !examiner.target.is_rewriter)
                .map(|version| version.to_string()),
            ..EngineSummary::default()
        };
        Self {
            plan: Arc::new(Plan::new(campaign, unwanted)),
            capabilities,
            summary,
            issued: 0,
            sorted: 0,
            checked: BTreeMap::new(),
            triage: Some(Triage { ledger: None, cases: 0, looks: SecondLooks::default() }),
            steerings: VecDeque::new(),
            busy: Duration::ZERO,
            findings: Vec::new(),
            fixed: Vec::new(),
            untriaged: Vec::new(),
        }
    }

    /// The steering for the next batch, once the batches that it depends on have been sorted.
    pub fn next_steering(&self) -> Option<Arc<Steering>> {
        let needed = self.issued - (self.issued.div_ceil(4)).min(MAX_LAG);
        self.steerings.get(self.sorted.checked_sub(needed)? as usize).cloned()
    }

    pub fn has_sorting_to_do(&self) -> bool {
        self.triage.as_ref().is_some_and(|triage| triage.ledger.is_none() || self.checked.contains_key(&self.sorted))
    }

    /// Takes the state of sorting back, as it stands before the first batch or after the next.
    pub fn advance(&mut self, triage: Triage) {
        if let Some(ledger) = &triage.ledger {
            self.sorted += u64::from(!self.steerings.is_empty());
            self.steerings.push_front(Arc::new(Steering::of(ledger)));
            self.steerings.truncate(MAX_LAG as usize + 1);
        }
        self.triage = Some(triage);
    }

    pub fn count(&mut self, checked: &Checked) {
        self.summary.tally.add(&checked.tally);
        self.summary.seconds += checked.engine_time.as_secs_f64();
        for (area, cases) in Area::ALL.iter().zip(checked.areas) {
            *self.summary.areas.entry(area.name().into()).or_default() += cases;
        }
    }
}

impl Triage {
    /// Sorts the mismatches of a batch, smallest first, taking each out once it is dealt with.
    /// `found` hears of each new finding, and says whether to go on.
    pub fn sort(
        &mut self,
        examiner: &mut Examiner,
        checked: &mut Checked,
        hurried: &dyn Fn() -> bool,
        found: &dyn Fn(&Ledger) -> bool,
    ) -> Result<(), EngineError> {
        let ledger = self.ledger.get_or_insert_default();
        self.looks.earn(checked.tally.cases);
        let before = self.cases;
        self.cases += checked.tally.cases;
        checked.mismatches.sort_by_key(|(subject, _)| std::cmp::Reverse(subject.pattern.len()));
        while let Some((subject, mismatches)) = checked.mismatches.last_mut() {
            // One reduction for each pattern is enough: its other inputs nearly always tell the same.
            let mut same_as = None;
            for mismatch in mismatches.iter() {
                let sorted = match same_as.filter(|&(kind, _)| kind == mismatch.symptom.kind()) {
                    Some((_, sorted)) => ledger.count_again(subject, mismatch, sorted),
                    None => {
                        let is_first_seen = |ledger: &mut Ledger, sorted| {
                            let Sorted::New(index) = sorted else { return false };
                            ledger.findings[index].first_seen = Some(before + mismatch.ordinal);
                            true
                        };
                        let mut sorted = self.looks.sort(ledger, examiner, subject, mismatch, hurried())?;
                        if is_first_seen(ledger, sorted) && !found(ledger) {
                            return Ok(());
                        }
                        if matches!(sorted, Sorted::New(_) | Sorted::Rediscovered(_))
                            && !hurried()
                            && let Some(again) = ledger.sort_again(examiner, subject, mismatch)?
                        {
                            sorted = again;
                            if is_first_seen(ledger, sorted) && !found(ledger) {
                                return Ok(());
                            }
                        }
                        same_as =
                            Some((mismatch.symptom.kind(), sorted)).filter(|_| !matches!(sorted, Sorted::Cheaply));
                        sorted
                    }
                };
                checked.tally.unrepeated += u64::from(sorted == Sorted::Unrepeated);
            }
            checked.mismatches.pop();
        }
        Ok(())
    }

    /// For a batch that there is no time to sort: counts what is recognized, and returns a record
    /// for each pattern that no fault could explain.
    pub fn set_aside(&mut self, checked: &mut Checked, engine: &str) -> Vec<Fields> {
        let ledger = self.ledger.get_or_insert_default();
        let mut records = Vec::new();
        for (subject, mut mismatches) in checked.mismatches.drain(..) {
            mismatches.retain(|mismatch| !ledger.count_cheaply(&subject, mismatch, true));
            checked.tally.untriaged += mismatches.len() as u64;
            records.extend(mismatches.into_iter().next().map(|mismatch| {
                let mut fields = Record::from(mismatch.case).fields;
                fields.set("engine", engine);
                fields
            }));
        }
        records
    }
}
