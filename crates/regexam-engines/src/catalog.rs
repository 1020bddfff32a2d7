//! From what a user typed to an engine that can be started.

use std::sync::Arc;

use crate::description::{Description, Family, TIER_MARK};
use crate::guard::MakeEngine;
use crate::launch::Launch;
use crate::script::Script;
use crate::shell::{self, GENERIC, SHELLS, Tier};
use crate::{
    Engine, EngineError, InProcess, Interrupt, Limits, Runner, SERVE_ARGUMENT, WORKER_COMMAND, WORKER_VARIABLE,
    embedded,
};

const REWRITERS: [&str; 4] = ["regexp-tree", "regexpu-core", "eslint-plugin-regexp", "eslint-plugin-regexp-all"];
/// Each parser's name, and its npm package.
const PARSERS: [(&str, &str); 3] =
    [("acorn", "acorn"), ("regexpp", "@eslint-community/regexpp"), ("regjsparser", "regjsparser")];

/// An engine that is linked into this binary.
#[derive(Clone)]
pub struct Embedded {
    name: String,
    family: Family,
    make: MakeEngine,
    isolated: bool,
    has_paths: bool,
}

impl Embedded {
    /// An engine that runs in a worker: this binary, started again with [`WORKER_COMMAND`].
    pub fn new<E: Engine + 'static>(name: &str, make: impl Fn() -> E + Send + Sync + 'static) -> Self {
        let make: MakeEngine = Arc::new(move || Box::new(make()));
        Self { name: name.into(), family: Family::Other, make, isolated: true, has_paths: true }
    }

    /// The same engine, run without a worker. Nothing then stops it if it hangs or eats memory.
    #[must_use]
    pub fn in_process(self) -> Self {
        Self { isolated: false, ..self }
    }

    /// The engine itself, guarded against panics only.
    pub fn instantiate(&self) -> InProcess {
        InProcess::from_shared(self.make.clone(), Interrupt::default())
    }
}

/// The engines that can be named.
#[derive(Clone)]
pub struct Catalog {
    embedded: Vec<Embedded>,
}

impl Default for Catalog {
    /// The shells, and the engines that this build embeds. Ours have budgets, so they need no worker.
    fn default() -> Self {
        let embedded = vec![
            Embedded::new("reference", embedded::Reference::default).in_process(),
            Embedded::new("pikevm", embedded::PikeVm::default).in_process(),
            #[cfg(feature = "boa")]
            Embedded::new("boa", embedded::Boa::default),
            #[cfg(feature = "regress")]
            Embedded { has_paths: false, ..Embedded::new("regress", || embedded::Regress) },
            #[cfg(feature = "regress-str")]
            Embedded { has_paths: false, ..Embedded::new("regress-str", || embedded::RegressStr) },
            #[cfg(feature = "quickjs")]
            Embedded::new("quickjs", embedded::QuickJs::default),
        ];
        let described = |engine: Embedded| Embedded { family: Description::of(&engine.name).family, ..engine };
        Self { embedded: embedded.into_iter().map(described).collect() }
    }
}

impl Catalog {
    /// Adds an engine, in place of any of the same name.
    pub fn add(&mut self, engine: Embedded) {
        self.embedded.retain(|other| other.name != engine.name);
        self.embedded.push(engine);
    }

    /// The embedded engine of this name.
    pub fn embedded(&self, name: &str) -> Option<&Embedded> {
        self.embedded.iter().find(|engine| engine.name == name)
    }

