//! One distinct fault, and its record.

use std::path::Path;
use std::sync::Arc;

use regexam_diagnosis::Diagnosis;
use regexam_record::{Answer, Case, FieldError, Fields, Located, ReadError, Reader, Record};
use regexam_syntax::{Area, Feature, Features, Text};
use regexam_triage::{Fault, ReducedCase, SameFault};
use serde::{Deserialize, Serialize};

use crate::{Expected, Symptom, Target};

/// The version of the fields that a finding adds to a record.
const FORMAT: u32 = 1;

/// Whether a finding was among the known faults.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// Not among the known faults.
    New,
    /// Among the known faults.
    Known,
}

/// A fault, with the smallest case that shows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// A known fault keeps its id. A new one's comes from its template.
    pub id: String,
    /// What the fault needs, and the symptom, in plain words.
    pub title: String,
    /// New or known.
    pub status: Status,
    /// How many cases showed it.
    pub count: u64,
    /// How many cases this run had checked when it first saw the fault. `None` for a finding read from a file.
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
    /// The engine's answer.
    pub got: Answer,
    /// What else the engine said.
    pub detail: Option<String>,
    /// In what way it is wrong.
    pub symptom: Symptom,
    /// The features that the fault needs.
    pub features: Features,
    /// The nearest cases that pass, each a phrase such as "with `u` in place of `v`".
    pub right: Vec<String>,
    /// What the engine does in place of the standard, if some simple account fits.
    pub behaves_as: Option<Diagnosis>,
    /// The other engines of the run that give the right answer.
    pub agree: Vec<String>,
    /// Those that are wrong too.
    pub also_wrong: Vec<String>,
    /// The fault's forms: the different ways in which it shows. A stored record may have none yet.
    pub forms: Vec<Arc<ReducedCase>>,
    /// The record that it was read from, with the user's own fields and the case before reduction.
    pub(crate) fields: Fields,
}

/// A text field, safe to print.
pub(crate) fn text(fields: &Fields, name: &str) -> Option<String> {
    fields.get::<Text>(name).ok().flatten().map(|text| text.to_string())
}

fn texts(fields: &Fields, name: &str) -> Result<Vec<String>, FieldError> {
    Ok(fields.get::<Vec<Text>>(name)?.unwrap_or_default().iter().map(Text::to_string).collect())
}

/// The features that a record states, with all that they imply. `None` if this build lacks one.
pub(crate) fn stored_features(fields: &Fields) -> Option<Features> {
    let names = fields.get::<Vec<String>>("features").ok()??;
    names.iter().try_fold(Features::NONE, |all, name| Some(all | name.parse::<Feature>().ok()?.implied()))
}

/// The forms of a record. If the user has changed its case since, or they cannot be read, there are
/// none, and they will be learnt again.
pub(crate) fn stored_forms(record: &Record) -> Vec<ReducedCase> {
    let forms: Vec<ReducedCase> = record.fields.get("forms").ok().flatten().unwrap_or_default();
    if forms.iter().any(|form| form.case == record.case) { forms } else { Vec::new() }
}

impl Finding {
    /// The finding for a fault of `target`. A known one takes its words and the user's fields from `stored`.
    pub(crate) fn of(fault: &Fault, target: &Target, version: &str, stored: Option<&Record>) -> Self {
        let (example, name) = (&fault.example, target.name());
        let mut fields = stored.map(|record| record.fields.clone()).unwrap_or_default();
        if let Some(original) = &example.original {
            fields.set("original", &Record::from(original.clone()).fields);
        }
        let description = example.description.clone().unwrap_or_default();
        let symptom = example.examined.verdict.symptom().unwrap_or(fault.forms[0].symptom);
        // A known hang is replayed under hasty limits, which may end it differently, as by timeout in place of the
        // memory limit. Keep the stored outcome.
        let stored_got = fields.got().ok().filter(|got| got.outcome.is_fatal() && symptom.is_fatal());
        Self {
            id: text(&fields, "id").unwrap_or_else(|| format!("{name}-{:08x}", fault.forms[0].fingerprint())),
            title: text(&fields, "title").unwrap_or(description.title),
            status: if stored.is_some() { Status::Known } else { Status::New },
            count: fault.count.max(1),
            first_seen: fault.first_seen,
            engine: name.into(),
            version: version.into(),
            command: target.launcher.spec().into(),
            is_rewriter: target.is_rewriter,
            case: example.case.clone(),
            rewritten: None,
            expected: example.examined.expected.clone(),
            detail: if stored_got.is_some() { text(&fields, "detail") } else { example.examined.detail.clone() },
            got: stored_got.unwrap_or_else(|| example.examined.got.clone()),
            symptom,
            features: stored_features(&fields).unwrap_or(description.features),
            right: texts(&fields, "right").ok().filter(|right| !right.is_empty()).unwrap_or(description.right),
            behaves_as: fields.get("behavesAs").ok().flatten(),
            agree: Vec::new(),
            also_wrong: Vec::new(),
            forms: fault.forms.clone(),
            fields,
        }
    }

