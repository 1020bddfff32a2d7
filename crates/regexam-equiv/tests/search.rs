//! The search: differences with their witnesses, and the paper's table.

use regexam_equiv::laws::{LAWS, Standing, try_out};
use regexam_equiv::{Comparison, Obstacle, Options, Scope, Side, Verdict, compare};
use regexam_record::parse_literal;
use regexam_syntax::Text;
use regexam_syntax::ast::Direction;

fn search(a: &str, b: &str, scope: Scope) -> Comparison {
    let [a, b] = [a, b]
        .map(|literal| parse_literal(&Text::from(literal)).unwrap())
        .map(|case| Side::new(&case.pattern, &case.flags).unwrap());
    let mut options = Options::default();
    // Without steps for the decision, all is left to the search.
    (options.scope, options.effort, options.steps) = (scope, 2_000_000, 0);
    compare(&a, &b, &options)
}

fn witness(a: &str, b: &str, scope: Scope) -> Option<String> {
    search(a, b, scope)
        .verdict
        .difference()
        .map(|difference| format!("{} {}", difference.witness[0], difference.witness[1]))
}

#[test]
fn a_witness_is_the_two_in_one_small_context() {
    for (a, b, expected) in [
        ("/a*/", "/a*?/", r#"/a*/.exec("a") /a*?/.exec("a")"#),
        ("/|a/", "/|b/", r#"/(?:|a)$/.exec("a") /(?:|b)$/.exec("a")"#),
        ("/(a)|a/", "/(a)/", r#"/(?:(a)|a)\1/.exec("a") /(?:(a))\1/.exec("a")"#),
        ("/(a)/", "/a/", r#"/(?:(a))?/.exec("") /(?:a)?/.exec("")"#),
        ("/k/i", "/k/iu", r#"/k/i.exec("\u212a") /k/iu.exec("\u212a")"#),
        (r"/\1*/u", r"/\1/u", r#"/(a)(?:\1*)/u.exec("a") /(a)(?:\1)/u.exec("a")"#),
        ("/^/m", "/(?<![^])/m", r#"/\n(?:^)/m.exec("\n") /\n(?:(?<![^]))/m.exec("\n")"#),
        ("/a/y", "/a/", r#"/a/y.exec("ba") /a/.exec("ba")"#),
    ] {
        assert_eq!(witness(a, b, Scope::Both).as_deref(), Some(expected));
    }
}

#[test]
fn direction_and_context_matter() {
    let (split, merged) = ("/(?:a|ba)(?:a|ba)?/", "/(?:a|ba){1,2}/");
    assert_eq!(witness(split, merged, Scope::Forward), None);
    assert!(witness(split, merged, Scope::Backward).unwrap().contains("(?<="));
    assert_eq!(witness("/|a/", "/|b/", Scope::Observational), None);
}

#[test]
fn duplicate_leaves_and_spellings_make_no_difference() {
    for (a, b) in
        [("/a|a/", "/a/"), (r"/\d+/", "/[0-9][0-9]*/"), (r"/\1\1/", r"/\1{2}/"), ("/a/i", "/[Aa]/"), ("/a/g", "/a/d")]
    {
        let comparison = search(a, b, Scope::Both);
        assert!(comparison.verdict.difference().is_none() && comparison.bound.length >= 3, "{a} {b}: {comparison:?}");
    }
}

#[test]
fn derived_inputs_reach_past_the_listed_ones() {
    assert_eq!(
        search("/a{1,30}/", "/a+/", Scope::Forward).verdict.difference().unwrap().witness[0].call.input.len(),
        31
    );
}

#[test]
fn leaves_that_no_context_tells_apart_are_no_difference() {
    let comparison = search("/|()/", "/|(){0}/", Scope::Forward);
    assert!(matches!(comparison.verdict, Verdict::Unknown(Obstacle::Unobservable(_))));
}

#[test]
fn the_search_refutes_just_what_the_paper_does() {
    for law in LAWS {
        for direction in [Direction::Forward, Direction::Backward] {
            // A refutation comes early, so only the laws that stand need a small sample.
            let verdict = try_out(law, direction, if law.holds(direction) { 40 } else { 1500 });
            assert_eq!(
                matches!(verdict, Standing::Stands { proved: 1.., .. }),
                law.holds(direction),
                "{} {direction:?}: {verdict:?}",
                law.name
            );
        }
    }
}
