//! Swarm testing: a few patterns at a time share a few features and a tiny alphabet, so that rare
//! features meet.

use regexam_syntax::{Area, Feature, Features, Flag, Flags};

use crate::alphabet::Theme;
use crate::grammar::{RULES, SWITCHED, Symbol};
use crate::{Choices, Config, Profile};

/// The profiles that [`Profile::All`] draws from, each as often as it is listed.
const MIX: &[Profile] = {
    use Profile::*;
    &[
        Backtracking,
        Backtracking,
        Backtracking,
        Backtracking,
        Backtracking,
        Unicode,
        Unicode,
        Unicode,
        Unicode,
        Unicode,
        Syntax,
        Syntax,
        Syntax,
        Shapes,
        Shapes,
        Shapes,
        Shapes,
        Methods,
        Methods,
        Sizes,
        Rewrites,
        Deep,
        Deep,
        Deep,
    ]
};

/// The percentage of a parser's swarms that aim at syntax, before the others are drawn from the mix.
const SYNTAX_FOR_A_PARSER: usize = 60;

/// The settings that a few patterns share.
pub(crate) struct Swarm {
    pub profile: Profile,
    /// The features that rules may use, the mode's among them.
    pub wanted: Features,
    /// `u`, `v` or neither, or all the flags that the engine always has.
    pub mode: Flags,
    pub alphabet: Vec<u32>,
    /// For each symbol, its usable rules, those that do not grow first.
    menus: [Menu; Symbol::COUNT],
    entries: Vec<Entry>,
}

#[derive(Clone, Copy, Default)]
struct Menu {
    start: usize,
    plain_weight: usize,
    total_weight: usize,
}

#[derive(Clone, Copy)]
struct Entry {
    rule: usize,
    weight: usize,
}

impl Swarm {
    pub fn draw(config: &Config, choices: &mut Choices) -> Self {
        let profile = match config.profile {
            Profile::All if config.only.syntax && choices.percent(SYNTAX_FOR_A_PARSER) => Profile::Syntax,
            Profile::All => choices.pick(MIX),
            profile => profile,
        };
        let mode = config.only.flags.unwrap_or_else(|| draw_mode(profile, config.without, choices));
        let other_modes = match (mode.has(Flag::Unicode), mode.has(Flag::UnicodeSets)) {
            (true, _) => Features::of(&[Feature::LegacyMode, Feature::FlagV]),
            (_, true) => Features::of(&[Feature::LegacyMode, Feature::FlagU]),
            _ => Features::of(&[Feature::UnicodeMode]),
        };
        let off: Features =
            SWITCHED.iter().copied().filter(|&feature| !choices.percent(likelihood(profile, feature))).collect();
        let banned = off | other_modes | config.without;
        let wanted = Feature::ALL.iter().copied().filter(|feature| !feature.implied().has_any(banned)).collect();
        let alphabet = draw_alphabet(profile, config.without | out_of_reach(config, mode), choices);
        let mut swarm = Self {
            profile,
            wanted,
            mode,
            alphabet,
            menus: Default::default(),
            entries: Vec::with_capacity(RULES.len()),
        };
        swarm.list_rules(config.without | other_modes);
        swarm
    }

    /// Builds each symbol's menu of rules. A shape, size or assertion rule may use features that the swarm has switched
    /// off, so only `forbidden` rules it out.
    fn list_rules(&mut self, forbidden: Features) {
        let mut first = 0;
        for rules in RULES.chunk_by(|a, b| a.symbol == b.symbol) {
            let symbol = rules[0].symbol;
            let mut menu = Menu { start: self.entries.len(), ..Menu::default() };
            for grows in [false, true] {
                for (offset, rule) in rules.iter().enumerate().filter(|(_, rule)| rule.grows == grows) {
                    let usable = match symbol {
                        Symbol::Shape | Symbol::Size | Symbol::Assertion => !rule.needs.has_any(forbidden),
                        _ => self.wanted.has_all(rule.needs),
                    };
                    let favoured = symbol == Symbol::Assertion && self.wanted.has_all(rule.needs);
                    let weight = if matches!(self.profile, Profile::Uniform | Profile::Deep) {
                        1
                    } else {
                        usize::from(rule.weight) << (4 * u8::from(favoured))
                    };
                    if usable {
                        self.entries.push(Entry { rule: first + offset, weight });
                        menu.total_weight += weight;
                    }
                }
                if menu.total_weight == 0 {
                    self.entries.push(Entry { rule: first, weight: 1 });
                    menu.total_weight = 1;
                }
                if !grows {
                    menu.plain_weight = menu.total_weight;
                }
            }
            self.menus[symbol as usize] = menu;
            first += rules.len();
        }
    }

