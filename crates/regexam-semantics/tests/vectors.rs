//! The reference against outside test data, in the folder that `REGEXAM_VECTORS` names.

use std::io::Write;
use std::path::PathBuf;

use regexam_record::{Answer, Outcome, Reader};
use regexam_semantics::Reference;
use regexam_syntax::hir::{CharTest, Node, Regex};
use regexam_syntax::unicode::Property;
use regexam_syntax::{CharSet, Text};

fn vectors(file: &str) -> Option<PathBuf> {
    let folder = std::env::var_os("REGEXAM_VECTORS");
    if folder.is_none() {
        // Written directly, since the test harness hides what a passing test prints.
        _ = writeln!(std::io::stderr(), "skipped {file}: REGEXAM_VECTORS is not set");
    }
    Some(PathBuf::from(folder?).join(file))
}

#[test]
fn every_record() {
    for path in ["test262.jsonl", "reported.jsonl"].into_iter().filter_map(vectors) {
        for located in Reader::open(&path).unwrap() {
            let record = located.unwrap().record;
            let answer = match Regex::new(&record.case.pattern, &record.case.flags) {
                Ok(regex) => Reference::default().answer(&regex, &record.case.call),
                Err(error) if error.kind.is_limit() => Answer::from(Outcome::Undecided),
                Err(_) => Answer::from(Outcome::SyntaxError),
            };
            assert_eq!(Some(answer.outcome), record.expect, "{}", record.fields);
            assert!(record.groups.is_none() || record.groups == answer.groups, "{}", record.fields);
        }
    }
}

#[test]
fn every_property_name_and_range() {
    #[derive(serde::Deserialize)]
    struct Listed {
        names: Vec<String>,
        ranges: Vec<[u32; 2]>,
    }
    let Some(path) = vectors("test262-properties.jsonl") else { return };
    let mut listed_names = Vec::new();
    for line in std::fs::read_to_string(path).unwrap().lines() {
        let listed: Listed = serde_json::from_str(line).unwrap();
        let members: CharSet = listed.ranges.iter().map(|&[first, last]| first..=last).collect();
        for name in &listed.names {
            for (letter, expected) in [('p', &members), ('P', &members.complement())] {
                let regex =
                    Regex::new(&Text::from(format!("\\{letter}{{{name}}}").as_str()), &Text::from("u")).unwrap();
                assert!(matches!(&regex[regex.root()], Node::Char(CharTest::Set(set)) if **set == *expected), "{name}");
            }
        }
        listed_names.extend(listed.names);
    }
    for property in Property::all().iter().filter(|property| !property.has_strings() && !property.is_disputed()) {
        assert!(listed_names.iter().any(|name| name == property.name()), "{property:?} is not in the standard");
    }
}
