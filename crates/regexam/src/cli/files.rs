//! Reading files of records, of regexes and of pairs.

use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result, anyhow, bail, ensure};
use regexam_record::{Case, Located, Reader, Record, decode, is_of_schema_tests, parse_literal, read_schema_tests};
use regexam_syntax::Text;
use serde_json::value::RawValue;

/// How much of a file is looked at to tell its format.
const HEAD: u64 = 4096;

/// The first of `errors` as one, if there are any.
pub(super) fn summed_up(errors: Vec<Error>) -> Option<Error> {
    const SHOWN: usize = 20;
    let mut lines: Vec<String> = errors.iter().take(SHOWN).map(Error::to_string).collect();
    if errors.len() > SHOWN {
        lines.push(format!("and {} more", errors.len() - SHOWN));
    }
    (!lines.is_empty()).then(|| anyhow!(lines.join("\n")))
}

/// Fails with the errors among `items`, if there are any. If all are, and for one reason, that is said once.
fn all_or_nothing<T>(items: impl Iterator<Item = Result<T>>) -> Result<Vec<T>> {
    let (mut good, mut errors) = (Vec::new(), Vec::new());
    for item in items {
        match item {
            Ok(item) => good.push(item),
            Err(error) => errors.push(error),
        }
    }
    let reason = |error: &Error| error.to_string().split_once(": ").map(|(_, reason)| reason.to_owned());
    if good.is_empty() && errors.len() > 1 && errors.iter().all(|error| reason(error) == reason(&errors[0])) {
        bail!(
            "{}. The same goes for the {} after it: the file seems to be in another format",
            errors[0],
            errors.len() - 1
        );
    }
    summed_up(errors).map_or(Ok(good), Err)
}

/// Something that was read from a line of a file.
pub(super) struct Placed<T> {
    /// `FILE:LINE`
    pub place: String,
    pub item: T,
}

/// A file, or standard input for `-`, as UTF-8 if it is in any form of Unicode.
fn open(path: &Path) -> Result<impl Read + use<>> {
    let source: std::io::Result<Box<dyn Read>> = if path == "-" {
        Ok(Box::new(std::io::stdin()))
    } else {
        std::fs::File::open(path).map(|file| Box::new(file) as _)
    };
    source.and_then(decode).with_context(|| path.display().to_string())
}

fn read_into(bytes: &mut Vec<u8>, mut source: impl Read, path: &Path) -> Result<()> {
    source.read_to_end(bytes).map(drop).with_context(|| path.display().to_string())
}

fn contents(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    read_into(&mut bytes, open(path)?, path)?;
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

/// What `read` makes of each line of a file, or of the text of each item if it is a JSON array. One bad one fails it all.
pub(super) fn lines<T>(path: &Path, read: impl Fn(&str) -> Result<T>) -> Result<Vec<Placed<T>>> {
    let bytes = contents(path)?;
    if bytes.trim_ascii_start().first() != Some(&b'[') {
        return read_lines(path, &bytes, read);
    }
    let broken = |error: serde_json::Error| anyhow!("{}:{}: broken JSON: {error}", path.display(), error.line());
    let items: Vec<&RawValue> = serde_json::from_slice(&bytes).map_err(broken)?;
    let (mut line, mut counted) = (1, 0);
    all_or_nothing(items.into_iter().map(|item| {
        let start = item.get().as_ptr().addr() - bytes.as_ptr().addr();
        line += bytes[std::mem::replace(&mut counted, start)..start].iter().filter(|&&byte| byte == b'\n').count();
        let place = format!("{}:{line}", path.display());
        Ok(Placed { item: read(item.get()).map_err(|error| anyhow!("{place}: {error}"))?, place })
    }))
}

fn literals(path: &Path, bytes: &[u8]) -> Result<Vec<Placed<Case>>> {
    read_lines(path, bytes, |line| {
        parse_literal(&Text::from(line)).context("not a regex literal: write /pattern/flags")
    })
}

/// The cases of a file in any format that [`Source`] reads.
pub(super) fn regexes(path: &Path) -> Result<Vec<Placed<Case>>> {
    let bytes = contents(path)?;
    if !matches!(bytes.trim_ascii_start().first(), Some(b'{' | b'[')) {
        return literals(path, &bytes);
    }
    let case = |Placed { place, item }: Placed<Listed>| Placed { place, item: item.record.case };
    all_or_nothing(Source::read(path, Cursor::new(bytes))?.map(|listed| listed.map(case)))
}

/// `paths`, with each run's folder as its findings, and any other folder as its files of cases.
pub(super) fn with_folders_opened(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        let findings = regexam_harness::findings_file(path);
        if !path.is_dir() || findings.exists() {
            files.push(findings);
            continue;
        }
        let entries = std::fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut own: Vec<PathBuf> = entries.with_context(|| path.display().to_string())?;
        own.retain(|file| {
            let is_of_cases = file.extension().is_some_and(|it| it == "json" || it == "jsonl");
            is_of_cases && !file.ends_with("schema.json") && !file.ends_with("summary.json")
        });
        ensure!(!own.is_empty(), "{} has no findings.jsonl, nor any other file of cases", path.display());
        own.sort();
        files.append(&mut own);
    }
    Ok(files)
}

/// A case that a file lists.
pub(super) struct Listed {
    pub record: Record,
    /// Whether the file gives just the regex, and no input.
    pub is_bare: bool,
}

/// The cases of a file of records, of literals, or of the JSON Schema Test Suite. Records are read as they are needed.
pub(super) struct Source(Box<dyn Iterator<Item = Result<Placed<Listed>>>>);

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        Self::read(path, open(path)?)
    }

    fn read(path: &Path, mut source: impl Read + 'static) -> Result<Self> {
        let (name, mut bytes) = (path.display().to_string(), Vec::new());
        read_into(&mut bytes, source.by_ref().take(HEAD), path)?;
        let head = String::from_utf8_lossy(&bytes);
        let mut starts = head.lines().filter_map(|line| line.trim_start().chars().next()).filter(|&c| c != '#');
        if starts.next() == Some('/') && starts.all(|c| c != '{') {
            read_into(&mut bytes, source, path)?;
            let bare = |Placed { place, item }: Placed<Case>| {
                Ok(Placed { place, item: Listed { record: item.into(), is_bare: true } })
            };
            return Ok(Self(Box::new(literals(path, &bytes)?.into_iter().map(bare))));
        }
        if head.trim_start().starts_with('[') && head.contains("\"schema\"") {
            read_into(&mut bytes, &mut source, path)?;
            if is_of_schema_tests(&bytes) {
                let records = read_schema_tests(&bytes)
                    .with_context(|| format!("{name}: a JSON Schema test must be whole, and have no lone surrogate"))?;
                ensure!(!records.is_empty(), "{name}: none of its tests uses a regex");
                let listed = move |record| Ok(Placed { place: name.clone(), item: Listed { record, is_bare: false } });
                return Ok(Self(Box::new(records.into_iter().map(listed))));
            }
        }
        let reader = Reader::new(if path == "-" { "standard input" } else { &name }, Cursor::new(bytes).chain(source))?;
        Ok(Self(Box::new(reader.map(move |located| {
            let Located { line, record } = located?;
            Ok(Placed { place: format!("{name}:{line}"), item: Listed { record, is_bare: false } })
        }))))
    }
}

impl Iterator for Source {
    type Item = Result<Placed<Listed>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }
}
