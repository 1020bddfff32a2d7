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
    let same = folder.regexam("equiv '/|a/' '/|b/' --observational").exits(0).out;
    assert!(same.contains("every input of up to") && !same.to_lowercase().contains("equivalent"), "{same}");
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

#[test]
fn the_npm_rewriters_are_driven_for_real() {
    let folder = Folder::new();
    let is_installed = |package: &str| {
        let found = folder
            .command("node")
            .args(["-e", &format!("require('{package}')")])
            .output()
            .is_ok_and(|output| output.status.success());
        unless_skipped(found, package)
    };
    if is_installed("regexp-tree") {
        let ran = folder.regexam("reduce '/x(?:a|ab)?(?:a|ab)/' xaba --rewriter regexp-tree --json").exits(1);
        folder.write("findings.jsonl", &ran.out);
        folder.write("repro.js", folder.regexam("export findings.jsonl --format js").exits(0).out);
        Ran::of(folder.command("node").arg("repro.js")).exits(1);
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
