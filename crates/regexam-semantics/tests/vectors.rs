//! The reference against outside test data, in the folder that `REGEXAM_VECTORS` names. `just vectors` makes it.

use std::path::{Path, PathBuf};

use libtest_mimic::{Arguments, Completion, Trial};
use regexam_record::{Answer, Outcome, Reader};
use regexam_semantics::Reference;
use regexam_syntax::hir::{CharTest, Node, Regex};
use regexam_syntax::unicode::Property;
use regexam_syntax::{CharSet, Text};

fn main() {
    let trials = vec![
        trial("test262.jsonl", every_record),
        trial("test262-properties.jsonl", every_property_name_and_range),
        trial("reported.jsonl", every_record),
    ];
    libtest_mimic::run(&Arguments::from_args(), trials).exit()
}

/// Without its file, a test counts as ignored. Rust's own harness could only count it as passed.
fn trial(file: &'static str, test: fn(&Path)) -> Trial {
    Trial::ignorable_test(file, move || match std::env::var_os("REGEXAM_VECTORS").map(PathBuf::from) {
        None => Ok(Completion::ignored_with("skipped: REGEXAM_VECTORS is not set")),
        Some(folder) if folder.is_dir() && !folder.join(file).exists() => {
            Ok(Completion::ignored_with(format!("skipped: {} has no such file", folder.display())))
        }
        Some(folder) => {
            test(&folder.join(file));
            Ok(Completion::Completed)
        }
    })
}

fn every_record(path: &Path) {
    let records: Vec<_> = Reader::open(path).unwrap().map(|located| located.unwrap().record).collect();
    assert!(!records.is_empty());
    for record in records {
        let answer = match Regex::new(&record.case.pattern, &record.case.flags) {
            Ok(regex) => Reference::default().answer(&regex, &record.case.call),
            Err(error) if error.kind.is_limit() => Answer::from(Outcome::Undecided),
            Err(_) => Answer::from(Outcome::SyntaxError),
        };
        assert_eq!(Some(answer.outcome), record.expect, "{}", record.fields);
        assert!(record.groups.is_none() || record.groups == answer.groups, "{}", record.fields);
    }
}

fn every_property_name_and_range(path: &Path) {
    #[derive(serde::Deserialize)]
    struct Listed {
        names: Vec<String>,
        ranges: Vec<[u32; 2]>,
    }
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
