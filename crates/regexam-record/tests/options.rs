//! What holds of every row in the table of options.

use regexam_record::{Call, CallOption, Extension, Extensions, Reader, Record};

/// Between them, these calls have every option.
const CALLS: [&str; 4] = [
    r#""op":"split","twoByte":true,"wholeResult":true,"limit":-1,"regexFrom":"source""#,
    r#""op":"replaceAll","replacement":"x","callback":true,"regexFrom":"literal","hotRuns":9"#,
    r#""inputRepeat":{"text":"z","times":7,"at":0}"#,
    r#""op":"escape""#,
];

fn json(fields: &str) -> String {
    format!(r#"{{"pattern":"a","flags":"","input":"","lastIndex":0,{fields}}}"#)
}

fn record(fields: &str) -> Record {
    Reader::new("f", json(fields).as_bytes()).unwrap().next().unwrap().unwrap().record
}

#[test]
fn each_option_is_a_feature_and_can_be_removed() {
    let calls = CALLS.map(|fields| record(fields).case.call);
    for option in CallOption::all() {
        let name = option.tag.name();
        let feature = option.tag.features().most_specific().iter().next().expect(name);
        let mut call = calls.iter().find(|call| (option.is_on)(call)).expect(name).clone();
        assert!(call.features().has(feature), "{name}");
        (option.remove)(&mut call);
        assert!(!call.features().has(feature), "{name}");
    }
    assert_eq!(!calls.iter().flat_map(Extension::needed_for).collect::<Extensions>(), Extension::Hot);
}

#[test]
fn a_record_is_written_as_it_was_read_and_as_a_warm_up_is() {
    for fields in CALLS {
        let record = record(fields);
        assert_eq!(Record::from(record.case.clone()).fields.to_string(), json(fields));
        assert_eq!(serde_json::from_str::<Call>(&json(fields)).unwrap(), record.case.call);
        assert!(record.fields.names().all(|name| record.is_field_of_case(name)), "{fields}");
        assert_eq!(record.warnings().next(), None);
    }
}

#[test]
fn a_field_that_the_case_leaves_alone_is_the_users_own() {
    let mut record = record(r#""limit":"5s","history":["old"],"from":"test262","runs":3"#);
    assert!(!["limit", "history", "from", "runs"].iter().any(|name| record.is_field_of_case(name)));
    let warnings = ["field `limit` is ignored: exec takes none", "field `runs` is ignored: is `hotRuns` meant?"];
    assert_eq!(record.warnings().collect::<Vec<_>>(), warnings);
    let before = record.fields.to_string();
    record.fields.set_case(&record.case);
    assert_eq!(record.fields.to_string(), before);
}
