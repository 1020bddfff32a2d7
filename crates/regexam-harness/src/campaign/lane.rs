//! One engine's part of a campaign.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use regexam_syntax::{Area, Feature, Features};
use regexam_triage::Fault;

use super::Campaign;
use super::batch::{Checked, Knowledge};
use super::plan::Plan;
use super::sorter::Sorter;
use crate::examination::Probed;
use crate::known::findings;
use crate::{Abilities, EngineSummary, Examination, Fixed, OlderBuild, Run, Symptom, Target, Unsettled};

/// The most batches that can be under way in a lane, and so the most workers that it can feed.
const MAX_LAG: u64 = 64;

pub(super) struct Lane {
    pub plan: Arc<Plan>,
    pub probed: Probed,
    summary: EngineSummary,
    /// How many batches have been handed out, and how many have been sorted.
    pub issued: u64,
    pub sorted: u64,
    /// Batches that wait for their turn to be sorted.
    pub checked: BTreeMap<u64, Checked>,
    /// Absent while a worker is using it.
    pub sorter: Option<Sorter>,
    /// What was known before the first batch and after each, latest first, as far back as it is needed.
    knowledge: VecDeque<Arc<Knowledge>>,
    /// The time that workers have spent here.
    pub busy: Duration,
    /// Copies of the sorter's results, which can be read while a worker has it.
    pub faults: Vec<Fault>,
    fixes: Vec<Fault>,
    fixed: Vec<Fixed>,
    unchecked: Vec<Fixed>,
    untriaged: Unsettled,
    unrepeated: Unsettled,
}

impl Lane {
    pub fn new(campaign: &Campaign, examination: &Examination) -> Self {
        let examiner = &examination.examiner;
        let (capabilities, is_rewriter) = (examiner.capabilities(), examiner.target.is_rewriter);
        let mut unwanted = capabilities.missing;
        if is_rewriter {
            // The reference runs the rewrites, so these would tell nothing about the rewriter.
            unwanted |= Features::of(&[Feature::Invalid, Feature::Method, Feature::TwoByte, Feature::FlagD]);
            // These probe an engine's thresholds, and cost an optimizer seconds each.
            unwanted |= Features::of(&[Feature::ManyGroups, Feature::ManyAlternatives, Feature::DeepNesting]);
        }
        if capabilities.is_es5 {
            // ES5 leaves these patterns to the engine.
            unwanted |= Features::of(&[Feature::AnnexB]);
        }
        // Generate only the extensions that both builds have: no other can show a regression.
        let older = examination.against.as_ref().map_or(capabilities, |old| old.capabilities());
        let extensions = capabilities.extensions & older.extensions;
        let against = examination.against.as_ref().map(|old| OlderBuild {
            command: old.target.launcher.spec().into(),
            version: old.version().into(),
            ..OlderBuild::default()
        });
        let summary = EngineSummary {
            version: examiner.version().into(),
            missing: capabilities.missing.iter().map(|feature| feature.name().into()).collect(),
            extensions: capabilities.extensions.iter().map(|extension| extension.name().into()).collect(),
            unicode: capabilities.properties.or(capabilities.case_folding).map(|version| version.to_string()),
            is_rewriter,
            starts_for_each_batch: examiner.starts_for_each_batch(),
            baseline: Abilities::among(&campaign.known, examiner.name()).filter(|_| against.is_none()),
            against,
            ..EngineSummary::default()
        };
        Self {
            plan: Arc::new(Plan::new(campaign, unwanted, extensions)),
            probed: examination.probed(),
            summary,
            issued: 0,
            sorted: 0,
            checked: BTreeMap::new(),
            sorter: Some(Sorter::default()),
            knowledge: VecDeque::new(),
            busy: Duration::ZERO,
            faults: Vec::new(),
            fixes: Vec::new(),
            fixed: Vec::new(),
            unchecked: Vec::new(),
            untriaged: Unsettled::default(),
            unrepeated: Unsettled::default(),
        }
    }

    /// What the next batch may know, once the batches that it depends on have been sorted.
    pub fn next_knowledge(&self) -> Option<Arc<Knowledge>> {
        let needed = self.issued - (self.issued.div_ceil(4)).min(MAX_LAG);
        self.knowledge.get(self.sorted.checked_sub(needed)? as usize).cloned()
    }

    pub fn has_replayed(&self) -> bool {
        !self.knowledge.is_empty()
    }

    /// Whether the sorter is free and has work: first the replay of known faults, then each batch in order.
    pub fn has_sorting_to_do(&self) -> bool {
        self.sorter.is_some() && (!self.has_replayed() || self.checked.contains_key(&self.sorted))
    }

    /// Takes the sorter back from a worker that has replayed the known faults or sorted a batch.
    pub fn advance(&mut self, sorter: Sorter) {
        self.sorted += u64::from(self.has_replayed());
        self.knowledge.push_front(Arc::new(sorter.knowledge()));
        self.knowledge.truncate(MAX_LAG as usize + 1);
        self.sorter = Some(sorter);
    }

    /// Counts a batch, with whatever is left in it recorded as unsettled.
    pub fn count(&mut self, sorter: &mut Sorter, checked: &mut Checked, engine: &str) {
        sorter.close(checked, engine);
        self.summary.tally.add(&checked.tally);
        self.summary.seconds += checked.engine_time.as_secs_f64();
        for (area, cases) in Area::ALL.iter().zip(checked.areas) {
            *self.summary.areas.entry(area.name().into()).or_default() += cases;
        }
        if let Some(old) = &mut self.summary.against {
            old.sampled += checked.sampled;
            (old.deaths, old.unrepeated) = (sorter.old_deaths, sorter.old_unrepeated);
        }
        (self.faults, self.fixes) = (sorter.triage.faults(), sorter.fixes.faults());
        (self.fixed, self.unchecked) = (sorter.fixed.clone(), sorter.unchecked.clone());
        (self.untriaged, self.unrepeated) = (sorter.untriaged.clone(), sorter.unrepeated.clone());
    }

    /// Adds this lane's findings and figures to `run`.
    pub fn report(&self, target: &Target, campaign: &Campaign, run: &mut Run) {
        let share = EngineSummary { covered: self.plan.covered(self.sorted), ..self.summary.clone() };
        run.findings.extend(findings(&self.faults, target, &share.version, &campaign.known));
        let fixes = findings(&self.fixes, target, &share.version, &[]).into_iter().map(|fix| Fixed {
            title: fix.title.replace(Symptom::NoLongerSupported.phrase(), "unsupported"),
            case: fix.case.to_string(),
            engine: fix.engine,
            id: fix.id,
        });
        run.summary.fixed.extend(self.fixed.iter().cloned().chain(fixes));
        run.summary.unchecked.extend(self.unchecked.iter().cloned());
        run.untriaged.0.extend(self.untriaged.0.iter().cloned());
        run.unrepeated.0.extend(self.unrepeated.0.iter().cloned());
        run.summary.engines.insert(target.name().into(), share);
    }
}
