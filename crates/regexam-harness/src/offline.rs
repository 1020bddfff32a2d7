//! Makes a run of the answers that an engine gave without regexam.

use regexam_diagnosis::Diagnosis;
use regexam_engines::{Capabilities, Reply};
use regexam_oracle::{Judge, TestCase};
use regexam_record::{FieldError, Fields, Label, Record};
use regexam_syntax::Area;
use regexam_triage::{Answers, Group};

use crate::{Abilities, Details, EngineSummary, Finding, Provenance, Run, Summary};

/// Judges stored answers, one at a time.
pub struct Offline {
    has: Capabilities,
    judge: Judge,
    answers: Answers,
    source: Provenance,
    summary: EngineSummary,
}

impl Offline {
    /// The name of an engine that gives none.
    const UNNAMED: &str = "answers";

    /// For an engine that `has` this. It cannot be probed, so the user has said it.
    pub fn new(has: Capabilities) -> Self {
        let Abilities { only, unicode_tables, .. } = has.into();
        let summary = EngineSummary { only, unicode_tables, ..EngineSummary::default() };
        Self { has, judge: Judge::new(has), answers: Answers::default(), source: Provenance::default(), summary }
    }

    /// Judges `answer`, which has `got` and perhaps what goes with it, to the case in `record`.
    pub fn add(&mut self, record: &Record, answer: &Fields) -> Result<(), FieldError> {
        let test = TestCase::stated_in(record);
        let test = test.narrowed_to(&self.has.only).unwrap_or(test);
        let mut reply = Reply::from(answer.got()?);
        if let Some(detail) = answer.get::<Label>("detail")? {
            reply = reply.with_note(&detail);
        }
        if let Some(why) = self.has.only.refusal(&test.case.pattern, &test.case.flags, &test.case.call) {
            reply = regexam_engines::Refusal::Unsupported(why.into()).into();
        } else if self.has.only.utf8 {
            reply = reply.in_units(&test.case.call);
        }
        if self.source.engine.is_none() {
            self.source = answer.read_well_formed();
        }
        let result = self.judge.result(&test.subject, &test.case.call, &test.expected, reply);
        self.summary.tally.count(result.verdict(), 1);
        let features = test.case.features(&test.subject);
        for &area in Area::ALL.iter().filter(|&&area| features.iter().any(|feature| feature.area() == area)) {
            *self.summary.areas.entry(area.name().into()).or_default() += 1;
        }
        self.answers.add(test, result);
        Ok(())
    }

    /// Notes that so many cases got no answer.
    pub fn add_unanswered(&mut self, cases: u64) {
        self.summary.unanswered += cases;
    }

    /// The run, with a finding for each group of wrong answers.
    pub fn into_run(mut self) -> Run {
        let engine = self.source.engine.take().map_or(Self::UNNAMED.into(), String::from);
        self.summary.version = self.source.version.take().map_or("unknown".into(), String::from);
        let finding = |group| finding(group, &engine, &self.summary.version);
        let mut findings: Vec<Finding> = self.answers.into_groups().into_iter().map(finding).collect();
        Finding::sort(&mut findings);
        let (profile, engines) = (Summary::ANSWERS.into(), [(engine, self.summary)].into());
        let summary = Summary { format: Summary::FORMAT, profile, complete: true, engines, ..Summary::default() };
        Run { summary, findings, ..Run::default() }
    }
}

fn finding(group: Group, engine: &str, version: &str) -> Finding {
    let Group { case, result, title, fingerprint, features, departure, count } = group;
    let mut record = Record::from(case);
    record.fields.set_got(&result.got, &result.expected);
    record.fields.write(&Details::of(&result));
    record.fields.set("engine", engine);
    Finding {
        id: format!("{engine}-{fingerprint:08x}"),
        title,
        count,
        features,
        version: version.into(),
        // Nothing selects the engine on the command line.
        command: String::new(),
        behaves_as: departure.map(Diagnosis::Departure),
        expected: result.expected,
        ..Finding::from_record(&record).ok().flatten().expect("it was just written, with a symptom")
    }
}
