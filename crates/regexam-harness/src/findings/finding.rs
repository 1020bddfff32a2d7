//! One distinct fault, and its record.

use std::path::Path;
use std::sync::Arc;

use regexam_diagnosis::{Diagnosis, Source};
use regexam_oracle::{Symptom, TestCase};
use regexam_record::{Answer, Case, FieldError, Fields, Label, Located, ReadError, Reader, Record};
use regexam_syntax::{Area, Feature, Features};
use regexam_triage::{Evidence, Fault, ReducedCase, digest, plain_title};
use serde::{Deserialize, Serialize};

use super::lock::Lock;
use super::stored::{Details, Heading, Learnt, Provenance, Stored};
use crate::KnownRecord;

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
pub struct Finding {
    /// A known fault keeps its id. A new one's comes from its template.
    pub id: String,
    /// What the engine does, in a line.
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
    /// Which groups of its rewrites were compared, if the user chose them.
    pub compared_groups: Option<String>,
    /// Whether an older build was better on its case.
    pub is_regression: bool,
    /// The reduced case.
    pub case: Case,
    /// The case before reduction, if that has the same fault.
    pub original: Option<Case>,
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
    /// A regex that means the same, and that the engine gets right. Of an invalid one, one with the same error.
    pub twin: Option<Source>,
    /// What the engine does in place of the standard, if some simple account fits.
    pub behaves_as: Option<Diagnosis>,
    /// Whether other cases of it hang or kill the engine, though its own does not.
    pub is_also_fatal: bool,
    /// The id of a smaller new finding that may be the same fault, on evidence too weak to merge them.
    pub related: Option<String>,
    /// The other engines of the run that give the right answer.
    pub agree: Vec<String>,
    /// Those that are wrong too.
    pub also_wrong: Vec<String>,
    /// The fault's reduced cases: the different ways in which it shows. A stored record may have none yet.
    pub reduced_cases: Vec<Arc<ReducedCase>>,
    /// The user's words on a known fault.
    pub notes: Option<String>,
    /// Where the user has filed it.
    pub link: Option<String>,
    /// Whether an earlier run has looked for a twin.
    pub(crate) has_sought_twin: bool,
    /// The record that it was read from, for the user's own fields.
    pub(crate) fields: Fields,
}

fn strings(labels: Option<Vec<Label>>) -> Vec<String> {
    labels.into_iter().flatten().map(String::from).collect()
}

fn labels(strings: &[String]) -> Option<Vec<Label>> {
    if strings.is_empty() { None } else { Some(strings.iter().map(|string| string.as_str().into()).collect()) }
}

impl Finding {
    /// The findings for the `faults` of one engine. No new one gets the id of another, or of a known fault.
    pub(crate) fn all_of(faults: &[Fault], source: &Provenance, known: &[KnownRecord]) -> Vec<Self> {
        let mut findings: Vec<Self> = Vec::new();
        for fault in faults {
            let mut finding = Self::of(fault, source, fault.known.map(|place| &known[place]));
            let (stem, mut number) = (finding.id.clone(), 1);
            let is_taken =
                |id: &str| known.iter().any(|it| it.id() == Some(id)) || findings.iter().any(|it| it.id == id);
            while fault.known.is_none() && is_taken(&finding.id) {
                number += 1;
                finding.id = format!("{stem}-{number}");
            }
            findings.push(finding);
        }
        findings
    }

