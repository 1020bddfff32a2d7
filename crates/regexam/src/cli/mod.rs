//! The command line.

mod answers;
mod arguments;
mod audit;
mod call_options;
mod cases;
mod check;
mod engines;
mod equiv;
mod exec;
mod explain;
mod export;
mod files;
mod generate;
mod laws;
mod output;
mod progress;
mod reduce;
mod results;
mod run;
mod stored;
mod stored_engine;
mod verdicts;

use std::process::ExitCode;

use anyhow::{Context as _, Result, bail};
use clap::{CommandFactory, Parser};
use regexam_engines::{Catalog, Embedded, WORKER_COMMAND};
use regexam_harness::Conclusion;

use crate::Engine;
use arguments::{Arguments, Command};
use output::{Output, warn};

/// The whole command line, with any engines of your own.
///
/// ```no_run
/// # use regexam::embedded::PikeVm as Mine;
/// fn main() -> std::process::ExitCode {
///     regexam::Cli::default().engine("mine", Mine::default).main()
/// }
/// ```
#[derive(Default)]
pub struct Cli {
    catalog: Catalog,
    own_engines: Vec<String>,
}

impl Cli {
    /// Adds an engine, which commands then examine by default. It runs in a supervised worker: this
    /// same binary, started again.
    #[must_use]
    pub fn engine<E: Engine + 'static>(mut self, name: &str, make: impl Fn() -> E + Send + Sync + 'static) -> Self {
        self.catalog.add(Embedded::new(name, make));
        self.own_engines.push(name.into());
        self
    }

    /// Does what the process's arguments say. Call it first thing in `main`.
    pub fn main(self) -> ExitCode {
        // The deepest pattern that is accepted must fit on every platform's stack, in any build.
        let command = std::thread::Builder::new().stack_size(32 << 20).spawn(move || self.dispatch());
        let exit = match command.map(|thread| thread.join()) {
            Ok(Ok(Ok(exit))) => exit,
            Ok(Ok(Err(error))) => output::error(format_args!("{error:#}")),
            Ok(Err(_)) => output::error("regexam panicked, which is a bug in it"),
            Err(error) => output::error(format_args!("cannot start a thread: {error}")),
        };
        ExitCode::from(exit as u8)
    }

    fn dispatch(&self) -> Result<Conclusion> {
        let words: Vec<_> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
        if let [command, name, memory] = &words[..]
            && command == WORKER_COMMAND
        {
            return self.serve(Some(name), memory.parse()?);
        }
        // A write past a limit on file sizes then fails with an error, which names the file, in place of killing us.
        #[cfg(unix)]
        signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default())?;
        let mut out = Output::default();
        let exit = match Arguments::parse().command {
            Command::Run(arguments) => run::run(self, arguments, &mut out),
            Command::Audit(arguments) => run::audit(self, arguments, &mut out),
            Command::Triage(arguments) => run::triage(self, &arguments, &mut out),
            Command::Generate(arguments) => generate::generate(&arguments, &mut out),
            Command::Check(arguments) => match &arguments.answers {
                Some(answers) => answers::check_answers(&arguments, answers, &mut out),
                None => check::check(self, &arguments, &mut out),
            },
            Command::Exec(arguments) => exec::exec(self, &arguments, &mut out),
            Command::Reduce(arguments) => reduce::reduce(self, &arguments, &mut out),
            Command::Explain(arguments) => explain::explain(self, &arguments, &mut out),
            Command::Export(arguments) => export::export(&arguments, &mut out),
            Command::Report(arguments) => stored::report(&arguments, &mut out),
            Command::Accept(arguments) => stored::accept(&arguments, &mut out),
            Command::Equiv(arguments) => equiv::equiv(&arguments, &mut out),
            Command::Laws(arguments) => Ok(laws::laws(&arguments, &mut out)),
            Command::Engines(arguments) => engines::engines(self, &arguments, &mut out),
            Command::Serve(arguments) => self.serve(arguments.engine.as_ref(), u64::from(arguments.memory) << 20),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Arguments::command(), "regexam", &mut script);
                out.raw(&String::from_utf8_lossy(&script));
                Ok(Conclusion::Passed)
            }
        };
        out.finish().context("cannot write the output")?;
        exit
    }

    fn serve(&self, name: Option<&String>, memory: u64) -> Result<Conclusion> {
        let only_own = self.own_engines.first().filter(|_| self.own_engines.len() == 1);
        let Some(engine) = name.or(only_own).and_then(|name| self.catalog.embedded(name)) else {
            let names: Vec<&str> = self.catalog.names().filter(|name| self.catalog.embedded(name).is_some()).collect();
            bail!("name an embedded engine with --engine: this build has {}", names.join(", "));
        };
        regexam_engines::serve(engine.instantiate(), memory)?;
        Ok(Conclusion::Passed)
    }

    /// The user's own engines if there are any, and else those of `usual` that this build has.
    fn default_engines(&self, usual: &[&str]) -> Vec<String> {
        if !self.own_engines.is_empty() {
            return self.own_engines.clone();
        }
        usual.iter().filter(|name| self.catalog.embedded(name).is_some()).map(|&name| name.into()).collect()
    }
}
