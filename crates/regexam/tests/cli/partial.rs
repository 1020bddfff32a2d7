//! Engines that do only part of the job. The adapter dies if it is sent anything else, which would fail the run.

use crate::support::{Folder, field, has_engine, in_repository};

/// The reduced patterns of the findings that `fault` adds to an engine that does only `words`.
fn found(words: &str, fault: &str, options: &str) -> Vec<String> {
    let (folder, adapter) = (Folder::new(), in_repository("crates/regexam/tests/cli/partial.cjs"));
    let engine = |fault: &str| format!("\"stdio=node '{adapter}' '{words}' {fault}\"");
    let engines = format!("--engine {} --against {}", engine(fault), engine(""));
    folder.regexam(&format!("run {engines} {options} --seed 1 --out out")).exits(1);
    let summary = &folder.summary("out")["engines"]["stdio"];
    let count = |name: &str| summary[name].as_u64().unwrap_or(0);
    assert!(count("unsupported") * 50 < count("cases") && count("deaths") == 0, "{summary}");
    folder.findings("out").iter().map(|finding| field(&finding.fields, "pattern")).collect()
}

#[test]
fn a_parser_and_a_validator_are_examined() {
    for words in ["syntax", "test", "test utf8 flags=u"].into_iter().filter(|_| has_engine("node")) {
        let patterns = found(words, "rejects-lazy-count", "--cases 20000");
        assert!(patterns.iter().any(|pattern| pattern.len() <= 6 && pattern.ends_with("{1,}?")), "{patterns:?}");
    }
}

#[test]
fn an_engine_with_fixed_flags_gets_no_others() {
    if has_engine("node") {
        let patterns = found("flags=u", "dot-takes-cr", "--cases 20000");
        assert!(patterns.contains(&".".into()), "{patterns:?}");
    }
}

#[test]
fn positions_in_bytes_are_held_to_be_bytes() {
    if has_engine("node") {
        let patterns = found("utf8", "counts-units", "--cases 5000");
        assert!(patterns.iter().any(|pattern| pattern.chars().count() <= 1), "{patterns:?}");
    }
}

#[test]
fn an_engine_without_annex_b_must_reject_it() {
    if has_engine("node") && has_engine("regexpp") {
        let patterns = found("no-annex-b", "accepts-octal", "--profile syntax --cases 20000");
        assert!(patterns.iter().any(|pattern| pattern.starts_with(r"\\0") && pattern.len() <= 5), "{patterns:?}");
    }
}

#[test]
fn the_npm_parsers_are_examined_by_name() {
    for parser in ["acorn", "regexpp", "regjsparser"].into_iter().filter(|parser| has_engine(parser)) {
        let folder = Folder::new();
        folder.write("literals.txt", "/(?<n>a)+\\k<n>/u\n/a**/\n");
        let ran = folder.regexam(&format!("check literals.txt --engine {parser} --json")).exits(0);
        let answers = ran.column("got");
        assert_eq!([&answers[0], answers.last().unwrap()], ["valid", "SyntaxError"], "{parser}");
    }
}

#[test]
fn a_parser_is_blamed_only_for_what_its_users_can_meet() {
    let symptom = |pattern: &str, parser: &str| {
        let ran = Folder::new().regexam(&format!("exec '/{pattern}/' '' --engine {parser} --json"));
        ran.column("symptom").remove(0)
    };
    if has_engine("acorn") && has_engine("regjsparser") {
        assert_eq!([symptom("[a", "acorn"), symptom(r"[\]", "acorn"), symptom(r"[\\]", "acorn")], ["", "", ""]);
        // Its `RangeError` is for a code point, and no sign of an endless loop.
        assert_eq!(symptom(r"(?<\u{aaaaaa}>)", "regjsparser"), symptom("(?<", "regjsparser"));
    }
}

#[test]
fn regress_on_str_has_a_fault_of_its_own_which_is_exported_for_that_api() {
    let folder = Folder::new();
    folder.regexam(r"exec '/\ud83d*/' '' --engine regress").exits(0);
    folder.write("found.jsonl", folder.regexam(r"reduce '/\ud83d*/' '' --engine regress-str --json").exits(1).out);
    let test = folder.regexam("export found.jsonl --format rust").exits(0).out;
    assert!(test.contains("find_from(") && !test.contains("utf16") && !test.contains("ucs2"), "{test}");
}

#[test]
fn a_parser_does_not_show_that_a_fault_in_matching_is_fixed() {
    if has_engine("node") {
        let (folder, adapter) = (Folder::new(), in_repository("crates/regexam/tests/cli/partial.cjs"));
        let known = |id: &str, got: &str, symptom: &str| {
            format!(r#"{{"id":"{id}","pattern":"a","flags":"","input":"a","got":{got},"symptom":"{symptom}"}}"#)
        };
        let records =
            [known("matching", "null", "missed-match"), known("parsing", r#""SyntaxError""#, "rejects-valid")];
        folder.write("known.jsonl", records.join("\n"));
        folder.regexam(&format!(
            "run --engine \"stdio=node '{adapter}' syntax\" --known known.jsonl --cases 50 --seed 1 --out out"
        ));
        let summary = folder.summary("out");
        let ids = |list: &str| Vec::from_iter(summary[list].as_array().unwrap().iter().map(|it| it["id"].clone()));
        assert_eq!([ids("fixed"), ids("unchecked")], [["parsing"], ["matching"]]);
    }
}
