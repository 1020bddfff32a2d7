//! What the generator makes.

use regexam_record::Call;
use regexam_syntax::{Feature, Features, Subject};

const LARGE_NODES: usize = 120;

/// A pattern, with the calls to make on it.
#[derive(Clone, Debug)]
pub struct Sample {
    /// The pattern.
    pub subject: Subject,
    /// The calls. There is at least one.
    pub calls: Vec<Call>,
}

/// Whether one input costs an engine as much as dozens do on other patterns.
pub(crate) fn is_large(subject: &Subject) -> bool {
    subject.parsed.as_ref().is_ok_and(|parsed| parsed.regex.nodes().len() > LARGE_NODES)
        || subject.features.has_any(Features::of(&[Feature::LargeCount, Feature::DeepNesting]))
}
