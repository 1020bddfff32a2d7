//! Each option of a call, and the extensions that stand for them in the protocol.

use enumset::{EnumSet, EnumSetType};
use regexam_syntax::{Flag, Tag};
use serde_json::value::to_raw_value;

use super::{CallOption, OptionField, OptionWord};
use crate::{Case, Lexed, MAX_INPUT_LENGTH, Op, Origin, Reason, Section, from_json};

/// A kind of call beyond the seven plain methods. An engine is sent only those that it has declared.
#[derive(Debug, EnumSetType)]
#[non_exhaustive]
pub enum Extension {
    /// [`Op::ReplaceAll`]
    ReplaceAll,
    /// [`Op::Escape`]
    Escape,
    /// [`Call::limit`](crate::Call::limit)
    Limit,
    /// [`Call::callback`](crate::Call::callback)
    Callback,
    /// [`Call::whole`](crate::Call::whole)
    Whole,
    /// [`Origin::Literal`]
    Literal,
    /// [`Origin::Source`]
    Source,
    /// [`Call::runs`](crate::Call::runs)
    Runs,
    /// It optimizes hot code, so that thousands of runs are worth their time.
    Hot,
    /// [`Call::repeat`](crate::Call::repeat), and with it inputs of millions of units.
    Repeat,
}

/// A set of extensions.
pub type Extensions = EnumSet<Extension>;

impl Extension {
    /// Its name in the protocol.
    pub const fn name(self) -> &'static str {
        ["replaceAll", "escape", "limit", "callback", "whole", "literal", "source", "runs", "hot", "repeat"]
            [self as usize]
    }
}

