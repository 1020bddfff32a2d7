//! `--against` and `serve`.

use crate::support::{BINARY, Folder, Ran, field, has_program, misreading, piped};

const QUICK: &str = "--profile backtracking --cases 4000 --seed 1";
const LAZY_STAR: [&str; 2] = ["*?", "*"];
const LOOKBEHIND: [&str; 2] = ["(?<=", "(?="];

#[test]
fn only_what_got_worse_is_raised_and_what_got_better_is_listed() {
    let folder = Folder::new();
    let shared = ["(?!", "(?="];
    let (old, new) =
        (misreading(&folder, "old", &[shared, LAZY_STAR]), misreading(&folder, "new", &[shared, LOOKBEHIND]));
    let ran = folder.regexam(&format!("run --engine {new} --against {old} {QUICK} --out out")).exits(1);
    let findings = folder.findings("out");
    assert!(!findings.is_empty() && ran.out.contains("regression"), "{}", ran.out);
    for finding in &findings {
        let pattern = finding.case.pattern.to_string();
        assert!(
            field(&finding.fields, "status") == "new" && pattern.contains("(?<=") && !pattern.contains("(?!"),
            "{pattern}"
        );
    }
    let summary = folder.summary("out");
    let fixed = summary["fixed"].as_array().unwrap();
    assert!(!fixed.is_empty() && fixed.iter().all(|fix| fix["case"].as_str().unwrap().contains("*?")), "{fixed:?}");
    assert!(summary["engines"]["stdio"]["wrongBefore"].as_u64().unwrap() > 0);

    // No known fault excuses a regression, and an unchanged engine has none.
    folder.regexam(&format!("run --engine {new} --against {old} {QUICK} --known out --out again")).exits(1);
    assert!(
        folder
            .regexam(&format!("run --engine {new} --against {new} {QUICK} --out same"))
            .exits(0)
            .out
            .contains("No regression")
    );
    folder.regexam("report same").exits(0);
}

#[test]
fn a_feature_that_the_older_build_had_is_no_longer_an_excuse() {
    let folder = Folder::new();
    let new = misreading(&folder, "new", &[["(?<=", "(?+"], ["(?<!", "(?+"]]);
    folder.regexam(&format!("run --engine {new} {QUICK} --out alone")).exits(0);
    folder.regexam(&format!("run --engine {new} --against reference {QUICK} --out out")).exits(1);
    assert!(folder.findings("out").iter().all(|finding| field(&finding.fields, "symptom") == "rejects-valid"));

    let ran = folder.regexam(&format!("run --engine pikevm --against reference {QUICK} --out declines")).exits(1);
    assert!(ran.out.contains("backreference") && ran.out.contains("no longer supported"), "{}", ran.out);
    folder.regexam("check declines --engine pikevm").exits(1);
    folder.regexam("check declines --engine reference").exits(0);
}

#[test]
fn a_lasting_state_that_both_builds_reach_is_no_regression() {
    let folder = Folder::new();
    // A `(?<!` after its first 400 requests makes it read a lazy star as a greedy one in any later pattern with `\1`.
    // Neither fillers nor a single batch bring that about.
    let edit =
        r"400,99999{/0028003f003c0021/h}; G; /005c0031.*\n./s/^([0-9]+ x([0-9a-f]{4})*)002a003f/\1002a/; s/\n.*//";
    let engine = piped(&folder, "lasting", &format!("sed -uE '{edit}'"), "cat");
    let run = format!("run --engine {engine} --profile backtracking --cases 7000 --seed 1 --jobs 1");
    folder.regexam(&format!("{run} --against {engine} --out same")).exits(0);
    assert!(folder.summary("same")["engines"]["stdio"]["wrongBefore"].as_u64() > Some(0));
    assert_ne!(folder.regexam(&format!("{run} --against reference --out worse")).code, 0);
}

