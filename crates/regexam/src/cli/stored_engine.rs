//! The engine that a finding or a result names.

use anyhow::{Result, anyhow, bail};
use regexam_engines::{Catalog, Interrupt};
use regexam_harness::Provenance;
use regexam_oracle::{Oracle, Target};

use super::{Cli, arguments, warn};

/// An engine that was started by the name in a record.
pub(super) struct StoredEngine {
    pub target: Target,
    pub oracle: Box<dyn Oracle>,
}

/// Starts the engine of `source`. A command in a file is never run. The name alone may then reach another
/// program, so that must at least have the record's version.
pub(super) fn start(cli: &Cli, source: &Provenance, limits: &arguments::EngineLimits) -> Result<StoredEngine> {
    let name = source.engine.as_deref().unwrap_or_default();
    if name.contains('=') {
        bail!("`{name}` is a command, and a command in a file is never run");
    }
    let target = match source.rewriter {
        Some(true) => {
            let groups =
                source.groups.as_deref().map(str::parse).transpose().map_err(|why| anyhow!("comparedGroups: {why}"))?;
            Target::rewriter(Catalog::rewriter(name)?, limits.limits(), groups)
        }
        _ => Target::engine(cli.catalog.launcher(name)?, limits.limits()),
    };
    let oracle = target.start(&Interrupt::default())?;
    let found = &oracle.engine().version;
    let from = source.command.as_ref().map(|command| format!(", from `{command}`,")).unwrap_or_default();
    if let Some(version) = source.version.as_deref().filter(|version| version != found) {
        let difference = format!("the record{from} is of {name} {version}, and the {name} here is {found}");
        // The name of an embedded engine can mean no other, and its version changes as it is mended.
        if source.command.is_some() || cli.catalog.embedded(name).is_none() {
            bail!(difference);
        }
        warn(difference);
    } else if source.command.is_some() {
        warn(format_args!("the record{from} is run on the {name} here, since a command in a file is never run"));
    }
    Ok(StoredEngine { target, oracle })
}
