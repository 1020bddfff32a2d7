//! The scripts that shells are given to run.

use regexam_record::javascript::quoted;

use crate::browser::Browser;

/// The JavaScript that writes a result as [`Outcome::Whole`](regexam_record::Outcome::Whole) has it.
pub const INSPECT_SCRIPT: &str = include_str!("../js/inspect.js");
const ENGINE_DRIVER: &str = concat!(
    include_str!("../js/wire.js"),
    include_str!("../js/host.js"),
    include_str!("../js/inspect.js"),
    include_str!("../js/program.js"),
    include_str!("../js/engine.js")
);

/// The driver in `$file`, after what it needs to serve an npm package.
macro_rules! package_driver {
    ($file:literal) => {
        concat!(
            include_str!("../js/wire.js"),
            include_str!("../js/host.js"),
            include_str!("../js/package.js"),
            include_str!($file)
        )
    };
}
const REWRITER_DRIVER: &str = package_driver!("../js/rewriter.js");
const PARSER_DRIVER: &str = package_driver!("../js/parser.js");

/// How a driver gets its requests.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Input {
    /// On standard input.
    #[default]
    Stream,
    /// Written into its script, so each batch takes a process of its own.
    Script,
    /// As a stream if the shell turns out to read one, and else in its script.
    Unknown,
    Socket(Browser),
}

impl Input {
    /// Whether the driver reads requests as they come. If not, they are written into its script.
    pub const fn is_read(self) -> bool {
        matches!(self, Self::Stream | Self::Socket(_))
    }
}

/// A driver, with its settings.
#[derive(Clone, Debug)]
pub(crate) struct Script {
    pub driver: &'static str,
    pub suffix: &'static str,
    /// For an engine, flags to add to every regex. For a rewriter or a parser, its name.
    pub option: &'static str,
    /// Whether the shell compiles hot code.
    pub optimizes: bool,
    /// Whether it answers a request without calls by sending the pattern back.
    pub echoes: bool,
}

impl Script {
    /// The driver that examines a shell's own `RegExp`.
    pub const ENGINE: Self = Self { driver: ENGINE_DRIVER, suffix: ".js", option: "", optimizes: false, echoes: true };

    /// The driver that has Node run the rewriter of an npm package.
    pub const fn for_rewriter(package: &'static str) -> Self {
        Self { driver: REWRITER_DRIVER, suffix: ".cjs", option: package, echoes: false, optimizes: false }
    }

    /// The driver that has Node run a parser from npm.
    pub const fn for_parser(name: &'static str) -> Self {
        Self { driver: PARSER_DRIVER, ..Self::for_rewriter(name) }
    }

    /// The whole script. It holds the `requests` of a shell that cannot read them, and a browser calls the address `socket`.
    pub fn text(&self, requests: Option<&[u8]>, socket: &str) -> String {
        let requests = match requests {
            None => "null".into(),
            // No request has a quote or a backslash in it.
            Some(requests) => {
                let lines: String =
                    String::from_utf8_lossy(requests).lines().flat_map(|line| ["\"", line, "\","]).collect();
                format!("[{}]", lines.trim_end_matches(','))
            }
        };
        let Self { option, optimizes, driver, .. } = self;
        let [option, socket] = [*option, socket].map(quoted);
        let settings = format!("option: {option}, optimizes: {optimizes}, socket: {socket}, requests: {requests}");
        format!("var REGEXAM = {{ {settings} }};\n{driver}")
    }
}
