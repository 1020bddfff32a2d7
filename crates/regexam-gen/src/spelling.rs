//! Chooses how to write a character.

use regexam_syntax::edit::{Style, spell};
use regexam_syntax::text::code_points;
use regexam_syntax::{Feature, Mode, RESERVED_PUNCTUATORS, Tag, Text};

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
                return self.draft.extend(code_points(&escape));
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

    /// `c` in the escape that a rule of [`Symbol::Spelling`] names, if that is valid here.
    fn escape(&mut self, kind: &str, c: u32, in_class: bool, mode: Mode) -> Option<Text> {
        let mut style = Style { capitals: self.choices.percent(40), digits: 0 };
        let spelling = match kind {
            "\\" if allows_identity_escape(c, in_class, mode) => Tag::Identity,
            "n" => Tag::ControlEscape,
            "c" => {
                // In a class, Annex B also allows a digit or `_` after `\c`.
                let annex_b = in_class && self.swarm.wanted.has(Feature::AnnexB) && self.choices.percent(40);
                match c {
                    16..=25 if annex_b => return Some(format!("\\c{}", c - 16).as_str().into()),
                    31 if annex_b => return Some("\\c_".into()),
                    _ => Tag::ControlLetter,
                }
            }
            "0" if c == 0 => Tag::Octal,
            "o" if c < 0x100 => {
                style.digits = 1 + self.choices.below(3);
                Tag::Octal
            }
            "x" => Tag::Hex,
            "u" => Tag::Unicode,
            "{" => {
                style.digits = self.choices.pick(&[1, 1, 4, 6, 9]);
                Tag::Braced
            }
            "b" if c == 8 && in_class => return Some(Tag::Backspace.source().into()),
            _ => return None,
        };
        spell(c, spelling, style)
    }
}

fn allows_identity_escape(c: u32, in_class: bool, mode: Mode) -> bool {
    let among = |bytes: &[u8]| u8::try_from(c).is_ok_and(|byte| bytes.contains(&byte));
    let in_classes = if mode == Mode::UnicodeSets { RESERVED_PUNCTUATORS } else { b"-" };
    match mode {
        Mode::Legacy => !among(TAKEN_ESCAPES),
        _ => among(SYNTAX_CHARACTERS) || among(b"/") || (in_class && among(in_classes)),
    }
}
