//! Files as people make them.

use regexam_record::{Outcome, Reader, Value};

const ONE: &str = r#"{"pattern":"é\ud83d","flags":"","input":"}{😀\"","expect":[[0,1],null],"note":{"a":[1]}}"#;
const TWO: &str = r#"{"pattern":"b","flags":"g","input":"","op":"split","expect":{"value":["\udc00",null]}}"#;

/// Each record as it would be written back, or its error.
fn read(bytes: &[u8]) -> Vec<String> {
    let shown = |read: Result<regexam_record::Located, _>| {
        read.map_or_else(
            |error: regexam_record::ReadError| error.to_string(),
            |located| located.record.fields.to_string().replace(": ", ":"),
        )
    };
    Reader::new("f", bytes).map_or_else(|error| vec![error.to_string()], |records| records.map(shown).collect())
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_way_to_save_a_file_reads_the_same() {
    let clean = format!("{ONE}\n{TWO}\n");
    let pretty = |record: &str| {
        record
            .replace(",\"", ",\n    \"")
            .replacen('{', "{\n    ", 1)
            .replace("\":", "\": ")
            .replace("[1]", "[\n      1\n    ]")
    };
    let variants: [Vec<u8>; 11] = [
        format!("\u{feff}{clean}").into(),
        format!("\u{feff}{ONE}\n\u{feff}{TWO}\n").into(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        format!("\n  \n{ONE}\n\n{TWO}").into(),
        format!("[{ONE},{TWO}]").into(),
        format!("{}\n{}\n", pretty(ONE), pretty(TWO)).into(),
        format!("[\r\n  {},\r\n  {}\r\n]", pretty(ONE), pretty(TWO)).into(),
        utf16(&format!("\u{feff}{clean}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{clean}"), u16::to_be_bytes),
        utf16(&clean, u16::to_le_bytes),
    ];
    for variant in variants {
        assert_eq!(read(&variant), [ONE, TWO], "{}", variant.escape_ascii());
    }
}

#[test]
fn lone_surrogates_are_kept_in_every_field() {
    let records: Vec<_> =
        Reader::new("f", format!("{ONE}\n{TWO}").as_bytes()).unwrap().map(|located| located.unwrap().record).collect();
    assert_eq!(*records[0].case.pattern, [0xE9, 0xD83D]);
    assert_eq!(
        records[1].expect,
        Some(Outcome::Value(Value::List(vec![Value::Text(vec![0xDC00].into()), Value::Null])))
    );
    let raw: Vec<u8> = r#"{"pattern":"?","flags":"","input":""}"#.encode_utf16().map(|unit| if unit == 0x3F { 0xD83D } else { unit }).flat_map(u16::to_le_bytes).collect();
    assert_eq!(read(&raw), [r#"{"pattern":"\ud83d","flags":"","input":""}"#]);
}

#[test]
fn a_broken_record_is_named_and_costs_no_other() {
    let broken: [(&[u8], &str); 11] = [
        (br#"{"pattern":"a","flags":"","input":"a""#, "the record is cut off"),
        (br#"{"pattern":"a","expect":[[0,"#, "the record is cut off"),
        (br#"{"pattern":"a\"#, "the record is cut off"),
        (br#"{"pattern":"\d","flags":"","input":""}"#, "invalid escape"),
        (br#"{"patern":"a","flags":"","input":""}"#, "is `patern` a misspelling"),
        (br#"{"pattern":"a","flags":""}"#, "field `input` is missing"),
        (br#"{"pattern":"a","pattern":"b","flags":"","input":""}"#, "field `pattern` is given twice"),
        (br#"{"pattern":"a","flags":"","input":"","lastIndex":-1}"#, "field `lastIndex`"),
        (br#"{"pattern":"a","flags":"","input":"","expect":"Nope"}"#, "not an outcome"),
        (b"{\"pattern\":\"\xE9\",\"flags\":\"\",\"input\":\"\"}", "legacy encoding"),
        (b"/a/ b", "not a record"),
    ];
    for (line, cause) in broken {
        let read = read(&[ONE.as_bytes(), b"\n", line, b"\n", TWO.as_bytes()].concat());
        assert!(
            matches!(&read[..], [one, error, two] if one == ONE && two == TWO && error.starts_with("f:2: ") && error.contains(cause)),
            "{read:?}"
        );
    }
}

#[test]
fn a_misspelt_optional_field_gets_a_warning() {
    let line = br#"{"pattern":"a","flags":"","input":"","lastindex":1,"expected":null,"source":"x"}"#;
    let warnings: Vec<String> =
        Reader::new("f", &line[..]).unwrap().next().unwrap().unwrap().record.warnings().collect();
    assert_eq!(
        warnings,
        [
            "field `lastindex` is ignored: is it a misspelling of `lastIndex`?",
            "field `expected` is ignored: is it a misspelling of `expect`?"
        ]
    );
}

#[test]
fn what_must_run_first_is_not_dropped_in_silence() {
    let read = |fields: &str| {
        let line = format!(r#"{{"pattern":"a","flags":"","input":"",{fields}}}"#);
        Reader::new("f", line.as_bytes()).unwrap().next().unwrap().unwrap().record
    };
    for misspelt in [r#""warmUp":[]"#, r#""histroy":[]"#, r#""aged_by":9"#] {
        assert_eq!(read(misspelt).warnings().count(), 1, "{misspelt}");
    }
    assert!(!read(r#""agedBy":null"#).case.is_aged());
}

#[test]
fn a_whole_number_may_have_a_point_or_an_exponent_in_every_field() {
    let lines = r#"
{"pattern":"(?<a>)","flags":"","input":"1.0","lastIndex":1#,"hotRuns":2#,"inputRepeat":{"text":"a","times":3#,"at":1#},"expect":[[0#,1#]],"groups":{"a":[0#,1#]},"got":[[1#,2#]],"gotGroups":{"a":[1#,1#]},"gotLastIndex":4#}
{"pattern":"","flags":"","input":"","op":"split","limit":-1#,"warmup":[{"lastIndex":5#}],"history":[{"pattern":"","flags":"","input":"","lastIndex":6#}],"expect":{"value":[{"pieces":[["a",7#]]}]},"got":{"value":-1#}}"#;
    let read = |ending: &str| {
        let text = lines.replace('#', ending);
        let records = Reader::new("f", text.as_bytes()).unwrap().map(|located| located.unwrap().record);
        records.map(|it| (it.fields.got().unwrap(), it.case, it.expect, it.groups)).collect::<Vec<_>>()
    };
    for ending in [".0", "e0", ".00E+0"] {
        assert_eq!(read(ending), read(""), "{ending}");
    }
}
