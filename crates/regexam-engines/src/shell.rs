//! The JavaScript shells that are known by name, and the scripts that they run.

/// The JavaScript that writes a result as [`Outcome::Whole`](regexam_record::Outcome::Whole) has it.
pub const INSPECT_SCRIPT: &str = include_str!("../js/inspect.js");
/// The driver, after its helpers.
pub(crate) const ENGINE_DRIVER: &str = concat!(
    include_str!("../js/wire.js"),
    include_str!("../js/inspect.js"),
    include_str!("../js/program.js"),
    include_str!("../js/engine.js")
);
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
    /// The ways in which it can be made to run every regex. It has none unless it compiles hot code.
    pub tiers: &'static [Tier],
}

/// A way to run regexes that an engine otherwise chooses by itself.
pub(crate) struct Tier {
    pub name: &'static str,
    /// Before the script. One without a dash in front is a variable of the environment instead.
    pub setting: &'static str,
}

/// Between an engine's name and its tier's, as in `node@interpreter`.
pub(crate) const TIER_MARK: char = '@';

/// An engine's name, less that of any tier.
pub fn without_tier(name: &str) -> &str {
    name.split_once(TIER_MARK).map_or(name, |(engine, _)| engine)
}

/// The option or the variable that holds an engine to the tier in its name, if it has one.
pub fn tier_setting(name: &str) -> Option<&'static str> {
    let (engine, tier) = name.split_once(TIER_MARK)?;
    Some(Shell::named(engine)?.tiers.iter().find(|known| known.name == tier)?.setting)
}

const fn tier(name: &'static str, setting: &'static str) -> Tier {
    Tier { name, setting }
}

const V8_TIERS: &[Tier] = &[
    tier("interpreter", "--regexp-interpret-all"),
    tier("compiler", "--no-regexp-tier-up"),
    tier("unoptimized", "--no-regexp-optimization"),
];
const DENO_TIERS: &[Tier] = &[
    tier("interpreter", "--v8-flags=--regexp-interpret-all"),
    tier("compiler", "--v8-flags=--no-regexp-tier-up"),
    tier("unoptimized", "--v8-flags=--no-regexp-optimization"),
];

const LINEAR: &str = "--enable-experimental-regexp-engine";
const PLAIN: Shell =
    Shell { name: "", programs: &[], arguments: &[], linear: None, reads_requests: true, source: "", tiers: &[] };

pub(crate) const SHELLS: &[Shell] = &[
    Shell {
        name: "node",
        programs: &["node", "nodejs"],
        linear: Some(LINEAR),
        source: "npm package `node`",
        tiers: V8_TIERS,
        ..PLAIN
    },
    Shell {
        name: "deno",
        programs: &["deno"],
        linear: Some("--v8-flags=--enable-experimental-regexp-engine"),
        source: "npm package `deno`",
        tiers: DENO_TIERS,
        ..PLAIN
    },
    Shell {
        name: "bun",
        programs: &["bun"],
        source: "npm package `bun`",
        tiers: &[tier("interpreter", "BUN_JSC_useRegExpJIT=false")],
        ..PLAIN
    },
    Shell {
        name: "d8",
        programs: &["d8", "v8"],
        linear: Some(LINEAR),
        source: "a build of V8",
        tiers: V8_TIERS,
        ..PLAIN
    },
    Shell {
        name: "jsc",
        programs: &["jsc"],
        source: "Debian package `libjavascriptcoregtk-4.0-bin`",
        tiers: &[tier("interpreter", "--useRegExpJIT=false")],
        ..PLAIN
    },
    // Many systems have a `js` that is Node, so it comes last.
    Shell {
        name: "js",
        programs: &["js140", "js128", "js115", "js102", "js91", "spidermonkey", "js"],
        source: "Debian package `libmozjs-102-dev`",
        tiers: &[tier("interpreter", "--no-native-regexp"), tier("compiler", "--regexp-warmup-threshold=0")],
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
    /// Whether the shell compiles hot code.
    pub optimizes: bool,
}

impl Script {
    pub fn text(&self, requests: &[u8]) -> String {
        let requests = match self.reads_requests {
            true => "null".into(),
            false => format!("{:?}", String::from_utf8_lossy(requests).lines().collect::<Vec<_>>()),
        };
        let Self { option, optimizes, driver, .. } = self;
        format!("var REGEXAM = {{ option: {option:?}, optimizes: {optimizes}, requests: {requests} }};\n{driver}")
    }
}
