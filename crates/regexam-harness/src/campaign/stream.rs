//! A campaign's cases one pattern at a time, for a caller that checks them itself.

use regexam_gen::{Config, Sample};
use regexam_oracle::Oracle;
use regexam_triage::Trial;

use super::Campaign;
use super::batch::Knowledge;
use super::plan::Plan;

/// The samples that `run` would try on an engine, without end.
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

    /// What is worth trying on the engine.
    pub const fn config(&self) -> &Config {
        &self.plan.config
    }

    /// The next pattern, with its calls.
    pub fn next_sample(&mut self) -> Sample {
        loop {
            if let Some(Trial { subject, calls, .. }) = self.left.find(|trial| !trial.calls.is_empty()) {
                return Sample { subject, calls };
            }
            self.left = self.plan.draw(self.batches, &Knowledge::default()).trials.into_iter();
            self.batches += 1;
        }
    }
}
