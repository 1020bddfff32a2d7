//! The first lines that an engine prints: what it can do, what it does not, and its version.

use regexam_record::{Extension, Extensions, Restrictions};
use regexam_syntax::Text;

use crate::wire::{Encoding, TAG, VERSION};

/// A Rust engine gets UTF-16 whatever it is restricted to. Its worker says so with this among its extensions.
const UTF16_LINES: &str = "utf16-lines";
const LONGEST_VERSION: usize = 80;

/// What an engine has said of itself.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Greeting {
    pub version: String,
    pub extensions: Extensions,
    pub only: Restrictions,
    pub has_utf16_lines: bool,
}

impl Greeting {
    pub fn to_lines(&self) -> String {
        let mut can: Vec<String> = self.extensions.iter().map(|extension| extension.name().into()).collect();
        if self.only.utf8 && self.has_utf16_lines {
            can.push(UTF16_LINES.into());
        }
        let mut lines = String::new();
        for (kind, words) in [("can", can), ("only", self.only.words())] {
            if !words.is_empty() {
                lines += &format!("regexam:{kind} {}\n", words.join(" "));
            }
        }
        format!("{lines}regexam:ready {VERSION} {}\n", Text::from(self.version.as_str()))
    }

    /// Takes in one line, and says whether it was the last. The error says why the engine cannot be used.
    pub fn read(&mut self, line: &[u8]) -> Result<bool, String> {
        let line = String::from_utf8_lossy(line.strip_prefix(TAG).unwrap_or_default());
        match line.split_once(' ').unwrap_or_default() {
            ("can", names) => {
                self.extensions.extend(names.split_whitespace().filter_map(Extension::named));
                self.has_utf16_lines |= names.split_whitespace().any(|name| name == UTF16_LINES);
            }
            ("only", words) => self.only.add(words).map_err(|why| format!("on its line `regexam:only`, {why}"))?,
            ("ready", rest) if rest.starts_with(|c: char| c.is_ascii_digit()) => {
                let version = rest.trim_start_matches(|c: char| c.is_ascii_digit());
                let protocol = &rest[..rest.len() - version.len()];
                if protocol.parse() != Ok(VERSION) {
                    return Err(format!("it speaks protocol {protocol}, and regexam speaks {VERSION}"));
                }
                let version: String = version.trim_ascii().chars().take(LONGEST_VERSION).collect();
                self.version = Text::from(version.as_str()).to_string();
                if self.encoding() == Encoding::Utf8 {
                    // A whole result has positions in its text, where they cannot be converted.
                    self.extensions -= Extension::Whole | Extension::Callback;
                }
                return Ok(true);
            }
            _ => {}
        }
        Ok(false)
    }

    pub const fn encoding(&self) -> Encoding {
        if self.only.utf8 && !self.has_utf16_lines { Encoding::Utf8 } else { Encoding::Utf16 }
    }

    /// Whether `line` is one of those that a greeting has.
    pub fn has(line: &[u8]) -> bool {
        let kinds: [&[u8]; 3] = [b"can ", b"only ", b"ready "];
        line.strip_prefix(TAG).is_some_and(|line| kinds.iter().any(|kind| line.starts_with(kind)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(lines: &str) -> Result<Greeting, String> {
        let mut greeting = Greeting::default();
        for line in lines.split_inclusive('\n') {
            if greeting.read(line.as_bytes())? {
                return Ok(greeting);
            }
        }
        Err("it did not end".into())
    }

    #[test]
    fn a_greeting_round_trips() {
        let (extensions, only) = (Extensions::all(), "utf8 flags=u".parse().unwrap());
        let greeting = Greeting { version: "My Engine 2.4".into(), extensions, only, has_utf16_lines: true };
        assert_eq!(read(&greeting.to_lines()), Ok(greeting));
    }

    #[test]
    fn an_unknown_extension_is_passed_over_and_an_unknown_restriction_is_not() {
        let greeting = read("regexam:can fly limit whole\r\nregexam:only utf8\r\nregexam:ready 1\r\n").unwrap();
        assert_eq!((greeting.extensions, greeting.encoding()), (Extension::Limit.into(), Encoding::Utf8));
        assert!(read("regexam:only ascii\nregexam:ready 1\n").unwrap_err().contains("`ascii` is unknown"));
        assert!(read("regexam:ready 2 x\n").unwrap_err().contains("speaks protocol 2"));
    }
}
