//! Tests hypotheses against the engine until one survives, or none is left.

use regexam_record::{Answer, Call, Case, Extension, Outcome, Query};
use regexam_semantics::Reference;
use regexam_syntax::hir::Regex;
use regexam_syntax::{Flag, Span};

use crate::edits::edits;
use crate::probes::Probes;
use crate::{Departure, Diagnosis, Edit, Source};

/// A case with a longer pattern or input, in units, is not diagnosed.
const MAX_LENGTH: usize = 2000;
/// The step budgets: for one prediction, and for all of them together.
const STEPS_EACH: u32 = 20_000;
const STEPS_IN_ALL: u64 = 10_000_000;
/// The steps for one wrong answer of a run. An engine that departs may search far more than the reference did.
const STEPS_TO_PREDICT: u32 = 20 * STEPS_EACH;
/// The most nodes that the edited regexes may hold in all. A property of strings has thousands.
const MAX_NODES: usize = 200_000;
/// The most hypotheses that get a round of probes of their own.
const ROUNDS: usize = 4;
/// How many paths through the favourite (the simplest surviving hypothesis) the engine is asked about.
const PATHS: usize = 80;
/// How many rivals the favourite is compared with, and how many paths through each are searched for a disagreement.
const RIVALS: usize = 8;
const RIVAL_PATHS: usize = 60;

/// Puts a query to the faulty engine. It gives one answer for each call, or `None` for no usable one.
///
/// A hang or a crash refutes every hypothesis, so the calls after one need not be made.
pub type Ask<'a, E> = dyn FnMut(&Query) -> Result<Vec<Option<Answer>>, E> + 'a;

/// Finds what the engine does on the regex of `case`, which it gets wrong.
///
/// There is no diagnosis for a rejection, a hang or a crash, since any number of hypotheses predict
/// one. The same answers give the same diagnosis. It takes one query if no hypothesis fits the case
/// itself, and else a few more, of some hundred calls each.
pub fn diagnose<E>(case: &Case, ask: &mut Ask<'_, E>) -> Result<Option<Diagnosis>, E> {
    // The hypotheses are about the matcher, so they cannot explain a fault that needs an extension or a history.
    let is_around = !Extension::needed_for(&case.call).is_empty() || !case.history.is_empty();
    if is_around || case.pattern.len().max(case.call.input.len()) > MAX_LENGTH {
        return Ok(None);
    }
    let got = ask(&case.to_query())?.pop().flatten();
    let Some(got) = got.filter(|got| got.outcome.word().is_none()) else { return Ok(None) };
    let written = match Regex::new(&case.pattern, &case.flags) {
        Err(error) if error.kind.is_limit() => return Ok(None),
        parsed => parsed.ok(),
    };
    let mut experiment = Experiment {
        case,
        standard: written.map(|regex| Hypothesis { regex, claim: Claim::Standard }),
        predictor: Predictor { reference: Reference::with_budget(STEPS_EACH), steps: 0, exact_spans: true },
        probes: Probes::new(case),
        seen: vec![Observation { call: case.call.clone(), got }],
    };
    if experiment.is_faulty() { experiment.run(ask) } else { Ok(None) }
}

enum Claim {
    Standard,
    Departure(Departure),
    Edit { source: Source, size: usize },
}

/// The hypothesis that the engine runs `regex`, by the rules or with a departure from them.
struct Hypothesis {
    regex: Regex,
    claim: Claim,
}

struct Observation {
    call: Call,
    got: Answer,
}

struct Predictor {
    reference: Reference,
    steps: u64,
    /// Whether captures are compared by position. Without flag `d` an engine may report only their text.
    exact_spans: bool,
}

impl Predictor {
    /// The answer that `hypothesis` predicts. `None` if that takes too long, or the standard is in dispute.
    fn predict(&mut self, hypothesis: &Hypothesis, call: &Call) -> Option<Answer> {
        if self.steps >= STEPS_IN_ALL {
            return None;
        }
        let answer = if let Claim::Departure(departure) = hypothesis.claim {
            let mut steps_left = STEPS_EACH;
            let answer = regexam_departures::answer(&hypothesis.regex, call, &[departure], &mut steps_left);
            self.steps += u64::from(STEPS_EACH - steps_left);
            answer
        } else {
            let answer = self.reference.answer(&hypothesis.regex, call);
            self.steps += self.reference.steps();
            answer
        };
        Some(answer).filter(|answer| !matches!(answer.outcome, Outcome::Undecided | Outcome::Contested))
    }

