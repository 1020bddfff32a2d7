//! One engine's result for one case, in words and as a record.

use regexam_harness::Provenance;
use regexam_oracle::{CaseResult, Category, Excuse, Oracle, Replayed, TestCase, Verdict};
use regexam_record::{Answer, Case, Fields, MAX_INPUT_LENGTH, Outcome, Record};
use regexam_report::terminal::BAD;
use regexam_report::{abridged, describe};
use regexam_semantics::Reference;

use super::output;

/// The engine's answer as it is shown. Whatever it says to a case that it does not support means just that.
fn shown_answer(result: &CaseResult) -> Answer {
    match result.verdict() {
        Verdict::Excused(excuse) if excuse.category() == Category::Unsupported => Outcome::Unsupported.into(),
        _ => result.got.clone(),
    }
}

/// The case of `record`, unless the answer is to another: on an input that was made for it, for `test` alone, or for the
/// whole result.
pub(super) fn shown_case<'c>(record: &'c Record, Replayed { result, case, .. }: &'c Replayed) -> &'c Case {
    let (own, asked) = (&record.case.call, &case.call);
    let is_the_same = (own.op, &own.input, own.last_index) == (asked.op, &asked.input, asked.last_index);
    if is_the_same && !matches!(result.expected.outcome, Outcome::Whole(_)) { &record.case } else { case }
}

/// `record`, with an engine's result added.
pub(super) fn as_record(record: &Record, oracle: &dyn Oracle, replayed: &Replayed) -> Fields {
    let (Replayed { result, path, .. }, mut fields) = (replayed, record.fields.clone());
    if *shown_case(record, replayed) != record.case {
        fields.set_case(&replayed.case);
    }
    let (symptom, excuse) = match result.verdict() {
        Verdict::Right => (None, None),
        Verdict::Wrong(symptom) | Verdict::WrongBefore(symptom) => (Some(symptom), None),
        Verdict::Excused(excuse) => (None, Some(excuse.name())),
    };
    fields.set_expected(&result.expected);
    // In a case that is no result yet, fields of these names are the user's own, and are never removed.
    let was_a_result = record.fields.has("got");
    if was_a_result {
        fields.write(&Provenance::of(oracle));
    } else {
        fields.add(&Provenance::of(oracle));
    }
    fields.set_got(&shown_answer(result), &result.expected);
    fields.set("verdict", result.verdict().name());
    if was_a_result || excuse.is_some() {
        fields.set_optional("excuse", excuse);
    }
    fields.set_optional("symptom", symptom);
    fields.set_optional("regression", result.got_before.as_ref().map(|_| result.is_wrong()));
    fields.set_optional("gotBefore", result.got_before.as_ref());
    fields.set_optional("path", *path);
    fields.set_optional("detail", result.detail.as_ref());
    fields
}

/// An engine's answer in words, with the path that it took and what else it said.
pub(super) fn in_words(Replayed { result, path, case }: &Replayed) -> String {
    let answer = describe(&shown_answer(result), &result.expected, &case.call.spelt_out().input);
    let remarks: Vec<&str> = path.iter().copied().chain(result.detail.as_deref()).collect();
    if remarks.is_empty() { answer } else { format!("{answer} ({})", remarks.join("; ")) }
}

/// Why a case was excused, with the limit that it passed if there is one.
pub(super) fn excuse_in_words(excuse: Excuse, test: &TestCase, result: &CaseResult) -> String {
    match limit_passed(test).or(result.detail.clone()) {
        Some(limit) => format!("{} ({})", excuse.reason(), abridged(&limit)),
        None => excuse.reason().into(),
    }
}

/// The limit of the reference that the case is past, if it is.
pub(super) fn limit_passed(test: &TestCase) -> Option<String> {
    if test.expected.answer.outcome != Outcome::Undecided {
        return None;
    }
    Some(match test.subject.error() {
        Some(limit) => limit.to_string(),
        None if test.case.call.input_length() > MAX_INPUT_LENGTH => {
            format!("the input is longer than the limit of {MAX_INPUT_LENGTH} units")
        }
        None => format!("past the budget of {} steps, or the limit on memory", Reference::DEFAULT_BUDGET),
    })
}

/// Tells of each time that the engine died or hung, and then answered the same case. Returns how many there were.
pub(super) fn tell_flakes(oracle: &mut dyn Oracle) -> u64 {
    let flakes = oracle.take_flakes();
    for flake in &flakes {
        let last = flake.requests.last().and_then(|query| Some(query.case(query.calls.len().checked_sub(1)?)));
        output::say(format_args!(
            "{BAD}{} died or hung, and then answered the same case:{BAD:#} {} ({})",
            oracle.engine().name,
            abridged(&last.map(|case| case.to_string()).unwrap_or_default()),
            flake.reply.note().unwrap_or("it gave no answer in time")
        ));
    }
    flakes.len() as u64
}
