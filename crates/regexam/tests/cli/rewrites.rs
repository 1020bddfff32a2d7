//! `equiv`, `laws` and `audit`.

use regexam_record::{Fields, Record};

use crate::support::{Folder, Ran, field, has_engine, has_program, unless_skipped};

fn witness(line: &str) -> Option<Vec<Record>> {
    let pair: Option<Vec<Fields>> = serde_json::from_str::<Fields>(line).unwrap().require("witness").unwrap();
    pair.map(|pair| pair.into_iter().map(|fields| Record::from_fields(fields).unwrap()).collect())
}

#[test]
fn equiv_prints_a_witness_or_its_bound() {
    let folder = Folder::new();
    let pair = witness(&folder.regexam("equiv '/(?:a|ab)?(?:a|ab)/' '/(?:a|ab){1,2}/' --json").exits(1).out).unwrap();
    assert!(pair[0].case.call == pair[1].case.call && pair[0].expect != pair[1].expect);
    let open = folder.regexam(r"equiv '/(a)\1/' '/(a)\1{1}/'").exits(0).out;
    assert!(open.contains("every input of up to") && open.contains("backreference"), "{open}");
    assert!(!open.to_lowercase().contains("equivalent"), "{open}");
}

#[test]
fn equiv_has_three_verdicts_and_only_prove_fails_on_the_third() {
    let folder = Folder::new();
    for (pair, verdict, detail, codes) in [
        (r"'/\d+/' '/[0-9]+/'", "equivalent", ("covers", "contexts"), [0, 0]),
        ("'/|a/' '/|b/' --observational", "equivalent", ("covers", "methods"), [0, 0]),
        ("'/a{0,900}/' '/a*/'", "different", ("direction", "forward"), [1, 1]),
        (r"'/(a)\1/' '/(a)\1{1}/'", "unknown", ("reason", "backreference"), [0, 2]),
    ] {
        for (option, code) in ["", "--prove"].into_iter().zip(codes) {
            let object = folder.regexam(&format!("equiv {pair} --json {option}")).exits(code).out;
            let object: Fields = serde_json::from_str(&object).unwrap();
            assert_eq!([field(&object, "verdict"), field(&object, detail.0)], [verdict, detail.1], "{pair}");
            assert!(object.has("witness") && object.has("bound"));
        }
    }
}

#[test]
fn node_confirms_the_witnesses_that_no_search_reaches() {
    let (folder, host) = (Folder::new(), r"^[a-z]{1,63}(?:\.[a-z]{1,63})");
    let text = r#"^(?:[^"\\]|\\.)"#;
    folder.write("pairs.txt", format!("/{host}{{0,126}}$/ /{host}{{0,125}}$/\n/{text}{{0,4096}}$/\t/{text}*$/\n"));
    let words = folder.regexam("equiv --pairs pairs.txt").exits(1).out;
    let code: Vec<&str> =
        words.lines().filter_map(|line| Some(line.strip_prefix("    ")?.rsplit_once(';')?.0)).collect();
    assert!(code.len() == 4 && words.contains(".repeat(4097)"), "{words}");
    if has_engine("node") {
        let script = format!("console.log([{}].map(Boolean).join())", code.join(", "));
        assert_eq!(Ran::of(folder.command("node").args(["-e", &script])).exits(0).out, "true,false,false,true\n");
    }
}

#[test]
fn a_file_of_pairs_keeps_its_own_fields_and_names_a_bad_line() {
    let folder = Folder::new();
    folder.write("pairs.txt", "# spaces\n/a b/ /a[ ]b/\n\n{\"id\":7,\"a\":\"/[/] /\",\"b\":\"/\\\\/ +/\"}\n");
    let objects = folder.regexam("equiv --pairs pairs.txt --json").exits(1).out;
    let objects: Vec<Fields> = objects.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(objects.iter().map(|it| field(it, "verdict")).collect::<Vec<_>>(), ["equivalent", "different"]);
    assert_eq!([field(&objects[1], "id"), field(&objects[1], "place")], ["7", "pairs.txt:4"]);
    for (text, words) in [
        ("/a/ /b/\n/a/\n", "bad.txt:2: not two regex literals"),
        ("/a/ /b/ /c/\n", "bad.txt:1: `/b/ /c/` is not one"),
        ("/a/ /(/\n", "bad.txt:1: /(/ cannot be compared"),
        ("{\"a\":\"/a/\"}\n", "bad.txt:1: field `b`"),
        ("# none\n", "has no pair"),
    ] {
        folder.write("bad.txt", text);
        let said = folder.regexam("equiv --pairs bad.txt").exits(2).err;
        assert!(said.contains(words), "{text}: {said}");
    }
}