    /// Whether `hypothesis` predicts what was `seen`, if it predicts anything.
    fn fits(&mut self, hypothesis: &Hypothesis, seen: &Observation) -> Option<bool> {
        Some(agree(&self.predict(hypothesis, &seen.call)?, &seen.got, &seen.call.input, self.exact_spans))
    }
}

/// Whether `got` is the `predicted` answer on `input`. Without `exact_spans`, groups are compared by their text.
fn agree(predicted: &Answer, got: &Answer, input: &[u16], exact_spans: bool) -> bool {
    let text = |span: &Option<Span>| span.map(|span| input.get(span.range()));
    let same = |a: &Option<Span>, b: &Option<Span>| a == b || (!exact_spans && text(a) == text(b));
    let same_outcome = match (&predicted.outcome, &got.outcome) {
        (Outcome::Match(a), Outcome::Match(b)) => {
            a.len() == b.len() && a.first() == b.first() && a.iter().zip(b).all(|(a, b)| same(a, b))
        }
        (a, b) => a == b,
    };
    let same_names = predicted
        .groups
        .as_ref()
        .zip(got.groups.as_ref())
        .is_none_or(|(a, b)| a.keys().eq(b.keys()) && a.values().zip(b.values()).all(|(a, b)| same(a, b)));
    same_outcome && same_names && predicted.last_index.zip(got.last_index).is_none_or(|(a, b)| a == b)
}

/// Whether an engine with these `departures` gives the wrong answer `got` in place of `right`. `None` if that is too
/// costly to tell, or if the engine hung or died.
pub fn predicts(departures: &[Departure], regex: &Regex, call: &Call, right: &Answer, got: &Answer) -> Option<bool> {
    if call.input_length() > MAX_LENGTH || got.outcome.is_fatal() {
        return None;
    }
    let (call, mut steps_left) = (&*call.spelt_out(), STEPS_TO_PREDICT);
    let predicted = regexam_departures::answer(regex, call, departures, &mut steps_left);
    if matches!(predicted.outcome, Outcome::Undecided | Outcome::Contested) {
        return None;
    }
    let exact_spans = regex.flags().has(Flag::HasIndices);
    Some(!agree(&predicted, right, &call.input, true) && agree(&predicted, got, &call.input, exact_spans))
}

struct Experiment<'c> {
    case: &'c Case,
    /// The regex as it is written, if it is valid.
    standard: Option<Hypothesis>,
    predictor: Predictor,
    probes: Probes<'c>,
    /// What the engine has answered, the case itself first.
    seen: Vec<Observation>,
}

