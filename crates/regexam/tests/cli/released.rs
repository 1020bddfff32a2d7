//! Files in format 1, as release 1732f2c wrote them: a run on `regress`, and the known faults that it shipped.

use std::collections::BTreeSet;

use regexam_record::Record;

use crate::support::{Folder, field, in_repository, records};

/// The command that made the stored run.
const RUN: &str = "run --engine regress --without quantifier --seed 5 --cases 40000";

fn stored(file: &str) -> String {
    in_repository(&format!("crates/regexam/tests/format-1/{file}"))
}

fn column(records: &[Record], name: &str) -> BTreeSet<(String, String)> {
    let faults = records.iter().filter(|record| field(&record.fields, "abilities").is_empty());
    // A string may come back with other escapes.
    let value = |record: &Record| match record.fields.get::<String>(name) {
        Ok(Some(text)) => text,
        _ => field(&record.fields, name),
    };
    faults.map(|record| (field(&record.fields, "id"), value(record))).collect()
}

#[test]
fn a_run_opens_whole() {
    let folder = Folder::new();
    folder.regexam(&format!("report '{}' --out again", stored(""))).exits(1);
    let before = records(&std::fs::read_to_string(stored("findings.jsonl")).unwrap());
    for name in before.iter().flat_map(|record| record.fields.names()) {
        assert_eq!(column(&folder.findings("again"), name), column(&before, name), "{name}");
    }
    let summary: serde_json::Value =
        serde_json::from_str(&std::fs::read_to_string(stored("summary.json")).unwrap()).unwrap();
    for (name, value) in summary["engines"]["regress"].as_object().unwrap() {
        assert_eq!(&folder.summary("again")["engines"]["regress"][name], value, "{name}");
    }
}

#[test]
fn known_faults_still_excuse_their_faults_and_keep_their_ids_and_notes() {
    let folder = Folder::new();
    folder.write("known.jsonl", std::fs::read(stored("known.jsonl")).unwrap());
    let before = records(&folder.read("known.jsonl"));
    folder.regexam(&format!("{RUN} --known known.jsonl --out out"));
    let (known, new): (Vec<Record>, Vec<Record>) =
        folder.findings("out").into_iter().partition(|finding| field(&finding.fields, "status") == "known");
    assert_eq!(column(&known, "notes"), column(&before, "notes"));
    // The old release guessed more widely, so what it hid under a fault may come up once.
    let cases = |faults: &[Record]| faults.iter().map(|it| it.fields.get::<u64>("count").unwrap().unwrap()).sum();
    let [excused, raised]: [u64; 2] = [cases(&known), cases(&new)];
    assert!(excused > 400 && raised * 100 < excused, "{excused} excused, {raised} raised");

    folder.regexam("accept out --known known.jsonl").exits(0);
    let [after, lock] = ["known.jsonl", "known.jsonl.lock"].map(|file| records(&folder.read(file)));
    for (file, name) in
        [(&after, "notes"), (&after, "title"), (&after, "pattern"), (&lock, "count"), (&lock, "original")]
    {
        assert!(column(file, name).is_superset(&column(&before, name)), "{name}");
    }
    assert!(column(&lock, "forms").iter().all(|(_, forms)| forms.contains("template")));
    folder.regexam(&format!("{RUN} --known known.jsonl --out migrated")).exits(0);
}