    /// The index of a rule for `symbol`, drawn by weight.
    #[inline]
    pub fn pick_rule(&self, symbol: Symbol, may_grow: bool, choices: &mut Choices) -> usize {
        let menu = self.menus[symbol as usize];
        let mut point = choices.below(if may_grow { menu.total_weight } else { menu.plain_weight });
        let mut index = menu.start;
        while point >= self.entries[index].weight {
            point -= self.entries[index].weight;
            index += 1;
        }
        self.entries[index].rule
    }
}

/// The percentage of swarms in which `feature` is on.
fn likelihood(profile: Profile, feature: Feature) -> usize {
    use Feature::*;
    match (profile, feature, feature.area()) {
        (Profile::Uniform, ..) | (Profile::Methods, Method, _) => 100,
        (_, Method, _) => 8,
        (Profile::Sizes, LargeCount | HugeCount, _) => 40,
        (Profile::Syntax, LargeCount | HugeCount, _) => 20,
        (_, LargeCount | HugeCount, _) => 4,
        (_, StringProperty, _) => 15,
        (Profile::Deep, ..) => 100,
        (Profile::Syntax, Escape | AnnexB | Class | ExoticName, _) => 80,
        (Profile::Syntax, ..) => 50,
        (Profile::Unicode, Class | ClassEscape, _) => 70,
        (Profile::Unicode, Dot | Backreference | Escape | Modifiers | Lookbehind, _) => 35,
        (Profile::Unicode, Capture | WordBoundary, _) | (Profile::Unicode, _, Area::Classes | Area::Properties) => 60,
        (Profile::Unicode, ..) => 25,
        (_, Quantifier | Capture, _) => 85,
        (_, Alternation | Lazy | NamedBackreference, _) => 65,
        (_, Escape | Property | AnnexB | ExoticName, _) => 12,
        (_, Class | ClassEscape | Modifiers, _) => 22,
        (_, NamedGroup | Lookahead | Lookbehind, _) => 35,
        _ => 50,
    }
}

fn draw_mode(profile: Profile, without: Features, choices: &mut Choices) -> Flags {
    use Feature::{FlagU, FlagV, LegacyMode};
    let modes: &[Feature] = match profile {
        Profile::Unicode => &[LegacyMode, FlagU, FlagV, FlagU, FlagV, FlagV, LegacyMode],
        Profile::Syntax | Profile::Uniform | Profile::Methods | Profile::Deep => &[LegacyMode, FlagU, FlagV],
        _ => &[LegacyMode, LegacyMode, LegacyMode, LegacyMode, FlagU, FlagV],
    };
    let mode = choices.pick_from(modes.iter().filter(|mode| !mode.implied().has_any(without)));
    Flags::default().with(Flag::Unicode, mode == Some(&FlagU)).with(Flag::UnicodeSets, mode == Some(&FlagV))
}

/// The characters of which an engine for UTF-8 could be sent few cases, or none.
fn out_of_reach(config: &Config, flags: Flags) -> Features {
    match (config.only.utf8, flags.mode().is_unicode()) {
        (false, _) => Features::NONE,
        (true, true) => Features::of(&[Feature::LoneSurrogate]),
        (true, false) => Features::of(&[Feature::Surrogates]),
    }
}

fn draw_alphabet(profile: Profile, without: Features, choices: &mut Choices) -> Vec<u32> {
    use Theme::*;
    let mut alphabet = match profile {
        Profile::Uniform => Theme::ALL.iter().flat_map(|theme| theme.draw(choices)).collect(),
        Profile::Unicode if choices.percent(60) => {
            choices.pick(&[AsciiCase, OddCase, OddCase, CasePair, Surrogates]).draw(choices)
        }
        Profile::Syntax if choices.percent(50) => choices.pick(&[Punctuation, Punctuation, Controls]).draw(choices),
        Profile::Unicode | Profile::Syntax => choices.pick(Theme::ALL).draw(choices),
        _ if choices.percent(15) => choices.pick(Theme::ALL).draw(choices),
        _ if choices.percent(35) => choices.pick(&[AsciiCase, LineBreaks, Surrogates, WordEdges]).draw(choices),
        _ => Letters.draw(choices),
    };
    if choices.percent(15) {
        alphabet.extend(choices.pick(Theme::ALL).draw(choices));
    }
    alphabet.retain(|&c| {
        let mut features = Features::NONE;
        features.add_character(c);
        !features.has_any(without)
    });
    if alphabet.is_empty() { Letters.draw(choices) } else { alphabet }
}
