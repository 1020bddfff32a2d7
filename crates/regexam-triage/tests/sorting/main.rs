//! Triage, on mock engines.

mod hiding;
mod limits;
mod mock;
mod sizes;
mod state;
mod titles;
mod twins;

use mock::{Fault, Mock, Slip, exec, misreads, new_cases};
use regexam_oracle::Symptom;
use regexam_record::{Case, Outcome};
use regexam_syntax::{ErrorKind, Feature, Features, Subject};
use regexam_triage::{Evidence, Known, ReducedCase, Standing, Step, Triage};
use std::sync::atomic::Ordering;

fn subject(pattern: &str, flags: &str) -> Subject {
    Subject::new(pattern.into(), flags.into())
}

/// Under `v`, `\b` in a class is the letter b.
const BACKSPACE: Fault = |pattern, flags, _| {
    let is_in_class = |at: usize| pattern[..at].matches('[').count() > pattern[..at].matches(']').count();
    let at = pattern.match_indices(r"\b").map(|it| it.0).find(|&at| is_in_class(at) && flags.contains('v'))?;
    Some(Slip::Reads([&pattern[..at], &pattern[at + 1..]].concat(), flags.into()))
};
const LAZY_PLUS: Fault = |pattern, flags, _| misreads(pattern, flags, "+?", "+");
const LOOKBEHIND: Fault = |pattern, flags, _| misreads(pattern, flags, "(?<=", "(?=");
/// In a pattern without classes, flag `v` is ignored.
const V_IGNORED: Fault = |pattern, flags, _| {
    (flags.contains('v') && !pattern.contains('[')).then(|| Slip::Reads(pattern.into(), flags.replace('v', "")))
};
const QUANTIFIED_BOUNDARY: Fault = |pattern, flags, _| {
    let is_quantified = subject(pattern, flags).error() == Some(ErrorKind::QuantifiedAnchor);
    misreads(pattern, flags, r"\b", r"(?:\b)").filter(|_| is_quantified)
};

fn sorted(faults: &[Fault], cases: &[Case]) -> Triage {
    let mut triage = Triage::default();
    Mock::with(faults).sort(&mut triage, cases);
    triage
}

#[test]
fn a_fault_is_told_in_plain_words() {
    let triage = sorted(&[BACKSPACE], &[exec(r"x*[q\b]+y", "gv", "xby")]);
    let fault = &triage.faults()[0];
    assert_eq!(fault.example.case, exec(r"[\b]", "v", "b"));
    assert_eq!(fault.reduced_cases[0].title(), r"`/[\b]/v` acts as `/[b]/v`");
    assert!(fault.example.features.has_all(Features::of(&[Feature::BackspaceEscape, Feature::FlagV])));
}

#[test]
fn three_symptoms_of_one_misreading_are_one_fault_in_any_order() {
    let mut cases = [exec(r"[\b]x", "v", "bx"), exec(r"z|[\b-a]", "v", ""), exec(r"[a-\b]y", "v", "")];
    for _ in 0..3 {
        cases.rotate_left(1);
        let faults = sorted(&[BACKSPACE], &cases).faults();
        assert_eq!((faults.len(), faults[0].count), (1, 3), "{}", cases[0]);
    }
}

#[test]
fn reduced_cases_that_differ_in_one_detail_are_one_fault() {
    const REPEATED: Fault = |pattern, flags, _| {
        ["i", "m", "s"].into_iter().find_map(|flag| misreads(pattern, flags, &format!("(?{flag}{flag}"), "(?i"))
    };
    let cases = ["(?ii:a)", "(?mm:a)", "(?ss:a)"].map(|pattern| exec(pattern, "", ""));
    let faults = sorted(&[REPEATED], &cases).faults();
    assert_eq!((faults.len(), faults[0].count), (1, 3));
    assert!(faults[0].reduced_cases.len() > 1, "one template fitted all, so nothing was merged");
}

