//! Shrinks a failing case to a canonical minimum, and finds which of its features matter.
//!
//! Pattern, flags, input and `lastIndex` shrink together under one order. When no single edit
//! helps, edits are tried with other inputs, and then two at a time, which is what lets the
//! different cases of one fault meet.

mod call;
mod class;
mod pattern;
mod rename;
mod search;
mod text;

use regexam_engines::{EngineError, Patience};
use regexam_gen::{Features, Subject};
use regexam_record::{Case, Record};
use regexam_syntax::{ErrorKind, Flag};
use rustc_hash::FxHashSet;

use crate::cause::{Reach, Sighting, is_annex_b_only};
use crate::ledger::Ledger;
use crate::{Examiner, Finding, Status, Symptom};
use search::{Candidate, Cost};

/// The single edits that are weighed against each other at once.
const EDITS_AT_ONCE: usize = 250;
/// The longest pattern for which other inputs and pairs of edits are tried, and how many pairs.
const SMALL: usize = 48;
const PAIRS: usize = 1200;
/// The units of patterns and inputs that one reduction may try.
const WORK: usize = 6_000_000;

/// The finding that `case` reduces to, or `None` if the engine is not wrong on it. Unless it has the
/// shape of one of the `known` faults already, it is kept from sliding into them.
pub fn minimize(examiner: &mut Examiner, case: &Case, known: &[Record]) -> Result<Option<Finding>, EngineError> {
    let Some(symptom) = examiner.replay_case(case)?.examined.verdict.symptom() else { return Ok(None) };
    let mut ledger = Ledger::on_trust(examiner.name(), known);
    let (subject, all_known) = (Subject::of(case), ledger.findings.clone());
    let sighting = Sighting::of(&subject, case);
    ledger.findings.retain(|finding| !finding.cause.could_explain(&sighting));
    let mut reducer = Reducer::new(examiner, &ledger, symptom);
    let start = reducer.reproduce(case)?.unwrap_or_else(|| case.clone());
    let finding = reducer.investigate(start.clone())?;
    Ok(reducer.confirm(finding, &start)?.map(|finding| {
        match all_known.iter().find(|known| known.is_same_fault(&finding)) {
            Some(known) => Finding { status: Status::Known, id: known.id.clone(), ..finding },
            None => finding,
        }
    }))
}

pub(crate) struct Reducer<'r> {
    examiner: &'r mut Examiner,
    /// The faults that the case must not slide into.
    ledger: &'r Ledger,
    symptom: Symptom,
    /// Why the pattern is invalid, if it is. That must not change, or the failure would be another.
    error: Option<ErrorKind>,
    /// The features that the case may have on its way down.
    reach: Reach,
    /// Whether to keep away from known hangs. A case that starts among them could then not move.
    avoids_hangs: bool,
    work_left: usize,
    /// Cases that did not fail.
    tried: FxHashSet<Case>,
}

/// The single edits at one place in `case`. Place 0 is everything but the pattern's own nodes.
fn edits_at(case: &Case, subject: &Subject, place: usize) -> Option<Vec<Case>> {
    match (place, &subject.parsed) {
        (0, _) => Some([call::edits(case), rename::edits(case, subject), text::edits(case, subject)].concat()),
        (_, Ok(parsed)) => pattern::edits(case, &parsed.ast, place - 1),
        (_, Err(_)) => None,
    }
}

fn all_edits(case: &Case) -> Vec<Case> {
    let subject = Subject::of(case);
    (0..).map_while(|place| edits_at(case, &subject, place)).flatten().collect()
}

impl<'r> Reducer<'r> {
    pub fn new(examiner: &'r mut Examiner, ledger: &'r Ledger, symptom: Symptom) -> Self {
        Self {
            examiner,
            ledger,
            symptom,
            error: None,
            reach: Reach::of(Features::NONE),
            avoids_hangs: true,
            work_left: WORK,
            tried: FxHashSet::default(),
        }
    }

