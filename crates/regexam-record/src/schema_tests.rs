//! The regexes in a file of the JSON Schema Test Suite, as records. JSON Schema reads them under flag `u`.

use std::collections::HashMap;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::{Map, Value as Json};

use crate::{Call, Case, Op, Outcome, Record, Value};

#[derive(Deserialize)]
struct Group<S, T> {
    schema: S,
    tests: Vec<T>,
}

struct Test {
    description: String,
    data: Json,
    is_valid: bool,
}

/// By way of a map, since some published files give a field twice.
impl<'de> Deserialize<'de> for Test {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut fields = Map::deserialize(deserializer)?;
        let (Some(data), Some(Json::Bool(is_valid))) = (fields.remove("data"), fields.remove("valid")) else {
            return Err(serde::de::Error::custom("a test needs `data` and `valid`"));
        };
        let description = fields.get("description").and_then(Json::as_str).unwrap_or_default().into();
        Ok(Self { description, data, is_valid })
    }
}

/// Whether `json` has the shape of such a file, whatever its schemas and tests hold.
pub fn is_of_schema_tests(json: &[u8]) -> bool {
    serde_json::from_slice::<Vec<Group<IgnoredAny, IgnoredAny>>>(json).is_ok()
}

/// The records of each test that puts a regex to use. An id is the test's description, numbered if it was used before.
pub fn read_schema_tests(json: &[u8]) -> Result<Vec<Record>, serde_json::Error> {
    let (mut records, mut times_used) = (Vec::new(), HashMap::new());
    for Group { schema, tests } in serde_json::from_slice::<Vec<Group<Json, Test>>>(json)? {
        for test in tests {
            for mut record in uses(&schema, &test) {
                let times = times_used.entry(test.description.clone()).and_modify(|times| *times += 1).or_insert(1);
                let number = if *times > 1 { format!(" ({times})") } else { String::new() };
                record.fields.set("id", &format!("{}{number}", test.description));
                records.push(record);
            }
        }
    }
    Ok(records)
}

/// The test's verdict is the expected answer only where nothing else in the schema bears on it.
fn uses(schema: &Json, Test { data, is_valid, .. }: &Test) -> Vec<Record> {
    let Some(keywords) = schema.as_object() else { return Vec::new() };
    let has_only = |own: &[&str]| {
        let has_the_type = schema["type"] == if data.is_string() { "string" } else { "object" };
        let is_harmless =
            |name: &str| ["$schema", "$comment", "$id"].contains(&name) || (name == "type" && has_the_type);
        keywords.keys().all(|name| own.contains(&name.as_str()) || is_harmless(name))
    };
    let verdict = Some(Outcome::Value(Value::Bool(*is_valid)));
    let mut records = Vec::new();
    if let (Some(pattern), Some(text)) = (schema["pattern"].as_str(), data.as_str()) {
        records.push(record(pattern, text, verdict.clone().filter(|_| has_only(&["pattern"]))));
    }
    if let (Some(patterns), Some(object)) = (schema["patternProperties"].as_object(), data.as_object()) {
        let is_decisive = has_only(&["patternProperties", "additionalProperties"])
            && schema["additionalProperties"] == false
            && (patterns.len(), object.len()) == (1, 1)
            && patterns.values().all(|allowed| *allowed == true);
        for pattern in patterns.keys() {
            records.extend(object.keys().map(|key| record(pattern, key, verdict.clone().filter(|_| is_decisive))));
        }
    }
    // A format need not be asserted, so that a test passes does not show that its regex is valid.
    let as_a_format = data.as_str().filter(|_| schema["format"] == "regex");
    let in_a_schema = data["pattern"].as_str().filter(|_| has_only(&["$ref"]) && keywords.contains_key("$ref"));
    if let Some(pattern) = as_a_format.or(in_a_schema) {
        records.push(record(pattern, "", (!is_valid && as_a_format.is_some()).then_some(Outcome::SyntaxError)));
    }
    records
}

fn record(pattern: &str, input: &str, expect: Option<Outcome>) -> Record {
    Record { expect, ..Case::new(pattern, "u", Call { op: Op::Test, ..Call::exec(input) }).into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_use_of_a_regex_is_a_record() {
        let json = r#"[
          {"schema": {"type": "string", "pattern": "^a"}, "tests": [
            {"description": "x", "description": "no", "data": "b", "valid": false}, {"data": 1, "valid": false}]},
          {"schema": {"pattern": "^a", "maxLength": 1}, "tests": [{"data": "aa", "valid": false}]},
          {"schema": {"patternProperties": {"c": true}, "additionalProperties": false}, "tests": [
            {"data": {"c": 1}, "valid": true}]},
          {"schema": {"format": "regex"}, "tests": [{"data": "(", "valid": false}]},
          {"schema": {"type": "integer", "pattern": "^a"}, "tests": [{"data": "a", "valid": false}]},
          {"schema": true, "tests": [{"data": "a", "valid": true}]}]"#;
        let shown = |record: Record| format!("{} {:?}", record.case, record.expect.map(|it| it.to_string()));
        let records: Vec<String> = read_schema_tests(json.as_bytes()).unwrap().into_iter().map(shown).collect();
        assert!(records.len() == 5 && records[4].ends_with("None"));
        assert!(records[0].starts_with(r#"/^a/u.test("b")"#) && records[0].contains("false"));
        assert!(records[1].ends_with("None") && records[2].contains("true") && records[3].contains("SyntaxError"));
        assert!(!is_of_schema_tests(br#"[{"pattern":"a","flags":"","input":"a","schema":1}]"#));
    }

    #[test]
    fn no_two_records_share_an_id() {
        let json = br#"[{"schema": {"patternProperties": {"a": true, "b": true}}, "tests": [
            {"description": "x", "data": {"c": 1}, "valid": true}]}]"#;
        let id = |record: Record| record.fields.require::<String>("id").unwrap();
        assert_eq!(Vec::from_iter(read_schema_tests(json).unwrap().into_iter().map(id)), ["x", "x (2)"]);
    }

    #[test]
    fn a_file_with_a_bad_test_is_still_recognized_and_the_line_is_named() {
        for test in [r#"{"data": "\ud800", "valid": true}"#, r#"{"data": "a"}"#] {
            let json = format!("[{{\"schema\": {{}}, \"tests\": [\n{test}]}}]");
            assert!(is_of_schema_tests(json.as_bytes()));
            assert_eq!(read_schema_tests(json.as_bytes()).unwrap_err().line(), 2);
        }
    }
}
