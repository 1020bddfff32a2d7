//! Fits samples to an engine that does only part of the job.

use regexam_record::{Call, Restrictions};
use regexam_syntax::Subject;

use crate::Sample;

impl Sample {
    /// The sample with the flags and the method of an engine that does `only` this, less the calls that it cannot take.
    /// `None` if no call is left, or the pattern is written for another grammar than the engine's.
    pub fn fitted_to(self, only: &Restrictions) -> Option<Self> {
        if *only == Restrictions::NONE {
            return Some(self);
        }
        let Self { mut subject, mut calls } = self;
        if let Some(flags) = only.flag_letters().filter(|flags| *flags != subject.flags) {
            if [b'u', b'v'].into_iter().any(|mode| flags.has(mode) != subject.flags.has(mode)) {
                return None;
            }
            subject = Subject::new(subject.pattern, flags);
        }
        // If nothing is searched, the calls differ only in where their regex comes from.
        if only.syntax || only.rejects(&subject) {
            for call in &mut calls {
                let origin = call.origin;
                *call = Call::default();
                call.origin = origin;
            }
            calls.sort();
            calls.dedup();
        }
        calls.iter_mut().for_each(|call| only.fit_call(call));
        calls.retain(|call| only.refusal(&subject.pattern, &subject.flags, call).is_none());
        (!calls.is_empty()).then_some(Self { subject, calls })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Choices, Config, Generator};

    #[test]
    fn most_of_what_is_generated_for_a_partial_engine_fits_it() {
        for words in ["syntax", "test", "flags=u", "flags=iv", "flags=", "utf8", "no-annex-b", "test utf8 flags=u"] {
            let config = Config { only: words.parse().unwrap(), ..Config::default() };
            let mut generator = Generator::new(&config, Choices::from_seed(1, 0));
            let mut fitting = 0;
            for _ in 0..1000 {
                let subject = generator.subject();
                let sample = Sample { calls: generator.calls(&subject), subject };
                let Some(Sample { subject, calls }) = sample.fitted_to(&config.only) else { continue };
                assert!(calls.iter().all(|call| config.only.refusal(&subject.pattern, &subject.flags, call).is_none()));
                assert!(!config.only.syntax || calls.len() == 1);
                fitting += 1;
            }
            assert!(fitting > 850, "{words}: {fitting}");
        }
    }
}
