//! The reasons and the diagnosis that `explain` prints, and the section that an export cites.

use crate::support::{Folder, has_program, in_repository};

#[track_caller]
fn assert_says(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{parts:?} in:\n{text}");
}

#[test]
fn explain_gives_the_reason_without_an_engine() {
    let explained = |case: &str| Folder::new().regexam(&format!("explain {case}")).exits(0).out;
    assert_says(&explained("/s/i ſ"), &["`s` rejects \"ſ\" (U+017F)", "since its uppercase is ASCII"]);
    assert_says(&explained("/[b-a]/v ''"), &["SyntaxError", "An early error of ClassSetRange"]);
    assert!(!explained("/s/i ſ --format dot").contains("Canonicalize"));
}

#[test]
fn explain_says_what_an_engine_behaves_as() {
    let explained = |case: &str| Folder::new().regexam(&format!("explain {case} --engine boa")).exits(1).out;
    assert_says(&explained(r"'/[\b]/v' b"), &["Its members are U+0008.", r"`/[\b]/v` acts as `/[b]/v`."]);
    assert_says(&explained("/]/v ''"), &["SyntaxCharacter", "`/]/v` acts as `/]/`."]);
    assert_says(&explained(r"'/(a*\1)a/' a"), &["does not undo its closing", "CompileAtom"]);
    let rejected = explained("'/[<^]/v' ''");
    assert!(rejected.contains("`^` is a ClassSetCharacter") && !rejected.contains("acts as"), "{rejected}");
    assert!(!Folder::new().regexam("explain '/[a&]/v' a --engine pikevm").exits(0).out.contains("acts as"));
}

#[test]
fn the_departures_of_another_dialect_are_named() {
    if !has_program("python3", "--version") {
        return;
    }
    let engine = format!("--engine 'stdio=python3 \"{}\"'", in_repository("examples/adapter.py"));
    for (case, words) in [
        ("'/(a|(b))+/' ba", "does not reset its captures"),
        ("'/(a|)*/' a", "an empty iteration is allowed"),
        (r"'/(a)|\1/' ''", "to an unset group fails"),
        (r"'/b$/' 'b\n' --escaped", "before a final newline"),
    ] {
        assert_says(&Folder::new().regexam(&format!("explain {case} {engine}")).exits(1).out, &[words]);
    }
}

#[test]
fn an_export_cites_the_section_at_stake() {
    let folder = Folder::new();
    for (fields, anchor, words) in [
        (
            r#""pattern":"a{2,1}","flags":"","input":"""#,
            "sec-patterns-static-semantics-early-errors",
            "QuantifierPrefix",
        ),
        (r#""pattern":"[\\w]","flags":"iu","input":"ſ""#, "sec-wordcharacters", r"`[\w]` accepts"),
        (r#""pattern":"[`<]","flags":"","input":"<""#, "sec-compiletocharset", r"\`\[\`&lt;\]\` accepts"),
        (
            r#""pattern":"(a)|\\1$","flags":"","input":"","behavesAs":{"departure":"end-before-final-newline"}"#,
            "sec-compileassertion",
            "as if `$` also holds",
        ),
    ] {
        folder.write("findings.jsonl", format!(r#"{{{fields},"got":null}}"#));
        let exported = |format: &str| folder.regexam(&format!("export findings.jsonl --format {format}")).exits(0).out;
        assert_says(&exported("markdown"), &[&format!("#{anchor})"), words]);
        assert_says(&exported("test262"), &[&format!("esid: {anchor}\n")]);
    }
}