    /// The finding for a fault. A known one keeps the words and the user's fields of its record.
    pub(crate) fn of(fault: &Fault, source: &Provenance, known: Option<&KnownRecord>) -> Self {
        let Stored { mut heading, mut details, notes, mut reduced_cases, .. } =
            known.map(|it| it.stored.clone()).unwrap_or_default();
        let mut fields = known.map(|known| known.fields().clone()).unwrap_or_default();
        let (example, leading) = (&fault.example, &fault.reduced_cases[0]);
        if known.is_some_and(|known| known.record.case != example.case) && !reduced_cases.is_empty() {
            // The record's own case is fixed, and its words were about that.
            (heading.title, details) = Default::default();
            reduced_cases.clear();
            fields.set_optional("twin", None::<()>);
        }
        let engine = String::from(source.engine.clone().unwrap_or_default());
        let mut finding = Self {
            id: heading.id.map_or_else(|| format!("{engine}-{:08x}", leading.fingerprint()), String::from),
            title: heading.title.map_or_else(|| leading.title(), String::from),
            status: if known.is_some() { Status::Known } else { Status::New },
            count: fault.count.max(1),
            first_seen: fault.first_seen,
            version: source.version.clone().unwrap_or_default().into(),
            command: source.command.clone().map_or_else(|| engine.clone(), String::from),
            engine,
            is_rewriter: source.rewriter == Some(true),
            compared_groups: source.groups.clone().map(String::from),
            is_regression: source.regression == Some(true),
            case: example.case.clone(),
            original: example.original.clone().or(details.original.clone()),
            rewritten: None,
            expected: example.result.expected.clone(),
            got: example.result.got.clone(),
            detail: example.result.detail.clone(),
            symptom: example.result.symptom().unwrap_or(leading.symptom),
            features: details.stated_features().unwrap_or(example.features),
            twin: details.twin,
            behaves_as: details.behaves_as.or(leading.behaves_as.clone()),
            is_also_fatal: fault.has_fatal_cases && !leading.symptom.is_fatal(),
            related: None,
            agree: Vec::new(),
            also_wrong: Vec::new(),
            reduced_cases: fault.reduced_cases.clone(),
            notes: notes.notes.map(String::from),
            link: notes.link.map(String::from),
            has_sought_twin: !reduced_cases.is_empty(),
            fields,
        };
        // A known hang is replayed under the short limits, which may end it differently, as by timeout in place of the
        // memory limit. Keep what was stored.
        if let Ok(got) = finding.fields.got()
            && got.outcome.is_fatal()
            && finding.symptom.is_fatal()
        {
            finding.got = got;
            finding.detail = details.detail.map(String::from);
            finding.symptom = details.symptom.unwrap_or(finding.symptom);
        }
        finding
    }

    /// The reduced case that it is shown by, if it has one.
    pub(super) fn leading(&self) -> Option<&ReducedCase> {
        self.reduced_cases.first().map(|reduced| &**reduced)
    }

    /// Why `other` is this fault, if it is.
    pub fn same_fault(&self, other: &Self) -> Option<Evidence> {
        self.leading()?.same_fault(other.leading()?)
    }

    /// Adds reduced cases, each in the place of any that has the same case.
    pub(crate) fn add_reduced_cases(&mut self, reduced_cases: &[Arc<ReducedCase>]) {
        for reduced in reduced_cases {
            match self.reduced_cases.iter_mut().find(|own| own.case == reduced.case) {
                Some(own) => *own = reduced.clone(),
                None => self.reduced_cases.push(reduced.clone()),
            }
        }
    }

