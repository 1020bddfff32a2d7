//! The faults of one engine so far.

use std::sync::Arc;

use regexam_oracle::CaseResult;
use regexam_record::Case;
use regexam_reduce::Size;
use regexam_syntax::Features;

use crate::failure::Failure;
use crate::investigate::Paused;
use crate::{Credit, Evidence, ReducedCase, Step, Templates};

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
    pub(crate) has_sought_departures: bool,
    pub(crate) paused: Vec<Paused>,
}

/// The bookkeeping for one reduced case.
#[derive(Clone)]
pub(crate) struct Entry {
    /// The index among the known faults of the record that it belongs to.
    pub known: Option<usize>,
    /// The numbers of the other new reduced cases that would take it in.
    leaders: Vec<usize>,
    size: Size,
    pub count: u64,
    /// How many hangs and crashes were attributed to the reduced case.
    pub fatal: u64,
    /// Absent if it was loaded from a record.
    pub first_seen: Option<u64>,
    /// Absent if the reduced case was not confirmed, because a known fault took it in.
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
    /// The features that the fault needs.
    pub features: Features,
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
    /// Whether any of those was a hang or a crash.
    pub has_fatal_cases: bool,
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

    /// The numbers of the templates whose cases may kill the engine's process, which a panic does not, or hang it.
    pub fn deadly_templates(&self) -> Vec<usize> {
        let is_deadly = |&number: &usize| {
            let detail = self.entries[number].example.as_ref().and_then(|example| example.result.detail.as_deref());
            self.templates.reduced_cases[number].symptom.is_fatal() && !detail.is_some_and(|it| it.starts_with("panic"))
        };
        (0..self.entries.len()).filter(is_deadly).collect()
    }

    /// The numbers of the templates that a hang could be put down to. An engine that strays from the standard's search
    /// may never come out of a loop.
    pub fn straying_templates(&self) -> Vec<usize> {
        let could_hang = |&number: &usize| self.templates.reduced_cases[number].template.could_cause(Failure::Hangs);
        (0..self.entries.len()).filter(could_hang).collect()
    }

    /// The faults so far, in the order in which they were met.
    pub fn faults(&self) -> Vec<Fault> {
        let fault = |numbers: Vec<usize>| {
            let entries = || numbers.iter().map(|&number| &self.entries[number]);
            Some(Fault {
                known: entries().next()?.known,
                example: entries().next()?.example.clone()?,
                reduced_cases: numbers.iter().map(|&number| self.templates.reduced_cases[number].clone()).collect(),
                count: entries().map(|entry| entry.count).sum(),
                has_fatal_cases: entries().any(|entry| entry.fatal > 0),
                first_seen: entries().filter_map(|entry| entry.first_seen).min(),
            })
        };
        self.groups().into_iter().filter_map(fault).collect()
    }

    /// The numbers of the reduced cases of each fault, the leading one first.
    ///
    /// From the smallest up, each new reduced case joins the first leading case that it is tied to, or else leads a
    /// fault of its own. It never joins through another member, so one wrong tie costs one merge.
    pub(crate) fn groups(&self) -> Vec<Vec<usize>> {
        let mut order: Vec<usize> = (0..self.entries.len()).collect();
        // A known fault keeps its stored order.
        order.sort_by_key(|&number| Some(&self.entries[number]).filter(|it| it.known.is_none()).map(|it| &it.size));
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for number in order {
            let entry = &self.entries[number];
            let takes_it = |group: &&mut Vec<usize>| match entry.known {
                Some(place) => self.entries[group[0]].known == Some(place),
                None => entry.leaders.contains(&group[0]),
            };
            match groups.iter_mut().find(takes_it) {
                Some(group) => group.push(number),
                None => groups.push(vec![number]),
            }
        }
        groups.sort_by_key(|group| group.iter().copied().min());
        groups
    }

    /// The known fault whose record has a reduced case that `reduced` is firmly tied to.
    pub(crate) fn known_fault_of(&self, reduced: &ReducedCase) -> Option<usize> {
        let mut stored =
            self.entries.iter().zip(&self.templates.reduced_cases).filter(|(entry, _)| entry.first_seen.is_none());
        stored.find(|(_, known)| known.same_fault(reduced).is_some_and(Evidence::is_firm))?.0.known
    }

    /// Whether a smaller case that leads a new fault would take in `reduced`.
    pub(crate) fn has_a_leader_for(&self, reduced: &ReducedCase) -> bool {
        let size = Size::of(&reduced.case);
        self.groups().iter().any(|group| {
            let (entry, leader) = (&self.entries[group[0]], &self.templates.reduced_cases[group[0]]);
            entry.known.is_none() && entry.size <= size && leader.same_fault(reduced).is_some()
        })
    }

    /// Adds a reduced case, and gives its number.
    pub(crate) fn add(
        &mut self,
        reduced: ReducedCase,
        known: Option<usize>,
        example: Option<Example>,
        first_seen: Option<u64>,
    ) -> usize {
        let (number, size, mut leaders) = (self.entries.len(), Size::of(&reduced.case), Vec::new());
        for (other, entry) in self.entries.iter_mut().enumerate().filter(|(_, it)| it.known.or(known).is_none()) {
            let older = &self.templates.reduced_cases[other];
            if entry.size <= size {
                leaders.extend(older.same_fault(&reduced).map(|_| other));
            } else {
                entry.leaders.extend(reduced.same_fault(older).map(|_| number));
            }
        }
        self.templates.departures.add(reduced.behaves_as.as_ref());
        self.templates.reduced_cases.push(Arc::new(ReducedCase { is_known: known.is_some(), ..reduced }));
        self.entries.push(Entry { known, leaders, size, count: 0, fatal: 0, first_seen, example });
        number
    }

    /// What came of adding the reduced case `number`.
    pub(crate) fn step_of(&self, number: usize) -> Step {
        let is_new = |group: &Vec<usize>| *group == [number] && self.entries[number].known.is_none();
        if self.groups().iter().any(is_new) { Step::NewFault } else { Step::OldFault }
    }
}
