//! `triage`, on what a fuzzer leaves behind.

use crate::support::{BINARY, Folder, field};

fn record(pattern: &str, flags: &str, input: &str) -> String {
    format!("{}\n", serde_json::json!({ "pattern": pattern, "flags": flags, "input": input }))
}

fn with_artifacts(files: &[(&str, &[u8])]) -> Folder {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("regress")).unwrap();
    files.iter().for_each(|(name, bytes)| folder.write(&format!("regress/{name}"), bytes));
    folder
}

#[test]
fn many_artifacts_make_a_run_with_one_finding_for_each_fault() {
    let with_a_right_call = record(r"x[\b]", "v", "") + &record(r"x[\b]", "v", "xb");
    let folder = with_artifacts(&[
        ("crash-01", with_a_right_call.as_bytes()),
        ("crash-02", record(r"[a\b]+", "gv", "b").as_bytes()),
        ("crash-03", b"\xF0x?(a*\\1)a"),
        ("slow-unit-04", record("a", "", "a").as_bytes()),
    ]);
    folder.regexam("triage regress --known none --out night").exits(1);
    assert_eq!(folder.findings("night").len(), 2);
    assert!(folder.read("night/report.html").contains("backtracking into a group"));
    folder.regexam("report night").exits(1);

    folder.regexam("accept night --known known.jsonl").exits(0);
    folder.regexam("triage regress --known known.jsonl --out next").exits(0);
}

#[test]
fn an_artifact_that_does_not_fail_again_fails_the_run_and_is_named() {
    let folder = with_artifacts(&[("timeout-0a", record("a", "", "a").as_bytes())]);
    assert!(folder.regexam("triage regress --out night").exits(1).out.contains("unrepeated.jsonl"));
    let unrepeated = crate::support::records(&folder.read("night/unrepeated.jsonl"));
    assert!(field(&unrepeated[0].fields, "detail").contains("regress/timeout-0a"));
}

#[test]
fn no_artifacts_pass_and_a_missing_folder_or_engine_is_an_error() {
    let folder = with_artifacts(&[]);
    folder.regexam("triage regress").exits(0);
    assert!(folder.regexam("triage nowhere").exits(2).err.contains("nowhere"));
    folder.write("crash-01", record("a", "", "a"));
    assert!(folder.regexam("triage crash-01").exits(2).err.contains("--engine"));
}

#[test]
fn a_command_that_ends_as_a_fuzz_targets_does_speaks_the_protocol_under_any_name() {
    let folder = with_artifacts(&[("crash-01", record(r"[\b]", "v", "b").as_bytes())]);
    folder.write("target.sh", format!("exec '{BINARY}' serve --engine regress"));
    folder.regexam("triage regress --engine 'mine=sh target.sh --regexam-serve' --out night").exits(1);
    assert_eq!(field(&folder.findings("night")[0].fields, "engine"), "mine");
}
