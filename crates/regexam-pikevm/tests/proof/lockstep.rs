//! Runs the PikeVM and PikeTree side by side, and checks the paper's invariant after every step.

use regexam_pikevm::model::{Machine, Step};
use regexam_pikevm::{Cache, PikeVm};
use regexam_semantics::{Leaf, Node};

use crate::cases::Sample;
use crate::piketree::{self, PikeTree, Skipping};

/// A fault put into the VM between its steps.
#[derive(Clone, Copy)]
pub enum Sabotage {
    SeenByLabelAlone,
    SwappedFork,
    BeginKeepsProgress,
    NoReset,
}

/// The paper's table of both executions, a row for each state, or `None` if they part ways.
pub fn run(sample: &Sample, sabotage: Option<Sabotage>) -> Option<Vec<String>> {
    let mut vm = Machine::new(&sample.regex, &sample.input, 0).unwrap();
    let mut tree = PikeTree::new(sample);
    let mut rows = vec![row(Some(&tree), &vm)];
    loop {
        let before = vm.active.front().cloned();
        let Some(step) = vm.step() else { break };
        match (sabotage, step) {
            (Some(Sabotage::SeenByLabelAlone), _) => {
                vm.seen = vm.seen.iter().flat_map(|&(label, _)| [(label, false), (label, true)]).collect()
            }
            (Some(Sabotage::SwappedFork), Step::Fork) => vm.active.swap(0, 1),
            (Some(Sabotage::BeginKeepsProgress), Step::Begin) => vm.active[0].progressed = true,
            (Some(Sabotage::NoReset), Step::Reset) => vm.active[0].groups = before?.groups,
            _ => {}
        }
        let stutters = matches!(step, Step::Jump | Step::Begin);
        if !stutters {
            let skip = step == Step::Skip && tree.may_skip(Skipping::EqualSubtrees);
            corresponds(step, tree.step(skip)?).then_some(())?;
        }
        let same_threads =
            vm.active.iter().map(|thread| &thread.groups).eq(tree.active.iter().map(|entry| &entry.groups))
                && vm.blocked.iter().map(|thread| &thread.groups).eq(tree.blocked.iter().map(|entry| &entry.groups));
        let best = vm.best.clone().map(|(position, thread)| Leaf { position, groups: thread.groups });
        (same_threads && vm.position == tree.position && best == tree.best).then_some(())?;
        rows.push(row((!stutters).then_some(&tree), &vm));
    }
    (tree.step(false).is_none() && fast_vm(sample) == tree.best).then_some(rows)
}

fn fast_vm(sample: &Sample) -> Option<Leaf> {
    let (vm, mut cache) = (PikeVm::new(&sample.regex).unwrap(), Cache::default());
    let mut searcher = vm.searcher(&mut cache, &sample.input);
    searcher.find_sticky(0).map(|captures| Leaf { position: captures[0].unwrap().end, groups: captures[1..].to_vec() })
}

fn corresponds(vm: Step, tree: piketree::Step) -> bool {
    use piketree::Step as Tree;
    matches!(
        (vm, tree),
        (Step::NextChar, Tree::NextChar)
            | (Step::Skip, Tree::Skip)
            | (Step::Match, Tree::Node(Node::Match))
            | (Step::Block, Tree::Node(Node::Read(_)))
            | (Step::FailBlock | Step::EndStuck, Tree::Node(Node::Mismatch))
            | (Step::Fork, Tree::Node(Node::Choice))
            | (Step::Open, Tree::Node(Node::Open(_)))
            | (Step::Close, Tree::Node(Node::Close(_)))
            | (Step::Reset, Tree::Node(Node::Reset(_)))
            | (Step::End, Tree::Node(Node::Progress))
    )
}

fn row(tree: Option<&PikeTree>, vm: &Machine) -> String {
    let trees = tree.map(|tree| {
        let active: Vec<_> = tree.active.iter().map(|entry| entry.tree.index()).collect();
        format!("{active:?} {:?} ", tree.blocked.iter().map(|entry| entry.tree.index()).collect::<Vec<_>>())
    });
    let active: Vec<_> = vm.active.iter().map(|thread| thread.label).collect();
    format!(
        "{}| {active:?} {:?}",
        trees.unwrap_or_default(),
        vm.blocked.iter().map(|thread| thread.label).collect::<Vec<_>>()
    )
}