#[test]
fn a_limit_that_was_stored_as_a_regression_still_fails() {
    let folder = Folder::new();
    let note: String = "too large".encode_utf16().map(|unit| format!("{unit:04x}")).collect();
    let engine = piped(&folder, "small", "cat", &format!("sed -u 's/ spans=0-200[^ ]*/ SyntaxError;note=x{note}/'"));
    let case = format!(r#""pattern":"a{{200}}","flags":"","input":"{}""#, "a".repeat(200));
    for (stored, code) in [("", 2), (r#","got":"Unsupported","symptom":"no-longer-supported""#, 1)] {
        folder.write("finding.jsonl", format!("{{{case}{stored}}}"));
        folder.regexam(&format!("check finding.jsonl --engine {engine}")).exits(code);
    }
}

#[test]
fn a_build_that_no_longer_offers_its_extensions_has_regressed() {
    let folder = Folder::new();
    let new = piped(&folder, "new", "cat", "grep --line-buffered -v regexam:can");
    let ran = folder.regexam(&format!("run --engine {new} --against reference {QUICK} --out out")).exits(1);
    assert!(ran.out.contains("it has lost") && ran.out.contains("replaceAll"), "{}", ran.out);
    folder.regexam(&format!("run --engine reference --against {new} {QUICK} --out gained")).exits(0);
}

#[test]
fn a_crash_is_raised_where_the_older_build_was_only_slow() {
    let folder = Folder::new();
    // The pattern is `(?<!)`.
    let on_a_pattern = |action: &str| {
        format!(r#"while read -r line; do case $line in *x0028003f003c00210029*) {action};; esac; echo "$line"; done"#)
    };
    // Short limits count CPU time, so this passes them however long the full limit is.
    let old = piped(&folder, "old", &on_a_pattern("n=0; while [ $n -lt 100000 ]; do n=$((n + 1)); done"), "cat");
    let new = piped(&folder, "new", &on_a_pattern("kill $$; exit"), "cat");
    folder.write("known.jsonl", r#"{"pattern":"(?<!)","flags":"","input":""}"#);
    let run = format!("run --engine {new} --against {old} --known known.jsonl --without lookbehind --cases 100");
    folder.regexam(&format!("{run} --timeout 10m --seed 1 --out out")).exits(1);
    assert_eq!(field(&folder.findings("out")[0].fields, "symptom"), "crash");
}

#[test]
fn check_and_reduce_keep_to_regressions() {
    let folder = Folder::new();
    let (old, new) = (misreading(&folder, "old", &[LAZY_STAR]), misreading(&folder, "new", &[LAZY_STAR, ["+?", "+"]]));
    let record = |pattern: &str| format!("{{\"pattern\":\"{pattern}\",\"flags\":\"\",\"input\":\"bb\"}}\n");
    folder.write("old.jsonl", record("b*?") + &record("b"));
    folder.write("all.jsonl", record("b*?") + &record("x*?b+?"));
    let engines = format!("--engine {new} --against {old}");
    folder.regexam(&format!("check old.jsonl {engines}")).exits(0);
    let ran = folder.regexam(&format!("check all.jsonl {engines} --json")).exits(1);
    assert_eq!(
        (ran.column("verdict"), ran.column("regression")),
        (vec!["wrong".into(); 2], vec!["false".into(), "true".into()])
    );

    // Alone, the reducer would prefer the star.
    let ran = folder.regexam(&format!("reduce all.jsonl {engines} --json")).exits(1);
    assert_eq!(ran.column("pattern"), ["a+?"]);
    assert!(ran.err.contains("the older build is no better on it: /b*?/"), "{}", ran.err);
    assert!(folder.regexam("check all.jsonl --against reference").exits(2).err.contains("name it with --engine"));
}

#[test]
fn an_embedded_engine_can_be_served_as_the_older_build() {
    let folder = Folder::new();
    let served = format!("\"stdio='{BINARY}' serve --engine regress\"");
    folder.regexam(&format!("run --engine regress --against {served} --cases 20000 --seed 1 --out out")).exits(0);
    let share = &folder.summary("out")["engines"]["regress"];
    assert!(share["wrong"].as_u64() > Some(0) && share["wrong"] == share["wrongBefore"], "{share}");
    assert!(folder.regexam("serve --engine node").exits(2).err.contains("this build has reference, pikevm, boa"));
}

#[test]
fn git_bisect_finds_the_commit_of_a_finding() {
    if !has_program("git", "--version") {
        return;
    }
    let folder = Folder::new();
    let git = |line: &str| {
        let identity = ["-c", "user.name=Test", "-c", "user.email=test@example.org"];
        Ran::of(folder.command("git").args(identity).args(shlex::split(line).unwrap())).exits(0).out
    };
    git("init");
    let mut engine = String::new();
    for (number, slips) in [&[][..], &[LAZY_STAR], &[LAZY_STAR, LOOKBEHIND], &[LOOKBEHIND]].iter().enumerate() {
        engine = misreading(&folder, "engine", slips);
        git("add engine.sh");
        git(&format!("commit -m 'Change {number}'"));
    }
    folder
        .write("finding.jsonl", folder.regexam(&format!("reduce '/x(?<=x)/' x --engine {engine} --json")).exits(1).out);
    git("bisect start HEAD HEAD~3");
    git(&format!("bisect run '{BINARY}' check finding.jsonl --engine {engine}"));
    assert_eq!(git("log -1 --format=%s refs/bisect/bad").trim(), "Change 2");
}

#[test]
fn a_contested_answer_that_has_changed_is_listed_and_passes() {
    let folder = Folder::new();
    let [old, new] = [("old", "null"), ("new", "spans=0-0")]
        .map(|(name, answer)| piped(&folder, name, "cat", &format!("sed -u 's/ Contested[^ ]*/ {answer}/g'")));
    let run = |old: &str, out| {
        format!("run --engine {new} --against {old} --profile unicode --cases 30000 --seed 1 --out {out}")
    };
    let ran = folder.regexam(&run(&old, "out")).exits(0);
    assert!(ran.out.contains("the standard leaves them in doubt") && ran.out.contains("and now gives"), "{}", ran.out);
    assert!(!folder.regexam(&run(&new, "same")).exits(0).out.contains("in doubt"));
}
