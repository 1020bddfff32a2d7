//! An engine that misbehaves costs one case, and leaves no process behind.
//!
//! These tests cover real processes. The policy has its own in `regexam-engines`, on a fake clock. So that load cannot
//! fail them, they have a time limit that is never reached, unless a hang is what they test.

use std::process::Stdio;
use std::time::Duration;

use crate::support::{BINARY, Folder, field};

/// Finds `a` at the end of the inputs `a` and `ba`, and else no match. If an input starts with `!` and a letter, it
/// acts that out. An answer starts no process, so any wait for a core is the shell's own, which regexam discounts.
const MOCK: &str = r#"
echo "Mock 1.0, ready when you are"; echo "regexam:ready 1 mock"
while read -r id pattern flags calls; do
  case "$calls" in
    *,x00210068*) sleep 600 & echo $! >> sleepers; wait ;;
    *,x00210064*) echo "giving up" >&2; exit 3 ;;
    *,x00210066*) yes flood ;;
    *,x0021006c*) tr -d '\n' < /dev/zero ;;
    *,x00210067*) echo "regexam:$id spans=oops"; continue ;;
    *,x00210073*) echo "regexam:$id"; continue ;;
    *,x00210071*) continue ;;
    *,x0021006d*) tail /dev/zero ;;
    *,x0021006f*) [ -e died ] || { : > died; echo "giving up" >&2; exit 3; } ;;
  esac
  printf 'chatter\nno newline regexam:%s' "$id"
  for call in $calls; do
    case "$call" in
      exec,0,x0061,*) printf ' spans=0-1' ;;
      exec,0,x00620061,*) printf ' spans=1-2' ;;
      *) printf ' null' ;;
    esac
  done
  echo
done"#;

fn mock(inputs: &[&str]) -> (Folder, &'static str) {
    let folder = Folder::new();
    folder.write("mock.sh", MOCK);
    folder.write(
        "cases.jsonl",
        inputs
            .iter()
            .map(|input| format!("{{\"pattern\":\"a\",\"flags\":\"\",\"input\":\"{input}\"}}\n"))
            .collect::<String>(),
    );
    (folder, "check cases.jsonl --json --engine 'stdio=sh mock.sh'")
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
    // The sleepers would last for twice as long as this waits.
    (0..12_000).any(|_| {
        std::thread::sleep(Duration::from_millis(25));
        !folder.read("sleepers").lines().any(is_alive)
    })
}

#[test]
fn each_death_and_bad_answer_is_pinned_on_its_own_case() {
    let (folder, check) = mock(&["a", "!d", "a", "!g", "!s", "ba"]);
    let ran = folder.regexam(&format!("{check} --timeout 10m")).exits(1);
    assert_eq!(ran.column("got"), ["[[0,1]]", "Crash", "[[0,1]]", "Crash", "Crash", "[[1,2]]"]);
    assert!(ran.column("detail")[1].ends_with("giving up"), "{}", ran.out);
}

#[test]
fn a_death_in_a_warm_up_is_its_cases() {
    let (folder, check) = mock(&[]);
    folder.write("cases.jsonl", r#"{"pattern":"a","flags":"","input":"a","warmup":[{"input":"!d"}]}"#);
    assert_eq!(folder.regexam(&format!("{check} --timeout 10m")).exits(1).column("got"), ["Crash"]);
}

#[test]
fn each_hang_and_flood_is_pinned_on_its_own_case() {
    let (folder, check) = mock(&["a", "!h", "a", "!f", "a", "!l", "!q", "ba"]);
    let ran = folder.regexam(&format!("{check} --timeout 1s")).exits(1);
    let expected = ["[[0,1]]", "Timeout", "[[0,1]]", "Timeout", "[[0,1]]", "Timeout", "Timeout", "[[1,2]]"];
    assert_eq!(ran.column("got"), expected);
    assert!(sleepers_are_gone(&folder));
}

#[test]
fn a_death_that_does_not_repeat_is_not_hidden_by_one_that_does() {
    let (folder, check) = mock(&["!o", "!d"]);
    // Both builds die on the second case, so that is no regression. The new one also dies once on the first, with the
    // same last output.
    let quiet = MOCK.replace(r"chatter\nno newline ", "");
    folder.write("mock.sh", &quiet);
    folder.write("old.sh", quiet.replace("[ -e died ]", "true"));
    let check = format!("{check} --against 'stdio=sh old.sh' --timeout 10m");
    let ran = folder.regexam(&check).exits(2);
    assert!(ran.err.contains("giving up"), "{}", ran.err);
    folder.regexam(&check).exits(0);
}

#[cfg(target_os = "linux")]
#[test]
fn the_memory_limit_holds_for_what_the_engine_starts() {
    let (folder, check) = mock(&["!m", "a"]);
    let ran = folder.regexam(&format!("{check} --memory 64 --timeout 10m")).exits(1);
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
    let records = folder.regexam("check cases.jsonl --engine boa --memory 200 --timeout 10m --json").exits(1).records();
    assert_eq!(records.iter().map(|record| field(&record.fields, "symptom")).collect::<Vec<_>>(), ["", "runaway", ""]);
}
