//! The records of a file of known faults.

use regexam_engines::Description;
use regexam_oracle::Symptom;
use regexam_record::{Case, FieldError, Fields, Outcome, Record};
use regexam_syntax::Span;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::stored::{Heading, Provenance, Stored};
use crate::{Abilities, Fixed, Summary};

/// A known fault, or what an engine could do when its faults were accepted.
#[derive(Clone, Debug)]
pub struct KnownRecord {
    pub(crate) record: Record,
    pub(crate) stored: Stored,
    /// Whether it has `fixedIn`, with any value. It then excuses nothing.
    pub(crate) was_fixed: bool,
    /// If set, the record is of no fault.
    pub(crate) abilities: Option<Abilities>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct FixedIn<T> {
    pub fixed_in: Option<T>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct WithAbilities {
    pub abilities: Option<Abilities>,
}

impl KnownRecord {
    /// Reads a record. A field that is malformed could otherwise excuse too much, so it is an error.
    pub fn read(record: Record) -> Result<Self, FieldError> {
        let stored = Stored::read(&record)?;
        let was_fixed = record.fields.read::<FixedIn<IgnoredAny>>()?.fixed_in.is_some();
        let WithAbilities { abilities } = record.fields.read()?;
        Ok(Self { record, stored, was_fixed, abilities })
    }

    /// A record of abilities for each engine that checked a case. It holds a trivial passing case, so that any reader
    /// of records accepts it.
    pub fn abilities_in(summary: &Summary) -> Vec<Self> {
        let mut records = Vec::new();
        for (name, engine) in &summary.engines {
            if engine.tally.checked() == 0 || engine.against.is_some() {
                continue;
            }
            let mut record = Record::from(Case::default());
            let matched = Outcome::Match(vec![Some(Span::new(0, 0))]).into();
            record.fields.set_got(&matched, &matched);
            record
                .fields
                .write(&Heading { id: Some(format!("{name}-abilities").as_str().into()), ..Heading::default() });
            record.fields.write(&Provenance {
                engine: Some(name.as_str().into()),
                version: Some(engine.version.as_str().into()),
                rewriter: engine.is_rewriter.then_some(true),
                ..Provenance::default()
            });
            record.fields.write(&WithAbilities { abilities: Some(engine.abilities(&summary.aim())) });
            records.push(Self::read(record).expect("it was just written"));
        }
        records
    }

    /// Its fields.
    pub fn fields(&self) -> &Fields {
        &self.record.fields
    }

    pub(crate) fn id(&self) -> Option<&str> {
        self.stored.heading.id.as_deref()
    }

    pub(crate) fn engine(&self) -> Option<&str> {
        self.stored.provenance.engine.as_deref()
    }

    /// Whether it was recorded for `engine`. One without an `engine` is every engine's.
    pub(crate) fn is_of(&self, engine: &str) -> bool {
        self.engine().is_none_or(|named| named == engine)
    }

    /// Whether it applies to `engine`. It covers every tier of its own engine, except those that it lists as right.
    pub fn applies_to(&self, engine: &str) -> bool {
        let is_a_tier = self.engine().is_some_and(|named| Description::of(named).base == Description::of(engine).base);
        let was_right = self.stored.details.agree.iter().flatten().any(|right| **right == *engine);
        self.is_of(engine) || (is_a_tier && !was_right)
    }

    /// Whether it applies to `engine`, and is of a fault.
    pub fn is_a_fault_of(&self, engine: &str) -> bool {
        self.abilities.is_none() && self.applies_to(engine)
    }

    /// Whether the fault hangs or kills the engine in any of its cases.
    pub fn is_fatal(&self) -> bool {
        let mut symptoms =
            self.stored.reduced_cases.iter().map(|reduced| reduced.symptom).chain(self.stored.details.symptom);
        symptoms.any(|symptom| symptom.is_fatal()) || self.fields().got().is_ok_and(|got| got.outcome.is_fatal())
    }

    /// Whether it is a fault that makes `engine` hang.
    pub fn hangs(&self, engine: &str) -> bool {
        let mut symptoms =
            self.stored.reduced_cases.iter().map(|reduced| reduced.symptom).chain(self.stored.details.symptom);
        self.is_a_fault_of(engine) && !self.was_fixed && symptoms.any(|it| it.is_fatal() && it != Symptom::Crash)
    }

    /// How a summary names it.
    pub(crate) fn as_listed(&self, engine: &str) -> Fixed {
        let Heading { id, title, .. } = self.stored.heading.clone();
        let [id, title] = [id, title].map(|label| label.unwrap_or_default().into());
        Fixed { engine: engine.into(), id, title, case: self.record.case.to_string() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(more: &str) -> Result<KnownRecord, FieldError> {
        let fields = serde_json::from_str(&format!(r#"{{"pattern":"a","flags":"","input":"",{more}}}"#)).unwrap();
        KnownRecord::read(Record::from_fields(fields).unwrap())
    }

    #[test]
    fn a_malformed_field_is_named() {
        for (more, name) in [
            (r#""engine":{"name":"boa"}"#, "engine"),
            (r#""abilities":{"missing":"none"}"#, "abilities"),
            (r#""abilities":"none""#, "abilities"),
            (r#""symptom":"hang""#, "symptom"),
            (r#""agree":"node@interpreter""#, "agree"),
            (r#""features":"lookbehind""#, "features"),
            (r#""original":{"pattern":"a"}"#, "original"),
        ] {
            let error = read(more).unwrap_err().to_string();
            assert!(error.starts_with(&format!("field `{name}`: ")), "{error}");
        }
    }

    #[test]
    fn what_only_describes_a_fault_may_have_any_shape() {
        let known = read(r#""id":12,"notes":["a"],"link":"here","forms":7,"engine":null"#).unwrap();
        assert_eq!((known.id(), known.stored.notes.link.as_deref()), (Some("12"), Some("here")));
        assert!(read(r#""status":"wontfix","regression":"bug 12","fixedIn":true"#).unwrap().was_fixed);
        assert!(known.is_a_fault_of("boa") && Stored::has_users_fields(&known.record));
        assert!(!Stored::has_users_fields(&read(r#""id":"a","got":null,"twoByte":false,"shapes":[]"#).unwrap().record));
    }
}
