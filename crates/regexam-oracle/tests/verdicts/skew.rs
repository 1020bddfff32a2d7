//! Other versions of Unicode.

use regexam_record::Outcome;
use regexam_syntax::text::code_points;
use regexam_syntax::unicode::{Property, Tables, UnicodeVersion};
use regexam_syntax::{Reading, Span};

use crate::mock::{by, engine, exec, faulty, unicode, verdict, verdict_on};

fn matched(end: usize) -> Outcome {
    Outcome::Match(vec![Some(Span::new(0, end))])
}

#[test]
fn every_version_is_recognized() {
    for version in UnicodeVersion::known() {
        assert_eq!(engine(unicode(version.0)).engine().capabilities.properties, Some(version));
    }
}

#[test]
fn a_property_without_an_old_character_is_a_fault_in_every_version() {
    for tenths in [90, 140, 160, 170, 180] {
        let mut oracle = faulty(unicode(tenths), |query, call| {
            let is_digits = ["{Nd}", "{Decimal_Number}"].iter().any(|name| query.pattern.to_string().contains(name));
            (is_digits && call.input == "\u{660}".into()).then(|| Outcome::NoMatch.into())
        });
        assert_eq!(verdict(&mut oracle, &exec(r"\p{Nd}", "u", "\u{660}")), "wrong", "{tenths}");
    }
}

#[test]
fn the_answers_of_another_version_are_skew() {
    let older = [
        exec(r"\p{L}", "u", "\u{A7CE}"),
        exec(r"[^\p{Ll}]", "v", "\u{295}"),
        exec("(.)\\1", "iu", "\u{A7CE}\u{A7CF}"),
        exec("[\u{A7C0}-\u{A7CE}]", "i", "\u{A7CF}"),
        exec(r"\p{RGI_Emoji}", "v", "\u{1F46F}\u{1F3FB}"),
    ];
    let newer = [
        exec(r"\p{C}", "v", "\u{209D}"),
        exec(r"\p{Diacritic}", "u", "\u{656}"),
        exec("\u{277}", "i", "\u{A7DD}"),
        exec(r"\p{RGI_Emoji}", "v", "\u{1FAF9}\u{1F3FB}"),
    ];
    for (tenths, cases) in [(160, &older[..]), (180, &newer[..])] {
        let mut oracle = engine(unicode(tenths));
        cases.iter().for_each(|case| assert_eq!(verdict(&mut oracle, case), "skew", "{case}"));
    }
}

#[test]
fn a_new_character_excuses_no_other_answer() {
    assert_eq!(verdict_on(unicode(160), &exec(r"\p{L}+", "u", "a\u{A7CE}"), matched(1)), "skew");
    assert_eq!(verdict_on(unicode(160), &exec(r"\p{L}+", "u", "a\u{A7CE}"), Outcome::NoMatch), "wrong");
    assert_eq!(verdict_on(unicode(160), &exec("[\u{A7CE}]", "iu", "\u{A7CE}"), Outcome::NoMatch), "wrong");
    assert_eq!(verdict_on(unicode(160), &exec(r"\p{RGI_Emoji}", "v", "😀"), Outcome::NoMatch), "wrong");
    assert_eq!(verdict_on(unicode(180), &exec(r"\p{Nd}", "u", "\u{209D}"), matched(1)), "wrong");
}

#[test]
fn one_fault_does_not_change_the_version() {
    let mut oracle = faulty(Reading::OURS, |_, call| {
        call.input.iter().any(|c| [0xA7CE, 0xA7CF].contains(c)).then(|| Outcome::NoMatch.into())
    });
    assert_eq!(verdict(&mut oracle, &exec(r"\p{L}", "u", "\u{A7CE}")), "wrong");
    assert_eq!(verdict(&mut oracle, &exec("\u{A7CE}", "iu", "\u{A7CF}")), "wrong");
    assert_eq!(verdict(&mut oracle, &exec("\u{A7CE}", "i", "\u{A7CF}")), "wrong");

    let mut oracle =
        faulty(Reading::OURS, |query, _| query.pattern.to_string().contains("{Assigned}").then(|| matched(1).into()));
    assert_eq!(verdict(&mut oracle, &exec(r"\p{Assigned}", "u", "\u{209D}")), "wrong");
}

#[test]
fn the_uppercase_table_has_a_version_of_its_own() {
    let reading = by(Tables { uppercase: UnicodeVersion(140), ..Tables::OURS });
    assert_eq!(verdict(&mut engine(reading), &exec("ꟛ", "i", "Ꟛ")), "skew");
    assert_eq!(verdict_on(reading, &exec("(?:ꟛ)", "iu", "Ꟛ"), Outcome::NoMatch), "wrong");
}

#[test]
fn a_script_is_valid_from_its_own_version_on() {
    let script = |name: &str| exec(&format!(r"\p{{scx={name}}}"), "u", "a");
    assert_eq!(verdict_on(unicode(160), &script("Berf"), Outcome::SyntaxError), "skew");
    assert_eq!(verdict_on(unicode(160), &script("Garay"), Outcome::SyntaxError), "wrong");
    for (name, expected) in [("Jurchen", "skew"), ("Jurc", "skew"), ("Klingon", "wrong"), ("Hans", "wrong")] {
        assert_eq!(verdict_on(unicode(180), &script(name), Outcome::NoMatch), expected, "{name}");
    }
    assert_eq!(verdict_on(Reading::OURS, &script("Jurchen"), Outcome::NoMatch), "wrong");
}

#[test]
fn the_letters_of_names_have_a_version_of_their_own() {
    let letters = Property::named("IDC").unwrap().chars_in(UnicodeVersion(150));
    let mut oracle = faulty(Reading::OURS, move |query, _| {
        let is_refused = |c| c == 0xE9 || (c > 0x7F && !letters.contains(c));
        (query.pattern.has(b'<') && code_points(&query.pattern).any(is_refused)).then(|| Outcome::SyntaxError.into())
    });
    assert_eq!(verdict(&mut oracle, &exec("(?<\u{A7CE}>)", "", "")), "skew");
    assert_eq!(verdict(&mut oracle, &exec("(?<é>)", "", "")), "wrong");
}

#[test]
fn a_version_beyond_our_data_excuses_only_unassigned_characters() {
    let mut oracle = faulty(unicode(180), |query, call| match query.pattern.to_string() {
        pattern if pattern.ends_with("{Assigned}") => Some(matched(1).into()),
        pattern if pattern.contains("Nd") => {
            Some(if call.input[0] == 0x378 { matched(1) } else { Outcome::NoMatch }.into())
        }
        _ => None,
    });
    assert_eq!(oracle.engine().capabilities.properties, Some(UnicodeVersion::NEWER));
    assert_eq!(verdict(&mut oracle, &exec(r"\p{Nd}", "u", "\u{378}")), "skew");
    assert_eq!(verdict(&mut oracle, &exec(r"\p{Nd}", "u", "\u{660}")), "wrong");
}
