//! Draws patterns, and calls for them.

use regexam_record::{Call, Case};
use regexam_syntax::text::code_points;
use regexam_syntax::{Feature, Flag, Subject, Text};

use crate::calls::CallMaker;
use crate::expand::Expansion;
use crate::grammar::{GrammarCounts, Symbol};
use crate::neighbours::{Frame, Slip, Teller};
use crate::swarm::Swarm;
use crate::{Choices, Config, Inputs, Profile, Sample, typos};

/// How many patterns share one swarm.
const SWARM_SIZE: usize = 6;
/// How many growing rules a pattern may use. Most faults need only a few.
const FUEL: &[usize] = &[1, 2, 2, 3, 3, 4, 4, 5, 6, 8, 11];
/// The extra fuel of a pattern in the deep profile.
const DEEP_FUEL: usize = 6;
const SLIPS_IN_A_FRAME: usize = 6;
/// The draws that may be spent on finding a pattern without the unwanted features.
const ATTEMPTS: usize = 200;

/// A stream of patterns.
pub struct Generator<'g> {
    config: &'g Config,
    choices: Choices<'g>,
    swarm: Swarm,
    drawn: usize,
    /// The input of the seed that the latest pattern came from.
    seed_input: Option<&'g Text>,
    counts: GrammarCounts,
    teller: Teller,
}

impl<'g> Generator<'g> {
    /// A generator whose every decision comes from `choices`.
    pub fn new(config: &'g Config, mut choices: Choices<'g>) -> Self {
        let swarm = Swarm::draw(config, &mut choices);
        let teller = Teller::default();
        Self { config, choices, swarm, drawn: 0, seed_input: None, counts: GrammarCounts::default(), teller }
    }

