//! The faults of one engine so far.

use std::collections::BTreeMap;
use std::sync::Arc;

use regexam_oracle::CaseResult;
use regexam_record::Case;
use regexam_reduce::Size;

use crate::attribute::Listed;
use crate::{Credit, Description, ReducedCase, Templates};

/// The state of triage for one engine.
#[derive(Clone, Default)]
pub struct Triage {
    pub(crate) templates: Templates,
    /// One entry for each reduced case, at the same index as in `templates`.
    pub(crate) entries: Vec<Entry>,
    /// How many wrong answers did not reproduce.
    pub(crate) flaky: usize,
    /// How many filler regexes have brought back an answer that a fresh process gets right. Zero until some have.
    pub(crate) age: u32,
    pub(crate) searches_for_an_age: usize,
}

/// The bookkeeping for one reduced case.
#[derive(Clone)]
pub(crate) struct Entry {
    /// The fault's id, which all its reduced cases share: the number of its first reduced case.
    pub fault: usize,
    /// The index of the fault's record among the known faults.
    pub known: Option<usize>,
    pub count: u64,
    /// How many hangs and crashes were attributed to the reduced case.
    pub fatal: u64,
    pub first_seen: Option<u64>,
    /// Absent if the reduced case was not confirmed, because its fault had a smaller case already.
    pub example: Option<Example>,
}

impl Entry {
    pub fn credit(&mut self, credit: Credit) {
        self.count += 1;
        self.fatal += u64::from(credit.is_fatal);
    }
}

/// A confirmed case of a fault.
#[derive(Clone, Debug)]
pub struct Example {
    /// The case.
    pub case: Case,
    /// The engine's answer to it.
    pub result: CaseResult,
    /// The case that it was reduced from, if that has the same fault.
    pub original: Option<Case>,
    /// Absent for a known fault whose reduced case was stored, since its record has the description.
    pub description: Option<Description>,
}

/// One fault, as it stands.
#[derive(Clone, Debug)]
pub struct Fault {
    /// The index of its record among the known faults.
    pub known: Option<usize>,
    /// Its smallest confirmed case.
    pub example: Example,
    /// Its reduced cases, that of the example first.
    pub reduced_cases: Vec<Arc<ReducedCase>>,
    /// How many wrong answers were attributed to it.
    pub count: u64,
    /// The [`Mismatch::origin`] of its first mismatch.
    pub first_seen: Option<u64>,
}

impl Triage {
    /// The templates so far.
    pub fn templates(&self) -> &Templates {
        &self.templates
    }

    /// Counts a wrong answer toward its reduced case.
    pub fn credit(&mut self, credit: Credit) {
        self.entries[credit.template].credit(credit);
    }

    /// Counts a suspected hang toward the fatal count of this template. It has no verdict, so it is no wrong answer.
    pub fn suspect(&mut self, template: usize) {
        self.entries[template].fatal += 1;
    }

    /// For each reduced case in turn, how many hangs and crashes were attributed to it.
    pub fn fatal_counts(&self) -> impl Iterator<Item = u64> {
        self.entries.iter().map(|entry| entry.fatal)
    }

    /// The faults so far, in the order in which they were met.
    pub fn faults(&self) -> Vec<Fault> {
        let mut members = BTreeMap::<usize, Vec<usize>>::new();
        (0..self.entries.len()).for_each(|number| members.entry(self.entries[number].fault).or_default().push(number));
        let fault = |mut numbers: Vec<usize>| {
            // A known fault keeps its stored case.
            numbers.sort_by_cached_key(|&number| {
                let entry = &self.entries[number];
                let size =
                    entry.example.as_ref().filter(|_| entry.known.is_none()).map(|example| Size::of(&example.case));
                (entry.example.is_none(), size)
            });
            let entries = || numbers.iter().map(|&number| &self.entries[number]);
            Some(Fault {
                known: entries().find_map(|entry| entry.known),
                example: entries().next()?.example.clone()?,
                reduced_cases: numbers.iter().map(|&number| self.templates.0[number].reduced.clone()).collect(),
                count: entries().map(|entry| entry.count).sum(),
                first_seen: entries().filter_map(|entry| entry.first_seen).min(),
            })
        };
        members.into_values().filter_map(fault).collect()
    }

    pub(crate) fn add(&mut self, reduced: ReducedCase, entry: Entry) {
        let is_known = entry.known.is_some() || self.templates.0.get(entry.fault).is_some_and(|first| first.is_known);
        self.templates.0.push(Listed { reduced: Arc::new(reduced), is_known });
        self.entries.push(entry);
    }
}
