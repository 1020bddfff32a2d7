//! `corpus/suite`, its runners, and the commands that write such cases and read their answers.

use std::collections::BTreeSet;

use regexam_record::{Reader, Restrictions};
use regexam_report::suite::Entry;
use serde_json::{Value, json};

use crate::support::{Folder, Ran, field, has_engine, in_repository, unless_skipped};

fn suite() -> String {
    in_repository("corpus/suite")
}

fn topics() -> Vec<std::path::PathBuf> {
    let files = std::fs::read_dir(suite()).unwrap().map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|it| it == "json") && !path.ends_with("schema.json")).collect()
}

/// Read by a library that refuses lone surrogates.
fn cases() -> Vec<Value> {
    let read = |path| serde_json::from_str::<Vec<Value>>(&std::fs::read_to_string(path).unwrap()).unwrap();
    topics().into_iter().flat_map(read).collect()
}

#[test]
fn each_case_is_what_the_reference_gives_today() {
    let mut ids = BTreeSet::new();
    for record in topics().iter().flat_map(|path| Reader::open(path).unwrap()).map(|it| it.unwrap().record) {
        let entry = Entry::of(&record.case, &Restrictions::NONE).expect("its answer is settled");
        assert_eq!(entry.fields.to_string(), record.fields.to_string(), "run `just suite`");
        assert!(ids.insert(entry.id));
    }
    let bytes: u64 = topics().iter().map(|path| path.metadata().unwrap().len()).sum();
    assert!(ids.len() == cases().len() && (5000..=10_000).contains(&ids.len()) && bytes < 1_980_000, "{bytes}");
}

#[test]
fn the_readme_and_the_schema_have_every_need() {
    let read = |file: &str| std::fs::read_to_string(format!("{}/{file}", suite())).unwrap();
    let (readme, schema) = (read("README.md"), serde_json::from_str::<Value>(&read("schema.json")).unwrap());
    let listed = schema["items"]["properties"]["needs"]["items"]["enum"].as_array().unwrap();
    assert_eq!(listed.len(), Entry::all_needs().count());
    for need in Entry::all_needs() {
        assert!(readme.contains(&format!("`{need}`")) && listed.contains(&need.into()), "{need}");
    }
}

#[test]
fn the_schema_takes_the_suite_and_fresh_cases_but_not_a_broken_one() {
    let folder = Folder::new();
    let node = |script: &str| folder.command("node").args(["-e", script, &suite()]).output();
    if unless_skipped(node("require('ajv/dist/2020')").is_ok_and(|it| it.status.success()), "ajv") {
        let fresh = folder.regexam("generate --cases 5000 --seed 1").exits(0).out;
        let fresh = fresh.lines().map(|line| serde_json::from_str(line).unwrap());
        folder.write("all.json", Value::from_iter(cases().into_iter().chain(fresh)).to_string());
        let script =
            "const validate = new (require('ajv/dist/2020'))().compile(require(process.argv[1] + '/schema.json'));
            const all = require('./all.json');
            console.log(validate(all) || validate.errors, validate([{ ...all[0], expect: [[0]] }]));";
        assert_eq!(String::from_utf8_lossy(&node(script).unwrap().stdout).trim(), "true false");
    }
}

/// The ids of the cases that `engine` does not pass on a plain call, each with its answer.
fn failed_by(engine: &str) -> Vec<(String, String)> {
    let results =
        Folder::new().regexam(&format!("check '{}' --engine {engine} --timeout 500ms --json", suite())).exits(1);
    let failed = results.records().into_iter().filter(|it| field(&it.fields, "verdict") != "pass");
    failed.map(|it| (field(&it.fields, "id"), field(&it.fields, "got"))).collect()
}

/// Runs a runner past the cases that hang or kill its engine. It must fail just where regexam sees `engine` fail.
fn assert_runner_agrees(program: &str, runner: &[&str], engine: &str, fewest_passed: usize) {
    let failed = failed_by(engine);
    let fatal = failed.iter().filter(|(_, got)| ["Timeout", "Crash", "Undecided"].contains(&got.as_str()));
    let mut command = Folder::new().command(program);
    command.current_dir(suite()).args(runner).args(fatal.map(|(id, _)| id));
    let said = Ran::of(&mut command).exits(1).out;
    let failures: Vec<&str> = said.lines().filter_map(|line| line.strip_prefix("FAIL ")?.split(' ').next()).collect();
    let unexplained: Vec<_> = failures.iter().filter(|id| failed.iter().all(|(own, _)| own != *id)).collect();
    assert!(!failures.is_empty() && unexplained.is_empty(), "{unexplained:?}");
    let passed: usize = said.lines().last().unwrap().split(' ').next().unwrap().parse().unwrap();
    assert!(passed >= fewest_passed, "{passed}");
}

