//! Tests a template as the hypothesis that it is: does the engine fail on the cases that fit it?
//!
//! A fault such as a limit on waiting threads leaves a template like "two quantifiers", which fits a quarter of all
//! patterns, and the engine is right on nearly all of those. That another case fits it then says nothing.

use std::sync::LazyLock;

use regexam_engines::{EngineError, Policy};
use regexam_gen::{Choices, Config, Generator};
use regexam_oracle::Oracle;

use crate::Trial;
use crate::reduced_case::LOOSE;
use crate::template::{Template, View};

/// How many generated cases a template is held against, and how many of those that fit are put to the engine.
const SAMPLE_SIZE: u64 = 1500;
const MOST_ASKED: usize = 32;
/// Longer patterns are left out of the sample, since they may be costly.
const LONGEST: usize = 200;

static SAMPLE: LazyLock<Vec<Trial>> = LazyLock::new(|| {
    let config = Config::default();
    let trial = |number| {
        let mut generator = Generator::new(&config, Choices::from_seed(7, number));
        let subject = generator.subject();
        let call = generator.calls(&subject).into_iter().next()?;
        let is_cheap = subject.pattern.len() < LONGEST && !call.is_costly();
        is_cheap.then(|| Trial { subject, warmup: Vec::new(), calls: vec![call] })
    };
    (0..SAMPLE_SIZE).filter_map(trial).collect()
});

/// How many of a thousand generated cases fit `template` and pass.
pub(super) fn chance(oracle: &mut dyn Oracle, template: &Template) -> Result<u32, EngineError> {
    let fits = |trial: &&Trial| {
        let view = View::of(&trial.subject);
        template.fits(&view, view.with(&trial.calls[0], false))
    };
    let fitting: Vec<&Trial> = SAMPLE.iter().filter(fits).collect();
    let share = 1000 * fitting.len() / SAMPLE.len();
    // Hangs and crashes are too costly to ask for.
    if share < LOOSE as usize || template.failure.is_fatal() {
        return Ok(share as u32);
    }
    let asked: Vec<Trial> = fitting.into_iter().take(MOST_ASKED).cloned().collect();
    let results = oracle.ask(&asked, Policy::SHORT.without_retry())?;
    let not_wrong = results.iter().flatten().filter(|result| !result.is_wrong()).count();
    Ok((share * not_wrong / asked.len()) as u32)
}
