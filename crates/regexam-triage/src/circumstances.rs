//! The circumstances of a case: all but the parts of its pattern, such as flags, method and sorts of character.

use regexam_record::{Call, Case, Op};
use regexam_syntax::Tag::{self, *};
use regexam_syntax::{Flag, Outline, Tags, Text};

/// If a reduced input is longer than this, the fault is taken to need a long input.
const SHORT_INPUT: usize = 12;
/// An input of this length counts as huge, as any input with a repeat does.
const HUGE_INPUT: usize = 256;

pub(crate) fn of_flags(flags: &Text) -> Tags {
    let tags: Tags = Flag::ALL.into_iter().filter(|flag| flags.has(flag.letter())).map(Flag::tag).collect();
    if tags.is_disjoint(Tag::MODES) { tags | Legacy } else { tags }
}

/// `is_later` says whether the regex has run before.
pub(crate) fn of_call(call: &Call, is_later: bool) -> Tags {
    let mut tags: Tags = call.characters().map(Tag::sort_of).collect();
    call.each_tag(|tag| tags |= tag);
    let facts = [
        (call.characters().any(|c| c > 0xFF), TwoByte),
        (is_later, LaterRun),
        (call.input_length() == 0, EmptyInput),
        (call.input_length() > SHORT_INPUT, LongInput),
        (call.input.len() >= HUGE_INPUT, HugeInput),
    ];
    tags.extend(facts.into_iter().filter(|&(holds, _)| holds).map(|(_, tag)| tag));
    tags | implied(call)
}

/// The tags that `call` has because one of its options is a special case of them.
pub(crate) fn implied(call: &Call) -> Tags {
    call.options().filter_map(|option| option.implies).collect()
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
    if Tag::MODES.contains(tag) {
        let in_other_mode = |mode| Change { case: in_mode(case, mode), instead: Some(mode) };
        return (Tag::MODES - tag).iter().map(in_other_mode).collect();
    }
    if Tag::METHODS.contains(tag) {
        return Op::ALL.iter().filter(|op| op.tag() != tag).map(|&op| with_method(case, op)).collect();
    }
    if let Some(flag) = Flag::ALL.into_iter().find(|flag| flag.tag() == tag) {
        return without_flag(case, flag);
    }
    if tag == EmptyInput {
        let with_input = |input: &str| {
            let mut case = case.clone();
            (case.call.input, case.call.repeat) = (input.into(), None);
            Change { case, instead: None }
        };
        return vec![with_input("a"), with_input("-")];
    }
    let mut case = case.clone();
    let call = &mut case.call;
    call.remove_options(|option| option.tag == tag || option.implies == Some(tag));
    match tag {
        LastIndex => call.last_index = 0,
        LaterRun => case.warmup.clear(),
        LongInput => call.input = call.input[..call.input.len().min(SHORT_INPUT / 2)].into(),
        HugeInput => call.input = call.input[..call.input.len().min(HUGE_INPUT / 2)].into(),
        NumberedSubstitution | NamedSubstitution | SymbolSubstitution => call.replacement = "x".into(),
        _ => {}
    }
    vec![Change { case, instead: None }]
}

fn with_method(case: &Case, op: Op) -> Change {
    let mut case = case.clone();
    case.call.set_op(op);
    case.call.replacement = if op == Op::Replace { "x" } else { "" }.into();
    Change { case, instead: if op == Op::Exec { None } else { Some(op.tag()) } }
}

/// `g` and `y` are also tried in place of each other.
fn without_flag(case: &Case, flag: Flag) -> Vec<Change> {
    let without = Change { case: case.with_flag(flag, false), instead: None };
    let other = match flag {
        Flag::Global => Flag::Sticky,
        Flag::Sticky => Flag::Global,
        _ => return vec![without],
    };
    let swapped = Change { case: without.case.with_flag(other, true), instead: Some(other.tag()) };
    vec![without, swapped]
}

/// `case` with its characters renamed, in the pattern and the input alike.
pub(crate) fn renamed(case: &Case, rename: impl Fn(u32) -> u32) -> Case {
    let mut renamed = case.clone();
    renamed.call.rename(&rename);
    renamed.pattern = Outline::new(&case.pattern, &case.flags).renamed(rename);
    renamed
}
