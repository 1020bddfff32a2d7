//! Runs that have no new finding, and must not pass all the same.

use crate::support::{BINARY, Folder, Ran, field, misreading, piped};

const QUICK: &str = "--profile backtracking --cases 6000 --seed 1";

/// The run in `out`, alone and merged with a clean one, exits with `code` and says `problem` in every format.
#[track_caller]
fn is_told_everywhere(folder: &Folder, code: i32, problem: &str) {
    folder
        .regexam(&format!("run --engine {} --cases 20000 --seed 9 --out clean", piped(folder, "clean", "cat", "cat")))
        .exits(0);
    folder.regexam("report clean out --out merged").exits(code);
    for run in ["out", "merged"] {
        for format in ["text", "html", "markdown", "junit"] {
            let report = folder.regexam(&format!("report {run} --format {format}")).exits(code).out;
            assert!(report.contains(problem) && !report.contains("Nothing new"), "{run} as {format}: {report}");
        }
        let junit = folder.read(&format!("{run}/junit.xml"));
        assert!(junit.contains(if code == 2 { "<error" } else { "<failure" }), "{junit}");
    }
}

#[test]
fn a_run_that_checked_no_case() {
    let folder = Folder::new();
    // The probes make one call for each pattern, and a campaign makes several.
    let engine = piped(&folder, "mute", "cat", r"sed -uE '/^regexam:[0-9]+ [^ ]+ /s/ [^ ]+/ Undecided/g'");
    folder.regexam(&format!("run --engine {engine} --cases 3 --seed 1 --profile backtracking --out out")).exits(2);
    is_told_everywhere(&folder, 2, "no case was checked");
}

#[test]
fn an_engine_that_gives_up_on_many_cases() {
    let folder = Folder::new();
    let engine = piped(&folder, "lazy", "cat", r"sed -uE '/^regexam:[0-9]*[1-4] [^ ]+ /s/ [^ ]+/ Undecided/g'");
    folder.regexam(&format!("run --engine {engine} {QUICK} --out out")).exits(2);
    is_told_everywhere(&folder, 2, "Undecided");
    // Which requests it gives up on depends on their numbers, so the answers need not come again.
    assert_ne!(folder.regexam(&format!("run --engine {engine} --against reference {QUICK} --out against")).code, 0);
}

#[test]
fn an_engine_that_dies_once_in_the_opening_probes() {
    let folder = Folder::new();
    let dies = r#"{ n=0; while read -r line; do
        n=$((n + 1)); [ $n = 5 ] && [ ! -e died ] && : > died && kill $$ && exit; echo "$line"; done; }"#;
    let engine = piped(&folder, "frail", "cat", dies);
    folder.regexam(&format!("run --engine {engine} {QUICK} --out out")).exits(1);
    is_told_everywhere(&folder, 1, "no case does that alone");

    std::fs::remove_file(folder.path("died")).unwrap();
    folder.write("case.jsonl", r#"{"pattern":"a","flags":"","input":"a"}"#);
    folder.regexam(&format!("check case.jsonl --engine {engine}")).exits(1);
    folder.regexam(&format!("check case.jsonl --engine {engine}")).exits(0);
}

