//! The manual does what it says.

use std::path::{Path, PathBuf};

use crate::support::{BINARY, Folder, Ran, has_engine, in_repository};

fn read(path: &str) -> String {
    std::fs::read_to_string(in_repository(path)).unwrap()
}

/// The language and the text of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// Runs each `sh` block, finds each `text` block in the last output, and applies each `diff` to the engine.
#[test]
fn the_lesson_goes_as_it_is_written() {
    if !has_engine("node") {
        return;
    }
    let folder = Folder::new();
    for file in ["adapter.mjs", "engine.mjs"] {
        folder.write(file, read(&format!("examples/lesson/{file}")));
    }
    let mut preamble = format!("regexam() {{ '{BINARY}' \"$@\"; }}\n");
    let (mut said, mut codes) = (String::new(), Vec::new());
    for (language, block) in blocks(&read("docs/lesson.md")) {
        match language {
            "sh" => {
                for line in block.lines() {
                    let code = line.split_once("# exits with ").map(|(_, code)| code.parse().unwrap());
                    let script = format!("{preamble}{line}\n");
                    said = Ran::of(folder.command("sh").args(["-c", &script])).exits(code.unwrap_or(0)).out;
                    codes.extend(code);
                    if line.starts_with("engine=") {
                        preamble = script;
                    }
                }
            }
            "text" => block.lines().for_each(|line| assert!(said.contains(line), "{line}\nis not in\n{said}")),
            "diff" => {
                let (old, new) = block.trim_end().strip_prefix('-').unwrap().split_once("\n+").unwrap();
                assert!(folder.read("engine.mjs").contains(old), "{old}");
                folder.write("engine.mjs", folder.read("engine.mjs").replace(old, new));
            }
            other => panic!("a block of {other} is not checked"),
        }
    }
    assert_eq!(codes, [1, 1, 0, 1, 0, 0, 1]);
    assert_eq!([folder.findings("first").len(), folder.findings("second").len()], [2, 1]);
}

#[test]
fn the_adapter_in_the_readme_is_the_lessons() {
    let adapter = read("examples/lesson/adapter.mjs");
    assert!(blocks(&read("README.md")).any(|block| block == ("js", &adapter)));
}

/// Whether the page has a heading to which GitHub gives this anchor.
fn has_anchor(page: &Path, anchor: &str) -> bool {
    let as_anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|letter: char| !letter.is_alphanumeric() && letter != '-', "")
    };
    std::fs::read_to_string(page).unwrap().lines().any(|line| line.starts_with('#') && as_anchor(line) == anchor)
}

#[test]
fn every_link_leads_somewhere() {
    let others = ["README.md", "CONTRIBUTING.md", "corpus/suite/README.md", "reports/conformance/method.md"];
    let docs = std::fs::read_dir(in_repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.chain(others.map(|page| PathBuf::from(in_repository(page))));
    for page in pages.filter(|path| path.extension().is_some_and(|it| it == "md")) {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let is_there = || target.exists() && (anchor.is_empty() || has_anchor(&target, anchor));
            assert!(link.starts_with("https:") || is_there(), "{}: {link}", page.display());
        }
    }
}

/// The checkout here is model-written, in the form of test262.
#[test]
fn vectors_are_made_from_a_checkout_of_test262() {
    if !has_engine("node") {
        return;
    }
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path("test/RegExp")).unwrap();
    std::fs::create_dir(folder.path("harness")).unwrap();
    folder.write("harness/assert.js", "function assert(holds) { if (!holds) throw new Error(); }");
    folder.write("harness/sta.js", "");
    folder.write("test/RegExp/a.js", "assert(/(a)|b/i.test('xB'));");
    folder.write("test/RegExp/b.js", "/*---\nnegative:\n  phase: parse\n---*/\n$DONOTEVALUATE();\n\n/a**/;\n");
    folder.write("test/RegExp/fails.js", "assert(/c/.test('d'));");
    Ran::of(folder.command("node").args([&in_repository("tools/test262-vectors.mjs"), ".", "out"])).exits(0);
    let checked = folder.regexam("check out/test262.jsonl --engine reference --json").exits(0);
    assert_eq!(checked.column("expect"), ["[[1,2],null]", "SyntaxError"]);
}
