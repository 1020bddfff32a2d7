//! The paper's theorems as seeded properties. `docs/proof.md` maps them to its figures.
//!
//! Each property takes a way to break the thing that it guards, and must then be refuted.

mod cases;
mod example;
mod functional;
mod lockstep;
mod piketree;

use cases::{holds, is_refuted, paper_subset, whole_grammar};
use functional::{Progress, compute_tree, fuel};
use lockstep::Sabotage;
use piketree::{PikeTree, Skipping};
use proptest::prelude::*;
use regexam_gen::Choices;
use regexam_semantics::{Node, Reference, Start};

#[test]
fn termination_the_fuel_bound_is_enough_to_compute_the_tree() {
    let enough = |counts_input: bool| {
        move |case: cases::Sample| {
            let fuel = fuel(&case, counts_input).saturating_add(1);
            compute_tree(&case, fuel, Progress::Input).as_deref() == Some(case.tree.root().nodes())
        }
    };
    holds(whole_grammar(), enough(true));
    is_refuted(whole_grammar(), enough(false));
}

#[test]
fn the_lazy_first_leaf_is_the_first_leaf_of_the_whole_tree() {
    let agrees = |reversed: bool| {
        move |case: cases::Sample| {
            let mut replayed: Vec<_> = case.tree.leaves().into_iter().map(|(_, leaf)| leaf).collect();
            if reversed {
                replayed.reverse();
            }
            let mut reference = Reference::default();
            reference.first_leaf(&case.regex, &case.input, Start::at(0)).unwrap().as_ref() == replayed.first()
                && reference.leaves(&case.regex, &case.input, Start::at(0)).unwrap() == replayed
        }
    };
    holds(whole_grammar(), agrees(false));
    is_refuted(whole_grammar(), agrees(true));
}

#[test]
fn the_boolean_semantics_builds_the_same_tree() {
    let same_tree = |progress: Progress| {
        move |case: cases::Sample| compute_tree(&case, 300, progress).as_deref() == Some(case.tree.root().nodes())
    };
    holds(paper_subset(), same_tree(Progress::Boolean));
    holds(whole_grammar(), same_tree(Progress::Boolean));
    is_refuted(paper_subset(), same_tree(Progress::BooleanThatReadsDoNotSet));
}

#[test]
fn piketree_returns_the_first_leaf_whichever_seen_subtrees_it_skips() {
    let first_leaf = |skipping: Skipping| {
        move |(case, seed): (cases::Sample, u64)| {
            let mut choices = Choices::from_seed(seed, 0);
            let eagerness = choices.pick(&[0, 50, 100]);
            let mut machine = PikeTree::new(&case);
            loop {
                let skip = machine.may_skip(skipping) && choices.percent(eagerness);
                if machine.step(skip).is_none() {
                    return machine.best == case.tree.leaves().into_iter().next().map(|(_, leaf)| leaf);
                }
            }
        }
    };
    holds((paper_subset(), any::<u64>()), first_leaf(Skipping::EqualSubtrees));
    is_refuted((paper_subset(), any::<u64>()), first_leaf(Skipping::EqualRoots));
}

#[test]
fn pikevm_and_piketree_run_in_lockstep_up_to_stuttering() {
    holds(paper_subset(), |case| lockstep::run(&case, None).is_some());
    for sabotage in [Sabotage::SeenByLabelAlone, Sabotage::SwappedFork, Sabotage::BeginKeepsProgress, Sabotage::NoReset]
    {
        is_refuted(paper_subset(), |case| lockstep::run(&case, Some(sabotage)).is_some());
    }
}

#[test]
fn the_samples_reach_every_kind_of_node() {
    for wanted in ["Read", "Backref", "Progress", "Anchor", "Open", "Close", "Reset", "Look ", "LookFail", "Choice"] {
        let lacks = |node: &Node| !node.to_string().starts_with(wanted);
        is_refuted(whole_grammar(), |case| case.tree.root().nodes().iter().all(lacks));
    }
}
