//! The JavaScript shells and browsers that are known by name.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use crate::browser::Browser;
use crate::launch::Launch;
use crate::process::output_within;
use crate::script::{Input, Script};
use crate::{Description, Family};

/// A JavaScript shell or a browser.
#[derive(Debug, PartialEq, Eq)]
pub struct Shell {
    pub(crate) name: &'static str,
    /// What it may be called on PATH, the usual name first, if it has more than its own name.
    programs: &'static [&'static str],
    /// What must come between the user's command and the script.
    arguments: &'static [&'static str],
    /// How the name of the driver's file must end.
    suffix: &'static str,
    /// The argument that switches on V8's linear engine.
    pub(crate) linear: Option<&'static str>,
    input: Input,
    /// How to get its version, if its driver cannot tell.
    banner: Option<Banner>,
    source: &'static str,
    /// The tiers that it can be forced to use for every regex.
    pub(crate) tiers: &'static [Tier],
}

/// The arguments that make a shell print its version, and a text that is on that line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Banner {
    arguments: &'static [&'static str],
    mark: &'static str,
}

const fn banner(arguments: &'static [&'static str], mark: &'static str) -> Option<Banner> {
    Some(Banner { arguments, mark })
}

/// The version that `program` tells on the command line, if it is a shell with a [`Banner`].
pub(crate) fn version_of(program: &str) -> Option<String> {
    let Family::Shell(shell) = Description::of(Path::new(program).file_stem()?.to_str()?).family else { return None };
    let Banner { arguments, mark } = shell.banner?;
    let text = output_within(Command::new(program).args(arguments), Duration::from_secs(10))?;
    let line = text.lines().find(|line| line.contains(mark))?;
    let words = line.split_whitespace().filter(|word| !["Welcome", "to", "release", "version:"].contains(word));
    Some(words.collect::<Vec<_>>().join(" ").trim_end_matches('.').into())
}

/// An execution tier, such as the regex interpreter or the JIT. An engine normally chooses among them itself.
#[derive(Debug, PartialEq, Eq)]
pub struct Tier {
    /// What follows the `@` in an engine's name.
    pub name: &'static str,
    /// The option that forces the tier, or an environment variable `NAME=VALUE` if it does not start with a dash.
    pub setting: &'static str,
}

const fn tier(name: &'static str, setting: &'static str) -> Tier {
    Tier { name, setting }
}

/// V8's tiers, in a program that takes V8's options after `$prefix`.
macro_rules! v8_tiers {
    ($prefix:literal) => {
        &[
            tier("interpreter", concat!($prefix, "--regexp-interpret-all")),
            tier("compiler", concat!($prefix, "--no-regexp-tier-up")),
            tier("unoptimized", concat!($prefix, "--no-regexp-optimization")),
        ]
    };
}

const LINEAR: &str = "--enable-experimental-regexp-engine";
const PLAIN: Shell = Shell {
    name: "",
    programs: &[],
    arguments: &[],
    suffix: ".js",
    linear: None,
    input: Input::Stream,
    banner: None,
    source: "",
    tiers: &[],
};

