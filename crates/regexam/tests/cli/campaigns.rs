//! `run`, `report` and `accept`.

use std::collections::BTreeSet;

use crate::support::{BINARY, Folder, field, in_repository, piped, records};

/// Without loops `regress` cannot hang, so these runs are quick and owe nothing to timing.
const QUICK: &str = "--engine regress --without quantifier --seed 5";

fn ids(folder: &Folder, run: &str, status: &str) -> BTreeSet<String> {
    folder
        .findings(run)
        .iter()
        .filter(|record| field(&record.fields, "status") == status)
        .map(|record| field(&record.fields, "id"))
        .collect()
}

#[test]
fn a_default_run_lists_the_known_faults_and_finds_nothing_new() {
    let folder = Folder::new();
    let brief = folder.regexam("run --cases 8000 --seed 1").exits(0).out;
    let run =
        std::fs::read_dir(folder.path("reports/runs")).unwrap().next().unwrap().unwrap().path().display().to_string();
    let summary = folder.summary(&run);
    assert_eq!(
        (&summary["format"], &summary["seed"], &summary["fixed"]),
        (&1.into(), &1.into(), &serde_json::json!([]))
    );
    for engine in ["pikevm", "boa"].map(|name| &summary["engines"][name]) {
        assert!(
            engine["cases"] == 8000 && engine["seconds"].as_f64().unwrap() > 0.0 && engine["version"].is_string(),
            "{engine}"
        );
    }
    let built_in = records(&std::fs::read_to_string(in_repository("crates/regexam-harness/known/boa.jsonl")).unwrap());
    let faults = built_in.iter().filter(|record| !record.fields.has("abilities") && !record.fields.has("fixedIn"));
    let known: BTreeSet<String> = faults.map(|record| field(&record.fields, "id")).collect();
    assert_eq!(ids(&folder, &run, "known"), known);

    let named = known.iter().filter(|id| brief.contains(*id)).count();
    assert!(named > 0 && brief.lines().count() <= 25, "{brief}");
    for part in
        [format!("and {} more. --show-known", known.len() - named), format!("Nothing new, {} known", known.len())]
    {
        assert!(brief.contains(&part), "{brief}");
    }
    let full = folder.regexam(&format!("report '{run}' --show-known")).exits(0).out;
    assert!(known.iter().all(|id| full.contains(id)), "{full}");
    assert_eq!(full.matches("\n    expected ").count(), known.len());
}