    /// Every name that needs no command.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.embedded
            .iter()
            .map(|engine| engine.name.as_str())
            .chain(SHELLS.iter().map(|shell| shell.name))
            .chain(["node-linear"])
            .chain(PARSERS.map(|(name, _)| name))
    }

    /// Resolves each `NAME` or `NAME=COMMAND`. A name that is given again gets a number.
    pub fn launchers(&self, specs: &[String]) -> Result<Vec<Launcher>, EngineError> {
        let mut launchers: Vec<Launcher> = Vec::new();
        for spec in specs {
            if launchers.iter().any(|other| other.spec == *spec) {
                continue;
            }
            let launcher = self.launcher(spec)?;
            let (mut name, mut number) = (launcher.name.clone(), 1);
            while launchers.iter().any(|other| other.name == name) {
                number += 1;
                name = format!("{}-{number}", launcher.name);
            }
            launchers.push(launcher.renamed(name));
        }
        Ok(launchers)
    }

    /// Resolves `NAME` or `NAME=COMMAND`.
    pub fn launcher(&self, spec: &str) -> Result<Launcher, EngineError> {
        let (name, command) = split_spec(spec)?;
        let mut description = Description::of(name);
        if let Some((base, tier)) = name.split_once(TIER_MARK) {
            let tiers: Vec<&str> = self.tiers_of(&description).iter().map(|known| known.name).collect();
            if tiers.is_empty() {
                return Err(EngineError::Unknown(format!("regexam knows no tiers of `{base}`")));
            }
            if !tiers.contains(&tier) {
                return Err(EngineError::Unknown(format!("`{base}` has no tier `{tier}`: use {}", tiers.join(", "))));
            }
        }
        if let Some((parser, package)) = PARSERS.into_iter().find(|(parser, _)| *parser == name)
            && self.embedded(name).is_none()
        {
            let kind = Kind::Child(in_node(Script::for_parser(parser), package, command));
            return Ok(Launcher { name: name.into(), spec: spec.into(), description, kind });
        }
        let launch = match (self.embedded(name), description.family, command) {
            (Some(engine), _, None) => return Ok(engine.clone().into()),
            (_, Family::Stdio, Some(argv)) => stdio(argv),
            (_, _, Some(argv)) if argv.last().is_some_and(|last| last == SERVE_ARGUMENT) => {
                description = Description::plain(name, Family::Stdio);
                stdio(argv)
            }
            (_, Family::Shell(shell), command) => shell.launch(&description, command),
            (_, _, command @ Some(_)) => {
                description.family = Family::Shell(&GENERIC);
                GENERIC.launch(&description, command)
            }
            (None, _, None) => return Err(self.unknown(name)),
        };
        Ok(Launcher { name: name.into(), spec: spec.into(), description, kind: Kind::Child(launch) })
    }

    fn tiers_of(&self, engine: &Description) -> &'static [Tier] {
        match engine.family {
            Family::Shell(shell) if self.embedded(&engine.base).is_none() => shell.tiers,
            _ => &[],
        }
    }

    /// A launcher for each tier of the engine, such as `node@interpreter`. Empty if `launcher` already names a tier.
    pub fn tiers(&self, launcher: &Launcher) -> Vec<Launcher> {
        let (name, command) = launcher.spec.split_at(launcher.spec.find('=').unwrap_or(launcher.spec.len()));
        let in_tier = |tier: &Tier| {
            let held = self.launcher(&format!("{name}{TIER_MARK}{}{command}", tier.name)).ok()?;
            Some(held.renamed(format!("{}{TIER_MARK}{}", launcher.name, tier.name)))
        };
        self.tiers_of(&launcher.description).iter().filter_map(in_tier).collect()
    }

    /// Resolves a rewriter: an npm package's name, with Node's command if need be, or `stdio=COMMAND`.
    pub fn rewriter(spec: &str) -> Result<Launcher, EngineError> {
        let (name, command) = split_spec(spec)?;
        let description = Description::of(name);
        let launch = match (REWRITERS.into_iter().find(|package| *package == name), command) {
            (None, Some(argv)) if description.family == Family::Stdio => stdio(argv),
            (Some(name), command) => {
                let packages = if name.starts_with("eslint") { "eslint eslint-plugin-regexp" } else { name };
                in_node(Script::for_rewriter(name), packages, command)
            }
            _ => {
                return Err(EngineError::Unknown(format!(
                    "no rewriter is called `{name}`: use {} or stdio=COMMAND",
                    REWRITERS.join(", ")
                )));
            }
        };
        Ok(Launcher { name: name.into(), spec: spec.into(), description, kind: Kind::Child(launch) })
    }

    fn unknown(&self, name: &str) -> EngineError {
        let near = self
            .names()
            .find(|known| strsim::osa_distance(known, &name.to_lowercase()) <= 1 + usize::from(name.len() > 5));
        EngineError::Unknown(match (name, near) {
            ("boa" | "regress" | "regress-str" | "quickjs", _) => {
                format!("this build has no `{name}`: build it with `--features {name}`")
            }
            ("stdio" | "shell", _) => format!("`{name}` needs a command: --engine '{name}=COMMAND'"),
            (_, Some(near)) => format!("no engine is called `{name}`: did you mean `{near}`?"),
            _ => format!(
                "no engine is called `{name}`: use {}, shell=COMMAND or stdio=COMMAND",
                self.names().collect::<Vec<_>>().join(", ")
            ),
        })
    }
}

