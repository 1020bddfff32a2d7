//! Fills the suite up with a reduced case for each goal of coverage that it does not meet yet.

use std::collections::{BTreeMap, HashSet};

use regexam_gen::Sample;
use regexam_harness::campaign::{Campaign, Stream};
use regexam_record::{Call, Case, Restrictions};
use regexam_reduce::{Size, edits};

use super::Suite;
use super::coverage::{Goal, Probe};

/// The generated cases that are looked at, on each of two seeds. That is enough for the sweep of small patterns.
const POOL: usize = 800_000;
/// The most units of a pattern, and of an input.
const LONGEST: usize = 100;

/// The shortest case for each goal, in the order in which the goals are worth meeting.
type Witnesses = BTreeMap<Goal, Case>;

pub fn fill_up(suite: &mut Suite, fuzzed: Vec<Sample>) {
    if suite.is_full() {
        return;
    }
    let mut witnesses = witnesses_among(fuzzed.into_iter());
    std::thread::scope(|scope| {
        for pool in [1, 2].map(|seed| scope.spawn(move || witnesses_among(generated(seed)))) {
            pool.join().expect("no panic").into_iter().for_each(|(goal, case)| offer(&mut witnesses, goal, &case));
        }
    });
    let mut met: HashSet<Goal> = suite.tests().flat_map(|(_, test)| goals(&test.case)).collect();
    for (goal, case) in &witnesses {
        if !suite.is_full() && !met.contains(goal) {
            let reduced = reduce(case.clone(), *goal);
            if suite.add(&reduced) {
                met.extend(goals(&reduced));
            }
        }
    }
    let mut by_rank: BTreeMap<u8, (usize, usize)> = BTreeMap::new();
    for goal in witnesses.keys() {
        let (own, all) = by_rank.entry(goal.rank).or_default();
        (*own, *all) = (*own + usize::from(met.contains(goal)), *all + 1);
    }
    by_rank.into_iter().for_each(|(rank, (own, all))| println!("Goals of rank {rank}: {own} of {all} are met"));
}

fn generated(seed: u64) -> impl Iterator<Item = Sample> {
    let mut campaign = Campaign::new(Vec::new());
    (campaign.seed, campaign.cases) = (seed, Some(POOL as u64));
    Stream::without_an_engine(&campaign, Restrictions::NONE)
}

fn witnesses_among(samples: impl Iterator<Item = Sample>) -> Witnesses {
    let mut witnesses = Witnesses::new();
    for Sample { subject, calls } in samples.filter(|sample| sample.subject.pattern.len() <= LONGEST) {
        let mut probe = Probe::new(&subject);
        for call in calls.into_iter().filter(|call| call.input_length() <= LONGEST && call.repeat.is_none()) {
            let case =
                Case::new(subject.pattern.clone(), subject.flags.clone(), Call::exec(call.input).at(call.last_index));
            probe.goals(&case.call).into_iter().for_each(|goal| offer(&mut witnesses, goal, &case));
        }
    }
    witnesses
}

fn offer(witnesses: &mut Witnesses, goal: Goal, case: &Case) {
    let length = |case: &Case| case.pattern.len() + case.flags.len() + case.call.input.len();
    if witnesses.get(&goal).is_none_or(|known| length(case) < length(known)) {
        witnesses.insert(goal, case.clone());
    }
}

fn goals(case: &Case) -> Vec<Goal> {
    Probe::new(&case.subject()).goals(&case.call)
}

/// Takes the reducer's single edits for as long as one is smaller and still meets `goal`.
fn reduce(mut case: Case, goal: Goal) -> Case {
    loop {
        let size = Size::of(&case);
        let mut smaller: Vec<(Size, Case)> = edits(&case).into_iter().map(|edit| (Size::of(&edit), edit)).collect();
        smaller.retain(|(own, edit)| *own < size && edit.call.op == case.call.op);
        smaller.sort_by(|a, b| a.0.cmp(&b.0));
        match smaller.into_iter().find(|(_, edit)| goals(edit).contains(&goal)) {
            Some((_, edit)) => case = edit,
            None => return case,
        }
    }
}
