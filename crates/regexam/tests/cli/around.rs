//! What lies around the matcher: the extensions, earlier patterns and tiers. The faults are those of the benchmark.

use crate::support::{Folder, Ran, field, has_engine, has_engine_with, in_repository, piped, records};

/// What keeps a run clear of V8's own faults.
const CLEAR: &str = "--without modifiers,unicode-mode,odd-case,invalid,lookbehind,exotic-name --known none";

fn faults() -> String {
    in_repository("bench/node-faults.cjs")
}

fn faulty(fault: &str) -> String {
    format!(r#"--engine 'node=env FAULT={fault} node --require "{}"'"#, faults())
}

/// Asserts that the reproducers of `findings` fail with the fault, and pass without it.
#[track_caller]
fn assert_tells_apart(folder: &Folder, findings: &str, fault: &str) {
    folder.write("repro.cjs", folder.regexam(&format!("export {findings} --format js")).exits(0).out);
    Ran::of(folder.command("node").arg("repro.cjs")).exits(0);
    Ran::of(folder.command("node").env("FAULT", fault).args(["--require", &faults(), "repro.cjs"])).exits(1);
}

#[test]
fn the_corpus_passes_in_each_shell_that_has_its_extensions() {
    let corpus = in_repository("corpus/cases/around.jsonl");
    for engine in ["node", "bun"].into_iter().filter(|engine| has_engine(engine)) {
        let verdicts = Folder::new().regexam(&format!("check '{corpus}' --json --engine {engine}")).column("verdict");
        let passed = verdicts.iter().filter(|verdict| *verdict == "pass").count();
        assert!(passed >= 30 && !verdicts.contains(&"wrong".into()), "{engine}: {verdicts:?}");
    }
}

#[test]
fn boa_answers_every_extension_and_is_wrong_only_where_it_is_known_to_be() {
    let corpus = in_repository("corpus/cases/around.jsonl");
    let results =
        Folder::new().regexam(&format!("check '{corpus}' --json --engine boa --timeout 60s")).exits(1).records();
    let failed = results.iter().filter(|result| field(&result.fields, "verdict") != "pass");
    assert_eq!(failed.map(|result| field(&result.fields, "id")).collect::<Vec<_>>(), ["source-escaped-slash"]);
}

#[test]
fn a_case_of_each_kind_is_reduced_explained_and_exported() {
    let long = r#""pattern":"x?(b)","flags":"m","input":"bc","inputRepeat":{"text":"-z","times":50000}"#;
    let history = r#""history":[{"pattern":"q","flags":"","input":""},{"pattern":"(ab)+","flags":"gi","input":"x"}]"#;
    for (fault, case, reduced, reason) in [
        ("groups-sorted", "'/(?<z>a)+(?<y>b)/i' xab", "// the whole result", "in the order in which"),
        ("groups-prototype", "'/(?<z>a)+/' xab", r#"/(?<a>)/.exec("")  // the whole"#, "no prototype"),
        ("holes", "'/(a)|b/g' ab --op matchAll", r#"/|()/.exec("")"#, "took no part"),
        (
            "callback-unset-group",
            "'/(a)|b/g' ab --op replace --replacement x",
            r#"/|()/, () => "")"#,
            "The function gets",
        ),
        ("replace-all-not-global", "'/a+/' a --op replaceAll --replacement x", r#""".replaceAll("#, "TypeError"),
        ("limit-not-wrapped", "'/,/' a,b --op split --limit 4294967296", ", 4294967296)", "ToUint32"),
        ("literal-slash-in-class", "'/x[a/]+/' a", r#"/[/]/.exec("")  // as a literal"#, "the first `/`"),
        ("literal-late-error", "'/xa{2,1}/' a", "// as a literal", "early error"),
        ("source-raw-newline", r#"'{"pattern":"a\nb","flags":"i","input":""}'"#, r#"RegExp("\n", "")"#, "any way"),
        ("escape-dash", "'//' 'a-b c' --op escape", r#"RegExp.escape("-")"#, "hexadecimal"),
        ("index-in-16-bits", &format!("'{{{long}}}'"), ".repeat(65536) + ", "65,537 units"),
        ("hot-object", "'/x(a)+/' xaa", r#"/()/.exec("")  // in a function that runs 1024"#, "All runs start alike"),
        (
            "cache-ignores-flag-i",
            &format!(r#"'{{"pattern":"(ab)+","flags":"g","input":"-AB",{history}}}'"#),
            r#"i.exec(""); /a/"#,
            "ran before",
        ),
    ] {
        if !has_engine("node") || (fault == "escape-dash" && !has_engine_with("node", &["escape"])) {
            continue;
        }
        let folder = Folder::new();
        folder.write("found.jsonl", folder.regexam(&format!("reduce {case} {} --json", faulty(fault))).exits(1).out);
        let shown = records(&folder.read("found.jsonl"))[0].case.to_string();
        assert!(shown.contains(reduced), "{fault}: {shown}");
        assert!(folder.read("found.jsonl").len() < 10_000, "{fault}");
        for command in ["explain found.jsonl", "export found.jsonl --format markdown"] {
            let text = folder.regexam(command).exits(0).out;
            assert!(text.contains(reason) && text.len() < 5000, "{fault}: {text}");
        }
        folder.regexam(&format!("check found.jsonl {}", faulty(fault))).exits(1);
        folder.regexam("check found.jsonl --engine node").exits(0);
        assert_tells_apart(&folder, "found.jsonl", fault);
    }
}

#[test]
fn a_run_finds_a_fault_once_and_its_record_then_excuses_it() {
    for fault in ["match-all-index", "loop-gives-up-past-2^15", "cache-ignores-flag-i"] {
        if !has_engine("node") {
            return;
        }
        let (folder, run) = (Folder::new(), format!("run {} {CLEAR} --seed 1 --cases 60000", faulty(fault)));
        folder.regexam(&format!("{run} --out first")).exits(1);
        assert_eq!(folder.findings("first").len(), 1, "{}", folder.read("first/findings.jsonl"));
        assert_tells_apart(&folder, "first", fault);
        folder.regexam("accept first --known known.jsonl").exits(0);
        folder.regexam(&format!("{run} --known known.jsonl --out second")).exits(0);
    }
}

#[test]
fn a_finding_says_which_tiers_are_wrong_and_is_listed_once() {
    if !has_engine("node") {
        return;
    }
    let folder = Folder::new();
    let run =
        |fault, rest| folder.regexam(&format!("run {} --tiers {CLEAR} --seed 1 --cases 9000 {rest}", faulty(fault)));
    let tiers = |run| {
        let of = |it: &regexam_record::Record| ["engine", "alsoWrong", "agree"].map(|name| field(&it.fields, name));
        folder
            .findings(run)
            .iter()
            .map(of)
            .map(|lists| lists.map(|list| list.matches("node").count()))
            .collect::<Vec<_>>()
    };
    run("interpreter-only", "--out one").exits(1);
    assert_eq!(tiers("one"), [[1, 0, 3]]);
    let report = folder.regexam("export one --format markdown").exits(0).out;
    assert!(report.contains(r"Seen in node\@interpreter") && report.contains("`--regexp-interpret-all`"), "{report}");

    run("holes", "--out all").exits(1);
    assert_eq!(tiers("all"), [[1, 3, 0]]);
    run("holes", "--known all --out again").exits(0);
    assert_eq!(tiers("again"), [[1, 3, 0]]);
}

#[test]
fn every_hot_run_is_held_to_its_whole_result_and_an_error_to_its_kind() {
    if !has_engine("node") {
        return;
    }
    let folder = Folder::new();
    folder.write(
        "faults.cjs",
        "const { exec } = RegExp.prototype; let runs = 0;
        RegExp.prototype.exec = function (text) {
          const match = exec.call(this, text);
          if (this.source === 'p(x)?' && ++runs > 100) delete match[1];
          return match;
        };
        String.prototype.replaceAll = () => { throw new RangeError('needs g'); };",
    );
    let symptom = |case| {
        folder.regexam(&format!("exec {case} --json --engine 'node=node -r ./faults.cjs'")).exits(1).column("symptom")
    };
    assert_eq!(symptom("'/p(x)?/' p --whole --runs 200"), ["wrong-value"]);
    assert_eq!(symptom("/a/ a --op replaceAll --replacement x"), ["throw"]);
}

#[test]
fn an_adapter_that_names_no_extension_is_sent_none() {
    let folder = Folder::new();
    // Each process has a log of its own, since long lines that several append to one file get mixed.
    let engine = piped(&folder, "plain", "tee requests.$$", "grep --line-buffered -v regexam:can");
    folder.regexam(&format!("run --engine {engine} --seed 1 --cases 20000 --out out")).exits(0);
    assert_eq!(folder.summary("out")["engines"]["stdio"]["unsupported"], 0);
    let results =
        folder.regexam(&format!("check '{}' --json --engine {engine}", in_repository("corpus/cases/around.jsonl")));
    for result in results.exits(0).records() {
        let id = field(&result.fields, "id");
        let is_plain = ["long-", "after-", "last-index", "replace-prefix"].iter().any(|kind| id.starts_with(kind));
        assert_eq!(field(&result.fields, "verdict"), if is_plain { "pass" } else { "unsupported" }, "{id}");
    }
    let logs =
        std::fs::read_dir(folder.path("")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let logs: Vec<String> = logs.filter(|name| name.starts_with("requests.")).map(|name| folder.read(&name)).collect();
    // A process that is stopped can leave its last line unfinished.
    let requests = logs.iter().flat_map(|log| log.split_inclusive('\n')).filter(|line| line.ends_with('\n'));
    let calls: Vec<&str> = requests.flat_map(|request| request.split(' ').skip(3)).collect();
    assert!(calls.len() > 10_000);
    for call in calls {
        assert!(
            call.split(',').count() == 5 && !call.starts_with("replaceAll") && !call.starts_with("escape"),
            "{call}"
        );
    }
}

#[test]
fn misuse_is_named_and_fields_of_the_users_own_are_kept() {
    let folder = Folder::new();
    let record = |more: &str| format!(r#"'{{"pattern":"a","flags":"","input":"a",{more}}}'"#);
    for (command, words) in [
        ("exec /a/ a --op test --limit 1".into(), "--limit is for --op split"),
        ("run --engine pikevm --tiers".into(), "--tiers needs an engine"),
        ("exec /a/ a --engine node@fast".into(), "no tier `fast`: use interpreter"),
        (format!("exec {}", record(r#""hotRuns":0"#)), "field `hotRuns`"),
        (format!("exec {}", record(r#""op":"split","limit":"two""#)), "field `limit`"),
        (format!("exec {}", record(r#""inputRepeat":{"text":"ab","times":9000000}"#)), "past the limit"),
        (format!("exec {}", record(r#""history":[{"pattern":"a","input":""}]"#)), "field `history`: field `flags`"),
    ] {
        let said = folder.regexam(&command).exits(2).err;
        assert!(said.contains(words), "{command}: {said}");
    }
    folder.write("own.jsonl", record(r#""got":null,"limit":"5s","history":["seen in 0.9"]"#).trim_matches('\''));
    assert!(folder.regexam("check own.jsonl").exits(0).err.contains("field `limit` is ignored: exec takes none"));
    std::fs::create_dir(folder.path("run")).unwrap();
    folder.write("run/findings.jsonl", folder.read("own.jsonl"));
    folder.regexam("report run --out again");
    let kept = &folder.findings("again")[0].fields;
    assert_eq!([field(kept, "limit"), field(kept, "history")], ["5s", r#"["seen in 0.9"]"#]);
}
