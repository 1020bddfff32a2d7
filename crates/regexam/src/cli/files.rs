//! Reading whole files of records and of regexes.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use regexam_record::{Case, Located, Reader, decode, parse_literal};
use regexam_syntax::Text;

/// Fails with every one of `errors`, if there are any.
fn all_or_nothing<T>(items: impl Iterator<Item = Result<T>>) -> Result<Vec<T>> {
    const SHOWN: usize = 20;
    let (mut good, mut errors) = (Vec::new(), Vec::new());
    for item in items {
        match item {
            Ok(item) => good.push(item),
            Err(error) => errors.push(error.to_string()),
        }
    }
    if errors.len() > SHOWN {
        errors[SHOWN] = format!("and {} more", errors.len() - SHOWN);
        errors.truncate(SHOWN + 1);
    }
    if errors.is_empty() { Ok(good) } else { bail!(errors.join("\n")) }
}

/// Something that was read from a line of a file.
pub(super) struct Placed<T> {
    /// `FILE:LINE`
    pub place: String,
    pub item: T,
}

/// The text of a file, or of standard input for `-`, as UTF-8 if it is in any form of Unicode.
fn contents(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let source: std::io::Result<Box<dyn Read>> = if path == "-" {
        Ok(Box::new(std::io::stdin()))
    } else {
        std::fs::File::open(path).map(|file| Box::new(file) as _)
    };
    source
        .and_then(decode)
        .and_then(|mut text| text.read_to_end(&mut bytes))
        .with_context(|| path.display().to_string())?;
    Ok(bytes)
}

/// What `read` makes of each line that is neither blank nor a `#` comment.
fn read_lines<T>(path: &Path, bytes: &[u8], read: impl Fn(&str) -> Result<T>) -> Result<Vec<Placed<T>>> {
    let lines = bytes.split(|&byte| byte == b'\n').flat_map(|line| line.trim_ascii_end().split(|&byte| byte == b'\r'));
    let lines = (1..).zip(lines.map(<[u8]>::trim_ascii)).filter(|(_, line)| !matches!(line, [] | [b'#', ..]));
    all_or_nothing(lines.map(|(number, line)| {
        let place = format!("{}:{number}", path.display());
        let line = str::from_utf8(line)
            .map_err(|_| anyhow!("not UTF-8: the file seems to be in a legacy encoding; save it as UTF-8"));
        let item = line.and_then(&read).map_err(|error| anyhow!("{place}: {error}"))?;
        Ok(Placed { place, item })
    }))
}

/// What `read` makes of each line of a file. One bad line fails it all.
pub(super) fn lines<T>(path: &Path, read: impl Fn(&str) -> Result<T>) -> Result<Vec<Placed<T>>> {
    read_lines(path, &contents(path)?, read)
}

/// The cases of a file of records, or of one with a literal on each line.
pub(super) fn regexes(path: &Path) -> Result<Vec<Placed<Case>>> {
    let (bytes, name) = (contents(path)?, path.display().to_string());
    if matches!(bytes.trim_ascii_start().first(), Some(b'{' | b'[')) {
        let placed = |Located { line, record, .. }| Placed { place: format!("{name}:{line}"), item: record.case };
        return all_or_nothing(Reader::new(&name, &bytes[..])?.map(|located| Ok(placed(located?))));
    }
    read_lines(path, &bytes, |line| {
        parse_literal(&Text::from(line)).context("not a regex literal: write /pattern/flags")
    })
}