#[test]
fn check_with_no_verdict_is_inconclusive_and_names_the_limit() {
    let folder = Folder::new();
    let deep = format!("{}{}", "(".repeat(100_000), ")".repeat(100_000));
    for (pattern, input, engine, words) in [
        (r"(a)\\1", "aa", "pikevm", "backreference"),
        (&deep, "", "regress", "limit"),
        ("(?:a*)*b", &"a".repeat(60), "reference", "budget"),
    ] {
        folder.write("case.jsonl", format!(r#"{{"pattern":"{pattern}","flags":"","input":"{input}"}}"#));
        let said = folder.regexam(&format!("check case.jsonl --engine {engine}")).exits(2).err;
        assert!(said.contains("case.jsonl:1: no verdict") && said.contains(words), "{said}");
        folder.regexam(&format!("reduce case.jsonl --engine {engine}")).exits(2);
    }
}

#[test]
fn check_replays_a_finding_on_its_own_engine_or_not_at_all() {
    let folder = Folder::new();
    let finding = |source: &str| format!(r#"{{"pattern":"a","flags":"","input":"a","got":null,{source}}}"#);
    folder.write("own.jsonl", finding(r#""engine":"regress""#));
    assert_eq!(folder.regexam("check own.jsonl --json").exits(0).column("engine"), ["regress"]);

    for engine in ["regress", "node"] {
        let source = format!(r#""engine":"{engine}","version":"0.0.1","command":"{engine}=touch ran""#);
        folder.write("other.jsonl", finding(&source));
        let said = folder.regexam("check other.jsonl").exits(2).err;
        assert!(said.contains("--engine") && !folder.path("ran").exists(), "{said}");
        assert!(engine == "node" || said.contains("0.0.1"), "{said}");
        folder.regexam("check other.jsonl --engine regress").exits(0);
        folder.regexam("reduce other.jsonl").exits(2);
    }

    // A case that is no finding may have fields of these names for its own ends.
    for own in [r#""engine":["v8","jsc"]"#, r#""engine":"pikevm","command":"make test","excuse":"none""#] {
        folder.write("case.jsonl", format!(r#"{{"pattern":"a","flags":"","input":"a",{own}}}"#));
        let ran = folder.regexam("check case.jsonl --json").exits(0);
        assert_eq!(ran.out.contains(r#""command":"make test","excuse":"none""#), own.contains("make"), "{}", ran.out);
    }
}

#[test]
fn check_fails_for_a_record_that_nobody_stayed_to_read() {
    let folder = Folder::new();
    let record = |pattern: &str| format!("{{\"pattern\":\"{pattern}\",\"flags\":\"\",\"input\":\"a\"}}\n");
    folder.write("cases.jsonl", record("a").repeat(5000) + &record("a*?"));
    let engine = misreading(&folder, "greedy", &[["*?", "*"]]);
    let line = format!("set -o pipefail; '{BINARY}' check cases.jsonl --json --engine {engine} | head -1");
    assert_eq!(Ran::of(folder.command("bash").args(["-c", &line])).exits(1).column("verdict"), ["pass"]);
}

#[test]
fn explain_and_exec_agree_on_each_method() {
    let folder = Folder::new();
    let engine = piped(&folder, "off", "cat", "sed -u 's/ value=1;/ value=0;/'");
    folder.regexam(&format!("exec /b/ ab --op search --engine {engine}")).exits(1);
    let explained = folder.regexam(&format!("explain /b/ ab --op search --engine {engine}")).out;
    assert!(!explained.contains("That is right") && explained.contains("search"), "{explained}");
}

#[test]
fn an_engine_that_has_lost_a_feature_since_its_baseline() {
    let folder = Folder::new();
    folder.regexam(&format!("run --engine {} {QUICK} --out before", misreading(&folder, "whole", &[]))).exits(0);
    folder.regexam("accept before --known known.jsonl").exits(0);
    let run = format!("run --engine {} {QUICK}", misreading(&folder, "less", &[["(?<=", "(?+"], ["(?<!", "(?+"]]));
    let alone = folder.regexam(&format!("{run} --out alone")).exits(0);
    assert!(alone.out.contains("Not tested on stdio, which lacks them: lookbehind."), "{}", alone.out);
    folder.regexam(&format!("{run} --known before --out by-folder")).exits(1);
    folder.regexam(&format!("{run} --known known.jsonl --out out")).exits(1);
    is_told_everywhere(&folder, 1, "it has lost what its baseline had: lookbehind");

    folder.regexam("accept out --known known.jsonl").exits(0);
    folder.regexam(&format!("{run} --known known.jsonl --out after")).exits(0);
    assert_eq!(folder.read("known.jsonl").lines().count(), 1);
}

#[test]
fn an_engine_that_has_come_to_decline_most_cases() {
    let folder = Folder::new();
    folder.regexam(&format!("run --engine {} {QUICK} --out before", piped(&folder, "whole", "cat", "cat"))).exits(0);
    let engine = piped(&folder, "less", "cat", r"sed -uE '/^regexam:[0-9]*[1-8] [^ ]+ /s/ [^ ]+/ Unsupported/g'");
    folder.regexam(&format!("run --engine {engine} {QUICK} --out subset")).exits(0);
    folder.regexam(&format!("run --engine {engine} {QUICK} --known before --out out")).exits(1);
    is_told_everywhere(&folder, 1, "it answers Unsupported to");
}

#[test]
fn an_engine_that_dies_now_and_then() {
    let folder = Folder::new();
    let tires = r#"{ n=0; while read -r line; do echo "$line"; n=$((n + 1)); [ $n = 150 ] && kill $$ && exit; done; }"#;
    let run = format!("run --engine {} {QUICK} --jobs 1", piped(&folder, "frail", "cat", tires));
    folder.regexam(&format!("{run} --out out")).exits(1);
    let deaths = folder.summary("out")["engines"]["stdio"]["deaths"].as_u64().unwrap();
    is_told_everywhere(&folder, 1, "no case does that alone");
    let kept = crate::support::records(&folder.read("merged/unrepeated.jsonl"));
    assert!(kept.len() as u64 == deaths && kept.iter().all(|record| field(&record.fields, "got") == "Crash"));
    assert!(kept.iter().any(|record| field(&record.fields, "history").contains("pattern")));

    // It may be a regression, unless the older build dies of the same requests. It can be accepted.
    folder.regexam(&format!("{run} --against reference --out against")).exits(2);
    folder.regexam(&format!("{run} --against 'stdio=sh frail.sh' --out itself")).exits(0);
    assert!(folder.regexam(&format!("{run} --known out --out accepted")).exits(0).out.contains("as before"));
}

#[test]
fn wrong_answers_that_do_not_come_again() {
    let folder = Folder::new();
    let overflow = "RangeError: Maximum call stack size exceeded".encode_utf16().map(|unit| format!("{unit:04x}"));
    let slips = format!(r"sed -uE '300~100s/^(regexam:[0-9]+) [^ ]+/\1 Throw;note=x{}/'", overflow.collect::<String>());
    folder.regexam(&format!("run --engine {} {QUICK} --jobs 1", piped(&folder, "overflows", "cat", &slips))).exits(1);

    let slips = r"sed -uE '300s/^(regexam:[0-9]+) [^ ]+/\1 Throw/'";
    folder
        .regexam(&format!("run --engine {} {QUICK} --jobs 1 --out out", piped(&folder, "slips", "cat", slips)))
        .exits(1);
    is_told_everywhere(&folder, 1, "did not come again");
    let kept = crate::support::records(&folder.read("out/unrepeated.jsonl"));
    assert!(folder.findings("out").is_empty() && kept.iter().all(|record| field(&record.fields, "got") == "Throw"));
    assert!(kept.iter().any(|record| field(&record.fields, "history").contains("pattern")));
}

#[test]
fn wrong_answers_that_went_unreduced() {
    let folder = Folder::new();
    let engine = misreading(&folder, "faulty", &[["*?", "*"], ["(?<=", "(?="], ["(?!", "(?="], ["+", "?"]]);
    folder.regexam(&format!("run --engine {engine} {QUICK} --fail-fast --out out")).exits(1);
    // As if the time had run out before the first reduction.
    folder.write("out/findings.jsonl", "");
    is_told_everywhere(&folder, 1, "could not be shrunk");
    let left = folder.read("out/untriaged.jsonl");
    assert_eq!(folder.read("merged/untriaged.jsonl"), left);
    assert_eq!(folder.summary("out")["engines"]["stdio"]["untriaged"], left.lines().count());

    folder.write("some.jsonl", [left.lines().next().unwrap(), r#"{"pattern":"z","flags":"","input":"z"}"#].join("\n"));
    let ran = folder.regexam(&format!("reduce some.jsonl --engine {engine} --json")).exits(1);
    assert!(ran.records().len() == 1 && ran.err.contains("the engine is right on it: /z/"), "{}", ran.err);
}

#[test]
fn a_merged_report_names_the_shards_that_it_lacks() {
    let folder = Folder::new();
    for shard in [1, 3] {
        folder.regexam(&format!("run --engine pikevm --cases 3000 --seed 1 --shard {shard}/3 --out {shard}")).exits(0);
    }
    assert!(folder.regexam("report 1 3").exits(2).out.contains("2/3"));
}

#[test]
fn a_known_hang_closes_no_ground() {
    let folder = Folder::new();
    folder.regexam("run --engine regress --profile backtracking --cases 60000 --seed 1 --out out").exits(0);
    let share = &folder.summary("out")["engines"]["regress"];
    assert!(share["undecided"].as_u64().unwrap() < 60_000 / 20, "{share}");
}

#[test]
fn a_search_that_is_only_exponential_is_worded_as_that() {
    let ran = Folder::new()
        .regexam(&format!(r"exec '/[a\q{{a|a}}]*b/v' {} --engine regress --timeout 1s", "a".repeat(40)))
        .exits(1);
    assert!(ran.out.contains("very slow, though the standard allows that"), "{}", ran.out);
}
