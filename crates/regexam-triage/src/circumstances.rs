//! The circumstances of a case: all but the parts of its pattern, such as flags, method and sorts of character.

use regexam_record::{Call, Case, Op, Origin};
use regexam_syntax::Tag::{self, *};
use regexam_syntax::{Flag, Outline, Tags, Text};

/// If a reduced input is longer than this, the fault is taken to need a long input.
const SHORT_INPUT: usize = 12;
/// An input of this length counts as huge, as any input with a repeat does.
const HUGE_INPUT: usize = 256;

/// In each pair the first tag implies the second. A case gets both tags, so that a fault that needs only the second
/// explains it too.
pub(crate) const IMPLIED: [(Tag, Tag); 4] =
    [(Callback, Whole), (Source, Literal), (Hot, LaterRun), (HugeInput, LongInput)];

pub(crate) fn of_flags(flags: &Text) -> Tags {
    let tags: Tags = Flag::ALL.into_iter().filter(|flag| flags.has(flag.letter())).map(Flag::tag).collect();
    if tags.is_disjoint(Tag::MODES) { tags | Legacy } else { tags }
}

fn of_method(op: Op) -> Tag {
    match op {
        Op::ReplaceAll => Replace,
        Op::Escape => Escape,
        _ => Tag::METHODS.iter().nth(op as usize).unwrap_or(Exec),
    }
}

pub(crate) fn of_call(call: &Call, is_later: bool) -> Tags {
    let mut tags: Tags = call.characters().map(Tag::sort_of).collect();
    let facts = [
        (true, of_method(call.op)),
        (call.last_index != 0, LastIndex),
        (call.two_byte || call.characters().any(|c| c > 0xFF), TwoByte),
        (is_later || call.runs.is_some(), LaterRun),
        (call.input_length() == 0, EmptyInput),
        (call.input_length() > SHORT_INPUT, LongInput),
        (call.repeat.is_some() || call.input.len() >= HUGE_INPUT, HugeInput),
        (call.op == Op::ReplaceAll, ReplaceAll),
        (call.callback, Callback),
        (call.limit.is_some(), Limit),
        (call.whole || call.callback, Whole),
        (call.origin.is_some(), Literal),
        (call.origin == Some(Origin::Source), Source),
        (call.runs.is_some(), Hot),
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

/// A case with one circumstance replaced or removed.
pub(crate) struct Change {
    pub case: Case,
    /// The circumstance that replaces the old one. `None` if the old one is just removed.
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
    let flag = |wanted: Tag| Flag::ALL.into_iter().find(|flag| flag.tag() == wanted);
    if Tag::MODES.contains(tag) {
        return (Tag::MODES - tag)
            .iter()
            .map(|mode| Change { case: in_mode(case, mode), instead: Some(mode) })
            .collect();
    }
    if let Some(own) = flag(tag) {
        let without = case.with_flag(own, false);
        let other = [(FlagG, FlagY), (FlagY, FlagG)].into_iter().find(|pair| pair.0 == tag).map(|pair| pair.1);
        let swapped =
            other.and_then(|other| Some(Change { case: without.with_flag(flag(other)?, true), instead: Some(other) }));
        return std::iter::once(Change { case: without, instead: None }).chain(swapped).collect();
    }
    if Tag::METHODS.contains(tag) {
        let others = Op::ALL.iter().filter(|&&op| of_method(op) != tag);
        let call = |&op: &Op| {
            with(Some(of_method(op)).filter(|&tag| tag != Exec), &|case| {
                case.call.set_op(op);
                case.call.replacement = if op == Op::Replace { "x" } else { "" }.into();
            })
        };
        return others.map(call).collect();
    }
    let input = |text: Text| with(None, &|case| (case.call.input, case.call.repeat) = (text.clone(), None));
    let shortened = || {
        with(None, &|case| {
            case.call = case.call.repeated(1).spelt_out().into_owned();
            let most = if tag == HugeInput { HUGE_INPUT } else { SHORT_INPUT } / 2;
            case.call.input = case.call.input[..case.call.input.len().min(most)].into();
        })
    };
    match tag {
        LastIndex => vec![with(None, &|case| case.call.last_index = 0)],
        TwoByte => vec![with(None, &|case| case.call.two_byte = false)],
        LaterRun => vec![with(None, &|case| (case.warmup, case.call.runs) = (Vec::new(), None))],
        Hot => vec![with(None, &|case| case.call.runs = None)],
        ReplaceAll => vec![with(None, &|case| case.call.op = Op::Replace)],
        Callback => vec![with(None, &|case| case.call.callback = false)],
        Limit => vec![with(None, &|case| case.call.limit = None)],
        Whole => vec![with(None, &|case| (case.call.whole, case.call.callback) = (false, false))],
        Literal | Source => vec![with(None, &|case| case.call.origin = None)],
        EmptyInput => vec![input("a".into()), input("-".into())],
        LongInput | HugeInput => vec![shortened()],
        _ => vec![with(None, &|case| case.call.replacement = "x".into())],
    }
}

/// `case` with its characters renamed, in the pattern and the input alike.
pub(crate) fn renamed(case: &Case, rename: impl Fn(u32) -> u32) -> Case {
    let mut renamed = case.clone();
    renamed.call.rename(&rename);
    renamed.pattern = Outline::new(&case.pattern, &case.flags).renamed(rename);
    renamed
}
