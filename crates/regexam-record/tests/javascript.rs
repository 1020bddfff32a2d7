//! Cases as JavaScript. The command line's tests run such programs in real shells.

use regexam_record::{Case, Outcome, Reader, Record, javascript};

fn record(fields: &str) -> Record {
    let json = format!(r#"{{"pattern":"a","flags":"g","input":"ba",{fields}}}"#);
    Reader::new("f", json.as_bytes()).unwrap().next().unwrap().unwrap().record
}

fn case(fields: &str) -> Case {
    record(fields).case
}

#[test]
fn a_line_says_in_a_comment_what_it_cannot_do() {
    let case = case(r#""lastIndex":1,"warmup":[{}],"regexFrom":"literal","hotRuns":9"#);
    let remarks = "lastIndex = 1, as call 2 on the same object, as a literal, in a function that runs 9 times";
    assert_eq!(case.to_string(), format!(r#"/a/g.exec("ba")  // {remarks}"#));
    assert_eq!(javascript::one_expression(&case), r#"Object.assign(/a/g, { lastIndex: 1 }).exec("ba")"#);
}

#[test]
fn a_program_runs_the_history_then_the_warm_up_then_the_call() {
    let case = case(
        r#""op":"matchAll","warmup":[{"input":"a"},{"op":"matchAll"}],"history":[{"pattern":"c","flags":"","input":""}]"#,
    );
    let history = r#"try { var regex = new RegExp("c", ""); regex.exec(""); } catch (ignored) {}"#;
    let expected = [
        history,
        r#"var regex = new RegExp("a", "g");"#,
        r#"regex.exec("a");"#,
        "regex.lastIndex = 0;",
        r#"try { Array.from("".matchAll(regex)); } catch (ignored) {}"#,
        "regex.lastIndex = 0;",
        r#"Array.from("ba".matchAll(regex));"#,
    ];
    assert_eq!(javascript::program(&case, false), expected);
    assert_eq!(javascript::program(&case, true), [history, r#"new RegExp("a", "g");"#]);
}

#[test]
fn a_hot_test_asserts_on_every_run() {
    let record = record(r#""op":"test","hotRuns":100,"expect":{"value":true}"#);
    let lines = javascript::test(&record.case, &record.expect.unwrap().into(), &Outcome::Throw.into());
    let in_loop = [
        "for (var runs = 0; runs < 400; runs++) {",
        "  var result = run(after);",
        r#"  assert.sameValue(result, true, "result");"#,
        "}",
    ];
    assert_eq!(lines[2..], in_loop);
}

#[test]
fn text_that_is_more_than_a_literal_is_never_run_as_code() {
    for fields in [r#""regexFrom":"literal""#, r#""regexFrom":"literal","hotRuns":2"#] {
        let mut case = case(fields);
        case.pattern = "a/, f(), /b".into();
        case.history.push(case.clone());
        let program = [false, true].map(|is_invalid| javascript::program(&case, is_invalid)).concat().join("\n");
        for code in [program, case.to_string(), javascript::one_expression(&case)] {
            assert!(code.contains("new RegExp(") && !code.contains("/a/"), "{code}");
        }
    }
}