#[test]
fn new_findings_are_in_full_and_known_ones_on_request() {
    let folder = Folder::new();
    folder.write("known.jsonl", r#"{"id":"mine","pattern":"[\\b]","flags":"v","input":"b"}"#);
    for (out, option, known_in_full) in [("brief", "", 0), ("full", "--show-known", 1)] {
        let ran =
            folder.regexam(&format!("run {QUICK} --known known.jsonl --cases 1000 --out {out} {option}")).exits(1);
        assert_eq!(ran.out.matches("\n    expected ").count(), ids(&folder, out, "new").len() + known_in_full);
        assert!(ran.out.starts_with("known ") && ran.out.contains("mine"), "{}", ran.out);
    }
}

/// A package holds only its own folder, and a Windows checkout breaks a link, so there are two real copies.
#[test]
fn the_corpus_has_a_copy_of_the_built_in_faults() {
    let [built_in, copy] = ["crates/regexam-harness/known", "corpus/known"].map(|folder| {
        assert!(std::fs::symlink_metadata(in_repository(folder)).unwrap().is_dir(), "{folder} is a link");
        let files = std::fs::read_dir(in_repository(folder)).unwrap().map(Result::unwrap);
        let read = |file: std::fs::DirEntry| {
            assert!(file.file_type().unwrap().is_file(), "{file:?} is a link");
            (file.file_name(), std::fs::read(file.path()).unwrap())
        };
        files.map(read).collect::<BTreeSet<_>>()
    });
    assert!(!built_in.is_empty() && built_in == copy, "run: cp crates/regexam-harness/known/* corpus/known");
}

#[test]
fn findings_are_small_real_and_the_same_for_any_number_of_jobs() {
    let folder = Folder::new();
    for jobs in [1, 3] {
        folder.regexam(&format!("run {QUICK} --known none --cases 40000 --jobs {jobs} --out jobs-{jobs}")).exits(1);
    }
    assert_eq!(folder.read("jobs-1/findings.jsonl"), folder.read("jobs-3/findings.jsonl"));
    let findings = folder.findings("jobs-1");
    assert!(
        findings.len() >= 5 && findings.iter().all(|finding| finding.case.pattern.len() <= 24),
        "{}",
        folder.read("jobs-1/findings.jsonl")
    );
    folder.regexam(&format!("run {QUICK} --known jobs-1/findings.jsonl --cases 40000 --out again")).exits(0);
    let replayed = folder.regexam("check jobs-1 --json").exits(1);
    assert_eq!(replayed.column("engine"), vec!["regress"; findings.len()]);
    assert_eq!(replayed.column("verdict"), vec!["wrong"; findings.len()]);
    folder.regexam("check jobs-1 --engine reference --engine pikevm").exits(0);
}

#[test]
fn known_faults_are_quiet_fixed_ones_are_named_and_notes_are_kept() {
    let folder = Folder::new();
    folder.regexam(&format!("run {QUICK} --known none --cases 3000 --out first")).exits(1);
    let mut known: Vec<String> = folder.read("first/findings.jsonl").lines().map(String::from).collect();
    let forgotten = field(&records(&known.remove(0))[0].fields, "id");
    known[0] = known[0].replacen('{', r#"{"notes":"ask\ud83d","link":"https://example.org/1","#, 1);
    known.push(r#"{"id":"gone","engine":"regress","pattern":"a","flags":"","input":"a","got":null}"#.into());
    known.push(
        r#"{"id":"gone-but-noted","engine":"regress","pattern":"b","flags":"","input":"b","got":null,"notes":"keep"}"#
            .into(),
    );
    known.push(r#"{"id":"elsewhere","engine":"node","pattern":"c","flags":"","input":"c","got":null}"#.into());
    folder.write("known.jsonl", known.join("\n"));

    assert!(
        folder
            .regexam(&format!("run {QUICK} --known known.jsonl --cases 3000 --out second"))
            .exits(1)
            .out
            .contains("2 fixed")
    );
    assert_eq!(ids(&folder, "second", "new"), [forgotten.clone()].into());
    folder.regexam("accept second --known known.jsonl").exits(0);
    let updated = folder.read("known.jsonl");
    for kept in [
        r#""notes":"ask\ud83d","link":"https://example.org/1""#,
        r#""notes":"keep","fixedIn":"#,
        r#""elsewhere""#,
        &forgotten,
    ] {
        assert!(updated.contains(kept), "{kept} is not in {updated}");
    }
    assert!(!updated.contains(r#""gone""#));
    folder.regexam(&format!("run {QUICK} --known known.jsonl --cases 3000 --out third")).exits(0);
}

#[test]
fn shards_split_a_campaign_and_merge_into_it() {
    let folder = Folder::new();
    let run = "run --engine pikevm --seed 3 --cases 20000";
    folder.regexam(&format!("{run} --out whole")).exits(0);
    for shard in 1..=3 {
        folder.regexam(&format!("{run} --shard {shard}/3 --out {shard}")).exits(0);
    }
    folder.regexam("report 1 2 3 --out merged").exits(0);
    let [whole, merged] = ["whole", "merged"].map(|run| folder.summary(run));
    assert_eq!((&merged["coverage"], &merged["engines"]["pikevm"]["cases"]), (&whole["coverage"], &20000.into()));

    for shard in 1..=2 {
        folder
            .regexam(&format!("run {QUICK} --known none --cases 8000 --shard {shard}/2 --out faulty-{shard}"))
            .exits(1);
    }
    folder.regexam("report faulty-1 faulty-2 --out faulty").exits(1);
    let count = |run: &str| {
        folder.findings(run).iter().map(|finding| field(&finding.fields, "count").parse::<u64>().unwrap()).sum::<u64>()
    };
    assert_eq!(count("faulty"), count("faulty-1") + count("faulty-2"));
    assert!(folder.findings("faulty").len() < folder.findings("faulty-1").len() + folder.findings("faulty-2").len());
}

#[test]
fn an_earlier_run_is_never_overwritten() {
    let folder = Folder::new();
    folder.regexam("run --engine pikevm --cases 10 --out out").exits(0);
    let before = folder.read("out/summary.json");
    assert!(folder.regexam("run --engine pikevm --cases 20 --out out").exits(2).err.contains("already holds a run"));
    assert_eq!(folder.read("out/summary.json"), before);
}

#[test]
fn an_exhaustive_run_says_what_it_covered() {
    let ran =
        Folder::new().regexam("run --engine pikevm --exhaustive 3 --input-length 3 --without string-property").exits(0);
    for covered in [
        "every pattern of up to 3 nodes",
        "up to 3 letters",
        "every edge of every property",
        "all but the patterns with: backreference, string-property",
    ] {
        assert!(ran.out.contains(covered), "{}", ran.out);
    }
}

/// The exit code of a command that gets `signal` once `is_time` says so.
#[cfg(unix)]
fn signalled(folder: &Folder, line: &str, signal: &str, is_time: impl Fn() -> bool) -> Option<i32> {
    let quiet = std::process::Stdio::null;
    let mut command = folder.command(crate::support::BINARY);
    let mut child = command.args(shlex::split(line).unwrap()).stdout(quiet()).stderr(quiet()).spawn().unwrap();
    while !is_time() {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    folder.command("kill").args(["-s", signal, &child.id().to_string()]).status().unwrap();
    child.wait().unwrap().code()
}

#[cfg(unix)]
#[test]
fn a_signal_loses_nothing_that_was_found() {
    for (signal, code) in [("TERM", Some(1)), ("INT", Some(1)), ("KILL", None)] {
        let folder = Folder::new();
        let has_found = || folder.path("out/summary.json").exists() && !folder.read("out/findings.jsonl").is_empty();
        assert_eq!(
            signalled(&folder, &format!("run {QUICK} --known none --time 10m --out out"), signal, has_found),
            code
        );
        assert_eq!(folder.path("out/report.html").exists(), code.is_some());
        assert!(folder.regexam("report out").exits(1).out.contains("cut short"));
    }
}

#[cfg(unix)]
#[test]
fn under_nohup_a_hangup_does_not_end_a_run() {
    let folder = Folder::new();
    let run = format!("nohup '{}' run --engine pikevm --time 3s --out out", crate::support::BINARY);
    let script = format!("{run} & until [ -e out/summary.json ]; do sleep 0.1; done; kill -s HUP $!; wait $!");
    crate::support::Ran::of(folder.command("sh").args(["-c", &script])).exits(0);
}

#[cfg(unix)]
#[test]
fn a_run_that_a_signal_cut_short_does_not_pass() {
    for (signal, code) in [("TERM", Some(2)), ("KILL", None)] {
        let folder = Folder::new();
        let has_checked = || {
            folder.path("out/summary.json").exists()
                && folder.summary("out")["engines"]["pikevm"]["passed"].as_u64() > Some(0)
        };
        assert_eq!(signalled(&folder, "run --engine pikevm --time 10m --out out", signal, has_checked), code);
        assert!(folder.regexam("report out").exits(2).out.contains("cut short"));
        assert!(folder.regexam("report out --format junit").exits(2).out.contains("<error"));
    }
}

#[test]
fn accepts_at_the_same_time_lose_no_record() {
    let folder = Folder::new();
    let runs = ["a", "b", "c", "d", "e", "f"];
    for run in runs {
        let finding =
            format!(r#"{{"id":"{run}","engine":"e","pattern":"{run}","flags":"","input":"{run}","got":null}}"#);
        std::fs::create_dir(folder.path(run)).unwrap();
        folder.write(&format!("{run}/findings.jsonl"), finding);
    }
    for round in 0..5 {
        let (folder, known) = (&folder, &format!("known-{round}.jsonl"));
        std::thread::scope(|scope| {
            for run in runs {
                scope.spawn(move || folder.regexam(&format!("accept {run} --known {known}")).exits(0));
            }
        });
        assert_eq!(records(&folder.read(known)).len(), runs.len());
    }
}

#[test]
fn a_malformed_field_of_a_known_fault_is_an_error() {
    let folder = Folder::new();
    let case = r#""pattern":"a","flags":"","input":"a""#;
    for (fields, name) in
        [(r#""engine":{"name":"boa"}"#, "engine"), (r#""engine":"pikevm","abilities":{"missing":"none"}"#, "abilities")]
    {
        folder.write("known.jsonl", format!("{{{case}}}\n{{{case},{fields}}}"));
        let said = folder.regexam("run --engine pikevm --cases 10 --known known.jsonl").exits(2).err;
        assert!(said.contains("known.jsonl:2") && said.contains(name), "{said}");
    }
}

/// A limit on the size of files fails a write as a full disk does.
#[cfg(unix)]
#[test]
fn when_a_write_fails_what_was_saved_still_opens() {
    let folder = Folder::new();
    let within = |blocks: u32, line: &str| {
        let script = format!("ulimit -f {blocks}; exec '{}' {line}", crate::support::BINARY);
        crate::support::Ran::of(folder.command("sh").args(["-c", &script])).exits(2)
    };
    let ran = within(40, &format!("run {QUICK} --known none --cases 40000 --out out"));
    assert!(ran.err.contains("cannot be saved") && ran.out.contains("regress"), "{}", ran.err);
    let reopened = folder.regexam("report out").exits((!folder.findings("out").is_empty()).into());
    assert!(reopened.out.contains("regress"), "{}", reopened.err);

    assert!(within(0, "accept out --known known.jsonl").err.contains("known.jsonl"));
    assert_eq!(std::fs::read_dir(folder.path(".")).unwrap().count(), 1, "it left a file behind");
}

#[test]
fn an_adapter_that_garbles_text_is_stopped_at_once() {
    let folder = Folder::new();
    // It adds a letter to each pattern.
    let engine = piped(&folder, "garbles", "sed -uE 's/^([0-9]+ x)/\\1007a/'", "cat");
    let ran = folder.regexam(&format!("run --engine {engine} --cases 300000 --out out")).exits(1);
    assert!(ran.out.contains("plainest cases are wrong") && ran.out.contains("adapter may be at fault"), "{}", ran.out);
    assert_eq!(folder.summary("out")["engines"]["stdio"]["cases"], 8);
    assert!(!folder.findings("out").is_empty());
    assert!(folder.regexam("report out").exits(1).out.contains("adapter may be at fault"));
}

#[test]
fn an_engine_gets_to_write_its_own_data_when_a_run_ends() {
    let folder = Folder::new();
    folder.write("engine.sh", format!("tee -a asked | '{BINARY}' serve --engine reference; wc -l < asked >> exits"));
    folder.regexam("run --engine 'stdio=sh engine.sh' --cases 2000 --jobs 1 --out out").exits(0);
    let asked = folder.read("asked").lines().count().to_string();
    assert_eq!(folder.read("exits").lines().last().map(str::trim), Some(&*asked));
}
