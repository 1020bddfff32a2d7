//! A campaign: generate, judge, run, compare, reduce, group.
//!
//! Each engine has a pipeline of its own, so that it gets only what it supports and a slow one holds up
//! no other. Its batches are numbered, and each depends on the seed, its number and the faults
//! found a fixed number of batches earlier. Any worker may run any batch, but their mismatches are
//! triaged strictly in order. So the findings do not depend on how many workers there are. If triage is slow, later
//! batches are checked all the same, and only their mismatches wait.

mod batch;
mod clock;
mod pipeline;
mod plainest;
mod plan;
mod schedule;
mod skipping;
mod stream;
mod triage_queue;
mod worker;

use std::num::NonZeroUsize;
use std::str::FromStr;
use std::sync::Arc;
use std::time::{Duration, Instant};

use regexam_engines::{EngineError, Interrupt};
use regexam_gen::Config;
use regexam_gen::exhaustive::Enumeration;
use regexam_oracle::Target;

use crate::findings::complete_all;
use crate::fuzz::Artifact;
use crate::{KnownRecord, Run, Summary};
pub use batch::prepare;
use clock::Clock;
use pipeline::Pipeline;
use schedule::{Role, Schedule};
pub use stream::Stream;
use worker::Worker;

/// How often the caller hears of progress.
const PULSE: Duration = Duration::from_millis(100);

/// What a campaign does.
#[derive(Clone)]
#[non_exhaustive]
pub struct Campaign {
    /// What it examines.
    pub targets: Vec<Target>,
    /// What it generates.
    pub config: Config,
    /// Where its cases come from.
    pub supply: Supply,
    /// The seed.
    pub seed: u64,
    /// When it stops generating.
    pub time: Option<Duration>,
    /// The cases for each engine, over all shards.
    pub cases: Option<u64>,
    /// Whether it stops at the first new finding.
    pub fail_fast: bool,
    /// Which part of it to do.
    pub shard: Shard,
    /// How many workers.
    pub jobs: NonZeroUsize,
    /// The known faults.
    pub known: Vec<KnownRecord>,
}

/// Where the cases of a campaign come from.
#[derive(Clone)]
pub enum Supply {
    /// The generator, without end.
    Random,
    /// This enumeration, and the Unicode sweep.
    Exhaustive(Enumeration),
    /// What a fuzzer has saved.
    Artifacts(Arc<[Artifact]>),
}

/// Part `I` of `N`: every `N`th batch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    /// The only part.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// This part's share of so many cases.
    pub const fn share_of(self, cases: u64) -> u64 {
        cases / self.count + (self.index < cases % self.count) as u64
    }
}

/// Parts count from 1. Job arrays that count from 0 work too: part 0 is part `N`.
impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text
            .split_once('/')
            .and_then(|(index, count)| Some((index.parse::<u32>().ok()?, count.parse::<u32>().ok()?)));
        let (index, count) = numbers
            .filter(|&(index, count)| count > 0 && index <= count)
            .ok_or("write I/N, with I from 1 to N, as in 2/8")?;
        Ok(Self { index: (u64::from(index) + u64::from(count) - 1) % u64::from(count), count: count.into() })
    }
}

/// A campaign whose engines have been started and probed.
pub struct Started<'c> {
    campaign: &'c Campaign,
    pipelines: Vec<Pipeline>,
    began: Instant,
}

/// How a campaign ended.
#[non_exhaustive]
pub struct Ended {
    /// All that it found, however it ended.
    pub run: Run,
    /// Set if an engine could no longer be started.
    pub error: Option<EngineError>,
}

impl Campaign {
    /// A campaign on one core with seed 0 and no end. Set `time` or `cases`.
    pub fn new(targets: Vec<Target>) -> Self {
        Self {
            targets,
            config: Config::default(),
            supply: Supply::Random,
            seed: 0,
            time: None,
            cases: None,
            fail_fast: false,
            shard: Shard::WHOLE,
            jobs: NonZeroUsize::MIN,
            known: Vec::new(),
        }
    }

    /// Starts and probes each engine, so that one that is missing stops it before anything is written.
    pub fn start(&self) -> Result<Started<'_>, EngineError> {
        let (began, mut pipelines) = (Instant::now(), Vec::new());
        for (index, target) in self.targets.iter().enumerate() {
            pipelines.extend(Pipeline::all_for(self, index, &mut *target.start(&Interrupt::default())?));
        }
        Ok(Started { campaign: self, pipelines, began })
    }
}

impl Started<'_> {
    /// Runs to the end. Ten times a second `watch` sees the run so far, and says whether to go on.
    pub fn run(mut self, watch: &mut dyn FnMut(&Run) -> bool) -> Ended {
        let campaign = self.campaign;
        let schedule = &Schedule::new(campaign, std::mem::take(&mut self.pipelines));
        let mut clock = Clock::new(self.began, campaign.time);
        std::thread::scope(|scope| {
            // Deeply nested seeds need more stack than a thread gets by default.
            let builder = || std::thread::Builder::new().stack_size(16 << 20);
            let spawn = |role| builder().spawn_scoped(scope, move || Worker::work(schedule, role)).ok();
            let workers: Vec<_> = (0..campaign.jobs.get()).filter_map(|_| spawn(Role::Any)).collect();
            // An engine in this process may not expect more threads than the caller has asked for.
            for (index, _) in campaign.targets.iter().enumerate().filter(|(_, it)| !it.launcher.is_in_process()) {
                spawn(Role::Spare(index));
            }
            while !schedule.wait(PULSE) && !workers.iter().all(|worker| worker.is_finished()) {
                if !watch(&schedule.snapshot(self.summary())) {
                    clock.stop(Instant::now());
                }
                let now = Instant::now();
                if schedule.is_starting() {
                    clock.note_still_starting(now);
                }
                schedule.set_time(clock.stage(now), clock.time_left(now));
            }
            schedule.abandon();
        });
        let error = schedule.finish();
        let complete = !clock.was_stopped() && error.is_none();
        let mut run = schedule.snapshot(Summary { complete, ..self.summary() });
        complete_all(&campaign.targets, &mut run, clock.end());
        run.summary.seconds = self.began.elapsed().as_secs_f64();
        Ended { run, error }
    }

    fn summary(&self) -> Summary {
        let Campaign { seed, shard, config, supply, .. } = self.campaign;
        let profile = match supply {
            Supply::Random => config.profile.name(),
            Supply::Exhaustive(_) => "exhaustive",
            Supply::Artifacts(_) => Summary::ARTIFACTS,
        };
        Summary {
            format: Summary::FORMAT,
            seed: *seed,
            seconds: self.began.elapsed().as_secs_f64(),
            profile: profile.into(),
            without: config.without.iter().map(|feature| feature.name().into()).collect(),
            shard: (*shard != Shard::WHOLE).then(|| format!("{}/{}", shard.index + 1, shard.count)),
            ..Summary::default()
        }
    }
}
