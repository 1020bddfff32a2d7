//! The engine has another version of Unicode, which explains its answer.
//!
//! Its tables are probed one by one, since they often differ. An answer is excused only if the reference gives that
//! very answer with the engine's versions. Past the latest version that `tools/unicode` has made data for, only
//! unassigned characters and unknown scripts are excused: any other change is a finding until that data is remade.

use regexam_engines::UnicodeVersion;
use regexam_record::{Call, Outcome};
use regexam_syntax::ast::Pattern;
use regexam_syntax::text::code_points;
use regexam_syntax::unicode::Property;
use regexam_syntax::{ErrorKind, Feature, Flags, Subject, Text, parse};

use super::Attempt;
use super::readings::Kind;

pub(super) fn applies(attempt: &Attempt) -> bool {
    attempt.is_another_answer() && (is_beyond_the_reference(attempt) || attempt.is_right_by(Kind::OtherUnicode))
}

/// The differences that running the reference cannot show: which names are valid, and anything in a version that we have
/// no data on.
fn is_beyond_the_reference(&Attempt { subject, call, got, engine: has, .. }: &Attempt) -> bool {
    let properties = has.tables().properties;
    let names = has.names.unwrap_or(UnicodeVersion::OURS);
    match (&subject.parsed, &got.outcome) {
        (Ok(parsed), Outcome::SyntaxError) => {
            parsed.ast.root.properties().iter().any(|named| !named.exists_in(properties))
                || (names < UnicodeVersion::OURS && has_later_name(&parsed.ast, names))
        }
        (Ok(_), Outcome::Throw) => false,
        (Ok(_), _) => properties == UnicodeVersion::NEWER && reads_unknown_data(subject, call),
        (Err(error), _) => {
            let text = subject.pattern.get(error.span.range()).unwrap_or_default();
            match error.kind {
                ErrorKind::UnknownProperty => is_later_script(&Text::from(text).to_string(), properties),
                ErrorKind::InvalidGroupName => last_char(text).is_some_and(|c| {
                    let is_later =
                        |c| !property("IDC").chars().contains(c) && property("IDC").chars_in(names).contains(c);
                    is_later(c) || (properties == UnicodeVersion::NEWER && any_unassigned([c]))
                }),
                _ => false,
            }
        }
    }
}

fn property(name: &str) -> &'static Property {
    Property::named(name).expect("the standard has it")
}

/// Whether a group's name has a character that `version` does not yet allow there.
fn has_later_name(pattern: &Pattern, version: UnicodeVersion) -> bool {
    pattern.names.iter().flat_map(|named| named.name.char_indices()).any(|(index, c)| {
        // The standard itself allows `$`, `_` and the two joiners.
        let is_always_allowed = c.is_ascii() || matches!(c, '\u{200C}' | '\u{200D}');
        !is_always_allowed && !property(if index == 0 { "IDS" } else { "IDC" }).chars_in(version).contains(c.into())
    })
}

/// The last character of a name, which may be written as an escape.
fn last_char(name: &[u16]) -> Option<u32> {
    let pattern = parse(name, Flags::parse(&Text::from("u")).ok()?).ok()?;
    pattern.root.literals().last().map(|literal| literal.value)
}

/// Whether `escape`, such as `\p{sc=Seal}`, names a script that `version` has and ours lacks.
fn is_later_script(escape: &str, version: UnicodeVersion) -> bool {
    let body = escape.strip_suffix('}').and_then(|escape| escape.split_once('{')?.1.split_once('='));
    let Some(("sc" | "scx" | "Script" | "Script_Extensions", value)) = body else { return false };
    if version == UnicodeVersion::NEWER {
        return value.starts_with(char::is_uppercase) && !value.contains('=');
    }
    Property::later_scripts(version).any(|script| value == script || could_abbreviate(value, script))
}

/// Our data lacks the four-letter codes of later scripts. They are made like `Berf` from `Beria_Erfe`.
fn could_abbreviate(code: &str, script: &str) -> bool {
    let mut letters = script.chars().skip(1).map(|letter| letter.to_ascii_lowercase());
    code.len() == 4
        && code.get(..1) == script.get(..1)
        && code.chars().skip(1).all(|c| letters.any(|letter| letter == c))
}

/// Whether the case asks for a property or the case partner of a character that we know nothing of.
fn reads_unknown_data(subject: &Subject, call: &Call) -> bool {
    let ignores_case = subject.features.has(Feature::FlagI);
    let has_property = subject.parsed.as_ref().is_ok_and(|parsed| !parsed.ast.root.properties().is_empty());
    ((ignores_case || has_property) && any_unassigned(code_points(&call.input)))
        || (ignores_case && any_unassigned(subject.literal_values()))
}

/// Whether a version after the last that we know could assign any of `chars`.
fn any_unassigned(chars: impl IntoIterator<Item = u32>) -> bool {
    let unassigned = property("Cn").chars_in(UnicodeVersion::latest());
    chars.into_iter().any(|c| unassigned.contains(c) && !property("NChar").chars().contains(c))
}
