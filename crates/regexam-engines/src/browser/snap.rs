//! A browser from a snap, as Ubuntu ships them. It has a `/tmp` of its own, so it cannot read a page in ours.

use std::ffi::OsStr;
use std::io::Read;
use std::path::{Path, PathBuf};

const COMMANDS: &str = "/snap/bin/";
/// The most bytes of a script that starts a snap.
const LONGEST_SCRIPT: u64 = 1 << 14;

/// A folder that both we and `program` can read, if it is a snap.
pub(super) fn shared_folder(program: &OsStr) -> Option<PathBuf> {
    Some(std::env::home_dir()?.join("snap").join(name(&which::which(program).ok()?)?).join("common"))
}

/// The name of the snap that `program` is, or that it starts if it is a script.
fn name(program: &Path) -> Option<String> {
    let mut text = program.to_string_lossy().into_owned();
    if !text.contains(COMMANDS) {
        text.clear();
        std::fs::File::open(program).ok()?.take(LONGEST_SCRIPT).read_to_string(&mut text).ok()?;
    }
    let (_, command) = text.split_once(COMMANDS)?;
    Some(command.chars().take_while(|&c| c.is_ascii_alphanumeric() || c == '-').collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_snap_is_known_by_its_path_or_by_the_script_that_starts_it() {
        assert_eq!(name(Path::new("/snap/bin/firefox")).unwrap(), "firefox");
        let script = tempfile::NamedTempFile::new().unwrap();
        for (command, snap) in [("/snap/bin/chromium", Some("chromium")), ("/usr/lib/chromium/chromium", None)] {
            std::fs::write(&script, format!("#!/bin/sh\nexec {command} \"$@\"\n")).unwrap();
            assert_eq!(name(script.path()).as_deref(), snap);
        }
    }
}
