//! Fills the suite up by coverage: first with the cases that meet the most goals that it does not meet yet.

use regexam_gen::Sample;
use regexam_harness::campaign::{Campaign, Stream};
use regexam_record::{Call, Case, Op, Restrictions};
use regexam_reduce::{Size, edits};
use rustc_hash::FxHashSet;

use super::Suite;
use super::coverage::{Goal, Probe};

/// The generated cases that are looked at. That is enough for the sweep of small patterns.
const POOL: u64 = 1_200_000;
/// In each round, the weight of new goals that a case must bring, and the most units of its pattern with its input.
const ROUNDS: [(u32, usize); 6] = [(40, 24), (24, 30), (14, 40), (8, 1200), (6, 40), (4, 40)];
/// A longer case is taken for its size alone, which no edit would keep for long.
const LONGEST_REDUCED: usize = 80;

/// Looks at the `given` samples before the generated ones.
pub fn fill_up(suite: &mut Suite, given: &[Sample]) {
    if suite.is_full() {
        return;
    }
    let mut campaign = Campaign::new(Vec::new());
    (campaign.seed, campaign.cases) = (1, Some(POOL));
    let mut met: FxHashSet<Goal> = suite.tests().flat_map(|(_, test)| goals(&test.case, |_| true)).collect();
    for (least_weight, longest) in ROUNDS {
        // Drawn again for each round, since the parsed patterns would fill the memory.
        let pool = given.iter().cloned().chain(Stream::without_an_engine(&campaign, Restrictions::NONE));
        for Sample { subject, calls } in pool.filter(|sample| sample.subject.pattern.len() <= longest) {
            let mut probe = Probe::new(&subject);
            for call in calls.iter().filter(|call| subject.pattern.len() + call.input_length() <= longest) {
                let call = Call::exec(call.spelt_out().input.clone()).at(call.last_index);
                let new = probe.goals(&call, |goal| !met.contains(goal));
                if new.iter().map(|goal| goal.weight).sum::<u32>() < least_weight {
                    continue;
                }
                let reduced = reduce(Case::new(subject.pattern.clone(), subject.flags.clone(), call), &new);
                if suite.add(&reduced) {
                    met.extend(goals(&reduced, |_| true));
                }
                if suite.is_full() {
                    return;
                }
            }
        }
        println!("{} cases meet {} goals, with each worth {least_weight} or more", suite.len(), met.len());
    }
}

fn goals(case: &Case, wanted: impl Fn(&Goal) -> bool) -> Vec<Goal> {
    Probe::new(&case.subject()).goals(&case.call, wanted)
}

/// Takes the reducer's single edits for as long as one is smaller and still meets each of the `kept` goals.
fn reduce(mut case: Case, kept: &[Goal]) -> Case {
    while case.pattern.len() + case.call.input.len() <= LONGEST_REDUCED {
        let size = Size::of(&case);
        let mut smaller: Vec<(Size, Case)> = edits(&case).into_iter().map(|edit| (Size::of(&edit), edit)).collect();
        smaller.retain(|(own, edit)| *own < size && edit.call.op == Op::Exec);
        smaller.sort_by(|a, b| a.0.cmp(&b.0));
        match smaller.into_iter().find(|(_, edit)| goals(edit, |goal| kept.contains(goal)).len() == kept.len()) {
            Some((_, edit)) => case = edit,
            None => break,
        }
    }
    case
}