/// It drops each upper bound of 900 and spells `\d` out, in two steps.
const IN_STEPS: &str = r#"
import sys
print("regexam:ready 1 test", flush=True)
code = lambda text: "x" + text.encode("utf-16-be").hex()
for line in sys.stdin:
    number, pattern, flags = line.split()
    first = pattern.replace(code(",900}")[1:], code(",}")[1:])
    second = first.replace(code("\\d")[1:], code("[0-9]")[1:])
    steps = f"[{code('unbound')},{first},{flags}],[{code('spell')},{second},{flags}]"
    print(f"regexam:{number} value=[{second},{flags},{steps}]", flush=True)
"#;

#[test]
fn an_audit_decides_each_rewrite_and_names_the_rule_to_blame() {
    if !has_program("python3", "--version") {
        return;
    }
    let (folder, audit) = (Folder::new(), "audit --rewriter 'stdio=python3 rewriter.py'");
    folder.write("rewriter.py", IN_STEPS);
    folder.write("mine.txt", "/a/\n/\\d+/g\n/^\\d{1,900}$/\n/(\\d)\\1(?=b{1,900})/\n");
    let words = folder.regexam(&format!("{audit} --regexes mine.txt")).exits(1).out;
    for part in ["mine.txt:3", "by rule unbound", ".repeat(901)", "1 proved, 1 refuted, 1 unknown; 1 left unchanged"] {
        assert!(words.contains(part), "{part}: {words}");
    }
    folder.write("open.txt", "/(\\d)\\1(?=b{1,900})/\n");
    folder.regexam(&format!("{audit} --regexes open.txt")).exits(0);
    folder.regexam(&format!("{audit} --regexes open.txt --prove")).exits(2);
    folder.regexam(&format!("{audit} --regexes open.txt --time 1s")).exits(2);

    folder.write("seeds.txt", "/^a{1,900}$/\n");
    let without = "--without escape,class-escape --profile backtracking";
    folder.regexam(&format!("{audit} --seeds seeds.txt {without} --cases 4000 --seed 1 --out out")).exits(1);
    assert!(folder.findings("out").iter().all(|it| field(&it.fields, "detail").starts_with("rule unbound")));
    assert!(folder.summary("out")["engines"]["stdio"]["rewrites"]["refuted"].as_u64().unwrap() > 0);
}

#[test]
fn node_confirms_every_refutation_of_a_law() {
    if has_engine("node") {
        let folder = Folder::new();
        let laws = folder.regexam("laws --json --instances 400").exits(0).out;
        let records: Vec<Record> = laws.lines().filter_map(witness).flatten().collect();
        assert_eq!(records.len(), 2 * 11);
        assert!(records.chunks(2).all(|pair| pair[0].expect != pair[1].expect));
        folder
            .write("witnesses.jsonl", records.iter().map(|record| format!("{}\n", record.fields)).collect::<String>());
        assert!(
            folder
                .regexam("check witnesses.jsonl --engine node --json")
                .exits(0)
                .column("verdict")
                .iter()
                .all(|verdict| verdict == "pass")
        );
    }
}

/// Makes lazy stars greedy, breaks `{0}`, and declines whatever has a class.
const REWRITER: &str = r#"
import sys
print("regexam:ready 1 test", flush=True)
for line in sys.stdin:
    number, pattern, flags = line.split()
    units = " ".join(pattern[at:at + 4] for at in range(1, len(pattern), 4))
    rewritten = units.replace("002a 003f", "002a").replace("007b 0030 007d", "0028").replace(" ", "")
    print(f"regexam:{number}", "Unsupported" if "005b" in units else f"value=[x{rewritten},{flags}]", flush=True)
"#;