    fn fails(&mut self, case: &Case, patience: Patience) -> Result<bool, EngineError> {
        Ok(self.examiner.run_case(case, patience)?.verdict.symptom().map(Symptom::kind) == Some(self.symptom.kind()))
    }

    /// A form of `seen` that fails by itself: without its warm-up if it can, on a fresh engine if it
    /// must, or on another path.
    pub fn reproduce(&mut self, seen: &Case) -> Result<Option<Case>, EngineError> {
        let mut alone = seen.clone();
        alone.warmup.clear();
        if self.fails(&alone, Patience::UntilFatal)? {
            return Ok(Some(alone));
        }
        let first = self.examiner.run_case(&alone, Patience::UntilFatal)?;
        let paths = self.examiner.other_paths(&alone, &first).into_iter().map(|path| path.case);
        for form in [alone.clone(), seen.clone()].into_iter().chain(paths).collect::<Vec<_>>() {
            self.examiner.runner.restart();
            if self.fails(&form, Patience::UntilFatal)? {
                return Ok(Some(form));
            }
        }
        Ok(None)
    }

    /// Reduces `start`, which fails, and finds its cause. The finding is not confirmed yet.
    pub fn investigate(&mut self, start: Case) -> Result<Finding, EngineError> {
        let subject = Subject::of(&start);
        (self.error, self.reach) = (subject.error(), Reach::of(subject.features_in(&start)));
        self.avoids_hangs = self.symptom.is_fatal() || !self.ledger.expects_the_worst(&Sighting::of(&subject, &start));
        let mut case = self.descend(start.clone())?;
        while case.pattern.len() <= SMALL
            && let Some(smaller) = self.escape(&case)?
        {
            case = self.descend(smaller)?;
        }
        let essential = self.essential(&case)?;
        // The answer is a stand-in until `confirm` runs the case with full patience.
        let unconfirmed = regexam_record::Answer::from(regexam_record::Outcome::Undecided);
        let examined = crate::Examined {
            expected: unconfirmed.clone(),
            got: unconfirmed,
            detail: None,
            verdict: crate::Verdict::Wrong(self.symptom),
        };
        let mut finding = Finding::new(self.examiner, case, examined, essential);
        if self.accepts_annex_b(&finding.case)? {
            finding.set_cause(finding.cause.of_any_annex_b_syntax());
        }
        finding.set_original(&start);
        Ok(finding)
    }

    /// The finding as a fresh engine shows it, under the full limits. An engine that caches
    /// compiled patterns may have let the reducer drop a warm-up that is needed after all.
    pub fn confirm(&mut self, finding: Finding, start: &Case) -> Result<Option<Finding>, EngineError> {
        let mut warmed = finding.case.clone();
        warmed.warmup.extend([finding.case.call.clone(), finding.case.call.clone()]);
        // An exponential search that was only just too slow when brisk needs more input to time out.
        let mut longer = finding.case.clone();
        longer.call.input.push_units(&finding.case.call.input);
        let second = if self.symptom == Symptom::Runaway && longer.call.input.len() > 16 { longer } else { warmed };
        for case in [finding.case.clone(), second, start.clone()] {
            self.examiner.runner.restart();
            let mut examined = self.examiner.run_case(&case, Patience::Full)?;
            if examined.verdict.symptom().map(Symptom::kind) != Some(self.symptom.kind()) {
                continue;
            }
            // Under `d` the engine says where its captures really are.
            if let Some(path) = self
                .examiner
                .other_paths(&case, &examined)
                .into_iter()
                .find(|path| path.case.has_flag(Flag::HasIndices))
            {
                examined = Some(self.examiner.run_case(&path.case, Patience::Full)?)
                    .filter(|exact| exact.verdict == examined.verdict)
                    .unwrap_or(examined);
            }
            let later = if case.warmup.len() > finding.case.warmup.len() {
                regexam_gen::Feature::LaterRun.implied()
            } else {
                Features::NONE
            };
            let mut confirmed = Finding::new(self.examiner, case, examined, finding.cause.essential());
            confirmed.set_cause(finding.cause.also_needing(later));
            return Ok(Some(Finding {
                fields: finding.fields,
                rewritten: self.examiner.rewrite(&confirmed.case)?,
                ..confirmed
            }));
        }
        Ok(None)
    }

