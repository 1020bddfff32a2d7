use serde_json::json;

use super::ChangeKind::*;
use super::*;
use crate::{EngineSummary, Summary};

/// The stored reduced case of a pattern that the engine rejects, with so many passing neighbours.
fn form(pattern: &str, neighbours: usize) -> serde_json::Value {
    json!({
        "case": { "pattern": pattern, "flags": "", "input": "" },
        "symptom": "rejects-valid",
        "template": { "failure": "rejects", "slots": [{ "anyOf": [["raw", "lower"]] }] },
        "fence": vec![["z", "", ""]; neighbours],
    })
}

/// A finding that holds these patterns. All have one template, so any two findings look like one fault.
fn finding(id: &str, status: &str, patterns: &[&str]) -> Finding {
    let forms: Vec<_> = patterns.iter().map(|pattern| form(pattern, 2)).collect();
    let fields = json!({
        "id": id, "title": id, "status": status, "engine": "e", "version": "1", "pattern": patterns[0], "flags": "",
        "input": "", "got": "SyntaxError", "symptom": "rejects-valid", "format": 1, "forms": forms,
    });
    Finding::from_record(&record(serde_json::from_str(&fields.to_string()).unwrap())).unwrap().unwrap()
}

/// A run with these findings, in which the faults of `file` with the ids `fixed` no longer fail on the engine `e`.
fn run(findings: Vec<Finding>, file: &KnownFile, fixed: &[&str]) -> Run {
    let is_fixed = |known: &&KnownRecord| known.is_of("e") && fixed.contains(&known.id().unwrap());
    let fixed = file.records().iter().filter(is_fixed).map(|known| known.as_listed("e")).collect();
    let engines = [("e".into(), EngineSummary { version: "2".into(), ..EngineSummary::default() })].into();
    Run { findings, summary: Summary { fixed, engines, ..Summary::default() }, ..Run::default() }
}

fn accept(file: &mut KnownFile, findings: Vec<Finding>, fixed: &[&str]) -> Vec<(ChangeKind, String)> {
    select(file, findings, fixed, &Selection::default())
}

/// Accepts a run, and reads the file back from its text.
fn select(file: &mut KnownFile, findings: Vec<Finding>, fixed: &[&str], only: &Selection) -> Vec<(ChangeKind, String)> {
    let changes = file.accept(&run(findings, file, fixed), only);
    let [faults, lock] = file.to_texts();
    *file = KnownFile::parse("known", &faults, &lock).unwrap();
    changes.into_iter().map(|change| (change.kind, change.id)).collect()
}

fn file_of(findings: Vec<Finding>) -> KnownFile {
    let mut file = KnownFile::default();
    accept(&mut file, findings, &[]);
    file
}

/// Each record as `id engine patterns…`.
fn outline(file: &KnownFile) -> Vec<String> {
    let line = |known: KnownRecord| {
        let patterns: Vec<String> = known.stored.reduced_cases.iter().map(|it| it.case.pattern.to_string()).collect();
        format!("{} {} {}", known.id().unwrap(), known.engine().unwrap(), patterns.join(" "))
    };
    file.records().into_iter().map(line).collect()
}

fn edited(file: &KnownFile, from: &str, to: &str) -> KnownFile {
    let [faults, lock] = file.to_texts();
    KnownFile::parse("known", &faults.replace(from, to), &lock).unwrap()
}