impl Experiment<'_> {
    /// Whether the engine is wrong on the case. Spans are compared only if the fault needs that.
    fn is_faulty(&mut self) -> bool {
        let has_spans = self.case.has_flag(Flag::HasIndices);
        [has_spans, true].into_iter().any(|exact_spans| {
            self.predictor.exact_spans = exact_spans;
            self.standard.as_ref().is_none_or(|standard| self.predictor.fits(standard, &self.seen[0]) == Some(false))
        })
    }

    fn run<E>(&mut self, ask: &mut Ask<'_, E>) -> Result<Option<Diagnosis>, E> {
        let mut standing = self.hypotheses(ask)?;
        for _ in 0..ROUNDS {
            let Some((favourite, rivals)) = standing.split_first() else { break };
            let calls = self.calls_to_test(favourite, rivals);
            let query = Query::new(self.case.pattern.clone(), self.case.flags.clone(), calls);
            let answers = if query.calls.is_empty() { Vec::new() } else { ask(&query)? };
            let (asked, known) = (query.calls.len(), self.seen.len());
            let answered = query.calls.into_iter().zip(answers);
            self.seen.extend(answered.filter_map(|(call, got)| Some(Observation { call, got: got? })));
            let fresh = &self.seen[known..];
            let mut stands =
                |hypothesis: &Hypothesis| fresh.iter().all(|seen| self.predictor.fits(hypothesis, seen) != Some(false));
            let favourite_stands = stands(favourite);
            standing.retain(stands);
            // Give up if the engine answered at most half the probes, or the budget is spent: nothing was really
            // tested.
            if 2 * fresh.len() <= asked || self.predictor.steps >= STEPS_IN_ALL {
                break;
            }
            if favourite_stands {
                return Ok(self.conclude(&standing));
            }
        }
        Ok(None)
    }

    /// The hypotheses that predict the case, the simplest first.
    fn hypotheses<E>(&mut self, ask: &mut Ask<'_, E>) -> Result<Vec<Hypothesis>, E> {
        let mut standing = Vec::new();
        for &departure in Departure::ALL {
            let Some(standard) = &self.standard else { break };
            let hypothesis = Hypothesis { regex: standard.regex.clone(), claim: Claim::Departure(departure) };
            if self.predictor.fits(&hypothesis, &self.seen[0]) == Some(true) && self.fails_witness(departure, ask)? {
                standing.push(hypothesis);
            }
        }
        let mut nodes = 0;
        for edit in edits(self.case) {
            let Ok(regex) = Regex::new(&edit.source.pattern, &edit.source.flags) else { continue };
            nodes += regex.nodes().len();
            if nodes > MAX_NODES {
                break;
            }
            let hypothesis = Hypothesis { regex, claim: Claim::Edit { source: edit.source, size: edit.size } };
            if self.predictor.fits(&hypothesis, &self.seen[0]) == Some(true) {
                standing.push(hypothesis);
            }
        }
        Ok(standing)
    }

    /// Whether the engine shows `departure` on its textbook case too. One pattern is too little evidence against a
    /// rule: an optimization that applies only to this pattern can give the same answers.
    fn fails_witness<E>(&mut self, departure: Departure, ask: &mut Ask<'_, E>) -> Result<bool, E> {
        let mut witness = departure.witness();
        if witness.has_flag(Flag::Unicode) && self.case.has_flag(Flag::UnicodeSets) {
            witness = witness.with_flag(Flag::Unicode, false).with_flag(Flag::UnicodeSets, true);
        }
        let Some(got) = ask(&witness.to_query())?.pop().flatten() else { return Ok(false) };
        let regex = Regex::new(&witness.pattern, &witness.flags).expect("a witness is valid");
        let hypothesis = Hypothesis { regex, claim: Claim::Departure(departure) };
        Ok(self.predictor.fits(&hypothesis, &Observation { call: witness.call, got }) == Some(true))
    }

    /// Calls that could refute `favourite`: general ones, and those on which a rival disagrees with it.
    fn calls_to_test(&mut self, favourite: &Hypothesis, rivals: &[Hypothesis]) -> Vec<Call> {
        let mut calls = self.probes.near_the_case();
        calls.extend(self.probes.through(&favourite.regex, PATHS));
        if let Some(standard) = &self.standard {
            calls.extend(self.probes.through(&standard.regex, PATHS));
        }
        for rival in self.standard.iter().chain(rivals.iter().take(RIVALS)) {
            let mut telling = self.probes.between(&favourite.regex, &rival.regex);
            telling.extend(self.probes.through(&rival.regex, RIVAL_PATHS));
            telling.retain(|call| self.predictor.predict(favourite, call) != self.predictor.predict(rival, call));
            calls.extend(telling);
        }
        calls.retain(|call| self.probes.is_new(call));
        // Drop the calls that are too costly to predict: the engine could rightly take forever on them.
        calls.retain(|call| {
            self.standard.iter().chain([favourite]).all(|hypothesis| self.predictor.predict(hypothesis, call).is_some())
        });
        calls
    }

    /// The diagnosis from the simplest surviving hypothesis, unless that is too vague to be useful.
    fn conclude(&self, standing: &[Hypothesis]) -> Option<Diagnosis> {
        let (source, size) = match &standing.first()?.claim {
            Claim::Standard => return None,
            Claim::Departure(departure) => return Some(Diagnosis::Departure(*departure)),
            Claim::Edit { source, size } => (source, *size),
        };
        let whole =
            |seen: &Observation| if let Outcome::Match(spans) = &seen.got.outcome { *spans.first()? } else { None };
        let matches: Vec<Span> = self.seen.iter().filter_map(whole).collect();
        // Countless regexes never match, or always match the empty string, so "acts as" such a regex says little.
        let reads_nothing = matches.iter().all(|span| span.range().is_empty())
            && self.seen.iter().all(|seen| seen.got.outcome != Outcome::NoMatch);
        let is_tied =
            matches!(standing.get(1), Some(Hypothesis { claim: Claim::Edit { size: next, .. }, .. }) if *next == size);
        if matches.is_empty() || (reads_nothing && (size > 1 || (size == 1 && is_tied))) {
            return None;
        }
        Some(Diagnosis::Edit(Edit { written: Source::of(self.case), acts_as: source.clone(), op: self.case.call.op }))
    }
}

#[cfg(test)]
mod tests;
