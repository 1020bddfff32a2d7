//! A random set of the planted faults, switched on together.

use anyhow::Result;
use regexam_gen::Choices;

use crate::planted::FAULTS;
use crate::truth::{Switchable, stdio};

const SIZE: usize = 8;

pub struct PlantedSet {
    names: Vec<String>,
}

impl PlantedSet {
    pub fn draw(seed: u64) -> Self {
        let mut choices = Choices::from_seed(seed, 0);
        let mut left: Vec<_> = FAULTS.iter().collect();
        Self { names: (0..SIZE).map(|_| left.swap_remove(choices.below(left.len())).name.into()).collect() }
    }
}

impl Switchable for PlantedSet {
    fn causes(&self) -> &[String] {
        &self.names
    }

    fn with_only(&self, causes: &[String]) -> Result<String> {
        let program = std::env::current_exe()?.display().to_string();
        stdio([&program, "serve-planted"].into_iter().chain(causes.iter().map(String::as_str)))
    }
}