#[test]
fn the_runner_in_javascript_agrees_with_regexam_on_node() {
    if has_engine("node") {
        assert_runner_agrees("node", &["runners/run.mjs"], "node", 5000);
    }
}

#[test]
fn the_runner_in_python_agrees_with_regexam_on_regress() {
    let imported = Folder::new().command("python3").args(["-c", "import regress"]).output();
    if unless_skipped(imported.is_ok_and(|it| it.status.success()), "Python's regress") {
        // This binding takes a shared name for its first group, by a method that regexam does not call.
        assert_runner_agrees("python3", &["runners/run.py", "duplicate-name"], "regress-str", 4000);
    }
}

#[test]
fn fresh_cases_repeat_by_seed_and_keep_to_what_the_engine_does() {
    let folder = Folder::new();
    let generate = "generate --cases 3000 --seed 5 --only utf8,flags=u --without lookbehind";
    let fresh = folder.regexam(generate).exits(0);
    assert_eq!(fresh.out, folder.regexam(generate).out);
    assert!(fresh.column("flags") == ["u"; 3000]);
    assert!(fresh.column("needs").iter().all(|needs| !needs.contains("utf16") && !needs.contains("lookbehind")));
    folder.write("fresh.jsonl", fresh.out);
    folder.regexam("check fresh.jsonl --engine reference").exits(0);
    assert!(folder.regexam("generate --only flags=u --without flag-u").exits(2).err.contains("`flag-u`"));
}

#[test]
fn stored_answers_are_reported_like_a_run() {
    let folder = Folder::new();
    let fresh = folder.regexam("generate --cases 4000 --seed 1 --profile backtracking").exits(0).out;
    folder.write("cases.jsonl", &fresh);
    let cases: Vec<Value> = fresh.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let check = |name: &str, cases: &[Value], got: &dyn Fn(&Value) -> Value| {
        let line = |case: &Value| format!("{}\n", json!({ "id": case["id"], "got": got(case) }));
        folder.write("answers.jsonl", cases.iter().map(line).collect::<String>());
        folder.regexam(&format!("check cases.jsonl --answers answers.jsonl --out {name}"))
    };
    let right = |case: &Value| case["expect"].clone();
    check("right", &cases, &right).exits(0);
    // An engine that stopped early has not passed.
    check("short", &cases[..3000], &right).exits(2);

    let rejects = |case: &Value| case["needs"].as_array().unwrap().contains(&"backreference".into());
    let wrong = |case: &Value| if rejects(case) { "SyntaxError".into() } else { right(case) };
    check("wrong", &cases, &wrong).exits(1);
    let [finding] = &folder.findings("wrong")[..] else { panic!("{}", folder.read("wrong/findings.jsonl")) };
    assert!(field(&finding.fields, "title").contains("backreference") && folder.path("wrong/report.html").exists());

    folder.write("named.jsonl", r#"{"id":"a","pattern":"(?<n>a)","flags":"","input":"a"}"#);
    for (span, code) in [([0, 1], 0), ([0, 0], 1)] {
        folder
            .write("answers.jsonl", json!({ "id": "a", "got": [[0, 1], [0, 1]], "groups": { "n": span } }).to_string());
        folder.regexam(&format!("check named.jsonl --answers answers.jsonl --out named-{code}")).exits(code);
    }

    folder.write("answers.jsonl", r#"{"id":"other","got":null}"#);
    let said = folder.regexam("check cases.jsonl --answers answers.jsonl").exits(2).err;
    assert!(said.contains("answers.jsonl:1: no case has the id `other`"), "{said}");
}

#[test]
fn check_takes_literals_and_json_schema_tests_and_names_another_format_once() {
    let folder = Folder::new();
    folder.write("literals.txt", "/a+/\n/[\\b]/v\n");
    folder.regexam("check literals.txt --engine pikevm").exits(0);
    assert!(folder.regexam("check literals.txt --engine regress").exits(1).out.contains("literals.txt:2"));

    let tests = |valid: bool| json!([{ "schema": { "pattern": "^a*$" }, "tests": [{ "data": "aa", "valid": valid }] }]);
    for (valid, code) in [(true, 0), (false, 1)] {
        folder.write("pattern.json", tests(valid).to_string());
        folder.regexam("check pattern.json --engine pikevm").exits(code);
    }

    folder.write("other.toml", "[[test]]\nregex = 'a'\nhaystack = 'a'\n".repeat(50));
    assert_eq!(folder.regexam("check other.toml").exits(2).err.matches("other.toml").count(), 1);
}
