//! The faults of one engine so far, and the sorting of each new mismatch among them.

use regexam_engines::{EngineError, Patience};
use regexam_gen::Subject;
use regexam_record::{Call, Case, Op, Record};

use crate::cause::Sighting;
use crate::reduce::Reducer;
use crate::{Examiner, Finding, Fixed, Status, Symptom, Verdict};

/// A wrong answer, as a campaign saw it.
pub(crate) struct Mismatch {
    pub case: Case,
    pub symptom: Symptom,
    /// The calls that came before it on the same object, in case it needs them.
    pub earlier: Vec<Call>,
    /// How many cases of its batch had been checked, this one included.
    pub ordinal: u64,
}

/// What became of a mismatch. The numbers are places among the ledger's findings.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sorted {
    /// It was put down to a fault without running anything.
    Cheaply,
    /// Reducing it led to a fault that was already there.
    Rediscovered(usize),
    /// It is a new fault.
    New(usize),
    /// It did not happen again.
    Unrepeated,
}

#[derive(Clone, Default)]
pub(crate) struct Ledger {
    pub findings: Vec<Finding>,
    /// Set where nothing can stop a hang: all that a known one could explain is then kept away from.
    pub wary: bool,
}

impl Ledger {
    /// Replays the known faults of the examiner's engine. Those that no longer fail are fixed, and
    /// excuse nothing.
    pub fn from_known(examiner: &mut Examiner, known: &[Record]) -> Result<(Self, Vec<Fixed>), EngineError> {
        let (mut ledger, mut fixed) = (Self::default(), Vec::new());
        for record in known {
            if !crate::known::applies_to(record, examiner.name()) {
                continue;
            }
            match known_finding(examiner, record)? {
                Some(finding) => ledger.findings.push(finding),
                None => fixed.push(Fixed::of(record, examiner.name())),
            }
        }
        Ok((ledger, fixed))
    }

    /// The known faults of `engine` as they are stored, without running any.
    pub fn on_trust(engine: &str, known: &[Record]) -> Self {
        let own = known.iter().filter(|record| {
            crate::known::applies_to(record, engine) && !record.fields.names().any(|name| name == "fixedIn")
        });
        let findings = own.filter_map(|record| Finding::from_record(record).ok()?);
        Self { findings: findings.map(|finding| Finding { status: Status::Known, ..finding }).collect(), wary: false }
    }

    /// The fault of this kind that has a shape holding `sighting`.
    pub fn recognize(&self, symptom: Symptom, sighting: &Sighting) -> Option<usize> {
        let holds = |finding: &Finding| finding.shapes.iter().any(|shape| shape.holds(&finding.cause, sighting));
        self.findings.iter().position(|finding| finding.cause.kind() == symptom.kind() && holds(finding))
    }

    /// The most particular fault of this kind whose essential features `sighting` has.
    pub fn presume(&self, symptom: Symptom, sighting: &Sighting) -> Option<usize> {
        let fits = |(_, finding): &(usize, &Finding)| {
            finding.cause.kind() == symptom.kind() && finding.cause.could_explain(sighting)
        };
        self.findings
            .iter()
            .enumerate()
            .filter(fits)
            .max_by_key(|(_, finding)| finding.cause.essential().len())
            .map(|(index, _)| index)
    }

    /// Whether `sighting` is likely to hang or kill the engine, and so had better not be run.
    pub fn expects_the_worst(&self, sighting: &Sighting) -> bool {
        let expects = |symptom| {
            self.recognize(symptom, sighting).is_some() || (self.wary && self.presume(symptom, sighting).is_some())
        };
        expects(Symptom::Runaway) || expects(Symptom::Crash)
    }

    /// Counts `mismatch` if a fault has its shape, or, with `presuming`, if one could explain it.
    pub fn count_cheaply(&mut self, subject: &Subject, mismatch: &Mismatch, presuming: bool) -> bool {
        let sighting = Sighting::of(subject, &mismatch.case);
        let index = self
            .recognize(mismatch.symptom, &sighting)
            .or_else(|| self.presume(mismatch.symptom, &sighting).filter(|_| presuming));
        index.inspect(|&index| self.findings[index].count += 1).is_some()
    }

    /// Counts a further mismatch of a pattern as the one that was reduced was counted.
    pub fn count_again(&mut self, subject: &Subject, mismatch: &Mismatch, first: Sorted) -> Sorted {
        match first {
            _ if self.count_cheaply(subject, mismatch, false) => Sorted::Cheaply,
            Sorted::Rediscovered(index) | Sorted::New(index) => {
                self.findings[index].count += 1;
                Sorted::Cheaply
            }
            other => other,
        }
    }

    /// Counts `mismatch` toward its fault. One that a fault could explain, but that has none of its
    /// shapes, is reduced to make sure only if `thorough`.
    pub fn sort(
        &mut self,
        examiner: &mut Examiner,
        subject: &Subject,
        mismatch: &Mismatch,
        thorough: bool,
    ) -> Result<Sorted, EngineError> {
        if self.count_cheaply(subject, mismatch, !thorough) {
            return Ok(Sorted::Cheaply);
        }
        if let Some(plainer) = as_exec(examiner, mismatch)? {
            return self.sort(examiner, subject, &plainer, thorough);
        }
        let mut seen = mismatch.case.clone();
        seen.warmup.clone_from(&mismatch.earlier);
        let mut reducer = Reducer::new(examiner, self, mismatch.symptom);
        let Some(start) = reducer.reproduce(&seen)? else { return Ok(Sorted::Unrepeated) };
        let finding = reducer.investigate(start.clone())?;
        if self.place_of(&finding).is_some() {
            return Ok(self.add(finding));
        }
        Ok(reducer.confirm(finding, &start)?.map_or(Sorted::Unrepeated, |finding| self.add(finding)))
    }