pub(crate) const SHELLS: &[Shell] = &[
    Shell {
        name: "node",
        programs: &["node", "nodejs"],
        suffix: ".cjs",
        linear: Some(LINEAR),
        source: "npm package `node`",
        tiers: v8_tiers!(""),
        ..PLAIN
    },
    Shell {
        name: "deno",
        linear: Some("--v8-flags=--enable-experimental-regexp-engine"),
        source: "npm package `deno`",
        tiers: v8_tiers!("--v8-flags="),
        ..PLAIN
    },
    Shell {
        name: "bun",
        source: "npm package `bun`",
        tiers: &[tier("interpreter", "BUN_JSC_useRegExpJIT=false")],
        ..PLAIN
    },
    Shell {
        name: "d8",
        programs: &["d8", "v8"],
        linear: Some(LINEAR),
        source: "a build of V8",
        tiers: v8_tiers!(""),
        ..PLAIN
    },
    Shell {
        name: "jsc",
        source: "Debian package `libjavascriptcoregtk-4.0-bin`",
        tiers: &[tier("interpreter", "--useRegExpJIT=false")],
        ..PLAIN
    },
    // On many systems `js` is Node, so that program name is tried last.
    Shell {
        name: "js",
        programs: &["js140", "js128", "js115", "js102", "js91", "spidermonkey", "js"],
        source: "Debian package `libmozjs-102-dev`",
        banner: banner(&["--version"], "JavaScript-C"),
        tiers: &[tier("interpreter", "--no-native-regexp"), tier("compiler", "--regexp-warmup-threshold=0")],
        ..PLAIN
    },
    Shell {
        name: "qjs",
        arguments: &["--std"],
        source: "a build of QuickJS",
        banner: banner(&["--help"], "QuickJS"),
        ..PLAIN
    },
    Shell {
        name: "hermes",
        arguments: &["-w"],
        input: Input::Script,
        banner: banner(&["--version"], "release version"),
        source: "npm package `hermes-engine-cli`",
        ..PLAIN
    },
    Shell { name: "duk", input: Input::Script, source: "Debian package `duktape`", ..PLAIN },
    // MuJS's `readline` stops at 255 characters, so the requests go into the script.
    Shell { name: "mujs", input: Input::Script, banner: banner(&[], "MuJS"), source: "Debian package `mujs`", ..PLAIN },
    // Without these arguments Rhino defaults to an older JavaScript, and compiles a Java class for each literal.
    Shell { name: "rhino", arguments: &["-version", "200", "-opt", "-1"], source: "Debian package `rhino`", ..PLAIN },
    Shell { name: "njs", source: "Debian package `njs`", ..PLAIN },
    Shell {
        name: "engine262",
        input: Input::Script,
        banner: banner(&["--help"], "engine262 v"),
        source: "npm package `@engine262/engine262`",
        ..PLAIN
    },
    Shell {
        name: "firefox",
        programs: &["firefox", "firefox-esr"],
        input: Input::Socket(Browser::Firefox),
        source: "any Firefox, such as Debian's `firefox-esr`",
        ..PLAIN
    },
    Shell {
        name: "chromium",
        programs: &["chromium", "google-chrome", "google-chrome-stable", "chromium-browser", "chrome"],
        input: Input::Socket(Browser::Chromium),
        source: "Google Chrome, or Debian's `chromium`",
        tiers: v8_tiers!("--js-flags="),
        ..PLAIN
    },
];

/// Any shell that runs a file and prints.
pub(crate) const GENERIC: Shell = Shell { name: "shell", input: Input::Unknown, ..PLAIN };

impl Shell {
    /// How to start `engine`, which is of this family.
    pub(crate) fn launch(&self, engine: &Description, command: Option<Vec<String>>) -> Launch {
        let installed = || self.programs.iter().copied().find(|program| which::which(program).is_ok());
        let mut argv =
            command.unwrap_or_else(|| vec![engine.program(self).or_else(installed).unwrap_or(self.name).into()]);
        let (mut arguments, mut variables) = (self.arguments.to_vec(), Vec::new());
        for setting in engine.settings() {
            match setting.split_once('=') {
                Some(variable) if !setting.starts_with('-') => variables.push(variable),
                _ => arguments.push(setting),
            }
        }
        let script_at = argv.iter().position(|argument| argument == "{}").unwrap_or(argv.len());
        argv.splice(script_at..script_at, arguments.into_iter().map(String::from));

        let advice = match self.source {
            "" => "The command must run the JavaScript file that is given as its last argument, and have print or \
                   console.log. An adapter is named with stdio=COMMAND."
                .into(),
            source => format!(
                "Install it ({source}), or give its command: --engine '{}=/path/to/{}'.",
                engine.base, self.name
            ),
        };
        let optimizes = !self.tiers.is_empty() || matches!(self.input, Input::Socket(_));
        let script = Script { suffix: self.suffix, option: engine.added_flags(), optimizes, ..Script::ENGINE };
        Launch { argv, variables, script: Some(script), input: self.input, advice, ..Launch::default() }
    }
}
