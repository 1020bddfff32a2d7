//! A campaign's cases one pattern at a time, for a caller that checks them itself.

use regexam_engines::Capabilities;
use regexam_gen::{Config, Sample};
use regexam_oracle::Oracle;
use regexam_record::Restrictions;
use regexam_triage::Trial;

use super::Campaign;
use super::batch::Knowledge;
use super::plan::Plan;

/// The samples that `run` would try on an engine.
pub struct Stream {
    plan: Plan,
    batches: u64,
    left: std::vec::IntoIter<Trial>,
}

impl Stream {
    pub(crate) fn new(oracle: &dyn Oracle, seed: u64) -> Self {
        let plan = Plan::new(&Campaign { seed, ..Campaign::new(Vec::new()) }, oracle);
        Self { plan, batches: 0, left: Default::default() }
    }

    /// The samples of `campaign`, for an engine that does `only` this and has no extension.
    pub fn without_an_engine(campaign: &Campaign, only: Restrictions) -> Self {
        let mut has = Capabilities::COMPLETE;
        has.only = only;
        Self { plan: Plan::for_engine(campaign, has, false), batches: 0, left: Default::default() }
    }

    /// What is worth trying on the engine.
    pub const fn config(&self) -> &Config {
        &self.plan.config
    }
}

impl Iterator for Stream {
    type Item = Sample;

    fn next(&mut self) -> Option<Sample> {
        loop {
            if let Some(Trial { subject, calls, .. }) = self.left.find(|trial| !trial.calls.is_empty()) {
                return Some(Sample { subject, calls });
            }
            if !self.plan.has_batch(self.batches) {
                return None;
            }
            self.left = self.plan.draw(self.batches, &Knowledge::default()).trials.into_iter();
            self.batches += 1;
        }
    }
}
