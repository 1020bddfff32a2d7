//! Which cases each numbered batch holds.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use regexam_engines::Capabilities;
use regexam_gen::around::Around;
use regexam_gen::exhaustive::Enumeration;
use regexam_gen::sweep::{self, Sweep};
use regexam_gen::{Choices, Config, Generator, GrammarCounts, Profile, Sample, combinations};
use regexam_oracle::Oracle;
use regexam_record::{Extensions, Restrictions};
use regexam_syntax::{Feature, Features, Subject, Text};
use regexam_triage::Trial;

use super::batch::Knowledge;
use super::skipping::Skipping;
use super::{Campaign, Shard, Supply};
use crate::fuzz::Artifact;

const TREES_IN_A_BATCH: u64 = 128;
const SWEPT_IN_A_BATCH: u64 = 16;

/// Batches start small, so that the first faults are known early.
const STAGES: [Stage; 3] =
    [Stage { batches: 32, cases: 256 }, Stage { batches: 96, cases: 1024 }, Stage { batches: u64::MAX, cases: 4096 }];

/// Two in three of the first batches come from the plain grammar, with every feature and method on at once. It meets
/// a gross fault within a few hundred cases, which may be all that a slow engine gets through.
const OPENING_BATCHES: u64 = 24;

struct Stage {
    batches: u64,
    cases: u64,
}

/// How many cases the batches before this one hold.
fn first_case(mut number: u64) -> u64 {
    let mut before = 0;
    for Stage { batches, cases } in STAGES {
        before += number.min(batches) * cases;
        number = number.saturating_sub(batches);
    }
    before
}

/// What one pipeline checks.
pub(super) struct Plan {
    pub config: Config,
    supply: Supply,
    sweep: LazyLock<Sweep>,
    seed: u64,
    cases: Option<u64>,
    shard: Shard,
    extensions: Extensions,
}

/// The cases of a batch.
#[derive(Default)]
pub(super) struct Drawn {
    pub trials: Vec<Trial>,
    /// How many cases were skipped because they would only hang or kill the engine again.
    pub skipped: u64,
    pub grammar: GrammarCounts,
    /// The artifact that they are from, if a fuzzer stopped on it.
    pub failure: Option<Artifact>,
    /// How long drawing them took.
    pub time: Duration,
}

impl Plan {
    /// The plan for what is worth trying on `oracle`.
    pub fn new(campaign: &Campaign, oracle: &dyn Oracle) -> Self {
        Self::for_engine(campaign, oracle.scope(), oracle.engine().is_rewriter)
    }

    /// The plan for an engine that has `scope`.
    pub fn for_engine(campaign: &Campaign, scope: Capabilities, is_rewriter: bool) -> Self {
        let mut config = campaign.config.clone();
        (config.only, config.without) = (scope.only, config.without | scope.missing);
        if scope.only.flags.is_some() {
            // That is the same source under other flags.
            config.without |= Features::of(&[Feature::EarlierPattern]);
        }
        if is_rewriter {
            // The reference runs the rewrites, so these would tell nothing about the rewriter.
            config.without |= Features::of(&[Feature::Invalid, Feature::Method, Feature::TwoByte, Feature::FlagD]);
            // These probe an engine's thresholds, and cost an optimizer seconds each.
            config.without |= Features::of(&[Feature::ManyGroups, Feature::ManyAlternatives, Feature::DeepNesting]);
        }
        if scope.is_es5 {
            // ES5 leaves these patterns to the engine.
            config.without |= Features::of(&[Feature::AnnexB]);
        }
        let Campaign { seed, cases, shard, .. } = *campaign;
        let (supply, sweep) = (campaign.supply.clone(), LazyLock::new(Sweep::default as _));
        Self { config, supply, sweep, seed, cases, shard, extensions: scope.extensions }
    }

    /// The same plan with only one batch in so many.
    pub fn sampled(self, one_in: u64) -> Self {
        Self { shard: Shard { count: self.shard.count * one_in, ..self.shard }, ..self }
    }

    /// The number in the whole campaign of this shard's `nth` batch.
    fn number(&self, nth: u64) -> u64 {
        nth * self.shard.count + self.shard.index
    }

    /// How many random cases a batch holds.
    fn quota(&self, number: u64) -> u64 {
        first_case(number + 1).min(self.cases.unwrap_or(u64::MAX)).saturating_sub(first_case(number))
    }

    fn sweep_batches(&self) -> u64 {
        (self.sweep.parts() as u64).div_ceil(SWEPT_IN_A_BATCH)
    }

    pub fn has_batch(&self, nth: u64) -> bool {
        let number = self.number(nth);
        match &self.supply {
            Supply::Random => self.quota(number) > 0,
            Supply::Exhaustive(trees) => number < self.sweep_batches() + trees.trees().div_ceil(TREES_IN_A_BATCH),
            Supply::Artifacts(artifacts) => number < artifacts.len() as u64,
        }
    }

