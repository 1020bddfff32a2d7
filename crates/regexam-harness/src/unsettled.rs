//! The records of what a run saw and could not make a finding of.

use std::sync::Arc;

use regexam_engines::Flake;
use regexam_record::{Fields, Query, Record};
use regexam_triage::{Mismatch, Wrong};

/// How many records keep the requests that led up to them, which take a few hundred kB each.
const WITH_HISTORY: usize = 20;
/// How many records are kept for one engine. The summary still counts them all.
const MOST: usize = 10_000;

/// Records that are cheap to copy, since a run is copied ten times a second.
#[derive(Clone, Debug, Default)]
pub struct Unsettled(pub Vec<Arc<Fields>>);

impl Unsettled {
    fn add(&mut self, mut fields: Fields, engine: &str, history: &[Query]) {
        fields.set("engine", engine);
        if !history.is_empty() && self.0.len() < WITH_HISTORY {
            fields
                .set("history", &history.iter().map(|query| Record::from(query.to_case()).fields).collect::<Vec<_>>());
        }
        self.0.extend((self.0.len() < MOST).then(|| Arc::new(fields)));
    }

    /// Adds each wrong answer of `mismatch`, which came after the requests of `history`.
    pub(crate) fn add_wrong(&mut self, mismatch: &Mismatch, engine: &str, history: &[Query]) {
        for wrong @ Wrong { examined, .. } in &mismatch.wrong {
            let mut fields = Record::from(mismatch.as_seen(wrong)).fields;
            fields.set_expected(&examined.expected);
            fields.set_got(&examined.got, &examined.expected);
            fields.set_optional("symptom", examined.verdict.symptom());
            fields.set_optional("detail", examined.detail.as_ref());
            self.add(fields, engine, history);
        }
    }

    pub(crate) fn add_incident(&mut self, incident: &Flake, engine: &str) {
        let Some((last, history)) = incident.requests.split_last() else { return };
        let mut fields = Record::from(last.to_case()).fields;
        fields.set("got", incident.reply.outcome());
        fields.set_optional("detail", incident.reply.note());
        self.add(fields, engine, history);
    }
}
