//! Real engines, where they are installed.

use crate::support::{Folder, field, has_engine, has_program, in_repository, patched_node, unless_skipped};

#[test]
fn every_shell_passes_the_basics_and_calls_every_method() {
    let shells = ["node", "node-linear", "deno", "bun", "jsc", "js", "qjs", "hermes"];
    for engine in
        shells.into_iter().chain(cfg!(feature = "quickjs").then_some("quickjs")).filter(|name| has_engine(name))
    {
        let [basics, methods] =
            ["basics", "methods"].map(|topic| in_repository(&format!("corpus/cases/{topic}.jsonl")));
        Folder::new().regexam(&format!("check '{basics}' --engine {engine}")).exits(0);
        // Not all: some engines lack a feature, and JavaScriptCore has a fault in sticky `replace`.
        let verdicts =
            Folder::new().regexam(&format!("check '{basics}' '{methods}' --json --engine {engine}")).column("verdict");
        assert!(verdicts.iter().filter(|verdict| *verdict == "pass").count() >= 33, "{engine}: {verdicts:?}");
    }
}

#[test]
fn only_a_linear_engine_is_given_flag_l() {
    if has_engine("node") {
        let got =
            |name| Folder::new().regexam(&format!(r"exec '/(a)\1/' aa --engine {name}=node --json")).column("got");
        assert_eq!(got("node-non-linear"), ["[[0,2],[0,1]]"]);
        assert_eq!(got("node20-linear"), ["Unsupported"]);
    }
}

#[test]
fn the_generic_adapter_needs_only_a_shell_that_runs_a_file() {
    if has_engine("node") {
        let basics = in_repository("corpus/cases/basics.jsonl");
        let ran = Folder::new()
            .regexam(&format!("check '{basics}' --json --engine shell=node --engine 'shell=node {{}} --unused'"))
            .exits(0);
        assert_eq!(ran.column("engine")[..2], ["shell", "shell-2"]);
        assert!(ran.column("verdict").iter().all(|verdict| verdict == "pass"));
    }
}

/// A shell that has only `print`, made of Node. `print` is the source of that function.
fn bare_shell(folder: &Folder, print: &str) -> String {
    let run = "require('vm').runInNewContext(require('fs').readFileSync(process.argv[2], 'utf8'), { print })";
    folder.write("bare.cjs", format!("const print = {print}; {run}"));
    "--engine 'shell=node bare.cjs'".into()
}

#[test]
fn a_shell_streams_if_it_can_and_a_run_says_so_if_it_cannot() {
    if has_engine("node") {
        let (folder, remark) = (Folder::new(), "starts again for each batch");
        let run = |engine: &str| {
            folder
                .regexam(&format!(
                    "run {engine} --profile backtracking --without unicode-mode,modifiers --cases 300 --seed 1"
                ))
                .exits(0)
                .out
        };
        assert!(!run("--engine shell=node").contains(remark));
        assert!(run(&bare_shell(&folder, "console.log")).contains(remark));
    }
}

#[test]
fn a_shell_that_mangles_what_the_driver_prints_is_refused_and_not_blamed() {
    if has_engine("node") {
        let folder = Folder::new();
        let exec = |print| folder.regexam(&format!("exec '/(a*)/' {} {}", "a".repeat(900), bare_shell(&folder, print)));
        exec("line => console.log(line.slice(0, 1024))").exits(0);
        assert!(exec("line => console.log(line.slice(0, 200))").exits(2).err.contains("send back a text"));
    }
}

