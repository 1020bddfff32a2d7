//! One batch: judged, run and compared.

use std::time::{Duration, Instant};

use regexam_engines::{EngineError, Patience};
use regexam_gen::{Area, Config, Features, Subject};
use regexam_record::Query;

use super::plan::{Drawn, Quota, draw_random};
use super::steering::Steering;
use crate::coverage::Counters;
use crate::ledger::{Ledger, Mismatch};
use crate::{Examiner, Expected, Tally, Verdict};

/// What came of a batch.
#[derive(Default)]
pub(super) struct Checked {
    pub tally: Tally,
    pub counters: Counters,
    /// The cases that used each [`Area`].
    pub areas: [u64; Area::ALL.len()],
    pub engine_time: Duration,
    /// For each pattern, its wrong answers.
    pub mismatches: Vec<(Subject, Vec<Mismatch>)>,
}

/// Cases that have been judged, and are ready for an engine.
#[derive(Default)]
pub struct Prepared {
    /// The queries.
    pub queries: Vec<Query>,
    judged: Vec<(Subject, Vec<Expected>)>,
    checked: Checked,
}

/// The first `cases` of a campaign's stream, steered from the hangs among the `known` faults, and
/// judged. It lets a benchmark give an engine alone what a campaign would.
pub fn prepare(
    examiner: &mut Examiner,
    known: &[regexam_record::Record],
    seed: u64,
    cases: u64,
) -> Result<Prepared, EngineError> {
    let mut config = Config::default();
    config.without = examiner.capabilities().missing;
    let steering = Steering::of(&Ledger::from_known(examiner, known)?.0);
    Ok(Prepared::new(examiner, draw_random(&config, seed, 0, Quota::Fixed(cases), &steering)))
}

impl Prepared {
    pub(super) fn new(examiner: &mut Examiner, drawn: Drawn) -> Self {
        let mut batch = Self::default();
        let checked = &mut batch.checked;
        (checked.tally.steered, checked.counters.grammar) = (drawn.steered, drawn.grammar);
        (0..drawn.passed_over).for_each(|_| checked.tally.count(Verdict::Undecided));
        examiner.reference.take_rule_counts();
        for (subject, calls) in drawn.trials {
            let asked = calls.len();
            let mut query = subject.query(calls);
            let expected = examiner.judge_quickly(&subject, &mut query);
            (expected.len()..asked).for_each(|_| checked.tally.count(Verdict::Undecided));
            if !expected.is_empty() {
                checked.note_features(&subject, &query);
                batch.queries.push(query);
                batch.judged.push((subject, expected));
            }
        }
        checked.counters.rules = examiner.reference.take_rule_counts();
        batch
    }

    pub(super) fn check(self, examiner: &mut Examiner, patience: Patience) -> Result<Checked, EngineError> {
        let Self { queries, judged, mut checked } = self;
        let began = Instant::now();
        let replies = examiner.runner.run(&queries, patience)?;
        checked.engine_time = began.elapsed();
        for (((subject, expected), query), replies) in judged.into_iter().zip(&queries).zip(replies) {
            let mut mismatches = Vec::new();
            for ((index, reply), expected) in replies.into_iter().enumerate().zip(expected) {
                let verdict = examiner.examine(&subject, query, index, expected, reply)?.verdict;
                checked.tally.count(verdict);
                mismatches.extend(verdict.symptom().map(|symptom| Mismatch {
                    case: query.case(index),
                    symptom,
                    earlier: Vec::new(),
                    ordinal: checked.tally.cases,
                }));
                if let (Verdict::Wrong(_), [first]) = (verdict, &mut mismatches[..]) {
                    first.earlier = query.calls[..index].to_vec();
                }
            }
            if !mismatches.is_empty() {
                checked.mismatches.push((subject, mismatches));
            }
        }
        Ok(checked)
    }
}

impl Checked {
    fn note_features(&mut self, subject: &Subject, query: &Query) {
        let areas =
            |features: Features| features.iter().fold(0u32, |areas, feature| areas | 1 << feature.area() as u32);
        let own = areas(subject.features);
        let mut seen = None;
        for call in &query.calls {
            let of_call = Features::of_call(call);
            if seen != Some(of_call) {
                self.counters.meet(subject.features | of_call);
                seen = Some(of_call);
            }
            let used = own | areas(of_call);
            self.areas.iter_mut().enumerate().for_each(|(area, cases)| *cases += u64::from(used >> area & 1));
        }
    }
}
