//! A case as the conformance suite and `regexam generate` write it: a record that any JSON library can read, with all
//! that a runner needs to know of it. `corpus/suite/README.md` is its specification.

mod about;

use regexam_oracle::TestCase;
use regexam_record::{Case, Fields, NamedSpans, Op, Outcome, Restrictions, Value, has_a_lone_surrogate, needs_utf16};
use regexam_syntax::{Feature, Features, Span, Utf8};
use serde::Serialize;

/// The features that an engine may lack, or have a limit on. `needs` has these, by their names.
const NEEDS: Features = {
    use Feature::*;
    Features::of(&[
        FlagD,
        FlagG,
        FlagI,
        FlagM,
        FlagS,
        FlagU,
        FlagV,
        FlagY,
        Backreference,
        Lookahead,
        Lookbehind,
        NamedGroup,
        DuplicateName,
        Modifiers,
        Property,
        StringProperty,
        AnnexB,
        LargeCount,
        HugeCount,
        DeepNesting,
        Method,
    ])
};
/// Many engines leave it to their host to check the flags.
const INVALID_FLAGS: &str = "invalid-flags";
const UTF16: &str = "utf16";
const LONE_SURROGATE: &str = "lone-surrogate";

/// A case of the suite.
pub struct Entry {
    /// A hash of the case, so that it stays the same wherever and whenever the case is written.
    pub id: String,
    /// What an engine must have to run it.
    pub needs: Vec<&'static str>,
    /// Its record.
    pub fields: Fields,
}

/// What differs for an engine that counts positions in bytes.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct InBytes {
    last_index: usize,
    expect: Outcome,
    #[serde(skip_serializing_if = "NamedSpans::is_empty")]
    groups: NamedSpans,
}

impl Entry {
    /// The entry for a plain call, for an engine that does `only` this. `None` unless the answer is settled, and
    /// for a `TypeError`, which tests nothing of a regex and which the format cannot hold.
    pub fn of(case: &Case, only: &Restrictions) -> Option<Self> {
        let test = TestCase::if_quick(case);
        if !test.is_settled() || test.expected.answer.outcome == Outcome::Throw {
            return None;
        }
        let (id, mut needs, about) = (id(case), needs(&test), about::about(&test, only));
        needs.retain(|need| !only.no_annex_b || *need != Feature::AnnexB.name());
        let mut fields = Fields::default();
        fields.set("id", &id);
        fields.set("about", &about.sentence);
        fields.set("section", about.section.anchor);
        fields.set("needs", &needs);
        fields.set_optional("unicode", test.earliest_unicode().map(|version| f64::from(version.0) / 10.0));
        let test = test.for_an_engine_that_does(only);
        fields.set_case(case);
        fields.set_expected(&test.expected.answer);
        fields.write_lone_surrogates_as_units(case, &test.expected.answer.outcome);
        if !needs.contains(&UTF16) {
            fields.set_optional("utf8", in_bytes(&test));
        }
        Some(Self { id, needs, fields })
    }

    /// Every word that `needs` can have.
    pub fn all_needs() -> impl Iterator<Item = &'static str> {
        NEEDS.iter().map(Feature::name).chain([INVALID_FLAGS, UTF16, LONE_SURROGATE])
    }
}

/// FNV-1a, since std's hasher may change between Rust versions.
fn id(case: &Case) -> String {
    let hash = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3);
    let Case { pattern, flags, call, .. } = case;
    let texts = [pattern, flags, &call.input, &call.replacement].map(|text| format!("{:?}", &text[..]));
    let text = format!("{} {} {}", texts.concat(), call.op.name(), call.last_index);
    format!("{:016x}", text.bytes().fold(0xCBF2_9CE4_8422_2325, hash))
}

fn needs(TestCase { case, subject, expected, .. }: &TestCase) -> Vec<&'static str> {
    let mut features = case.features(subject);
    if subject.parsed.is_err() {
        features |= Features::suggested_by(&case.pattern, &case.flags);
    }
    let mut needs: Vec<&str> = (features & NEEDS).iter().map(Feature::name).collect();
    if subject.parsed.as_ref().is_err_and(|error| error.kind.is_in_flags()) {
        needs.push(INVALID_FLAGS);
    }
    let texts = [&case.pattern, &case.flags, &case.call.input, &case.call.replacement];
    if needs_utf16(&case.pattern, &case.flags, &case.call) {
        needs.push(UTF16);
    }
    if texts.into_iter().any(|text| has_a_lone_surrogate(text)) || expected.answer.outcome.has_a_lone_surrogate() {
        needs.push(LONE_SURROGATE);
    }
    needs
}

/// `None` if no position differs.
fn in_bytes(TestCase { case, expected, .. }: &TestCase) -> Option<InBytes> {
    let (input, answer) = (Utf8::new(&case.call.input)?, &expected.answer);
    let span = |span: &Option<Span>| span.map(|span| input.span_to_bytes(span));
    let expect = match &answer.outcome {
        Outcome::Match(captures) => Outcome::Match(captures.iter().map(span).collect()),
        Outcome::Value(Value::Number(index @ 0..)) if case.call.op == Op::Search => {
            Outcome::Value(Value::Number(input.to_bytes(*index as usize) as i64))
        }
        other => other.clone(),
    };
    let groups = answer.groups.iter().flatten().map(|(name, own)| (name.clone(), span(own))).collect();
    let last_index = input.to_bytes(case.call.last_index);
    (expect != answer.outcome || last_index != case.call.last_index).then_some(InBytes { last_index, expect, groups })
}

#[cfg(test)]
mod tests {
    use regexam_record::{Call, Record};

    use super::*;

    fn entry(pattern: &str, flags: &str, call: Call) -> Entry {
        Entry::of(&Case::new(pattern, flags, call), &Restrictions::NONE).unwrap()
    }

    #[test]
    fn an_entry_has_its_needs_and_its_byte_offsets() {
        let Entry { needs, fields, .. } = entry("(?<n>a)", "gu", Call::exec("é😀a").at(1));
        assert_eq!(needs, ["named-group", "flag-g", "flag-u"]);
        let utf8 = r#""utf8":{"lastIndex":2,"expect":[[6,7],[6,7]],"groups":{"n":[6,7]}}}"#;
        assert!(fields.to_string().ends_with(utf8), "{fields}");
        assert!(!entry("a", "", Call::exec("aé")).fields.has("utf8"));
    }

    #[test]
    fn an_entry_for_a_partial_engine_says_what_is_asked_of_that() {
        let line = |pattern: &str| {
            let case = Case::new(pattern, "", Call::exec("a"));
            Entry::of(&case, &"syntax,no-annex-b".parse().unwrap()).unwrap().fields.to_string()
        };
        assert!(line("a+").contains("Must be accepted") && line("a+").contains(r#""expect":"valid""#));
        assert!(line("a{").contains("Must be rejected") && line("a{").contains(r#""needs":[]"#));
    }

    #[test]
    fn lone_surrogates_are_written_as_units_and_read_back() {
        let mut split = Call::exec("😀");
        split.op = Op::Split;
        for call in [Call::exec(vec![0xD83D, 0x61]), split] {
            let Entry { needs, fields, .. } = entry("", "", call.clone());
            assert!(needs.contains(&LONE_SURROGATE) && needs.contains(&UTF16));
            assert!(fields.to_string().contains("55357") && !fields.to_string().contains("\\ud83d"), "{fields}");
            let record = Record::from_fields(fields).unwrap();
            assert_eq!(record.expect, Some(TestCase::of(&record.case).expected.answer.outcome));
            assert_eq!(record.case.call, call);
        }
    }
}
