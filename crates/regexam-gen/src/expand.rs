//! Expands the grammar's templates into the text of a pattern.

use std::ops::Range;
use std::sync::LazyLock;

use regexam_syntax::unicode::Property;
use regexam_syntax::{Feature, Text};

use crate::Choices;
use crate::grammar::{GrammarCounts, RULES, Symbol};
use crate::swarm::Swarm;

/// Sizes at which engines change representation or strategy. Each is also drawn plus or minus one.
const THRESHOLDS: &[usize] = &[8, 10, 16, 10, 16, 20, 32, 12, 32, 64, 100, 128, 256];
/// Each count below this is drawn, since an engine may stop unrolling at any of them.
const SMALL_COUNTS: usize = 13;
const LARGE_COUNTS: &[usize] = &[10, 16, 32, 64, 100, 128, 256, 256, 1000];
const HUGE_COUNTS: &[u128] =
    &[1 << 15, 1 << 16, 1 << 16, 1 << 31, 1 << 31, 1 << 32, 1 << 32, 1 << 53, 1 << 63, 1 << 64, 1 << 70];
const MODIFIERS: &[&str] =
    &["i", "-i", "i", "-i", "m", "-m", "s", "-s", "i-", "is", "ms-i", "i-ms", "smi", "-ims", "s-m"];
const PLAIN_NAMES: &[&str] = &["a", "b", "c", "x1", "$", "_", "A", "__proto__", "length", "toString"];
const EXOTIC_NAMES: &[&str] =
    &["é", "π", "𝒜", "\\u0061", "\\u{62}", "\\ud835\\udc9c", "\\u{1d49c}", "a\u{200c}", "a\\u200d", "a𝟎", "℘", "a·"];
/// What is valid only because Annex B reads it as literal characters.
const ODDITIES: &[&str] = &[
    "{", "}", "]", "{,1}", "{1", "{1,", "{a}", "{ 1}", "\\c", "\\c1", "\\c_", "\\c*", "\\cé", "\\8", "\\9", "\\18",
    "\\08", "\\00", "\\400", "\\377", "\\1", "\\2", "\\10", "\\k", "\\k<a>", "\\k<", "\\p", "\\p{L}", "\\P{L}", "\\u",
    "\\u1", "\\u12", "\\u{2}", "\\u{61}", "\\u+123", "\\x", "\\x1", "\\x+1", "\\xg", "\\x{41}", "\\a", "\\e", "\\z",
    "\\A", "\\_", "\\-", "\\q{a}", "\\B",
];
/// The properties that real patterns use, and those that case folding changes most.
const COMMON_PROPERTIES: &[&str] = &[
    "L",
    "Lu",
    "Ll",
    "Lu",
    "Ll",
    "Lt",
    "ASCII",
    "Any",
    "Lowercase",
    "Uppercase",
    "N",
    "AHex",
    "sc=Latn",
    "scx=Grek",
    "Cs",
];

/// Placeholders in the draft, numbered above all code points. References are resolved once all groups are known.
const GROUP: u32 = 0x11_0000;
const NUMBERED_REFERENCE: u32 = GROUP + 1;
const NAMED_REFERENCE: u32 = GROUP + 2;

/// The expansion of one pattern.
pub(crate) struct Expansion<'e, 'b> {
    pub swarm: &'e Swarm,
    pub choices: &'e mut Choices<'b>,
    pub counts: &'e mut GrammarCounts,
    pub draft: Vec<u32>,
    names: Vec<String>,
    /// Where in the draft each finished atom is.
    atoms: Vec<Range<usize>>,
    latest_count: usize,
    /// What `%H` stands for: the node of a seed that is being mutated.
    original: &'e [u16],
}

impl<'e, 'b> Expansion<'e, 'b> {
    pub fn new(
        swarm: &'e Swarm,
        choices: &'e mut Choices<'b>,
        counts: &'e mut GrammarCounts,
        original: &'e [u16],
    ) -> Self {
        let draft = Vec::with_capacity(64);
        Self { swarm, choices, counts, draft, names: Vec::new(), atoms: Vec::new(), latest_count: 0, original }
    }

    pub fn push_str(&mut self, text: &str) {
        self.draft.extend(text.chars().map(u32::from));
    }

