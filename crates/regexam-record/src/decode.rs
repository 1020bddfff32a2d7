//! The one place where a file's encoding is detected.

use std::io::{self, BufRead, BufReader, Cursor, Read};

/// `source` as UTF-8 without a byte-order mark. UTF-16 is detected, with or without a mark.
///
/// Other bytes pass unchecked, so that whoever reads them can name the line of a bad one.
pub fn decode<'s>(mut source: impl Read + 's) -> io::Result<Box<dyn BufRead + 's>> {
    let mut head = Vec::new();
    source.by_ref().take(4).read_to_end(&mut head)?;
    let (mark, unit): (u64, Option<ReadUnit>) = match head[..] {
        [0xFF, 0xFE, 0, 0] | [0, 0, 0xFE, 0xFF] | [_, 0, 0, 0] | [0, 0, 0, _] => {
            return Err(io::Error::other("the file is UTF-32 or binary; save it as UTF-8"));
        }
        [0x1F, 0x8B, ..] => return Err(io::Error::other("the file is compressed with gzip; unpack it")),
        [0xEF, 0xBB, 0xBF, ..] => (3, None),
        [0xFF, 0xFE, ..] => (2, Some(u16::from_le_bytes)),
        [0xFE, 0xFF, ..] => (2, Some(u16::from_be_bytes)),
        [_, 0, ..] => (0, Some(u16::from_le_bytes)),
        [0, _, ..] => (0, Some(u16::from_be_bytes)),
        _ => (0, None),
    };
    let mut head = Cursor::new(head);
    head.set_position(mark);
    let bytes = BufReader::with_capacity(1 << 16, head.chain(source));
    Ok(match unit {
        None => Box::new(bytes),
        Some(unit) => Box::new(BufReader::new(Utf16 { bytes, unit, decoded: Cursor::default() })),
    })
}

type ReadUnit = fn([u8; 2]) -> u16;

/// Transcodes without loss: a lone surrogate becomes its `\uXXXX` escape, where the usual
/// decoders would put U+FFFD and so change the case.
struct Utf16<R> {
    bytes: R,
    unit: ReadUnit,
    decoded: Cursor<String>,
}

impl<R: BufRead> Utf16<R> {
    fn refill(&mut self) -> io::Result<()> {
        let mut units: Vec<u16> = Vec::new();
        let ends_in_lead = |units: &[u16]| units.last().is_some_and(|&unit| regexam_syntax::text::is_lead(unit.into()));
        while (units.len() < 4096 || ends_in_lead(&units)) && !self.bytes.fill_buf()?.is_empty() {
            let mut pair = [0; 2];
            self.bytes.read_exact(&mut pair).map_err(|_| io::Error::other("the UTF-16 text ends in half a unit"))?;
            units.push((self.unit)(pair));
        }
        let mut text = String::new();
        for decoded in char::decode_utf16(units) {
            match decoded {
                Ok(c) => text.push(c),
                Err(lone) => text.push_str(&format!("\\u{:04x}", lone.unpaired_surrogate())),
            }
        }
        self.decoded = Cursor::new(text);
        Ok(())
    }
}

impl<R: BufRead> Read for Utf16<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.decoded.fill_buf()?.is_empty() {
            self.refill()?;
        }
        self.decoded.read(buffer)
    }
}