    /// Whether `reduced` is accepted, not for its own flaw, but because the engine takes most of
    /// Annex B under these flags.
    fn accepts_annex_b(&mut self, reduced: &Case) -> Result<bool, EngineError> {
        const SAMPLES: [&str; 7] = ["]", "\\a", "\\00", "\\x", "\\c", "(?=)*", "\\8"];
        if self.symptom != Symptom::AcceptsInvalid || !is_annex_b_only(&Subject::of(reduced)) {
            return Ok(false);
        }
        let mut accepted = 0;
        for sample in SAMPLES {
            accepted += usize::from(self.fails(&text::with_pattern(reduced, sample.into()), Patience::Brisk)?);
        }
        Ok(2 * accepted > SAMPLES.len())
    }

    /// Takes single edits, going round the places of the case, until none helps.
    fn descend(&mut self, mut case: Case) -> Result<Case, EngineError> {
        let (mut place, mut idle_rounds) = (0, 0);
        while idle_rounds < 2 && self.work_left > 0 {
            let subject = Subject::of(&case);
            let (first_place, mut edits) = (place, Vec::new());
            while edits.len() < EDITS_AT_ONCE {
                let Some(more) = edits_at(&case, &subject, place) else {
                    // A round that began at the start has seen every place.
                    (place, idle_rounds) = (0, idle_rounds + if first_place == 0 { 2 } else { 1 });
                    break;
                };
                edits.extend(more);
                place += 1;
            }
            let cost = Cost::of(&subject, &case);
            if let Some(smaller) = self.first_failing(edits, &|candidate| candidate.cost() < cost, false)? {
                (case, place, idle_rounds) = (smaller, first_place, 0);
            }
        }
        Ok(case)
    }

    /// A smaller failing case that no single edit reaches.
    fn escape(&mut self, case: &Case) -> Result<Option<Case>, EngineError> {
        let cost = Cost::of(&Subject::of(case), case);
        let is_smaller = |candidate: &Candidate| candidate.cost() < cost;
        let mut seen: FxHashSet<_> = FxHashSet::default();
        let mut once = vec![case.clone()];
        once.extend(all_edits(case));
        once.retain(|edit| seen.insert(edit.clone()));
        if let Some(smaller) = self.first_failing(once.clone(), &is_smaller, true)? {
            return Ok(Some(smaller));
        }
        // The inputs are searched anyway, so only edits of the pattern and the flags count here.
        let mut patterns: FxHashSet<_> = FxHashSet::default();
        once.retain(|edit| patterns.insert((edit.pattern.clone(), edit.flags.clone())));
        let mut twice: Vec<Case> = once.iter().flat_map(all_edits).collect();
        twice.retain(|edit| {
            edit.pattern.len() <= case.pattern.len() + 1 && patterns.insert((edit.pattern.clone(), edit.flags.clone()))
        });
        // The nearest in size are the likeliest to still fail.
        twice.sort_by_key(|edit| (edit.pattern.len() + 2).abs_diff(case.pattern.len()));
        twice.retain(|edit| Cost::of(&Subject::of(edit), edit).size <= cost.size + 2);
        twice.truncate(PAIRS);
        self.first_failing(twice, &is_smaller, true)
    }

    /// The features of `reduced` that it cannot lose: no edit without one of them still fails.
    fn essential(&mut self, reduced: &Case) -> Result<Features, EngineError> {
        let mut essential = Subject::of(reduced).features_in(reduced);
        let small = reduced.pattern.len() <= SMALL;
        let edits = if small { [vec![reduced.clone()], all_edits(reduced)].concat() } else { call::edits(reduced) };
        self.work_left = WORK / 4;
        while let Some(other) =
            self.first_failing(edits.clone(), &|candidate| !candidate.features().has_all(essential), small)?
        {
            essential = essential & Subject::of(&other).features_in(&other);
        }
        Ok(essential)
    }
}