    pub fn symbol(&mut self, symbol: Symbol, fuel: usize) {
        let index = self.swarm.pick_rule(symbol, fuel > 0, self.choices);
        self.counts.count(index);
        let (rule, start) = (&RULES[index], self.draft.len());
        let fuel = fuel.saturating_sub(rule.grows.into());
        match rule.template.as_bytes() {
            [b'%', letter] => self.hole(*letter, fuel),
            _ if symbol == Symbol::Size => self.sized_template(rule.template),
            _ => self.template(rule.template, fuel),
        }
        if symbol == Symbol::Atom {
            self.atoms.push(start..self.draft.len());
        }
    }

    fn sized_template(&mut self, template: &str) {
        let times = self.choices.pick(THRESHOLDS) + self.choices.below(3) - 1;
        for (index, part) in template.split(['«', '»']).enumerate() {
            (0..if index % 2 == 1 { times } else { 1 }).for_each(|_| self.template(part, 0));
        }
    }

    fn template(&mut self, template: &str, mut fuel: usize) {
        let mut rest = template.as_bytes();
        let takes_fuel =
            |hole: &[u8]| matches!(hole, [b'%', b'D' | b'X' | b'T' | b'A' | b'Z' | b'C' | b'I' | b'J' | b'O']);
        let mut takers = rest.windows(2).filter(|hole| takes_fuel(hole)).count();
        let mut filled: [Range<usize>; 2] = Default::default();
        let mut holes = 0;
        while let Some((&first, after)) = rest.split_first() {
            let (b'%', [letter, after @ ..]) = (first, after) else {
                self.draft.push(first.into());
                rest = after;
                continue;
            };
            let mut share = 0;
            if takes_fuel(&rest[..2]) {
                share = if takers == 1 { fuel } else { self.choices.below(2 * fuel / takers + 1) };
                (fuel, takers) = (fuel - share, takers - 1);
            }
            let start = self.draft.len();
            match letter {
                b'0' | b'1' => self.draft.extend_from_within(filled[usize::from(letter - b'0')].clone()),
                _ => self.hole(*letter, share),
            }
            if letter.is_ascii_alphabetic() && holes < filled.len() {
                filled[holes] = start..self.draft.len();
                holes += 1;
            }
            rest = after;
        }
    }

    fn hole(&mut self, letter: u8, fuel: usize) {
        if let Some(symbol) = Symbol::from_letter(letter) {
            return self.symbol(symbol, fuel);
        }
        match letter {
            b'L' | b'l' => {
                let c = self.choices.pick(&self.swarm.alphabet);
                self.spell(c, letter == b'l');
            }
            // A short word.
            b'w' => (0..=self.choices.below(3)).for_each(|_| self.hole(b'L', 0)),
            // A class member from beyond the alphabet, to make many separate ranges.
            b'x' => {
                let near = self.choices.pick(&self.swarm.alphabet) + 2 * self.choices.below(200) as u32;
                self.spell(near.min(char::MAX.into()), true);
            }
            b'r' => self.range(),
            b'(' => self.draft.push(GROUP),
            b'#' => self.draft.push(NUMBERED_REFERENCE),
            b'@' => self.draft.push(NAMED_REFERENCE),
            b'N' => self.new_name(),
            b'H' => self.draft.extend(self.original.iter().map(|&unit| u32::from(unit))),
            b'<' => self.one_of(&["", "^"]),
            b'>' => self.one_of(&["", "$"]),
            b'M' => self.one_of(MODIFIERS),
            b'o' => self.one_of(ODDITIES),
            b'n' if self.choices.percent(12) => self.count(|choices, _| 5 + choices.below(SMALL_COUNTS - 5)),
            b'n' => self.count(|choices, _| choices.pick(&[2, 1, 0, 2, 3, 1, 0, 4])),
            b'+' => self.count(|choices, latest| latest + choices.pick(&[1, 2, 0, 1, 2, 1, 3, 4])),
            b'c' => self.one_of(&["2", "3", "4", "5", "2,3"]),
            b'k' => self.count(|choices, _| choices.pick(LARGE_COUNTS) + choices.below(3) - 1),
            b'e' => self.echo(),
            b'h' => {
                let count = self.choices.pick(HUGE_COUNTS) + self.choices.below(3) as u128 - 1;
                self.push_str(&count.to_string());
            }
            b'p' => self.property(),
            b's' => self.string_property(),
            _ => unreachable!("a rule has the unknown hole %{}", char::from(letter)),
        }
    }

