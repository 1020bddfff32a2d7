//! Verdicts of equivalence, in words and in JSON.

use regexam_equiv::{Difference, Obstacle, Verdict};
use regexam_harness::{Concern, Problem};
use regexam_record::{Fields, Record, javascript};
use regexam_report::describe_expected;
use regexam_report::terminal::FAINT;
use regexam_syntax::ast::Direction;

pub(super) fn word(direction: Direction) -> &'static str {
    if direction == Direction::Forward { "forward" } else { "backward" }
}

pub(super) fn witness_records(difference: &Difference) -> [Fields; 2] {
    [0, 1].map(|side| {
        let mut fields = Record::from(difference.witness[side].clone()).fields;
        fields.set_expected(&difference.answers[side]);
        fields
    })
}

/// Two lines of JavaScript.
pub(super) fn witness_lines(Difference { witness, answers, .. }: &Difference) -> String {
    let code = witness.each_ref().map(|case| javascript::one_expression(case) + ";");
    let width = code.iter().map(|line| line.chars().count()).max().unwrap_or(0);
    let line = |side: usize| {
        format!(
            "    {:width$}  {FAINT}// {}{FAINT:#}\n",
            code[side],
            describe_expected(&answers[side], &answers[1 - side], &witness[side].call.input)
        )
    };
    line(0) + &line(1)
}

/// Adds the fields that every object with a verdict has.
pub(super) fn write(verdict: &Verdict, object: &mut Fields) {
    object.set("verdict", verdict.name());
    object.set("witness", &verdict.difference().map(witness_records));
    let cover = if let Verdict::Equivalent(cover) = verdict { Some(cover) } else { None };
    let obstacle = if let Verdict::Unknown(obstacle) = verdict { Some(obstacle) } else { None };
    // Remove the fields that do not apply, since the object may be the output of an earlier run.
    object.set_optional("covers", cover.map(|cover| cover.name()));
    object.set_optional("direction", verdict.difference().map(|difference| word(difference.direction)));
    object.set_optional("reason", obstacle.map(Obstacle::name));
    object.set_optional(
        "unobservable",
        if let Some(Obstacle::Unobservable(input)) = obstacle { Some(input) } else { None },
    );
}

/// The concern of a command that was to prove every pair, if `unknown` of them were left open.
pub(super) fn unproved(unknown: u64, must_prove: bool) -> Vec<Concern> {
    if must_prove && unknown > 0 { vec![Concern::new("", Problem::Unproved(unknown), false)] } else { Vec::new() }
}
