//! regress's own tests, run on its mutants.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};

use super::SWITCH;
use super::plant::output;

/// A mutant may loop, or take all memory. Either counts as caught.
const LIMITED: &str = r#"ulimit -v 4000000 -c 0; exec timeout 20 "$0""#;

pub struct Suite {
    programs: Vec<PathBuf>,
}

impl Suite {
    pub fn build(folder: &Path) -> Result<Self> {
        let mut cargo = Command::new("cargo");
        cargo.args(["test", "--no-run", "--features", "utf16", "--message-format", "json"]).current_dir(folder);
        let built = String::from_utf8(output(cargo.args(["--config", "profile.test.opt-level=1"]))?)?;
        let program = |line| Some(serde_json::from_str::<serde_json::Value>(line).ok()?["executable"].as_str()?.into());
        let suite = Self { programs: built.lines().filter_map(program).collect() };
        ensure!(!suite.programs.is_empty() && !suite.catches(0)?, "regress's tests fail without a mutant");
        Ok(suite)
    }

    pub fn catches(&self, mutant: usize) -> Result<bool> {
        for program in &self.programs {
            let mut test = Command::new("bash");
            test.args(["-c", LIMITED]).arg(program).env(SWITCH, mutant.to_string());
            // The switches enlarge the parser's frames, and one test nests as deeply as it may.
            test.env("RUST_MIN_STACK", (64 << 20).to_string());
            if !test.stdout(Stdio::null()).stderr(Stdio::null()).status()?.success() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