    pub fn draw(&self, nth: u64, knowledge: &Knowledge) -> Drawn {
        let (number, began) = (self.number(nth), Instant::now());
        let drawn = match &self.supply {
            Supply::Random => {
                draw_random(&self.config, self.extensions, self.seed, number, self.quota(number), knowledge)
            }
            Supply::Exhaustive(trees) => self.enumerate(trees, number),
            Supply::Artifacts(artifacts) => {
                let artifact = &artifacts[number as usize];
                let trial = |Sample { subject, calls }| Trial { subject, warmup: Vec::new(), calls };
                let trials = artifact.samples.iter().cloned().map(trial).collect();
                Drawn { trials, failure: artifact.is_a_failure.then(|| artifact.clone()), ..Drawn::default() }
            }
        };
        Drawn { time: began.elapsed(), ..drawn }
    }

    fn enumerate(&self, trees: &Enumeration, number: u64) -> Drawn {
        let trials = match number.checked_sub(self.sweep_batches()) {
            None => {
                let queries = (0..SWEPT_IN_A_BATCH)
                    .flat_map(|offset| self.sweep.queries((number * SWEPT_IN_A_BATCH + offset) as usize));
                queries.map(|query| (Subject::new(query.pattern, query.flags), query.calls)).collect::<Vec<_>>()
            }
            Some(number) => {
                let flags = Text::from(if self.config.without.has(Feature::FlagD) { "" } else { "d" });
                let flags = self.config.only.flag_letters().unwrap_or(flags);
                let patterns =
                    (0..TREES_IN_A_BATCH).filter_map(|offset| trees.pattern(number * TREES_IN_A_BATCH + offset));
                patterns.map(|pattern| (Subject::new(pattern, flags.clone()), trees.calls())).collect()
            }
        };
        let trials = trials.into_iter().filter(|(subject, _)| !subject.features.has_any(self.config.without));
        let samples = trials.filter_map(|(subject, calls)| Sample { subject, calls }.fitted_to(&self.config.only));
        let trials = samples.map(|Sample { subject, calls }| Trial { subject, warmup: Vec::new(), calls }).collect();
        Drawn { trials, ..Drawn::default() }
    }

    /// What an exhaustive run has covered once `done` of this shard's batches are in.
    pub fn covered(&self, done: u64) -> Vec<String> {
        let Supply::Exhaustive(trees) = &self.supply else { return Vec::new() };
        let mut covered = Vec::new();
        match self.number(done).checked_sub(self.sweep_batches()) {
            None => covered.push(format!(
                "{} of the {} parts of the Unicode sweep",
                self.number(done) * SWEPT_IN_A_BATCH,
                self.sweep.parts()
            )),
            Some(batches) => {
                covered.push(sweep::DESCRIPTION.into());
                covered.extend(
                    Some(trees.size_completed_at(batches * TREES_IN_A_BATCH))
                        .filter(|&size| size > 0)
                        .map(|size| trees.describe(size)),
                );
            }
        }
        if !self.config.without.is_empty() {
            covered.push(format!("all but the patterns with: {}", self.config.without));
        }
        if self.config.only != Restrictions::NONE {
            covered.push(format!("of that, what fits `{}`", self.config.only.words().join(" ")));
        }
        if self.shard != Shard::WHOLE {
            covered.push(format!("of all that, shard {} of {}", self.shard.index + 1, self.shard.count));
        }
        covered
    }
}

/// Draws the first `cases` cases of batch `number`. Known faults can only skip cases, never bring in others, so a rerun
/// with the same seed and `--cases`, and its own findings as the baseline, meets nothing new.
fn draw_random(config: &Config, has: Extensions, seed: u64, number: u64, cases: u64, knowledge: &Knowledge) -> Drawn {
    let mut plain = None;
    if config.profile == Profile::All && number < OPENING_BATCHES && number % 3 < 2 {
        plain.insert(config.clone()).profile = Profile::Uniform;
    }
    let mut generator = Generator::new(plain.as_ref().unwrap_or(config), Choices::from_seed(seed, number));
    let (mut drawn, mut left) = (Drawn::default(), cases as usize);
    let mut around = Around::new(config, has, seed, first_case(number)..first_case(number + 1));
    // The sweep comes first, so that the end of the batch cuts none of it off.
    let mut swept = combinations::due(config, seed, first_case(number)..first_case(number + 1));
    while left > 0 {
        let samples = swept.next().map_or_else(|| fresh_samples(&mut generator, config), |sample| vec![sample]);
        let luck = generator.choices().below(Skipping::LUCK);
        for Sample { subject, mut calls } in
            around.extend(samples).into_iter().filter_map(|it| it.fitted_to(&config.only))
        {
            calls.truncate(left);
            left -= calls.len();
            let mut trial = Trial { subject, warmup: Vec::new(), calls };
            drawn.skipped += knowledge.skipping.apply(&knowledge.faults, &mut trial, luck);
            drawn.trials.push(trial);
        }
    }
    drawn.grammar = generator.grammar_counts().clone();
    drawn
}

/// A new pattern with its frame, or the two sides of a rewrite with the same calls.
fn fresh_samples(generator: &mut Generator, config: &Config) -> Vec<Sample> {
    let subject = generator.subject();
    if generator.profile() == Profile::Rewrites
        && let Some(rewrite) = regexam_equiv::laws::rewrite(&subject, generator.choices())
        && !(rewrite.before.features | rewrite.after.features).has_any(config.without)
    {
        let calls = generator.calls(&rewrite.before);
        return vec![
            Sample { subject: rewrite.after, calls: calls.clone() },
            Sample { subject: rewrite.before, calls },
        ];
    }
    generator.samples(subject)
}
