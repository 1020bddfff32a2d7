//! The decision alone, and cross-checked against the search.

use regexam_equiv::crosscheck::{Agreement, generated};
use regexam_equiv::{Options, Scope, Side, Verdict, decide};
use regexam_gen::exhaustive::Enumeration;
use regexam_record::parse_literal;
use regexam_syntax::Text;

fn side(literal: &str) -> Side {
    let case = parse_literal(&Text::from(literal)).unwrap();
    Side::new(&case.pattern, &case.flags).unwrap()
}

fn verdict(a: &Side, b: &Side, scope: Scope) -> Verdict {
    let mut options = Options::default();
    options.scope = scope;
    decide(a, b, &options)
}

/// The verdict as text: the name of its cover, the first case of its witness, or the name of its obstacle.
fn said(a: &str, b: &str, scope: Scope) -> String {
    match verdict(&side(a), &side(b), scope) {
        Verdict::Equivalent(cover) => cover.name().into(),
        Verdict::Different(difference) => difference.witness[0].to_string(),
        Verdict::Unknown(obstacle) => obstacle.name().into(),
    }
}

#[test]
fn equivalent_pairs_are_proved_for_every_context() {
    for (a, b) in [
        (r"/\d+/", "/[0-9][0-9]*/"),
        ("/a{2,}?/", "/aa+?/"),
        ("/(?:a|)*/", "/a*/"),
        (r"/\b/iu", r"/(?<!\w)(?=\w)|(?<=\w)(?!\w)/iu"),
        ("/^/m", r"/(?<![^\n\r\u2028\u2029])/m"),
        (r"/(\d+)-(\d\d)?/", r"/(\d\d*)-(\d{2}){0,1}/"),
        ("/(?:(a)|(b))*/", "/(?:(a)|(?!a)(b))*/"),
        ("/(?=(a+))(?<=(b*?)c)/", "/(?=(aa*))(?<=(b{0})c)/"),
        ("/(?<=(?=a(?<!ba))..)/", "/(?<=(?<!b)a.)/"),
        (r"/[\q{ab|a|}--\q{a}]/v", "/(?:ab)?/v"),
        ("/k/iu", r"/[kK\u212a]/"),
        (r"/\u{1f600}+/u", r"/(?:\ud83d\ude00)+/"),
        (r"/[\ud800-\udbff][\udc00-\udfff]/u", "/[]/u"),
    ] {
        assert_eq!(said(a, b, Scope::Both), "contexts", "{a} {b}");
    }
}

