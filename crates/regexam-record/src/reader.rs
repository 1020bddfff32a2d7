//! Streams records out of JSON Lines, a JSON array or pretty-printed objects.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::Path;

use crate::fields::without_position;
use crate::{Fields, Record, decode};

/// The longest record, in bytes: room for the longest input with every unit escaped.
const MAX_RECORD_BYTES: usize = 128 << 20;

/// A file without a record may have so many different mistakes after its first, and have each reported.
const FEW_MISTAKES: usize = 3;

/// A record and where it starts.
#[derive(Clone, Debug)]
pub struct Located {
    /// The line, counted from 1.
    pub line: usize,
    /// The record.
    pub record: Record,
}

/// A file that cannot be read, or a broken record in one.
#[derive(Debug, thiserror::Error)]
#[error("{file}{}: {cause}", line.map(|line| format!(":{line}")).unwrap_or_default())]
pub struct ReadError {
    file: String,
    line: Option<usize>,
    cause: String,
}

/// An iterator over the records of a file. After a broken record it goes on with the next.
pub struct Reader<'s> {
    file: String,
    bytes: Box<dyn BufRead + 's>,
    line: usize,
    /// How many blanks the current line began with, while it holds nothing else.
    indent: Option<usize>,
    failed: bool,
    /// Whether the file has been read as far as its first good record.
    has_begun: bool,
    /// That record, after the errors before it.
    held: VecDeque<Result<Located, ReadError>>,
}

impl<'s> Reader<'s> {
    /// Opens a file. `-` is standard input.
    pub fn open(path: &Path) -> Result<Self, ReadError> {
        let file = path.display().to_string();
        if file == "-" {
            return Self::new("standard input", io::stdin());
        }
        match File::open(path) {
            Ok(source) => Self::new(&file, source),
            Err(error) => Err(ReadError { file, line: None, cause: error.to_string() }),
        }
    }

    /// Reads from `source`, which errors will call `file`.
    pub fn new(file: &str, source: impl Read + 's) -> Result<Self, ReadError> {
        let bytes =
            decode(source).map_err(|error| ReadError { file: file.into(), line: None, cause: error.to_string() })?;
        let held = VecDeque::new();
        Ok(Self { file: file.into(), bytes, line: 1, indent: Some(0), failed: false, has_begun: false, held })
    }