    /// A mismatch that lacks the shape that it was just reduced to may have slid into another fault.
    /// It is reduced once more, with that way closed.
    pub fn sort_again(
        &mut self,
        examiner: &mut Examiner,
        subject: &Subject,
        mismatch: &Mismatch,
    ) -> Result<Option<Sorted>, EngineError> {
        if mismatch.symptom.is_fatal()
            || self.recognize(mismatch.symptom, &Sighting::of(subject, &mismatch.case)).is_some()
        {
            return Ok(None);
        }
        Ok(match self.sort(examiner, subject, mismatch, true)? {
            Sorted::Rediscovered(index) => {
                // It has been counted once already.
                self.findings[index].count -= 1;
                Some(Sorted::Rediscovered(index))
            }
            Sorted::Unrepeated => None,
            sorted => Some(sorted),
        })
    }

    /// The finding that `finding` is a form of. A new one that is only a longer way to it is not
    /// that, since it will be folded into `finding` instead.
    fn place_of(&self, finding: &Finding) -> Option<usize> {
        let is_longer = |other: &Finding| {
            other.status == Status::New
                && other.id != finding.id
                && finding.cause.subsumes(&other.cause)
                && !other.cause.subsumes(&finding.cause)
        };
        let same_id = self.findings.iter().position(|other| other.id == finding.id);
        same_id.or_else(|| self.findings.iter().position(|other| other.is_same_fault(finding) && !is_longer(other)))
    }

    /// Adds a finding, and folds into it the new ones that turn out to be longer ways to it.
    pub fn add(&mut self, mut finding: Finding) -> Sorted {
        if let Some(index) = self.place_of(&finding) {
            self.findings[index].count += finding.count;
            self.findings[index].add_shapes(finding.shapes);
            return Sorted::Rediscovered(index);
        }
        let cause = finding.cause;
        for longer in self.findings.extract_if(.., |other| cause.subsumes(&other.cause)) {
            finding.count += longer.count;
            finding.add_shapes(longer.shapes);
        }
        self.findings.push(finding);
        Sorted::New(self.findings.len() - 1)
    }
}

/// A wrong `lastIndex` after another method is mostly a wrong match that the result hides.
fn as_exec(examiner: &mut Examiner, mismatch: &Mismatch) -> Result<Option<Mismatch>, EngineError> {
    if mismatch.symptom != Symptom::WrongLastIndex || mismatch.case.call.op == Op::Exec {
        return Ok(None);
    }
    let mut case = mismatch.case.clone();
    case.call = Call::exec(case.call.input).at(case.call.last_index);
    let symptom = examiner.run_case(&case, Patience::Hasty)?.verdict.symptom();
    Ok(symptom.map(|symptom| Mismatch { case, symptom, earlier: mismatch.earlier.clone(), ..*mismatch }))
}

/// The finding that a known fault's record still shows, if it does.
pub(crate) fn known_finding(examiner: &mut Examiner, record: &Record) -> Result<Option<Finding>, EngineError> {
    let stored = Finding::stored_features(&record.fields);
    let was: Option<Symptom> = record.fields.get("symptom").ok().flatten();
    // A known hang is not waited for again, but nothing is called fixed or a hang in haste.
    let mut examined = examiner.run_case(&record.case, Patience::Hasty)?;
    if was.is_none() || examined.verdict.symptom().map(Symptom::kind) != was.map(Symptom::kind) {
        examiner.runner.restart();
        examined = examiner.replay_case(&record.case)?.examined;
    }
    // An engine that reads out of bounds hangs in one build and crashes in the next.
    if let Some(was) = was.filter(|was| was.is_fatal() && examined.verdict.symptom().is_some_and(Symptom::is_fatal)) {
        examined.verdict = Verdict::Wrong(was);
    }
    let Some(symptom) = examined.verdict.symptom() else { return Ok(None) };
    let mut finding = match stored.filter(|_| was.map(Symptom::kind) == Some(symptom.kind())) {
        Some(essential) => {
            if examined.got.outcome.is_fatal() {
                examined.got = record.fields.got().ok().filter(|got| got.outcome.is_fatal()).unwrap_or(examined.got);
            } else {
                examined = Some(examiner.replay_case(&record.case)?.examined)
                    .filter(|again| again.verdict.symptom().is_some())
                    .unwrap_or(examined);
            }
            Finding::new(examiner, record.case.clone(), examined, essential)
        }
        // It fails in another way now, which is news.
        None if was.is_some_and(|was| was.kind() != symptom.kind()) => return Ok(None),
        // A fault that the user wrote down has no cause yet, and may not be reduced.
        None => {
            let Some(reduced) = crate::minimize(examiner, &record.case, &[])? else { return Ok(None) };
            Finding { case: record.case.clone(), expected: examined.expected, got: examined.got, symptom, ..reduced }
        }
    };
    finding.status = Status::Known;
    finding.rewritten = examiner.rewrite(&record.case)?;
    finding.adopt(&record.fields);
    Ok(Some(finding))
}
