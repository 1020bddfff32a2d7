//! An engine that misbehaves costs one case, and leaves no process behind.

use std::process::Stdio;
use std::time::Duration;

use crate::support::{BINARY, Folder, field};

/// The reference, until an input starts with `!` and a letter, which it then acts out.
const MOCK: &str = r#"
echo "Mock 1.0, ready when you are"; echo "regexam:ready 1 mock"
while read -r line; do
  case "$line" in
    *,x00210068*) sleep 600 & echo $! >> sleepers; wait ;;
    *,x00210064*) echo "giving up" >&2; exit 3 ;;
    *,x00210066*) yes flood ;;
    *,x0021006c*) tr -d '\n' < /dev/zero ;;
    *,x00210067*) echo "regexam:${line%% *} spans=oops" ;;
    *,x00210073*) echo "regexam:${line%% *}" ;;
    *,x00210071*) ;;
    *,x0021006d*) tail /dev/zero ;;
    *) printf 'chatter\nno newline'; echo "$line" | "$1" __worker reference 1000000000 | tail -n 1 ;;
  esac
done"#;

fn mock(inputs: &[&str]) -> (Folder, String) {
    let folder = Folder::new();
    folder.write("mock.sh", MOCK);
    folder.write(
        "cases.jsonl",
        inputs
            .iter()
            .map(|input| format!("{{\"pattern\":\"a\",\"flags\":\"\",\"input\":\"{input}\"}}\n"))
            .collect::<String>(),
    );
    (folder, format!("check cases.jsonl --json --engine \"stdio=sh mock.sh '{BINARY}'\""))
}

fn sleepers_are_gone(folder: &Folder) -> bool {
    // A killed process that nobody has waited for yet is a zombie, and as good as gone.
    let is_alive = |pid: &str| {
        folder
            .command("ps")
            .args(["-o", "stat=", "-p", pid])
            .output()
            .unwrap()
            .stdout
            .trim_ascii()
            .first()
            .is_some_and(|&state| state != b'Z')
    };
    (0..200).any(|_| {
        std::thread::sleep(Duration::from_millis(25));
        !folder.read("sleepers").lines().any(is_alive)
    })
}

#[test]
fn an_engine_that_hangs_on_every_property_is_not_asked_about_each_version_of_unicode() {
    let (folder, check) = mock(&["a"]);
    folder.write("mock.sh", MOCK.replace("*,x00210068*", "*x005e005c0070*"));
    folder.regexam(&format!("{check} --timeout 1s")).exits(0);
    // Once for the properties, and once for those of strings.
    assert_eq!(folder.read("sleepers").lines().count(), 2);
}

#[test]
fn each_misdeed_is_pinned_on_its_own_case() {
    let (folder, check) = mock(&["a", "!h", "a", "!d", "!f", "a", "!l", "!g", "!s", "!q", "ba"]);
    let ran = folder.regexam(&format!("{check} --timeout 1s")).exits(1);
    let expected = [
        "[[0,1]]", "Timeout", "[[0,1]]", "Crash", "Timeout", "[[0,1]]", "Timeout", "Crash", "Crash", "Timeout",
        "[[1,2]]",
    ];
    assert_eq!(ran.column("got"), expected);
    assert!(ran.column("detail")[3].ends_with("giving up"), "{}", ran.out);
    assert!(sleepers_are_gone(&folder));
}

#[cfg(target_os = "linux")]
#[test]
fn the_memory_limit_holds_for_what_the_engine_starts() {
    let (folder, check) = mock(&["!m", "a"]);
    let ran = folder.regexam(&format!("{check} --memory 64 --timeout 20s")).exits(1);
    assert_eq!(ran.column("got"), ["Crash", "[[0,1]]"]);
    assert_eq!(ran.column("detail")[0], "it passed the memory limit");
}

#[test]
fn killing_regexam_kills_what_its_engine_started() {
    let (folder, check) = mock(&["!h"]);
    let arguments = shlex::split(&format!("{check} --timeout 10m")).unwrap();
    let mut child = folder.command(BINARY).args(arguments).stdout(Stdio::null()).spawn().unwrap();
    while !folder.path("sleepers").exists() || folder.read("sleepers").is_empty() {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(Duration::from_millis(20));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(sleepers_are_gone(&folder));
}

#[test]
fn an_engine_that_cannot_start_is_exit_2_with_its_last_words() {
    let (folder, _) = mock(&["a"]);
    for (script, said) in [
        ("echo no licence >&2; exit 1", "| no licence"),
        ("echo regexam:ready 2; cat", "speaks protocol 2"),
        ("echo regexam:ready 1; cat >/dev/null", "no answer even for /a/"),
    ] {
        folder.write("broken.sh", script);
        let ran = folder.regexam("check cases.jsonl --engine 'stdio=sh broken.sh' --timeout 100ms").exits(2);
        assert!(ran.err.contains(said) && ran.err.contains("docs/protocol.md"), "{}", ran.err);
    }
}

#[test]
fn boa_survives_its_endless_loop() {
    let folder = Folder::new();
    let good = r#"{"pattern":"a","flags":"","input":"a"}"#;
    folder.write("cases.jsonl", [good, r#"{"pattern":"(?:(?:.?){2}|a)*?c|","flags":"","input":"b"}"#, good].join("\n"));
    let records = folder.regexam("check cases.jsonl --engine boa --memory 200 --json").exits(1).records();
    assert_eq!(records.iter().map(|record| field(&record.fields, "symptom")).collect::<Vec<_>>(), ["", "runaway", ""]);
}