    /// The objects of the file, each with its line, whether or not they are records.
    pub fn objects(mut self) -> impl Iterator<Item = Result<(usize, Fields), ReadError>> + 's {
        std::iter::from_fn(move || self.next_object())
    }

    /// An error about a line of this file.
    pub fn error(&self, line: usize, cause: impl ToString) -> ReadError {
        ReadError { file: self.file.clone(), line: Some(line), cause: cause.to_string() }
    }

    /// Consumes bytes while `accept`, which sees each with the line's indent so far, says so.
    /// Returns the first byte that it refused.
    fn scan(&mut self, mut accept: impl FnMut(u8, Option<usize>) -> bool) -> io::Result<Option<u8>> {
        loop {
            let buffer = self.bytes.fill_buf()?;
            let mut taken = 0;
            for &byte in buffer {
                if !accept(byte, self.indent) {
                    break;
                }
                taken += 1;
                self.line += usize::from(byte == b'\n');
                self.indent = match byte {
                    b'\n' | b'\r' => Some(0),
                    b' ' | b'\t' => self.indent.map(|indent| indent + 1),
                    _ => None,
                };
            }
            let refused = buffer.get(taken).copied();
            self.bytes.consume(taken);
            if refused.is_some() || taken == 0 {
                return Ok(refused);
            }
        }
    }

    /// The text of the object that starts here. A `{` that starts a line no further right than this
    /// one did starts the next record, so a cut-off record takes no other with it.
    fn object(&mut self) -> io::Result<Vec<u8>> {
        let own_indent = self.indent.unwrap_or(0);
        let mut text = Vec::new();
        let (mut depth, mut in_string, mut escaped) = (0usize, false, false);
        self.scan(|byte, indent| {
            let next_record = byte == b'{' && indent.is_some_and(|indent| indent <= own_indent);
            if !text.is_empty() && (depth == 0 || next_record) {
                return false;
            }
            match byte {
                b'\n' => (in_string, escaped) = (false, false),
                _ if escaped => escaped = false,
                b'\\' => escaped = in_string,
                b'"' => in_string = !in_string,
                b'{' if !in_string => depth += 1,
                b'}' if !in_string => depth -= 1,
                _ => {}
            }
            if text.len() <= MAX_RECORD_BYTES {
                text.push(byte);
            }
            true
        })?;
        Ok(text)
    }

    fn parse(&self, text: &[u8], line: usize) -> Result<(usize, Fields), ReadError> {
        if text.len() > MAX_RECORD_BYTES {
            return Err(
                self.error(line, format!("the record is longer than the limit of {} MB", MAX_RECORD_BYTES >> 20))
            );
        }
        let text = str::from_utf8(text).map_err(|error| {
            let (good, bad) = text.split_at(error.valid_up_to());
            let line = line + good.iter().filter(|&&byte| byte == b'\n').count();
            self.error(line, format!("byte 0x{:02X} is not UTF-8: the file seems to be in a legacy encoding such as Windows-1252; save it as UTF-8", bad[0]))
        })?;
        let fields: Fields = serde_json::from_str(text.trim_end()).map_err(|error| {
            let cause = if error.is_eof() { "the record is cut off".into() } else { without_position(&error) };
            self.error(line + error.line().saturating_sub(1), format!("broken JSON: {cause}"))
        })?;
        Ok((line, fields))
    }

    fn read(&mut self) -> io::Result<Option<Result<(usize, Fields), ReadError>>> {
        // The brackets and commas of an array, and the byte-order marks of joined files.
        let between_records = |byte: u8, _| byte.is_ascii_whitespace() || b"[],\xEF\xBB\xBF".contains(&byte);
        let Some(first) = self.scan(between_records)? else { return Ok(None) };
        let line = self.line;
        if first != b'{' {
            self.scan(|byte, _| byte != b'\n')?;
            return Ok(Some(Err(self.error(
                line,
                r#"not a record: expected a JSON object such as {"pattern":"a","flags":"","input":"a"}"#,
            ))));
        }
        let text = self.object()?;
        Ok(Some(self.parse(&text, line)))
    }

    fn next_object(&mut self) -> Option<Result<(usize, Fields), ReadError>> {
        if self.failed {
            return None;
        }
        self.read().unwrap_or_else(|error| {
            self.failed = true;
            Some(Err(self.error(self.line, error)))
        })
    }

    fn next_record(&mut self) -> Option<Result<Located, ReadError>> {
        Some(self.next_object()?.and_then(|(line, fields)| {
            Ok(Located { line, record: Record::from_fields(fields).map_err(|error| self.error(line, error))? })
        }))
    }

    /// Reads up to the first good record. If there is none, and more than a few mistakes, one error says it all.
    fn begin(&mut self) {
        while let Some(next) = self.next_record() {
            self.held.push_back(next);
            if self.held.back().is_some_and(Result::is_ok) {
                return;
            }
        }
        let causes: Vec<&str> = self.held.iter().filter_map(|it| Some(it.as_ref().err()?.cause.as_str())).collect();
        let others = causes.len().saturating_sub(1);
        if others > FEW_MISTAKES || (others > 0 && causes.iter().all(|cause| *cause == causes[0])) {
            self.held.truncate(1);
            if let Some(Err(first)) = self.held.front_mut() {
                first.cause +=
                    &format!(". None of the {others} after it is a record: the file seems to be in another format");
            }
        }
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Located, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.begin();
        }
        self.held.pop_front().or_else(|| self.next_record())
    }
}