    /// Writes a count, which may depend on the one before it.
    fn count(&mut self, draw: impl FnOnce(&mut Choices, usize) -> usize) {
        self.latest_count = draw(self.choices, self.latest_count);
        self.push_str(&self.latest_count.to_string());
    }

    /// Writes an earlier atom again, mostly the latest. Optimizers merge and factor parts that are alike.
    fn echo(&mut self) {
        let back = if self.choices.percent(70) { 0 } else { self.choices.below(self.atoms.len()) };
        match self.atoms.iter().rev().nth(back) {
            Some(atom) => self.draft.extend_from_within(atom.clone()),
            None => self.hole(b'L', 0),
        }
    }

    fn one_of(&mut self, texts: &[&str]) {
        let text = self.choices.pick(texts);
        self.push_str(text);
    }

    fn range(&mut self) {
        let (first, second) = (self.choices.pick(&self.swarm.alphabet), self.choices.pick(&self.swarm.alphabet));
        let second = if self.choices.percent(50) { first } else { second };
        let mut margin = || self.choices.pick(&[0, 0, 1, 0, 0, 2, 3, 5, 25, 300]);
        let (low, high) = (first.min(second).saturating_sub(margin()), first.max(second) + margin());
        let most = if self.swarm.mode.mode().is_unicode() { char::MAX.into() } else { 0xFFFF };
        self.spell(low.min(most), true);
        self.push_str("-");
        self.spell(high.min(most), true);
    }

    fn new_name(&mut self) {
        let exotic = self.swarm.wanted.has(Feature::ExoticName) && self.choices.percent(60);
        let mut name = self.choices.pick(if exotic { EXOTIC_NAMES } else { PLAIN_NAMES }).to_owned();
        // Make a repeated name unique, except in a swarm that wants duplicate names. There an early one may stay, even
        // where it is invalid.
        if self.names.contains(&name) && !(self.names.len() < 4 && self.swarm.wanted.has(Feature::DuplicateName)) {
            name += &self.names.len().to_string();
        }
        self.push_str(&name);
        self.names.push(name);
    }

    fn property(&mut self) {
        static OF_CHARACTERS: LazyLock<[Vec<&'static Property>; 2]> = LazyLock::new(|| {
            let usable = Property::all().iter().filter(|property| !property.has_strings() && !property.is_disputed());
            usable.partition::<Vec<_>, _>(|property| property.canonical_name().contains('=')).into()
        });
        if !self.choices.percent(50) {
            return self.one_of(COMMON_PROPERTIES);
        }
        let family = &OF_CHARACTERS[self.choices.below(2)];
        let property = self.choices.pick(family);
        self.push_str(property.name());
    }

    /// Writes a property of strings. Those with very many strings are slow to build in every engine, so they are rare.
    fn string_property(&mut self) {
        if self.choices.percent(8) {
            self.one_of(&[
                "Basic_Emoji",
                "RGI_Emoji_Flag_Sequence",
                "RGI_Emoji_Modifier_Sequence",
                "RGI_Emoji_ZWJ_Sequence",
                "RGI_Emoji",
            ]);
        } else {
            self.one_of(&["Emoji_Keycap_Sequence", "RGI_Emoji_Tag_Sequence"]);
        }
    }

    /// The text, with each reference pointing at one of its groups.
    pub fn finish(mut self) -> Text {
        let mut groups = self.draft.iter().filter(|&&mark| mark == GROUP).count();
        if groups == 0 && self.draft.iter().any(|&mark| mark > GROUP) {
            let rest = std::mem::take(&mut self.draft);
            self.template("%(%w)", 0);
            self.draft.extend(rest);
            groups = 1;
        }
        let mut text = Vec::with_capacity(self.draft.len() + 8);
        for &mark in &self.draft {
            match mark {
                GROUP => text.push(u16::from(b'(')),
                NAMED_REFERENCE if !self.names.is_empty() => {
                    text.extend(format!("\\k<{}>", self.names[self.choices.below(self.names.len())]).encode_utf16());
                }
                NUMBERED_REFERENCE | NAMED_REFERENCE => {
                    let number =
                        if groups > 8 && self.choices.percent(50) { groups } else { 1 + self.choices.below(groups) };
                    text.extend(format!("\\{number}").encode_utf16());
                }
                0..0x10000 => text.push(mark as u16),
                _ => text.extend_from_slice(&Text::from_iter([mark])),
            }
        }
        text.into()
    }
}
