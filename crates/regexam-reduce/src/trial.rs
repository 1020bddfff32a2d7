//! Cases that share a pattern, which is then parsed and compiled only once.

use regexam_record::{Call, Case};
use regexam_syntax::Subject;

/// A pattern, and the calls to judge on it.
#[derive(Clone, Debug)]
pub struct Trial {
    /// The pattern and its flags.
    pub subject: Subject,
    /// Calls that are made first, and not judged.
    pub warmup: Vec<Call>,
    /// One for each case.
    pub calls: Vec<Call>,
}

impl Trial {
    /// The trial of one case.
    pub fn of(case: &Case) -> Self {
        Self { subject: case.subject(), warmup: case.warmup.clone(), calls: vec![case.call.clone()] }
    }

    /// The case of call `index`.
    pub fn case(&self, index: usize) -> Case {
        let mut case = Case::new(self.subject.pattern.clone(), self.subject.flags.clone(), self.calls[index].clone());
        case.warmup.clone_from(&self.warmup);
        case
    }
}
