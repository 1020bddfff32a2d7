//! An export fails on the faulty engine, and passes on a right one.

use std::path::Path;

use crate::support::{BINARY, Folder, Ran, has_engine, patched_node};

/// Wrong answers that no real engine gives, one for each kind of result.
const INVENTED: &str = r#"
{"id":"span","pattern":"(?<é>a)a*/\n\ud83d?","flags":"y","input":"baa/\n","lastIndex":1,"got":null}
{"id":"place","pattern":"a*(a)","flags":"","input":"aa","got":[[0,2],[0,1]]}
{"id":"none","pattern":"b","flags":"","input":"*/ `${x}` </script>","got":[[0,1]]}
{"id":"invalid","pattern":"(","flags":"","input":"","got":null}
{"id":"all","pattern":"(a)|b","flags":"g","input":"ab","op":"matchAll","got":{"value":[]}}
{"id":"replace","pattern":"a","flags":"g","input":"aa","op":"replace","replacement":"$'","warmup":[{"input":"a"}],"got":{"value":""}}
"#;

/// As much of test262's harness as the exports use.
const TEST262_HARNESS: &str = "globalThis.assert = { sameValue: require('assert').strictEqual, throws: (kind, run) => require('assert').throws(run, kind) };";

#[test]
fn javascript_and_test262() {
    if !has_engine("node") {
        return;
    }
    let folder = Folder::new();
    folder.write("findings.jsonl", INVENTED);
    folder.write("harness.cjs", TEST262_HARNESS);
    let off_by_one =
        "if (match) match.index++; else match = exec.call(/(?:)/, input); if (this.global && runs > 1) match = null";
    patched_node(&folder, "fault", off_by_one);
    folder.write(
        "lenient.cjs",
        "RegExp = new Proxy(RegExp, { construct: (real, given) => (given[0] === '(' ? /a/ : new real(...given)) });",
    );
    for format in ["js", "test262"] {
        let files = folder.regexam(&format!("export findings.jsonl --format {format} --out {format}")).exits(0).out;
        assert_eq!(files.lines().count(), 6);
        for file in files.lines() {
            Ran::of(folder.command("node").args(["-r", "./harness.cjs", file])).exits(0);
            Ran::of(folder.command("node").args([
                "-r",
                "./harness.cjs",
                "-r",
                "./fault.cjs",
                "-r",
                "./lenient.cjs",
                file,
            ]))
            .exits(1);
        }
    }
    assert!(folder.read("test262/place.js").contains("features: [regexp-match-indices]"));
}

