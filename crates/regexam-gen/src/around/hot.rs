//! Calls that are repeated until an engine's JIT has optimized them.

use std::num::NonZeroU32;

use regexam_record::{Call, Lexed, Op, Origin, Outcome};
use regexam_semantics::Reference;
use regexam_syntax::hir::Regex;
use regexam_syntax::{Flag, Subject};

use crate::Choices;

/// The most steps of the reference for one run.
const STEPS: u64 = 120;
/// The most runs whose whole results are compared, which is slow.
const MOST_WHOLE: u32 = 2500;

/// A variant of `plain` that is run `runs` times. `None` if it is too slow, or is passed over at random.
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
    // An optimizer that constant-folds a call must still respect `lastIndex` and produce the captures. So prefer calls
    // where one of those matters.
    call.set_op(Exec);
    let own = reference.answer(regex, &call).outcome;
    let has_a_capture = matches!(&own, Outcome::Match(spans) if spans[1..].iter().any(Option::is_some));
    let mut misses_from_0 = || reference.answer(regex, &call.clone().at(0)).outcome == Outcome::NoMatch;
    let percent = if call.last_index != 0 && misses_from_0() != (own == Outcome::NoMatch) {
        100
    } else if has_a_capture {
        12
    } else {
        3
    };
    if !choices.percent(percent) {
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
    call.whole = runs <= MOST_WHOLE && call.op == Exec && choices.percent(40);
    let is_decided = reference.answer(regex, &call).outcome.word().is_none();
    if is_decided && reference.steps() <= STEPS { Some(call) } else { None }
}
