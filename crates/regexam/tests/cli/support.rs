//! Running the binary, and finding the optional tools.
#![cfg_attr(not(target_os = "linux"), allow(dead_code, reason = "some tests need GNU sed, and so run only on Linux"))]

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use regexam_record::{Fields, Reader, Record};

pub const BINARY: &str = env!("CARGO_BIN_EXE_regexam");

pub fn in_repository(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path).display().to_string()
}

pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self { code: output.status.code().unwrap_or(-1), out, err }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}{}", self.out, self.err);
        self
    }

    pub fn records(&self) -> Vec<Record> {
        records(&self.out)
    }

    /// One field of each record that it printed, as JSON.
    pub fn column(&self, name: &str) -> Vec<String> {
        self.records().iter().map(|record| field(&record.fields, name)).collect()
    }
}

pub fn records(text: &str) -> Vec<Record> {
    Reader::new("output", text.as_bytes()).unwrap().map(|located| located.unwrap().record).collect()
}

/// A field as JSON, without the quotes if it is a string.
pub fn field(fields: &Fields, name: &str) -> String {
    fields
        .get::<Box<serde_json::value::RawValue>>(name)
        .unwrap()
        .map(|raw| raw.get().trim_matches('"').into())
        .unwrap_or_default()
}

/// A scratch folder that commands run in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.0.path().join(file)
    }

    pub fn write(&self, file: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(file), contents).unwrap();
    }

    pub fn read(&self, file: &str) -> String {
        std::fs::read_to_string(self.path(file)).unwrap()
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_remove("CLICOLOR_FORCE");
        command
    }

    /// Runs the binary, with `line` split as a shell would split it. It must end with one of its exit codes.
    #[track_caller]
    pub fn regexam(&self, line: &str) -> Ran {
        let ran = Ran::of(self.command(BINARY).args(shlex::split(line).unwrap()));
        assert!((0..=2).contains(&ran.code) && !ran.err.contains("regexam panicked"), "{line} died: {}", ran.err);
        ran
    }

    pub fn findings(&self, run: &str) -> Vec<Record> {
        records(&self.read(&format!("{run}/findings.jsonl")))
    }

    pub fn summary(&self, run: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(&format!("{run}/summary.json"))).unwrap()
    }
}

/// Passes `present` on, and says so if it is false. CI installs everything, so there that is a failure.
pub fn unless_skipped(present: bool, what: &str) -> bool {
    // CI runs only these tests again once it has installed everything. A test's thread has its name.
    if let Some(list) = std::env::var_os("REGEXAM_OPTIONAL_TESTS") {
        let line = format!("{}\n", std::thread::current().name().expect("it is the test's own thread"));
        std::fs::File::options().append(true).open(list).unwrap().write_all(line.as_bytes()).unwrap();
    }
    assert!(present || std::env::var_os("REGEXAM_SKIP_NOTHING").is_none(), "{what} is not installed");
    if !present {
        // Written directly, since the test harness hides what a passing test prints.
        _ = writeln!(std::io::stderr(), "skipped: {what} is not installed");
    }
    present
}

pub fn has_engine(name: &str) -> bool {
    // The tests compare spans, and call `replaceAll`. They also need early errors in literals, which no probe asks for,
    // but which every Node with flag `v` has.
    if name.starts_with("node") && !has_engine_with("node", &["flag-d", "flag-v", "replaceAll"]) {
        return false;
    }
    unless_skipped(Folder::new().regexam(&format!("engines --engine {name}")).code == 0, name)
}

/// Whether the engine is installed, and has these features and extensions, as `regexam engines` names them.
pub fn has_engine_with(name: &str, abilities: &[&str]) -> bool {
    let listing = Folder::new().regexam(&format!("engines --engine {name}")).out;
    let lists = |line_start: &str, ability: &str| {
        let mut lines = listing.lines().filter(|line| line.starts_with(line_start));
        lines.any(|line| line.split([' ', ',', '.']).any(|word| word == ability))
    };
    // The row that starts with the engine's name lists what it lacks.
    let has = |ability: &&str| lists("Extensions", ability) || (lists("Probed", ability) && !lists(name, ability));
    unless_skipped(abilities.iter().all(has), &format!("{name} with {}", abilities.join(", ")))
}

pub fn has_program(name: &str, argument: &str) -> bool {
    unless_skipped(Command::new(name).arg(argument).output().is_ok_and(|output| output.status.success()), name)
}

/// Node, with `patch` run on each result of `exec`. It sees `match`, `input`, `this` and `runs`.
pub fn patched_node(folder: &Folder, name: &str, patch: &str) -> String {
    let script = format!(
        "const exec = RegExp.prototype.exec, counts = new WeakMap();
        RegExp.prototype.exec = function (input) {{
          const runs = (counts.get(this) || 0) + 1; counts.set(this, runs);
          let match = exec.call(this, input); {patch}; return match;
        }};"
    );
    folder.write(&format!("{name}.cjs"), script);
    format!("--engine 'node=node --require ./{name}.cjs'")
}

/// An engine that is the reference, with its requests passed through `before` and its answers through `after`.
/// Each is a shell command.
pub fn piped(folder: &Folder, name: &str, before: &str, after: &str) -> String {
    folder.write(&format!("{name}.sh"), format!("{before} | '{BINARY}' serve --engine reference | {after}"));
    format!("'stdio=sh {name}.sh'")
}

/// An engine that reads the second text of each pair wherever a pattern has the first.
pub fn misreading(folder: &Folder, name: &str, slips: &[[&str; 2]]) -> String {
    let hex = |text: &str| text.encode_utf16().map(|unit| format!("{unit:04x}")).collect::<String>();
    let edit = |(label, [from, to]): (usize, &[&str; 2])| {
        format!(" -e ':{label}' -e 's/^([0-9]+ x([0-9a-f]{{4}})*){}/\\1{}/; t{label}'", hex(from), hex(to))
    };
    piped(folder, name, &format!("sed -uE -e ''{}", slips.iter().enumerate().map(edit).collect::<String>()), "cat")
}