#[test]
fn a_fault_is_one_short_line_and_the_rest_is_in_the_lock_file() {
    let file = file_of(vec![finding("one", "new", &["a", "b"])]);
    let names: Vec<&str> = file.lines[0].fields.names().collect();
    let mut expected = ["id", "title", "engine", "pattern", "flags", "input", "lastIndex", "expect", "got", "symptom"];
    expected.sort_by_key(|name| names.iter().position(|own| own == name));
    assert_eq!(names, expected);
    assert_eq!(outline(&file), ["one e a b"]);
    assert_eq!(outline(&edited(&file, r#""pattern":"a""#, r#""pattern":"b""#)), ["one e "]);
}

#[test]
fn a_new_finding_is_never_folded_into_a_record_least_of_all_a_fixed_one() {
    let mut file = file_of(vec![finding("one", "new", &["a"]), finding("two", "new", &["b"])]);
    let changes = accept(&mut file, vec![finding("two", "known", &["b"]), finding("three", "new", &["c"])], &["one"]);
    assert_eq!(changes, [(Added, "three".into()), (Fixed, "one".into())]);
    assert_eq!(outline(&file), ["two e b", "three e c"]);
}

#[test]
fn a_run_that_finds_nothing_new_changes_nothing() {
    let mut file = file_of(vec![finding("one", "new", &["a"])]);
    let before = file.to_texts();
    for again in [finding("one", "new", &["a"]), Finding { count: 99, ..finding("one", "known", &["a", "x"]) }] {
        assert_eq!((accept(&mut file, vec![again], &[]), file.to_texts()), (vec![], before.clone()));
    }
}

#[test]
fn a_case_that_is_fixed_leaves_its_record_and_so_can_come_back_as_new() {
    let file = edited(&file_of(vec![finding("one", "new", &["a", "b", "c"])]), r#""got""#, r#""notes":"mine","got""#);
    for (left, kind, expected) in [(["a", "c"], Learnt, "one e a c"), (["b", "c"], Changed, "one e b c")] {
        let mut file = file.clone();
        assert_eq!(accept(&mut file, vec![finding("one", "known", &left)], &[]), [(kind, "one".into())]);
        assert_eq!(outline(&file), [expected]);
        assert!(file.to_texts()[0].contains("mine"));
    }
}

#[test]
fn a_neighbour_that_now_fails_is_not_raised_twice() {
    let mut file = file_of(vec![finding("one", "new", &["a"])]);
    let mut known = finding("one", "known", &["a"]);
    known.reduced_cases = vec![Arc::new(serde_json::from_str(&form("a", 1).to_string()).unwrap())];
    assert_eq!(accept(&mut file, vec![known], &[]), [(Learnt, "one".into())]);
    assert_eq!(file.records()[0].stored.reduced_cases[0].neighbours(), 1);
}

#[test]
fn only_what_is_selected_is_accepted() {
    let file = file_of(vec![finding("one", "new", &["a"]), finding("two", "new", &["b"])]);
    let by_id = |ids: &[&str]| Selection { ids: ids.iter().map(|&id| id.into()).collect(), fixed: false };
    for (selection, expected) in [
        (by_id(&["four", "two"]), vec!["one e a", "four e d"]),
        (Selection { fixed: true, ..Selection::default() }, vec![]),
    ] {
        let (mut file, new) = (file.clone(), vec![finding("three", "new", &["c"]), finding("four", "new", &["d"])]);
        select(&mut file, new, &["one", "two"], &selection);
        assert_eq!(outline(&file), expected);
    }
    assert_eq!(by_id(&["one", "five"]).unlisted_in(&run(Vec::new(), &file, &["one"])), Some("five"));
}

#[test]
fn a_record_of_several_engines_loses_only_the_one_that_is_fixed() {
    let mut file = edited(&file_of(vec![finding("one", "new", &["a"])]), r#""engine":"e""#, r#""engine":["e","f"]"#);
    assert_eq!(outline(&file), ["one e a", "one f "]);
    let on_f = || Finding { engine: "f".into(), ..finding("one", "known", &["a"]) };
    assert_eq!(accept(&mut file, vec![finding("one", "known", &["a"]), on_f()], &[]), [(Learnt, "one".into())]);
    assert_eq!((file.lines.len(), outline(&file)), (1, vec!["one e a".into(), "one f a".into()]));
    accept(&mut file, vec![on_f()], &["one"]);
    assert_eq!(outline(&file), ["one f a"]);
}

#[test]
fn a_fixed_fault_with_notes_stays_until_it_is_back() {
    let mut file = edited(&file_of(vec![finding("one", "new", &["a"])]), r#""got""#, r#""notes":"mine","got""#);
    accept(&mut file, Vec::new(), &["one"]);
    assert!(file.to_texts()[0].contains(r#""fixedIn":"2""#));
    assert_eq!(accept(&mut file, Vec::new(), &["one"]), []);
    assert_eq!(accept(&mut file, vec![finding("other", "new", &["a"])], &[]), [(Changed, "one".into())]);
    assert!(!file.records()[0].was_fixed && file.to_texts()[0].contains("mine"));
}

#[test]
fn a_whole_finding_as_a_line_is_split_and_loses_nothing() {
    let mut whole = finding("one", "known", &["a", "b"]).to_fields();
    whole.set("notes", "mine");
    let mut file = KnownFile::parse("known", &whole.to_string(), "").unwrap();
    accept(&mut file, vec![finding("two", "new", &["c"])], &[]);
    assert!(!file.to_texts()[0].contains("forms"));
    let value = |fields: &Fields| serde_json::from_str::<serde_json::Value>(&fields.to_string()).unwrap();
    assert_eq!(value(file.records()[0].fields()), value(&whole));
}

#[test]
fn a_fault_with_no_case_left_as_it_was_is_dropped() {
    let mut file = file_of(vec![finding("one", "new", &["a", "b"])]);
    let mut run = run(vec![finding("two", "new", &["c"])], &file, &["one"]);
    run.summary.changed = std::mem::take(&mut run.summary.fixed);
    file.accept(&run, &Selection::default());
    assert_eq!(outline(&file), ["two e c"]);
}

#[test]
fn dropping_the_fixed_alone_drops_a_fixed_case_and_keeps_the_users_fields_and_the_neighbours() {
    let own = r#""status":"wontfix","count":"many","twin":"mine""#;
    let mut file = edited(&file_of(vec![finding("one", "new", &["a", "b"])]), r#""got""#, &format!(r#"{own},"got""#));
    let mut known = finding("one", "known", &["b"]);
    known.reduced_cases = vec![Arc::new(serde_json::from_str(&form("b", 1).to_string()).unwrap())];
    select(&mut file, vec![known], &[], &Selection { fixed: true, ..Selection::default() });
    assert_eq!((outline(&file), file.records()[0].stored.reduced_cases[0].neighbours()), (vec!["one e b".into()], 2));
    assert!(own.split(',').all(|field| file.to_texts()[0].contains(field)), "{:?}", file.to_texts());
}

#[test]
fn a_new_finding_on_the_case_of_a_record_without_an_engine_is_added() {
    let mut file = edited(&file_of(vec![finding("one", "new", &["a"])]), r#""engine":"e","#, "");
    assert_eq!(accept(&mut file, vec![finding("two", "new", &["a"])], &[]), [(Added, "two".into())]);
}

#[test]
fn a_fixed_fault_keeps_a_field_that_is_named_like_one_of_ours_and_an_older_run_does_not_bring_it_back() {
    let mut file = edited(&file_of(vec![finding("one", "new", &["a"])]), r#""got""#, r#""detail":"mine","got""#);
    assert_eq!(accept(&mut file, Vec::new(), &["one"]), [(ChangeKind::Fixed, "one".into())]);
    assert_eq!(accept(&mut file, vec![finding("one", "known", &["a"])], &[]), []);
    let [line, _] = file.to_texts();
    assert!(line.contains(r#""detail":"mine""#) && line.contains("fixedIn"), "{line}");
}