    /// The other reduced cases that it holds, each with the reason if that is known.
    pub fn merged_cases(&self) -> Vec<(&ReducedCase, Option<Evidence>)> {
        let others = self.reduced_cases.iter().filter(|reduced| reduced.case != self.case);
        others.map(|reduced| (&**reduced, self.leading().and_then(|leading| leading.same_fault(reduced)))).collect()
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

    /// Whether the record that it was read from names no engine.
    pub fn is_of_no_engine(&self) -> bool {
        self.fields.names().next().is_some() && self.fields.read_well_formed::<Provenance>().engine.is_none()
    }

    /// Its record.
    pub fn to_fields(&self) -> Fields {
        let label = |text: &String| Some(Label::from(text.as_str()));
        let mut fields = self.fields.clone();
        let (status, count) = (Some(self.status), Some(self.count));
        fields.write(&Heading { id: label(&self.id), title: label(&self.title), status, count });
        fields.write(&Provenance {
            engine: label(&self.engine),
            version: label(&self.version),
            command: if self.command == self.engine { None } else { label(&self.command) },
            rewriter: self.is_rewriter.then_some(true),
            groups: self.compared_groups.as_ref().and_then(label),
            regression: self.is_regression.then_some(true),
        });
        fields.set_case(&self.case);
        fields.set_expected(&self.expected);
        fields.set_got(&self.got, &self.expected);
        fields.write(&Details {
            detail: self.detail.as_ref().and_then(label),
            symptom: Some(self.symptom),
            features: Some(self.features.most_specific().iter().map(|feature| feature.name().into()).collect()),
            twin: self.twin.clone(),
            behaves_as: self.behaves_as.clone(),
            also_fatal: self.is_also_fatal.then_some(true),
            related: self.related.as_ref().and_then(label),
            agree: Some(labels(&self.agree).unwrap_or_default()),
            also_wrong: labels(&self.also_wrong),
            rewritten: self.rewritten.clone(),
            original: self.original.clone(),
            format: Some(FORMAT),
        });
        if !self.reduced_cases.is_empty() {
            fields.write(&Learnt {
                forms: Some(self.reduced_cases.iter().map(|reduced| ReducedCase::clone(reduced)).collect()),
            });
        }
        fields
    }

    /// Its line in a file of known faults: its record, less what was learnt.
    pub fn to_known_line(&self) -> Fields {
        Lock::default()
            .split(Record::from_fields(Self { related: None, ..self.clone() }.to_fields()).expect("it has a case"))
    }

    /// Reads a finding back. Any record with a wrong `got` will do; `None` is one whose `got` is right.
    pub fn from_record(record: &Record) -> Result<Option<Self>, FieldError> {
        let Stored { heading, provenance, details, reduced_cases, notes } = Stored::read(record)?;
        let (TestCase { case, subject, expected, .. }, got) = (TestCase::stated_in(record), record.fields.got()?);
        let Some(symptom) = details.symptom.or(Symptom::between(&expected.answer, &got)) else { return Ok(None) };
        let features = details.stated_features().unwrap_or(case.features(&subject));
        let engine = provenance.engine.map_or("engine".into(), String::from);
        Ok(Some(Self {
            id: heading.id.map_or_else(|| format!("{engine}-{:08x}", digest(&case.to_string())), String::from),
            title: heading.title.map_or_else(|| plain_title(&case, symptom), String::from),
            status: heading.status.unwrap_or(Status::New),
            count: heading.count.unwrap_or(1),
            first_seen: None,
            version: provenance.version.map_or("unknown".into(), String::from),
            command: provenance.command.map_or_else(|| engine.clone(), String::from),
            engine,
            is_rewriter: provenance.rewriter == Some(true),
            compared_groups: provenance.groups.map(String::from),
            is_regression: provenance.regression == Some(true),
            case,
            original: details.original,
            rewritten: details.rewritten,
            expected: expected.answer,
            got,
            detail: details.detail.map(String::from),
            symptom,
            features,
            twin: details.twin,
            behaves_as: details.behaves_as,
            is_also_fatal: details.also_fatal == Some(true),
            related: details.related.map(String::from),
            agree: strings(details.agree),
            also_wrong: strings(details.also_wrong),
            has_sought_twin: !reduced_cases.is_empty(),
            reduced_cases: reduced_cases.into_iter().map(Arc::new).collect(),
            notes: notes.notes.map(String::from),
            link: notes.link.map(String::from),
            fields: record.fields.clone(),
        }))
    }

    /// The order of reports: new before known, then by engine, the most frequent first.
    pub fn sort(findings: &mut [Self]) {
        findings.sort_by(|a, b| (a.status, &a.engine, b.count, &a.id).cmp(&(b.status, &b.engine, a.count, &b.id)));
    }
}

/// The findings of a file, with what its lock file adds, and an error for each broken record.
pub fn read_findings(path: &Path) -> (Vec<Finding>, Vec<ReadError>) {
    let (mut findings, mut errors) = (Vec::new(), Vec::new());
    let mut reader = match Reader::open(path) {
        Ok(reader) => reader,
        Err(error) => return (findings, vec![error]),
    };
    let lock = Lock::beside(path).map_err(|error| errors.push(error)).unwrap_or_default();
    while let Some(located) = reader.next() {
        let Ok(Located { line, record }) = located.map_err(|error| errors.push(error)) else { continue };
        for record in Provenance::for_each_engine(&record) {
            match Finding::from_record(&lock.join(record)) {
                Ok(finding) => findings.extend(finding),
                Err(error) => errors.push(reader.error(line, error)),
            }
        }
    }
    (findings, errors)
}
