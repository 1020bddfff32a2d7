//! Thins out the cases of a fault that hangs or kills the engine so often that little else would run.

use regexam_triage::{Symptom, Templates, Triage, Trial};

/// A form's budget of hangs and crashes is `FREE`, plus one per `CASES_FOR_EACH` cases. Past that, it is thinned.
const CASES_FOR_EACH: u64 = 100_000;
const FREE: u64 = 8;

/// The forms to steer from, as they stood after some batch.
#[derive(Default)]
pub(super) struct Steering {
    detours: Vec<Detour>,
    /// The forms that are known to hang.
    hanging: Vec<usize>,
}

struct Detour {
    form: usize,
    /// One in this many of the form's patterns still runs. A form is never skipped entirely: it may hide other faults.
    one_in: usize,
}

impl Steering {
    /// The exclusive upper bound of the random number `luck` that [`Steering::apply`] takes.
    pub const LUCK: usize = 1024;

    /// The steering after `cases` cases. The further a form is over its budget, the more it is thinned.
    pub fn of(triage: &Triage, cases: u64) -> Self {
        let detour = |(form, count): (usize, u64)| {
            let excess = count.checked_sub(FREE + cases / CASES_FOR_EACH)?;
            Some(Detour { form, one_in: 2 << (excess / 8).min(5) })
        };
        let has_hung = triage.fatal_counts().enumerate().filter(|&(_, count)| count > 0).map(|(form, _)| form);
        let hanging =
            [Symptom::Runaway, Symptom::Slow].into_iter().flat_map(|symptom| triage.templates().with_symptom(symptom));
        Self {
            hanging: hanging.chain(has_hung).collect(),
            detours: triage.fatal_counts().enumerate().filter_map(detour).collect(),
        }
    }

    /// A form that is known to hang, and that some call of `trial` fits.
    pub fn hanging_form(&self, templates: &Templates, mut trial: Trial) -> Option<usize> {
        let calls = trial.calls.len();
        self.hanging.iter().copied().find(|&form| {
            templates.keep_outside(&[form], &mut trial);
            trial.calls.len() < calls
        })
    }

    /// Drops the calls that fit a thinned form, unless the random number `luck` lets them through. Returns how many.
    pub fn apply(&self, templates: &Templates, trial: &mut Trial, luck: usize) -> u64 {
        let closed = self.detours.iter().filter(|detour| !luck.is_multiple_of(detour.one_in));
        let before = trial.calls.len();
        templates.keep_outside(&closed.map(|detour| detour.form).collect::<Vec<_>>(), trial);
        (before - trial.calls.len()) as u64
    }
}
