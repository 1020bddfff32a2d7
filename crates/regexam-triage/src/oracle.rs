//! All that triage asks of an engine.

use regexam_record::Case;

use crate::{Examined, Trial};

/// An engine under test, together with the reference that judges its answers.
pub trait Oracle {
    /// Why no answers came.
    type Error;

    /// The verdict on each call of each trial, quickly: a hang is only a suspicion, and the calls that
    /// were skipped for it are `Undecided`.
    fn ask(&mut self, trials: &[Trial], asking: Asking) -> Result<Vec<Vec<Examined>>, Self::Error>;

    /// The verdict on one case, from an engine that has seen nothing yet, under the full limits.
    fn confirm(&mut self, case: &Case) -> Result<Examined, Self::Error>;
}

/// Which verdicts the caller needs, so that the oracle can save time on hangs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Asking {
    /// Every verdict.
    Plainly,
    /// Every verdict, where hangs are so likely that the first sign of one will do.
    ExpectingHangs,
    /// No verdict after the first hang or crash.
    UntilFatal,
}

pub(crate) fn ask_one<O: Oracle>(oracle: &mut O, case: &Case) -> Result<Examined, O::Error> {
    Ok(oracle.ask(&[Trial::of(case)], Asking::Plainly)?.swap_remove(0).swap_remove(0))
}
