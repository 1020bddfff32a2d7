//! Huge cases get an answer or `Undecided`, on the small stack of a test thread.

use regexam_record::{Call, Op, Outcome};
use regexam_semantics::{Reference, Start};
use regexam_syntax::hir::Regex;
use regexam_syntax::{MAX_NESTING, Span, Text};

fn regex(pattern: &str) -> Regex {
    Regex::new(&Text::from(pattern), &[]).unwrap()
}

fn whole_match(pattern: &str, input: &str) -> Option<Span> {
    match Reference::default().answer(&regex(pattern), &Call::exec(input)).outcome {
        Outcome::Match(captures) => captures[0],
        other => panic!("{other}"),
    }
}

#[test]
fn a_million_characters() {
    let input = "a".repeat(1_000_000);
    for pattern in ["a*", "(a|b)*", "^a*?$", "(a)\\1*"] {
        assert_eq!(whole_match(pattern, &input), Some(Span::new(0, 1_000_000)), "{pattern}");
    }
}

#[test]
fn a_tree_a_million_nodes_deep() {
    let tree =
        Reference::default().tree(&regex("a*"), &Text::from("a".repeat(250_000).as_str()), Start::at(0)).unwrap();
    assert_eq!(tree.leaves().len(), 250_001);
}

#[test]
fn long_sequences_and_alternations() {
    assert_eq!(whole_match(&"(a)".repeat(50_000), &"a".repeat(50_000)), Some(Span::new(0, 50_000)));
    assert_eq!(whole_match(&("b|".repeat(100_000) + "a"), "a"), Some(Span::new(0, 1)));
}

#[test]
fn the_deepest_nesting() {
    for (open, close, end) in [("(", ")", 1), ("(?:", "){1}", 1), ("(?=", ")", 0), ("(?:b|", "c?)", 1)] {
        let pattern = open.repeat(MAX_NESTING) + "a" + &close.repeat(MAX_NESTING);
        assert_eq!(whole_match(&pattern, "a"), Some(Span::new(0, end)), "{open}");
    }
}

#[test]
fn exponential_work_and_huge_results_are_undecided() {
    let mut reference = Reference::with_budget(1_000_000);
    let input = "a".repeat(50);
    assert_eq!(reference.answer(&regex("(a*)*b"), &Call::exec(input.as_str())).outcome, Outcome::Undecided);
    assert_eq!(reference.answer(&regex("(?:){99999999999999999999}"), &Call::exec("")).outcome, Outcome::Undecided);
    let mut squaring = Call::exec("a".repeat(20_000).as_str());
    (squaring.op, squaring.replacement) = (Op::Replace, "$'".into());
    let global = Regex::new(&Text::from("a"), &Text::from("g")).unwrap();
    assert_eq!(reference.answer(&global, &squaring).outcome, Outcome::Undecided);
    assert_eq!(reference.answer(&regex("b"), &Call::exec("a")).outcome, Outcome::NoMatch);
}
