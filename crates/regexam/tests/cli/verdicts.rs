//! What is not held against an engine in a child process. Real engines are tested where they are installed.

use crate::support::{Folder, has_engine, has_program, in_repository, unless_skipped};

/// The verdict on one case. `engine` is the option that names the engine.
fn verdict(engine: &str, pattern: &str, flags: &str, input: &str, last_index: usize) -> String {
    let folder = Folder::new();
    let case = serde_json::json!({ "pattern": pattern, "flags": flags, "input": input, "lastIndex": last_index });
    folder.write("case.jsonl", case.to_string());
    folder.regexam(&format!("check case.jsonl --json {engine}")).column("verdict").remove(0)
}

#[test]
fn javascriptcore_has_an_older_uppercase_table() {
    if has_engine("jsc") {
        assert_eq!(verdict("--engine jsc", "ꟛ", "i", "Ꟛ", 0), "skew");
    }
}

/// Adds to a property what the last version of Unicode added, and takes `\p{Nd}` for `\d`.
const REWRITER: &str = r#"
import re, sys
latest = open(sys.argv[1]).read().split("\nversion ")[-1]
added = dict(re.findall(r"^chars (\S+) (.*)", latest, re.M))
added["L"] = added["Letter"]
def expand(escape):
    ranges = re.sub(r"(\w+) ?", r"\\u{\1}", added.get(escape[1], ""))
    return r"\d" if escape[1] == "Nd" else f"[{escape[0]}{ranges}]"
print("regexam:ready 1 test", flush=True)
for line in sys.stdin:
    number, pattern, flags = line.split()
    rewritten = re.sub(r"\\p\{(\w+)\}", expand, bytes.fromhex(pattern[1:]).decode("utf-16-be"))
    print(f"regexam:{number} value=[x{rewritten.encode('utf-16-be').hex()},{flags}]", flush=True)
"#;

#[test]
fn a_rewriter_is_excused_for_its_version_of_unicode_and_no_more() {
    if has_program("python3", "--version") {
        let changes = in_repository("crates/regexam-syntax/src/unicode/changes.txt");
        let command = shlex::try_join(["python3", "-c", REWRITER, &changes]).unwrap();
        let rewriter = format!("--rewriter {}", shlex::try_quote(&format!("stdio={command}")).unwrap());
        assert_eq!(verdict(&rewriter, r"\p{L}", "u", "\u{209D}", 0), "skew");
        assert_eq!(verdict(&rewriter, r"\p{Nd}", "u", "\u{660}", 0), "wrong");
    }
}

#[test]
fn regexpu_has_a_newer_unicode() {
    let loaded = Folder::new().command("node").args(["-e", "require('regexpu-core')"]).output();
    if unless_skipped(loaded.is_ok_and(|output| output.status.success()), "regexpu-core") {
        assert_eq!(verdict("--rewriter regexpu-core", r"\p{C}", "v", "\u{209D}", 0), "skew");
    }
}

#[test]
fn stated_limits_are_unsupported() {
    let stars = "a*".repeat(10_000);
    for (engine, pattern) in
        [("js", &*stars), ("hermes", &"a*".repeat(70_000)), ("shell=duk", "(a){1001}"), ("rhino", "a{0,65535}")]
    {
        if has_engine(engine) {
            assert_eq!(verdict(&format!("--engine {engine}"), pattern, "", "a", 0), "unsupported", "{engine}");
        }
    }
}

#[test]
fn gaining_a_proposal_is_no_fault_and_no_regression() {
    if has_engine("deno") {
        let folder = Folder::new();
        let proposing = "--engine 'deno=deno --v8-flags=--js-regexp-buffer-boundaries'";
        folder.write("case.jsonl", r#"{"pattern":"\\Aa\\z","flags":"u","input":"a"}"#);
        for against in ["", "--against deno"] {
            let ran = folder.regexam(&format!("check case.jsonl --json {proposing} {against}")).exits(0);
            assert_eq!(ran.column("excuse"), ["proposal"]);
        }
    }
}

#[test]
fn endless_recursion_on_a_tiny_case_is_a_fault() {
    for engine in ["hermes", "shell=duk"].into_iter().filter(|engine| has_engine(engine)) {
        assert_eq!(verdict(&format!("--engine {engine}"), "(?:a*)*?b", "", "a", 0), "wrong", "{engine}");
    }
}

#[test]
fn a_costly_search_from_inside_a_pair_is_no_hang() {
    if has_engine("node") {
        // Node runs out of stack.
        assert_eq!(verdict("--engine node", r"\1\1{2147483647,}|(g)", "gu", "😀g", 1), "unsupported");
    }
}

#[test]
#[cfg(feature = "boa")]
fn a_crash_in_a_cheap_search_from_inside_a_pair_is_a_fault() {
    assert_eq!(verdict("--engine boa", r"\ude00*a", "vy", "😀", 1), "wrong");
}

#[test]
fn exec_says_where_the_text_of_the_standard_gives_another_answer() {
    let says_so =
        |regex| Folder::new().regexam(&format!("exec '{regex}' a --engine pikevm")).exits(0).out.contains("contested");
    assert_eq!([r"/\P{Lu}/iv", r"/\P{gc=Lu}/iv", r"/\p{Lu}/iv"].map(says_so), [true, false, false]);
}
