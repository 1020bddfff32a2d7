//! Known faults as they are reviewed, and findings as they are read.

use crate::support::{Folder, field, misreading, piped, records};

const LAZY: [&str; 2] = ["+?", "+"];
const BEHIND: [&str; 2] = ["(?<=", "(?="];

fn run(folder: &Folder, slips: &[[&str; 2]], options: &str) -> crate::support::Ran {
    folder.regexam(&format!("run --engine {} --cases 6000 {options}", misreading(folder, "engine", slips)))
}

#[test]
fn faults_are_short_lines_that_change_only_when_the_engine_does() {
    let folder = Folder::new();
    let files = || ["known.jsonl", "known.jsonl.lock"].map(|file| folder.read(file));
    run(&folder, &[LAZY], "--seed 1 --out first").exits(1);
    folder.regexam("accept first --known known.jsonl").exits(0);
    let before = files();
    assert!(before[0].lines().all(|line| line.len() < 700) && before[1].contains("template"), "{before:?}");

    run(&folder, &[LAZY], "--seed 1 --known known.jsonl --out again").exits(0);
    assert!(folder.regexam("accept again --known known.jsonl").exits(0).out.contains("nothing changed"));
    assert_eq!(files(), before);

    run(&folder, &[BEHIND], "--seed 1 --known known.jsonl --out other").exits(1);
    let error = folder.regexam("accept other --known known.jsonl --id nothing").exits(2).err;
    assert!(error.contains("with the id nothing") && files() == before, "{error}");
    let ids = || -> Vec<String> {
        let faults = records(&folder.read("known.jsonl")).into_iter().filter(|it| !it.fields.has("abilities"));
        faults.map(|record| field(&record.fields, "id")).collect()
    };
    folder.regexam("accept other --known known.jsonl --fixed").exits(0);
    assert_eq!((ids(), folder.read("known.jsonl.lock")), (vec![], String::new()));
    let id = field(&folder.findings("other")[0].fields, "id");
    folder.regexam(&format!("accept other --known known.jsonl --id {id}")).exits(0);
    assert_eq!(ids(), [id]);

    folder.write("known.jsonl.lock", "<<<<<<< HEAD\n");
    let error = run(&folder, &[BEHIND], "--known known.jsonl").exits(2).err;
    assert!(error.contains("known.jsonl.lock:1") && error.contains("delete it"), "{error}");
}

#[test]
fn a_record_may_name_several_engines() {
    let folder = Folder::new();
    folder.write(
        "known.jsonl",
        r#"{"id":"b","engine":["boa","regress"],"pattern":"[\\b]","flags":"v","input":"b","got":[[0,1]]}"#,
    );
    let checked = folder.regexam("check known.jsonl --json").exits(1);
    assert_eq!(checked.column("engine"), ["boa", "regress"]);
    folder.regexam("run --engine regress --known known.jsonl --cases 10 --out out");
    assert!(folder.findings("out").iter().any(|finding| field(&finding.fields, "id") == "b"));
}

#[test]
fn the_default_output_is_plain_and_verbose_has_the_rest() {
    let folder = Folder::new();
    let plain = run(&folder, &[LAZY], "--seed 1 --out out").exits(1).out;
    assert!(plain.contains("which means the same."), "{plain}");
    for word in ["skew", "contested", "undecided", "Swept", "Reached", "pikevm"] {
        assert!(!plain.contains(word), "{word}: {plain}");
    }
    assert!(folder.regexam("report out --verbose").exits(1).out.contains("Reached"));
}

#[test]
fn a_crash_keeps_its_sanitizer_s_report_and_an_engine_s_words_stay_text() {
    let folder = Folder::new();
    let report = "==1==ERROR: AddressSanitizer: heap-use-after-free\n    #0 0x1 in step /src/vm.c:7\n\n\
                  SUMMARY: AddressSanitizer: heap-use-after-free ##[error]vm.c:7\n";
    folder.write("report.txt", format!("{report}{}==1==ABORTING\n", "shadow bytes\n".repeat(200)));
    // It dies on a pattern that is just `q`.
    let engine = piped(&folder, "engine", "sed -uE '/^[0-9]+ x0071 /Q'", "cat; cat report.txt >&2; exit 1");
    let out = folder.regexam(&format!("reduce /q/ '' --engine {engine}")).exits(1).out;
    assert!(out.contains("heap-use-after-free in step (vm.c:7); SUMMARY") && !out.contains("##["), "{out}");
}
