//! Diagnoses of mock engines.

use std::convert::Infallible;

use regexam_record::{Fields, Op, parse_literal};
use regexam_syntax::Text;

use super::*;

fn case(literal: &str, input: &str) -> Case {
    let mut case = parse_literal(&Text::from(literal)).unwrap();
    case.call.input = input.into();
    case
}

fn right(case: &Case) -> Answer {
    let regex = Regex::new(&case.pattern, &case.flags);
    regex.map_or(Outcome::SyntaxError.into(), |regex| Reference::default().answer(&regex, &case.call))
}

fn departing(departure: Departure, case: &Case) -> Answer {
    regexam_departures::answer(&Regex::new(&case.pattern, &case.flags).unwrap(), &case.call, &[departure], &mut 100_000)
}

fn diagnosis(case: &Case, engine: impl Fn(&Case) -> Option<Answer>) -> Option<Diagnosis> {
    let mut queries = 0;
    let Ok(diagnosis) = diagnose(case, &mut |query| {
        queries += 1;
        Ok::<_, Infallible>((0..query.calls.len()).map(|index| engine(&query.case(index))).collect())
    });
    assert!(queries <= 8, "{case} took {queries} queries");
    diagnosis
}

/// The diagnosis of an engine that is right, but for running `actual` in place of the case's regex.
fn mistaking(failing: &Case, actual: &str) -> Option<Diagnosis> {
    diagnosis(failing, |asked| {
        let mut run = if asked.pattern == failing.pattern { case(actual, "") } else { asked.clone() };
        run.call = asked.call.clone();
        Some(right(&run))
    })
}

#[test]
fn a_small_edit_is_found() {
    for (written, actual, input) in [
        (r"/[\b]/v", "/[b]/v", "b"),
        ("/]/v", "/]/", ""),
        (r"/\u{1}/", r"/\u{1}/u", "u"),
        ("/[a&]/v", "/[&]/v", "a"),
        ("/[a--A]/iv", "/[a]/iv", "a"),
        ("/ab|c|d/", "/ab|c/", "d"),
        (r"/\P{Ll}/iv", r"/\P{Ll}/iu", "a"),
        ("/[a(]/iv", "/[a(]/iu", ""),
        (r"/\b+/", r"/(?:\b)+/", ""),
        ("/a{257}/", "/a{1}/", "a"),
        ("/a+?/", "/a+/", "aa"),
        (r"/(?<=[\q{ab}])/v", r"/(?<=[\q{ba}])/v", "ab"),
    ] {
        let said = mistaking(&case(written, input), actual).map(|diagnosis| diagnosis.to_string());
        assert_eq!(said, Some(format!("`{written}` acts as `{actual}`.")));
    }
}

#[test]
fn a_coincidence_or_an_empty_claim_is_no_diagnosis() {
    for (written, actual, input) in [
        // An edit predicts the case, and not the inputs around it.
        ("/[ab]/", "/[bz]/", "a"),
        ("/./", r"/[^\n\u2028]/", "\r"),
        (r"/\p{Lu}/iv", r"/[\p{Lu}--\p{sc=Cyrl}]/v", "a"),
        // The actual regex never matches, always matches the empty string, is invalid, or is the written one.
        ("/[a]/", "/[]/", "a"),
        ("/(){2,1}/", "/()/", ""),
        ("/[a-b]/", "/[b-a]/", ""),
        ("/a/", "/a/", "a"),
        // This pattern acts as it would under a departure, but that departure's witness does not.
        ("/b$/", r"/b(?=\n?$)/", "b\n"),
    ] {
        assert_eq!(mistaking(&case(written, input), actual), None, "{written}");
    }
}

#[test]
fn each_departure_is_told_from_the_others() {
    for &departure in Departure::ALL {
        let mut failing = departure.witness();
        failing.pattern = [&Text::from("x?")[..], &failing.pattern].concat().into();
        let found = diagnosis(&failing, |asked| Some(departing(departure, asked)));
        assert_eq!(found, Some(Diagnosis::Departure(departure)));
    }
}

#[test]
fn a_departure_is_found_through_another_method_and_names_its_section() {
    let mut failing = case("/(a|(b))+/", "ba");
    failing.call.op = Op::Split;
    assert_eq!(
        diagnosis(&failing, |asked| Some(departing(Departure::NoReset, asked))).unwrap().to_string(),
        "The engine acts as if a loop does not reset its captures for each iteration. \
         In the standard, see RepeatMatcher."
    );
}

#[test]
fn silence_or_a_hang_on_the_probes_confirms_nothing() {
    let failing = case("/[a&]/v", "a");
    for other in [None, Some(Answer::from(Outcome::Timeout))] {
        let engine = |asked: &Case| match asked.call.input.len() {
            1 => Some(right(&Case::new("&", "", asked.call.clone()))),
            _ => other.clone(),
        };
        assert_eq!(diagnosis(&failing, engine), None);
    }
}

#[test]
fn a_heavy_case_ends_and_gets_no_diagnosis() {
    let failing = case(&format!("/{}b/", "(a*)*".repeat(9)), &"a".repeat(MAX_LENGTH));
    assert_eq!(diagnosis(&failing, |_| Some(Outcome::Match(vec![Some(Span::new(0, 1))]).into())), None);
}

#[test]
fn a_diagnosis_survives_a_record() {
    let source = Source { pattern: Text::from_iter([0xD83D]), flags: "u".into() };
    let edit = Edit { written: source.clone(), acts_as: source, op: Op::Split };
    let mut fields = Fields::default();
    for diagnosis in [Diagnosis::Edit(edit), Diagnosis::Departure(Departure::NoReset)] {
        fields.set("behavesAs", &diagnosis);
        assert_eq!(fields.get("behavesAs").unwrap(), Some(diagnosis));
    }
    assert_eq!(fields.to_string(), r#"{"behavesAs":{"departure":"no-reset"}}"#);
}
