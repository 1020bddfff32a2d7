//! The trees that the paper draws, node for node, in preorder.

use regexam_semantics::{Leaf, Reference, Start, Tree};
use regexam_syntax::hir::Regex;
use regexam_syntax::{Span, Text};

fn tree(pattern: &str, input: &str) -> Tree {
    let regex = Regex::new(&Text::from(pattern), &[]).unwrap();
    Reference::default().tree(&regex, &Text::from(input), Start::at(0)).unwrap()
}

fn preorder(pattern: &str, input: &str) -> String {
    format!("{:?}", tree(pattern, input).root())
}

#[test]
fn the_first_example_and_its_first_leaf() {
    assert_eq!(
        preorder("(?:a|(?:a(b)|a))bc", "abbc"),
        "Choice, Read a, Read b, Mismatch, \
         Choice, Read a, Open 1, Read b, Close 1, Read b, Read c, Match, \
         Read a, Read b, Mismatch"
    );
    let leaf = Leaf { position: 4, groups: vec![Some(Span::new(1, 2))] };
    assert_eq!(tree("(?:a|(?:a(b)|a))bc", "abbc").leaves()[0].1, leaf);
}

#[test]
fn the_two_sides_of_the_distributivity_counter_example() {
    assert_eq!(
        preorder("(?:a|ab)(?:c|b)", "abc"),
        "Choice, Read a, Choice, Mismatch, Read b, Match, Read a, Read b, Choice, Read c, Match, Mismatch"
    );
    assert_eq!(
        preorder("(?:a|ab)c|(?:a|ab)b", "abc"),
        "Choice, Choice, Read a, Mismatch, Read a, Read b, Read c, Match, \
         Choice, Read a, Read b, Match, Read a, Read b, Mismatch"
    );
}

#[test]
fn the_pike_example() {
    assert_eq!(
        preorder("(a*|a)b", "ab"),
        "Open 1, Choice, Choice, Reset [], Read a, Progress, Choice, Reset [], Mismatch, Close 1, Read b, Match, \
         Close 1, Mismatch, Read a, Close 1, Read b, Match"
    );
}

#[test]
fn a_lookaround_owns_its_whole_tree() {
    assert_eq!(
        preorder("a(?<=(a)|)(?!b)|", "ab"),
        "Choice, Read a, Look (?<=), Choice, Open 1, Read a, Close 1, Match, Match, LookFail (?!), Read b, Match, Match"
    );
}

#[test]
fn pruning_keeps_the_first_leaf_of_an_exponential_tree() {
    let regex = Regex::new(&Text::from("(a*)*"), &[]).unwrap();
    let input = Text::from("a".repeat(60).as_str());
    let mut reference = Reference::with_budget(100_000);
    assert!(reference.tree(&regex, &input, Start::at(0)).is_err());
    let pruned = reference.pruned_tree(&regex, &input, Start::at(0), 1000).unwrap();
    assert_eq!(pruned.leaves()[0].1, Leaf { position: 60, groups: vec![Some(Span::new(0, 60))] });
}
