//! Every way to write one character.

use regexam_syntax::{Feature, Mode, RESERVED_PUNCTUATORS, Text};

use crate::expand::Expansion;
use crate::grammar::{RULES, Symbol};

const SYNTAX_CHARACTERS: &[u8] = b"^$\\.*+?()[]{}|";
/// The letters and digits that mean something after a backslash.
const TAKEN_ESCAPES: &[u8] = b"bBcdDfknrsStvwW01234567";

impl Expansion<'_, '_> {
    /// Writes `c` by a rule that can spell it here, or else as plainly as it can be written.
    pub fn spell(&mut self, c: u32, in_class: bool) {
        let mode = self.swarm.mode.mode();
        for _ in 0..3 {
            let rule = self.swarm.pick_rule(Symbol::Spelling, false, self.choices);
            let kind = RULES[rule].template;
            if kind.is_empty() {
                self.counts.count(rule);
                break;
            }
            if let Some(escape) = self.escape(kind, c, in_class, mode) {
                self.counts.count(rule);
                return self.push_str(&escape);
            }
        }
        let special: &[u8] = match (in_class, mode) {
            (false, _) => SYNTAX_CHARACTERS,
            (true, Mode::UnicodeSets) => b"()[]{}/-\\|^",
            (true, _) => b"\\]-^",
        };
        if u8::try_from(c).is_ok_and(|byte| special.contains(&byte)) {
            self.push_str("\\");
        }
        self.draft.push(c);
    }

    fn escape(&mut self, kind: &str, c: u32, in_class: bool, mode: Mode) -> Option<String> {
        let byte = u8::try_from(c).ok();
        let among = |bytes: &[u8]| byte.is_some_and(|byte| bytes.contains(&byte));
        let upper = self.choices.percent(40);
        let hex =
            |value: u32, digits: usize| if upper { format!("{value:0digits$X}") } else { format!("{value:0digits$x}") };
        Some(match kind {
            "\\" => {
                let allowed = match mode {
                    Mode::Legacy => !among(TAKEN_ESCAPES),
                    Mode::Unicode => among(SYNTAX_CHARACTERS) || among(b"/") || (in_class && among(b"-")),
                    Mode::UnicodeSets => {
                        among(SYNTAX_CHARACTERS) || among(b"/") || (in_class && among(RESERVED_PUNCTUATORS))
                    }
                };
                format!("\\{}", char::from_u32(c).filter(|_| allowed)?)
            }
            "n" => format!("\\{}", "tnvfr".chars().nth(c.checked_sub(9)? as usize)?),
            "c" => {
                let annex_b = in_class && self.swarm.wanted.has(Feature::AnnexB) && self.choices.percent(40);
                let letter = match byte? {
                    control @ 16..=25 if annex_b => control + 32,
                    31 if annex_b => b'_',
                    control @ 1..=26 => control + if upper { 64 } else { 96 },
                    _ => return None,
                };
                format!("\\c{}", char::from(letter))
            }
            "0" if c == 0 => "\\0".into(),
            "o" => format!("\\{:0digits$o}", byte?, digits = 1 + self.choices.below(3)),
            "x" => format!("\\x{}", hex(byte?.into(), 2)),
            "u" => Text::from_iter([c]).iter().map(|&unit| format!("\\u{}", hex(unit.into(), 4))).collect(),
            "{" => format!("\\u{{{}}}", hex(c, self.choices.pick(&[1, 1, 4, 6, 9]))),
            "b" if c == 8 && in_class => "\\b".into(),
            _ => return None,
        })
    }
}