#[test]
fn a_death_is_pinned_on_its_case_in_a_shell_that_prints_only_at_its_end() {
    if has_engine("node") {
        let folder = Folder::new();
        patched_node(&folder, "dies", "if (input === 'die') process.exit(3)");
        folder.write("quiet.sh", r#"all=$(node --require ./dies.cjs "$1") && echo "$all""#);
        let case = |input| format!("{{\"pattern\":\"z\",\"flags\":\"\",\"input\":\"{input}\",\"wholeResult\":true}}\n");
        folder.write("cases.jsonl", ["a", "die"].map(case).concat());
        let ran = folder.regexam("check cases.jsonl --engine 'shell=sh quiet.sh' --timeout 10m --json").exits(1);
        assert_eq!(ran.column("verdict"), ["pass", "wrong"]);
        assert!(!ran.err.contains("died"), "{}", ran.err);
    }
}

#[test]
fn small_shells_take_long_texts_and_give_long_answers() {
    for engine in ["duk", "mujs", "rhino", "njs", "shell=mujs"].into_iter().filter(|name| has_engine(name)) {
        let exec = |case: &str| Folder::new().regexam(&format!("exec {case} --engine {engine} --json"));
        assert_eq!(
            exec(&format!("'/(b)(.*)/' {}b{}", "a".repeat(3000), "c".repeat(600))).column("verdict"),
            ["pass"],
            "{engine}"
        );
        assert_eq!(exec("/a/ ba --op replace --replacement x --callback").column("verdict"), ["pass"], "{engine}");
    }
    if has_engine("njs") {
        assert_eq!(Folder::new().regexam("exec /./ 😀 --engine njs --json").exits(0).column("got"), ["Unsupported"]);
    }
    if has_engine("mujs") {
        let rejected = Folder::new().regexam(r"exec '/\1()/' a --engine mujs --json").exits(1);
        assert_eq!(rejected.column("detail"), ["invalid back-reference"]);
    }
}

#[test]
fn an_es5_engine_is_not_blamed_for_what_later_editions_changed() {
    if has_engine("duk") {
        let verdict =
            |case: &str| Folder::new().regexam(&format!("exec {case} --engine duk --json")).column("verdict").remove(0);
        let cases = ["/a/ b --last-index 1", r"'/\s/' '\u180e' --escaped", "'/()*/' a"];
        assert_eq!(cases.map(verdict), ["contested", "contested", "wrong"]);
    }
}

#[test]
fn a_browser_answers_and_goes_on_after_a_hang() {
    for browser in ["chromium", "firefox"] {
        if unless_skipped(which::which(browser).or(which::which(format!("{browser}-esr"))).is_ok(), browser) {
            let folder = Folder::new();
            let case = |pattern: &str, input: &str| {
                format!("{{\"pattern\":\"{pattern}\",\"flags\":\"\",\"input\":\"{input}\"}}\n")
            };
            // The first is exponential for any backtracker. The second needs a worker that has seen nothing.
            let fresh = case("(b)", "ab").replace('}', &format!(",\"history\":[{}]}}", case("a", "a").trim()));
            folder.write("cases.jsonl", [case(r"(a*)*\\1b", &"a".repeat(60)), fresh].concat());
            let ran = folder.regexam(&format!("check cases.jsonl --engine {browser} --timeout 1s --json"));
            assert_eq!(ran.column("got")[1], "[[1,2],[1,2]]", "{}", ran.err);
        }
    }
}

#[test]
#[ignore = "engine262 takes half a minute over this"]
fn a_slow_engine_checks_cases_without_any_flag() {
    if unless_skipped(which::which("engine262").is_ok(), "engine262") {
        let folder = Folder::new();
        folder.regexam("run --engine engine262 --time 3s --jobs 1 --seed 1 --profile backtracking --without unicode-mode --out out");
        let share = &folder.summary("out")["engines"]["engine262"];
        assert!(share["passed"].as_u64() >= Some(8) && share["deaths"] == 0, "{share}");
    }
}

#[test]
fn what_an_engine_lacks_is_unsupported_and_not_generated() {
    if has_engine("hermes") {
        let folder = Folder::new();
        assert_eq!(folder.regexam("exec '/(?<a>b)/' b --engine hermes --json").exits(0).column("got"), ["Unsupported"]);
        assert_eq!(
            folder.regexam("exec '/(b)(b)/' abb --engine hermes --json").exits(0).column("got"),
            ["[[1,3],[1,2],[2,3]]"]
        );
        folder.regexam("run --engine hermes --cases 600 --seed 1 --without quantifier --out out");
        assert_eq!(folder.summary("out")["engines"]["hermes"]["unsupported"], 0);
    }
}

#[test]
fn another_version_of_unicode_is_skew_but_excuses_nothing_else() {
    if has_engine("js") {
        let verdict = |case: &str| {
            Folder::new().regexam(&format!("exec {case} --escaped --engine js --json")).column("verdict").remove(0)
        };
        assert_eq!([r"'/\p{L}/u' '\ua7ce'", r"'/\ua7ce/iu' '\ua7cf'", r"'/\p{sc=Berf}/u' a"].map(verdict), ["skew"; 3]);
        assert_eq!(verdict(r"'/(?<𝒜>\p{L})/' '\ua7ce'"), "wrong");
    }
}

#[test]
fn a_fault_inside_a_feature_does_not_pass_for_a_missing_one() {
    if has_engine("node") {
        let folder = Folder::new();
        let engine = patched_node(&folder, "fault", "if (this.source.includes('(?<!')) throw new SyntaxError('no')");
        assert_eq!(
            folder.regexam(&format!("exec '/(?<!a)/' a {engine} --json")).exits(1).column("symptom"),
            ["rejects-valid"]
        );
    }
}

#[test]
fn an_engine_that_disagrees_with_itself_is_found_and_its_record_replays() {
    for (patch, needs) in [
        ("if (runs > 2 && this.sticky) match = null", "warmup"),
        ("if (this.hasIndices && match && match[1]) match.indices[1][1]++", "flags"),
    ] {
        if has_engine("node") {
            let folder = Folder::new();
            let engine = patched_node(&folder, "fault", patch);
            folder.regexam(&format!("run {engine} --profile backtracking --without method,unicode-mode,modifiers --cases 3000 --seed 1 --out out")).exits(1);
            assert!(
                folder.findings("out").iter().all(|finding| !field(&finding.fields, needs).is_empty()),
                "{}",
                folder.read("out/findings.jsonl")
            );
            assert!(
                folder
                    .regexam(&format!("check out {engine} --json"))
                    .exits(1)
                    .column("verdict")
                    .iter()
                    .all(|verdict| verdict == "wrong")
            );
            folder.regexam("check out --engine node").exits(0);
            assert!(!folder.regexam(&format!("exec '/(a)/y' a {engine} --json")).exits(1).column("path")[0].is_empty());
        }
    }
}

#[test]
fn a_fault_added_beside_a_known_one_is_new() {
    if has_engine("node") {
        let (folder, run) =
            (Folder::new(), "run --profile backtracking --without method,unicode-mode,modifiers,flag-i --cases 20000");
        let old = "if (match && match.length > 2 && match[1] === undefined) match[1] = ''";
        folder.regexam(&format!("{run} {} --seed 1 --out before", patched_node(&folder, "old", old))).exits(1);
        let both = patched_node(
            &folder,
            "both",
            &format!(
                "{old}; if (this.multiline && this.source.includes('^') && match && match.index > 0) match = null"
            ),
        );
        // Another seed could meet a shape of the old fault that so short a baseline lacks.
        folder.regexam(&format!("{run} {both} --seed 1 --known before --out after")).exits(1);
        for finding in folder.findings("after") {
            assert_eq!(field(&finding.fields, "status") == "new", finding.case.flags.has(b'm'), "{}", finding.fields);
        }
    }
}

/// These reserve far more addresses than the limit, and must still start under it.
#[test]
fn the_memory_limit_works_for_v8_and_javascriptcore() {
    for shell in ["node", "bun"].into_iter().filter(|name| has_engine(name)) {
        let folder = Folder::new();
        let engine = patched_node(
            &folder,
            "hog",
            "if (input === 'hog') for (const kept = []; ; ) kept.push(Buffer.alloc(1 << 22, 1))",
        )
        .replace("node", shell);
        folder.write(
            "cases.jsonl",
            ["hog", "a"].map(|input| format!("{{\"pattern\":\"a\",\"flags\":\"\",\"input\":\"{input}\"}}\n")).concat(),
        );
        let ran = folder.regexam(&format!("check cases.jsonl {engine} --memory 300 --timeout 10m --json")).exits(1);
        assert_eq!(
            (ran.column("got"), ran.column("detail").remove(0)),
            (vec!["Crash".into(), "[[0,1]]".into()], "it passed the memory limit".into())
        );
    }
}

#[test]
fn a_child_of_the_engine_does_not_outlive_regexam() {
    if has_engine("node") {
        let folder = Folder::new();
        let child =
            "setInterval(() => require('fs').appendFileSync('beats', '.'), 10); setTimeout(process.exit, 60000)";
        let wait = "while (!require('fs').existsSync('beats'));";
        let start =
            format!("require('child_process').spawn(process.execPath, ['-e', `{child}`], {{ stdio: 'ignore' }})");
        folder.write("parent.cjs", format!("{start}.unref(); {wait}"));
        folder.regexam("exec /a/ a --engine 'node=node --require ./parent.cjs'").exits(0);
        let beats_after_a_while = || {
            std::thread::sleep(std::time::Duration::from_millis(300));
            folder.read("beats").len()
        };
        assert_eq!(beats_after_a_while(), beats_after_a_while());
    }
}

#[test]
fn the_example_adapter_works() {
    if has_program("python3", "--version") {
        let engine = format!("--engine \"stdio=python3 '{}'\"", in_repository("examples/adapter.py"));
        Folder::new().regexam(&format!("check '{}' {engine}", in_repository("corpus/cases/basics.jsonl"))).exits(0);
        assert_eq!(
            Folder::new().regexam(&format!("exec '/(?:(a)|b)*/' ab {engine} --json")).exits(1).column("got"),
            ["[[0,2],[0,1]]"]
        );
    }
}
