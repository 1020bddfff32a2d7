//! What the standard says of the things around the matcher: results, arguments, literals and repetition.

use regexam_diagnosis::Section;
use regexam_harness::{Aspect, Expected};
use regexam_record::{Answer, Case, Lexed, Op, Origin, Outcome};
use regexam_syntax::{Flag, Subject};

use super::Reason;
use crate::words::thousands;

const LITERAL: Section = Section::new("Regular Expression Literals", "sec-literals-regular-expression-literals");
const LITERAL_ERRORS: Section = Section::new("IsValidRegularExpressionLiteral", "sec-isvalidregularexpressionliteral");
const LITERAL_VALUE: Section = Section::new(
    "Regular Expression Literals: Evaluation",
    "sec-regular-expression-literals-runtime-semantics-evaluation",
);
const SOURCE: Section = Section::new("EscapeRegExpPattern", "sec-escaperegexppattern");
const ESCAPE: Section = Section::new("RegExp.escape", "sec-regexp.escape");
const REPLACE_ALL: Section = Section::new("String.prototype.replaceAll", "sec-string.prototype.replaceall");
const INDICES: Section = Section::new("MakeMatchIndicesIndexPairArray", "sec-makematchindicesindexpairarray");

/// The rules of the standard that apply because of the extensions that `case` uses.
pub(super) fn reasons(case: &Case, subject: &Subject, got: Option<&Answer>) -> Vec<Reason> {
    let (call, mut reasons) = (&case.call, Vec::new());
    let mut add = |section: Section, sentence: &str| reasons.push(Reason::new(section, sentence.into()));
    match (call.origin, case.lexed()) {
        (Some(Origin::Literal), Lexed::Unclosed) => add(
            LITERAL,
            "A literal must be closed on its line: it can hold no line terminator, even after a backslash.",
        ),
        (Some(Origin::Literal), _) if subject.parsed.is_err() => add(
            LITERAL_ERRORS,
            "An invalid literal is an early error: the script is rejected, whether or not the literal is evaluated.",
        ),
        (Some(Origin::Literal), _) if call.runs.is_some() => {
            if case.has_flag(Flag::Global) || case.has_flag(Flag::Sticky) {
                add(LITERAL_VALUE, "Each evaluation of a literal makes a new object, whose `lastIndex` is 0.")
            }
        }
        (Some(Origin::Literal), _) => add(
            LITERAL,
            "A literal ends at the first `/` that is neither escaped nor between `[` and `]`. Its text goes unchanged \
             to the same algorithm as that of `new RegExp`.",
        ),
        (Some(_), _) => add(
            SOURCE,
            "`source` may be spelt in any way, but `/`, `source`, `/` and `flags` must make a literal that behaves \
             as the regex does.",
        ),
        (None, _) => {}
    }
    if subject.parsed.is_err() {
        return reasons;
    }
    match (call.op, call.limit) {
        (Op::Escape, _) => add(
            ESCAPE,
            "A syntax character or `/` gets a backslash, and U+0009 to U+000D their control escapes. A leading ASCII \
             letter or digit, other ASCII punctuation but `_`, white space, line terminators and lone surrogates are \
             written in lower-case hexadecimal. All else stays.",
        ),
        (Op::ReplaceAll, _) if !case.has_flag(Flag::Global) => {
            add(REPLACE_ALL, "`replaceAll` throws a TypeError for a regex without flag `g`.")
        }
        (Op::ReplaceAll, _) => add(REPLACE_ALL, "With flag `g`, `replaceAll` does just what `replace` does."),
        (_, Some(limit)) => add(
            Section::SPLIT,
            &format!("The result is cut to ToUint32({limit}) = {} items, and captures count as items.", limit as u32),
        ),
        _ => {}
    }
    if call.callback {
        add(
            Section::REPLACE,
            "The function gets the match, each capture or `undefined`, the position, the input, and `groups` only if \
             the pattern has names. What it returns is no template.",
        );
    }
    if let Some(got @ Outcome::Whole(_)) = got.map(|got| &got.outcome) {
        let right = Expected::judge(&mut Default::default(), subject, call).answer.outcome;
        Aspect::of(&right, got).map(rule).into_iter().for_each(|(section, sentence)| add(section, sentence));
    }
    let mut note = |sentence| reasons.push(Reason { sentence, section: None });
    if call.runs.is_some() {
        note("All runs start alike, so all must give the same answer.".into());
    }
    if !case.history.is_empty() {
        note("The answer depends on the regex and the call alone, and on no regex that ran before.".into());
    }
    if call.repeat.is_some() {
        let length = thousands(call.input_length() as u64);
        note(format!(
            "The input has {length} units. The standard sets no limit, and an engine that has one can throw."
        ));
    }
    reasons
}

fn rule(aspect: Aspect) -> (Section, &'static str) {
    match aspect {
        Aspect::Unset => (Section::EXEC, "A group that took no part is there, with the value `undefined`."),
        Aspect::Groups => (Section::EXEC, "`groups` is an object if the pattern has names, and else `undefined`."),
        Aspect::Prototype => (Section::EXEC, "`groups` has no prototype."),
        Aspect::Names => (Section::EXEC, "`groups` has every name, in the order in which they first appear."),
        Aspect::NamedValues => (Section::EXEC, "A name stands for whichever of its groups took part."),
        Aspect::Indices => (INDICES, "`indices` has a pair or `undefined` for each group, and `groups` of its own."),
        Aspect::Index | Aspect::Input | Aspect::Properties => (
            Section::EXEC,
            "A match has its start as `index`, the whole string as `input`, `groups`, and with flag `d` also `indices`.",
        ),
    }
}
