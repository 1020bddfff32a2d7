//! The fields that findings, known faults and results add to a record, as types. Each is optional, and a malformed one
//! is an error unless it only describes the fault. Any field that is not named here or in the record's case
//! is the user's own, and is kept as it is.

use regexam_diagnosis::{Diagnosis, Source};
use regexam_oracle::{CaseResult, Oracle, Symptom, TestCase};
use regexam_record::{Case, FieldError, Label, Record};
use regexam_syntax::{Feature, Features};
use regexam_triage::ReducedCase;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::RawValue;

use crate::Status;

/// What a finding is called.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[expect(missing_docs, reason = "`Finding` describes each")]
pub struct Heading {
    pub id: Option<Label>,
    pub title: Option<Label>,
    pub status: Option<Status>,
    pub count: Option<u64>,
}

/// Who gave the answer.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Provenance {
    /// The engine's name.
    pub engine: Option<Label>,
    /// Its version.
    pub version: Option<Label>,
    /// What selected it on the command line, if that was more than its name.
    pub command: Option<Label>,
    /// Whether it is a rewriter.
    pub rewriter: Option<bool>,
    /// Which groups of the rewrite were compared, if the user chose them.
    #[serde(rename = "comparedGroups", skip_serializing_if = "Option::is_none", deserialize_with = "if_well_formed")]
    pub groups: Option<Label>,
    /// Whether an older build was better on the case.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "if_well_formed")]
    pub regression: Option<bool>,
}

/// For a field whose name users have for their own ends, as in `"regression":"bug 12"`.
fn if_well_formed<'de, D: Deserializer<'de>, T: DeserializeOwned>(field: D) -> Result<Option<T>, D::Error> {
    Ok(serde_json::from_str(Box::<RawValue>::deserialize(field)?.get()).ok())
}

impl Provenance {
    /// That of the answers which `oracle` holds against its engine.
    pub fn of(oracle: &dyn Oracle) -> Self {
        let engine = oracle.engine();
        Self {
            engine: Some(engine.name.as_str().into()),
            version: Some(engine.version.as_str().into()),
            command: (engine.command != engine.name).then(|| engine.command.as_str().into()),
            rewriter: engine.is_rewriter.then_some(true),
            groups: engine.groups.as_ref().map(|groups| groups.to_string().as_str().into()),
            regression: oracle.older_build().map(|_| true),
        }
    }

    /// A copy of `record` for each engine that it lists, or else just `record`.
    pub fn for_each_engine(record: &Record) -> Vec<Record> {
        let mut engines: Vec<Label> = record.fields.get("engine").ok().flatten().unwrap_or_default();
        engines.dedup();
        let naming = |engine: &Label| {
            let mut record = record.clone();
            record.fields.set("engine", engine);
            record
        };
        if engines.is_empty() { vec![record.clone()] } else { engines.iter().map(naming).collect() }
    }

    /// As [`Self::for_each_engine`], for any record. One that holds no answer may have a list for its own ends.
    pub fn for_each_answer(record: &Record) -> Vec<Record> {
        if record.fields.has("got") { Self::for_each_engine(record) } else { vec![record.clone()] }
    }

    /// The engine that `record` names, if it names one.
    pub fn engine_in(record: &Record) -> Result<Option<Self>, FieldError> {
        // A case that holds no engine's answer may have fields of these names for its own ends.
        let source = if record.fields.has("got") {
            record.fields.read()?
        } else {
            Self { version: None, command: None, ..record.fields.read_well_formed() }
        };
        Ok(source.engine.is_some().then_some(Self { regression: None, ..source }))
    }

    /// The test that `record` states. If it is of a regression, no excuse holds for the same answer again.
    pub fn test_in(record: &Record) -> TestCase {
        // Any record may be checked, and may have fields of these names for its own ends.
        let (provenance, details) = (record.fields.read::<Self>(), record.fields.read::<Details>());
        let is_a_regression = provenance.is_ok_and(|it| it.regression == Some(true))
            || details.is_ok_and(|it| it.symptom == Some(Symptom::NoLongerSupported));
        let mut test = TestCase::stated_in(record);
        if is_a_regression {
            test.regressed_to = record.fields.got().ok().map(|got| got.outcome);
        }
        test
    }
}

/// What is known of a wrong answer.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[expect(missing_docs, reason = "`Finding` describes each")]
pub struct Details {
    pub detail: Option<Label>,
    pub symptom: Option<Symptom>,
    pub features: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "if_well_formed")]
    pub twin: Option<Source>,
    pub behaves_as: Option<Diagnosis>,
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "if_well_formed")]
    pub related: Option<Label>,
    #[serde(deserialize_with = "if_well_formed")]
    pub also_fatal: Option<bool>,
    pub agree: Option<Vec<Label>>,
    pub also_wrong: Option<Vec<Label>>,
    pub rewritten: Option<Case>,
    pub original: Option<Case>,
    pub format: Option<u32>,
}

impl Details {
    pub(crate) fn of(result: &CaseResult) -> Self {
        Self { detail: result.detail.as_deref().map(Label::from), symptom: result.symptom(), ..Self::default() }
    }

    /// The stated features, with all that they imply. `None` if this build lacks one.
    pub(crate) fn stated_features(&self) -> Option<Features> {
        let mut features = Features::NONE;
        for name in self.features.as_ref()? {
            features |= name.parse::<Feature>().ok()?.implied();
        }
        Some(features)
    }
}

/// What triage learnt. Its inside is regexam's own, so if it cannot be read it is learnt again.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Learnt {
    pub forms: Option<Vec<ReducedCase>>,
}

/// The user's own words, which reports show if they are text.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct Notes {
    pub notes: Option<Label>,
    pub link: Option<Label>,
}

/// All of those, as one record has them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stored {
    pub heading: Heading,
    pub provenance: Provenance,
    pub details: Details,
    pub reduced_cases: Vec<ReducedCase>,
    pub notes: Notes,
}

impl Stored {
    pub fn read(Record { fields, case, .. }: &Record) -> Result<Self, FieldError> {
        let mut reduced_cases = fields.read::<Learnt>().unwrap_or_default().forms.unwrap_or_default();
        // The user has changed the case since.
        if reduced_cases.iter().all(|reduced| reduced.case != *case) {
            reduced_cases.clear();
        }
        // These only describe the fault, so no mistake in them can excuse anything.
        let (heading, notes) = (fields.read_well_formed(), fields.read_well_formed());
        Ok(Self { heading, provenance: fields.read()?, details: fields.read()?, reduced_cases, notes })
    }

    /// Whether `record` has a field that regexam does not write.
    pub fn has_users_fields(record: &Record) -> bool {
        let mut others = record.fields_beside_its_case();
        others.write(&Heading::default());
        others.write(&Provenance::default());
        others.write(&Details::default());
        others.write(&Learnt::default());
        // Earlier releases wrote `shapes` and `right`.
        let details = record.fields.read_well_formed::<Details>();
        let is_ours =
            |name| matches!(name, "shapes" | "right" | "comparedGroups") || (name == "twin" && details.twin.is_some());
        !others.names().all(is_ours)
    }
}
