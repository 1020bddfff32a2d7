//! The `regexam` binary, used as its users use it.

mod campaigns;
mod commands;
mod engines;
mod explanations;
mod exports;
#[cfg(unix)]
mod misbehaviour;
mod readers;
mod reports;
mod rewrites;
mod support;
mod verdicts;
