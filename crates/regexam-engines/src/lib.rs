//! An internal part of regexam, with no stable API: use the `regexam` crate instead. Only the items that `regexam`
//! re-exports are stable.
//!
//! The engines that are examined, and their supervision.
//!
//! An [`Engine`] is Rust code that answers queries. A [`Runner`] wraps any engine and survives its failures: in this
//! process, or in a child that is fed batches under time and memory limits. A [`Catalog`] turns what a user typed into
//! a [`Launcher`] of runners.

mod browser;
mod catalog;
mod command_line;
mod crash;
mod description;
pub mod embedded;
mod engine;
mod gate;
mod greeting;
mod guard;
mod launch;
mod limit;
mod policy;
mod probe;
mod process;
mod reply;
mod runner;
mod script;
mod shell;
mod str_engine;
mod supervisor;
mod transcript;
mod unicode_probe;
pub mod wire;
mod worker;

pub use catalog::{Catalog, Embedded, Launcher};
pub use crash::crash_site;
pub use description::{Description, Family};
pub use engine::{Engine, Refusal, refuse, search_with, try_search_with};
pub use guard::InProcess;
pub use limit::StatedLimit;
pub use policy::Policy;
pub use probe::{Capabilities, Prober, Proposal};
pub use regexam_syntax::unicode::UnicodeVersion;
pub use reply::Reply;
pub use runner::{EngineError, Flake, Forecast, Interrupt, Limits, Runner};
pub use script::INSPECT_SCRIPT;
pub use shell::{Shell, Tier};
pub use str_engine::StrEngine;
pub use transcript::Transcript;
pub use worker::{SERVE_ARGUMENT, WORKER_COMMAND, WORKER_VARIABLE, serve};