    /// How sure it is that `other` is this fault, by the best pair of their forms.
    pub fn same_fault(&self, other: &Self) -> SameFault {
        let pairs = self.forms.iter().flat_map(|own| other.forms.iter().map(|form| own.same_fault(form)));
        pairs.max().unwrap_or(SameFault::No)
    }

    /// Whether the engine breaks the same rule in both.
    pub(crate) fn departs_as(&self, other: &Self) -> bool {
        matches!(self.behaves_as, Some(Diagnosis::Departure(_))) && self.behaves_as == other.behaves_as
    }

    /// Adds forms, each in the place of any that has the same case.
    pub(crate) fn add_forms(&mut self, forms: &[Arc<ReducedCase>]) {
        for form in forms {
            match self.forms.iter_mut().find(|own| own.case == form.case) {
                Some(own) => *own = form.clone(),
                None => self.forms.push(form.clone()),
            }
        }
    }

    /// The other ways in which it goes wrong: the smallest case of each symptom but its own, and of each other message.
    pub fn other_symptoms(&self) -> Vec<&ReducedCase> {
        let differs = |form: &&ReducedCase| form.symptom != self.symptom || form.is_said_otherwise(&self.forms[0]);
        let mut forms: Vec<&ReducedCase> = self.forms.iter().map(|form| &**form).filter(differs).collect();
        forms.sort_by_key(|form| (form.symptom.phrase(), form.case.pattern.len()));
        forms.dedup_by(|one, other| one.symptom == other.symptom && !one.is_said_otherwise(other));
        forms
    }

    /// The area that it is listed under: that of its most particular feature.
    pub fn area(&self) -> Area {
        let plain = Features::of(&[Feature::Capture, Feature::Alternation, Feature::Quantifier, Feature::Class]);
        let rank = |feature: &Feature| {
            (
                !matches!(feature.area(), Area::Syntax | Area::Methods | Area::Properties),
                feature.area() == Area::Flags,
                plain.has(*feature),
            )
        };
        self.features.most_specific().iter().min_by_key(rank).map_or(Area::Characters, Feature::area)
    }

    /// A text field that the user added to the known fault, such as `notes` or `link`.
    pub fn annotation(&self, name: &str) -> Option<String> {
        text(&self.fields, name)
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
        fields.set("features", &self.features.most_specific().iter().map(Feature::name).collect::<Vec<_>>());
        fields.set_optional("right", Some(&self.right).filter(|right| !right.is_empty()));
        fields.set_optional("behavesAs", self.behaves_as.as_ref());
        fields.set("agree", &self.agree);
        fields.set_optional("alsoWrong", Some(&self.also_wrong).filter(|engines| !engines.is_empty()));
        fields.set_optional("command", Some(&self.command).filter(|command| **command != self.engine));
        fields.set_optional("rewriter", self.is_rewriter.then_some(true));
        fields.set_optional("rewritten", self.rewritten.clone().map(|case| Record::from(case).fields));
        fields.set_optional("original", original);
        fields.set("format", &FORMAT);
        if !self.forms.is_empty() {
            fields.set("forms", &self.forms.iter().map(|form| &**form).collect::<Vec<_>>());
        }
        fields
    }

    /// Reads a finding back. Any record with a wrong `got` will do; `None` is one without.
    pub fn from_record(record: &Record) -> Result<Option<Self>, FieldError> {
        let (fields, case) = (&record.fields, &record.case);
        let subject = case.subject();
        let judged = Expected::judge(&mut Default::default(), &subject, &case.call).as_stated_in(record);
        let got = fields.got()?;
        let compared = judged.compare(&subject, &got, got.outcome == regexam_record::Outcome::Timeout).symptom();
        let Some(symptom) = fields.get("symptom").ok().flatten().or(compared) else { return Ok(None) };
        let features = stored_features(fields).unwrap_or(case.features(&subject));
        let visible = |text: Text| text.to_string();
        let engine = fields.get("engine")?.map_or_else(|| "engine".into(), visible);
        let needs = || features.most_specific().iter().map(Feature::phrase).collect::<Vec<_>>().join(", ");
        Ok(Some(Self {
            id: text(fields, "id")
                .unwrap_or_else(|| format!("{engine}-{:08x}", regexam_triage::digest(&case.to_string()))),
            title: text(fields, "title").unwrap_or_else(|| format!("{}: {}", needs(), symptom.phrase())),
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
            features,
            right: texts(fields, "right").unwrap_or_default(),
            behaves_as: fields.get("behavesAs").ok().flatten(),
            agree: texts(fields, "agree")?,
            also_wrong: texts(fields, "alsoWrong")?,
            forms: stored_forms(record).into_iter().map(Arc::new).collect(),
            fields: fields.clone(),
        }))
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
