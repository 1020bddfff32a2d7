//! The JavaScript shells that are known by name, and the scripts that they run.

/// The driver, after the helpers that it shares with the rewriters' driver.
pub(crate) const ENGINE_DRIVER: &str = concat!(include_str!("../js/wire.js"), include_str!("../js/engine.js"));
pub(crate) const REWRITER_DRIVER: &str = concat!(include_str!("../js/wire.js"), include_str!("../js/rewriter.js"));

pub(crate) struct Shell {
    pub name: &'static str,
    /// What it may be called on PATH, the usual name first.
    pub programs: &'static [&'static str],
    /// What must come between the user's command and the script.
    pub arguments: &'static [&'static str],
    /// The argument that switches on V8's linear engine.
    pub linear: Option<&'static str>,
    pub reads_requests: bool,
    pub source: &'static str,
}

const LINEAR: &str = "--enable-experimental-regexp-engine";
const PLAIN: Shell = Shell { name: "", programs: &[], arguments: &[], linear: None, reads_requests: true, source: "" };

pub(crate) const SHELLS: &[Shell] = &[
    Shell { name: "node", programs: &["node", "nodejs"], linear: Some(LINEAR), source: "npm package `node`", ..PLAIN },
    Shell {
        name: "deno",
        programs: &["deno"],
        linear: Some("--v8-flags=--enable-experimental-regexp-engine"),
        source: "npm package `deno`",
        ..PLAIN
    },
    Shell { name: "bun", programs: &["bun"], source: "npm package `bun`", ..PLAIN },
    Shell { name: "d8", programs: &["d8", "v8"], linear: Some(LINEAR), source: "a build of V8", ..PLAIN },
    Shell { name: "jsc", programs: &["jsc"], source: "Debian package `libjavascriptcoregtk-4.0-bin`", ..PLAIN },
    // Many systems have a `js` that is Node, so it comes last.
    Shell {
        name: "js",
        programs: &["js140", "js128", "js115", "js102", "js91", "spidermonkey", "js"],
        source: "Debian package `libmozjs-102-dev`",
        ..PLAIN
    },
    Shell { name: "qjs", programs: &["qjs"], arguments: &["--std"], source: "a build of QuickJS", ..PLAIN },
    Shell {
        name: "hermes",
        programs: &["hermes"],
        arguments: &["-w"],
        reads_requests: false,
        source: "npm package `hermes-engine-cli`",
        ..PLAIN
    },
];

/// Any shell that runs a file and prints.
pub(crate) const GENERIC: Shell = Shell { name: "shell", reads_requests: false, ..PLAIN };

impl Shell {
    /// The shell that `name` stands for: `node`, and so `node26` or `node-old`.
    pub fn named(name: &str) -> Option<&'static Self> {
        let name = name.replace("spidermonkey", "js");
        let labels =
            |shell: &&Self| name.strip_prefix(shell.name).is_some_and(|label| !label.starts_with(char::is_alphabetic));
        SHELLS.iter().find(labels)
    }
}

/// A driver, with its settings.
#[derive(Clone, Debug)]
pub(crate) struct Script {
    pub driver: &'static str,
    pub suffix: &'static str,
    /// If not, each batch is written into the script, for a process of its own.
    pub reads_requests: bool,
    /// For an engine, flags to add to every regex. For a rewriter, its package.
    pub option: &'static str,
}

impl Script {
    pub fn text(&self, requests: &[u8]) -> String {
        let requests = match self.reads_requests {
            true => "null".into(),
            false => format!("{:?}", String::from_utf8_lossy(requests).lines().collect::<Vec<_>>()),
        };
        format!("var REGEXAM = {{ option: {:?}, requests: {requests} }};\n{}", self.option, self.driver)
    }
}
