//! One distinct fault, and its record.

use std::path::Path;

use regexam_gen::{Feature, Features, Subject};
use regexam_record::{Answer, Case, FieldError, Fields, Located, ReadError, Reader, Record};
use serde::{Deserialize, Serialize};

use crate::cause::{Shape, Sighting};
use crate::{Cause, Examined, Examiner, Expected, Symptom};

/// The version of the fields that a finding adds to a record.
const FORMAT: u32 = 1;

/// Whether a finding was among the known faults.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// It was not.
    New,
    /// It was.
    Known,
}

/// A fault, with the smallest case that shows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// Stable across seeds and runs.
    pub id: String,
    /// The cause and the symptom, in plain words.
    pub title: String,
    /// New or known.
    pub status: Status,
    /// How many cases showed it.
    pub count: u64,
    /// Of a finding that this run made: how many cases it took.
    pub first_seen: Option<u64>,
    /// The engine's name.
    pub engine: String,
    /// The engine's version.
    pub version: String,
    /// What selects the engine on the command line.
    pub command: String,
    /// Whether the engine is a rewriter.
    pub is_rewriter: bool,
    /// The reduced case.
    pub case: Case,
    /// For a rewriter, the case as it rewrote it.
    pub rewritten: Option<Case>,
    /// The right answer.
    pub expected: Answer,
    /// The engine's.
    pub got: Answer,
    /// What else the engine said.
    pub detail: Option<String>,
    /// In what way it is wrong.
    pub symptom: Symptom,
    /// What sets it off.
    pub cause: Cause,
    /// The other engines of the run that give the right answer.
    pub agree: Vec<String>,
    /// Those that are wrong too.
    pub also_wrong: Vec<String>,
    pub(crate) shapes: Vec<Shape>,
    /// The record that it was read from, with the user's own fields and the case before reduction.
    pub(crate) fields: Fields,
}

#[derive(Serialize, Deserialize)]
struct StoredShape {
    features: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    chars: Vec<u32>,
}

/// A set is stored as its most specific features, which imply the rest.
fn names(features: Features) -> Vec<String> {
    features.most_specific().iter().map(|feature| feature.name().into()).collect()
}

/// `None` if a name is unknown to this build.
fn features(names: &[String]) -> Option<Features> {
    names.iter().try_fold(Features::NONE, |all, name| Some(all | name.parse::<Feature>().ok()?.implied()))
}

impl Finding {
    /// A new finding on the examiner's engine. `examined` must be wrong.
    pub(crate) fn new(examiner: &Examiner, case: Case, examined: Examined, essential: Features) -> Self {
        let symptom = examined.verdict.symptom().expect("a finding is a wrong answer");
        let subject = Subject::of(&case);
        let sighting = Sighting::of(&subject, &case);
        let (cause, shapes) = (Cause::new(symptom, &sighting, essential), vec![Shape::of(&sighting, essential)]);
        Self {
            id: cause.id(examiner.name()),
            title: cause.title(symptom),
            status: Status::New,
            count: 1,
            first_seen: None,
            engine: examiner.name().into(),
            version: examiner.version().into(),
            command: examiner.target.launcher.spec().into(),
            is_rewriter: examiner.target.is_rewriter,
            case,
            rewritten: None,
            expected: examined.expected,
            got: examined.got,
            detail: examined.detail,
            symptom,
            cause,
            agree: Vec::new(),
            also_wrong: Vec::new(),
            shapes,
            fields: Fields::default(),
        }
    }

    pub(crate) fn set_cause(&mut self, cause: Cause) {
        (self.id, self.title, self.cause) = (cause.id(&self.engine), cause.title(self.symptom), cause);
    }

    pub(crate) fn set_original(&mut self, original: &Case) {
        self.fields.set("original", &Record::from(original.clone()).fields);
    }

    /// The essential features that `fields` states, if this build knows them all.
    pub(crate) fn stored_features(fields: &Fields) -> Option<Features> {
        features(&fields.get::<Vec<String>>("features").ok()??)
    }

    /// Takes over the id, the title, the shapes and the unknown fields of its stored record.
    pub(crate) fn adopt(&mut self, fields: &Fields) {
        let text = |name: &str| fields.get::<regexam_syntax::Text>(name).ok().flatten().map(|text| text.to_string());
        self.id = text("id").unwrap_or_else(|| self.id.clone());
        self.title = text("title").unwrap_or_else(|| self.title.clone());
        for stored in fields.get::<Vec<StoredShape>>("shapes").ok().flatten().unwrap_or_default() {
            self.add_shapes(features(&stored.features).map(|features| Shape { features, chars: stored.chars }));
        }
        self.fields = fields.clone();
    }

    /// Adds shapes, but none that an earlier one already holds all of.
    pub(crate) fn add_shapes(&mut self, shapes: impl IntoIterator<Item = Shape>) {
        const MOST: usize = 64;
        for shape in shapes {
            let wider =
                |old: &Shape| shape.features.has_all(old.features) && old.chars.iter().all(|c| shape.chars.contains(c));
            if self.shapes.len() < MOST && !self.shapes.iter().any(wider) {
                self.shapes.push(shape);
            }
        }
    }

