//! Ground truth: which fault makes a case wrong, on an engine whose faults can be switched off one by one.

use std::time::Duration;

use anyhow::Result;
use regexam_engines::{Catalog, Interrupt, Limits};
use regexam_oracle::{Target, Verdict};
use regexam_record::Case;

// Every hang is met again under each switch, so the limits are far below a campaign's.
const TIME: Duration = Duration::from_millis(300);
const MEMORY: u64 = 48 << 20;

pub trait Switchable {
    /// The names of its faults.
    fn causes(&self) -> &[String];

    /// The `--engine` argument for this engine with only these faults left in.
    fn with_only(&self, causes: &[String]) -> Result<String>;

    /// The `--engine` argument for this engine with all its faults.
    fn engine(&self) -> Result<String> {
        self.with_only(self.causes())
    }
}

/// The `--engine` argument for a program that speaks the protocol.
pub fn stdio<'w>(words: impl IntoIterator<Item = &'w str>) -> Result<String> {
    Ok(format!("stdio={}", shlex::try_join(words)?))
}

/// How good an answer is, from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grade {
    /// Nothing can be held against it.
    Right,
    Wrong,
    /// A crash or a hang.
    Fatal,
}

pub fn grades<'c>(engine: &str, cases: impl IntoIterator<Item = &'c Case>) -> Result<Vec<Grade>> {
    let mut cases = cases.into_iter().peekable();
    if cases.peek().is_none() {
        return Ok(Vec::new());
    }
    let mut limits = Limits::default();
    (limits.time, limits.memory) = (TIME, MEMORY);
    let mut oracle = Target::engine(Catalog::default().launcher(engine)?, limits).start(&Interrupt::default())?;
    let grade = |case| {
        let result = oracle.replay_case(case)?.result;
        Ok(match result.verdict() {
            Verdict::Wrong(_) if result.got.outcome.is_fatal() => Grade::Fatal,
            Verdict::Wrong(_) => Grade::Wrong,
            _ => Grade::Right,
        })
    };
    cases.map(grade).collect()
}

/// The causes of each case: the switches that cure it alone or, failing that, the faults that alone make it wrong.
/// A case has none if it is right with all the faults, or wrong with none.
pub fn causes_of(engine: &impl Switchable, cases: &[&Case]) -> Result<Vec<Vec<String>>> {
    // Those of the cases at the indices `among` that are wrong with only `faults`.
    let wrong_with = |faults: &[String], among: &[usize]| -> Result<Vec<usize>> {
        let grades = grades(&engine.with_only(faults)?, among.iter().map(|&index| cases[index]))?;
        Ok(among.iter().zip(grades).filter(|(_, grade)| *grade != Grade::Right).map(|(&index, _)| index).collect())
    };
    let mut open = wrong_with(engine.causes(), &Vec::from_iter(0..cases.len()))?;
    let incurable = wrong_with(&[], &open)?;
    open.retain(|index| !incurable.contains(index));

    let mut causes = vec![Vec::new(); cases.len()];
    for cause in engine.causes() {
        let others: Vec<_> = engine.causes().iter().filter(|other| *other != cause).cloned().collect();
        let still_wrong = wrong_with(&others, &open)?;
        open.iter().filter(|index| !still_wrong.contains(index)).for_each(|&index| causes[index].push(cause.clone()));
    }
    open.retain(|&index| causes[index].is_empty());
    for cause in engine.causes() {
        for index in wrong_with(std::slice::from_ref(cause), &open)? {
            causes[index].push(cause.clone());
        }
    }
    Ok(causes)
}