/// The option that is on when the field `$field` of a call is not its default. A record calls the field `$name`.
macro_rules! stored {
    ($tag:ident, $field:ident as $name:literal, $word:expr) => {
        CallOption {
            is_on: |call| !is_default(&call.$field),
            remove: |call| call.$field = Default::default(),
            field: Some(OptionField {
                name: $name,
                get: |call| if is_default(&call.$field) { None } else { to_raw_value(&call.$field).ok() },
                set: |call, json| from_json(json).map(|value| call.$field = value),
                word: $word,
            }),
            ..option(Tag::$tag)
        }
    };
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// The defaults of a row.
const fn option(tag: Tag) -> CallOption {
    CallOption {
        tag,
        implies: None,
        extension: None,
        is_on: |_| false,
        remove: |_| {},
        applies_to: |_| true,
        field: None,
        out_of_range: |_| None,
        remark: None,
        without: None,
        reason: |_| None,
    }
}

const fn switch(name: &'static str, help: &'static str) -> Option<OptionWord> {
    Some(OptionWord { name, value_name: None, help })
}

const fn valued(name: &'static str, value_name: &'static str, help: &'static str) -> Option<OptionWord> {
    Some(OptionWord { name, value_name: Some(value_name), help })
}

/// In the order in which they are written.
pub(super) const OPTIONS: &[CallOption] = &[
    stored!(TwoByte, two_byte as "twoByte", None),
    CallOption {
        extension: Some(Extension::ReplaceAll),
        is_on: |call| call.op == Op::ReplaceAll,
        remove: |call| call.op = Op::Replace,
        without: Some("with replace() in place of replaceAll()"),
        reason: |case| {
            let sentence = if case.has_flag(Flag::Global) {
                "With flag `g`, `replaceAll` does just what `replace` does."
            } else {
                "`replaceAll` throws a TypeError for a regex without flag `g`."
            };
            Some(Reason::new(Section::REPLACE_ALL, sentence))
        },
        ..option(Tag::ReplaceAll)
    },
    CallOption {
        extension: Some(Extension::Escape),
        is_on: |call| call.op == Op::Escape,
        remove: |call| call.op = Op::Exec,
        reason: |_| {
            let sentence = "A syntax character or `/` gets a backslash, and U+0009 to U+000D their control escapes. A \
                leading ASCII letter or digit, other ASCII punctuation but `_`, white space, line terminators and \
                lone surrogates are written in lower-case hexadecimal. All else stays.";
            Some(Reason::new(Section::ESCAPE, sentence))
        },
        ..option(Tag::Escape)
    },
    CallOption {
        extension: Some(Extension::Callback),
        implies: Some(Tag::Whole),
        applies_to: Op::replaces,
        without: Some("with a string in place of the function"),
        reason: |_| {
            let sentence = "The function gets the match, each capture or `undefined`, the position, the input, and \
                `groups` only if the pattern has names. What it returns is no template.";
            Some(Reason::new(Section::REPLACE, sentence))
        },
        ..stored!(
            Callback,
            callback as "callback",
            switch("callback", "Have a function return the replacement, and compare its arguments too")
        )
    },
    CallOption {
        extension: Some(Extension::Whole),
        remark: Some(|_| "the whole result".into()),
        without: Some("if only the captured texts are compared"),
        ..stored!(Whole, whole as "wholeResult", switch("whole", "Compare all that a program can see of the result"))
    },
    CallOption {
        extension: Some(Extension::Limit),
        applies_to: |op| op == Op::Split,
        out_of_range: |call| {
            if call.limit?.unsigned_abs() > 1 << 53 {
                Some("past 2^53, JavaScript would round it".into())
            } else {
                None
            }
        },
        reason: |case| {
            let (limit, items) = (case.call.limit?, case.call.limit? as u32);
            let sentence =
                format!("The result is cut to ToUint32({limit}) = {items} items, and captures count as items.");
            Some(Reason::new(Section::SPLIT, sentence))
        },
        ..stored!(Limit, limit as "limit", valued("limit", "N", "The limit for --op split"))
    },
    CallOption {
        extension: Some(Extension::Literal),
        is_on: |call| call.origin == Some(Origin::Literal),
        remark: Some(|_| "as a literal".into()),
        without: Some("with `new RegExp`"),
        reason: of_a_literal,
        ..stored!(
            Literal,
            origin as "regexFrom",
            valued("from", "ORIGIN", "Take the regex from a `literal`, or from the literal of its `source` and flags")
        )
    },
    CallOption {
        extension: Some(Extension::Source),
        implies: Some(Tag::Literal),
        is_on: |call| call.origin == Some(Origin::Source),
        remove: |call| call.origin = None,
        remark: Some(|_| "as the literal of its source and flags".into()),
        without: Some("with `new RegExp`"),
        reason: |_| {
            let sentence = "`source` may be spelt in any way, but `/`, `source`, `/` and `flags` must make a literal \
                that behaves as the regex does.";
            Some(Reason::new(Section::SOURCE, sentence))
        },
        ..option(Tag::Source)
    },
    CallOption {
        extension: Some(Extension::Runs),
        implies: Some(Tag::LaterRun),
        remark: Some(|call| format!("in a function that runs {} times", call.run_count())),
        without: Some("when it is run once"),
        reason: |_| Some(Reason::aside("All runs start alike, so all must give the same answer.")),
        ..stored!(Hot, runs as "hotRuns", valued("runs", "N", "Make the call in a function that runs so many times"))
    },
    CallOption {
        extension: Some(Extension::Repeat),
        implies: Some(Tag::LongInput),
        remove: |call| *call = call.repeated(1).spelt_out().into_owned(),
        out_of_range: |call| {
            let is_too_long = call.repeat.is_some() && call.input_length() > MAX_INPUT_LENGTH;
            if is_too_long { Some(format!("the input is past the limit of {MAX_INPUT_LENGTH} units")) } else { None }
        },
        ..stored!(HugeInput, repeat as "inputRepeat", None)
    },
];

fn of_a_literal(case: &Case) -> Option<Reason> {
    let (section, sentence) = if case.lexed() == Lexed::Unclosed {
        (
            Section::LITERAL,
            "A literal must be closed on its line: it can hold no line terminator, even after a backslash.",
        )
    } else if case.subject().parsed.is_err() {
        (
            Section::LITERAL_ERRORS,
            "An invalid literal is an early error: the script is rejected, whether or not the literal is evaluated.",
        )
    } else if case.call.runs.is_none() {
        (
            Section::LITERAL,
            "A literal ends at the first `/` that is neither escaped nor between `[` and `]`. Its text goes unchanged \
             to the same algorithm as that of `new RegExp`.",
        )
    } else if case.has_flag(Flag::Global) || case.has_flag(Flag::Sticky) {
        (Section::LITERAL_VALUE, "Each evaluation of a literal makes a new object, whose `lastIndex` is 0.")
    } else {
        return None;
    };
    Some(Reason::new(section, sentence))
}