#[test]
fn an_audit_finds_wrong_and_invalid_rewrites_and_they_replay() {
    if has_program("python3", "--version") {
        let (folder, rewriter) = (Folder::new(), "--rewriter 'stdio=python3 rewriter.py'");
        folder.write("rewriter.py", REWRITER);
        folder
            .regexam(&format!(
                "audit {rewriter} --profile backtracking --without escape --cases 6000 --seed 1 --out out"
            ))
            .exits(1);
        let findings = folder.findings("out");
        assert!(
            findings.iter().any(|finding| finding.case.pattern == "a*?".into()
                && field(&finding.fields, "rewritten").contains(r#""a*""#))
        );
        assert!(findings.iter().any(|finding| field(&finding.fields, "got") == "SyntaxError"));
        assert!(folder.summary("out")["engines"]["stdio"]["unsupported"].as_u64().unwrap() > 0);
        folder.regexam(&format!("check out {rewriter}")).exits(1);
        folder
            .regexam(&format!(
                "audit {rewriter} --profile backtracking --without escape --cases 6000 --seed 1 --known out"
            ))
            .exits(0);
    }
}

fn is_installed(package: &str) -> bool {
    let loaded = Folder::new().command("node").args(["-e", &format!("require('{package}')")]).output();
    unless_skipped(loaded.is_ok_and(|output| output.status.success()), package)
}

#[test]
fn the_npm_rewriters_are_driven_for_real() {
    let folder = Folder::new();
    if is_installed("regexp-tree") {
        let ran = folder.regexam("reduce '/x(?:a|ab)?(?:a|ab)/' xaba --rewriter regexp-tree --json").exits(1);
        folder.write("findings.jsonl", &ran.out);
        folder.write("repro.js", folder.regexam("export findings.jsonl --format js").exits(0).out);
        Ran::of(folder.command("node").arg("repro.js")).exits(1);
    }
    if is_installed("eslint-plugin-regexp") {
        folder.write("mine.txt", "/[0-9]{1,}/\n");
        let object = folder.regexam("audit --rewriter eslint-plugin-regexp --regexes mine.txt --json").exits(0).out;
        let object: Fields = serde_json::from_str(&object).unwrap();
        assert_eq!([field(&object, "b"), field(&object, "verdict")], [r"/\\d+/", "equivalent"]);
    }
    if is_installed("regexpu-core") {
        let ran = folder.regexam(r"exec '/[\p{Lu}--A]/v' AB --rewriter regexpu-core --json").exits(0);
        assert!(
            ran.column("verdict") == ["pass"] && ran.column("detail")[0].starts_with("rewritten to /(?:["),
            "{}",
            ran.out
        );
    }
}

#[test]
fn a_rewrite_that_changes_groups_is_compared_under_a_map() {
    let folder = Folder::new();
    for (arguments, code) in [
        (r"'/(?<n>p)\k<n>0/' '/(p)\10/' --groups n=1", 1),
        (r"'/(?<n>p)\k<n>0/' '/(p)\10/' --groups none", 1),
        (r"'/(?<n>p)\k<n>0/' '/(p)\1(?:0)/' --groups n=1", 0),
        ("'/(a)(b*)/' '/a(b*)/' --groups 2=1 --prove", 0),
        ("'/(a)(b*)/' '/a(b*)/' --groups 1=1", 1),
        ("'/(a)(b*)/' '/ab*/' --groups none --prove", 0),
        ("'/(a)/' '/(a)/' --groups 1=2", 2),
    ] {
        folder.regexam(&format!("equiv {arguments}")).exits(code);
    }
    for pair in ["'/(a)b/' '/a(b)/' --groups none", r"'/(?<n>a)\1/' '/(a)\1/' --groups numbers"] {
        assert!(
            folder.regexam(&format!("equiv {pair} --json")).exits(0).out.contains("contexts-without-backreferences")
        );
    }
    folder.write("pairs.json", r#"[{"a": "/aa*/", "b": "/a+/"}, ["/a|ab/", "/ab|a/"]]"#);
    let said = folder.regexam("equiv --pairs pairs.json --json").exits(1).out;
    let verdicts: Vec<_> = said.lines().map(|line| field(&serde_json::from_str(line).unwrap(), "verdict")).collect();
    assert_eq!(verdicts, ["equivalent", "different"]);
}

/// Lowers the name `n` to a number, and overlooks a digit that follows.
const UNNAMER: &str = r#"
import sys
code = lambda text: text.encode("utf-16-be").hex()
print("regexam:ready 1 test", flush=True)
for line in sys.stdin:
    number, pattern, flags = line.split()
    lowered = pattern.replace(code("(?<n>"), code("(")).replace(code("\\k<n>"), code("\\1"))
    print(f"regexam:{number} value=[{lowered},{flags}]", flush=True)
"#;

#[test]
fn an_audit_follows_names_that_become_numbers() {
    if has_program("python3", "--version") {
        let (folder, audit) = (Folder::new(), "audit --rewriter 'stdio=python3 rewriter.py' --regexes");
        folder.write("rewriter.py", UNNAMER);
        folder.write("right.txt", r"/(?<n>p)+\k<n>/");
        folder.write("wrong.txt", r"/(?<n>p)\k<n>0/");
        folder.regexam(&format!("{audit} right.txt")).exits(1);
        folder.regexam(&format!("{audit} right.txt --groups numbers")).exits(0);
        folder.regexam(&format!("{audit} wrong.txt --groups numbers")).exits(1);
        assert!(folder.regexam(&format!("{audit} right.txt --groups m=1")).exits(2).err.contains("`m`"));
        let campaign = "audit --rewriter 'stdio=python3 rewriter.py' --cases 10 --groups n=1";
        assert!(folder.regexam(campaign).exits(2).err.contains("give --regexes"));
        if has_engine("regjsparser") {
            let audit = "audit --rewriter regexpu-core --regexes right.txt";
            folder.regexam(audit).exits(0);
            folder.regexam(&format!("{audit} --groups all")).exits(1);
        }
    }
}
