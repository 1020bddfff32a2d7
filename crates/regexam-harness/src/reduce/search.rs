//! The order of cases, and the search for the first that still fails.

use regexam_engines::{EngineError, Patience};
use regexam_gen::{Choices, Features, Inputs, Subject};
use regexam_record::{Call, Case, Op, Query};
use regexam_syntax::Text;
use regexam_syntax::text::code_points;

use super::Reducer;
use crate::cause::Sighting;
use crate::verdict::literal_values;
use crate::{Expected, Symptom};

/// How small a case is. Each feature weighs as much as a character and a half, so that the plain
/// way to say a thing wins, and the rest breaks every tie.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost {
    pub size: usize,
    features: std::cmp::Reverse<Features>,
    last_index: usize,
    op: Op,
    text: Vec<u32>,
}

impl Cost {
    pub fn of(subject: &Subject, case: &Case) -> Self {
        let call_size = |call: &Call| call.input.len() + call.replacement.len();
        let warmup: usize = case.warmup.iter().map(|call| 2 + call_size(call)).sum();
        let features = subject.features_in(case);
        let rank =
            |&unit: &u16| if (0x61..0x7B).contains(&unit) { u32::from(unit - 0x61) } else { u32::from(unit) + 26 };
        let texts = [&case.pattern, &case.flags, &case.call.input, &case.call.replacement];
        Self {
            size: 2 * (case.pattern.len() + call_size(&case.call) + warmup) + case.flags.len() + 3 * features.len(),
            features: std::cmp::Reverse(features),
            last_index: case.call.last_index,
            op: case.call.op,
            text: texts.into_iter().flat_map(|text| text.iter().map(rank)).collect(),
        }
    }
}

/// A case that might be tried.
pub(super) struct Candidate<'c> {
    subject: &'c Subject,
    case: &'c Case,
}

impl Candidate<'_> {
    pub fn cost(&self) -> Cost {
        Cost::of(self.subject, self.case)
    }

    pub fn features(&self) -> Features {
        self.subject.features_in(self.case)
    }
}

/// The candidates that share a pattern, cheapest first.
struct Group {
    cost: Cost,
    subject: Subject,
    cases: Vec<Case>,
}

impl Reducer<'_> {
    /// The cheapest of `edits` that is `wanted` and still fails, without having the shape of another
    /// fault. With `other_inputs`, each is also tried on inputs made for its pattern.
    pub(super) fn first_failing(
        &mut self,
        edits: Vec<Case>,
        wanted: &dyn Fn(&Candidate) -> bool,
        other_inputs: bool,
    ) -> Result<Option<Case>, EngineError> {
        let mut groups: Vec<Group> =
            edits.into_iter().filter_map(|edit| self.group(edit, wanted, other_inputs)).collect();
        groups.sort_by(|a, b| a.cost.cmp(&b.cost));
        groups.dedup_by(|a, b| a.cases == b.cases);
        for chunk in groups.chunks(96) {
            if self.work_left == 0 {
                break;
            }
            if let Some(case) = self.first_failing_in(chunk)? {
                return Ok(Some(case));
            }
        }
        Ok(None)
    }

    fn group(&self, edit: Case, wanted: &dyn Fn(&Candidate) -> bool, other_inputs: bool) -> Option<Group> {
        let subject = Subject::of(&edit);
        let rejects = matches!(self.symptom, Symptom::AcceptsInvalid | Symptom::RejectsValid);
        if subject.error() != self.error {
            return None;
        }
        let mut cases = if other_inputs && !rejects && edit.warmup.is_empty() {
            with_other_inputs(&subject, &edit)
        } else {
            vec![edit]
        };
        cases.retain(|case| {
            let sighting = Sighting::of(&subject, case);
            self.reach.holds(sighting.features)
                && !self.tried.contains(case)
                && wanted(&Candidate { subject: &subject, case })
                && self.ledger.recognize(self.symptom, &sighting).is_none()
                && !(self.avoids_hangs && self.ledger.expects_the_worst(&sighting))
        });
        cases.sort_by_cached_key(|case| Cost::of(&subject, case));
        Some(Group { cost: Cost::of(&subject, cases.first()?), subject, cases })
    }

    fn first_failing_in(&mut self, groups: &[Group]) -> Result<Option<Case>, EngineError> {
        let (mut judged, mut queries): (Vec<(&Group, Vec<Expected>)>, Vec<Query>) = Default::default();
        for group in groups {
            let mut query = group.subject.query(group.cases.iter().map(|case| case.call.clone()).collect());
            let work = query.pattern.len() + query.calls.iter().map(|call| call.input.len() + 1).sum::<usize>();
            self.work_left = self.work_left.saturating_sub(work);
            let expected = self.examiner.judge_quickly(&group.subject, &mut query);
            if !expected.is_empty() {
                query.calls.splice(..0, group.cases[0].warmup.iter().cloned());
                judged.push((group, expected));
                queries.push(query);
            }
        }
        let patience = if self.symptom.is_fatal() { Patience::UntilFatal } else { Patience::Brisk };
        let replies = self.examiner.runner.run(&queries, patience)?;
        for (((group, expected), query), replies) in judged.into_iter().zip(&queries).zip(replies) {
            let warmups = group.cases[0].warmup.len();
            for ((index, reply), expected) in replies.into_iter().enumerate().skip(warmups).zip(expected) {
                let verdict = self.examiner.examine(&group.subject, query, index, expected, reply)?.verdict;
                if verdict.symptom().map(Symptom::kind) == Some(self.symptom.kind()) {
                    let mut case = group.cases[0].clone();
                    case.call = query.calls[index].clone();
                    // It may have failed only because of the calls before it.
                    if index == warmups || self.symptom.is_fatal() || self.fails(&case, patience)? {
                        return Ok(Some(case));
                    }
                }
            }
            if let [only] = &group.cases[..] {
                self.tried.insert(only.clone());
            }
        }
        Ok(None)
    }
}

/// `case`, and `case` on each short string of its characters and on a few paths through its pattern.
fn with_other_inputs(subject: &Subject, case: &Case) -> Vec<Case> {
    const STRINGS: usize = 16;
    const PATHS: usize = 5;
    let input = &case.call.input;
    let mut alphabet: Vec<u32> = Vec::new();
    for c in code_points(input).chain(literal_values(subject)).chain([0x61]) {
        if !alphabet.contains(&c) && alphabet.len() < 3 {
            alphabet.push(c);
        }
    }
    let mut inputs = vec![Text::new()];
    for shorter in 0..STRINGS / alphabet.len() {
        let longer = alphabet.iter().map(|&c| code_points(&inputs[shorter]).chain([c]).collect::<Text>());
        inputs.extend(longer.filter(|longer| longer.len() <= input.len() + 2).collect::<Vec<_>>());
        if shorter + 1 == inputs.len() {
            break;
        }
    }
    inputs.extend((0..input.len().min(8)).map(|at| input.spliced(at..at + 1, &[])).chain([input.clone()]));
    if let Ok(parsed) = &subject.parsed {
        let (mut paths, mut choices) = (Inputs::new(&parsed.regex, &alphabet), Choices::from_seed(0, 0));
        inputs.extend((0..PATHS).map(|_| paths.next(&mut choices)).filter(|path| path.len() <= input.len() + 4));
    }
    inputs.sort();
    inputs.dedup();
    let with_input = |input: Text| {
        let mut case = case.clone();
        case.call.input = input;
        case
    };
    inputs.into_iter().map(with_input).collect()
}
