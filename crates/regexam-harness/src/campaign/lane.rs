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
use super::steering::Steering;
use crate::cause::Sighting;
use crate::ledger::{Ledger, Sorted};
use crate::{EngineSummary, Examiner, Finding, Fixed, Tally};

/// The most batches that can be under way in a lane, and so the most workers that it can feed.
const MAX_LAG: u64 = 64;
/// A mismatch that a fault could explain, but that has none of its shapes, is reduced to make sure
/// about once in so many cases. That bounds the time spent on finding the same fault again.
const CASES_PER_SECOND_LOOK: i64 = 50_000;
const FIRST_SECOND_LOOKS: i64 = 10;
/// Each fault also has so many of its own, so that one with many shapes cannot use them all up.
const OWN_SECOND_LOOKS: u32 = 8;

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
    /// In cases.
    credit: i64,
    /// For each fault's id, the second looks at its mismatches that found nothing new.
    vain_looks: BTreeMap<String, u32>,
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
            triage: Some(Triage {
                ledger: None,
                cases: 0,
                vain_looks: BTreeMap::new(),
                credit: FIRST_SECOND_LOOKS * CASES_PER_SECOND_LOOK,
            }),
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
        self.credit = (self.credit + checked.tally.cases as i64).min(FIRST_SECOND_LOOKS * CASES_PER_SECOND_LOOK);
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
                        let own_looks = ledger
                            .presume(mismatch.symptom, &Sighting::of(subject, &mismatch.case))
                            .filter(|_| !mismatch.symptom.is_fatal())
                            .map(|index| self.vain_looks.entry(ledger.findings[index].id.clone()).or_default())
                            .filter(|vain| **vain < OWN_SECOND_LOOKS);
                        let thorough = (own_looks.is_some() || self.credit > 0) && !hurried();
                        let sorted = ledger.sort(examiner, subject, mismatch, thorough)?;
                        if let Sorted::Rediscovered(_) | Sorted::Unrepeated = sorted {
                            match own_looks {
                                Some(vain) => *vain += 1,
                                None => {
                                    self.credit -=
                                        CASES_PER_SECOND_LOOK * if mismatch.symptom.is_fatal() { 30 } else { 1 }
                                }
                            }
                        }
                        if let Sorted::New(index) = sorted {
                            ledger.findings[index].first_seen = Some(before + mismatch.ordinal);
                            if !found(ledger) {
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
            let Tally { untriaged, .. } = &mut checked.tally;
            *untriaged += mismatches.len() as u64;
            records.extend(mismatches.into_iter().next().map(|mismatch| {
                let mut fields = Record::from(mismatch.case).fields;
                fields.set("engine", engine);
                fields
            }));
        }
        records
    }
}
