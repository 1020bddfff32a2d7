//! The `CASE` of a command: a literal and an input, a record, or a file.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use regexam_harness::{Conclusion, Heading};
use regexam_record::{Reader, Record, parse_literal};
use regexam_syntax::Text;

use super::{arguments, output};

/// The records that could be read, and how the reading went.
pub(super) struct Cases {
    pub records: Vec<Record>,
    pub reading: Conclusion,
}

impl arguments::Case {
    pub fn read(&self) -> Result<Cases> {
        if let Some(input) = &self.input {
            return Ok(Cases { records: vec![self.literal(input)?], reading: Conclusion::Passed });
        }
        let path = Path::new(&self.case);
        let reader = if self.case.starts_with('{') {
            Reader::new("the record", self.case.as_bytes())?
        } else if !path.exists() && self.case != "-" && looks_like_a_literal(&self.case) {
            bail!("{} needs an input after it; write '' for the empty one", Text::from(self.case.as_str()));
        } else if !path.exists() && looks_like_an_id(&self.case) {
            bail!(
                "{0} is no file. For a finding, name its run's folder and add --id {0}",
                Text::from(self.case.as_str())
            );
        } else {
            Reader::open(&regexam_harness::findings_file(path))?
        };
        let mut cases = Cases { records: Vec::new(), reading: Conclusion::Passed };
        let has_id = |record: &Record| {
            self.id.is_none() || record.fields.read_well_formed::<Heading>().id.as_deref() == self.id.as_deref()
        };
        for located in reader {
            match located {
                Ok(located) => cases.records.extend(Some(located.record).filter(has_id)),
                Err(error) => cases.reading = output::error(error),
            }
        }
        if cases.records.is_empty() {
            bail!(
                "{} has no record{}",
                Text::from(self.case.as_str()),
                self.id.as_ref().map(|id| format!(" with the id {id}")).unwrap_or_default()
            );
        }
        Ok(cases)
    }

    /// The bytes of the file, if it is a fuzzer's artifact and not records.
    pub fn artifact(&self) -> Option<Vec<u8>> {
        let path = Path::new(&self.case);
        let named_as_text = path
            .extension()
            .is_some_and(|extension| ["json", "jsonl", "ndjson", "txt"].iter().any(|text| extension == *text));
        let bytes = std::fs::read(path).ok().filter(|_| self.input.is_none() && !named_as_text && path.is_file())?;
        let has_a_record = Reader::new("", &bytes[..]).is_ok_and(|mut records| records.any(|record| record.is_ok()));
        (!has_a_record && !bytes.starts_with(b"{\"")).then_some(bytes)
    }

    fn literal(&self, input: &str) -> Result<Record> {
        let text =
            |text: &str, what: &'static str| if self.escaped { unescape(text).context(what) } else { Ok(text.into()) };
        let mut case = literal(&self.case)?;
        case.call.input = text(input, "the input")?;
        case.call.replacement = text(self.replacement.as_deref().unwrap_or_default(), "the replacement")?;
        case.call.last_index = self.last_index.unwrap_or(0);
        case.call.op = self.op.unwrap_or_default();
        self.options.apply(&mut case.call)?;
        Ok(case.into())
    }
}

pub(super) fn literal(text: &str) -> Result<regexam_record::Case> {
    parse_literal(&Text::from(text)).ok_or_else(|| {
        anyhow!("`{}` is not a regex literal: write '/pattern/flags', with the slashes", Text::from(text))
    })
}

fn looks_like_an_id(text: &str) -> bool {
    text.rsplit_once('-').is_some_and(|(_, hash)| hash.len() == 8 && hash.bytes().all(|it| it.is_ascii_hexdigit()))
}

fn looks_like_a_literal(text: &str) -> bool {
    literal(text).is_ok_and(|case| regexam_syntax::Flags::parse(&case.flags).is_ok())
}

/// Reads the escapes of a JavaScript string.
fn unescape(source: &str) -> Result<Text> {
    let (mut text, mut rest) = (Text::new(), source);
    while let Some((plain, escape)) = rest.split_once('\\') {
        text.push_str(plain);
        let hex = |digits: &str| {
            u32::from_str_radix(digits, 16).ok().filter(|&c| !digits.starts_with('+') && c <= char::MAX.into())
        };
        let read = match escape.as_bytes() {
            [b'u', b'{', ..] => escape.find('}').and_then(|end| Some((hex(&escape[2..end])?, end + 1))),
            [b'u', ..] => escape.get(1..5).and_then(hex).map(|unit| (unit, 5)),
            [b'x', ..] => escape.get(1..3).and_then(hex).map(|unit| (unit, 3)),
            [letter, ..] => b"0btnvfr\\\"'/"
                .iter()
                .position(|known| known == letter)
                .map(|index| (b"\0\x08\t\n\x0B\x0C\r\\\"'/"[index].into(), 1)),
            [] => None,
        };
        let column = source[..source.len() - escape.len()].chars().count();
        let (c, length) = read.ok_or_else(|| {
            anyhow!("bad escape at character {column}: use \\n, \\r, \\t, \\xHH, \\uHHHH, \\u{{H}} or \\\\")
        })?;
        text.push(c);
        rest = &escape[length..];
    }
    text.push_str(rest);
    Ok(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_read_as_javascript_reads_them() {
        assert_eq!(
            *unescape(r"é\n\\\x41\ud83d\u{1F600}\0").unwrap(),
            [0xE9, 0x0A, 0x5C, 0x41, 0xD83D, 0xD83D, 0xDE00, 0]
        );
        for bad in [r"a\", r"a\q", r"a\u12é", r"a\x+1", r"a\u{110000}", r"a\u{}"] {
            assert!(unescape(bad).unwrap_err().to_string().starts_with("bad escape at character 2"), "{bad}");
        }
    }
}