fn split_spec(spec: &str) -> Result<(&str, Option<Vec<String>>), EngineError> {
    let refuse = |why: &str| EngineError::Unknown(format!("`{}` {why}", spec.escape_debug()));
    let (name, command) = spec.split_once('=').map_or((spec, None), |(name, command)| (name, Some(command)));
    if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.@".contains(c)) {
        return Err(refuse("does not start with a name: write NAME or NAME=COMMAND, as in node=/opt/node/bin/node"));
    }
    match command.map(crate::command_line::words) {
        None => Ok((name, None)),
        Some(None) => Err(refuse("has an unclosed quote in its command")),
        Some(Some(argv)) if argv.is_empty() => Err(refuse("has an empty command")),
        Some(argv) => Ok((name, argv)),
    }
}

fn stdio(argv: Vec<String>) -> Launch {
    let advice = "The command must speak the protocol of docs/protocol.md, and flush each line.".into();
    Launch { argv, advice, ..Launch::default() }
}

/// Runs `script`, which loads these npm `packages`, in Node or by `command`.
fn in_node(script: Script, packages: &str, command: Option<Vec<String>>) -> Launch {
    let advice =
        format!("Install Node, and run `npm install {packages}` in this folder or put the package on NODE_PATH.");
    Launch { script: Some(script), advice, ..stdio(command.unwrap_or_else(|| vec!["node".into()])) }
}

/// An engine that can be started, as often as needed.
#[derive(Clone)]
pub struct Launcher {
    name: String,
    spec: String,
    description: Description,
    kind: Kind,
}

#[derive(Clone)]
enum Kind {
    Embedded(Embedded),
    Child(Launch),
}

impl From<Embedded> for Launcher {
    fn from(engine: Embedded) -> Self {
        let description = Description::plain(&engine.name, engine.family);
        Self { name: engine.name.clone(), spec: engine.name.clone(), description, kind: Kind::Embedded(engine) }
    }
}

impl Launcher {
    /// Runs this same program as a worker, where `main` is not ours, as in a fuzz target. The worker is started with
    /// `arguments`, and with `name` in [`WORKER_VARIABLE`].
    pub fn own_program(name: &str, arguments: Vec<String>) -> Self {
        let advice = "The worker is this same program, which must reach the engine again when it is rerun.".into();
        let launch =
            Launch { marker: Some(WORKER_VARIABLE), advice, ..stdio([vec![own_binary()], arguments].concat()) };
        let description = Description::plain(name, Family::Other);
        Self { name: name.into(), spec: name.into(), description, kind: Kind::Child(launch) }
    }

    fn renamed(self, name: String) -> Self {
        let description = Description { base: Description::of(&name).base, ..self.description };
        Self { name, description, ..self }
    }

    /// What it is. Nothing is to be read from its name.
    pub const fn description(&self) -> &Description {
        &self.description
    }

    /// Its name in results, unique within a run.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What selects it on the command line.
    pub fn spec(&self) -> &str {
        &self.spec
    }

    /// Starts the engine.
    pub fn start(&self, limits: Limits, interrupt: &Interrupt) -> Result<Box<dyn Runner>, EngineError> {
        let (launch, has_paths) = match &self.kind {
            Kind::Embedded(engine) if !engine.isolated => {
                return Ok(Box::new(InProcess::from_shared(engine.make.clone(), interrupt.clone())));
            }
            Kind::Embedded(engine) => {
                let argv = vec![own_binary(), WORKER_COMMAND.into(), engine.name.clone(), limits.memory.to_string()];
                let advice = "An embedded engine's worker is this same binary, which must stay in place.".into();
                (Launch { advice, ..stdio(argv) }, engine.has_paths)
            }
            Kind::Child(launch) => (launch.clone(), true),
        };
        Ok(Box::new(Launch { name: self.name.clone(), ..launch }.start(has_paths, limits, interrupt)?))
    }

    /// The version of a shell that only tells it on the command line.
    pub fn version_from_command_line(&self) -> Option<String> {
        let Kind::Child(Launch { argv, script: Some(_), .. }) = &self.kind else { return None };
        shell::version_of(argv.first()?)
    }

    /// Whether it runs on the caller's own thread.
    pub fn is_in_process(&self) -> bool {
        matches!(&self.kind, Kind::Embedded(engine) if !engine.isolated)
    }

    /// Whether it is a JavaScript shell or a browser, in which our own driver runs.
    pub fn is_shell(&self) -> bool {
        matches!(self.description.family, Family::Shell(_))
    }
}

/// The path of this binary. On Linux it is in `/proc`, and so still works after a rebuild has replaced the file.
fn own_binary() -> String {
    let by_process = format!("/proc/{}/exe", std::process::id());
    if std::path::Path::new(&by_process).exists() {
        return by_process;
    }
    std::env::current_exe().map_or_else(|_| "regexam".into(), |path| path.to_string_lossy().into())
}