#[test]
fn rejections_are_told_apart_by_their_words_and_not_by_the_pattern_that_they_quote() {
    const AHEAD: Fault = |pattern, _, _| pattern.contains("(?=").then_some(Slip::Rejects("lookahead is missing"));
    const BEHIND: Fault = |pattern, _, _| pattern.contains("(?<=").then_some(Slip::Rejects("bad group name"));
    let cases = ["x(?=y)", "(?=z)+", "(?<=z)"].map(|pattern| exec(pattern, "", ""));
    let counts: Vec<u64> = sorted(&[AHEAD, BEHIND], &cases).faults().iter().map(|fault| fault.count).collect();
    assert_eq!(counts, [2, 1]);
}

#[test]
fn a_fault_that_needs_two_equal_parts_is_no_misreading_of_what_they_hold() {
    const DOUBLED: Fault = |pattern, flags, _| {
        let (first, second) = pattern.split_once(")?")?;
        (format!("{first})") == second).then(|| Slip::Reads(second.into(), flags.into()))
    };
    let cases = [(r"\x20", "  "), ("-", "--"), (r"\n", "\n\n")];
    let cases = cases.map(|(part, input)| exec(&format!("(?:{part})?(?:{part})"), "", input));
    let found = new_cases(&sorted(&[DOUBLED], &cases));
    assert_eq!(found, [r#"/()?()/.exec("")"#, r#"/(?:a)?(?:a)/.exec("aa")"#]);
}

#[test]
fn a_further_case_costs_one_workaround_and_no_reduction() {
    let (mut mock, mut triage) = (Mock::with(&[LAZY_PLUS]), Triage::default());
    mock.sort(&mut triage, &[exec("b+?", "", "bb")]);
    mock.asked.store(0, Ordering::Relaxed);
    let steps = mock.sort(&mut triage, &[exec(r"^(\d+?)", "m", "2026")]);
    assert_eq!((steps.len(), mock.asked.load(Ordering::Relaxed), triage.faults()[0].count), (0, 2, 2));
}

#[test]
fn a_case_that_stays_wrong_when_cured_shows_its_other_fault() {
    let cases = [exec("b+?", "", "bb"), exec("(?<=x)y+?z", "", "xyz")];
    assert_eq!(new_cases(&sorted(&[LAZY_PLUS, LOOKBEHIND], &cases)), [r#"/a+?/.exec("aa")"#, r#"/(?<=a)/.exec("a")"#]);
}

#[test]
fn a_reduction_that_meets_another_fault_on_its_way_is_made_again() {
    let long_count: Fault = |pattern, flags, _| misreads(pattern, flags, r"\d{3,4}?", r"\d{3,4}");
    let triage = sorted(&[LAZY_PLUS, long_count], &[exec(r"x\d{3,4}?", "", "x11111")]);
    let faults = triage.faults();
    assert_eq!(new_cases(&triage), [r#"/a+?/.exec("aa")"#, r#"/\d{3,4}?/.exec("0000")"#]);
    assert_eq!([faults[0].example.original.is_some(), faults[1].example.original.is_some()], [false, true]);
}

#[test]
fn reduced_cases_that_share_only_a_mistaken_mode_are_one_fault() {
    let cases = [exec("a]", "v", ""), exec("(?=a)*", "v", ""), exec("k", "iv", "\u{212A}"), exec(r"(a)\2", "v", "")];
    let faults = sorted(&[V_IGNORED], &cases).faults();
    assert_eq!(faults.len(), 1);
    assert_eq!(faults[0].reduced_cases[0].title(), "flag v acts as no u or v flag");
}

#[test]
fn a_wide_template_does_not_take_in_an_older_fault_with_another_symptom() {
    let lazy_star: Fault = |pattern, flags, _| misreads(pattern, flags, "+?", "*?");
    let gives_up: Fault = |pattern, flags, input| {
        (input.contains("xyz") && subject(pattern, flags).features.has(Feature::Quantifier))
            .then_some(Slip::Gives(Outcome::NoMatch))
    };
    let triage = sorted(&[lazy_star, gives_up], &[exec("b+?", "", ""), exec("b*", "", "xyz")]);
    assert_eq!(new_cases(&triage), [r#"/a+?/.exec("")"#, r#"/a*/.exec("xyz")"#]);
}

#[test]
fn a_fault_of_the_matcher_does_not_account_for_one_that_needs_a_method() {
    let reduced = |op: &str, needs: &[[&str; 1]]| -> ReducedCase {
        let case = serde_json::json!({ "pattern": "()*", "flags": "", "input": "a", "op": op });
        let template =
            serde_json::json!({ "failure": "misanswers", "slots": [{ "anyOf": [["capture"]] }], "needs": needs });
        let reduced = serde_json::json!({ "case": case, "symptom": "wrong-value", "template": template });
        serde_json::from_str(&reduced.to_string()).unwrap()
    };
    let of_the_matcher = reduced("exec", &[]);
    assert_eq!(of_the_matcher.same_fault(&reduced("split", &[])), Some(Evidence::Template));
    assert_eq!(of_the_matcher.same_fault(&reduced("split", &[["split"]])), None);
}

#[test]
fn crashes_are_told_apart_by_their_line_alone() {
    let panics: Fault = |pattern, _, input| match () {
        _ if pattern.contains(r"\d") || pattern.contains('^') => Some(Slip::Panics("src/one.rs:12")),
        _ => input.contains('7').then_some(Slip::Panics("src/two.rs:34")),
    };
    let faults = sorted(&[panics], &[exec(r"x\d", "", ""), exec("(^)", "m", "a"), exec("b", "", "a7")]).faults();
    assert_eq!(faults.iter().map(|fault| fault.count).collect::<Vec<_>>(), [2, 1]);
}

#[test]
fn a_known_fault_excuses_its_cases_until_it_is_fixed() {
    let earlier = sorted(&[BACKSPACE, LAZY_PLUS], &[exec(r"[\b]", "v", "b"), exec("a+?", "", "aa")]);
    let mut mock = Mock::with(&[BACKSPACE]);
    let (mut triage, standings) = mock.knowing(&earlier);
    mock.sort(&mut triage, &[exec(r"([^\b])+", "iv", "b")]);
    assert_eq!((standings, new_cases(&triage).len()), (vec![Standing::Present, Standing::Fixed], 0));
}

#[test]
fn a_passing_neighbour_that_fails_is_news_at_once() {
    let earlier = sorted(&[QUANTIFIED_BOUNDARY], &[exec(r"\b+", "", "")]);
    let quantified_start: Fault = |pattern, flags, _| misreads(pattern, flags, "^*", "(?:^)*");
    let (triage, standings) = Mock::with(&[QUANTIFIED_BOUNDARY, quantified_start]).knowing(&earlier);
    assert_eq!((standings, new_cases(&triage)), (vec![Standing::Present], vec![r#"/^*/.exec("")"#.into()]));
}

#[test]
fn a_wider_fault_is_not_taken_for_a_known_narrow_one() {
    let narrow: Fault = |pattern, flags, _| misreads(pattern, flags, r"\u{1}", r"\x01").filter(|_| flags.is_empty());
    let wide: Fault = |pattern, flags, input| {
        (input.is_empty() && subject(pattern, flags).features.has(Feature::Quantifier))
            .then_some(Slip::Gives(Outcome::NoMatch))
    };
    let earlier = sorted(&[narrow], &[exec(r"\u{1}", "", "u")]);
    let mut mock = Mock::with(&[narrow, wide]);
    let (mut triage, _) = mock.knowing(&earlier);
    mock.sort(&mut triage, &[exec(r"\u{1}?", "", "u"), exec(r"(?:\u{1})*", "", ""), exec("b*", "", "")]);
    assert_eq!(new_cases(&triage), [r#"/a*/.exec("")"#]);
}

#[test]
fn a_known_wrong_answer_that_turns_into_a_crash_is_news_and_not_fixed() {
    let earlier = sorted(&[LAZY_PLUS], &[exec("a+?", "", "aa")]);
    let crash: Fault = |pattern, _, _| pattern.contains("+?").then_some(Slip::Gives(Outcome::Crash));
    let (triage, standings) = Mock::with(&[crash]).knowing(&earlier);
    assert_eq!(standings, [Standing::Changed]);
    assert_eq!(
        triage.faults().iter().map(|it| (it.known, it.reduced_cases[0].symptom)).collect::<Vec<_>>(),
        [(None, Symptom::Crash)]
    );
}

#[test]
fn a_known_fault_that_the_engine_now_declines_is_not_called_fixed() {
    let earlier = sorted(&[LAZY_PLUS], &[exec("a+?", "", "aa")]);
    let declines: Fault = |pattern, _, _| pattern.contains("+?").then_some(Slip::Gives(Outcome::Unsupported));
    assert_eq!(Mock::with(&[declines]).knowing(&earlier).1, [Standing::Unchecked]);
}

#[test]
fn a_record_without_forms_is_learnt_within_the_features_that_it_states() {
    let case = exec("(?<=a+?)", "", "a");
    let learn = |features| {
        let (mut mock, mut triage) = (Mock::with(&[LOOKBEHIND]), Triage::default());
        let known = Known {
            case: case.clone(),
            original: None,
            symptom: Some(Symptom::MissedMatch),
            was_fixed: false,
            reduced_cases: Vec::new(),
            features,
        };
        assert_eq!(triage.add_known(&mut *mock.oracle, 0, &known, &mut Vec::new()).unwrap(), Standing::Present);
        mock.sort(&mut triage, &[exec("(?<=b)", "", "b")]);
        new_cases(&triage).len()
    };
    // The record says that the fault needs a lazy quantifier, so a failure without one is a new fault.
    assert_eq!([learn(Features::NONE), learn(Features::implied_by(&[Feature::Lookbehind, Feature::Lazy]))], [0, 1]);
}

#[test]
fn an_answer_that_does_not_come_again_is_handed_back() {
    let mismatch = Mock::with(&[LAZY_PLUS]).mismatch(&exec("b+?", "", "bb"));
    let mut triage = Triage::default();
    let steps = Mock::with(&[]).settle(&mut triage, vec![mismatch]);
    assert!(
        matches!(&steps[..], [Step::Flaky(it)] if it.trial.case(0) == exec("b+?", "", "bb"))
            && triage.faults().is_empty()
    );
}

#[test]
fn a_failing_neighbour_that_has_been_accepted_is_no_news() {
    let earlier = sorted(&[QUANTIFIED_BOUNDARY], &[exec(r"\b+", "", "")]);
    let quantified_start: Fault = |pattern, flags, _| misreads(pattern, flags, "^*", "(?:^)*");
    let mut mock = Mock::with(&[QUANTIFIED_BOUNDARY, quantified_start]);
    let accepted = mock.knowing(&earlier).0.faults().pop().unwrap();
    // The older record still has the neighbour as one that passes.
    let (mut triage, mut news) = (Triage::default(), Vec::new());
    for (place, fault) in [earlier.faults().remove(0), accepted].into_iter().enumerate() {
        let reduced_cases = fault.reduced_cases.iter().map(|reduced| ReducedCase::clone(reduced)).collect();
        let known = Known { case: fault.example.case, reduced_cases, ..Known::default() };
        triage.add_known(&mut *mock.oracle, place, &known, &mut news).unwrap();
    }
    assert!(!news.is_empty());
    mock.settle(&mut triage, news);
    assert_eq!(new_cases(&triage), [""; 0]);
}