    /// Its source of decisions, for a caller that has some to make.
    pub fn choices(&mut self) -> &mut Choices<'g> {
        &mut self.choices
    }

    /// The profile that the latest pattern was drawn under. It is never [`Profile::All`].
    pub fn profile(&self) -> Profile {
        self.swarm.profile
    }

    /// How often each grammar rule has been used.
    pub fn grammar_counts(&self) -> &GrammarCounts {
        &self.counts
    }

    /// The next pattern. If the config rules out nearly everything, it is the empty one.
    pub fn subject(&mut self) -> Subject {
        for _ in 0..ATTEMPTS {
            self.drawn += 1;
            if self.drawn.is_multiple_of(SWARM_SIZE) {
                self.swarm = Swarm::draw(self.config, &mut self.choices);
            }
            self.seed_input = None;
            let subject = match self.config.seeds.as_slice() {
                seeds @ [_, ..] if self.choices.percent(50) => {
                    let seed = &seeds[self.choices.below(seeds.len())];
                    self.mutated(seed)
                }
                _ => self.fresh(),
            };
            if !subject.features.has_any(self.config.without) {
                return subject;
            }
        }
        Subject::new(Text::new(), self.config.only.flag_letters().unwrap_or_default())
    }

    /// Calls for `subject`: at least one.
    pub fn calls(&mut self, subject: &Subject) -> Vec<Call> {
        self.calls_and_hidden_slips(subject).0
    }

    /// `subject` with its calls. If those miss some slips, a second sample may follow: the pattern in a frame of
    /// anchors or captures, with calls that reveal them.
    pub fn samples(&mut self, subject: Subject) -> Vec<Sample> {
        let (calls, hidden) = self.calls_and_hidden_slips(&subject);
        let framed = self.framed(&subject, hidden);
        [Sample { subject, calls }].into_iter().chain(framed).collect()
    }

    fn framed(&mut self, subject: &Subject, mut hidden: Vec<Slip>) -> Option<Sample> {
        hidden.retain(|&slip| Frame::carries(slip));
        hidden.truncate(SLIPS_IN_A_FRAME);
        if hidden.is_empty() {
            return None;
        }
        let parsed = subject.parsed.as_ref().ok()?;
        let subject = Frame::draw(&mut self.choices).around(subject, parsed, self.config.without)?;
        let parsed = subject.parsed.as_ref().ok()?;
        let mut inputs = Inputs::new(&parsed.regex, &self.swarm.alphabet);
        let told = self.teller.tell(parsed, &hidden, 2, &mut inputs, &mut self.choices);
        let is_allowed = |call: &Call| !call.features().has_any(self.config.without);
        let calls: Vec<Call> = told.inputs.into_iter().map(Call::exec).filter(is_allowed).collect();
        (!calls.is_empty()).then_some(Sample { subject, calls })
    }

    fn calls_and_hidden_slips(&mut self, subject: &Subject) -> (Vec<Call>, Vec<Slip>) {
        let (mut calls, mut hidden) = Default::default();
        if let Ok(parsed) = &subject.parsed
            && !self.config.only.syntax
        {
            let mut maker = CallMaker { swarm: &self.swarm, choices: &mut self.choices, teller: &mut self.teller };
            (calls, hidden) = maker.calls(subject, parsed, self.seed_input);
        }
        let without = self.config.without;
        if !without.is_empty() {
            calls.iter_mut().for_each(|call| call.two_byte &= !without.has(Feature::TwoByte));
            calls.retain(|call| !call.features().has_any(without));
        }
        if calls.is_empty() {
            calls.push(Call::default());
        }
        (calls, hidden)
    }

    fn fresh(&mut self) -> Subject {
        let fuel = self.choices.pick(FUEL);
        let (symbol, fuel, typo_percent) = match self.swarm.profile {
            Profile::Shapes => (Symbol::Shape, fuel / 3, 1),
            Profile::Rewrites if self.choices.percent(50) => (Symbol::Shape, fuel / 3, 0),
            Profile::Sizes if self.choices.percent(60) => (Symbol::Size, 0, 1),
            Profile::Deep => (Symbol::Disjunction, DEEP_FUEL + fuel, 2),
            Profile::Syntax => (Symbol::Disjunction, fuel / 3, 65),
            Profile::Unicode | Profile::Methods | Profile::Sizes => (Symbol::Disjunction, fuel / 2, 2),
            _ => (Symbol::Disjunction, fuel, 2),
        };
        let mut expansion = Expansion::new(&self.swarm, &mut self.choices, &mut self.counts, &[]);
        expansion.symbol(symbol, fuel);
        let mut pattern = expansion.finish();
        let mut flags = self.flags();
        if self.choices.percent(typo_percent) {
            if self.choices.percent(3) {
                flags = typos::in_flags(&flags, &mut self.choices);
            } else {
                pattern = typos::in_pattern(&pattern, &mut self.choices);
            }
        }
        Subject::new(pattern, flags)
    }

    fn flags(&mut self) -> Text {
        if let Some(flags) = self.config.only.flag_letters() {
            return flags;
        }
        let mut flags = self.swarm.mode;
        for flag in Flag::ALL {
            let percent = match (flag, self.swarm.profile) {
                (Flag::Unicode | Flag::UnicodeSets, _) => continue,
                (_, Profile::Uniform) | (Flag::Global, Profile::Methods) | (Flag::IgnoreCase, Profile::Unicode) => 55,
                (Flag::HasIndices, _) => 45,
                (Flag::Global | Flag::IgnoreCase | Flag::Multiline | Flag::DotAll, Profile::Shapes) => 30,
                (Flag::Sticky, Profile::Methods) => 25,
                (Flag::Sticky, _) => 10,
                _ => 18,
            };
            flags = flags.with(flag, self.swarm.wanted.has_all(flag.tag().features()) && self.choices.percent(percent));
        }
        Flag::ALL.into_iter().filter(|&flag| flags.has(flag)).map(|flag| u32::from(flag.letter())).collect()
    }

    fn mutated(&mut self, seed: &'g Case) -> Subject {
        self.seed_input = Some(&seed.call.input);
        let flag = self.choices.pick(&Flag::ALL);
        let flags = if self.choices.percent(30) {
            seed.with_flag(flag, !seed.has_flag(flag)).flags
        } else {
            seed.flags.clone()
        };
        let flags = self.config.only.flag_letters().unwrap_or(flags);
        let Ok(parsed) = seed.subject().parsed else {
            let has_typo = self.choices.percent(70);
            return Subject::new(
                if has_typo { typos::in_pattern(&seed.pattern, &mut self.choices) } else { seed.pattern.clone() },
                flags,
            );
        };
        if let Some(own) = self.choices.pick_from(code_points(&seed.call.input).collect::<Vec<_>>().into_iter()) {
            self.swarm.alphabet.push(own);
        }
        let node = self.choices.pick_place(&parsed.ast, 85).node;
        let original = node.to_text();
        let mut expansion = Expansion::new(&self.swarm, &mut self.choices, &mut self.counts, &original);
        expansion.symbol(Symbol::Mutation, 1);
        Subject::new(parsed.ast.root.to_text_with(node, &expansion.finish()), flags)
    }
}
