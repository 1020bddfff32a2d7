//! The `regexam` binary, used as its users use it.

#[cfg(target_os = "linux")]
mod action;
#[cfg(target_os = "linux")]
mod against;
#[cfg(unix)]
mod around;
mod artifacts;
mod campaigns;
mod commands;
mod engines;
mod explanations;
mod exports;
#[cfg(target_os = "linux")]
mod known;
#[cfg(unix)]
mod manual;
#[cfg(unix)]
mod misbehaviour;
mod partial;
mod readers;
mod released;
mod reports;
mod rewrites;
#[cfg(target_os = "linux")]
mod silence;
mod suite;
mod support;
mod verdicts;
