//! An engine with any of the planted faults, regressions, mutants and own faults of the lab switched on.

use std::fmt;

use anyhow::Result;
use regexam_record::Case;

use crate::lab::Lab;
use crate::mutants::SWITCH;
use crate::truth::{Grade, Switchable, grades, stdio};

#[derive(Clone, PartialEq)]
pub enum Switch {
    Planted(&'static str),
    Regression(String),
    Mutant(usize),
    /// A fault that regress has.
    Own(String),
}

impl fmt::Display for Switch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Planted(name) => f.write_str(name),
            Self::Regression(name) => write!(f, "regression {name}"),
            Self::Mutant(number) => write!(f, "mutant {number}"),
            Self::Own(name) => f.write_str(name),
        }
    }
}

pub struct FaultSet<'l> {
    program: &'l str,
    switches: Vec<Switch>,
    /// The names of `switches`.
    causes: Vec<String>,
}

impl<'l> FaultSet<'l> {
    fn new(program: &'l str, switches: Vec<Switch>) -> Self {
        Self { program, causes: switches.iter().map(Switch::to_string).collect(), switches }
    }

    pub fn alone(program: &'l str, switch: &Switch) -> Self {
        Self::new(program, vec![switch.clone()])
    }

    pub fn with_the_labs_own(program: &'l str, lab: &Lab, planted: &[Switch]) -> Self {
        let own = lab.causes().iter().cloned().map(Switch::Own);
        Self::new(program, planted.iter().cloned().chain(own).collect())
    }

    /// Whether the other faults make each of `witnesses` wrong too, or make up for `switch` on it.
    pub fn masks(&self, switch: &Switch, witnesses: &[Case]) -> Result<bool> {
        let others: Vec<String> = self.causes.iter().filter(|name| **name != switch.to_string()).cloned().collect();
        let (with, without) = (grades(&self.engine()?, witnesses)?, grades(&self.with_only(&others)?, witnesses)?);
        Ok(with.iter().zip(without).all(|(with, without)| *with == Grade::Right || without != Grade::Right))
    }
}

impl Switchable for FaultSet<'_> {
    fn causes(&self) -> &[String] {
        &self.causes
    }

    fn with_only(&self, causes: &[String]) -> Result<String> {
        let (mut fixes, mut breaks, mut mutants, mut planted) = (vec!["all".into()], vec![], vec![], vec![]);
        for switch in self.switches.iter().filter(|switch| causes.contains(&switch.to_string())) {
            match switch {
                Switch::Own(name) => fixes.push(format!("-{name}")),
                Switch::Regression(name) => breaks.push(name.clone()),
                Switch::Mutant(number) => mutants.push(number.to_string()),
                Switch::Planted(name) => planted.push(*name),
            }
        }
        let variables = [("FIX", fixes), ("BREAK", breaks), (SWITCH, mutants)];
        let variables = variables.map(|(name, values)| format!("{name}={}", values.join(",")));
        let bench = std::env::current_exe()?.display().to_string();
        let command = [&bench, "serve-planted", "--on", self.program];
        stdio(["env"].into_iter().chain(variables.iter().map(String::as_str)).chain(command).chain(planted))
    }
}
