//! Patterns and inputs stay text in every format, and the page works in a browser.

use crate::support::{Folder, Ran, has_program};

/// A run whose text means something to every format.
fn hostile_run() -> Folder {
    let folder = Folder::new();
    folder.regexam("run --engine pikevm --cases 100 --out out").exits(0);
    let text = r#"</script><img src=x onerror=document.title='hacked'>]]>&amp;```'$(touch hacked)\"\u001b\u202e\u0000\ud83d\uffff"#;
    let pattern = r#"(<b>|[\"'`&\u001b\udc00])?"#;
    folder.write(
        "out/findings.jsonl",
        format!(
            r#"{{"id":"one","title":"{text}","notes":"{text}","link":"javascript:alert(1)","engine":"pikevm","pattern":"{pattern}","flags":"","input":"{text}","got":null}}
{{"id":"two","status":"known","features":["last-index"],"engine":"pikevm","pattern":"(needle)'","flags":"g","input":"needle'\n$x","got":[[0,7],[1,2]]}}"#
        ),
    );
    folder
}

#[test]
fn no_format_lets_a_raw_control_character_or_tag_through() {
    let folder = hostile_run();
    let reports = ["text", "html", "markdown", "junit"].map(|format| format!("report out --format {format}"));
    let drawings = ["text", "svg", "dot"].map(|format| format!("explain out --id one --format {format}"));
    let exports =
        ["js", "test262", "rust --for regress", "markdown"].map(|format| format!("export out --format {format}"));
    for line in reports.iter().chain(&drawings).chain(&exports) {
        let ran = folder.regexam(line).exits(line.starts_with("report").into());
        assert!(ran.out.contains("ud83d"), "{line}: {}{}", ran.out, ran.err);
        assert!(!ran.out.contains(['\u{1b}', '\u{202e}', '\0', '\u{ffff}', '\u{fffd}']), "{line}");
        if ["html", "junit", "svg"].iter().any(|markup| line.ends_with(markup)) {
            assert!(
                !ran.out.contains("<img") && !ran.out.contains("<b>") && !ran.out.contains("href=\"javascript"),
                "{line}"
            );
        }
    }
    assert!(folder.regexam(&reports[2]).out.contains("````js"), "a fence must be longer than any in the text");
}