    /// Whether the grouping takes the two for one fault.
    pub fn is_same_fault(&self, other: &Self) -> bool {
        let says_the_same = self.detail.is_some() && self.detail == other.detail && self.cause.overlaps(&other.cause);
        self.id == other.id || self.cause.subsumes(&other.cause) || other.cause.subsumes(&self.cause) || says_the_same
    }

    /// A text field that the user added to the known fault, such as `notes` or `link`.
    pub fn annotation(&self, name: &str) -> Option<String> {
        self.fields.get::<regexam_syntax::Text>(name).ok().flatten().map(|text| text.to_string())
    }

    /// Its record.
    pub fn to_fields(&self) -> Fields {
        let mut fields = self.fields.clone();
        let original = fields.get::<Fields>("original").ok().flatten();
        fields.set_optional("original", None::<()>);
        fields.set("id", &self.id);
        fields.set("title", &self.title);
        fields.set("status", &self.status);
        fields.set("count", &self.count);
        fields.set("engine", &self.engine);
        fields.set("version", &self.version);
        fields.set_case(&self.case);
        fields.set_expected(&self.expected);
        fields.set_got(&self.got, &self.expected);
        fields.set_optional("detail", self.detail.as_ref());
        fields.set("symptom", &self.symptom);
        fields.set("features", &names(self.cause.essential()));
        fields.set("agree", &self.agree);
        fields.set_optional("alsoWrong", Some(&self.also_wrong).filter(|engines| !engines.is_empty()));
        fields.set_optional("command", Some(&self.command).filter(|command| **command != self.engine));
        fields.set_optional("rewriter", self.is_rewriter.then_some(true));
        fields.set_optional("rewritten", self.rewritten.clone().map(|case| Record::from(case).fields));
        fields.set_optional("original", original);
        let shapes =
            self.shapes.iter().map(|shape| StoredShape { features: names(shape.features), chars: shape.chars.clone() });
        fields.set("shapes", &shapes.collect::<Vec<_>>());
        fields.set("format", &FORMAT);
        fields
    }

    /// Reads a finding back. Any record with a wrong `got` will do; `None` is one without.
    pub fn from_record(record: &Record) -> Result<Option<Self>, FieldError> {
        let (fields, case) = (&record.fields, &record.case);
        let subject = Subject::of(case);
        let judged = Expected::judge(&mut Default::default(), &subject, &case.call).as_stated_in(record);
        let got = fields.got()?;
        let compared = judged.compare(&subject, &got, got.outcome == regexam_record::Outcome::Timeout).symptom();
        let Some(symptom) = fields.get("symptom").ok().flatten().or(compared) else { return Ok(None) };
        let sighting = Sighting::of(&subject, case);
        let cause = Cause::new(symptom, &sighting, Self::stored_features(fields).unwrap_or(sighting.features));
        let visible = |text: regexam_syntax::Text| text.to_string();
        let engine = fields.get("engine")?.map_or_else(|| "engine".into(), visible);
        let list = |name: &str| {
            fields.get::<Vec<_>>(name).map(|names| names.unwrap_or_default().into_iter().map(visible).collect())
        };
        let mut finding = Self {
            id: cause.id(&engine),
            title: cause.title(symptom),
            status: fields.get("status").ok().flatten().unwrap_or(Status::New),
            count: fields.get("count")?.unwrap_or(1),
            first_seen: None,
            version: fields.get("version")?.map_or_else(|| "unknown".into(), visible),
            command: fields.get("command")?.map_or_else(|| engine.clone(), visible),
            is_rewriter: fields.get("rewriter")?.unwrap_or(false),
            engine,
            case: case.clone(),
            rewritten: fields.get("rewritten")?.map(Record::from_fields).transpose()?.map(|record| record.case),
            expected: judged.answer,
            got,
            detail: fields.get("detail")?.map(visible),
            symptom,
            cause,
            agree: list("agree")?,
            also_wrong: list("alsoWrong")?,
            shapes: vec![Shape::of(&sighting, cause.essential())],
            fields: Fields::default(),
        };
        finding.adopt(fields);
        Ok(Some(finding))
    }

    /// The order of reports: new before known, then by engine, the most frequent first.
    pub fn sort(findings: &mut [Self]) {
        findings.sort_by(|a, b| (a.status, &a.engine, b.count, &a.id).cmp(&(b.status, &b.engine, a.count, &b.id)));
    }
}

/// The findings of a file, and an error for each broken record.
pub fn read_findings(path: &Path) -> (Vec<Finding>, Vec<ReadError>) {
    let (mut findings, mut errors) = (Vec::new(), Vec::new());
    let mut reader = match Reader::open(path) {
        Ok(reader) => reader,
        Err(error) => return (findings, vec![error]),
    };
    while let Some(located) = reader.next() {
        match located.and_then(|Located { line, record }| {
            Finding::from_record(&record).map_err(|error| reader.error(line, error))
        }) {
            Ok(finding) => findings.extend(finding),
            Err(error) => errors.push(error),
        }
    }
    (findings, errors)
}
