//! Splits the command of `--engine NAME=COMMAND` into words.

/// The words of `command`, as a shell would split it. `None` if a quote is left open.
pub(crate) fn words(command: &str) -> Option<Vec<String>> {
    if cfg!(windows) { words_with_plain_backslashes(command) } else { shlex::split(command) }
}

/// On Windows, a backslash separates the parts of a path, and escapes nothing.
fn words_with_plain_backslashes(command: &str) -> Option<Vec<String>> {
    // No argument can hold a NUL, so it is free to stand in.
    let words = shlex::split(&command.replace('\\', "\0"))?;
    Some(words.iter().map(|word| word.replace('\0', "\\")).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_windows_path_keeps_its_backslashes() {
        let words = words_with_plain_backslashes(r#""C:\Program Files\js.exe" .\a\b '\\host\my share\' "dir\""#);
        assert_eq!(words.unwrap(), [r"C:\Program Files\js.exe", r".\a\b", r"\\host\my share\", r"dir\"]);
    }
}