#[test]
fn no_format_lets_a_control_character_through_from_the_summary() {
    let folder = hostile_run();
    let fixed = r#""fixed": [{"engine": "pikevm", "id": "i\u001b", "title": "`t\u001b`", "case": "c\u001b"}]"#;
    folder.write("out/summary.json", folder.read("out/summary.json").replace(r#""fixed": []"#, fixed));
    for format in ["text", "html", "markdown"] {
        let report = folder.regexam(&format!("report out --format {format}")).exits(1).out;
        assert!(report.contains(r"t\u001b") && !report.contains('\u{1b}'), "{report}");
    }
}

#[test]
fn xml_and_dot_parse() {
    let folder = hostile_run();
    for (line, program, arguments) in [
        ("report out --format junit", "xmllint", ["--noout", "file"]),
        ("explain out --id one --format svg", "xmllint", ["--noout", "file"]),
        ("explain out --id one --format dot", "dot", ["-Tplain", "file"]),
    ] {
        if has_program(program, if program == "dot" { "-V" } else { "--version" }) {
            folder.write("file", folder.regexam(line).out);
            assert_eq!(Ran::of(folder.command(program).args(arguments)).exits(0).err, "");
        }
    }
}

/// The attributes that Jenkins's `junit-10.xsd` allows, of those that JUnit writers use.
const XUNIT_ATTRIBUTES: [(&str, &str); 7] = [
    ("testsuites", "name time tests failures errors"),
    ("testsuite", "name time tests failures errors skipped timestamp"),
    ("testcase", "name time classname"),
    ("failure", "type message"),
    ("error", "type message"),
    ("skipped", "type message"),
    ("system-out", ""),
];

#[test]
fn junit_has_only_what_jenkins_allows_and_its_counts_are_right() {
    if !has_program("xmllint", "--version") {
        return;
    }
    let folder = hostile_run();
    folder.write("junit.xml", folder.regexam("report out --format junit").exits(1).out);
    let query = |path: &str| Ran::of(folder.command("xmllint").args(["--xpath", path, "junit.xml"])).exits(0).out;
    let allowed = XUNIT_ATTRIBUTES.map(|(element, names)| {
        format!("self::{element}[not(@*[not(contains(' {names} ', concat(' ', name(), ' ')))])]")
    });
    assert_eq!(query(&format!("count(//*[not({})])", allowed.join(" or "))).trim(), "0");
    let counts = "concat(/*/@tests, /*/@failures, /*/@errors, ' ', /*/*/@tests, /*/*/@failures, /*/*/@errors, \
                  /*/*/@skipped, ' ', count(//testcase), count(//failure), count(//error), count(//skipped))";
    assert_eq!(query(counts).trim(), "310 3101 3101");
}

#[test]
fn a_tick_means_that_no_finding_involves_the_area() {
    let folder = Folder::new();
    folder.regexam("run --engine pikevm --engine reference --seed 1 --cases 2000 --out out").exits(0);
    folder.write(
        "out/findings.jsonl",
        r#"{"engine":"pikevm","pattern":"(?<=(?<a>a))","flags":"","input":"a","features":["named-group","lookbehind"],"got":null}
{"engine":"pikevm","status":"known","pattern":"(?<=a)*","flags":"","input":"","features":["invalid"],"got":null,"alsoWrong":["reference"]}"#,
    );
    let markdown = folder.regexam("report out --format markdown").exits(1).out;
    let table = markdown.split_once("## Faults by area\n\n").unwrap().1;
    let rows: Vec<Vec<&str>> = table.lines().take(4).map(|row| row.split('|').map(str::trim).collect()).collect();
    for (area, cells) in [
        ("groups", ["1 new", "✓"]),
        ("lookarounds", ["1 new + 1", "!"]),
        ("quantifiers", ["1", "!"]),
        ("anchors", ["✓", "✓"]),
        ("flags", ["✓", "✓"]),
    ] {
        let column = rows[0].iter().position(|heading| *heading == area).unwrap();
        assert_eq!([rows[2][column], rows[3][column]], cells, "{area}");
    }
    let page = folder.regexam("report out --format html").exits(1).out;
    assert!(page.contains(r#"data-engine="pikevm" data-area="lookarounds">1 new + 1<"#));
    assert_eq!(page.matches(">✓<").count(), rows.concat().iter().filter(|cell| **cell == "✓").count());
}

#[test]
fn an_expected_throw_is_called_a_type_error() {
    let folder = Folder::new();
    folder.regexam("run --engine pikevm --cases 100 --out out").exits(0);
    let case = r#""pattern":"a","flags":"","input":"a","op":"replaceAll","replacement":"b""#;
    folder.write("out/findings.jsonl", format!(r#"{{"engine":"pikevm",{case},"got":{{"value":"b"}}}}"#));
    let reports = ["text", "html", "markdown", "junit"].map(|format| format!("report out --format {format}"));
    let others = ["export out --format markdown", "explain out", "exec out --engine reference"];
    for line in reports.iter().map(String::as_str).chain(others) {
        assert!(folder.regexam(line).out.contains("Throw (TypeError)"), "{line}");
    }
    // What an engine throws may be anything.
    folder.write("out/findings.jsonl", r#"{"engine":"pikevm","pattern":"a","flags":"","input":"a","got":"Throw"}"#);
    assert!(!folder.regexam("report out").exits(1).out.contains("TypeError"));
}

#[test]
fn a_summary_may_have_whole_numbers_with_a_point() {
    let folder = Folder::new();
    folder.regexam("run --engine pikevm --cases 100 --out out").exits(0);
    let before = folder.regexam("report out").exits(0).out;
    let with_point = |line: &str| match line.trim_end_matches(',') {
        number if number.rsplit(' ').next().unwrap().parse::<u64>().is_ok() => {
            format!("{number}.0{}", &line[number.len()..])
        }
        _ => line.into(),
    };
    folder.write("out/summary.json", folder.read("out/summary.json").lines().map(with_point).collect::<String>());
    assert!(folder.read("out/summary.json").contains(r#""cases": 100.0"#));
    assert_eq!(folder.regexam("report out").exits(0).out, before);
}

#[cfg(unix)]
#[test]
fn a_replay_command_gives_the_shell_the_very_case() {
    let folder = hostile_run();
    let report = folder.regexam("report out --format markdown").out;
    let commands: Vec<&str> = report.lines().filter_map(|line| line.strip_prefix("regexam ")).collect();
    assert_eq!(commands.len(), 2);
    for (command, finding) in commands.iter().zip(folder.findings("out")) {
        let replayed =
            Ran::of(folder.command("sh").args(["-c", &format!("'{}' {command} --json", crate::support::BINARY)]))
                .exits(0);
        assert_eq!(replayed.records()[0].case, finding.case);
    }
    assert!(!folder.path("hacked").exists());
}

/// Uses the page, and leaves what it saw in the title.
const VISITOR: &str = r#"<script>
const shown = () => [...document.querySelectorAll("article")].filter((card) => card.offsetHeight).map((card) => card.id).join("+");
const form = document.querySelector("form");
const set = (name, value) => { form.reset(); form.elements[name].value = value; form.dispatchEvent(new Event("input")); return shown(); };
const seen = [shown(), set("status", "known"), set("text", "NEEDLE"), set("text", "absent"), set("area", "groups"), set("area", "methods")];
document.querySelector("button.new").click();
seen.push(shown(), document.querySelectorAll("img").length, document.querySelectorAll("article svg").length, document.querySelector(".differs mark") !== null);
document.title = "saw " + seen.join() + "," + performance.getEntriesByType("resource").length;
</script>"#;

#[test]
fn the_page_filters_in_chromium_and_loads_nothing_else() {
    if has_program("chromium", "--version") {
        let folder = hostile_run();
        folder.write(
            "page.html",
            folder.regexam("report out --format html").out.replace("</body>", &format!("{VISITOR}</body>")),
        );
        let mut chromium = folder.command("chromium");
        chromium.args([
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
        ]);
        // Chromium refuses to start as root with its sandbox on.
        chromium.args((Ran::of(folder.command("id").arg("-u")).out.trim() == "0").then_some("--no-sandbox"));
        let page = Ran::of(
            chromium
                .arg(format!("--user-data-dir={}", folder.path("profile").display()))
                .arg("--dump-dom")
                .arg(folder.path("page.html")),
        )
        .exits(0)
        .out;
        assert!(
            page.contains("<title>saw one+two,two,two,,one+two,two,one+two,0,2,true,0</title>"),
            "{:?}",
            page.lines().find(|line| line.contains("<title>"))
        );
    }
}