#[test]
fn a_difference_has_a_witness_of_the_shortest_length() {
    let label = "[a-z]{1,63}";
    let host = |labels| format!(r"/^{label}(?:\.{label}){{0,{labels}}}$/");
    for (a, b, length) in [
        (&*host(126), &*host(125), 253),
        (r#"/^(?:[^"\\]|\\.){0,4096}$/"#, r#"/^(?:[^"\\]|\\.)*$/"#, 4097),
        ("/x{40}(?:(a)|b)*/", "/x{40}(?:(a)|b)?[ab]*/", 42),
        ("/x{40}(?:|a|aa)/", "/x{40}(?:|aa|a)/", 42),
        ("/(?<=(a{1,40}))b/", "/(?<=(a+))b/", 42),
        ("/(?=(a{1,40}))/", "/(?=(a+))/", 41),
        // Only a backreference in the context gets at the second leaf.
        ("/x{40}(?:(a)|a)/", "/x{40}(a)/", 41),
    ] {
        let verdict = verdict(&side(a), &side(b), Scope::Both);
        assert_eq!(verdict.difference().map(|it| it.witness[0].call.input.len()), Some(length), "{a} {b}: {verdict:?}");
    }
}

#[test]
fn leaves_are_told_apart_by_all_their_captures_at_once() {
    assert!(said("/(a?)(a?)a*/", "/(a?)(a?)(?:a*|a*?)/", Scope::Both) == "contexts");
    assert!(said("/(a*)(a*)$/", "/(a*)$()/", Scope::Forward).contains('\\'));
}

#[test]
fn whole_regexes_are_compared_by_their_first_matches() {
    for (a, b, exec, methods) in [
        ("/|a/", "/|b/", "methods", "methods"),
        ("/ab*?/", "/a/", "methods", "methods"),
        (r"/\1/", r"/\x01/", "methods", "methods"),
        ("/a*/", "/^a*/", "exec", "other-methods"),
        ("/^|a/", "/^|b/", "exec", r#""aa".split(/^|a/)"#),
        ("/a*/g", "/^a*/g", r#"/a*/g.exec("a")  // lastIndex = 1"#, r#"/a*/g.exec("a")  // lastIndex = 1"#),
        ("/a/g", "/a/", "exec", r#"/a/g.exec("a")"#),
        ("/^a/y", "/^a/", "exec", r#"/^a/y.exec("a")"#),
        ("/(a)[]/", "/[]/", "methods", "methods"),
        (r"/\B/", r"/\B/u", r#"/\B/.exec("a𐀀")"#, r#""𐀀".split(/\B/)"#),
    ] {
        let found = [Scope::Observational, Scope::Methods].map(|scope| said(a, b, scope));
        assert_eq!(found, [exec, methods], "{a} {b}");
    }
}

#[test]
fn what_one_direction_of_scan_cannot_afford_the_other_may() {
    assert_eq!(said("/[ab]*a[ab]{30}$/", "/(?:a|b)*a(?:b|a){30}$/", Scope::Forward), "contexts");
}

#[test]
fn what_is_not_decided_says_why() {
    assert_eq!(said(r"/(a)\1/", r"/(a)\1{1}/", Scope::Both), "backreference");
    for (escaped, plain) in [(r"/\3/", r"/\x03/"), (r"/\8/", "/8/"), (r"/\k<a>/", "/k<a>/")] {
        assert_eq!(
            [Scope::Both, Scope::Methods].map(|scope| said(escaped, plain, scope)),
            ["backreference", "methods"]
        );
    }
    assert_eq!(said(r"/\03/", r"/\x03/", Scope::Both), "contexts");
    assert_eq!(said("/a+?/", "/a+?/y", Scope::Backward), "other-flags");
    assert_eq!(said(r"/\D*/v", r"/\D*(?<![\ud800-\udbff](?=[\udc00-\udfff]))/", Scope::Forward), "other-flags");
    assert_eq!(said("/a*/u", "/a*/", Scope::Backward), "other-flags");
    assert_eq!(said("/|()/", "/|(){0}/", Scope::Forward), "unobservable");
    let mut options = Options::default();
    options.steps = 1_000_000;
    for (a, b) in [("/a{0,4000000000}/", "/a*/"), ("/(?:a?){4000000000}/", "/a*/"), ("/(?:){4000000000}/", "/(?:)/")] {
        assert!(matches!(decide(&side(a), &side(b), &options), Verdict::Unknown(why) if why.name() == "budget"), "{a}");
    }
    let groups = "(a)".repeat(30);
    assert_eq!(
        said(&format!("/{groups}b+/"), &format!("/{groups}bb*/"), Scope::Both),
        "contexts-without-backreferences"
    );
}

fn assert_agrees(agreement: &Agreement, least_of_each: u64) {
    assert!(agreement.disagreements.is_empty() && agreement.unconfirmed == 0, "{agreement:#?}");
    assert!(agreement.equivalent.min(agreement.different) >= least_of_each, "{agreement:?}");
}

#[test]
fn the_search_agrees_on_all_pairs_of_small_patterns() {
    let trees = Enumeration::new(2, 0);
    let sides: Vec<Side> = (0..trees.trees())
        .filter_map(|tree| trees.pattern(tree).filter(|it| !it.has(b'1') || it.has(b'{')))
        .map(|it| Side::new(&it, &[]).unwrap())
        .collect();
    let mut agreement = Agreement::default();
    for (at, a) in sides.iter().enumerate() {
        for b in &sides[..at] {
            agreement.check([a, b], Scope::Both);
            agreement.check([a, b], Scope::Observational);
        }
    }
    assert_agrees(&agreement, 1000);
    assert_eq!(agreement.unknown, 0);
}

#[test]
fn the_search_agrees_on_generated_patterns_and_their_mutants() {
    let mut agreement = Agreement::default();
    agreement.check_generated(1, 4000);
    assert_agrees(&agreement, 1000);
}

/// Checks that the cross-check catches a faulty decision procedure. One that overlooks a construct is simulated by
/// running the real procedure on patterns with that construct removed.
#[test]
fn the_search_objects_to_a_procedure_that_overlooks_anything() {
    let pairs: Vec<[Side; 2]> = generated(1).take(4000).collect();
    for (overlooked, taken_for) in
        [("}?", "}"), ("(?<=", "(?="), ("(?<!", "(?<="), ("(?!", "(?="), (r"\b", ""), ("$", ""), ("{1,", "{0,")]
    {
        let mut agreement = Agreement::default();
        let is_caught = pairs.iter().any(|pair| {
            let blinded = pair.each_ref().map(|side| {
                let case = side.as_case();
                Side::new(&Text::from(&*case.pattern.to_string().replace(overlooked, taken_for)), &case.flags)
            });
            let is_met = pair.iter().any(|side| side.as_case().pattern.to_string().contains(overlooked));
            if let ([Ok(a), Ok(b)], true) = (blinded, is_met) {
                agreement.hold(pair.each_ref(), Scope::Both, verdict(&a, &b, Scope::Both));
            }
            !agreement.disagreements.is_empty()
        });
        assert!(is_caught, "{overlooked}");
    }
    for (weaker, asked) in [(Scope::Observational, Scope::Forward), (Scope::Forward, Scope::Backward)] {
        let mut agreement = Agreement::default();
        for [a, b] in &pairs[..1000] {
            let claim = verdict(a, b, weaker);
            if matches!(claim, Verdict::Equivalent(_)) {
                agreement.hold([a, b], asked, Verdict::Equivalent(regexam_equiv::Cover::Contexts));
            }
        }
        assert!(!agreement.disagreements.is_empty(), "{weaker:?}");
    }
}
