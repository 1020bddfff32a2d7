//! Thins out the cases of a fault that hangs or kills the engine so often that little else would run.

use regexam_oracle::Symptom;
use regexam_triage::{Templates, Triage, Trial};

/// A template's budget of hangs and crashes is `FREE`, plus one per `CASES_FOR_EACH` cases. Past that, it is thinned.
const CASES_FOR_EACH: u64 = 100_000;
const FREE: u64 = 8;

/// The faults to skip, as they stood after some batch.
#[derive(Default)]
pub(super) struct Skipping {
    thinned: Vec<Thinned>,
    /// The templates that are known to hang.
    hanging: Vec<usize>,
}

struct Thinned {
    template: usize,
    /// One in this many of the template's patterns still runs. A template is never skipped entirely: it may hide other
    /// faults.
    one_in: usize,
}

impl Skipping {
    /// The exclusive upper bound of the random number `luck` that [`Skipping::apply`] takes.
    pub const LUCK: usize = 1024;

    /// What to skip after `cases` cases. The further a template is over its budget, the more it is thinned.
    pub fn of(triage: &Triage, cases: u64) -> Self {
        let thin = |(template, count): (usize, u64)| {
            let excess = count.checked_sub(FREE + cases / CASES_FOR_EACH)?;
            Some(Thinned { template, one_in: 2 << (excess / 8).min(5) })
        };
        let has_hung = triage.fatal_counts().enumerate().filter(|&(_, count)| count > 0).map(|(template, _)| template);
        let hanging =
            [Symptom::Runaway, Symptom::Slow].into_iter().flat_map(|symptom| triage.templates().with_symptom(symptom));
        Self {
            hanging: hanging.chain(has_hung).collect(),
            thinned: triage.fatal_counts().enumerate().filter_map(thin).collect(),
        }
    }

    /// A template that is known to hang, and that some call of `trial` fits.
    pub fn known_hang(&self, templates: &Templates, mut trial: Trial) -> Option<usize> {
        let calls = trial.calls.len();
        self.hanging.iter().copied().find(|&template| {
            templates.keep_outside(&[template], &mut trial);
            trial.calls.len() < calls
        })
    }

    /// Drops the calls that fit a thinned template, unless the random number `luck` lets them through. Returns how
    /// many.
    pub fn apply(&self, templates: &Templates, trial: &mut Trial, luck: usize) -> u64 {
        let closed = self.thinned.iter().filter(|thin| !luck.is_multiple_of(thin.one_in));
        let before = trial.calls.len();
        templates.keep_outside(&closed.map(|thin| thin.template).collect::<Vec<_>>(), trial);
        (before - trial.calls.len()) as u64
    }
}
