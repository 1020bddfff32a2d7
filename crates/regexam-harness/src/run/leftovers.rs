//! The records of what a run saw and could not make a finding of.

use std::sync::Arc;

use regexam_engines::Flake;
use regexam_record::{Case, Fields, Query, Record};
use regexam_triage::Mismatch;

use crate::findings::{Details, Provenance};
use crate::fuzz::Artifact;

/// How many records keep the requests that led up to them, which take a few hundred kB each.
const WITH_HISTORY: usize = 20;
/// How many records are kept for one engine. The summary still counts them all.
const MOST: usize = 10_000;

/// Records that are cheap to copy, since a run is copied ten times a second.
#[derive(Clone, Debug, Default)]
pub struct Leftovers(pub Vec<Arc<Fields>>);

impl Leftovers {
    /// Adds each wrong answer of `mismatch`, which came after the requests of `history`.
    pub(crate) fn add_wrong(&mut self, mismatch: &Mismatch, source: &Provenance, history: &[Query]) {
        for wrong in &mismatch.wrong {
            let (result, mut fields) = (&wrong.result, self.fields_of(mismatch.as_seen(wrong), history));
            fields.set_expected(&result.expected);
            fields.set_got(&result.got, &result.expected);
            self.add(fields, source, Details::of(result));
        }
    }

    /// Adds a death. One between requests gets the empty case.
    pub(crate) fn add_death(&mut self, Flake { reply, requests, .. }: &Flake, source: &Provenance) {
        let mut fields = match requests.split_last() {
            Some((last, history)) => self.fields_of(last.to_case(), history),
            None => self.fields_of(Case::default(), &[]),
        };
        let got = reply.outcome().clone().into();
        fields.set_got(&got, &got);
        self.add(fields, source, Details { detail: reply.note().map(Into::into), ..Details::default() });
    }

    /// Adds an artifact on which the engine is right, though a fuzzer stopped on it.
    pub(crate) fn add_unrepeated(&mut self, artifact: &Artifact, source: &Provenance) {
        let mut queries: Vec<_> = artifact.samples.iter().map(|it| Query::on(&it.subject, it.calls.clone())).collect();
        let last = queries.pop().unwrap_or_default();
        let detail = format!("the fuzzer stopped on {}, which does not fail here", artifact.path.display());
        let details = Details { detail: Some(detail.as_str().into()), ..Details::default() };
        self.add(self.fields_of(last.to_case(), &queries), source, details);
    }

    fn fields_of(&self, mut case: Case, history: &[Query]) -> Fields {
        if self.0.len() < WITH_HISTORY {
            case.history = history.iter().map(Query::to_case).collect();
        }
        Record::from(case).fields
    }

    fn add(&mut self, mut fields: Fields, source: &Provenance, details: Details) {
        if self.0.len() < MOST {
            fields.write(source);
            fields.write(&details);
            self.0.push(Arc::new(fields));
        }
    }
}
