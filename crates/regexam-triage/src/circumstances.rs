//! What a case has beside the parts of its pattern: flags, a method, sorts of character and so on.

use regexam_record::{Call, Case, Op};
use regexam_syntax::text::code_points;
use regexam_syntax::{Flag, Text};

use crate::characters::{sort, spell};
use crate::outline::outline;
use crate::tag::Tag::{self, *};
use crate::tag::{METHODS, MODES, Tags};

/// A reduced input that is longer than this is long because it has to be.
const SHORT_INPUT: usize = 12;

const FLAGS: [(Flag, Tag); 8] = [
    (Flag::HasIndices, FlagD),
    (Flag::Global, FlagG),
    (Flag::IgnoreCase, FlagI),
    (Flag::Multiline, FlagM),
    (Flag::DotAll, FlagS),
    (Flag::Unicode, FlagU),
    (Flag::UnicodeSets, FlagV),
    (Flag::Sticky, FlagY),
];

pub(crate) fn of_flags(flags: &Text) -> Tags {
    let tags: Tags = FLAGS.iter().filter(|(flag, _)| flags.has(flag.letter())).map(|&(_, tag)| tag).collect();
    if tags.is_disjoint(MODES) { tags | Legacy } else { tags }
}

fn of_method(op: Op) -> Tag {
    METHODS.iter().nth(op as usize).unwrap_or(Exec)
}

pub(crate) fn of_call(call: &Call, is_later: bool) -> Tags {
    let mut tags: Tags = code_points(&call.input).map(sort).collect();
    let facts = [
        (true, of_method(call.op)),
        (call.last_index != 0, LastIndex),
        (call.two_byte || call.input.iter().any(|&unit| unit > 0xFF), TwoByte),
        (is_later, LaterRun),
        (call.input.is_empty(), EmptyInput),
        (call.input.len() > SHORT_INPUT, LongInput),
    ];
    tags.extend(facts.into_iter().filter_map(|(holds, tag)| holds.then_some(tag)));
    let substitutions = call.replacement.windows(2).filter(|pair| pair[0] == u16::from(b'$'));
    tags.extend(substitutions.map(|pair| match u8::try_from(pair[1]) {
        Ok(b'0'..=b'9') => NumberedSubstitution,
        Ok(b'<') => NamedSubstitution,
        _ => SymbolSubstitution,
    }));
    tags
}

/// `case` with something else in the place of one circumstance.
pub(crate) struct Change {
    pub case: Case,
    /// What it has instead. `None` if it does without.
    pub instead: Option<Tag>,
}

pub(crate) fn in_mode(case: &Case, mode: Tag) -> Case {
    case.with_flag(Flag::Unicode, mode == FlagU).with_flag(Flag::UnicodeSets, mode == FlagV)
}

/// The ways to change the circumstance `tag` of `case`, other than a sort of character.
pub(crate) fn changes(case: &Case, tag: Tag) -> Vec<Change> {
    let with = |instead: Option<Tag>, change: &dyn Fn(&mut Case)| {
        let mut case = case.clone();
        change(&mut case);
        Change { case, instead }
    };
    let flag = |wanted: Tag| FLAGS.iter().find(|(_, tag)| *tag == wanted).map(|&(flag, _)| flag);
    if MODES.contains(tag) {
        return (MODES - tag).iter().map(|mode| Change { case: in_mode(case, mode), instead: Some(mode) }).collect();
    }
    if let Some(own) = flag(tag) {
        let without = case.with_flag(own, false);
        let other = [(FlagG, FlagY), (FlagY, FlagG)].into_iter().find(|pair| pair.0 == tag).map(|pair| pair.1);
        let swapped =
            other.and_then(|other| Some(Change { case: without.with_flag(flag(other)?, true), instead: Some(other) }));
        return std::iter::once(Change { case: without, instead: None }).chain(swapped).collect();
    }
    if METHODS.contains(tag) {
        let others = Op::ALL.iter().filter(|&&op| of_method(op) != tag);
        let call = |&op: &Op| {
            with(Some(of_method(op)).filter(|&tag| tag != Exec), &|case| {
                (case.call.op, case.call.replacement) = (op, if op == Op::Replace { "x" } else { "" }.into())
            })
        };
        return others.map(call).collect();
    }
    let input = |text: Text| with(None, &|case| case.call.input = text.clone());
    match tag {
        LastIndex => vec![with(None, &|case| case.call.last_index = 0)],
        TwoByte => vec![with(None, &|case| case.call.two_byte = false)],
        LaterRun => vec![with(None, &|case| case.warmup.clear())],
        EmptyInput => vec![input("a".into()), input("-".into())],
        LongInput => vec![input(case.call.input.iter().copied().take(SHORT_INPUT / 2).collect::<Vec<_>>().into())],
        _ => vec![with(None, &|case| case.call.replacement = "x".into())],
    }
}

/// `case` with its characters renamed, in the pattern and the input alike.
pub(crate) fn renamed(case: &Case, rename: impl Fn(u32) -> u32) -> Case {
    let mut renamed = case.clone();
    renamed.call.input = code_points(&case.call.input).map(&rename).collect();
    for part in outline(&case.pattern, case.has_flag(Flag::UnicodeSets)).iter().rev() {
        let value = if part.is_character() { rename(part.value) } else { part.value };
        if value != part.value {
            // Escaped, punctuation cannot turn into syntax.
            let is_sign = u8::try_from(value).is_ok_and(|byte| byte.is_ascii_punctuation());
            let text = spell(value, if is_sign { Hex } else { Raw }).unwrap_or_default();
            renamed.pattern = renamed.pattern.spliced(part.span.clone(), &text);
        }
    }
    renamed
}
