//! Calls that are made until an engine's optimizing tiers have had them.

use std::num::NonZeroU32;

use regexam_record::{Call, Lexed, Op, Origin, Outcome, Value};
use regexam_semantics::Reference;
use regexam_syntax::Flag;
use regexam_syntax::hir::Regex;

use crate::{Choices, Subject};

/// The most steps of the reference for one run.
const STEPS: u64 = 120;

/// `plain`, run so often, if it is quick enough for that.
pub(super) fn call(
    subject: &Subject,
    regex: &Regex,
    plain: &Call,
    runs: u32,
    choices: &mut Choices,
    reference: &mut Reference,
) -> Option<Call> {
    use Op::*;
    let (mut call, flags) = (plain.clone(), regex.flags());
    // Folding a call on constants must still read and write `lastIndex`, so those patterns are preferred.
    if !flags.uses_last_index() && choices.percent(70) {
        return None;
    }
    let [all, replace_all] = if flags.has(Flag::Global) { [MatchAll, ReplaceAll] } else { [Exec, Test] };
    call.set_op(choices.pick(&[
        Test,
        Test,
        Test,
        Exec,
        Exec,
        Exec,
        Search,
        Match,
        Split,
        Replace,
        Replace,
        all,
        replace_all,
    ]));
    if call.op.replaces() && call.replacement.is_empty() {
        call.replacement = choices.pick(&["", "x", "$&$1"]).into();
    }
    let is_literal = Lexed::of(&subject.pattern, &subject.flags) == Lexed::Literal && choices.percent(65);
    (call.runs, call.origin) = (NonZeroU32::new(runs), is_literal.then_some(Origin::Literal));
    let is_worth_it = match reference.answer(regex, &call).outcome {
        Outcome::NoMatch | Outcome::Value(Value::Null | Value::Bool(false)) => choices.percent(40),
        outcome => outcome.word().is_none(),
    };
    (is_worth_it && reference.steps() <= STEPS).then_some(call)
}