#[test]
fn a_script_with_a_long_string_runs_on_a_shell_without_repeat() {
    if !has_engine("node") {
        return;
    }
    let folder = Folder::new();
    folder
        .write("findings.jsonl", format!(r#"{{"pattern":"a+","flags":"","input":"{}","got":null}}"#, "a".repeat(200)));
    let script = folder.regexam("export findings.jsonl --format js").exits(0).out;
    folder.write("es5.cjs", format!("delete String.prototype.repeat;\n{script}"));
    Ran::of(folder.command("node").arg("es5.cjs")).exits(0);
}

#[test]
fn a_test262_file_has_its_header_and_features_and_no_flag_l() {
    let folder = Folder::new();
    let export = |fields: &str, options: &str| {
        folder.write("findings.jsonl", format!(r#"{{"flags":"","input":"a",{fields}}}"#));
        folder.regexam(&format!("export findings.jsonl --format test262 {options}")).exits(0).out
    };
    let linear = r#""engine":"node-linear","pattern":"a|/*---*/","got":null"#;
    for (option, holder) in [("", "the regexam authors"), ("--copyright 'Example, Inc.'", "Example, Inc")] {
        let test = export(linear, option);
        let (year, rest) = test.strip_prefix("// Copyright (C) ").unwrap().split_at(4);
        let licence = "// This code is governed by the BSD license found in the LICENSE file.";
        assert!(year.parse::<u32>().unwrap() >= 2025, "{test}");
        assert!(rest.starts_with(&format!(" {holder}. All rights reserved.\n{licence}\n\n/*---\nesid: ")), "{test}");
        assert_eq!(["/*---", "---*/", "features", r#""l")"#].map(|part| test.matches(part).count()), [1, 1, 0, 0]);
    }
    assert!(folder.regexam("export findings.jsonl --format js").exits(0).out.contains(r#""l")"#));
    for (fields, features) in [
        (r#""pattern":"(?<=a)*""#, "regexp-lookbehind"),
        (r#""pattern":"(?<n>)(?<n>)""#, "regexp-named-groups, regexp-duplicate-named-groups"),
        (r#""pattern":"(?ii:a)""#, "regexp-modifiers"),
        (r#""pattern":"a|\u180e""#, "u180e"),
        (r#""pattern":"a","warmup":[{"op":"matchAll"}]"#, "String.prototype.matchAll"),
        (r#""pattern":"a","history":[{"pattern":".","flags":"s","input":""}]"#, "regexp-dotall"),
    ] {
        let test = export(&format!(r#"{fields},"got":null"#), "");
        assert!(test.contains(&format!("\nfeatures: [{features}]\n")), "{test}");
    }
}

#[test]
fn a_rust_test_is_for_the_engine_of_its_finding_or_is_refused() {
    let folder = Folder::new();
    let finding =
        |engine| format!(r#"{{"id":"{engine}","engine":"{engine}","pattern":"a","flags":"","input":"a","got":null}}"#);
    folder.write("findings.jsonl", ["regress", "boa-2", "quickjs", "node-linear"].map(finding).join("\n"));
    let export = |options: &str| folder.regexam(&format!("export findings.jsonl --format rust {options}"));
    let crates = |ran: &Ran| ["regress::", "boa_engine::", "rquickjs::"].map(|name| ran.out.contains(name));
    assert_eq!(crates(&export("--id regress").exits(0)), [true, false, false]);
    assert_eq!(crates(&export("--id boa-2").exits(0)), [false, true, false]);
    assert_eq!(crates(&export("--id quickjs").exits(0)), [false, false, true]);
    let refused = export("--id node-linear").exits(2);
    assert!(refused.out.is_empty() && refused.err.contains("cannot call node-linear"), "{}", refused.err);
    assert_eq!(export("").exits(2).out.matches("#[test]").count(), 3);
    assert_eq!(export("--out tests").exits(2).out.lines().count(), 3);
    let chosen = export("--for boa").exits(0);
    assert_eq!((crates(&chosen), chosen.out.matches("#[test]").count()), ([false, true, false], 4));
    assert!(!chosen.out.contains(r#""l")"#));
}

#[test]
fn an_export_keeps_all_that_the_fault_needs_of_its_process() {
    let folder = Folder::new();
    let export = |fields: &str, format: &str| {
        folder.write("findings.jsonl", format!(r#"{{"pattern":"a","flags":"","input":"a","got":null,{fields}}}"#));
        folder.regexam(&format!("export findings.jsonl --format {format}")).exits(0).out
    };
    for format in ["js", "markdown"] {
        let text = export(r#""engine":"deno-linear@interpreter""#, format);
        for setting in ["--v8-flags=--enable-experimental-regexp-engine", "--v8-flags=--regexp-interpret-all"] {
            assert!(text.contains(setting), "{text}");
        }
    }
    for format in ["js", "test262", "rust", "markdown"] {
        let text = export(r#""engine":"regress","agedBy":77"#, format);
        assert!(text.contains("age < 77"), "{text}");
    }
}

/// The newest build of a dependency, beside this test.
fn library(name: &str) -> String {
    let files = std::fs::read_dir(Path::new(BINARY).with_file_name("deps")).unwrap().flatten();
    let built = files.filter(|file| {
        file.file_name()
            .to_str()
            .is_some_and(|file| file.starts_with(&format!("lib{name}-")) && file.ends_with(".rlib"))
    });
    format!(
        "{name}={}",
        built.max_by_key(|file| file.metadata().unwrap().modified().unwrap()).unwrap().path().display()
    )
}

#[test]
fn rust_tests_for_regress_and_boa() {
    let folder = Folder::new();
    let real = |engine: &str| {
        format!(
            r#"{{"id":"real-{engine}","engine":"{engine}","pattern":"(a|\\1)a","flags":"","input":"a","got":null}}"#
        )
    };
    let invented_for_boa =
        r##"{"id":"invented-boa","engine":"boa","pattern":"(a)\"#","flags":"","input":"a\"#","got":null}"##;
    folder.write("findings.jsonl", [INVENTED, &real("regress"), &real("boa"), invented_for_boa].join("\n"));
    folder.write("exported.rs", folder.regexam("export findings.jsonl --format rust").exits(0).out);
    let deps = Path::new(BINARY).with_file_name("deps");
    let mut rustc = folder.command("rustc");
    rustc.args([
        "--edition=2021",
        "--test",
        "-Dwarnings",
        "-Cstrip=debuginfo",
        "exported.rs",
        "--extern",
        &library("regress"),
        "--extern",
        &library("boa_engine"),
        "-L",
    ]);
    Ran::of(rustc.arg(deps)).exits(0);
    let ran = Ran::of(&mut folder.command(&folder.path("exported").to_string_lossy()));
    let failed: Vec<&str> = ran.out.lines().filter_map(|line| line.strip_suffix(" ... FAILED")).collect();
    assert!(
        failed.len() == 2 && failed.iter().all(|test| test.contains("_real_")) && ran.out.contains("7 passed"),
        "{}",
        ran.out
    );
}

#[test]
fn a_bug_report_has_the_versions_and_the_section() {
    let folder = Folder::new();
    folder.write("findings.jsonl", folder.regexam(r"reduce '/(.|\1)\1/' a --engine boa --json").exits(1).out);
    let report = folder.regexam("export findings.jsonl --format markdown").exits(0).out;
    for part in [
        "boa (0.22",
        "https://tc39.es/ecma262/#sec-compileatom",
        "does not undo its closing",
        "// expected: ",
        "regexam exec ",
    ] {
        assert!(report.contains(part), "{report}");
    }
}

#[test]
fn a_bug_report_shows_what_a_script_on_its_engine_needs_and_sees() {
    let folder = Folder::new();
    let finding = r#"{"id":"x","title":"t","status":"new","count":1,"engine":"node-linear","version":"1",
        "pattern":"(a|(b))*","flags":"","input":"ba","op":"split","history":[{"pattern":"c","flags":"i","input":""}],
        "expect":{"value":["","a",null,""]},"got":{"value":["","a","",""]},"symptom":"wrong-value"}"#;
    folder.write("findings.jsonl", finding.replace('\n', ""));
    let report = folder.regexam("export findings.jsonl --format markdown").exits(0).out;
    for part in [r#"new RegExp("c", "il")"#, r#"new RegExp("(a|(b))*", "l")"#, r#"expected: ["","a",undefined,""]"#] {
        assert!(report.contains(part), "{report}");
    }
}
