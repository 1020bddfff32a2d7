//! `check`, `exec`, `reduce` and `explain`, and what every command does with bad input.

use std::process::Stdio;

use crate::support::{BINARY, Folder, field, in_repository};

#[test]
fn the_corpus_passes_on_the_reference_and_the_pikevm() {
    let files: Vec<String> = std::fs::read_dir(in_repository("corpus/cases"))
        .unwrap()
        .map(|file| format!("'{}'", file.unwrap().path().display()))
        .collect();
    let ran = Folder::new().regexam(&format!("check --json {}", files.join(" "))).exits(0);
    assert!(ran.records().len() > 300);
    for record in ran
        .records()
        .iter()
        .filter(|record| !["pass", "contested"].contains(&field(&record.fields, "verdict").as_str()))
    {
        let detail = field(&record.fields, "detail");
        assert!(
            field(&record.fields, "engine") == "pikevm"
                && ["backreference", "limit", "lacks the extension"].iter().any(|why| detail.contains(why)),
            "{}",
            record.fields
        );
    }
}

#[test]
fn check_prints_every_case_and_engine_in_order_and_goes_on_past_a_broken_record() {
    let folder = Folder::new();
    folder.write(
        "cases.jsonl",
        r#"{"id":"one","pattern":"(a)\\1","flags":"","input":"aa","mine":[1]}
{"id":"two","pattern":
{"id":"three","pattern":"(?<x>a)","flags":"","input":"a","expect":[[0,1],[0,1]],"groups":{"x":null}}
{"id":"four","pattern":".","flags":"gu","input":"\ud83d\ude00","lastIndex":1}"#,
    );
    let ran = folder.regexam("check cases.jsonl --json --engine reference --engine pikevm").exits(2);
    assert!(ran.err.contains("cases.jsonl:2: broken JSON"), "{}", ran.err);
    assert_eq!(ran.column("id"), ["one", "one", "three", "three", "four", "four"]);
    assert_eq!(ran.column("verdict"), ["pass", "unsupported", "wrong", "wrong", "contested", "contested"]);
    assert_eq!(ran.column("got")[..2], ["[[0,2],[0,1]]", "Unsupported"]);
    assert_eq!((ran.column("mine")[0].as_str(), ran.column("gotGroups")[2].as_str()), ("[1]", r#"{"x":[0,1]}"#));
}

#[test]
fn exec_shows_the_engines_side_by_side() {
    let folder = Folder::new();
    let expected = r#"/(.|\1)\1/.exec("a")
    reference  "" at 0..0, $1 "" at 0..0
    pikevm     Unsupported (the pattern has a backreference)
    boa        "" at 1..1, $1 "" at 1..1  <- wrong match
"#;
    assert_eq!(folder.regexam(r"exec '/(.|\1)\1/' a").exits(1).out, expected);
    assert_eq!(
        folder.regexam(r"exec '/^./mu' 'a\n\ud83d' --escaped --op split --json").exits(0).column("got"),
        [r#"{"value":["","\n",""]}"#; 3]
    );
    assert_eq!(folder.regexam("exec /-/ -a --json --engine reference").exits(0).column("got"), ["[[0,1]]"]);
    assert!(
        folder.regexam("exec '/a{2,1}/' ''").exits(0).out.contains(" ^^^^^ count with its minimum above its maximum")
    );
}

#[test]
fn a_case_past_a_limit_is_undecided() {
    let folder = Folder::new();
    folder.write(
        "deep.jsonl",
        format!(r#"{{"pattern":"{}{}","flags":"","input":""}}"#, "(".repeat(50_000), ")".repeat(50_000)),
    );
    assert!(
        folder
            .regexam("exec deep.jsonl --engine pikevm")
            .exits(0)
            .out
            .contains("nesting deeper than the limit of 1000")
    );
    assert_eq!(folder.regexam("check deep.jsonl --json").exits(2).column("got"), ["Undecided", "Unsupported"]);
}

#[test]
fn different_cases_of_one_fault_reduce_to_one_id() {
    let folder = Folder::new();
    let reduce = |case: &str| {
        folder.regexam(&format!("reduce {case} --engine boa --known none --json")).exits(1).records().remove(0)
    };
    let [one, other] = [r"'/x*(.|\1)\1y?/i' xq", r"'/(q)?(?:z|(\w*\2)\2)[^a]/m' 77"].map(reduce);
    assert_eq!(field(&one.fields, "id"), field(&other.fields, "id"));
    assert!(
        field(&one.fields, "title").starts_with("backtracking into a group") && one.case.pattern.len() <= 8,
        "{}",
        one.fields
    );
    assert_eq!(reduce(r"'/(x|y)+[0-9]\B{2}z/gi' ''").case.pattern.len(), 3);
    // Boa folds wrongly in both modes, for different reasons.
    assert_eq!(reduce(r"'/x?\b/iv' ſ").case.flags.to_string(), "iv");
    folder.regexam("reduce /a/ a --engine boa").exits(0);
}

#[test]
fn reduce_reads_a_fuzzer_artifact() {
    let folder = Folder::new();
    folder.write("crash-0a1b", b"\xF0x?(a*\\1)a");
    assert!(folder.regexam("reduce crash-0a1b --engine boa").exits(1).out.contains("backtracking into a group"));
}

#[test]
fn explain_marks_the_winner_and_places_an_answer() {
    let folder = Folder::new();
    assert!(
        folder
            .regexam("explain '/(a*|a)b/' ab")
            .exits(0)
            .out
            .contains("* │  │  └─ Close 1 > Read b > Match at 2  <- the right answer")
    );
    assert!(folder.regexam("explain '/(a*|a)b/' ab --pikevm").exits(0).out.contains("Skip 9"));
    assert!(
        folder
            .regexam("explain '/((a+)+){2}|a/' aa --engine boa")
            .exits(1)
            .out
            .contains("* Choice at 0  <- boa goes the other way")
    );
    for (got, placed) in [
        ("[[0,1],[0,1]]", "a lower-priority leaf, number 2"),
        ("[[0,2],null]", "the right span with wrong captures"),
        ("[[0,3],null]", "no leaf at all"),
        ("null", "no leaf at all"),
    ] {
        let ran = folder
            .regexam(&format!(r#"explain '{{"pattern":"(a+)","flags":"","input":"aab","engine":"x","got":{got}}}'"#))
            .exits(0);
        assert!(ran.out.contains(placed), "{}", ran.out);
    }
    let huge = folder.regexam(&format!("explain '/(a*)*$/' {}", "a".repeat(3000))).exits(0).out;
    assert!(huge.lines().count() < 150 && huge.contains("the right answer"), "{huge}");
}

#[test]
fn a_mistake_is_exit_2_with_its_cause() {
    let folder = Folder::new();
    folder.write("seeds.txt", "/a/\n\nb+\n");
    for (line, cause) in [
        ("run --engine nod", "did you mean `node`?"),
        ("run --engine node=/no/such/node", "`/no/such/node` was not found"),
        ("run --engine \"stdio='open\"", "unclosed quote"),
        ("run --time soon", "such as 500ms"),
        ("run --shard 3/2", "I from 1 to N"),
        ("run --without lookbehinds", "choose from"),
        ("run --known missing.jsonl", "missing.jsonl"),
        ("run --seeds seeds.txt", "seeds.txt:3: not a regex literal"),
        ("check missing.jsonl", "missing.jsonl"),
        ("exec /a/", "needs an input"),
        ("exec a a", "with the slashes"),
        (r"exec /a/ '\q' --escaped", "bad escape at character 1"),
        ("reduce /a/ a", "--engine"),
        (r"explain '/(a)\1/' aa --pikevm", "backreference"),
        ("equiv '/(/' /a/", "unclosed group"),
        ("report .", "not a run's folder"),
        ("export . --format js --for boa", "--for is for --format rust"),
        ("export . --format js --copyright Me", "--copyright is for --format test262"),
        ("export . --format test262 --copyright ' '", "write a name"),
        ("audit --rewriter nope", "no rewriter is called"),
    ] {
        let ran = folder.regexam(line).exits(2);
        assert!(ran.err.contains(cause), "{line}: {}", ran.err);
    }
    assert!(!folder.path("reports").exists(), "a run that could not start left a folder");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = Folder::new();
    folder.write("many.jsonl", "{\"pattern\":\"a\",\"flags\":\"\",\"input\":\"a\"}\n".repeat(20_000));
    for arguments in [&["check", "many.jsonl", "--json"][..], &["completions", "bash"]] {
        let mut child =
            folder.command(BINARY).args(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr.escape_ascii().to_string()), (Some(0), String::new()));
    }
}

#[test]
fn colour_follows_the_conventions() {
    let coloured = |variables: &[(&str, &str)]| {
        let output = Folder::new()
            .command(BINARY)
            .args(["exec", "/a/", "a", "--engine", "pikevm"])
            .env_remove("NO_COLOR")
            .envs(variables.iter().copied())
            .output();
        output.unwrap().stdout.contains(&0x1B)
    };
    assert_eq!(
        [coloured(&[]), coloured(&[("CLICOLOR_FORCE", "1")]), coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")])],
        [false, true, false]
    );
}

/// The versions are written out in the adapters, since the crates do not say theirs.
#[test]
fn embedded_engines_give_the_versions_that_are_locked() {
    let (lock, table) = (
        std::fs::read_to_string(in_repository("Cargo.lock")).unwrap(),
        Folder::new().regexam("engines --engine boa --engine regress").exits(0).out,
    );
    for (row, package) in table.lines().skip(1).zip(["boa_engine", "regress"]) {
        assert!(
            lock.contains(&format!("name = \"{package}\"\nversion = \"{}\"", row.split_whitespace().nth(1).unwrap())),
            "{row}"
        );
    }
}
